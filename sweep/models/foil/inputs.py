"""From the parameters as users give them to the case and the inputs that the kernels take."""

from typing import TYPE_CHECKING

import numpy as np

from sweep.core.declaration import Array
from sweep.models.foil import span, table
from sweep.models.foil.design import Design
from sweep.models.foil.names import GIVEN_DERIVATIVES

if TYPE_CHECKING:
    from kernels.foil.case import Case


def kernel_inputs(design: Design, outputs: tuple[str, ...]) -> tuple["Case", dict[str, Array]]:
    """The case to compile for these of the kernels' outputs, and its inputs."""
    from kernels.foil.case import Case

    values, options = design.values, design.options
    given = _derivatives(design)
    if not {"CP", "efficiency"} & {*outputs}:
        given = {name: value for name, value in given.items() if name[:2] not in ("Cm", "Ch")}
    wake = options["closure"] == "wake"
    case = Case(design.harmonic_attack, wake, options["small_angle"], outputs, (*given,))
    return case, {**design.motion, "Cd": values["Cd"], **given}


def _derivatives(design: Design) -> dict[str, Array]:
    """Those that replace Theodorsen's. They are NaN where the span is infinite."""
    values, options, found = design.values, design.options, {}
    if options["derivatives"] is not None:
        found = table.interpolate(options["derivatives"], design.Sh)
    elif np.isfinite(design.aspect_ratio).any():
        point = design.aspect_ratio, design.Sh, values["flap_chord"]
        found = span.span_derivatives(options["planform"], *point)
    return found | {p.name: values[p.name] for p in GIVEN_DERIVATIVES if p.name in values}
