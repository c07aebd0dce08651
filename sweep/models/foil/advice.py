"""What a designer is told besides the numbers: cautions, and the viscous closure's opinion."""

from collections.abc import Iterator, Mapping

import numpy as np

from sweep.core.compute import compute
from sweep.core.declaration import INVALID_INPUT, NOT_CONVERGED, Model, Options, Values
from sweep.core.request import Request
from sweep.models.foil.combinations import lacks_moments
from sweep.models.foil.design import Design
from sweep.models.foil.forms import DIMENSIONAL, among, unused
from sweep.models.foil.names import FLAGS, NONLINEAR, PARAMETERS, REYNOLDS, VISCOSITY

_MISMATCH = 0.05
"""Of an area, beyond what rounding the figures explains."""
_GAS = 100.0
"""A density in kg/m³, below which the fluid is not water."""
_OPINION = ("CT", "CP", "efficiency", "CT_band", "CP_band", "suction_kept")
_EDGE_STALL = next(flag.bit for flag in FLAGS if flag.name == "edge_stall")


def cautions(
    fixed: Values, given: frozenset[str], options: Options, outputs: tuple[str, ...]
) -> Iterator[str]:
    yield from design_cautions(fixed, given, options, outputs)
    closure = options["closure"]
    if closure not in NONLINEAR:
        is_read = "closure" in given or among(("Re", "viscosity"), outputs)  # An axis of closures.
        if (ignored := among(("Re", "viscosity"), given)) and not is_read:
            yield (
                f'closure = "{closure}" takes no account of {ignored[0]}: only the second opinion '
                'does. Set closure = "viscous" for results that depend on it.'
            )
        return
    if not among(("Re", "viscosity"), given):
        if not {"speed", "chord"} <= given:
            if closure == "viscous":
                yield f"The losses assume Re = {REYNOLDS:,.0f}. Give Re, or speed and chord."
        elif np.any(fixed.get("density", np.inf) < _GAS):
            yield (
                f"The density is a gas's, but the viscosity is water's, {VISCOSITY:g} m²/s. "
                "Give viscosity: air has 1.5e-5."
            )


def design_cautions(
    fixed: Values, given: frozenset[str], options: Options, outputs: tuple[str, ...]
) -> Iterator[str]:
    """Those that hold for any model with the foil's names."""
    if {"chord", "area"} <= {*fixed} and (
        span := among(("span", "aspect_ratio"), {*fixed} & given)
    ):
        design, area = Design(fixed, options), float(fixed["area"])
        outline = float(design.span * design.mean_chord)
        if np.isfinite(outline) and abs(outline / area - 1) > _MISMATCH:
            ratio = area / float(design.mean_chord) ** 2
            right = ratio if span[0] == "aspect_ratio" else area / float(design.mean_chord)
            yield (
                f"chord, area and {span[0]} contradict each other: a wing of that root chord and "
                f"area, if {options.get('planform', 'rectangular')}, has {span[0]} = {right:.3g}, "
                f"not {float(fixed[span[0]]):.3g}. Correct one, or the planform."
            )
    if asked := among(DIMENSIONAL, outputs):
        in_use = {"Sh", "h0", "theta0", "X"} - given - unused(given, options, outputs)
        if in_use - {"X"}:
            defaults = [f"{p.name} = {p.default:g}" for p in PARAMETERS if p.name in in_use]
            yield (
                f"{asked[0]} comes partly from the default motion, which is a dolphin's: "
                f"{', '.join(defaults)}. Give your own."
            )


def second_opinion(model: Model, point: Mapping[str, float], options: Options) -> str | None:
    """The design under the viscous closure, with its own friction in place of any Cd."""
    if options["closure"] == "viscous":
        return None
    if options["derivatives"] is not None or lacks_moments(point, options):
        return "No viscous estimate: that closure cannot take your own derivatives."
    names = [p.name for p in model.parameters if p.name in point and p.name != "Cd"]
    values = {name: np.array(float(point[name])) for name in names}
    viscous = {"closure": "viscous", "small_angle": True, "method": "periodic", "tolerance": 1e-6}
    request = Request(model, {**options, **viscous}, _OPINION)
    defaults = {name: np.array(value) for name, value in request.defaults(names).items()}
    found = {name: array.item() for name, array in compute(request, values | defaults, ()).items()}
    if found["status"] & (INVALID_INPUT.bit | NOT_CONVERGED.bit):
        return "No viscous estimate: the design is outside that closure's range."
    design = Design(values | defaults, options)
    assumed = " (assumed)" if design.values.get("Re") == REYNOLDS else ""
    assumed = " (in water)" if design.values.get("viscosity") == VISCOSITY else assumed
    line = f"With viscous losses at Re = {float(design.Re):.2g}{assumed}: ".replace("e+0", "e")
    line += f"CT = {found['CT']:.2f} ± {found['CT_band']:.2f}"
    if design.has_size:
        thrust, band = (_rounded(found[n] * float(design.force_unit)) for n in ("CT", "CT_band"))
        line += f" ({thrust} ± {band} N)"
    line += f", CP = {found['CP']:.2f} ± {found['CP_band']:.2f}"
    if not np.isnan(found["efficiency"]):
        line += f", efficiency {found['efficiency']:.2f}"
    if found["status"] & _EDGE_STALL:
        line += f"; the leading edge stalls, and keeps {found['suction_kept']:.0%} of its suction"
    return f"{line}."


def _rounded(value: float) -> str:
    return np.format_float_positional(value, 3, unique=False, fractional=False, trim="-")
