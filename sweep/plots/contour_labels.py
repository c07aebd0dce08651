"""Numbers on contour lines, placed where they touch nothing.

Matplotlib labels each piece of line by itself, so its labels collide where the lines crowd. Here
each level gets one label, at a place that is clear of all else, or none if there is no such place.
All lengths are in pixels, so the axes must have their final size.
"""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.path import Path
from matplotlib.transforms import Bbox
from scipy.spatial import KDTree

from sweep.core.declaration import Array
from sweep.plots.labels import number
from sweep.plots.style import type_size

_LETTER = 0.64
"""A digit's width over the size of its type."""


def label_contours(axes: Axes, lines: ContourSet, region: Path, edges: Sequence[Path]) -> None:
    """Label `lines` inside `region`, and clear of `edges`, the frame, the star and a legend."""
    size = type_size(0.8)
    em = size * axes.figure.dpi / 72
    to_pixels = axes.transData.transform_path
    levels = [_traced(to_pixels(path), em / 3) for path in lines.get_paths()]
    frame = axes.transAxes.transform_path(Path.unit_rectangle())
    borders = [frame, *map(to_pixels, (region, *edges))]
    taken = [piece for path in borders for piece in _traced(path, em / 3)]
    for marker in axes.lines:
        taken.append(_ring(axes.transData.transform(marker.get_xydata()), em))
    key = axes.get_legend()
    covered = key.get_window_extent().padded(em) if key else Bbox.null()
    outlines, places = to_pixels(region).to_polygons(), []
    for level, pieces in zip(lines.levels, levels, strict=True):
        others = [piece for other in levels if other is not pieces for piece in other]
        half = em * (_LETTER * len(_text(level)) / 2 + 0.2)
        spines = np.concatenate([np.empty((0, 7, 2)), *(_spines(p, half, em) for p in pieces)])
        middles = spines[:, 3]
        # A region with holes holds the points that an odd number of its outlines surround.
        depth = sum(Path(outline).contains_points(middles) for outline in outlines)
        spines = spines[(depth % 2 == 1) & frame.contains_points(middles)]
        if key:
            spines = spines[[not covered.count_contains(spine) for spine in spines]]
        clearance = KDTree(np.concatenate(taken + others)).query(spines)[0].min(axis=1) / em
        if (clearance > 0.55).any():
            off_centre = np.hypot(*(axes.transAxes.inverted().transform(spines[:, 3]) - 0.5).T)
            merit = np.where(clearance > 0.55, np.minimum(clearance, 1.5) - off_centre, -np.inf)
            spine = spines[merit.argmax()]
            places.append(tuple(axes.transData.inverted().transform(spine[3])))
            taken.append(_ring(spine, 0.9 * em))
    if places:
        axes.clabel(lines, fontsize=size, fmt=_text, manual=places, inline_spacing=em / 4)


def _text(level: float) -> str:
    return number(level, 6)


def _traced(path: Path, step: float) -> list[Array]:
    """Each piece of a path, as points at equal steps."""
    pieces = []
    for corners in map(np.asarray, path.to_polygons(closed_only=False)):
        along = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
        steps = np.arange(0, along[-1], max(step, along[-1] / 5000))
        pieces.append(np.column_stack([np.interp(steps, along, side) for side in corners.T]))
    return pieces


def _spines(piece: Array, half: float, em: float) -> Array:
    """Seven points along each label that could lie on the piece, where that is nearly straight."""
    reach = int(np.ceil(3 * half / em))
    if len(piece) <= 2 * reach:
        return np.empty((0, 7, 2))
    start, middle, end = piece[: -2 * reach], piece[reach:-reach], piece[2 * reach :]
    is_straight = np.hypot(*((start + end) / 2 - middle).T) < 0.25 * em
    return (middle[:, None] + (end - start)[:, None] * np.linspace(-0.5, 0.5, 7)[:, None])[
        is_straight
    ]


def _ring(points: Array, radius: float) -> Array:
    """The points, and a circle of others round each."""
    turns = np.append(0, radius * np.exp(1j * np.linspace(0, 2 * np.pi, 12, endpoint=False)))
    return (points[:, None] + np.column_stack([turns.real, turns.imag])).reshape(-1, 2)
