"""A model's detail at one point: its own picture, or a plain one of each variable."""

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.analysis.display import shown
from sweep.analysis.result import describe
from sweep.core.cf import POINT
from sweep.core.declaration import Parameter
from sweep.core.errors import InputError
from sweep.engine.details import find_detail
from sweep.plots.colours import colour_scale
from sweep.plots.curves import zero_line
from sweep.plots.labels import axis_label, equation
from sweep.plots.style import MAX_PANELS, caption, panels
from sweep.store.provenance import stored_model


def draw_detail(
    figure: Figure, detail: xr.Dataset, title: str | None, remarks: list[str] | None = None
) -> None:
    """Without `remarks`, the caption gives the parameters that differ from their defaults."""
    model = stored_model(detail)
    declared = find_detail(model, detail.attrs["detail"])
    given = [p for p in model.parameters if p.name in detail.coords]
    if detail.sizes.get(POINT, 1) > 1:
        raise InputError(
            "A picture shows a detail at one point. Select one, as with .isel(point=0)."
        )
    detail = detail.isel({POINT: 0}, missing_dims="ignore").compute()
    (declared.draw or draw_plainly)(detail, figure)
    if remarks is None:
        single = [(p, detail[p.name].item()) for p in given if not detail[p.name].ndim]
        remarks = [equation(p, value) for p, value in single if value != p.default]
    own_title = figure.get_suptitle()
    figure.suptitle("").set_in_layout(False)
    caption(figure, title or own_title or f"{model.name}: {declared.meaning}", remarks)


def draw_plainly(detail: xr.Dataset, figure: Figure) -> None:
    """A panel for each variable: a curve over one dimension, or a map over two."""
    arrays = [a for a in detail.data_vars.values() if a.ndim in (1, 2) and a.dtype.kind == "f"]
    if not arrays:
        raise InputError("This detail has nothing to draw. Print it as a table instead.")
    arrays = arrays[:MAX_PANELS]
    for axes, array in zip(panels(figure, len(arrays)), arrays, strict=True):
        (_curve if array.ndim == 1 else _field)(axes, array)
    if len(arrays) > 1:
        figure.set_size_inches(figure.get_size_inches() * (0.9, 0.78))


def _declared(array: xr.DataArray) -> Parameter:
    return describe(str(array.name), array.attrs)


def _along(array: xr.DataArray, dim: object) -> xr.DataArray:
    """The coordinate that measures a dimension: its own, or else the first along it."""
    others = (c for c in array.coords.values() if c.dims == (dim,) and c.dtype.kind == "f")
    return array[dim] if dim in array.coords else next(others, array[dim])


def _curve(axes: Axes, array: xr.DataArray) -> None:
    x = _along(array, array.dims[0])
    values = shown(_declared(array), array.values)
    axes.plot(shown(_declared(x), x.values), values)
    axes.set(xlabel=axis_label(_declared(x)), ylabel=axis_label(_declared(array)), xmargin=0)
    zero_line(axes, values)


def _field(axes: Axes, array: xr.DataArray) -> None:
    x, y = (_along(array, dim) for dim in array.dims)
    values = shown(_declared(array), array.values)
    scale = colour_scale(values)
    scale.fill(axes, shown(_declared(x), x.values), shown(_declared(y), y.values), values)
    scale.explain(axes, axis_label(_declared(array)))
    axes.set(xlabel=axis_label(_declared(x)), ylabel=axis_label(_declared(y)))
