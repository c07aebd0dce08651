"""A parity plot: the model's values against the measured ones, from `sweep.compare`."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sweep.analysis.compare import described_outputs
from sweep.analysis.display import shown
from sweep.analysis.result import Names, listed
from sweep.core.declaration import Parameter
from sweep.core.errors import InputError
from sweep.core.names import match_name
from sweep.models import built_in
from sweep.plots.captions import fixed_values
from sweep.plots.labels import axis_label, literal, value_label
from sweep.plots.sheet import Sheet
from sweep.plots.style import COLOURS, INK, MAX_PANELS, type_size
from sweep.plots.view import Limits, View

_BAND = "#b9d0e0"


def draw_parity(
    sheet: Sheet, comparison: xr.Dataset, outputs: Names, limits: Limits, log: Names | bool
) -> None:
    if "output" not in comparison.dims:
        comparison = xr.concat([comparison], "output", data_vars="all")
    known = {declared.name: declared for declared in described_outputs(comparison)}
    names = [match_name(n, known.values(), "measured output") for n in listed(outputs)] or [*known]
    if len(names) > MAX_PANELS:
        raise InputError(f"A picture holds {MAX_PANELS} outputs at most. Choose with --outputs.")
    view = View.read(limits, log, [known[name] for name in names])
    for axes, name in zip(sheet.panels(len(names), height=4.6), names, strict=True):
        _panel(sheet, axes, comparison.sel(output=name), known[name], view)
    name = comparison.attrs["model"]
    fixed = fixed_values(comparison.drop_vars(["unit", "symbol"]), built_in(comparison.attrs))
    sheet.finish(f"{name} against {comparison.attrs['compared_with']}", fixed)


def _panel(sheet: Sheet, axes: Axes, scored: xr.Dataset, declared: Parameter, view: View) -> None:
    x, y, band = (shown(declared, scored[n].values) for n in ("measured", "predicted", "band"))
    drawn, flagged = np.isfinite(x + y), scored["status"].values != 0
    if (banded := drawn & np.isfinite(band)).any():
        axes.vlines(x[banded], (y - band)[banded], (y + band)[banded], _BAND, linewidth=0.8)
        sheet.key["the model's band"] = Line2D([], [], color=_BAND, marker="|", ms=10, ls="")
    for label, mask, marker, colour in (
        ("flagged", drawn & flagged, "x", COLOURS[1]),
        ("clean", drawn & ~flagged, "o", COLOURS[0]),
    ):
        if mask.any():
            (sheet.key[label],) = axes.plot(
                x[mask], y[mask], marker, color=colour, markersize=type_size(0.4)
            )
    values = np.append(x[drawn], y[drawn]) if drawn.any() else x[np.isfinite(x)]
    for side in "xy":
        axes.set(**{f"{side}lim": view.padded(declared.name, values)})
        view.apply(axes, side, declared.name, values)
    ends = axes.get_xlim()
    (sheet.key["agreement"],) = axes.plot(ends, ends, color=INK, linewidth=0.8, zorder=1.5)
    label = axis_label(declared)
    axes.set(xlabel=f"measured {label}", ylabel=f"model {label}", box_aspect=1)
    axes.grid(True)
    axes.set_title(literal(_summary(scored, declared)), size=type_size(0.9))


def _summary(scored: xr.Dataset, declared: Parameter) -> str:
    counts = [f"{int(scored['compared']):,} points"]
    if missing := int(scored["unanswered"]):
        counts.append(f"{missing:,} more with no value")
    if np.isfinite(share := float(scored["within_band"])):
        counts.append(f"{share:.0%} within the band")
    words = {"bias": "bias", "rms_error": "RMS", "median_error": "median"}
    errors = [f"{word} {value_label(declared, float(scored[n]), 2)}" for n, word in words.items()]
    return ", ".join(counts) + f"\n{', '.join(errors)}" * bool(scored["compared"])
