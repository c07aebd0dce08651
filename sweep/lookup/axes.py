"""The axes of a result that xarray may have joined, sorted, masked or reindexed."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweep.analysis.result import describe
from sweep.core.cf import DEGREES, POINT
from sweep.core.declaration import Parameter
from sweep.core.errors import InputError, SweepWarning
from sweep.models import built_in

MAX_AXES = 10


def with_ascending_axes(result: xr.Dataset) -> tuple[xr.Dataset, list[str]]:
    """The result as a grid of numbers, and its axes' names, or an error that says why not."""
    dataset = _with_constants_fixed(_in_radians(result.squeeze()))
    for dim in _dims(dataset):
        dataset = _with_axis(dataset, dim)
    dims = _dims(dataset)
    if not 1 <= len(dims) <= MAX_AXES:
        raise InputError(
            f"A lookup takes 1 to {MAX_AXES} axes, and this result has {len(dims)}. "
            "Sweep a list or a range of at least one parameter, and fix those not needed."
        )
    dataset = dataset.isel({dim: _ascending(dataset, dim) for dim in dims})
    _warn_of_tied_parameters(dataset)
    return dataset, dims


def _dims(dataset: xr.Dataset) -> list[str]:
    return list(dict.fromkeys(str(d) for array in dataset.data_vars.values() for d in array.dims))


def _declared(dataset: xr.Dataset) -> dict[str, Parameter]:
    """The parameters of the model that made the result, if that is known."""
    model = built_in(dataset.attrs)
    return {p.name: p for p in model.parameters} if model else {}


def _in_radians(dataset: xr.Dataset) -> xr.Dataset:
    """An angle of which only the twin in degrees is left."""
    for name in _declared(dataset):
        if (twin := name + DEGREES) in dataset.coords and name not in dataset.variables:
            dataset = dataset.rename({twin: name})
            dataset = dataset.assign_coords(
                {name: (dataset[name].dims, np.radians(dataset[name].values))}
            )
    return dataset


def described(dataset: xr.Dataset, name: str) -> Parameter:
    """New coordinates, such as those of `reindex` and `concat`, come without attributes."""
    declared, attributes = _declared(dataset).get(name), dataset[name].attrs
    if declared is None:
        return describe(name, attributes)
    known = {"long_name": declared.meaning, "units": declared.unit, "symbol": declared.symbol}
    return replace(describe(name, known | attributes), aliases=declared.aliases)


def _tied(dataset: xr.Dataset) -> list[str]:
    """The parameters that have dimensions, and are no axes."""
    names = [name for name in _declared(dataset) if name in dataset.coords]
    return [name for name in names if dataset[name].ndim and name not in dataset.dims]


def _with_constants_fixed(dataset: xr.Dataset) -> xr.Dataset:
    """`concat` and `where` may spread a fixed parameter along an axis, with gaps."""
    for name in _tied(dataset):
        values = dataset[name].values
        if (distinct := np.unique(values[values == values])).size == 1:
            dataset = dataset.assign_coords({name: ((), distinct[0], dataset[name].attrs)})
    return dataset


def _with_axis(dataset: xr.Dataset, dim: str) -> xr.Dataset:
    """A dimension without values, as from `concat`, takes the one parameter that it varies."""
    along = [name for name in _tied(dataset) if dataset[name].dims == (dim,)]
    is_blank = dim != POINT and dim not in dataset.coords
    return dataset.swap_dims({dim: along[0]}) if is_blank and len(along) == 1 else dataset


def _warn_of_tied_parameters(dataset: xr.Dataset) -> None:
    for name in _tied(dataset):
        dims = [str(dim) for dim in dataset[name].dims]
        if set(dims) <= _declared(dataset).keys():
            message = (
                f"{name} changes along {' and '.join(dims)} in this grid, so an answer may mix "
                f"nodes of different {name}. If results were joined, join them along {name}."
            )
            warnings.warn(message, SweepWarning, stacklevel=2)


def _ascending(dataset: xr.Dataset, dim: str) -> Any:
    """The index that sorts an axis."""
    if dim != POINT and dim in dataset.coords and dataset[dim].dtype.kind in "OUSb":
        labels = dataset[dim].values.tolist()
        raise InputError(
            f"{dim} is an axis of labels ({', '.join(map(str, labels[:8]))}), which cannot be "
            f"interpolated. Select one: {dim}={labels[0]} in a command, or "
            f"result.sel({dim}={labels[0]!r})."
        )
    if dim == POINT or dim not in dataset.coords or dataset[dim].dtype.kind not in "iuf":
        raise InputError(
            f"The dimension {dim!r} is not an axis of numbers, and a lookup needs a grid. "
            f"Sweep lists or ranges, or select one {dim} first."
        )
    values = dataset[dim].values.astype(np.float64)
    if not np.isfinite(values).all():
        raise InputError(
            f"The axis {dim} holds {values[~np.isfinite(values)][0]}, which cannot be "
            f"interpolated. Slice that off first, as in result.isel({dim}=slice(-1))."
        )
    if np.unique(values).size < max(values.size, 2):
        raise InputError(f"The axis {dim} is empty or repeats a value. Give each value once.")
    return slice(None) if (np.diff(values) > 0).all() else np.argsort(values)
