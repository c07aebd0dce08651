"""An oscillating foil with a trailing flap: thrust, power and efficiency over a cycle."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.core.declaration import Model, Options, Results, Values
from sweep.models.foil import combinations, history, names
from sweep.models.foil.design import Design
from sweep.models.foil.inputs import kernel_inputs

_COEFFICIENTS = {"thrust": "CT", "power": "CP"}


def cost(options: Options) -> float:
    seconds = 1e-6 if options["method"] == "newton_cotes" else 4e-8
    return 3 * seconds if options["closure"] == "wake" else seconds


@np.errstate(over="ignore", invalid="ignore")  # The kernels flag what overflows.
def compute(values: Values, options: Options, out: Results) -> None:
    from kernels.foil import blocks
    from kernels.foil.case import OUTPUTS, REVERSED_FLOW

    wanted = {_COEFFICIENTS.get(name, name) for name in out}
    design = Design(values, options)
    case, inputs = kernel_inputs(design, tuple(n for n in OUTPUTS if n in wanted))
    shape = np.broadcast_shapes(*(value.shape for value in inputs.values()))
    found = {name: _array_for(name, out, shape) for name in (*case.outputs, "status")}
    settings = options["method"], options["tolerance"], options["stall_angle"]
    blocks.integrate(case, *settings, inputs, list(found.values()))
    if "alpha_max" in out:
        found["alpha_max"] = peak = blocks.alpha_max(case.harmonic_attack, inputs)
        if not case.small_angle:
            found["alpha_max"] = np.where(found["status"] & REVERSED_FLOW, np.nan, peak)
    for name, array in out.items():
        if name == "thrust":
            np.multiply(found["CT"], design.force_unit, out=array)
        elif name == "power":
            np.multiply(found["CP"], design.force_unit * values["speed"], out=array)
        elif name not in found:
            array[...] = getattr(design, name)
        elif found[name] is not array:
            array[...] = found[name]


def _array_for(name: str, out: Results, shape: tuple[int, ...]) -> NDArray[Any]:
    """The caller's own array, unless it has more axes, such as `area`, than the kernels see."""
    if name in out and out[name].shape == shape:
        return out[name]
    return np.empty(shape, np.uint8 if name == "status" else np.float64)


MODEL = Model(
    name="foil",
    summary="Thrust, power and efficiency of a heaving and pitching wing with a trailing flap",
    source="Romanenko, Pushkov and Lopatin (2007, 2014)",
    parameters=names.PARAMETERS,
    options=names.OPTIONS,
    outputs=names.OUTPUTS,
    main_outputs=("CT",),
    flags=names.FLAGS,
    kernels="foil",
    compute=compute,
    cost=cost,
    unused=combinations.unused,
    rules=combinations.RULES,
    details=(history.HISTORY,),
    minimised=("CP", "power", "alpha_max", "error"),
)
