"""Which inputs the lattice can honour: the refusals, the warnings and each point's conditions."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from sweep.core.declaration import Options, Rule, Values
from sweep.core.errors import InputError
from sweep.models.foil import advice, forms, vortex_motion
from sweep.models.foil.design import Design
from sweep.models.foil.forms import SH_FORMS, among, crossed, rules, within
from sweep.models.foil.names import GIVEN_DERIVATIVES

SH_RANGE = (0.02, 20.0)
"""A slower cycle takes too many steps, and a faster one too many panels."""
FASTEST_HEAVE = 10.0
SHORTEST_FLAP = 0.04

_TWO_DIMENSIONAL = "its lattice is two-dimensional"
REFUSED = {
    "span": f"{_TWO_DIMENSIONAL} (give area, for forces in newtons)",
    "planform": _TWO_DIMENSIONAL,
    **dict.fromkeys(
        ("derivatives", *(parameter.name for parameter in GIVEN_DERIVATIVES)),
        "it finds the loads from the flow, and uses no derivatives",
    ),
}
"""The foil's inputs that describe another wing, and why each is refused."""
REPLACED = {"closure": "lattice", "method": "marching", "small_angle": False}
"""The foil's options that choose an approximation to the same flow, and their values here."""

_SETTERS = {
    "heave": ("h0", "heave", "St", "lambda_p", "St_te"),
    "h": ("h0", "heave", "St", "lambda_p", "St_te"),
    "theta": ("theta0", "attack_max", "phi", "stiffness"),
    "delta": ("delta0", "phi_flap"),
}
"""The parameters that each column of a motion table stands for."""
_LARGEST_MISFIT = 0.1


def unused(given: frozenset[str], options: Options, outputs: tuple[str, ...]) -> set[str]:
    """The defaults that other inputs replace. Refuses a combination that has no meaning."""
    _check_foil_inputs(given, options)
    for name in ("panels", "harmonics", "max_cycles"):
        if options[name] != int(options[name]):
            raise InputError(f"{name} = {options[name]:g} is a count. Give a whole number.")
    left_out = _unused_by_spring(given, options) | _unused_by_table(given, options)
    if "lift" in outputs and (missing := {"speed", "area"} - given):
        raise InputError(f"lift needs {' and '.join(sorted(missing))}. Give each, in SI units.")
    left_out |= forms.unused(given, options, outputs, needs_Re=True)
    left_out |= {"Cd"} if options["closure"] == "inviscid" else set()
    return left_out - {"density"} if "lift" in outputs else left_out


def _check_foil_inputs(given: frozenset[str], options: Options) -> None:
    chosen = {*given}
    chosen |= {"planform"} if options["planform"] != "rectangular" else set()
    chosen |= {"derivatives"} if options["derivatives"] is not None else set()
    for name in among(REFUSED, chosen):
        raise InputError(
            f"foil_vortex cannot take {name}: {REFUSED[name]}. Drop {name}, or use the model foil."
        )
    if options["closure"] == "viscous":
        raise InputError(
            'foil_vortex cannot take closure = "viscous": its flow stays attached, and its only '
            'loss is Cd. Drop the closure, or set "inviscid".'
        )


def _refuse(names: tuple[str, ...], given: frozenset[str], reason: str) -> None:
    for name in among(names, given):
        raise InputError(f"{name} cannot be given: {reason}")


def _unused_by_spring(given: frozenset[str], options: Options) -> set[str]:
    if "stiffness" not in given:
        reason = "it belongs to a free pitch. Give stiffness too, which may be 0."
        _refuse(("damping", "inertia"), given, reason)
        return {"damping", "inertia"}
    _refuse(
        ("theta0", "phi", "attack_max", "St_te", "alpha0"),
        given,
        "with stiffness the pitch is free, and follows from the heave. Drop one of the two.",
    )
    return {"theta0", "phi"}


def _unused_by_table(given: frozenset[str], options: Options) -> set[str]:
    """A motion that the table lacks is a sine if its amplitude is given, and otherwise still."""
    if options["motion_table"] is None:
        return set()
    left_out = {"h0", "theta0"} if "theta0" in given else {"h0", "theta0", "phi"}
    for column in vortex_motion.smoothed(options):
        reason = f"the motion_table's column {column} sets that motion. Drop one of the two."
        _refuse(_SETTERS[column], given, reason)
        left_out |= {*_SETTERS[column]}
    reason = "it is defined for the harmonic motions only. Drop it, or drop motion_table."
    _refuse(("attack_max", "St_te", "alpha0"), given, reason)
    if "theta0" not in given:
        _refuse(("phi",), given, "the motion_table has no pitch. Give theta0 too, or drop phi.")
    return left_out


def cautions(
    fixed: Values, given: frozenset[str], options: Options, outputs: tuple[str, ...]
) -> Iterator[str]:
    set_elsewhere = {"theta0"} if "stiffness" in given or options["motion_table"] else set()
    if options["motion_table"] and not among(_SETTERS["h"], given):
        set_elsewhere.add("h0")
    inviscid = {**options, "closure": "inviscid"}
    yield from advice.cautions(fixed, given | set_elsewhere, inviscid, outputs)
    for name, own in REPLACED.items():
        if options[name] not in (own, "inviscid"):
            yield f"{name} has no effect: foil_vortex solves the flow that it approximates."
    if options["motion_table"] is None:
        return
    if "heave" in options["motion_table"] and "chord" not in given:
        yield (
            "Without chord, the motion_table's heave is taken in chords. Give chord if it is a "
            "length, or else call the column h."
        )
    for name, misfit in vortex_motion.misfits(options).items():
        if misfit > _LARGEST_MISFIT:
            yield (
                f"Smoothing removes {misfit:.0%} of the motion_table's {name}. Unless that is "
                "noise, raise harmonics, and check that the rows are one whole cycle."
            )


def _heave_is_slow(design: Design) -> Any:
    return ~(design.velocity > FASTEST_HEAVE)


def _table_is_slow(design: Design, column: str) -> Any:
    series = vortex_motion.smoothed(design.options).get(column)
    if series is None:
        return True
    rate = vortex_motion.in_chords(column, 1j * np.arange(len(series)) * series, design.values)
    return design.Sh * abs(vortex_motion.sampled(rate)).max(axis=-1) <= FASTEST_HEAVE


def _flap_is_resolved(flap_chord: Any, still: Any) -> Any:
    return still | (flap_chord == 0) | (flap_chord >= SHORTEST_FLAP)


def _table_has_no_flap(options: Options) -> bool:
    return not np.any((options["motion_table"] or {}).get("delta", 0))


_FREQUENCY = SH_FORMS[:3]
_TOO_FAST = (
    f"the heave must stay below {FASTEST_HEAVE:g} times the forward speed, which is St = "
    f"{FASTEST_HEAVE / math.pi:.2g} for a sine. Check the units."
)
_TOO_SHORT = f"the lattice cannot resolve so short a flap. Give at least {SHORTEST_FLAP:g}, or 0."

RULES = (
    *forms.RULES,
    Rule(
        ("aspect_ratio",),
        lambda v, _: np.isinf(v["aspect_ratio"]),
        f"foil_vortex has no finite span: {_TWO_DIMENSIONAL}. Drop aspect_ratio, or use the model "
        "foil.",
        strict=True,
    ),
    *rules(
        SH_FORMS[2:],
        lambda design: within(design.Sh, SH_RANGE),
        "foil_vortex covers Sh = π·St/h0 = 2π·frequency·chord/speed from {:g} to {:g}. Check the "
        "units, or use the model foil.".format(*SH_RANGE),
    ),
    *rules(
        [("St",), ("lambda_p",), *crossed(_FREQUENCY, [("h0",), ("heave", "chord")])],
        _heave_is_slow,
        _TOO_FAST,
    ),
    Rule(("St_te",), lambda v, _: math.pi * v["St_te"] <= FASTEST_HEAVE, _TOO_FAST),
    *rules(
        [("theta0", "alpha0"), ("St", "alpha0")],
        lambda design: ~(abs(design.total_angle) > math.atan(FASTEST_HEAVE)),
        _TOO_FAST,
    ),
    *rules(_FREQUENCY, lambda design: _table_is_slow(design, "h"), _TOO_FAST),
    *rules(crossed(_FREQUENCY, [("chord",)]), lambda d: _table_is_slow(d, "heave"), _TOO_FAST),
    Rule(
        ("flap_chord", "delta0"),
        lambda v, _: _flap_is_resolved(v["flap_chord"], v["delta0"] == 0),
        _TOO_SHORT,
    ),
    Rule(
        ("flap_chord",),
        lambda v, o: _flap_is_resolved(v["flap_chord"], _table_has_no_flap(o)),
        _TOO_SHORT,
    ),
    *(
        Rule(
            (name, "theta_mean"),
            lambda v, _: v["theta_mean"] == 0,
            f"{name} fixes a stroke about a level chord only. Give {other}, or drop theta_mean.",
            strict=True,
        )
        for name, other in (("attack_max", "theta0"), ("St_te", "St"))
    ),
    Rule(
        ("St_te", "delta0"),
        lambda v, o: (o["flap_shape"] == "hinged") | (abs(v["delta0"]) <= math.radians(20)),
        "St_te is met for a straight flap, from which a curved one parts beyond 20 deg. Give St.",
    ),
)
