"""The forms in which a design may be given: which names go together, and which values can be met.

Any model that takes the foil's names shares `unused` and `RULES`, and reads a `Design`.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from sweep.core.declaration import Options, Rule
from sweep.core.errors import InputError
from sweep.models.foil.design import Design
from sweep.models.foil.names import HIGHEST_SH, RE_RANGE

_FREQUENCIES = ("Sh", "k", "frequency")
_HEAVES = ("h0", "heave")
_VELOCITIES = ("lambda_p", "St", "St_te")
_RIVALS = {
    "the frequency": _FREQUENCIES,
    "the heave amplitude": _HEAVES,
    "the heave's speed": _VELOCITIES,
    "the pitch amplitude": ("theta0", "attack_max"),
    "the pivot": ("X", "pivot"),
    "the span": ("aspect_ratio", "span"),
    "the Reynolds number": ("Re", "viscosity"),
}
_NEEDS = {
    "frequency": ("chord", "speed"),
    "heave": ("chord",),
    "span": ("chord",),
    "viscosity": ("chord", "speed"),
    "thrust": ("speed", "area"),
    "power": ("speed", "area"),
    "peak_side_force": ("speed", "area"),
    "peak_torque": ("speed", "area", "chord"),
    "peak_hinge_moment": ("speed", "area", "chord"),
}
DIMENSIONAL = tuple(name for name, needs in _NEEDS.items() if "area" in needs)


def unused(
    given: frozenset[str], options: Options, outputs: tuple[str, ...], needs_Re: bool = False
) -> set[str]:
    """The defaults that other inputs replace. Refuses a combination that has no meaning."""
    for what, names in _RIVALS.items():
        _at_most_one(names, given, what)
    pace = [name for names in (_FREQUENCIES, _HEAVES, _VELOCITIES) for name in among(names, given)]
    if len(pace) == 3:
        raise InputError(
            f"{pace[0]}, {pace[1]} and {pace[2]} are one too many, as any two of Sh, h0 and "
            "St = Sh·h0/π fix the third. Drop one."
        )
    _check_needs(given, outputs)
    attack = options.get("motion") == "harmonic_attack"
    if attack:
        _check_attack(given)
    elif "alpha0" in given:
        raise InputError('alpha0 belongs to motion = "harmonic_attack". Set that, or drop it.')
    needs_Re = needs_Re or bool(among(("Re", "viscosity"), outputs))
    physical = {"speed", "chord"} <= given
    replaced = {
        "Sh": len(pace) == 2 or bool(among(_FREQUENCIES, given)),
        "h0": attack or bool(among((*_HEAVES, *_VELOCITIES), given)),
        "theta0": "attack_max" in given or (attack and "St" in given),
        "X": "pivot" in given,
        "aspect_ratio": "span" in given,
        "Re": physical or not needs_Re,
        "viscosity": "Re" in given or not (physical and needs_Re),
        "density": not among(DIMENSIONAL, outputs),
    }
    return {name for name, is_replaced in replaced.items() if is_replaced}


def among(names: Iterable[str], present: Iterable[str]) -> list[str]:
    present = set(present)
    return [name for name in names if name in present]


def _at_most_one(names: tuple[str, ...], given: frozenset[str], what: str) -> None:
    if len(found := among(names, given)) > 1:
        raise InputError(f"{' and '.join(found)} each set {what}. Keep one.")


def _check_needs(given: frozenset[str], outputs: tuple[str, ...]) -> None:
    known = given | {"area"} if {"span", "chord"} <= given else given
    for name, needs in _NEEDS.items():
        if name in {*given, *outputs} and (missing := [n for n in needs if n not in known]):
            raise InputError(f"{name} needs {' and '.join(missing)}. Give each, in SI units.")


def _check_attack(given: frozenset[str]) -> None:
    heaves = () if "St" in given else _HEAVES
    if found := among((*heaves, "lambda_p", "St_te"), given):
        raise InputError(
            f'With motion = "harmonic_attack" the heave follows from the angles, so {found[0]} '
            "cannot be given. Give alpha0, and theta0 or St. With St, h0 may stand for Sh."
        )
    if "attack_max" in given:
        raise InputError('With motion = "harmonic_attack", attack_max is alpha0. Give that.')
    if "alpha0" not in given:
        raise InputError('motion = "harmonic_attack" needs alpha0, such as alpha0 = "15 deg".')
    _at_most_one(("theta0", "St"), given, "the total angle of harmonic_attack")


Forms = Sequence[tuple[str, ...]]
"""The sets of parameters from any one of which a quantity follows."""


def crossed(*parts: Forms) -> Forms:
    return [tuple(dict.fromkeys(sum(each, ()))) for each in itertools.product(*parts)]


def rules(
    forms: Forms, holds: Callable[[Design], Any], message: str, strict: bool = False
) -> list[Rule]:
    """One condition for each form, since a rule reads only the parameters that it names."""
    return [Rule(names, lambda v, o: holds(Design(v, o)), message, strict) for names in forms]


def within(value: Any, limits: tuple[float, float]) -> Any:
    """Up to the rounding of a value that was worked out. NaN is left to the rule that names it."""
    return ~((value < limits[0] * (1 - 1e-12)) | (value > limits[1] * (1 + 1e-12)))


_FREQUENCY: Forms = [("Sh",), ("k",), ("frequency", "chord", "speed")]
_HEAVE: Forms = [("h0",), ("heave", "chord")]
_VELOCITY: Forms = [("St",), ("lambda_p",)]
_EDGE = crossed(
    [("St_te", "theta0"), ("St_te", "attack_max")],
    [("X",), ("pivot",)],
    [("phi", "flap_chord", "delta0", "phi_flap")],
)
SH_FORMS: Forms = [*_FREQUENCY, *crossed([*_VELOCITY, *_EDGE], _HEAVE)]
SPAN_FORMS: Forms = [("aspect_ratio",), ("span", "chord")]


def _pitch_is_acute(design: Design) -> Any:
    """Θ lies in 0…π/2, so only a negative α0 can put ϑ0 = Θ − α0 past π/2."""
    return not (design.values["alpha0"] < 0).any() or ~(design.theta0 > math.pi / 2)


RULES = (
    Rule(
        ("phi",),
        lambda v, o: o.get("motion") != "harmonic_attack" or abs(v["phi"] - math.pi / 2) < 1e-12,
        'motion = "harmonic_attack" fixes phi at 90 deg. Leave phi out.',
        strict=True,
    ),
    Rule(
        ("theta0", "alpha0"),
        lambda v, _: abs(v["theta0"] + v["alpha0"]) < math.pi / 2,
        "|theta0 + alpha0| must stay below 90 deg, where the heave velocity is infinite.",
    ),
    *rules(
        [("St", "alpha0")],
        _pitch_is_acute,
        "these need a pitch amplitude above 90 deg. Lower St or raise alpha0.",
    ),
    *rules(
        crossed([("attack_max", "phi")], [*_VELOCITY, *crossed(_FREQUENCY, _HEAVE)]),
        lambda design: ~np.isnan(design.theta0),
        "no pitch amplitude keeps the angle of attack so low. Raise attack_max, lower St, or "
        "bring phi nearer to 90 deg.",
    ),
    *rules(
        crossed(_EDGE, [*_FREQUENCY, *_HEAVE]),
        lambda design: ~np.isnan(design.velocity),
        "no stroke has this St_te: the pitch alone moves the trailing edge further, or attack_max "
        "is too low for it. Change one of them, or give St.",
    ),
    *rules(
        SH_FORMS[2:3],
        lambda design: design.Sh <= HIGHEST_SH,
        f"Sh = 2π·frequency·chord/speed must not pass {HIGHEST_SH:g}. Check the units: Hz, m, m/s.",
    ),
    *rules(
        SH_FORMS[3:],
        lambda design: design.Sh <= HIGHEST_SH,
        f"Sh = π·St/h0 must have a value, and must not pass {HIGHEST_SH:g}. Raise the heave, or "
        "give Sh in its place.",
    ),
    *rules(
        [("speed", "chord", "viscosity")],
        lambda design: within(design.Re, RE_RANGE),
        "Re = speed·chord/viscosity must be {:g} to {:g}. The viscosity is kinematic: 1e-6 m²/s "
        "for water, 1.5e-5 for air.".format(*RE_RANGE),
    ),
)
