"""The lowest root of a function at each point of a block: a coarse scan, then bracketed steps."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.core.declaration import Array

SCAN_POINTS = 17
_TOLERANCE = 1e-10
_MOST_STEPS = 60
_LEFT_AT_A_ROOT = 1e-6
"""Of the larger value at the scan's bracket. What stays above it is a jump or a pole."""

Places = NDArray[np.intp]
Function = Callable[[Any, Places | None], Array]
"""At one number for all points, or at an array for the points of these places."""


def lowest_roots(function: Function, low: float, high: float) -> tuple[Array, NDArray[Any]]:
    """Each point's root, or NaN, and the number of crossings that the scan saw."""
    marks = (np.geomspace if 0 < 20 * low <= high else np.linspace)(low, high, SCAN_POINTS)
    scan = np.array([function(mark, None) for mark in marks])
    crossed = scan == 0
    crossed[:-1] |= np.sign(scan[:-1]) * np.sign(scan[1:]) < 0
    counts, roots = crossed.sum(axis=0), np.full(scan.shape[1], np.nan)
    left = np.flatnonzero(counts)
    while left.size:
        step = crossed[:, left].argmax(axis=0)
        after = np.minimum(step + 1, SCAN_POINTS - 1)
        ends = marks[step], scan[step, left], marks[after], scan[after, left]
        roots[left] = _refined(
            function, left, *ends, floor=1e-6 * (high - low) * (low <= 0 <= high)
        )
        crossed[step, left] = False
        left = left[np.isnan(roots[left]) & crossed[:, left].any(axis=0)]
    return roots, counts


@np.errstate(all="ignore")
def _refined(
    function: Function, places: Places, a: Array, at_a: Array, b: Array, at_b: Array, floor: float
) -> Array:
    """Chandrupatla's method: inverse quadratic steps where they are safe, and else bisection.

    `a` is the newest point, `b` the other end of the bracket, and `c` the point just dropped.
    """
    roots, rows = np.where(at_a == 0, a, np.nan), np.arange(a.size)
    size, share, going = np.maximum(abs(at_a), abs(at_b)), at_a / (at_a - at_b), at_a != 0
    size = np.where(np.isfinite(size), size, np.minimum(abs(at_a), abs(at_b)))
    for _ in range(_MOST_STEPS):
        if not going.any():
            break
        rows, a, at_a, b, at_b, share = (v[going] for v in (rows, a, at_a, b, at_b, share))
        least = _TOLERANCE / 2 * np.maximum(abs(a), floor) / abs(b - a)
        x = a + np.clip(np.nan_to_num(share, nan=0.5), least, 1 - least) * (b - a)
        at_x = function(x, places[rows])
        same = (at_x > 0) == (at_a > 0)
        c, at_c = np.where(same, a, b), np.where(same, at_a, at_b)
        b, at_b, a, at_a = np.where(same, b, a), np.where(same, at_b, at_a), x, at_x
        closed = (abs(b - a) <= _TOLERANCE * np.maximum(abs(a), floor)) | (at_a == 0)
        found = closed & (np.minimum(abs(at_a), abs(at_b)) <= _LEFT_AT_A_ROOT * size[rows])
        roots[rows[found]] = np.where(abs(at_a) <= abs(at_b), a, b)[found]
        going = ~closed & ~np.isnan(at_a)
        along, up = (a - b) / (c - b), (at_a - at_b) / (at_c - at_b)
        quadratic = (
            at_a / (at_b - at_c) * (at_c / (at_b - at_a) - (c - a) / (b - a) * at_b / (at_c - at_a))
        )
        share = np.where((up**2 < along) & ((1 - up) ** 2 < 1 - along), quadratic, 0.5)
    return roots
