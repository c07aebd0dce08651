"""What other outputs and closures cost beside thrust, and each method's error against its cost."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

import sweep
from benchmarks.foil.peers import largest_error
from benchmarks.foil.problem import usual_points
from benchmarks.harness import Comparison, best_times
from benchmarks.sweeps import RANGES

_SETTINGS: list[dict[str, Any]] = [
    {"method": "series"},
    *({"method": "periodic", "tolerance": t} for t in (1e-4, 1e-8, 1e-12)),
    *({"method": "newton_cotes", "tolerance": t} for t in (1e-4, 1e-8, 1e-12)),
]


def compare(count: int) -> list[Comparison]:
    return [*_outputs(count), *_viscous(count), *_error_against_cost(count // 4)]


def _cost(
    case: str, baseline: str, calls: list[Callable[[], xr.Dataset]], most: float
) -> Comparison:
    """The first call against the second, of which it should cost `most` times as much."""
    count = min(call()["status"].size for call in calls)
    ours, other = (seconds / count for seconds in best_times(calls))
    note = f"costs {ours / other:.2f} times as much"
    return Comparison(f"foil {case}", baseline, ours, other, target=1 / most, note=note)


def _outputs(count: int) -> list[Comparison]:
    thrust, power = partial(sweep.evaluate, "foil", **usual_points(count)), "CT,CP,efficiency"
    wake, ratios = partial(thrust, closure="wake"), np.random.default_rng(1).uniform(2, 10, count)
    query = partial(thrust, f"{power},alpha_max")
    rows = {
        "CT, CP and efficiency, published closure": (partial(thrust, power), thrust, 1.5),
        "CT, CP and efficiency, wake closure": (partial(wake, power), wake, 3),
        "CT and alpha_max": (partial(thrust, "CT,alpha_max"), thrust, 2),
        "CT, CP, efficiency and alpha_max, one finite wing": (
            partial(query, aspect_ratio=6.4),
            thrust,
            4,
        ),
        "the same, a span for each point": (partial(query, aspect_ratio=ratios), thrust, 4),
    }
    return [_cost(case, "CT alone", [*calls], most) for case, (*calls, most) in rows.items()]


def _viscous(count: int) -> list[Comparison]:
    length = round(count ** (1 / len(RANGES)))
    axes = {n: xr.DataArray(np.linspace(*ends, length), dims=f"{n}_") for n, ends in RANGES.items()}
    rows = []
    for layout, inputs in (("scattered", usual_points(count)), ("on a grid", axes | {"St": 0.3})):
        published = partial(sweep.evaluate, "foil", "CT,CP", **inputs)
        calls = [partial(published, closure="viscous", Re=1e5), published]
        rows.append(_cost(f"CT and CP, viscous, {layout}", "published closure", [*calls], 1.5))
    return rows


def _error_against_cost(count: int) -> list[Comparison]:
    evaluate = partial(sweep.evaluate, "foil", **usual_points(count))
    exact = evaluate(tolerance=1e-13)["CT"].values
    calls = [partial(evaluate, **settings) for settings in _SETTINGS]
    errors = [largest_error(call()["CT"].values, exact) for call in calls]
    default, *times = best_times([evaluate, *calls], repeats=3)
    return [
        Comparison(
            f"foil CT, {', tolerance '.join(map(str, settings.values()))}",
            "the default method and tolerance",
            seconds / count,
            default / count,
            difference=error,
        )
        for settings, seconds, error in zip(_SETTINGS, times, errors, strict=True)
    ]
