"""`sweep.evaluate`: a model at scalars, arrays or DataArrays."""

import math
import warnings
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from sweep.core.blocks import LARGEST_BLOCK, Blocks, block_points, cut, plan_blocks
from sweep.core.cf import result_variables
from sweep.core.compute import allocate, compute, compute_into, rule_holds, rules_for
from sweep.core.declaration import INVALID_INPUT, Array, Results, Values
from sweep.core.errors import SweepWarning
from sweep.core.quantities import describe_range
from sweep.core.request import Request
from sweep.engine.arrays import attributes_of, gather_inputs, sizes_of
from sweep.models import get_model
from sweep.models.requests import make_request, split_keywords
from sweep.system.limits import require_memory


def evaluate(
    model: Any, outputs: str | Iterable[str] | None = None, **parameters_and_options: Any
) -> xr.Dataset:
    """Evaluate a model, in memory and on all cores.

    model: a name from `sweep models`, "file.py:name", or a function under `@sweep.model`.
    outputs: names, or "all". By default the model's main ones.
    parameters_and_options: a parameter is a number (SI units or radians), a value with a unit such
        as "30 deg", a 1-D array (arrays share the dimension `point`) or a DataArray. DataArrays
        broadcast by name, and the result is lazy if Dask backs any of them.

    A bad scalar raises InputError. A bad point in an array gets NaN outputs and the flag
    `invalid_input`, and unless the result is lazy one SweepWarning counts such points.

    >>> result = sweep.evaluate("foil", ["CT", "efficiency"], Sh=[0.6, 0.7], theta0="35 deg")
    >>> result.CT.dims, result.status.values.tolist()
    (('point',), [0, 0])
    """
    declared = get_model(model)
    parameters, options = split_keywords(declared, parameters_and_options)
    request = make_request(declared, outputs, options, given=parameters)
    inputs, others = gather_inputs(request, parameters)
    request.warn({n: v.values for n, v in inputs.items() if not v.dims}, parameters)
    request, sizes = request.without_inputs(inputs), sizes_of(inputs)
    values = {name: _spread(variable, tuple(sizes)) for name, variable in inputs.items()}
    if any(variable.chunks for variable in inputs.values()):
        arrays = _compute_lazily(request, values)
    else:
        arrays = _compute_now(request, values, sizes, {n: v.dims for n, v in inputs.items()})
        _warn_of_invalid(request, values, arrays["status"])
    return xr.Dataset(
        result_variables(declared, tuple(sizes), arrays),
        others | inputs,
        attributes_of(request, inputs),
    )


def _spread(variable: xr.Variable, dims: tuple[Any, ...]) -> Any:
    """The variable's data with all of `dims`, of length 1 where it does not vary."""
    own = [dim for dim in dims if dim in variable.dims]
    data = variable.data.transpose([variable.dims.index(dim) for dim in own])
    return data[(*(slice(None) if dim in own else None for dim in dims), ...)]


def _compute_now(
    request: Request, values: Values, sizes: Mapping[Any, int], dims: Mapping[str, Any]
) -> Results:
    total = math.prod(sizes.values())
    require_memory(total * sum(dtype.itemsize for dtype in request.dtypes().values()), total)
    out = allocate(request.dtypes(), tuple(sizes.values()))
    if request.model.measure:
        from sweep.engine.interpreted import fill

        fill(request, values, out)
        return out
    if total <= block_points(request, 0, 1):
        compute_into(request, values, out)
        return out
    from sweep.engine.executors import Threads

    threads = Threads()
    points = block_points(request, total, threads.cores, LARGEST_BLOCK // 2)
    blocks = plan_blocks(request, sizes, dims, points)
    threads.each(partial(_fill, request, values, out, blocks), range(blocks.count), lambda _: None)
    return out


def _fill(request: Request, values: Values, out: Results, blocks: Blocks, index: int) -> None:
    region = blocks.region(index)
    block = {name: array[region] for name, array in out.items()}
    compute_into(request, cut(values, region), block)


def _compute_lazily(request: Request, values: Mapping[str, Any]) -> Results:
    import dask.array as da

    dtypes = request.dtypes()
    arrays = da.apply_gufunc(
        partial(_compute_chunk, request, tuple(values)),
        f"{','.join(['()'] * len(values))}->{','.join(['()'] * len(dtypes))}",
        *values.values(),
        output_dtypes=list(dtypes.values()),
        allow_rechunk=True,
    )
    return dict(zip(dtypes, arrays, strict=True))


def _compute_chunk(request: Request, names: tuple[str, ...], *arrays: Array) -> tuple[Any, ...]:
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    return tuple(compute(request, dict(zip(names, arrays, strict=True)), shape).values())


def _warn_of_invalid(request: Request, values: Values, status: Any) -> None:
    if not np.bitwise_or.reduce(status, axis=None) & INVALID_INPUT.bit:
        return
    parameters = map(request.model.parameter, values)
    causes = [
        f"{p.name} must be {describe_range(p)}{' (given in radians)' if p.is_angle else ''}."
        for p in parameters
        if not p.accepts(values[p.name]).all()
    ] or [r.message for r in rules_for(request, values) if not rule_holds(r, request, values).all()]
    count = np.count_nonzero(status & INVALID_INPUT.bit)
    warnings.warn(
        f"{count:,} of {status.size:,} points have invalid input: their outputs are NaN, with the "
        f"flag invalid_input. {' '.join(causes)}",
        SweepWarning,
        stacklevel=3,
    )
