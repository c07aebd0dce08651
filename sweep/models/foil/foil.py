"""An oscillating foil with a trailing flap: thrust, power and efficiency over a cycle."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.core.declaration import Model, Options, Results, Values
from sweep.models.foil import advice, combinations, history, names, point
from sweep.models.foil.design import Design
from sweep.models.foil.inputs import kernel_inputs

_COEFFICIENTS = {"thrust": "CT", "power": "CP", "extraction": "CP"}


def cost(options: Options) -> float:
    seconds = 1e-6 if options["method"] == "newton_cotes" else 4e-8
    return seconds * {"published": 1, "wake": 3}.get(options["closure"], 2)


@np.errstate(all="ignore")  # The kernels flag what overflows.
def compute(values: Values, options: Options, out: Results) -> None:
    from kernels.foil import blocks, losses, programs
    from kernels.foil.case import OUTPUTS, REVERSED_FLOW

    design, peaks = Design(values, options), [name for name in out if name.startswith("peak_")]
    shares = losses.SHARES if peaks and options["closure"] in names.NONLINEAR else ()
    wanted = {*(_COEFFICIENTS.get(name, name) for name in out), *shares}
    moments = any(name in out for name in combinations.WITH_MOMENTS)
    case, inputs = kernel_inputs(design, tuple(n for n in OUTPUTS if n in wanted), moments)
    shape = np.broadcast_shapes(*(value.shape for value in inputs.values()))
    found = {name: _array_for(name, out, shape) for name in (*case.outputs, "status")}
    settings = options["method"], options["tolerance"], options["stall_angle"]
    blocks.integrate(case, *settings, inputs, list(found.values()))

    searched = {}
    if "alpha_max" in out:
        searched["alpha_max"] = blocks.alpha_max(case.harmonic_attack, inputs, out["alpha_max"])
    for name in peaks:
        columns = [*(inputs[n] for n in case.inputs), *(found[share] for share in shares)]
        choices = case._replace(outputs=()), name.removeprefix("peak_")
        unit = design.force_unit * (1.0 if name == "peak_side_force" else values["chord"])
        searched[name] = unit * blocks.pointwise(programs.peak_load, columns, choices)
    for name, peak in searched.items():
        undefined = not case.small_angle and found["status"] & REVERSED_FLOW > 0
        found[name] = np.where(undefined, np.nan, peak) if np.any(undefined) else peak

    for name, array in out.items():
        if name == "thrust":
            np.multiply(found["CT"], design.force_unit, out=array)
        elif name == "power":
            np.multiply(found["CP"], design.force_unit * values["speed"], out=array)
        elif name == "extraction":
            height = design.swept_height
            array[...] = np.where(height > 0, -found["CP"] / height, 0.0)
        elif name not in found:
            array[...] = getattr(design, name)
        elif found[name] is not array:
            array[...] = found[name]


def _array_for(name: str, out: Results, shape: tuple[int, ...]) -> NDArray[Any]:
    """The caller's own array, unless it has more axes, such as `area`, than the kernels see."""
    if name in out and out[name].shape == shape:
        return out[name]
    return np.empty(shape, np.uint8 if name == "status" else np.float64)


def second_opinion(design: Mapping[str, float], options: Options) -> str | None:
    return advice.second_opinion(MODEL, design, options)


MODEL = Model(
    name="foil",
    summary="Thrust, power and efficiency of a heaving and pitching wing with a trailing flap",
    source="Romanenko, Pushkov and Lopatin (2007, 2014)",
    parameters=names.PARAMETERS,
    options=names.OPTIONS,
    outputs=names.OUTPUTS,
    main_outputs=("CT",),
    flags=names.FLAGS,
    compute=compute,
    cost=cost,
    unused=combinations.unused,
    rules=combinations.RULES,
    details=(history.HISTORY,),
    minimised=(
        "CP",
        "power",
        "alpha_max",
        "error",
        "attack_max",
        "CT_band",
        "CP_band",
        "CP_inviscid",
        "peak_side_force",
        "peak_torque",
        "peak_hinge_moment",
    ),
    point=point.prepare,
    cautions=advice.cautions,
    second_opinion=second_opinion,
)
