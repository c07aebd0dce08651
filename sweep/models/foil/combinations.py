"""Which of the foil's inputs go together: the refusals, and the conditions on each point."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from sweep.core.declaration import Options, Rule, Values
from sweep.core.errors import InputError
from sweep.models.foil import forms, span, table
from sweep.models.foil.design import Design
from sweep.models.foil.forms import SH_FORMS, SPAN_FORMS, among, crossed, rules, within
from sweep.models.foil.names import GIVEN_DERIVATIVES, NONLINEAR

WITH_MOMENTS = ("CP", "efficiency", "power", "extraction", "peak_torque", "peak_hinge_moment")
_TERMS = ("CX", *(f"CT{i}" for i in range(1, 9)))
_CLOSURES_OF = {
    **dict.fromkeys(_TERMS, ("published", "wake")),
    **dict.fromkeys(("CT_inviscid", "CP_inviscid", "suction_kept"), NONLINEAR),
    **dict.fromkeys(("CT_band", "CP_band"), ("viscous",)),
}


def unused(given: frozenset[str], options: Options, outputs: tuple[str, ...]) -> set[str]:
    """The defaults that other inputs replace. Refuses a combination that has no meaning."""
    nonlinear = options["closure"] in NONLINEAR
    left_out = forms.unused(given, options, outputs, needs_Re=nonlinear)
    _check_closure(options, outputs)
    _check_derivatives(given, options, outputs)
    if "peak_hinge_moment" in outputs and lacks_hinge_moment(options):
        raise InputError(
            "peak_hinge_moment needs the Ch_ columns of the derivatives table. Add them."
        )
    if options["method"] == "series":
        _check_series(options, outputs)
    return left_out | {"Cd"} if nonlinear else left_out


def lacks_moments(given: Iterable[str], options: Options) -> list[str]:
    """The inputs that replace lift derivatives and bring no moments, without which is no power."""
    own = options["derivatives"]
    names = among([p.name for p in GIVEN_DERIVATIVES], given)
    return names + ["the derivatives table"] * (own is not None and not table.has_moments(own))


def lacks_hinge_moment(options: Options) -> bool:
    own = options["derivatives"]
    return own is not None and not table.has_flap_moments(own)


def _check_closure(options: Options, outputs: tuple[str, ...]) -> None:
    closure = options["closure"]
    for name in among(_CLOSURES_OF, outputs):
        if closure not in _CLOSURES_OF[name]:
            others = " or ".join(f'"{other}"' for other in _CLOSURES_OF[name])
            raise InputError(f'closure = "{closure}" has no {name}. Use closure = {others}.')
    if closure in NONLINEAR and not options["small_angle"]:
        raise InputError(
            f'closure = "{closure}" has its own account of large angles. Drop small_angle.'
        )


def _check_derivatives(given: frozenset[str], options: Options, outputs: tuple[str, ...]) -> None:
    replacing = lacks_moments(given, options)
    closure = options["closure"]
    if closure != "published" and (replacing or options["derivatives"] is not None):
        raise InputError(
            f'closure = "{closure}" takes its forces from a theory of the wake, which contradicts '
            f"{(replacing or ['the derivatives table'])[0]}. Drop that, or drop the closure."
        )
    if replacing and (asked := among(WITH_MOMENTS, outputs)):
        raise InputError(
            f"{asked[0]} needs the moments that belong with the lift derivatives, and "
            f"{replacing[0]} brings none. Give all derivatives in a `derivatives` table with Cm_ "
            "columns, or ask for thrust alone."
        )


def _check_series(options: Options, outputs: tuple[str, ...]) -> None:
    lacking = among((*WITH_MOMENTS, "peak_side_force"), outputs)
    if options["closure"] != "published":
        lacking.append(f'closure = "{options["closure"]}"')
    if not options["small_angle"]:
        lacking.append("small_angle = false")
    if lacking:
        raise InputError(
            f'method = "series" has no closed formula for {lacking[0]}. Use method = "periodic".'
        )


def _flap_is_known(values: Values, options: Options) -> Any:
    own = options["derivatives"]
    rigid_only = own is not None and table.has_moments(own) and not table.has_flap_moments(own)
    return not rigid_only or values["delta0"] == 0


def _in_span_table(design: Design, value: Callable[[], Any], limits: tuple[float, float]) -> Any:
    infinite = np.isinf(design.aspect_ratio)
    return infinite if infinite.all() else infinite | within(value(), limits)


def _in_own_table(design: Design) -> Any:
    own = design.options["derivatives"]
    return own is None or table.covers(own, design.Sh) | np.isnan(design.Sh)


def _series_has_angle(values: Values, options: Options) -> Any:
    return options["method"] != "series" or ~np.isnan(Design(values, options).total_angle)


RULES = (
    *forms.RULES,
    Rule(
        ("St", "alpha0"),
        _series_has_angle,
        'the series for harmonic_attack has no total angle at this St. Use method = "periodic".',
    ),
    *rules(
        SPAN_FORMS,
        lambda d: d.options["closure"] != "wake" or np.isinf(d.aspect_ratio),
        'closure = "wake" is a theory of infinite span. Use another, or drop the span.',
        strict=True,
    ),
    *rules(
        SPAN_FORMS,
        lambda d: d.options["derivatives"] is None or np.isinf(d.aspect_ratio),
        "the span and the derivatives table each set the derivatives. Keep one.",
        strict=True,
    ),
    Rule(
        ("aspect_ratio",),
        lambda v, o: o["planform"] == "rectangular" or np.isfinite(v["aspect_ratio"]),
        "a tapered planform has no infinite span. Give aspect_ratio 1 to 20, or drop planform.",
        strict=True,
    ),
    *rules(
        SPAN_FORMS[1:],
        lambda d: within(d.aspect_ratio, span.ASPECT_RATIO_RANGE),
        "the table of finite wings covers aspect ratios {:g} to {:g}. Check the units, or drop "
        "span for an infinite one.".format(*span.ASPECT_RATIO_RANGE),
        strict=True,
    ),
    *rules(
        crossed(SPAN_FORMS, [("flap_chord",)]),
        lambda d: _in_span_table(d, lambda: d.values["flap_chord"], span.FLAP_CHORD_RANGE),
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
    *rules(
        crossed(SPAN_FORMS, SH_FORMS),
        lambda d: _in_span_table(d, lambda: d.Sh, span.SH_RANGE),
        f"the table of finite wings ends at Sh = {span.SH_RANGE[1]:g}, where Sh = 2k = π·St/h0 = "
        "2π·frequency·chord/speed. Lower the frequency, or give your own `derivatives`.",
        strict=True,
    ),
    *rules(
        SH_FORMS,
        _in_own_table,
        "Sh is outside the derivatives table. Stay within its Sh, or add rows.",
        strict=True,
    ),
)
