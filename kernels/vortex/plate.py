"""The plate's shape, its bound vortices and the loads on them.

With N panels of length Δ, the nodes lie at (j + ¼)·Δ along the plate. The first N carry the bound
vortices, and the last, just behind the trailing edge, the newborn one. The flow is tangent to the
plate at the middle of each straight link between two nodes. A link that spans the hinge so takes
the mean of the two slopes, and the hinge may lie anywhere.

This lattice finds the circulation to second order in Δ. Two choices keep that order in the loads.
The pressure of a changing jump in potential is shared between the two ends of its link, and the
newborn's share is left out, since the Kutta condition cancels it. The suction is taken from the
singularity's strength, as summing the forces on the vortices has an error of order Δ·log Δ.
"""

from math import cos, pi, sin, sqrt

import numpy as np

from kernels.jit import inline, kernel
from kernels.vortex.induction import POINT_CORE, induce
from kernels.vortex.layout import Record
from kernels.vortex.rates import rate


@kernel
def bend(point: Record, flow: Record) -> None:
    """Lay out the nodes from the pivot, in the plate's own axes, and factorise the lattice.

    A curved flap is a circular arc that turns through 2δ, so that its chord lies at δ.
    """
    n, hinge = flow.panels, 1 - point.flap_chord
    for j in range(n + 1):
        s = (j + 0.25) / n
        beyond = max(s - hinge, 0.0) if point.flap_chord > 0 else 0.0
        share = beyond / point.flap_chord if point.curved and beyond > 0 else 1.0
        angle, reach, reach_by_delta = share * flow.delta, beyond, 0.0
        down, back = (sin(angle), cos(angle)) if beyond > 0 else (0.0, 1.0)
        if point.curved and abs(angle) > 1e-7:
            reach = beyond * down / angle
            reach_by_delta = share * (beyond * back - reach) / angle
        flow.aft[j], flow.up[j] = s - beyond - 0.5 - point.X + reach * back, -reach * down
        flow.aft_by_delta[j] = reach_by_delta * back - share * reach * down
        flow.up_by_delta[j] = -reach_by_delta * down - share * reach * back
    for i in range(n):
        aft, up = flow.aft[i + 1] - flow.aft[i], flow.up[i + 1] - flow.up[i]
        flow.length[i] = length = sqrt(aft * aft + up * up)
        flow.along_aft[i], flow.along_up[i] = aft / length, up / length
        _fill_row(flow, i)
    _factorise(flow)
    flow.factored = flow.delta


@inline
def _fill_row(flow: Record, i: int) -> None:
    """The downwash at link i of each bound vortex with the opposite newborn that Kelvin demands.

    The column after those holds the newborn's own downwash. Loops count with unsigned integers,
    since the test for a negative index keeps LLVM from vectorising them.
    """
    n, row, along_aft, along_up = flow.panels, flow.matrix[i], flow.along_aft[i], flow.along_up[i]
    aft, up = (flow.aft[i] + flow.aft[i + 1]) / 2, (flow.up[i] + flow.up[i + 1]) / 2
    for j in range(np.uint64(n + 1)):
        dx, dy = aft - flow.aft[j], up - flow.up[j]
        row[j] = (dx * along_aft + dy * along_up) / (2 * pi * (dx * dx + dy * dy))
    newborn = row[n]
    for j in range(np.uint64(n)):
        row[j] -= newborn


@inline
def _factorise(flow: Record) -> None:
    """LU in place, with reciprocals on the diagonal.

    Each link's nearest vortices outweigh the rest, so no rows need exchanging.
    """
    n, matrix = np.uint64(flow.panels), flow.matrix
    for k in range(n):
        matrix[k, k] = inverse = 1 / matrix[k, k]
        for i in range(k + np.uint64(1), n):
            matrix[i, k] = factor = matrix[i, k] * inverse
            for j in range(k + np.uint64(1), n):
                matrix[i, j] -= factor * matrix[k, j]


@inline
def _substitute(flow: Record) -> None:
    """Turn the upwash, in the place of the bound strengths, into those strengths."""
    n, matrix, strength = np.uint64(flow.panels), flow.matrix, flow.strength
    for k in range(n):
        rest = strength[k]
        for j in range(k):
            rest -= matrix[k, j] * strength[j]
        strength[k] = rest
    for from_end in range(n):
        i = n - np.uint64(1) - from_end
        rest = strength[i]
        for j in range(i + np.uint64(1), n):
            rest -= matrix[i, j] * strength[j]
        strength[i] = rest * matrix[i, i]


@inline
def _turned(aft: float, up: float, s: float, c: float) -> tuple[float, float]:
    """From the plate's axes to the stream's, where s and c are sin ϑ and cos ϑ."""
    return aft * c + up * s, up * c - aft * s


@kernel
def solve(flow: Record) -> None:
    """Put the plate in its place, and find the bound vortices and the newborn, which is last."""
    n, newborn, s, c = flow.panels, flow.count - 1, sin(flow.theta), cos(flow.theta)
    for j in range(n + 1):
        at = j if j < n else newborn
        x, y = _turned(flow.aft[j], flow.up[j], s, c)
        u, v = _turned(flow.aft_by_delta[j], flow.up_by_delta[j], s, c)
        flow.x[at], flow.y[at] = x, flow.heave + y
        flow.body_u[j] = flow.omega * y + flow.delta_rate * u
        flow.body_v[j] = flow.V - flow.omega * x + flow.delta_rate * v
    for i in range(n):
        end = i + 1 if i + 1 < n else newborn
        flow.control_x[i] = (flow.x[i] + flow.x[end]) / 2
        flow.control_y[i] = (flow.y[i] + flow.y[end]) / 2
        flow.control_core[i] = flow.core[i] = POINT_CORE
    controls = flow.control_x, flow.control_y, flow.control_core
    vortices = flow.x, flow.y, flow.core, flow.strength
    induce((controls, n, vortices, n, newborn, (flow.control_u, flow.control_v)))
    unshed = flow.circulation
    for i in range(n):
        along_x, along_y = _turned(flow.along_aft[i], flow.along_up[i], s, c)
        u = flow.control_u[i] - (flow.body_u[i] + flow.body_u[i + 1]) / 2
        v = flow.control_v[i] - (flow.body_v[i] + flow.body_v[i + 1]) / 2
        flow.strength[i] = v * along_x - u * along_y - flow.matrix[i, n] * unshed
    _substitute(flow)
    jump = 0.0
    for j in range(n):
        jump += flow.strength[j]
        flow.jump[j] = jump
    flow.strength[newborn] = unshed - jump


@kernel
def find_velocities(flow: Record, count: int) -> None:
    """At the first `count` vortices."""
    targets, vortices = (flow.x, flow.y, flow.core), (flow.x, flow.y, flow.core, flow.strength)
    induce((targets, count, vortices, 0, flow.count, (flow.u, flow.v)))


@inline
def edge_strength(flow: Record) -> float:
    """A, which is the angle of attack in a steady flow, with the sign of the lift.

    The first two vortices of a pure singularity are 2A·√(πΔ) and half that. Each gives A with an
    error in proportion to its distance from the edge, and this mixture cancels those errors.
    """
    return (1.25 * flow.strength[0] - 0.5 * flow.strength[1]) * sqrt(flow.panels / (4 * pi))


@kernel
def loads(flow: Record) -> tuple[float, float, float, float]:
    """The fluid's force aft and up in the plate's axes, and its moments on ϑ and on δ."""
    s, c = sin(flow.theta), cos(flow.theta)
    suction = 2 * pi * edge_strength(flow) ** 2
    aft = up = torque = hinge_moment = growth = 0.0
    for j in range(flow.panels):
        u, v = _turned(flow.u[j] - flow.body_u[j], flow.v[j] - flow.body_v[j], -s, c)
        on_aft = -suction * flow.along_aft[0] if j == 0 else 0.0
        on_up = -suction * flow.along_up[0] if j == 0 else 0.0
        ahead, growth = growth, rate(flow, flow.jump[j], flow.past_jump[j])
        for link, unsteady in ((max(j - 1, 0), ahead), (j, growth)):
            along_aft, along_up = flow.along_aft[link], flow.along_up[link]
            normal = flow.strength[j] * (u * along_aft + v * along_up)
            normal += unsteady * flow.length[link]
            on_aft, on_up = on_aft - normal * along_up, on_up + normal * along_aft
        aft, up = aft + on_aft, up + on_up
        torque += on_aft * flow.up[j] - on_up * flow.aft[j]
        hinge_moment += on_aft * flow.aft_by_delta[j] + on_up * flow.up_by_delta[j]
    return aft, up, torque, hinge_moment


@inline
def outflow(flow: Record) -> float:
    """The newborn's speed along the last link, relative to the plate."""
    n, newborn = flow.panels, flow.count - 1
    x, y = _turned(flow.along_aft[n - 1], flow.along_up[n - 1], sin(flow.theta), cos(flow.theta))
    return (flow.u[newborn] - flow.body_u[n]) * x + (flow.v[newborn] - flow.body_v[n]) * y
