"""Details as datasets: one row of arrays for each point."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from kernels.seaplane.layout import VALUES_STAND
from sweep.core.cf import result_attributes
from sweep.core.declaration import Array
from sweep.models import get_model

Labels = Mapping[str, tuple[str, str]]
"""Name → meaning and unit."""
Row = tuple[dict[str, Any], int]
"""A point's arrays and its status."""

X = {"x": ("distance from the centre plane", "m")}
PRESSURE = X | {"pressure": ("pressure above the atmosphere's", "Pa")}


def spread(nodes: Array, count: int) -> Array:
    """Samples that are even in the nodes' numbers, so that they crowd where the nodes do."""
    return np.interp(np.linspace(0, len(nodes) - 1, count), np.arange(len(nodes)), nodes)


def resampled(times: Array, known: Array, values: Array) -> Array:
    """`values` at `times`, and NaN where the run does not reach."""
    if not len(known):
        return np.full(len(times), np.nan)
    slack = 1e-9 * times[-1]
    covered = (times >= known[0] - slack) & (times <= known[-1] + slack)
    return np.where(covered, np.interp(times, known, values), np.nan)


def dataset(
    model: str,
    rows: Iterable[Row],
    labels: Labels,
    dims: tuple[str, ...],
    apart: Mapping[str, tuple[str, ...]] | None = None,
) -> xr.Dataset:
    """From each point's arrays over the first of `dims`, unless `apart` gives them others."""
    found, flags = zip(*rows, strict=True)
    variables = {}
    for name in (name for name in labels if name in found[0]):
        data = np.array([arrays[name] for arrays in found])
        attrs = {"long_name": labels[name][0], "units": labels[name][1]}
        own = (apart or {}).get(name, dims[: data.ndim - 1])
        variables[name] = (("point", *own), data, attrs)
    stored = (np.array(flags) & ~VALUES_STAND).astype(np.uint8)
    status = ("point", stored, result_attributes(get_model(model), "status"))
    return xr.Dataset(variables | {"status": status}).set_coords("time")
