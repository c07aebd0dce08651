"""After each step: cut the jet, space the surface afresh round its root, and grade the bottom."""

import math

from kernels.jit import inline, kernel
from kernels.seaplane import curves
from kernels.seaplane.bottom import bottom, chine, project, waterline
from kernels.seaplane.chine import hug_side, outflow, reattach, separate
from kernels.seaplane.flow import TANK_NODES
from kernels.seaplane.layout import (
    CONTACT_LOST,
    MAX_NODES,
    SELF_INTERSECTION,
    STEP_BUDGET,
    Record,
)
from kernels.seaplane.plane import clip, length, square

_SURFACE_GROWTH, _BOTTOM_GROWTH = 0.10, 0.12
"""At 0.12 on the surface, a drop's energy balance errs by over 3% (test_energy_balance)."""
_SPRAY_GROWTH = 0.05
"""On a separated surface. At 0.1 the force is the same, but the energy balance errs by 3%."""
_PAST_THE_CHINE = 16.0
"""The finest elements past the chine, which span the jet as it separates."""
_SMOOTHING = 0.15
_GIRTH_POINTS = 96
_LEAST_CONTACT = 0.02
"""Of the widest. Suction is unlimited, so water would cling to a leaving keel for ever."""


@inline
def _set_spacing(section: Record, flow: Record) -> None:
    """Δ, which resolves the jet's root: its thickness is about c·sin²γ/(8π) at the slope γ.

    Past the chine the root thickens, and Δ grows with the length of water that has been shed.
    """
    slope = bottom(section, flow, flow.tip)[1]
    root = clip(slope * slope / (1.0 + slope * slope) / (8.0 * math.pi), 0.0003, 0.01)
    if flow.separated:
        root = max(root, min(0.02 * flow.shed / flow.tip, 0.015))
    elif flow.tip >= section.half_beam:
        root = 0.01
    flow.spacing = max(flow.tip * root, flow.floor) / flow.resolution


@inline
def _surface_law(flow: Record, level: float) -> tuple[float, float, float, float, float]:
    growth = (_SPRAY_GROWTH if flow.separated else _SURFACE_GROWTH) / flow.resolution
    if flow.omega > 0.0:
        widest = flow.wavelength / (20.0 * flow.resolution)
        return flow.spacing, level, growth, widest, flow.reach + 2.5 * flow.wavelength
    return flow.spacing, level, growth, math.inf, 5.0 * flow.reach


@inline
def _measure(flow: Record, work: Record) -> None:
    work.arc[0] = 0.0
    for k in range(flow.count):
        work.values[k, 0], work.values[k, 1] = flow.z[k].real, flow.z[k].imag
        work.values[k, 2] = flow.phi[k]
        if k > 0:
            work.arc[k] = work.arc[k - 1] + length(flow.z[k] - flow.z[k - 1])


@inline
def _survey(section: Record, flow: Record, work: Record) -> tuple[int, float]:
    """The surface's `foot`, `clearance` and direction `along` near the section.

    Returns the number of nodes near it, and the rate at which the first element leaves it. Calm
    water is normal to a side, so a surface that meets one is given no direction that marks a root.
    """
    reach, near, leaving = max(0.6 * flow.tip, 12.0 * flow.spacing), 0, 0.0
    while near < flow.count - 1 and (near < 4 or work.arc[near] < reach):
        work.foot[near], work.clearance[near], tangent = project(section, flow, flow.z[near])
        element = (flow.z[near + 1] - flow.z[near]) * tangent.conjugate()
        on_bottom = work.foot[0] < section.half_beam and work.foot[near] < section.half_beam
        work.along[near] = element.real / length(element) if on_bottom else 1.0
        if near == 0:
            leaving = -element.imag / length(element)
        near += 1
    return near, leaving


@inline
def _last_below(values: Record, count: int, level: float) -> float:
    """The fractional index at which `values` last rise through `level`, or −1."""
    for i in range(count - 2, -1, -1):
        if values[i] < level:
            return i + min((level - values[i]) / max(values[i + 1] - values[i], 1e-300), 1.0)
    return -1.0


@inline
def _arc_at(work: Record, place: float) -> float:
    i = int(place)
    return work.arc[i] + (place - i) * (work.arc[i + 1] - work.arc[i])


@inline
def _find_cut(
    section: Record, flow: Record, work: Record, near: int, leaving: float
) -> tuple[float, float]:
    """The arc lengths at which the new surface starts (negative to extend it) and of the root.

    The root is the outermost point at which the surface is normal to the bottom.
    """
    half, cut = 0.5 * flow.spacing, 0.0
    thin = _last_below(work.clearance, near, half)
    if thin >= 0.0:
        cut = _arc_at(work, thin)
    elif work.along[0] > 0.0 and work.foot[0] < section.half_beam:
        cut = -min((work.clearance[0] - half) / max(leaving, 0.05), half)
    normal = _last_below(work.along, near, 0.0)
    if not normal >= 0.0:
        return cut, cut
    root = _arc_at(work, normal + 0.5)
    return max(cut, root - 2.0 * curves.interpolate(work.arc, work.clearance, near, root)), root


@inline
def _head(flow: Record, k: int) -> float:
    """The energy of a unit area of water at a surface node."""
    return 0.5 * square(flow.z_rate[k]) + flow.gravity * flow.z[k].imag


@inline
def _jet_energy(flow: Record, work: Record, near: int, cut: float) -> float:
    """The energy of the two pieces of jet that are cut off."""
    place = 0
    while place < near - 2 and work.arc[place + 1] < 0.5 * cut:
        place += 1
    t = (0.5 * cut - work.arc[place]) / (work.arc[place + 1] - work.arc[place])
    energy = 0.0
    for k, weight in ((place, 1.0 - t), (place + 1, t)):
        energy += weight * work.clearance[k] * _head(flow, k)
    return 2.0 * energy * (work.foot[0] - curves.interpolate(work.arc, work.foot, near, cut))


@inline
def _spray_energy(flow: Record, work: Record, count: int) -> float:
    """The energy of the water between the surface `x`, `y` and its rounded `nodes`.

    The sheet that leaves the chine flies freely, so its thin edge may be cut off as the jet is.
    Rounding does that, wherever the sheet is thinner than about four elements.
    """
    energy, i, x, y, new = 0.0, 0, work.x, work.y, work.nodes
    for k in range(1, count - 1):
        while i < flow.count - 2 and work.arc[i + 1] < work.new_arc[k]:
            i += 1
        t = (work.new_arc[k] - work.arc[i]) / (work.arc[i + 1] - work.arc[i])
        head = (1.0 - t) * _head(flow, i) + t * _head(flow, i + 1)
        across = x[k + 1] + new[k + 1, 0] - x[k - 1] - new[k - 1, 0]
        up = y[k + 1] + new[k + 1, 1] - y[k - 1] - new[k - 1, 1]
        energy += 0.5 * head * ((new[k, 0] - x[k]) * up - (new[k, 1] - y[k]) * across)
    return energy


@inline
def _grade_bottom(section: Record, flow: Record, work: Record, level: float) -> int:
    """Set the bottom's nodes as fractions of the tip's x, graded from it. Returns their count."""
    last = 0j
    for k in range(_GIRTH_POINTS):
        work.foot[k] = 1.0 - (k / (_GIRTH_POINTS - 1)) ** 2
        x = flow.tip * work.foot[k]
        point = complex(x, bottom(section, flow, x)[0])
        work.arc[k] = work.arc[k - 1] + length(point - last) if k > 0 else 0.0
        last = point
    girth, growth = work.arc[_GIRTH_POINTS - 1], _BOTTOM_GROWTH / flow.resolution
    law = (flow.spacing, level, growth, girth / (20.0 * flow.resolution), math.inf)
    count = curves.grade(work, girth, law)
    for k in range(count):
        arc = work.new_arc[count - 1 - k]
        flow.fraction[k] = curves.interpolate(work.arc, work.foot, _GIRTH_POINTS, arc)
    flow.fraction[0] = 0.0
    return count


@inline
def _grade_side(section: Record, flow: Record) -> int:
    """Set a wet side's nodes as fractions of its height, crowded at both ends. Returns their count.

    The cap spans a side so short that it could dry within half a step.
    """
    if flow.separated or flow.tip < section.half_beam:
        return 0
    spacings = (flow.z[0] - chine(section, flow)).imag / flow.spacing
    count = int(min(2.5 * math.sqrt(spacings), MAX_NODES)) if spacings > 0.6 else 0
    for k in range(min(count, MAX_NODES - flow.bottom_count)):
        flow.fraction[flow.bottom_count + k] = 0.5 - 0.5 * math.cos(math.pi * (k + 1) / count)
    return count


@inline
def _start_flat(section: Record, flow: Record, work: Record) -> None:
    """Calm water up to the section."""
    flow.tip = waterline(section, flow)
    _set_spacing(section, flow)
    law = _surface_law(flow, 8.0 * flow.spacing * flow.resolution)
    flow.count = curves.grade(work, flow.tank - flow.tip, law)
    for k in range(flow.count):
        flow.z[k], flow.phi[k], flow.z_rate[k] = flow.tip + work.new_arc[k], 0.0, 0j
    flow.active, flow.widest = 1, 0.0


@kernel
def remesh(section: Record, flow: Record, work: Record) -> int:
    """Renew the nodes after `flow.step_fraction` of a full step, or start an inactive flow.

    Returns a flag of failure, or 0.
    """
    if not flow.active:
        flow.separated = 0
        _start_flat(section, flow, work)
    elif not flow.separated:
        separate(section, flow)
    elif not reattach(section, flow):
        return SELF_INTERSECTION
    if flow.count == 0:
        return STEP_BUDGET if flow.tip > 0.0 else CONTACT_LOST
    if flow.separated:
        flow.tip = flow.root = section.half_beam
        flow.shed += outflow(section, flow) * flow.step_fraction * flow.stable_step
    _set_spacing(section, flow)
    if not flow.separated:
        hug_side(section, flow)
    _measure(flow, work)
    if not work.arc[flow.count - 1] < math.inf:
        return CONTACT_LOST
    near, cut, root = 0, 0.0, _PAST_THE_CHINE * flow.spacing * flow.resolution
    if not flow.separated:
        near, leaving = _survey(section, flow, work)
        cut, root = _find_cut(section, flow, work, near, leaving)
        flow.root = curves.interpolate(work.arc, work.foot, near, root)
    level = max(root - cut, 0.0) + 4.0 * flow.spacing * flow.resolution
    count = curves.grade(work, work.arc[flow.count - 1] - cut, _surface_law(flow, level))
    if count == 0:
        return STEP_BUDGET
    if cut > 0.0 and flow.step_fraction > 0.0:
        slope = bottom(section, flow, flow.tip)[1]
        flow.lost += _jet_energy(flow, work, near, cut) * math.sqrt(1.0 + slope * slope)
    curves.resample(work, flow.count, count, cut)
    for k in range(count):
        work.x[k], work.y[k] = work.nodes[k, 0], work.nodes[k, 1]
    curves.smooth(work, count, _SMOOTHING * flow.step_fraction, flow.spacing)
    limited = curves.limit_turns(work, count)
    if flow.separated:
        flow.lost += _spray_energy(flow, work, count)
    else:
        flow.limited += limited
    flow.count = count
    for k in range(count):
        flow.z[k], flow.phi[k] = complex(work.nodes[k, 0], work.nodes[k, 1]), work.nodes[k, 2]
        flow.z_rate[k], flow.phi_rate[k] = 0j, 0.0
    if not flow.separated:
        flow.tip = project(section, flow, flow.z[0])[0]
    flow.widest = max(flow.widest, flow.tip)
    if not (flow.tip > _LEAST_CONTACT * flow.widest and bottom(section, flow, 0.0)[0] < 0.0):
        return CONTACT_LOST
    if curves.crosses_itself(flow.z, count):
        return SELF_INTERSECTION
    flow.bottom_count = _grade_bottom(section, flow, work, level)
    flow.body_count = flow.bottom_count + _grade_side(section, flow)
    room = flow.bottom_count > 0 and flow.body_count + count + TANK_NODES <= MAX_NODES
    return 0 if room else STEP_BUDGET
