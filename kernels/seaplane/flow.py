"""The flow round a section at one instant: how the surface moves, and the pressure on the bottom.

The contour runs from the keel to the tip, across the cap to the first surface node, along the
surface and round the tank. The tip is that node's projection on the section.

A separated flow has no cap: the chine is both the tip and the first surface node. Its φ changes so
that the water arriving along the bottom has no pressure there, and that water carries φ into the
surface. So the velocity runs on across the chine and stays finite, which is the Kutta condition.
"""

import math

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.seaplane.bottom import bottom, chine, project
from kernels.seaplane.cauchy import complete
from kernels.seaplane.dense import PANEL
from kernels.seaplane.layout import Record
from kernels.seaplane.plane import clip, length, quotient, scaled, square

TANK_NODES = 7


@inline
def _first_on_surface(flow: Record) -> int:
    return flow.body_count - flow.separated


@kernel
def lay_contour(section: Record, flow: Record, work: Record, lead: float) -> bool:
    """Place the nodes, with the surface moved on for the time `lead`.

    If contact is lost this returns False, and the force is NaN.
    """
    first = _first_on_surface(flow)
    work.tip, work.wall_top = flow.body_count - 1, first + flow.count - 1
    work.separated, work.count = flow.separated, first + flow.count + TANK_NODES
    work.padded = (work.count + PANEL - 1) // PANEL * PANEL
    for k in range(work.padded):
        work.side[k] = -1.0 if work.tip < k <= work.wall_top else 1.0
    for k in range(flow.count):
        work.z[first + k] = flow.z[k] + scaled(flow.z_rate[k], lead)
        work.w[first + k] = flow.phi[k] + lead * flow.phi_rate[k]
    edge, tip = work.z[first], section.half_beam
    if first == flow.bottom_count:
        tip = project(section, flow, edge)[0]
    for k in range(flow.bottom_count):
        flow.x[k] = tip * flow.fraction[k]
        height, _, work.mode[k] = bottom(section, flow, flow.x[k])
        work.z[k] = complex(flow.x[k], height)
    for k in range(flow.bottom_count, flow.body_count):
        corner = chine(section, flow)
        side = max(edge.imag - corner.imag, 0.1 * flow.spacing)
        flow.x[k], work.mode[k] = tip, work.mode[k - 1]
        work.z[k] = corner + complex(0.0, side * flow.fraction[k])
    work.cap = work.z[work.tip].imag - edge.imag
    wall = work.z[work.wall_top].real
    for k in range(1, TANK_NODES + 1):
        corner = complex(wall * min((TANK_NODES - k) / 3, 1.0), -flow.tank * min(k / 4, 1.0))
        work.z[work.wall_top + k] = corner
    flow.force = flow.force if tip > 0.0 else math.nan
    return tip > 0.0


@inline
def _move_bottom(flow: Record, work: Record, rigid: float, flex: float) -> None:
    """Set Im w = −∫(rigid + flex·mode)dx on the bottom, and carry Re w across the cap."""
    swept, on_surface = 0.0, work.w[_first_on_surface(flow)].real
    work.w[0] = 0.0
    for k in range(1, flow.body_count):
        swept += 0.5 * (work.mode[k] + work.mode[k - 1]) * (flow.x[k] - flow.x[k - 1])
        work.w[k] = complex(0.0, -rigid * flow.x[k] - flex * swept)
    tip = work.tip
    work.w[tip] += on_surface + (rigid + flex * work.mode[tip]) * work.cap


@inline
def _differentiate(flow: Record, work: Record) -> None:
    """u + iv from the complex parabola through three nodes, never across the cap."""
    z, w = work.z, work.w
    for k in range(work.wall_top + 1):
        first, last = (0, work.tip) if k <= work.tip else (_first_on_surface(flow), work.wall_top)
        j = min(max(k, first + 1), last - 1)
        before = quotient(w[j] - w[j - 1], z[j] - z[j - 1])
        after = quotient(w[j + 1] - w[j], z[j + 1] - z[j])
        bend = quotient(after - before, z[j + 1] - z[j - 1])
        work.velocity[k] = (before + bend * (z[k] - z[j - 1] + z[k] - z[j])).conjugate()


@inline
def _beach(flow: Record, x: float) -> float:
    """The rate ν at which the beach damps the surface at x."""
    return (
        flow.omega * clip((x - flow.reach - flow.wavelength) / (1.5 * flow.wavelength), 0, 1) ** 2
    )


@inline
def _move_surface(flow: Record, work: Record) -> None:
    """DZ/Dt = u + iv and Dφ/Dt = |u + iv|²/2 − gy, less the contact damper and the beach."""
    first, absorbing = _first_on_surface(flow), 0.0
    damper = 0.5 * math.sqrt(abs(flow.gravity) * flow.spacing)
    for k in range(first, work.wall_top + 1):
        z, velocity = work.z[k], work.velocity[k]
        chord = work.z[min(k + 1, work.wall_top)] - work.z[max(k - 1, first)]
        outflow = (velocity * chord.conjugate()).imag
        reach = length(z - work.z[first]) / (2.0 * flow.spacing)
        beach = _beach(flow, z.real) if flow.omega > 0.0 else 0.0
        pressure = beach * work.w[k].real
        if reach < 30.0 and damper > 0.0:
            pressure += damper * outflow / length(chord) * math.exp(-reach)
        flow.z_rate[k - first] = velocity - complex(0.0, beach * z.imag)
        flow.phi_rate[k - first] = 0.5 * square(velocity) - flow.gravity * z.imag - pressure
        absorbing += pressure * outflow + flow.gravity * beach * z.imag**2 * chord.real
    flow.absorbing = absorbing


@inline
def _hold_chine(flow: Record, work: Record) -> None:
    """Keep the first node at the chine, which rises at r: dφ/dt = r·v − |u + iv|²/2 − gy."""
    velocity, rise = work.velocity[work.tip], flow.keel_rate + flow.flex_rate * work.mode[work.tip]
    flow.z_rate[0] = complex(0.0, rise)
    flow.phi_rate[0] += rise * velocity.imag - square(velocity)


@inline
def _energy(flow: Record, work: Record) -> float:
    """Kinetic and potential energy of both halves: −∫φ dψ + g∫y² dx along bottom and surface."""
    energy = 0.0
    for k in range(work.wall_top):
        w0, w1, y0, y1 = work.w[k], work.w[k + 1], work.z[k].imag, work.z[k + 1].imag
        energy -= 0.5 * (w0.real + w1.real) * (w1.imag - w0.imag)
        dx = work.z[k + 1].real - work.z[k].real
        energy += flow.gravity * (y0 * y0 + y0 * y1 + y1 * y1) / 3.0 * dx
    return energy


@kernel
def find_velocities(flow: Record, work: Record, factors: Array, known: Array) -> None:
    """Solve for w, and set the surface's rates of change and the water's energy."""
    _move_bottom(flow, work, flow.keel_rate, flow.flex_rate)
    complete(work, factors, known)
    _differentiate(flow, work)
    work.velocity[0] = complex(0.0, flow.keel_rate + flow.flex_rate * work.mode[0])
    work.velocity[work.wall_top] = complex(0.0, work.velocity[work.wall_top].imag)
    _move_surface(flow, work)
    if flow.separated:
        _hold_chine(flow, work)
    flow.energy = _energy(flow, work)


@kernel
def find_pressure(flow: Record, work: Record, factors: Array, known: Array) -> None:
    """The bottom's pressure, and `force` F₀ and `added_mass` A in F = F₀ − A·z̈.

    p = −Re χ + ż·v − |u + iv|²/2 − gy, where χ is ∂w/∂t in the frame that moves with the keel.
    χ is analytic too, so the factors for w serve for it, and for its part in z̈.
    """
    first = _first_on_surface(flow)
    for k in range(flow.count):
        velocity = work.velocity[first + k]
        work.w[first + k] = flow.phi_rate[k] + flow.keel_rate * velocity.imag - square(velocity)
    if flow.separated:
        flexing = flow.z_rate[0].imag - flow.keel_rate
        work.w[first] = flow.phi_rate[0] - flexing * work.velocity[first].imag
    _move_bottom(flow, work, 0.0, flow.flex_acceleration)
    for k in range(flow.body_count):
        work.w[k] -= complex(0.0, work.velocity[k].real * flow.flex_rate * work.mode[k])
    complete(work, factors, known)
    for k in range(flow.body_count):
        velocity = work.velocity[k]
        dynamic = flow.keel_rate * velocity.imag - 0.5 * square(velocity) - work.w[k].real
        flow.pressure[k] = dynamic - flow.gravity * work.z[k].imag
    for k in range(flow.count):
        work.w[first + k] = 0.0
    _move_bottom(flow, work, 1.0, 0.0)
    complete(work, factors, known)
    flow.force = flow.added_mass = 0.0
    for k in range(flow.body_count):
        flow.unit_pressure[k] = work.w[k].real
        flow.force += flow.pressure[k] * strip_width(flow, k)
        flow.added_mass += flow.unit_pressure[k] * strip_width(flow, k)


@inline
def strip_width(flow: Record, k: int) -> float:
    """The trapezoidal weight of the bottom's node k, for both halves."""
    return flow.x[min(k + 1, flow.body_count - 1)] - flow.x[max(k - 1, 0)]


@inline
def stable_step(flow: Record) -> float:
    """The least Δs/(speed + |ż| + 2√(gΔs)) over the surface's elements."""
    step = math.inf
    for k in range(flow.count - 1):
        ds = length(flow.z[k + 1] - flow.z[k])
        speed = math.sqrt(max(square(flow.z_rate[k]), square(flow.z_rate[k + 1])))
        waves = 2.0 * math.sqrt(abs(flow.gravity) * ds)
        step = min(step, ds / (speed + abs(flow.keel_rate) + waves))
    return step
