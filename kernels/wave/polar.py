"""A finite wing's Cy and Cx for angles from 0 to π, as a table of smooth pieces.

A row covers the angles β up to `END`. With x = β, or π − β in reversed flow, it holds either

    Cy = y0 + y1·x                         Cx = x0 + x1·x + x2·x²      or, if `STALLED`,
    Cy = y0·sin x·cos x + y1·cos²x/sin x   Cx = x0·sin²x + x1·cos x    (Viterna's extension).
"""

import math

import numpy as np

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.simd.elementary import sincos
from kernels.wave.section import slopes, stall_angle, stall_drag

END, REVERSED, STALLED, Y0, Y1, X0, X1, X2 = range(8)
COLUMNS = 8
_MOST_PIECES = 20
"""Of a built-in polar whose stall angle is above 1e-7."""

_REVERSED_LIFT = -0.7
_PIECE_RATIO = 8.0
"""A stalled piece ends within this factor of its start, to keep clear of the pole of 1/sin x."""


@inline
def piece_buffer(section: Array) -> Array:
    """Room for the pieces of `built_in`, or of `of_section` for this section."""
    return np.empty((_MOST_PIECES + 2 * len(section), COLUMNS))


@kernel
def built_in(
    cx0: float, stall: float, lift: float, drag: float, aspect_ratio: float, room: Array
) -> Array:
    """The pieces for αm′, Cym and Cxm′, in the first rows of `room`."""
    room[0] = 0.0
    room[0, END], room[0, X0] = stall, cx0
    room[0, Y1], room[0, X2] = slopes(cx0, stall, lift, drag)
    return _extended(room, 1, aspect_ratio)


@kernel
def of_section(section: Array, aspect_ratio: float, room: Array) -> Array:
    """The pieces for a section's rows (α, Cl, Cd) from α = Cl = 0 on, joined by straight lines.

    The span adds Cl/(πA) to each angle and Cl²/(πA) to the drag. Where the lift collapses so fast
    that the finite wing's angle would fall, rows are passed over until it rises again.
    """
    count, start, low, friction = 0, 0.0, 0.0, section[0, 2]
    induced = stall_drag(0.0, 1.0, aspect_ratio)
    for k in range(1, len(section)):
        high, stop = section[k, 1], stall_angle(section[k, 0], section[k, 1], aspect_ratio)
        if stop <= start + 1e-9:
            continue
        rise, growth = (high - low) / (stop - start), (section[k, 2] - friction) / (stop - start)
        offset, piece = low - rise * start, room[count]
        piece[:] = 0.0
        piece[END], piece[Y0], piece[Y1], piece[X2] = stop, offset, rise, induced * rise**2
        piece[X0] = friction - growth * start + induced * offset**2
        piece[X1] = growth + 2.0 * induced * offset * rise
        count, start, low, friction = count + 1, stop, high, section[k, 2]
    return _extended(room, count, aspect_ratio)


@kernel
def _extended(room: Array, count: int, aspect_ratio: float) -> Array:
    """The first `count` pieces, continued to π/2 without a jump, and mirrored beyond."""
    stall = room[count - 1, END]
    lift, drag = attached(room, count - 1, stall)
    plate, sin, cos = 1.11 + 0.018 * aspect_ratio, math.sin(stall), math.cos(stall)
    while room[count - 1, END] < 0.5 * math.pi:
        piece = room[count]
        piece[:] = 0.0
        piece[END], piece[STALLED] = min(_PIECE_RATIO * room[count - 1, END], 0.5 * math.pi), 1.0
        piece[Y0], piece[Y1] = plate, (lift - plate * sin * cos) * sin / cos**2
        piece[X0], piece[X1] = plate, (drag - plate * sin**2) / cos
        count += 1
    for k in range(count):
        mirrored = room[2 * count - 1 - k]
        for column in range(STALLED, COLUMNS):
            mirrored[column] = room[k, column] * (_REVERSED_LIFT if Y0 <= column <= Y1 else 1.0)
        mirrored[END], mirrored[REVERSED] = math.pi - (room[k - 1, END] if k else 0.0), 1.0
    return room[: 2 * count]


def tabulated(alpha: Array, lift: Array, drag: Array) -> Array:
    """The pieces of a table from 0 or from −π up to π, interpolated linearly.

    The flow's angle is as often negative as positive, so only the odd part of Cy and the even part
    of Cx give a mean thrust.
    """
    knots = np.unique(np.minimum(np.abs([0.0, *alpha]), math.pi))
    knots = knots[np.append(True, np.diff(knots) > 1e-12)]  # ±α that differ by rounding are one.
    cy, cx = np.interp(knots, alpha, lift), np.interp(knots, alpha, drag)
    if alpha[0] < 0:
        cy, cx = (
            (cy - np.interp(-knots, alpha, lift)) / 2,
            (cx + np.interp(-knots, alpha, drag)) / 2,
        )
    pieces = np.zeros((len(knots) - 1, COLUMNS))
    pieces[:, END] = [*knots[1:-1], math.pi]
    for offset, slope, values in ((Y0, Y1, cy), (X0, X1, cx)):
        pieces[:, slope] = np.diff(values) / np.diff(knots)
        pieces[:, offset] = values[:-1] - pieces[:, slope] * knots[:-1]
    return pieces


@inline
def piece_angle(pieces: Array, k: int, beta: float) -> float:
    """x."""
    return math.pi - beta if pieces[k, REVERSED] else beta


@inline
def attached(pieces: Array, k: int, x: float) -> tuple[float, float]:
    """Cy and Cx on a polynomial piece."""
    lift = pieces[k, Y0] + pieces[k, Y1] * x
    return lift, pieces[k, X0] + x * (pieces[k, X1] + x * pieces[k, X2])


@inline
def stalled(pieces: Array, k: int, x: float) -> tuple[float, float]:
    """Cy and Cx on a stalled piece."""
    sin, cos = sincos(x)
    lift = cos * (pieces[k, Y0] * sin + pieces[k, Y1] * cos / sin)
    return lift, pieces[k, X0] * sin**2 + pieces[k, X1] * cos


@inline
def coefficients(pieces: Array, k: int, beta: float) -> tuple[float, float]:
    """Cy and Cx at the angle β of any piece."""
    x = piece_angle(pieces, k, beta)
    return stalled(pieces, k, x) if pieces[k, STALLED] else attached(pieces, k, x)


@kernel
def envelope(pieces: Array) -> tuple[float, float]:
    """c and L such that Cy(qα)·sin α − Cx(qα)·cos α ≤ L·α² − c for all α and 0 ≤ q ≤ 1.

    It follows from Cy(β) ≤ s·β and c ≤ Cx ≤ m, with 1 − cos α ≤ α²/2 and −cos α ≤ 0.13α². The
    pieces' ends give s, and m with the flat plate's drag added. They and the vertices give c.
    """
    least, most, slope = pieces[0, X0], pieces[0, X0], 0.0
    for k in range(len(pieces)):
        lift, drag = coefficients(pieces, k, pieces[k, END])
        if pieces[k, X2] > 0.0 and not pieces[k, REVERSED]:
            start = pieces[k - 1, END] if k else 0.0
            vertex = min(max(-0.5 * pieces[k, X1] / pieces[k, X2], start), pieces[k, END])
            least = min(least, max(attached(pieces, k, vertex)[1], 0.0))
        plate = pieces[k, X0] * pieces[k, STALLED]
        least, most = min(least, max(drag, 0.0)), max(most, drag + plate)
        slope = max(slope, abs(lift) / pieces[k, END], plate)
    return least, slope + 0.5 * least + 0.13 * (most + least)
