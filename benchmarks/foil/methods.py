"""What other outputs and closures cost beside thrust, and each method's error against its cost."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

import sweep
from benchmarks.foil.peers import largest_error
from benchmarks.foil.problem import usual_points
from benchmarks.harness import Comparison, paired_times
from benchmarks.sweeps import RANGES

_SETTINGS: list[dict[str, Any]] = [
    {"method": "series"},
    {"method": "periodic", "tolerance": 1e-12},
    *({"method": "newton_cotes", "tolerance": t} for t in (1e-4, 1e-8, 1e-12)),
]
_POWER = "CT,CP,efficiency"


def compare(count: int) -> list[Comparison]:
    return [
        power(count),
        *_outputs(count),
        *_viscous(count),
        *error_against_cost(count // 8, _SETTINGS),
    ]


def _cost(case: str, baseline: str, *calls: Callable[[], xr.Dataset]) -> Comparison:
    """The first call against the second."""
    count = min(call()["status"].size for call in calls)
    ours, other = (seconds / count for seconds in paired_times(calls, repeats=9))
    note = f"costs {ours / other:.2f} times as much"
    return Comparison(f"foil {case}", baseline, ours, other, note=note)


def power(count: int, closure: str = "published") -> Comparison:
    thrust = partial(sweep.evaluate, "foil", **usual_points(count), closure=closure)
    case = f"CT, CP and efficiency, {closure} closure"
    return _cost(case, "CT alone", partial(thrust, _POWER), thrust)


def _outputs(count: int) -> list[Comparison]:
    thrust = partial(sweep.evaluate, "foil", **usual_points(count))
    query = partial(thrust, f"{_POWER},alpha_max")
    ratios = np.random.default_rng(1).uniform(2, 10, count)
    rows = {
        "CT and alpha_max": partial(thrust, "CT,alpha_max"),
        "CT, CP, efficiency and alpha_max, one finite wing": partial(query, aspect_ratio=6.4),
        "the same, a span for each point": partial(query, aspect_ratio=ratios),
    }
    costs = [_cost(case, "CT alone", call, thrust) for case, call in rows.items()]
    return [power(count, "wake"), *costs]


def _viscous(count: int) -> list[Comparison]:
    length = round(count ** (1 / len(RANGES)))
    axes = {n: xr.DataArray(np.linspace(*ends, length), dims=f"{n}_") for n, ends in RANGES.items()}
    rows = []
    for layout, inputs in (("scattered", usual_points(count)), ("on a grid", axes | {"St": 0.3})):
        published = partial(sweep.evaluate, "foil", "CT,CP", **inputs)
        calls = [partial(published, closure="viscous", Re=1e5), published]
        rows.append(_cost(f"CT and CP, viscous, {layout}", "published closure", *calls))
    return rows


def error_against_cost(count: int, choices: list[dict[str, Any]]) -> list[Comparison]:
    evaluate = partial(sweep.evaluate, "foil", **usual_points(count))
    exact = evaluate(tolerance=1e-13)["CT"].values
    calls = [partial(evaluate, **settings) for settings in choices]
    errors = [largest_error(call()["CT"].values, exact) for call in calls]
    default, *times = paired_times([evaluate, *calls])
    return [
        Comparison(
            f"foil CT, {', tolerance '.join(map(str, settings.values()))}",
            "the default method and tolerance",
            seconds / count,
            default / count,
            difference=error,
        )
        for settings, seconds, error in zip(choices, times, errors, strict=True)
    ]
