"""Thrust, top speed and best power by the large-angle theory, for arrays of wings.

The kernels take 1-D arrays of cx0, αm′, Cym, Cxm′, A and the hull's drag. If `table` has any rows,
they are the pieces of every wing's polar. If `section` has any, it is every wing's section.
"""

import math

import numpy as np

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.roots import root_finder
from kernels.wave.large_angle import Wing, net_thrust
from kernels.wave.peaks import maximiser, peak_finder
from kernels.wave.polar import END, built_in, coefficients, envelope, of_section, piece_buffer

_DESCENT = 0.7
"""The step in μ² of the search for the largest zero."""
_SLOWEST = 1e-3
"""Below this μ², r is linear in it."""
_LEAST_FRICTION = 1e-12
_POWER_STEP = 0.75
_STALLED_MU = 0.3
"""Below this μ the power has no peak of its own, as r hardly changes."""


@inline
def _thrust_at_square(square: float, wing: Wing) -> float:
    """r against μ², in which it is nearly linear."""
    return net_thrust(math.sqrt(square), wing)[0]


@inline
def _power(mu: float, wing: Wing) -> float:
    return mu * net_thrust(mu, wing)[0] if mu > 0.0 else 0.0


_zero = root_finder(_thrust_at_square, 1e-11)
_hump = peak_finder(_thrust_at_square)
_best_power = maximiser(_power)


@inline
def _unreachable_square(wing: Wing) -> float:
    """A μ² beyond which r ≤ (2 + μ²)(L/μ² − c) − drag·μ² is negative."""
    least, bound = envelope(wing.pieces)
    friction, linear = max(least + wing.drag, _LEAST_FRICTION), bound - 2.0 * least
    return 1.01 * (linear + math.sqrt(linear**2 + 8.0 * friction * bound)) / (2.0 * friction)


@kernel
def top_speed(wing: Wing) -> float:
    """The largest zero of r: 0 if r is nowhere positive, NaN if a wing without drag has none.

    The search comes from above, and climbs each hump on its way, which may just reach zero.
    """
    slow = _unreachable_square(wing)
    at_slow = _thrust_at_square(slow, wing)
    if at_slow > 0.0:
        return math.nan
    fast, at_fast = slow, at_slow
    while slow > 0.0:
        faster, at_faster, fast, at_fast = fast, at_fast, slow, at_slow
        slow = _DESCENT * slow if slow > _SLOWEST else 0.0
        at_slow = _thrust_at_square(slow, wing)
        if at_slow > 0.0:
            return math.sqrt(_zero(slow, at_slow, fast, at_fast, wing))
        if at_slow <= at_fast > at_faster:
            top, at_top = _hump(slow, at_slow, fast, at_fast, faster, at_faster, wing)
            if at_top > 0.0:
                return math.sqrt(_zero(top, at_top, faster, at_faster, wing))
    return 0.0


@inline
def _speeds_below(top: float) -> Array:
    """The μ to scan for power. A wing with little lift can give its most when stalled, at μ ≈ 1."""
    steps = max(4, math.ceil(math.log(_STALLED_MU / top) / math.log(_POWER_STEP)))
    grid = np.zeros(steps + 2)
    for k in range(steps + 1):
        grid[-1 - k] = top * _POWER_STEP**k
    return grid


@inline
def _pieces(wing: tuple[float, ...], table: Array, section: Array, room: Array) -> Array:
    if len(table):
        return table
    cx0, stall, lift, drag, aspect_ratio = wing
    if len(section):
        return of_section(section, aspect_ratio, room)
    return built_in(cx0, stall, lift, drag, aspect_ratio, room)


@kernel
def polar(
    cx0: Array, stall: Array, lift: Array, stall_drag: Array, aspect_ratio: Array, angle: Array,
    table: Array, section: Array, out: Array,
) -> None:  # fmt: skip
    """Fill the rows Cy and Cx, at angles from 0 to π."""
    room = piece_buffer(section)
    for i in range(len(angle)):
        wing = (cx0[i], stall[i], lift[i], stall_drag[i], aspect_ratio[i])
        pieces, k = _pieces(wing, table, section, room), 0
        while k < len(pieces) - 1 and pieces[k, END] < angle[i]:
            k += 1
        out[0, i], out[1, i] = coefficients(pieces, k, angle[i])


@kernel
def thrust(
    cx0: Array, stall: Array, lift: Array, stall_drag: Array, aspect_ratio: Array, drag: Array,
    mu: Array, table: Array, section: Array, elastic: bool, out: Array,
) -> None:  # fmt: skip
    """Fill the rows r and q."""
    room = piece_buffer(section)
    for i in range(len(mu)):
        given = (cx0[i], stall[i], lift[i], stall_drag[i], aspect_ratio[i])
        pieces = _pieces(given, table, section, room)
        out[0, i], out[1, i] = net_thrust(mu[i], Wing(pieces, elastic, drag[i]))


@kernel
def speeds(
    cx0: Array, stall: Array, lift: Array, stall_drag: Array, aspect_ratio: Array, drag: Array,
    table: Array, section: Array, elastic: bool, out: Array,
) -> None:  # fmt: skip
    """Fill the first one or all of the rows μmax, μp and pmax."""
    room = piece_buffer(section)
    for i in range(len(drag)):
        given = (cx0[i], stall[i], lift[i], stall_drag[i], aspect_ratio[i])
        pieces = _pieces(given, table, section, room)
        wing = Wing(pieces, elastic, drag[i])
        out[:, i] = top = top_speed(wing)
        if len(out) > 1 and top > 0.0:
            out[1, i], out[2, i] = _best_power(_speeds_below(top), wing)
