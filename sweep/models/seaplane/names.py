"""The inputs, flags and checks that a section and a hull have in common."""

import importlib
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from sweep.core.declaration import Choice, Detail, Flag, Options, Parameter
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


def omega(meaning: str, default: float) -> Parameter:
    return size("omega", meaning, "rad s-1", default, low=1e-3, high=1e4, symbol="ω")


def flexing_and_water(least_gravity: float) -> tuple[Parameter, ...]:
    return (
        Parameter("flex_amplitude", "the bottom's greatest upward flexing", "m", None, -1e3, 1e3),
        size("flex_omega", "angular frequency of the flexing", "rad s-1", None),
        Parameter(
            "gravity", "acceleration of gravity", "m s-2", 9.81, least_gravity, 1e4, symbol="g"
        ),
        size("density", "density of the water", "kg m-3", 1000.0, symbol="ρ"),
    )


def run_options(max_steps: int) -> tuple[Parameter, ...]:
    return (
        Parameter("resolution", "fineness of the nonlinear grid", "1", 1.0, 0.5, 4.0),
        Parameter("periods", "periods of an oscillation, of which two ramp up", "1", 6, 4, 200),
        Parameter("max_steps", "the time steps that a point may take", "1", max_steps, 10, 1e6),
    )


THEORY = Choice(
    "theory",
    "closed_form takes microseconds, nonlinear seconds",
    ("closed_form", "nonlinear"),
)
OFFSETS = (
    Parameter("half_breadth", "distance from the centre plane", "m", low=0, high=1e6),
    Parameter("height", "height above the baseline", "m", low=-1e6, high=1e6),
    Parameter("flex", "shape of the flexing, which flex_amplitude scales", low=-1, high=1),
)


def flags(outside_theory: str, contact_lost: str, last: str, meaning: str) -> tuple[Flag, ...]:
    """The meanings that differ between the models, and the name and meaning of the `last` bit."""
    return (
        Flag(4, "outside_theory", outside_theory, aliases=("chine_reached",)),
        Flag(8, "contact_lost", contact_lost),
        Flag(16, "self_intersection", "the nonlinear surface crossed itself, or a cavity closed"),
        Flag(32, "step_budget", "the run needs more than max_steps, or too many nodes"),
        Flag(64, last, meaning),
    )


def detail(part: str, name: str, meaning: str, samples: int, draw: Callable[..., None]) -> Detail:
    """The detail that the function of its name computes, in the module `part`."""
    return Detail(name, meaning, deferred(part, name), samples, draw)


def history(part: str, samples: int, draw: Callable[..., None]) -> Detail:
    return detail(part, "history", "motion and loads against time", samples, draw)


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


def flexes(given: frozenset[str], options: Options) -> bool:
    """Whether the bottom flexes. Refuses flexing that cannot be honoured."""
    if not given & {"flex_amplitude", "flex_omega"}:
        return False
    if not is_nonlinear(options):
        raise InputError(
            'The closed form is for a rigid bottom. To flex it, use theory = "nonlinear".'
        )
    if not given >= {"flex_amplitude", "flex_omega"}:
        raise InputError("Flexing needs both flex_amplitude and flex_omega. Give the other too.")
    return True


def left_out(given: frozenset[str], reasons: Mapping[str, str]) -> set[str]:
    """The names in `reasons`, which have no effect. Refuses one that is given all the same."""
    for name, reason in reasons.items():
        if name in given:
            raise InputError(f"{name} has no effect {reason}")
    return set(reasons)
