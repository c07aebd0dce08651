"""Which inputs go together: the refusals, and the conditions on each point."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from sweep.core.declaration import Options, Rule, Values
from sweep.core.errors import InputError
from sweep.models.foil import span, table
from sweep.models.foil.inputs import frequency_parameter, total_angle
from sweep.models.foil.names import GIVEN_DERIVATIVES, HIGHEST_SH

_AMPLITUDES = ("h0", "lambda_p", "St", "heave")
_POWERS = ("CP", "efficiency", "power")
_NEEDS = {
    "frequency": ("chord", "speed"),
    "heave": ("chord",),
    "thrust": ("speed", "area"),
    "power": ("speed", "area"),
}


def unused(given: frozenset[str], options: Options, outputs: tuple[str, ...]) -> set[str]:
    """The defaults that other inputs replace. Refuses a combination that has no meaning."""
    _at_most_one(("Sh", "frequency"), given, "the frequency")
    _at_most_one(_AMPLITUDES, given, "the heave amplitude")
    for name, needs in _NEEDS.items():
        if name in {*given, *outputs} and (missing := [n for n in needs if n not in given]):
            raise InputError(f"{name} needs {' and '.join(missing)}. Give each, in SI units.")
    _check_motion(given, options)
    _check_derivatives(given, options, outputs)
    if options["method"] == "series":
        _check_series(options, outputs)
    attack = options["motion"] == "harmonic_attack"
    replaced = {
        "Sh": "frequency" in given,
        "h0": attack or bool(_among(_AMPLITUDES[1:], given)),
        "theta0": attack and "St" in given,
        "density": not _among(("thrust", "power"), outputs),
    }
    return {name for name, is_replaced in replaced.items() if is_replaced}


def lacks_moments(given: Iterable[str], options: Options) -> list[str]:
    """The inputs that replace lift derivatives and bring no moments, without which is no power."""
    own = options["derivatives"]
    names = _among([p.name for p in GIVEN_DERIVATIVES], given)
    return names + ["the derivatives table"] * (own is not None and not table.has_moments(own))


def _among(names: Iterable[str], present: Iterable[str]) -> list[str]:
    present = set(present)
    return [name for name in names if name in present]


def _at_most_one(names: tuple[str, ...], given: frozenset[str], what: str) -> None:
    if len(found := _among(names, given)) > 1:
        raise InputError(f"{' and '.join(found)} each set {what}. Keep one.")


def _check_motion(given: frozenset[str], options: Options) -> None:
    if options["motion"] == "harmonic_heave":
        if "alpha0" in given:
            raise InputError('alpha0 belongs to motion = "harmonic_attack". Set that, or drop it.')
        return
    if found := _among(("h0", "lambda_p", "heave"), given):
        raise InputError(
            f'With motion = "harmonic_attack" the heave follows from the angles, so {found[0]} '
            "cannot be given. Give alpha0, and theta0 or St."
        )
    if "alpha0" not in given:
        raise InputError('motion = "harmonic_attack" needs alpha0, such as alpha0 = "15 deg".')
    _at_most_one(("theta0", "St"), given, "the total angle of harmonic_attack")


def _check_derivatives(given: frozenset[str], options: Options, outputs: tuple[str, ...]) -> None:
    replacing = lacks_moments(given, options)
    if options["closure"] == "wake" and (replacing or options["derivatives"] is not None):
        raise InputError(
            'closure = "wake" takes its forces from the theory of the wake, which contradicts '
            f"{(replacing or ['the derivatives table'])[0]}. Drop that, or drop the closure."
        )
    if replacing and (asked := _among(_POWERS, outputs)):
        raise InputError(
            f"{asked[0]} needs the moments that belong with the lift derivatives, and "
            f"{replacing[0]} brings none. Give all derivatives in a `derivatives` table with Cm_ "
            "columns, or ask for thrust alone."
        )


def _check_series(options: Options, outputs: tuple[str, ...]) -> None:
    lacking = _among(_POWERS, outputs)
    if options["closure"] == "wake":
        lacking.append('closure = "wake"')
    if not options["small_angle"]:
        lacking.append("small_angle = false")
    if lacking:
        raise InputError(
            f'method = "series" has no closed formula for {lacking[0]}. Use method = "periodic".'
        )


def _is_heave(options: Options) -> bool:
    return options["motion"] == "harmonic_heave"


def _within(value: Any, limits: tuple[float, float]) -> Any:
    return (value >= limits[0]) & (value <= limits[1])


def _in_span_table(values: Values, value: Any, limits: tuple[float, float]) -> Any:
    infinite = np.isinf(values["aspect_ratio"])
    return infinite if infinite.all() else infinite | _within(value, limits)


def _pitch_is_acute(values: Values, options: Options) -> Any:
    """Θ lies in 0…π/2, so only a negative α0 can put ϑ0 = Θ − α0 past π/2."""
    St, alpha0 = np.asarray(values["St"]), np.asarray(values["alpha0"])
    return not (alpha0 < 0).any() or ~(total_angle(St, options) - alpha0 > math.pi / 2)


def _series_has_angle(values: Values, options: Options) -> Any:
    return options["method"] != "series" or ~np.isnan(
        total_angle(np.asarray(values["St"]), options)
    )


def _flap_is_known(values: Values, options: Options) -> Any:
    own = options["derivatives"]
    rigid_only = own is not None and table.has_moments(own) and not table.has_flap_moments(own)
    return not rigid_only or values["delta0"] == 0


def _frequency_rules(names: tuple[str, ...]) -> tuple[Rule, ...]:
    Sh = "Sh" if names == ("Sh",) else "Sh = 2π·frequency·chord/speed"
    return (
        Rule(
            ("aspect_ratio", *names),
            lambda v, _: _in_span_table(v, frequency_parameter(v), span.SH_RANGE),
            f"the table of finite wings ends at {Sh} = {span.SH_RANGE[1]:g}. "
            "Lower the frequency, or give your own `derivatives`.",
            strict=True,
        ),
        Rule(
            names,
            lambda v, o: (
                o["derivatives"] is None or table.covers(o["derivatives"], frequency_parameter(v))
            ),
            f"{Sh} is outside the derivatives table. Stay within its Sh, or add rows.",
            strict=True,
        ),
    )


_PHYSICAL = ("frequency", "chord", "speed")

RULES = (
    Rule(
        ("phi",),
        lambda v, o: _is_heave(o) or abs(v["phi"] - math.pi / 2) < 1e-12,
        'motion = "harmonic_attack" fixes phi at 90 deg. Leave phi out.',
        strict=True,
    ),
    Rule(
        ("theta0", "alpha0"),
        lambda v, _: abs(v["theta0"] + v["alpha0"]) < math.pi / 2,
        "|theta0 + alpha0| must stay below 90 deg, where the heave velocity is infinite.",
    ),
    Rule(
        ("St", "alpha0"),
        _pitch_is_acute,
        "these need a pitch amplitude above 90 deg. Lower St or raise alpha0.",
    ),
    Rule(
        ("St", "alpha0"),
        _series_has_angle,
        'the series for harmonic_attack has no total angle at this St. Use method = "periodic".',
    ),
    Rule(
        _PHYSICAL,
        lambda v, _: frequency_parameter(v) <= HIGHEST_SH,
        f"Sh = 2π·frequency·chord/speed must not pass {HIGHEST_SH:g}. Check the units: Hz, m, m/s.",
    ),
    Rule(
        ("aspect_ratio",),
        lambda v, o: o["closure"] != "wake" or np.isinf(v["aspect_ratio"]),
        'closure = "wake" is a theory of infinite span. Use "published", or drop aspect_ratio.',
        strict=True,
    ),
    Rule(
        ("aspect_ratio",),
        lambda v, o: o["derivatives"] is None or np.isinf(v["aspect_ratio"]),
        "aspect_ratio and the derivatives table each set the derivatives. Keep one.",
        strict=True,
    ),
    Rule(
        ("aspect_ratio",),
        lambda v, o: o["planform"] == "rectangular" or np.isfinite(v["aspect_ratio"]),
        "a tapered planform has no infinite span. Give aspect_ratio 1 to 20, or drop planform.",
        strict=True,
    ),
    Rule(
        ("aspect_ratio", "flap_chord"),
        lambda v, _: _in_span_table(v, v["flap_chord"], span.FLAP_CHORD_RANGE),
        "the table of finite wings covers flap_chord {:g} to {:g}. Stay within that, or give "
        "your own `derivatives`.".format(*span.FLAP_CHORD_RANGE),
        strict=True,
    ),
    Rule(
        ("delta0",),
        _flap_is_known,
        "the derivatives table has the moments of a rigid wing only. Add the flap's columns "
        "(Cy_delta…, Cm_delta…, Ch_…), or set delta0 = 0.",
        strict=True,
    ),
    *_frequency_rules(("Sh",)),
    *_frequency_rules(_PHYSICAL),
)
