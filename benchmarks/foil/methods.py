"""What power costs beside thrust, and each method's error against its cost."""

from functools import partial
from typing import Any

import sweep
from benchmarks.foil.peers import largest_error
from benchmarks.foil.problem import usual_points
from benchmarks.harness import Comparison, best_times

_SETTINGS: list[dict[str, Any]] = [
    {"method": "series"},
    *({"method": "periodic", "tolerance": t} for t in (1e-4, 1e-8, 1e-12)),
    *({"method": "newton_cotes", "tolerance": t} for t in (1e-4, 1e-8, 1e-12)),
]


def compare(count: int) -> list[Comparison]:
    return [_power(count, "published"), _power(count, "wake"), *_error_against_cost(count // 4)]


def _power(count: int, closure: str) -> Comparison:
    evaluate = partial(sweep.evaluate, "foil", closure=closure, **usual_points(count))
    both, alone = best_times([partial(evaluate, ["CT", "CP", "efficiency"]), evaluate])
    return Comparison(
        f"foil CT, CP and efficiency, {closure} closure",
        "CT alone",
        both / count,
        alone / count,
        target=1 / 3,
        note=f"costs {both / alone:.2f} times as much",
    )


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
