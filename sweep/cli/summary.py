"""A result in words, for `sweep run` and `sweep info`."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import dask
import numpy as np
import xarray as xr

from sweep.analysis.display import in_words
from sweep.analysis.result import describe
from sweep.core.cf import DEGREES, flag_names
from sweep.engine.tally import Tally, count_flags
from sweep.system.limits import format_bytes


def describe_size(path: Path) -> str:
    files = path.iterdir() if path.is_dir() else [path]
    return format_bytes(sum(file.stat().st_size for file in files))


def describe_shape(sizes: Mapping[Any, int]) -> str:
    axes = " × ".join(f"{dim} {size:,}" for dim, size in sizes.items())
    return f"{math.prod(sizes.values()):,}" + (f" ({axes})" if axes else "")


def describe_value(array: xr.DataArray, value: Any) -> str:
    return in_words(describe(str(array.name), array.attrs), value)


def coordinate_names(result: xr.Dataset) -> list[Any]:
    """Axes first, in their order, and no angle twice."""
    names = dict.fromkeys((*result.status.dims, *result.coords))
    return [n for n in names if n in result.coords and not str(n).endswith(DEGREES)]


def listed(arrays: Mapping[Any, xr.DataArray]) -> str:
    return ", ".join(f"{n} = {describe_value(a, a.values.item())}" for n, a in arrays.items())


def best_point(result: xr.Dataset, tally: Tally) -> xr.Dataset:
    assert tally.best is not None
    return result.isel(dict(zip(result.status.dims, tally.best[1], strict=True)))


def describe_best(result: xr.Dataset, tally: Tally) -> str:
    if tally.best is None:
        return "none: no point is clean"
    point = best_point(result, tally)
    outputs = listed({name: point[name] for name in result.data_vars if name != "status"})
    place = listed({name: point[name] for name in coordinate_names(result) if result[name].ndim})
    return f"{outputs} at {place}" if place else outputs


def flag_rows(result: xr.Dataset, tally: Tally) -> list[tuple[str, str]]:
    names = flag_names(result.status)
    counts = {"clean": tally.points - tally.flagged}
    counts |= {names.get(bit, f"bit {bit}"): n for bit, n in sorted(tally.flags.items())}
    return [(name, f"{n:,} ({n / max(tally.points, 1):.1%})") for name, n in counts.items()]


def scan(
    result: xr.Dataset, arrays: Mapping[Any, xr.DataArray]
) -> tuple[dict[Any, tuple[float, float]], Tally]:
    """The numeric arrays' ranges and the result's flags, read a chunk at a time."""
    tally = Tally()
    if arrays:
        for part in _each_chunk(count_flags, result.status):
            tally.add(part)
    numeric = {name: array for name, array in arrays.items() if array.dtype.kind == "f"}
    return {name: _ends(np.array(_each_chunk(_ends, a))) for name, a in numeric.items()}, tally


def _ends(values: Any) -> tuple[float, float]:
    return np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)


def _each_chunk(function: Callable[[Any], Any], array: xr.DataArray) -> list[Any]:
    if not array.chunks:
        return [function(array.values)]
    return list(dask.compute(*map(dask.delayed(function), array.data.to_delayed().flat)))
