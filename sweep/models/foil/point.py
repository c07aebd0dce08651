"""One point of the foil, for `sweep.function`: the kernel that arrays get, without the arrays."""

from functools import cache
from typing import Any

from sweep.core.declaration import AtPoint, Options, Values
from sweep.models.foil.combinations import WITH_MOMENTS
from sweep.models.foil.design import Design
from sweep.models.foil.inputs import kernel_inputs

_COEFFICIENTS = {"thrust": "CT", "power": "CP"}


def prepare(fixed: Values, options: Options, outputs: tuple[str, ...]) -> AtPoint | None:
    """For the cycle's means. A point that the first rule does not settle is left to `compute`."""
    from kernels.foil.blocks import one_point
    from kernels.foil.case import NOT_CONVERGED, OUTPUTS, UNDECIDED

    wanted = [_COEFFICIENTS.get(name, name) for name in outputs]
    if not {*wanted} <= {*OUTPUTS}:
        return None
    found = tuple(name for name in OUTPUTS if name in wanted)
    places, moments = [*map(found.index, wanted), -1], any(n in WITH_MOMENTS for n in outputs)
    limits = options["tolerance"], options["tolerance"], options["stall_angle"]
    scaled = [(i, name == "power") for i, name in enumerate(outputs) if name in _COEFFICIENTS]

    @cache
    def kernel_for(case: Any) -> Any:
        return one_point(case, options["method"]), case.inputs

    plain: list[Any] = []
    """The kernel, once a call has shown that it takes nothing but the motion and Cd."""

    def at(values: Values) -> list[Any] | None:
        design = Design(values, options)
        if plain:
            (kernel, names), inputs = plain, design.motion | {"Cd": values["Cd"]}
        else:
            case, inputs = kernel_inputs(design, found, moments)
            kernel, names = kernel_for(case)
            if "aspect_ratio" in fixed and not (case.given or case.nonlinear):
                plain[:] = kernel, names
        means = kernel(limits, [inputs[name] for name in names])
        if means[-1] & (NOT_CONVERGED | UNDECIDED):
            return None
        results = [means[place] for place in places]
        for i, is_power in scaled:
            results[i] *= float(
                design.force_unit * values["speed"] if is_power else design.force_unit
            )
        return results

    return at
