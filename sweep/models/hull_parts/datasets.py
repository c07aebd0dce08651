"""Details as datasets: one row of arrays for each point."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from sweep.declaration import Array, Model
from sweep.errors import SweepWarning

if TYPE_CHECKING:
    import xarray as xr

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
    """From each point's arrays over the first of `dims`, and its status. Flags are warned of."""
    import xarray as xr

    found, flags = zip(*rows, strict=True)
    variables = {}
    for name in (name for name in labels if name in found[0]):
        data = np.array([arrays[name] for arrays in found])
        attrs = {"long_name": labels[name][0], "units": labels[name][1]}
        variables[name] = (("point", *dims[: data.ndim - 1]), data, attrs)
    status = np.array(flags, np.uint8)
    legend = {
        "long_name": "status flags",
        "flag_masks": np.array([flag.bit for flag in model.all_flags], np.uint8),
        "flag_meanings": " ".join(flag.name for flag in model.all_flags),
        "units": "1",
    }
    for flag in (flag for flag in model.all_flags if (status & flag.bit).any()):
        meaning = flag.meaning.replace("the outputs are NaN", "values are NaN from then on")
        warnings.warn(f"{flag.name}: {meaning}.", SweepWarning, stacklevel=2)
    return xr.Dataset(variables | {"status": ("point", status, legend)}).set_coords("time")
