"""From the parameters as users give them to the case and the inputs that the kernels take."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from sweep.core.declaration import Array
from sweep.models.foil import span, table
from sweep.models.foil.design import Design
from sweep.models.foil.names import GIVEN_DERIVATIVES

if TYPE_CHECKING:
    from kernels.foil.case import Case


def kernel_inputs(
    design: Design, outputs: tuple[str, ...], moments: bool
) -> tuple["Case", dict[str, Array]]:
    """The case to compile for these of the kernels' outputs, and its inputs.

    Without `moments` those of a table are left out, unless the closure needs them for thrust.
    """
    from kernels.foil import losses
    from kernels.foil.case import ROUGH_TOLERANCE, Case

    values, options, closure = design.values, design.options, design.options["closure"]
    case = Case(design.harmonic_attack, closure, options["small_angle"], outputs, ())
    if options["method"] == "periodic" and not case.nonlinear:
        case = case._replace(rough=options["tolerance"] >= ROUGH_TOLERANCE)
    inputs = dict(design.motion)
    if case.nonlinear:
        inputs["Cd"] = (
            losses.friction(design.Re) if closure == "viscous" else np.zeros_like(design.Re)
        )
        inputs["stall_scale"] = losses.stall_scale(design.Re)
    if "Cd" in values:
        inputs["Cd"] = values["Cd"]
    given = _derivatives(design, case, inputs)
    if not moments and not case.nonlinear:
        given = {name: value for name, value in given.items() if name[:2] not in ("Cm", "Ch")}
    return case._replace(given=(*given,)), inputs | given


def _derivatives(design: Design, case: "Case", inputs: dict[str, Array]) -> dict[str, Array]:
    """Those that replace Theodorsen's. They are NaN where the span is infinite."""
    from kernels.foil import blocks

    values, options, found = design.values, design.options, {}
    if options["derivatives"] is not None:
        found = table.interpolate(options["derivatives"], design.Sh)
    elif np.isfinite(ratio := design.aspect_ratio).any():
        at = partial(span.span_derivatives, options["planform"], ratio)
        found = at(blocks.frequency(case, inputs), inputs["flap_chord"])
        if case.nonlinear:
            steady = at(0.0, inputs["flap_chord"])
            found |= {f"steady_{k}": steady[f"Cy_{k}"] for k in ("alpha", "omega", "delta")}
            found["aspect_ratio"] = ratio
    return found | {p.name: values[p.name] for p in GIVEN_DERIVATIVES if p.name in values}
