"""An output over two coordinates: contours on a grid, tiles for bins, dots for a few points."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sweep.analysis.display import shown
from sweep.core.declaration import Array
from sweep.plots.cells import Cells, Mask, Scale
from sweep.plots.colours import ColourScale, colour_scale
from sweep.plots.labels import axis_label
from sweep.plots.layout import MAX_DOTS
from sweep.plots.style import HATCH, INK, STAR

_VEIL = (0.88, 0.88, 0.88, 0.75)
_WASH = (1.0, 1.0, 1.0, 0.35)
"""Lightens a flagged region, so that its hatching shows on dark colours."""


def draw_map(axes: Axes, cells: Cells, name: str) -> dict[str, Artist]:
    """Returns the entries for the key."""
    values = cells.values(name)
    scale = colour_scale(
        values, cells.eligible, values[cells.best].item() if cells.best else np.nan
    )
    is_binned = [side.is_binned for side in cells.scales]
    if all(is_binned) and cells.present.sum() <= MAX_DOTS and cells.present.mean() < 0.5:
        entries = _dots(axes, cells, values, scale.mappable)
    else:
        is_grid = cells.present.all() and not any(
            s.is_categorical or s.is_binned for s in cells.scales
        )
        (_contours if is_grid else _tiles)(axes, cells, values, scale)
        entries = cells.key()
        if (np.isnan(values) & ~cells.flagged & ~cells.infeasible).any():
            entries["no value"] = Patch(facecolor="white", edgecolor=INK, linewidth=0.6)
    for side, letter in zip(cells.scales, "xy", strict=True):
        side.mark(axes, letter)
    if cells.best is not None:
        axes.plot(cells.position(0)[cells.best], cells.position(1)[cells.best], **STAR)
    scale.explain(axes, axis_label(cells.screen.result.declared(name)))
    return entries


def _contours(axes: Axes, cells: Cells, values: Array, scale: ColourScale) -> None:
    x, y = (side.positions for side in cells.scales)
    scale.fill(axes, x, y, values)
    lined = np.ma.masked_where(~(cells.eligible & np.isfinite(values)).T, values.T)
    if lined.count() and lined.min() < lined.max():
        lines = axes.contour(
            x, y, lined, scale.ticks, colors=scale.inks, linewidths=0.45, linestyles="-"
        )
        axes.clabel(lines, fontsize=8, fmt=lambda level: f"{level:g}".replace("-", "−"))
    if cells.infeasible.any():
        margin = _margin(cells).T
        axes.contourf(x, y, margin, [-2, 0], colors=[_VEIL], zorder=3)
        if not cells.infeasible.all():
            axes.contour(x, y, margin, [0], colors=INK, linewidths=1.1, linestyles="--", zorder=4)
    if cells.flagged.any():
        flagged = cells.flagged.T.astype(float)
        axes.contourf(x, y, flagged, [0.5, 2], colors=[_WASH], hatches=[HATCH], zorder=4)
        if not flagged.all():
            axes.contour(x, y, flagged, [0.5], colors=INK, linewidths=0.6, zorder=4)
    axes.set(xlim=x[[0, -1]], ylim=y[[0, -1]])


def _margin(cells: Cells) -> Array:
    """From -1 to 1, and negative outside the constraints. In a plain slice its zero is smooth."""
    constraints = cells.screen.constraints
    sign = np.where(cells.infeasible, -1.0, 1.0)
    if cells.is_envelope or any(c.comparison in ("==", "!=") for c in constraints):
        return sign
    margins = [np.nan_to_num(c.margin(cells.arrays), posinf=0, neginf=0) for c in constraints]
    nearest = np.min([margin / (np.abs(margin).max() or 1.0) for margin in margins], axis=0)
    return sign * np.maximum(np.abs(nearest), 1e-9)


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


def _dots(axes: Axes, cells: Cells, values: Array, bands: ScalarMappable) -> dict[str, Artist]:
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
