"""Every scalar of a design, for arrays of designs."""

import math

from kernels.ground.flow import free_stream, solve_flow
from kernels.ground.laws import linear_separation, speed_law, unseparated_separation
from kernels.ground.shape import chord_of, crosses_itself, outline_of
from kernels.jit import kernel
from kernels.quadrature.gauss import Array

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
