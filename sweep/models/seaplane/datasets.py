"""Details as datasets: one row of arrays for each point."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweep.core.cf import result_attributes
from sweep.core.declaration import Array, Model

Labels = Mapping[str, tuple[str, str]]
"""Name → meaning and unit."""


def resampled(times: Array, known: Array, values: Array) -> Array:
    """`values` at `times`, and NaN where the run does not reach."""
    if not len(known):
        return np.full(len(times), np.nan)
    slack = 1e-9 * times[-1]
    covered = (times >= known[0] - slack) & (times <= known[-1] + slack)
    return np.where(covered, np.interp(times, known, values), np.nan)


def dataset(
    model: Model, rows: Iterable[tuple[dict[str, Any], int]], labels: Labels, dims: tuple[str, ...]
) -> xr.Dataset:
    """From each point's arrays over the first of `dims`, and its status."""
    found, flags = zip(*rows, strict=True)
    variables = {}
    for name in (name for name in labels if name in found[0]):
        data = np.array([arrays[name] for arrays in found])
        attrs = {"long_name": labels[name][0], "units": labels[name][1]}
        variables[name] = (("point", *dims[: data.ndim - 1]), data, attrs)
    status = ("point", np.array(flags, np.uint8), result_attributes(model, "status"))
    return xr.Dataset(variables | {"status": status}).set_coords("time")
