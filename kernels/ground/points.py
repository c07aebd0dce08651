"""Every scalar of a design, for arrays of designs, and the values that close it or give a v∞.

The sole grows with α. It shrinks with r, but under the unseparated law only down to a minimum near
r = 2 to 3; the lowest r that closes the contour is the one sought, and so for v∞.
"""

import math

from kernels.arrays import Array
from kernels.ground.flow import Flow, Rules, add_bends, arc_of, free_stream, solve_flow
from kernels.ground.laws import (
    SEPARATING_FORM,
    Family,
    Law,
    linear_separation,
    speed_law,
    unseparated_separation,
)
from kernels.ground.shape import chord_of, crosses_itself, outline_of
from kernels.ground.surface import face_form
from kernels.jit import inline, kernel
from kernels.roots import root_finder

ROWS = (
    "v_inf", "sole_length", "face_length", "plateau_length", "separation", "overshoot",
    "residual", "crossing", "chord", "sole_over_chord", "Cy1", "Cy2", "Cy3",
)  # fmt: skip
FIRST_CHORD_ROW = ROWS.index("chord")
_BEFORE_C = -1e-6
"""ln(1 − w) at a point of the face next to C."""


@kernel
def design(points: Array, family: Family, rules: Rules, out: Array) -> None:
    """Fill a column of `out` for each column (α, r, plateau or margin) of `points`.

    `out` has all of `ROWS`, or those before `FIRST_CHORD_ROW`, which saves finding the nose.
    Neighbours that differ only in α share their arc.
    """
    i = 0
    while i < points.shape[1]:
        first, ratio, setting = i, points[1, i], points[2, i]
        law = speed_law(ratio, setting, family)
        arc = add_bends(arc_of(law, rules))
        while i == first or (
            i < points.shape[1] and (points[1, i], points[2, i]) == (ratio, setting)
        ):
            _fill(solve_flow(arc, points[0, i]), law, family, setting, out[:, i])
            i += 1


@kernel
def _fill(flow: Flow, law: Law, family: Family, setting: float, out: Array) -> None:
    """The lift is ∮c_p·dx/c, with c_p on the sole 1 (Cy1), 0 (Cy2) or linear from B to E (Cy3)."""
    outline, v_inf = outline_of(flow), law.ratio * free_stream(flow.arc, flow.alpha)
    out[0], out[1], out[2], out[3] = v_inf, outline.sole, outline.face, law.plateau
    if family.unseparated:
        out[4] = unseparated_separation(law, outline.run_up, setting)
    elif law.pieces.shape[1] > 1 and face_form(flow, _BEFORE_C) <= SEPARATING_FORM:
        out[4] = 0.0  # Speeds above C's can make the face overshoot, and slow down steeply into C.
    else:
        out[4] = linear_separation(law, outline.run_up)
    has_plateau = law.plateau > 0.0 or not family.table.size
    out[5] = 100.0 * outline.run_up / law.plateau if has_plateau else 0.0
    out[6], out[7] = math.fabs(outline.residual), crosses_itself(flow, outline.sole)
    if len(out) > FIRST_CHORD_ROW:
        chord = chord_of(flow, outline)
        sole, lift = outline.sole / chord, (law.ratio / v_inf) ** 2 * outline.suction / chord
        out[8], out[9], out[10] = chord, sole, lift
        out[11], out[12] = lift - sole, lift - 0.5 * sole / v_inf**2


HIGHEST_RATIO = 1000.0
_LOWEST_LOG = -80.0
_STEP = 0.7
_NEARLY_CLOSED = 0.2
"""A minimum of the shortfall between two steps lies less than this below the nearer one."""

Context = tuple[float, float, float, bool, Family, Rules]
"""The known one of α and r, the plateau or margin, the v∞ sought or 0, and `closing`'s others."""


@inline
def _unknown(log: float, for_ratio: bool) -> float:
    """The search runs over ln(r − 1) or ln α."""
    return 1.0 + math.exp(log) if for_ratio else math.exp(log)


@kernel
def _shortfall(log: float, context: Context) -> float:
    """asinh l₀, which is nearly linear where l₀ falls like −1/α, or how far v∞ has yet to go.

    Both are positive as r tends to 1, where v∞ does so too.
    """
    known, setting, sought, for_ratio, family, rules = context
    unknown = _unknown(log, for_ratio)
    alpha, ratio = (known, unknown) if for_ratio else (unknown, known)
    law = speed_law(ratio, setting, family)
    arc = arc_of(law, rules)
    if sought > 0.0:
        ahead = math.log(sought / (law.ratio * free_stream(arc, alpha)))
        return ahead if sought > 1.0 else -ahead
    return math.asinh(outline_of(solve_flow(add_bends(arc), alpha)).sole)


_closing_log = root_finder(_shortfall, 1e-9)


@kernel
def _dip(middle: float, least: float, context: Context) -> tuple[float, float]:
    """The minimum of the shortfall within a step of `middle`, or any place where it is negative."""
    step = 0.5 * _STEP
    while least > 0.0 and step > 1e-5:
        for log in (middle - step, middle + step):
            value = _shortfall(log, context)
            if value < least:
                middle, least = log, value
        step *= 0.5
    return middle, least


@kernel
def _search(start: float, highest: float, context: Context) -> float:
    """Step from `start` towards a change of sign, and close in on it."""
    for_ratio = context[3]
    a = b = start
    at_a = at_b = _shortfall(start, context)
    step = _STEP if (at_a > 0.0) == for_ratio else -_STEP
    falling = for_ratio
    while at_a * at_b > 0.0 and _LOWEST_LOG < b < highest:
        a, at_a, b = b, at_b, min(b + step, highest)
        at_b = _shortfall(b, context)
        if falling and 0.0 < at_a < min(at_b, _NEARLY_CLOSED):
            falling = False
            bottom, at_bottom = _dip(a, at_a, context)
            if at_bottom <= 0.0:
                a, at_a, b, at_b = a - step, _shortfall(a - step, context), bottom, at_bottom
    if at_a * at_b <= 0.0:
        return _unknown(_closing_log(a, at_a, b, at_b, context), for_ratio)
    return math.inf if b == highest and at_a * at_b > 0.0 else math.nan


@kernel
def closing(points: Array, for_ratio: bool, family: Family, rules: Rules, out: Array) -> None:
    """Fill `out[0]` with r if `for_ratio`, else α, at which the sole vanishes or v∞ is met.

    `points` has the other of the two, the setting, and the v∞ sought or 0. The result is inf if
    there is none up to α = ½ or `HIGHEST_RATIO`.
    """
    highest = math.log(HIGHEST_RATIO - 1.0 if for_ratio else 0.5)
    for i in range(points.shape[1]):
        sought = points[2, i]
        if sought > 0.0:  # v∞ lies below r, and moves from 1 no faster.
            start = math.log(max(sought - 1.0, 0.1 * (1.0 - sought), 1e-9))
        else:  # No built-in law closes the contour below r − 1 = e·√α.
            start = 1.0 + 0.5 * math.log(points[0, i]) if for_ratio else -3.0
        context = (points[0, i], points[1, i], sought, for_ratio, family, rules)
        out[0, i] = _search(min(start, highest), highest, context)
