"""The boundary-value problem: Cauchy's integral for w = φ + iψ round the water.

At each node k of the right half, ∮(w − w_k)/(Z − Z_k) dZ = 0, with w linear along each element and
the left half the mirror image w(−Z̄) = w̄(Z). Nodes run clockwise from the keel to the centre of
the tank's bottom. A solid node (`side` = 1) has φ unknown and takes the imaginary part; a surface
node (`side` = −1) has ψ unknown and takes the real part. The two corners have no unknown.

Where the surface leaves the chine, the tip is no corner, and these equations also admit a spurious
solution that is singular there. The errors of the whole contour would gather in it, and bend the
surface as a flap does. So a separated tip keeps its equation, and the unknown that goes with this
is a constant in the solid nodes' equations, which takes up those errors
(test_a_separated_tip_gathers_no_error).
"""

import math

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.seaplane.dense import substitute
from kernels.seaplane.layout import Record
from kernels.seaplane.plane import square
from kernels.simd.elementary import arctan2, log_ratio


@inline
def _element(
    x0: float, y0: float, x1: float, y1: float, inverse_x: float, inverse_y: float
) -> tuple[float, float, float, float]:
    """The complex weights of an element's two ends, at (x0, y0) and (x1, y1) from the node.

    With L = Log(r1/r0) they are L − T and T = −r0·L/(r1 − r0); `inverse` is 1/(r1 − r0).
    An element that touches the node adds nothing.
    """
    near, far = x0 * x0 + y0 * y0, x1 * x1 + y1 * y1
    stretch, turn = 0.5 * log_ratio(far, near), arctan2(x0 * y1 - y0 * x1, x0 * x1 + y0 * y1)
    apart = min(near, far) > 0.0
    stretch, turn = stretch if apart else 0.0, turn if apart else 0.0
    rx, ry = x0 * inverse_x - y0 * inverse_y, x0 * inverse_y + y0 * inverse_x
    tx, ty = ry * turn - rx * stretch, -rx * turn - ry * stretch
    return stretch - tx, turn - ty, tx, ty


@inline
def _in_row(side: float, real: float, imaginary: float) -> tuple[float, float]:
    """The factors of φ and ψ in the part of (real + i·imaginary)·w that a node's equation takes."""
    return (imaginary, real) if side > 0.0 else (real, -imaginary)


@inline
def _add_element(work: Record, j: int, of_phi: Array, of_psi: Array) -> None:
    """Add element j and its image to column j of each matrix, and start column j + 1."""
    x0, y0, x1, y1 = work.x[j], work.y[j], work.x[j + 1], work.y[j + 1]
    norm = 1.0 / ((x1 - x0) ** 2 + (y1 - y0) ** 2)
    ex, ey = (x1 - x0) * norm, (y0 - y1) * norm
    for k in range(work.padded):
        x, y, side = work.x[k], work.y[k], work.side[k]
        ax, ay, bx, by = _element(x0 - x, y0 - y, x1 - x, y1 - y, ex, ey)
        cx, cy, dx, dy = _element(x0 + x, y0 - y, x1 + x, y1 - y, ex, ey)
        phi, psi = _in_row(side, ax + side * cx, ay + side * cy)
        of_phi[k], of_psi[k] = work.next_phi[k] + phi, work.next_psi[k] + psi
        work.next_phi[k], work.next_psi[k] = _in_row(side, bx + side * dx, by + side * dy)


@inline
def _own_weight(work: Record, k: int) -> tuple[float, float]:
    """−∮dZ/(Z − Z_k) over the elements that do not touch k, which only its neighbours decide."""
    before = work.z[k - 1] if k > 0 else -work.z[1].conjugate()
    after = work.z[k + 1] if k < work.count - 1 else -work.z[k - 1].conjugate()
    before, after = before - work.z[k], after - work.z[k]
    turn = after * before.conjugate()
    inside = arctan2(turn.imag, turn.real)
    inside += 2.0 * math.pi if inside <= 0.0 else 0.0
    return _in_row(work.side[k], 0.5 * log_ratio(square(after), square(before)), inside)


@inline
def _without_equation(work: Record, unknown: Array, k: int) -> None:
    for j in range(work.padded):
        unknown[j, k] = unknown[k, j] = 0.0
    unknown[k, k] = 1.0


@kernel
def assemble(work: Record, unknown: Array, known: Array) -> None:
    """Fill the columns that multiply each node's unknown and known part, from `z` and `side`.

    The tip's φ is known too: its column goes to `work.of_tip`.
    """
    last = work.count - 1
    for k in range(work.padded):
        work.x[k], work.y[k] = work.z[min(k, last)].real, work.z[min(k, last)].imag
        work.next_phi[k] = work.next_psi[k] = 0.0
    for j in range(work.count):
        of_phi, of_psi = (unknown[j], known[j]) if work.side[j] > 0.0 else (known[j], unknown[j])
        if j < last:
            _add_element(work, j, of_phi, of_psi)
        else:
            for k in range(work.padded):
                of_phi[k], of_psi[k] = work.next_phi[k], work.next_psi[k]
        phi, psi = _own_weight(work, j)
        of_phi[j] += phi
        of_psi[j] += psi
    for k in range(work.padded):
        work.of_tip[k] = unknown[work.tip, k]
        unknown[work.tip, k] = max(work.side[k], 0.0)
    for k in range(work.padded):
        if k > last or (k == work.tip and not work.separated) or k == work.wall_top:
            _without_equation(work, unknown, k)


@kernel
def complete(work: Record, factors: Array, known: Array) -> None:
    """Fill in the unknown part of `work.w` at each node. On the tank ψ = 0."""
    tip_phi = work.w[work.tip].real
    for k in range(work.padded):
        work.rhs[k] = -tip_phi * work.of_tip[k]
    for j in range(work.wall_top + 1):
        value = work.w[j].imag if j <= work.tip else work.w[j].real
        if value != 0.0:
            for k in range(work.padded):
                work.rhs[k] -= value * known[j, k]
    work.rhs[work.wall_top] = 0.0
    substitute(factors, work.pivots, work.rhs)
    work.rhs[work.tip] = tip_phi
    for j in range(work.wall_top + 1):
        w, found = work.w[j], work.rhs[j]
        work.w[j] = complex(found, w.imag) if j <= work.tip else complex(w.real, found)
