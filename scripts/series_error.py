"""Measure `method = "series"` against quadrature over the usual range, for docs/foil.md.

python -m scripts.series_error
"""

import math
from typing import Any

import numpy as np
import xarray as xr

import sweep
from sweep.core.declaration import Array

USUAL_RANGE = {
    "Sh": (0.2, 2.0),
    "St": (0.1, 0.45),
    "X": (-0.5, 0.5),
    "delta0": (-0.3, 0.3),
    "phi_flap": (-math.pi, math.pi),
    "flap_chord": (0.1, 0.5),
}
BY_MOTION = {
    "harmonic_heave": {"theta0": (0.0, 0.9), "phi": (math.pi / 3, 2 * math.pi / 3)},
    "harmonic_attack": {"alpha0": (math.radians(5), math.radians(30))},
}


def usual_points(motion: str, count: int) -> dict[str, Any]:
    """Uniform, seeded points, as keywords for `evaluate`."""
    random, ranges = np.random.default_rng(0), USUAL_RANGE | BY_MOTION[motion]
    return {"motion": motion} | {name: random.uniform(*ranges[name], count) for name in ranges}


def relative_errors(series: xr.Dataset, exact: xr.Dataset, name: str) -> Array:
    return np.abs(series[name].values / exact[name].values - 1)


def report(motion: str, name: str) -> None:
    points = usual_points(motion, 100_000)
    series, exact = (
        sweep.evaluate("foil", [name], method=method, **points) for method in ("series", "periodic")
    )
    relative, absolute = (
        relative_errors(series, exact, name),
        abs(series[name] - exact[name]).values,
    )
    inside = series["status"].values & 16 == 0
    for label, chosen in (("all", np.ones_like(inside)), ("unflagged", inside)):
        shares = [f"{np.mean(relative[chosen] <= limit):.1%}" for limit in (0.05, 0.1)]
        middle, worst = f"{np.median(relative[chosen]):.1%}", f"{absolute[chosen].max():.3f}"
        print(motion, name, f"{label} ({chosen.mean():.0%})", middle, *shares, worst, sep=" | ")


if __name__ == "__main__":
    print("motion | output | points | median | within 5% | within 10% | largest absolute")
    report("harmonic_heave", "CT")
    report("harmonic_attack", "CT")
    report("harmonic_attack", "CX")
