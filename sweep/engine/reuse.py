"""`--reuse`: taking the points that an earlier result already has."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweep.config.loading import Config
from sweep.core.cf import POINT
from sweep.core.compute import allocate, compute
from sweep.core.declaration import NOT_COMPUTED, Values
from sweep.core.design import Design
from sweep.core.errors import InputError, SweepError
from sweep.core.request import Request
from sweep.engine.upgrade import check_result
from sweep.models import source_fingerprint
from sweep.models.requests import make_request
from sweep.store import lazy, reading
from sweep.store.provenance import EARLIER_KERNELS, plain, stored_config, stored_options

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Reuse:
    """An earlier result of the same request. Workers read it themselves."""

    path: Path
    stamp: lazy.Stamp | None
    """So that no worker reads another file of that name."""
    versions: tuple[str, ...]
    """Of the model, that computed it."""

    @classmethod
    def checked(cls, path: Path, config: Config) -> "Reuse":
        request, design = config.request, config.design
        path = path.expanduser()
        stamp, old = lazy.stamp_of(path), reading.open(path)
        versions = (
            *old.attrs.get(EARLIER_KERNELS, "").split(),
            old.attrs.get("kernels", "unknown"),
        )
        upgraded = versions[-1] != source_fingerprint(request.model.identity)
        added = _added_since(old, request, design) if upgraded else {}
        if reason := next(_obstacles(old.assign_coords(added), config), None):
            raise InputError(f"{path} cannot be reused: {reason}. Run without --reuse.")
        if upgraded:
            check_result(path, old, request, added)
        return cls(path.absolute(), stamp, versions)

    def compute(
        self, request: Request, design: Design, values: Values, origin: tuple[int, ...]
    ) -> tuple[dict[str, NDArray[Any]], int]:
        """A block's arrays, and how many of its points were copied."""
        old, places = _align(_open(self), design, values, origin)
        if not all((place >= 0).any() for place in places):
            return compute(request, values, design.shape), 0
        out = allocate(request.dtypes(), design.shape)
        shared = [np.flatnonzero(place >= 0) for place in places]
        picks = {
            dim: _compact(p[s]) for dim, p, s in zip(design.sizes, places, shared, strict=True)
        }
        for name, array in out.items():
            copied = old[name].variable.isel(picks).transpose(*design.sizes)
            array[_box(shared)] = copied.compute(scheduler="synchronous").values
        for box in _new_boxes(places):
            part = {name: _take(value, box) for name, value in values.items()}
            for name, array in compute(request, part, tuple(map(len, box))).items():
                out[name][_box(box)] = array
        return out, int(np.prod([len(indices) for indices in shared]))


@lru_cache(maxsize=1)
def _open(reuse: Reuse) -> xr.Dataset:
    if not reuse.path.exists():
        raise SweepError(f"A worker cannot see {reuse.path}. Put it on a shared file system.")
    old = reading.open(reuse.path)
    if lazy.stamp_of(reuse.path) != reuse.stamp:
        raise lazy.replaced(reuse.path)
    return old


def _added_since(old: xr.Dataset, request: Request, design: Design) -> Values:
    """The parameters that stand at their defaults, and that the old release may not have had."""
    fixed = {
        n: c.values for n, c in design.parameters.items() if not c.dims and n not in old.coords
    }
    return {n: value for n, value in fixed.items() if value == request.model.parameter(n).default}


def _obstacles(old: xr.Dataset, config: Config) -> Iterator[str]:
    request, design, precision = config.request, config.design, config.storage.dtype
    if old.attrs["model"] != request.model.name:
        yield f"its model is {old.attrs['model']}, not {request.model.name}"
    if set(old.data_vars) != set(request.dtypes()):  # Flags depend on what was asked for.
        yield f"it holds {', '.join(map(str, old.data_vars))}, not {', '.join(request.dtypes())}"
    if NOT_COMPUTED.name in old.status.attrs["flag_meanings"]:
        yield "it is unfinished"
    if old[request.outputs[0]].dtype.itemsize < np.dtype(precision).itemsize:
        yield f"it holds float32, and this sweep {precision}"
    if "goal" in old.attrs:
        yield "it holds only the best points"
    for key in ("derived", "solve"):
        if stored_config(old).get(key) != plain(config.record.get(key)):
            yield f"its [{key}] differs"
    options = plain(make_request(request.model, None, {}).options) | stored_options(old)
    for name, value in request.options.items():
        if (name in request.varied) != (name in old.coords):
            yield f"{name} varies in only one of the two sweeps"
        elif name not in request.varied and options.get(name) != plain(value):
            yield f"its option {name} is {options.get(name)!s:.60}, not {plain(value)!s:.60}"
    yield from _point_obstacles(old, request, design)


def _point_obstacles(old: xr.Dataset, request: Request, design: Design) -> Iterator[str]:
    dims = design.parameter_dims
    for name in (*(parameter.name for parameter in request.model.parameters), *request.varied):
        if (name in dims) != (name in old.coords):
            yield f"only one of the two sweeps has {name}"
        elif name in dims and (POINT in dims[name]) != (POINT in old[name].dims):
            yield f"{name} varies along point in only one of the two sweeps"
    for name, column in design.parameters.items():
        if POINT not in column.dims and (_places(old[name].values, column.values) < 0).all():
            yield f"the two sweeps share no value of {name}"
    if unknown := set(old.dims) - {POINT, *dims}:
        yield f"it has the dimension {unknown.pop()}, which is no parameter"


def _places(old: NDArray[Any], new: NDArray[Any]) -> Indices:
    """Where each new value stands on a sorted old axis, to rounding, or −1."""
    old, new = np.atleast_1d(old, new)
    if new.dtype == object:
        return np.array([old.tolist().index(label) if label in old else -1 for label in new])
    below = np.minimum(new * (1 - 1e-14), new * (1 + 1e-14))
    places = np.minimum(np.searchsorted(old, below), old.size - 1)
    return np.where(np.isclose(old[places], new, rtol=1e-14, atol=0), places, -1)


def _align(
    old: xr.Dataset, design: Design, values: Values, origin: tuple[int, ...]
) -> tuple[xr.Dataset, list[Indices]]:
    """The old result on the design's dimensions, and the block's places along each of them."""
    places = {}
    for name, dims in design.parameter_dims.items():
        if dims == (name,):
            old = old if name in old.dims else old.expand_dims(name)
            places[name] = _places(old[name].values, values[name].reshape(-1))
        elif not dims and name in old.dims:
            old = old.isel({name: _places(old[name].values, values[name].reshape(-1))[0]})
    if POINT in design.sizes:
        places[POINT] = _same_cases(old, design, values, origin[0])
    return old, [places[dim] for dim in design.sizes]


def _same_cases(old: xr.Dataset, design: Design, values: Values, start: int) -> Indices:
    """A case is reused if it has kept its place, as in a longer Sobol sample or added rows."""
    places = np.arange(start, start + design.sizes[POINT])
    same = places < old.sizes[POINT]
    for name in (n for n, dims in design.parameter_dims.items() if dims == (POINT,)):
        cases = old[name].variable[start : places[-1] + 1].compute(scheduler="synchronous").values
        same[: cases.size] &= cases == values[name].reshape(-1)[: cases.size]
    return np.where(same, places, -1)


def _new_boxes(places: list[Indices]) -> Iterator[list[Indices]]:
    """The new points as grids, which the model can factor: new on one axis, old on those before."""
    for axis, place in enumerate(places):
        if (place < 0).any():
            before = [np.flatnonzero(p >= 0) for p in places[:axis]]
            after = [np.arange(p.size) for p in places[axis + 1 :]]
            yield [*before, np.flatnonzero(place < 0), *after]


def _compact(indices: Indices) -> Indices | slice:
    """Evenly spaced indices as a slice, which is far quicker to read."""
    steps = np.unique(np.diff(indices))
    if steps.size > 1 or (steps < 1).any():
        return indices
    return slice(int(indices[0]), int(indices[-1]) + 1, int(steps[0]) if steps.size else 1)


def _box(indices: list[Indices]) -> tuple[Any, ...]:
    slices = tuple(map(_compact, indices))
    return slices if all(isinstance(part, slice) for part in slices) else np.ix_(*indices)


def _take(value: NDArray[Any], box: list[Indices]) -> NDArray[Any]:
    for axis, indices in enumerate(box):
        value = value.take(indices, axis) if value.shape[axis] > 1 else value
    return value
