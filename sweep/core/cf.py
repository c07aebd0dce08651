"""CF attributes of variables, from a model's declaration."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweep.core.declaration import Flag, Model, Output, Parameter
from sweep.core.names import DEGREES

POINT = "point"
"""The dimension of scattered points."""
_NO_FILL = {"_FillValue": None}


def _described(declared: Parameter | Output) -> dict[str, Any]:
    symbol = declared.symbol or declared.name
    unit = {"units": declared.unit} if declared.unit else {}
    return {"long_name": declared.meaning, **unit, "symbol": symbol}


def flag_attributes(flags: tuple[Flag, ...]) -> dict[str, Any]:
    return {
        "flag_masks": np.array([flag.bit for flag in flags], np.uint8),
        "flag_meanings": " ".join(flag.name for flag in flags),
    }


def flag_names(status: xr.DataArray | xr.Variable) -> dict[int, str]:
    """Bit → name, as a result itself declares them."""
    masks = np.atleast_1d(status.attrs["flag_masks"]).tolist()
    return dict(zip(masks, status.attrs["flag_meanings"].split(), strict=True))


def result_attributes(model: Model, name: str) -> dict[str, Any]:
    if name == "status":
        return {"long_name": "status flags, 0 for a clean point"} | flag_attributes(model.all_flags)
    return _described(model.output(name)) | {"ancillary_variables": "status"}


def result_variables(
    model: Model, dims: tuple[Any, ...], arrays: Mapping[str, Any]
) -> dict[str, xr.Variable]:
    return {n: xr.Variable(dims, a, result_attributes(model, n)) for n, a in arrays.items()}


def coordinate(model: Model, name: str, dims: tuple[Any, ...], values: Any) -> xr.Variable:
    """A parameter's or an option's coordinate, or an angle's second one."""
    if option := next((o for o in model.options if o.name == name), None):
        attributes = (
            _described(option) if isinstance(option, Parameter) else {"long_name": option.meaning}
        )
        return xr.Variable(dims, values, attributes, _NO_FILL)
    attributes = _described(model.parameter(name.removesuffix(DEGREES)))
    if name.endswith(DEGREES):
        attributes["units"] = "degree"
    return xr.Variable(dims, values, attributes, _NO_FILL)
