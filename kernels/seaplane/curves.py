"""Spacing, resampling and smoothing of a curve whose nodes carry (x, y, φ)."""

import math

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.seaplane.layout import MAX_NODES, Record

_SHARPEST_TURN = math.radians(30.0)


@kernel
def interpolate(xs: Array, ys: Array, count: int, x: float) -> float:
    """Linear interpolation in the first `count` values, constant beyond them."""
    i = 0
    while i < count - 2 and xs[i + 1] < x:
        i += 1
    fraction = min(max((x - xs[i]) / (xs[i + 1] - xs[i]), 0.0), 1.0)
    return ys[i] + fraction * (ys[i + 1] - ys[i])


@kernel
def grade(work: Record, total: float, law: tuple[float, float, float, float, float]) -> int:
    """Fill `work.new_arc` from 0 to `total`, and return the count, or 0 if there is no room.

    `law` is (spacing, level, growth, widest, far). The spacing holds up to the arc length `level`,
    then grows by `growth` per unit length up to `widest`, and by a further 0.3 beyond `far`.
    """
    spacing, level, growth, widest, far = law
    marks, steps = work.marks, 0
    marks[0] = 0.0
    while marks[steps] < total and steps < MAX_NODES - 1:
        arc = marks[steps]
        step = min(spacing + growth * max(arc - level, 0.0), widest) + 0.3 * max(arc - far, 0.0)
        steps += 1
        marks[steps] = arc + step
    if not (steps > 0 and marks[steps] >= total):
        return 0
    span = steps - 1 + (total - marks[steps - 1]) / (marks[steps] - marks[steps - 1])
    elements = max(steps, 4)
    for k in range(elements + 1):
        place = span * k / elements
        i = min(int(place), steps - 1)
        work.new_arc[k] = marks[i] + (place - i) * (marks[i + 1] - marks[i])
    return elements + 1


@inline
def _fit_spline(work: Record, count: int) -> None:
    """Second derivatives `bends` of `values` against `arc`, constant in the two end elements."""
    arc, values, bends = work.arc, work.values, work.bends
    work.ratio[0] = -1.0
    for c in range(3):
        bends[0, c] = 0.0
    for k in range(1, count - 1):
        before, after = arc[k] - arc[k - 1], arc[k + 1] - arc[k]
        inverse = 1.0 / (2.0 * (before + after) - before * work.ratio[k - 1])
        work.ratio[k] = after * inverse
        for c in range(3):
            turn = (values[k + 1, c] - values[k, c]) / after
            turn -= (values[k, c] - values[k - 1, c]) / before
            bends[k, c] = (6.0 * turn - before * bends[k - 1, c]) * inverse
    for c in range(3):
        bends[count - 1, c] = bends[count - 2, c] / (1.0 + work.ratio[count - 2])
        for k in range(count - 2, -1, -1):
            bends[k, c] -= work.ratio[k] * bends[k + 1, c]


@inline
def resample(work: Record, count: int, new_count: int, start: float) -> None:
    """`nodes` at `start` + `new_arc` on the cubic spline of `values`, straight before its start."""
    _fit_spline(work, count)
    i = 0
    for k in range(new_count):
        arc = start + work.new_arc[k]
        while i < count - 2 and work.arc[i + 1] < arc:
            i += 1
        span = work.arc[i + 1] - work.arc[i]
        t = (arc - work.arc[i]) / span
        sag = t * (1.0 - t) * span * span / 6.0 if arc > 0.0 else 0.0
        for c in range(3):
            chord = work.values[i, c] + t * (work.values[i + 1, c] - work.values[i, c])
            bend = (2.0 - t) * work.bends[i, c] + (1.0 + t) * work.bends[i + 1, c]
            work.nodes[k, c] = chord - sag * bend


@inline
def _keep_nodes(work: Record, count: int) -> None:
    for k in range(count):
        for c in range(3):
            work.values[k, c] = work.nodes[k, c]


@inline
def smooth(work: Record, count: int, strength: float, spacing: float) -> None:
    """Move each of `nodes` by `strength` towards the cubic through its four neighbours.

    The finest `spacing` sets the time step, and a wave crosses a coarser element in a time that
    grows as the root of its length, so coarser nodes move that much less. Full strength eats the
    radiated waves (test_energy_balance), and a weaker law lets steep ones fold over
    (test_random_large_heaves_finish).
    """
    _keep_nodes(work, count)
    s, old = work.new_arc, work.values
    for k in range(2, count - 2):
        a, b, c, d = s[k - 2] - s[k], s[k - 1] - s[k], s[k + 1] - s[k], s[k + 2] - s[k]
        wa = b * c * d / ((b - a) * (c - a) * (d - a))
        wb = a * c * d / ((a - b) * (c - b) * (d - b))
        wc = a * b * d / ((a - c) * (b - c) * (d - c))
        wd, local = 1.0 - wa - wb - wc, strength * math.sqrt(min(2.0 * spacing / (c - b), 1.0))
        for j in range(3):
            cubic = (
                wa * old[k - 2, j] + wb * old[k - 1, j] + wc * old[k + 1, j] + wd * old[k + 2, j]
            )
            work.nodes[k, j] += local * (cubic - old[k, j])


@inline
def limit_turns(work: Record, count: int) -> bool:
    """Round off `nodes` where elements turn by over 30°, as waves too small to resolve break."""
    old = work.values
    for sweeps in range(50):
        _keep_nodes(work, count)
        sharp = False
        for k in range(1, count - 1):
            ax, ay = old[k, 0] - old[k - 1, 0], old[k, 1] - old[k - 1, 1]
            bx, by = old[k + 1, 0] - old[k, 0], old[k + 1, 1] - old[k, 1]
            if abs(ax * by - ay * bx) > math.tan(_SHARPEST_TURN) * (ax * bx + ay * by):
                sharp = True
                for c in range(3):
                    work.nodes[k, c] = 0.8 * old[k, c] + 0.1 * (old[k - 1, c] + old[k + 1, c])
        if not sharp:
            return sweeps > 0
    return True


@inline
def _straddles(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Whether c and d lie on opposite sides of the line through a and b."""
    along = (b - a).conjugate()
    return (along * (c - a)).imag * (along * (d - a)).imag < 0.0


@inline
def crosses_itself(z: Array, count: int) -> bool:
    """Whether the polyline crosses itself, which takes an element that does not run outwards."""
    overhang = count - 1
    while overhang > 0 and z[overhang].real > z[overhang - 1].real:
        overhang -= 1
    for i in range(overhang):
        for j in range(i + 2, count - 1):
            a, b, c, d = z[i], z[i + 1], z[j], z[j + 1]
            if _straddles(a, b, c, d) and _straddles(c, d, a, b):
                return True
    return False
