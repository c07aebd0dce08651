"""An output against one coordinate: curves, dots for scattered points, bars for named cases."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sweep.core.declaration import Array
from sweep.plots.cells import Cells, Mask, Scale
from sweep.plots.labels import axis_label, number, symbol
from sweep.plots.sheet import Sheet
from sweep.plots.style import COLOURS, HATCH, INK, Entries, type_size, zero_line
from sweep.plots.view import View

_FADED = 0.3
_MOST_CURVES = 16
_CROSS: dict[str, Any] = {"marker": "x", "markersize": 4, "alpha": 0.6}
_PALE_DOT: dict[str, Any] = {"marker": "o", "markersize": 4, "alpha": _FADED, "markeredgewidth": 0}
_SPAN: dict[str, Any] = {
    "fill": False,
    "hatch": HATCH,
    "edgecolor": INK,
    "linewidth": 0,
    "alpha": 0.4,
}


def bars_height(cells: Cells) -> float:
    """The inches that a panel of bars needs, or 0 if these cells are not drawn as bars."""
    across = cells.scales[0]
    are_bars = across.is_categorical and not across.is_binned and len(cells.scales) == 1
    return are_bars * (0.9 + 0.26 * max(len(across.grouping), 4))


def draw_curves(sheet: Sheet, panels: Sequence[Axes], whole: Cells, name: str, view: View) -> None:
    """One output in each of the panels, on one scale."""
    colours, are_bars = _colours(sheet, panels, whole, view), bars_height(whole) > 0
    parts = [cells for _, cells in whole.panels()]
    for axes, cells in zip(panels, parts, strict=True):
        sheet.key |= _bars(axes, cells, name) if are_bars else _lines(axes, cells, name, colours)
        cells.scales[0].mark(axes, "y" if are_bars else "x", view)
    for axes in panels[1:]:
        (axes.sharex if are_bars else axes.sharey)(panels[0])
    panels[0].autoscale(axis="x" if are_bars else "y")
    view.apply(panels[0], "x" if are_bars else "y", name, whole.values(name))
    for axes, cells in zip(panels, parts, strict=True):
        spots = cells.position(0), cells.values(name)
        cells.draw_star(axes, *(spots[::-1] if are_bars else spots))


def _lines(axes: Axes, cells: Cells, name: str, colours: list[Any]) -> Entries:
    across = cells.scales[0]
    x, y = cells.position(0), cells.values(name)
    is_scattered = across.is_binned and not cells.screen.result.is_axis(across.grouping.name)
    is_dotted = across.is_categorical or is_scattered
    for which in _drawn(cells, len(colours)):
        line = np.s_[:, which] if x.ndim == 2 else np.s_[:]
        arrays: list[Any] = [
            a[line][cells.present[line]] for a in (x, y, cells.flagged, cells.infeasible)
        ]
        if is_dotted:
            _dots(axes, colours[which], *arrays)
        elif len(arrays[0]):
            _curve(axes, colours[which], not cells.is_envelope, *arrays)
    flagged, present = (
        mask.reshape(len(x), -1).sum(axis=1) for mask in (cells.flagged, cells.present)
    )
    everywhere = (flagged == present) & (present > 0)
    if not is_dotted:
        _hatch(axes, across.positions, everywhere)
        axes.set_xlim(*across.positions[[0, -1]])
    axes.set_ylabel(axis_label(cells.screen.result.declared(name)))
    zero_line(axes, y)
    if is_dotted:
        return cells.key(
            *(Line2D([], [], color=INK, linestyle="", **k) for k in (_CROSS, _PALE_DOT))
        )
    dotted = Line2D([], [], color=INK, linestyle=":")
    both: Any = (Patch(**_SPAN), dotted) if everywhere.any() else dotted
    return cells.key(both, Line2D([], [], color=INK, alpha=_FADED))


def _drawn(cells: Cells, count: int) -> range:
    """Of many curves along a colour bar, evenly spaced ones that include the best."""
    if count <= _MOST_CURVES or cells.scales[1].is_categorical:
        return range(count)
    step = -(-count // _MOST_CURVES)
    return range(cells.best[1] % step if cells.best else 0, count, step)


def _colours(sheet: Sheet, panels: Sequence[Axes], cells: Cells, view: View) -> list[Any]:
    """A colour for each curve, explained by a legend or a colour bar."""
    if len(cells.scales) == 1:
        return [COLOURS[0]]
    by: Scale = cells.scales[1]
    name, count = by.declared.name, len(by.grouping)
    is_scaled = name in view.log or name in view.limits
    if (count > len(COLOURS) or is_scaled) and not by.is_categorical:
        is_log = by.grouping.logarithmic or view.is_log(name, by.positions)
        norm = (LogNorm if is_log else Normalize)(*view.range(name))
        norm.autoscale_None(by.positions)
        shades = ScalarMappable(norm, mpl.colormaps["viridis"].with_extremes(bad="grey"))
        beside = panels if len(panels) > 1 else panels[0]
        sheet.figure.colorbar(shades, ax=beside, label=axis_label(by.declared), pad=0.02, aspect=28)
        return list(shades.to_rgba(by.positions))
    colours = list(
        COLOURS[:count]
        if count <= len(COLOURS)
        else mpl.colormaps["turbo"](np.linspace(0, 1, count))
    )
    marks = [Line2D([], [], color=colour) for colour in colours]
    sheet.series = symbol(by.declared), list(zip(by.labels, marks, strict=True))
    return colours


def _curve(
    axes: Axes,
    colour: Any,
    is_continuous: bool,
    x: Array,
    y: Array,
    flagged: Mask,
    infeasible: Mask,
) -> None:
    sound = ~flagged & ~infeasible
    marker = "o" if len(x) <= 15 else ""
    axes.plot(x, np.where(sound, y, np.nan), color=colour, marker=marker, markersize=4, zorder=3)
    looks: list[dict[str, Any]] = [{"alpha": _FADED}, {"linestyle": ":"}]
    for mask, look in zip((infeasible & ~flagged, flagged), looks, strict=True):
        if mask.any():
            joined = np.convolve(mask, [1, 1, 1])[1:-1] > 0 if is_continuous else mask
            axes.plot(x, np.where(joined, y, np.nan), color=colour, **look)
    drawn = sound & np.isfinite(y)
    lone = drawn & (np.convolve(drawn, [1, 0, 1])[1:-1] == 0)
    axes.plot(x[lone], y[lone], "o", color=colour, markersize=3)


def _dots(axes: Axes, colour: Any, x: Array, y: Array, flagged: Mask, infeasible: Mask) -> None:
    sound = _PALE_DOT | {"alpha": 1.0}
    for mask, look in (
        (flagged, _CROSS),
        (infeasible & ~flagged, _PALE_DOT),
        (~flagged & ~infeasible, sound),
    ):
        axes.plot(x[mask], y[mask], color=colour, linestyle="", **look)


def _hatch(axes: Axes, x: Array, flagged: Mask) -> None:
    edges = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    for start, end in np.flatnonzero(np.diff(flagged, prepend=False, append=False)).reshape(-1, 2):
        axes.axvspan(edges[start], edges[end], **_SPAN)


def _bars(axes: Axes, cells: Cells, name: str) -> Entries:
    cases, values = cells.scales[0], cells.values(name)
    colours = np.where(cells.infeasible, "#dddddd", np.where(cells.flagged, "#b9d7ea", COLOURS[0]))
    bars = axes.barh(
        cases.positions, np.nan_to_num(values), 0.7, color=colours, edgecolor=INK, linewidth=0.5
    )
    for bar, flagged in zip(bars, cells.flagged, strict=True):
        bar.set_hatch(HATCH if flagged else "")
    texts = ["no value" if np.isnan(v) else number(v) for v in values]
    axes.bar_label(bars, texts, padding=9, fontsize=type_size(0.8))
    axes.set(xlabel=axis_label(cells.screen.result.declared(name)), ylim=(len(values) - 0.4, -0.6))
    axes.margins(x=0.17)
    axes.grid(True, axis="x")
    return cells.key(infeasible=Patch(facecolor="#dddddd", edgecolor=INK, linewidth=0.5))
