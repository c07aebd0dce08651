"""A model's detail at one point: its own picture, or a plain one of the variables chosen."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sweep.analysis.display import shown
from sweep.analysis.result import Names, describe, listed
from sweep.core.cf import POINT, flag_names
from sweep.core.declaration import Parameter
from sweep.core.errors import InputError
from sweep.core.names import match_name
from sweep.engine.details import find_detail
from sweep.plots.captions import fixed_values
from sweep.plots.colours import colour_scale
from sweep.plots.labels import axis_label, equation, in_our_style, symbol
from sweep.plots.sheet import Sheet
from sweep.plots.style import MAX_PANELS, legend, zero_line
from sweep.plots.view import Limits, View
from sweep.store.provenance import stored_config, stored_model

_KINDS = {"1": "coefficient", "rad": "angle", "N": "force", "N m": "moment", "m": "length"}
"""What curves of one unit have in common."""
_MOST_STACKED = 4


def draw_detail(
    sheet: Sheet,
    detail: xr.Dataset,
    outputs: Names,
    limits: Limits,
    log: Names | bool,
    remarks: Sequence[str] = (),
) -> None:
    """The model's own picture, unless the user chooses variables, scales or axes."""
    model = stored_model(detail)
    declared = find_detail(model, detail.attrs["detail"])
    if detail.sizes.get(POINT, 1) > 1:
        raise InputError(
            "A picture shows a detail at one point. Select one, as with .isel(point=0)."
        )
    detail, heading = detail.isel({POINT: 0}, missing_dims="ignore").compute(), ""
    if declared.draw and not (listed(outputs) or limits is not None or log or sheet.is_borrowed):
        declared.draw(detail, sheet.figure)
        heading = sheet.figure.get_suptitle()
        sheet.figure.suptitle("").set_in_layout(False)
        for axes in sheet.figure.axes:
            for label in (axes.xaxis.label, axes.yaxis.label):
                label.set_text(in_our_style(label.get_text()))
    else:
        draw_plainly(sheet, detail, outputs, limits, log)
        remarks = [*remarks, *_flags(detail)]
    given = stored_config(detail).get("parameters", {}) if "config" in detail.attrs else {}
    hidden = [p for p in model.parameters if p.name in given and p.name not in detail.coords]
    amplitudes = [equation(p, float(given[p.name])) for p in hidden]  # A curve has their name.
    phrases = dict.fromkeys([*remarks, *amplitudes, *fixed_values(detail, model)])
    sheet.finish(heading or f"{model.name}: {declared.meaning}", list(phrases))


def drawable(detail: xr.Dataset) -> list[Parameter]:
    arrays = detail.data_vars.values()
    return [_declared(a) for a in arrays if a.ndim in (1, 2) and a.dtype.kind == "f"]


def draw_plainly(
    sheet: Sheet, detail: xr.Dataset, outputs: Names, limits: Limits, log: Names | bool
) -> None:
    """Curves over one dimension, in a panel for each unit, and a map for each variable over two."""
    known = drawable(detail)
    if not known:
        raise InputError("This detail has nothing to draw. Print it as a table instead.")
    typed = listed(outputs) or [declared.name for declared in known]
    groups: dict[object, list[xr.DataArray]] = {}
    for name in dict.fromkeys(match_name(name, known, "variable to draw") for name in typed):
        array = detail[name]
        kind = (array.dims, _declared(array).unit) if array.ndim == 1 else name
        groups.setdefault(kind, []).append(array)
    if len(groups) > MAX_PANELS and listed(outputs):
        raise InputError(f"A picture holds {MAX_PANELS} panels at most. Name fewer variables.")
    panels = list(groups.values())[:MAX_PANELS]
    sides = [_declared(_along(group[0], dim)) for group in panels for dim in group[0].dims]
    view = View.read(limits, log, [_declared(a) for group in panels for a in group], sides)
    is_stacked = 1 < len(panels) <= _MOST_STACKED
    places = sheet.panels(len(panels), columns=int(is_stacked), height=2.1 * is_stacked)
    for axes, group in zip(places, panels, strict=True):
        if group[0].ndim == 1:
            _curves(axes, group, view)
        else:
            _field(axes, group[0], view)


def _flags(detail: xr.Dataset) -> list[str]:
    if "flag_masks" not in getattr(detail.get("status"), "attrs", {}):
        return []
    raised = np.bitwise_or.reduce(detail["status"].values, axis=None)
    names = [name for bit, name in flag_names(detail["status"]).items() if raised & bit]
    return [f"flagged: {' '.join(names)}"] if names else []


def _declared(array: xr.DataArray) -> Parameter:
    return describe(str(array.name), array.attrs)


def _shown(array: xr.DataArray) -> np.ndarray:
    return shown(_declared(array), array.values)


def _along(array: xr.DataArray, dim: object) -> xr.DataArray:
    """The coordinate that measures a dimension: its own, or else the first along it."""
    others = (c for c in array.coords.values() if c.dims == (dim,) and c.dtype.kind == "f")
    return array[dim] if dim in array.coords else next(others, array[dim])


def _curves(axes: Axes, arrays: list[xr.DataArray], view: View) -> None:
    x, common = _along(arrays[0], arrays[0].dims[0]), _declared(arrays[0])
    lines = [(symbol(_declared(a)), axes.plot(_shown(x), _shown(a))[0]) for a in arrays]
    if len(arrays) > 1:
        legend(axes, lines, loc="upper left", bbox_to_anchor=(1, 1))
        common = replace(common, symbol=_KINDS.get(common.unit, "value"))
    axes.set(xlabel=axis_label(_declared(x)), ylabel=axis_label(common), xmargin=0)
    zero_line(axes, values := np.array([_shown(array) for array in arrays]))
    view.apply(axes, "x", str(x.name), _shown(x))
    for array in arrays:
        view.apply(axes, "y", str(array.name), values)


def _field(axes: Axes, array: xr.DataArray, view: View) -> None:
    name, values = str(array.name), _shown(array)
    x, y = sides = [_along(array, dim) for dim in array.dims]
    scale = colour_scale(values, limits=view.range(name), log=view.is_log(name, values))
    scale.fill(axes, _shown(x), _shown(y), values)
    scale.explain([axes], axis_label(_declared(array)))
    for letter, side in zip("xy", sides, strict=True):
        axes.set(**{f"{letter}label": axis_label(_declared(side))})
        view.apply(axes, letter, str(side.name), _shown(side))
