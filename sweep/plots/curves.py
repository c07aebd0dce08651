"""An output against one coordinate: curves, dots for scattered points, bars for named cases."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sweep.core.declaration import Array
from sweep.plots.cells import Cells, Mask, Scale
from sweep.plots.labels import axis_label, literal, symbol
from sweep.plots.style import COLOURS, HATCH, INK, STAR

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


def draw_curves(axes: Axes, cells: Cells, name: str) -> dict[str, Artist]:
    """Returns the entries for the key."""
    across = cells.scales[0]
    if across.is_categorical and not across.is_binned and len(cells.scales) == 1:
        return _bars(axes, cells, name)
    x, y = cells.position(0), cells.values(name)
    is_scattered = across.is_binned and not cells.screen.result.is_axis(across.grouping.name)
    is_dotted = across.is_categorical or is_scattered
    colours = _colours(axes, cells)
    for number in _drawn(cells, len(colours)):
        line = np.s_[:, number] if x.ndim == 2 else np.s_[:]
        arrays: list[Any] = [
            a[line][cells.present[line]] for a in (x, y, cells.flagged, cells.infeasible)
        ]
        if is_dotted:
            _dots(axes, colours[number], *arrays)
        elif len(arrays[0]):
            _curve(axes, colours[number], not cells.is_envelope, *arrays)
    flagged, present = (
        mask.reshape(len(x), -1).sum(axis=1) for mask in (cells.flagged, cells.present)
    )
    everywhere = (flagged == present) & (present > 0)
    if not is_dotted:
        _hatch(axes, across.positions, everywhere)
        axes.set_xlim(*across.positions[[0, -1]])
    if cells.best is not None:
        axes.plot(x[cells.best], y[cells.best], **STAR)
    across.mark(axes, "x")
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


def zero_line(axes: Axes, values: Array) -> None:
    """A grid, and a line at zero if the values cross it."""
    axes.grid(True)
    if (values < 0).any() and (values > 0).any():
        axes.axhline(0, color=INK, linewidth=0.7, zorder=1)


def _colours(axes: Axes, cells: Cells) -> list[Any]:
    """A colour for each curve, explained by a legend or a colour bar."""
    if len(cells.scales) == 1:
        return [COLOURS[0]]
    by: Scale = cells.scales[1]
    count = len(by.grouping)
    if count > len(COLOURS) and not by.is_categorical:
        norm = (LogNorm if by.grouping.logarithmic else Normalize)(*by.positions[[0, -1]])
        shades = ScalarMappable(norm, "viridis")
        axes.figure.colorbar(shades, ax=axes, label=axis_label(by.declared), pad=0.02, aspect=28)
        return list(shades.to_rgba(by.positions))
    colours = list(
        COLOURS[:count]
        if count <= len(COLOURS)
        else mpl.colormaps["turbo"](np.linspace(0, 1, count))
    )
    if axes is axes.figure.axes[-1]:
        labels = [literal(label) for label in by.labels]
        handles = [Line2D([], [], color=colour) for colour in colours]
        title = literal(symbol(by.declared))
        axes.legend(
            handles,
            labels,
            title=title,
            loc="upper left",
            bbox_to_anchor=(1, 1),
            ncols=-(-count // 20),
        )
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


def _bars(axes: Axes, cells: Cells, name: str) -> dict[str, Artist]:
    cases, values = cells.scales[0], cells.values(name)
    figure: Any = axes.figure
    rows = figure.axes[0].get_gridspec().nrows
    figure.set_figheight(rows * (0.9 + 0.26 * max(len(values), 4)) + 1.0)
    colours = np.where(cells.infeasible, "#dddddd", np.where(cells.flagged, "#b9d7ea", COLOURS[0]))
    bars = axes.barh(
        cases.positions, np.nan_to_num(values), 0.7, color=colours, edgecolor=INK, linewidth=0.5
    )
    for bar, flagged in zip(bars, cells.flagged, strict=True):
        bar.set_hatch(HATCH if flagged else "")
    texts = ["no value" if np.isnan(v) else f"{v:.4g}".replace("-", "−") for v in values]
    axes.bar_label(bars, texts, padding=9, fontsize=8)
    if cells.best is not None and len(values) > 1:
        axes.plot(values[cells.best], cases.positions[cells.best], **STAR)
    cases.mark(axes, "y")
    axes.set(xlabel=axis_label(cells.screen.result.declared(name)), ylim=(len(values) - 0.4, -0.6))
    axes.margins(x=0.17)
    axes.grid(True, axis="x")
    return cells.key(infeasible=Patch(facecolor="#dddddd", edgecolor=INK, linewidth=0.5))
