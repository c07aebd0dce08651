"""Every scalar of a design, for arrays of designs, and the values at which the sole vanishes.

The sole grows with α. It shrinks with r, but under the unseparated law only down to a minimum near
r = 2 to 3; the lowest r that closes the contour is the one sought.
"""

import math

from kernels.ground.flow import free_stream, solve_flow
from kernels.ground.laws import linear_separation, speed_law, unseparated_separation
from kernels.ground.shape import chord_of, crosses_itself, outline_of
from kernels.jit import inline, kernel
from kernels.quadrature.gauss import Array
from kernels.roots import root_finder

ROWS = (
    "v_inf", "sole_length", "face_length", "plateau_length", "separation", "overshoot",
    "residual", "crossing", "chord", "sole_over_chord", "Cy1", "Cy2", "Cy3",
)  # fmt: skip
FIRST_CHORD_ROW = ROWS.index("chord")


@kernel
def design(points: Array, unseparated: bool, rule: Array, out: Array) -> None:
    """Fill a column of `out` for each column (α, r, plateau or margin) of `points`.

    `out` has all of `ROWS`, or those before `FIRST_CHORD_ROW`, which saves finding the nose.
    The lift is ∮c_p·dx/c, with c_p on the sole 1 (Cy1), 0 (Cy2) or linear from B to E (Cy3).
    """
    for i in range(points.shape[1]):
        alpha, ratio, setting = points[0, i], points[1, i], points[2, i]
        law = speed_law(ratio, setting, unseparated)
        flow = solve_flow(alpha, law, rule)
        outline, v_inf = outline_of(flow), ratio * free_stream(flow)
        out[0, i], out[1, i], out[2, i], out[3, i] = v_inf, outline.sole, outline.face, law.plateau
        if unseparated:
            out[4, i] = unseparated_separation(law, outline.run_up, setting)
        else:
            out[4, i] = linear_separation(law, outline.run_up)
        out[5, i], out[6, i] = 100.0 * outline.run_up / law.plateau, math.fabs(outline.residual)
        out[7, i] = crosses_itself(flow, outline.sole)
        if len(out) > FIRST_CHORD_ROW:
            chord = chord_of(flow, outline)
            sole, lift = outline.sole / chord, (ratio / v_inf) ** 2 * outline.suction / chord
            out[8, i], out[9, i], out[10, i] = chord, sole, lift
            out[11, i], out[12, i] = lift - sole, lift - 0.5 * sole / v_inf**2


HIGHEST_RATIO = 1000.0
_LOWEST_LOG = -80.0
_STEP = 0.7
_NEARLY_CLOSED = 0.2
"""A minimum of the sole between two steps lies less than this below the nearer one."""

Context = tuple[float, float, bool, bool, Array]
"""The known one of α and r, the plateau or margin, `unseparated`, `for_ratio` and the rule."""


@inline
def _unknown(log: float, for_ratio: bool) -> float:
    """The search runs over ln(r − 1) or ln α."""
    return 1.0 + math.exp(log) if for_ratio else math.exp(log)


@kernel
def _sole(log: float, context: Context) -> float:
    """asinh l₀, which is nearly linear where l₀ falls like −1/α."""
    known, setting, unseparated, for_ratio, rule = context
    unknown = _unknown(log, for_ratio)
    alpha, ratio = (known, unknown) if for_ratio else (unknown, known)
    flow = solve_flow(alpha, speed_law(ratio, setting, unseparated), rule)
    return math.asinh(outline_of(flow).sole)


_closing_log = root_finder(_sole, 1e-9)


@inline
def _dip(middle: float, least: float, context: Context) -> tuple[float, float]:
    """The minimum of the sole within a step of `middle`, or any place where it is negative."""
    step = 0.5 * _STEP
    while least > 0.0 and step > 1e-5:
        for log in (middle - step, middle + step):
            sole = _sole(log, context)
            if sole < least:
                middle, least = log, sole
        step *= 0.5
    return middle, least


@inline
def _search(start: float, highest: float, context: Context) -> float:
    """Step from `start` towards a change of sign, and close in on it."""
    for_ratio = context[3]
    a = b = start
    at_a = at_b = _sole(start, context)
    step = _STEP if (at_a > 0.0) == for_ratio else -_STEP
    falling = for_ratio
    while at_a * at_b > 0.0 and _LOWEST_LOG < b < highest:
        a, at_a, b = b, at_b, min(b + step, highest)
        at_b = _sole(b, context)
        if falling and 0.0 < at_a < min(at_b, _NEARLY_CLOSED):
            falling = False
            bottom, at_bottom = _dip(a, at_a, context)
            if at_bottom <= 0.0:
                a, at_a, b, at_b = a - step, _sole(a - step, context), bottom, at_bottom
    if at_a * at_b <= 0.0:
        return _unknown(_closing_log(a, at_a, b, at_b, context), for_ratio)
    return math.inf if b == highest and at_a * at_b > 0.0 else math.nan


@kernel
def closing(points: Array, unseparated: bool, for_ratio: bool, rule: Array, out: Array) -> None:
    """Fill `out[0]` with r if `for_ratio`, else α. `points` has the other, and the setting.

    The result is inf if the sole keeps its sign up to α = ½ or `HIGHEST_RATIO`.
    """
    highest = math.log(HIGHEST_RATIO - 1.0 if for_ratio else 0.5)
    for i in range(points.shape[1]):
        # No law closes the contour below r − 1 = e·√α.
        start = 1.0 + 0.5 * math.log(points[0, i]) if for_ratio else -3.0
        context = (points[0, i], points[1, i], unseparated, for_ratio, rule)
        out[0, i] = _search(start, highest, context)
