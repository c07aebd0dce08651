"""An output over two coordinates: contours on a grid, tiles for bins, dots for a few points."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path

from sweep.analysis.display import shown
from sweep.core.declaration import Array
from sweep.plots.cells import Cells, Mask, Scale
from sweep.plots.colours import ColourScale, colour_scale
from sweep.plots.contour_labels import label_contours
from sweep.plots.labels import axis_label
from sweep.plots.layout import MAX_DOTS
from sweep.plots.margins import constraint_margin, flag_margin
from sweep.plots.sheet import Sheet
from sweep.plots.style import HATCH, INK, Entries
from sweep.plots.view import View

_VEIL = (0.88, 0.88, 0.88, 0.75)
_WASH = (1.0, 1.0, 1.0, 0.35)
"""Lightens a flagged region, so that its hatching shows on dark colours."""


def draw_maps(sheet: Sheet, panels: Sequence[Axes], whole: Cells, name: str, view: View) -> None:
    """One output in each of the panels, on one colour scale."""
    values = whole.values(name)
    best = values[whole.best].item() if whole.best else np.nan
    scale = colour_scale(values, whole.eligible, best, view.range(name), view.is_log(name, values))
    for axes, (_, cells) in zip(panels, whole.panels(), strict=True):
        _draw_map(sheet, axes, cells, cells.values(name), scale)
        for side, letter in zip(cells.scales, "xy", strict=True):
            side.mark(axes, letter, view)
        cells.draw_star(axes, cells.position(0), cells.position(1))
    scale.explain(panels, axis_label(whole.screen.result.declared(name)))


def _draw_map(sheet: Sheet, axes: Axes, cells: Cells, values: Array, scale: ColourScale) -> None:
    is_binned = [side.is_binned for side in cells.scales]
    if all(is_binned) and cells.present.sum() <= MAX_DOTS and cells.present.mean() < 0.5:
        sheet.key |= _dots(axes, cells, values, scale.mappable)
        return
    if cells.present.all() and not any(s.is_categorical or s.is_binned for s in cells.scales):
        _contours(sheet, axes, cells, values, scale)
    else:
        _tiles(axes, cells, values, scale)
    sheet.key |= cells.key()
    if (np.isnan(values) & ~cells.flagged & ~cells.infeasible).any():
        sheet.key["no value"] = Patch(facecolor="white", edgecolor=INK, linewidth=0.6)


def _contours(sheet: Sheet, axes: Axes, cells: Cells, values: Array, scale: ColourScale) -> None:
    x, y = (side.positions for side in cells.scales)
    scale.fill(axes, x, y, values)
    feasible, clean, edges = constraint_margin(cells).T, flag_margin(cells).T, list[Path]()
    looks: list[tuple[Array, dict[str, Any], dict[str, Any]]] = [
        (feasible, {"colors": [_VEIL], "zorder": 3}, {"linewidths": 1.1, "linestyles": "--"}),
        (clean, {"colors": [_WASH], "hatches": [HATCH], "zorder": 4}, {"linewidths": 0.6}),
    ]
    for margin, cover, outline in looks:
        if margin.min() < 0:
            axes.contourf(x, y, margin, [-2, 0], **cover)
        if margin.min() < 0 < margin.max():
            edges += axes.contour(x, y, margin, [0], colors=INK, zorder=4, **outline).get_paths()
    field = np.ma.masked_invalid(values.T)
    if cells.eligible.any() and field.count() and field.min() < field.max() and scale.ticks.size:
        sound = axes.contourf(
            x, y, np.ma.array(np.minimum(feasible, clean), mask=field.mask), [0, 2]
        )
        sound.remove()
        (region,) = sound.get_paths()
        lines = axes.contour(
            x, y, field, scale.ticks, colors=scale.inks, linewidths=0.45, linestyles="-"
        )
        lines.set_clip_path(region, axes.transData)
        sheet.last_touches.append(partial(label_contours, axes, lines, region, edges))
    axes.set(xlim=x[[0, -1]], ylim=y[[0, -1]])


def _tiles(axes: Axes, cells: Cells, values: Array, scale: ColourScale) -> None:
    x, y = map(_edges, cells.scales)
    field = np.ma.masked_invalid(values.T)
    axes.pcolormesh(x, y, field, cmap=scale.mappable.cmap, norm=scale.norm, rasterized=True)
    axes.add_collection(_cover(x, y, cells.infeasible, facecolor=_VEIL, antialiased=False))
    axes.add_collection(
        _cover(x, y, cells.flagged, facecolor=_WASH, hatch=HATCH, edgecolor=INK, antialiased=False)
    )


def _edges(side: Scale) -> Array:
    if side.is_binned:
        return shown(side.declared, side.grouping.edges)
    middles = side.positions
    if side.is_categorical:
        return np.append(middles, len(middles)) - 0.5
    return np.concatenate([middles[:1], (middles[1:] + middles[:-1]) / 2, middles[-1:]])


def _cover(x: Array, y: Array, mask: Mask, **look: Any) -> PolyCollection:
    """A rectangle for each run of marked tiles up a column."""
    column, row = np.nonzero(np.diff(mask, prepend=False, append=False))
    left, right, low, high = x[column[::2]], x[column[::2] + 1], y[row[::2]], y[row[1::2]]
    corners = np.array([[left, low], [right, low], [right, high], [left, high]])
    return PolyCollection(list(corners.transpose(2, 0, 1)), linewidth=0, **look)


def _dots(axes: Axes, cells: Cells, values: Array, bands: ScalarMappable) -> Entries:
    x, y, known = cells.position(0), cells.position(1), np.isfinite(values)
    size = float(np.clip(24_000 / cells.present.sum(), 14, 70))
    sound, flagged = known & ~cells.flagged, known & cells.flagged
    layers: list[tuple[Mask, dict[str, Any]]] = [
        (flagged, {"marker": "x", "s": 0.6 * size, "linewidths": 1.0}),
        (sound & cells.infeasible, {"s": 0.2 * size, "linewidths": 0}),
        (sound & ~cells.infeasible, {"s": size, "edgecolors": INK, "linewidths": 0.3}),
    ]
    missing = cells.present & ~known
    axes.scatter(x[missing], y[missing], 0.4 * size, "none", edgecolors="#aaaaaa", linewidths=0.5)
    for mask, look in layers:
        axes.scatter(x[mask], y[mask], c=bands.to_rgba(values[mask]), **look)
    cross, speck = (Line2D([], [], marker=m, linestyle="", color=INK, markersize=5) for m in "x.")
    ring = Line2D([], [], marker="o", linestyle="", color="#aaaaaa", fillstyle="none", markersize=4)
    return cells.key(cross, speck) | ({"no value": ring} if missing.any() else {})
