"""`sweep.Lookup` beside SciPy's RegularGridInterpolator, on a five-axis table of foil thrust."""

import numba
import numpy as np
from scipy.interpolate import RegularGridInterpolator

import sweep
from benchmarks.harness import Comparison, best_times, elapsed
from kernels.lookup.table import Table
from sweep.core.declaration import Array
from sweep.lookup import value_at

RANGES = {
    "Sh": (0.2, 1.0),
    "theta0": (0.0, 0.8),
    "phi": (1.0, 2.0),
    "X": (-0.5, 0.5),
    "delta0": (-0.3, 0.3),
}
SCIPY = "RegularGridInterpolator"


def compare(quick: bool = False) -> list[Comparison]:
    count = 20_000 if quick else 200_000
    points = np.random.default_rng(0).uniform(*np.transpose(list(RANGES.values())), (count, 5))
    even, uneven = _lookups(1.0), _lookups(1.5)
    return [
        _on_arrays("even axes", *even, points),
        _on_arrays("uneven axes", *uneven, points),
        *_one_at_a_time(*even, points),
    ]


def _lookups(power: float) -> tuple[sweep.Lookup, RegularGridInterpolator]:
    steps = np.linspace(0, 1, 16) ** power
    axes = {name: low + (high - low) * steps for name, (low, high) in RANGES.items()}
    grid = sweep.run({"model": "foil", "parameters": axes | {"h0": 1.0}})
    return sweep.Lookup(grid, "CT"), RegularGridInterpolator(tuple(axes.values()), grid.CT.values)


def _on_arrays(
    case: str, lookup: sweep.Lookup, scipy: RegularGridInterpolator, points: Array
) -> Comparison:
    columns = dict(zip(RANGES, points.T.copy(), strict=True))
    first = elapsed(lambda: lookup(**columns))
    ours, theirs = best_times([lambda: lookup(**columns), lambda: scipy(points)])
    return Comparison(
        f"linear lookup, 16⁵ table, {case}, random points",
        SCIPY,
        ours / len(points),
        theirs / len(points),
        target=10,
        difference=float(np.abs(lookup(**columns) - scipy(points)).max()),
        note=f"first call {first:.2f} s",
    )


@numba.njit
def _simulate(table: Table, points: Array) -> Array:
    values = np.empty(len(points))
    for i in range(len(points)):
        values[i] = value_at(table, points[i])
    return values


def _one_at_a_time(
    lookup: sweep.Lookup, scipy: RegularGridInterpolator, points: Array
) -> list[Comparison]:
    few = points[:500]
    keywords = [dict(zip(RANGES, point, strict=True)) for point in few.tolist()]
    ways = {
        "from Python": lambda: [lookup(**point) for point in keywords],
        "from a Numba loop": lambda: _simulate(lookup.table, points),
    }
    found = [np.asarray(way()) for way in ways.values()]
    *ours, theirs = best_times([*ways.values(), lambda: [scipy(point) for point in few]])
    return [
        Comparison(
            f"linear lookup, 16⁵ table, one point a call {name}",
            f"{SCIPY}, one point a call",
            seconds / values.size,
            theirs / len(few),
            difference=float(np.abs(values[: len(few)] - scipy(few)).max()),
        )
        for name, seconds, values in zip(ways, ours, found, strict=True)
    ]
