"""A result that has been through xarray or another format, in the form that we write again."""

import warnings
from typing import Any

import numpy as np
import xarray as xr

from sweep.core.cf import DEGREES, flag_attributes, flag_names
from sweep.core.declaration import NOT_COMPUTED, NOT_CONVERGED, Flag
from sweep.core.errors import SweepWarning

_MASKED = "masked"
"""The name of `not_computed`'s bit at points that `where` or `reindex` left empty."""


def restored(given: xr.Dataset | xr.DataArray) -> xr.Dataset:
    """With a byte for `status`, angles along their own dimensions, and no stacked index."""
    result = given if isinstance(given, xr.Dataset) else _with_status(given)
    for dim in map(str, result.dims):
        if (angle := dim.removesuffix(DEGREES)) in result.coords and angle not in result.dims:
            if result[angle].dims == (dim,):
                result = result.swap_dims({dim: angle})
        elif dim in result.indexes and result.indexes[dim].nlevels > 1:
            result = result.reset_index(dim)
    if "status" in result.coords:
        result = result.reset_coords("status")
    if "status" in result and result["status"].dtype != np.uint8:
        result = result.assign(status=_as_bytes(result["status"].variable))
    return result


def _with_status(array: xr.DataArray) -> xr.Dataset:
    result = array.to_dataset(name=array.name or "value")
    if "status" in result.variables:
        return result
    message = (
        f"{array.name or 'This array'} comes without its `status`, so flagged points count as "
        "clean. Give the whole result and name the output, as in best(result, 'CT')."
    )
    warnings.warn(message, SweepWarning, stacklevel=5)
    return result.assign(status=xr.zeros_like(array, np.uint8).drop_attrs(deep=False))


def _as_bytes(status: xr.Variable) -> xr.Variable:
    names = flag_names(status) if "flag_masks" in status.attrs else {}
    names = {int(bit) % 256: name for bit, name in names.items()}  # NetCDF-3 has signed bytes.
    if status.dtype.kind == "f":
        names = {NOT_CONVERGED.bit: NOT_CONVERGED.name} | names
        names.setdefault(NOT_COMPUTED.bit, _MASKED)
    data: Any = status.data
    data = data.map_blocks(_bits, meta=np.empty(0, np.uint8)) if status.chunks else _bits(data)
    flags = flag_attributes(tuple(Flag(bit, names[bit], "") for bit in sorted(names)))
    return xr.Variable(status.dims, data, status.attrs | flags)


def _bits(status: Any) -> Any:
    """`interp` leaves 0 between clean points, and beside a flagged one a number without meaning."""
    whole = np.where(np.isfinite(status), status, NOT_COMPUTED.bit)
    if (between := whole != np.round(whole)).any():
        message = (
            "This result was interpolated or averaged, `status` included. Points that draw on a "
            "flagged one count as not_converged, whichever the flag was."
        )
        warnings.warn(message, SweepWarning, stacklevel=2)
    return np.where(between, NOT_CONVERGED.bit, whole).astype(np.int64).astype(np.uint8)
