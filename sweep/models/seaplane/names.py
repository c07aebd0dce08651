"""The inputs and flags that a section and a hull have in common."""

import importlib
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from sweep.core.declaration import Choice, Flag, Options, Parameter
from sweep.core.errors import InputError

SOURCE = (
    "S. G. Muganlinsky, An algorithm for the approximate calculation of the hydrodynamic forces "
    "on a pitching seaplane, Izvestiya TRTU (in Russian), restated for unsteady flow"
)


def size(name: str, meaning: str, unit: str, default: float | None, **more: Any) -> Parameter:
    """A positive quantity, in a range wide enough for any hull, in which nothing overflows."""
    return replace(Parameter(name, meaning, unit, default, 1e-6, 1e6), **more)


def deadrise(name: str, meaning: str, degrees: float | None, symbol: str = "") -> Parameter:
    default = None if degrees is None else math.radians(degrees)
    return Parameter(name, meaning, "rad", default, math.radians(1), math.pi / 3, symbol=symbol)


DENSITY = size("density", "density of the water", "kg m-3", 1000.0, symbol="ρ")
THEORY = Choice(
    "theory",
    "closed_form takes microseconds; nonlinear follows the free surface, and takes seconds",
    ("closed_form", "nonlinear"),
)
RESOLUTION = Parameter("resolution", "fineness of the nonlinear grid", "1", 1.0, 0.5, 4.0)
PERIODS = Parameter("periods", "periods of an oscillation, of which two ramp up", "1", 6, 4, 200)
MAX_STEPS = Parameter("max_steps", "the time steps that a point may take", "1", 50_000, 10, 1e6)
HALF_BREADTH = Parameter("half_breadth", "distance from the centre plane", "m", low=0, high=1e6)
HEIGHT = Parameter("height", "height above the baseline", "m", low=-1e6, high=1e6)


def failures(contact_lost: str = "") -> tuple[Flag, ...]:
    meanings = {
        "chine_reached": "the nonlinear flow reached the chine, where it would separate",
        "contact_lost": f"a nonlinear section left the water{contact_lost}",
        "self_intersection": "the nonlinear free surface crossed itself",
        "step_budget": "the run needs more than max_steps, or more nodes than the solver has",
    }
    return tuple(
        Flag(4 << i, name, f"{meaning}; the outputs are NaN")
        for i, (name, meaning) in enumerate(meanings.items())
    )


def deferred(part: str, function: str) -> Callable[..., Any]:
    """A function of a module here, imported at its first call, since that loads Numba."""

    def call(*arguments: Any) -> Any:
        return getattr(importlib.import_module(f"{__package__}.{part}"), function)(*arguments)

    return call


def is_nonlinear(options: Options) -> bool:
    return bool(options["theory"] == "nonlinear")


def require_whole(options: Options, names: Iterable[str]) -> None:
    for name in names:
        if options[name] != int(options[name]):
            raise InputError(f"{name} = {options[name]:g} is a count. Give a whole number.")


def left_out(given: frozenset[str], reasons: Mapping[str, str]) -> set[str]:
    """The names in `reasons`, which have no effect. Refuses one that is given all the same."""
    for name, reason in reasons.items():
        if name in given:
            raise InputError(f"{name} has no effect {reason}")
    return set(reasons)
