"""The nonlinear theory in time: a body and the water round each station, by the midpoint rule."""

import math

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.seaplane import motion
from kernels.seaplane.bottom import bottom
from kernels.seaplane.cauchy import assemble
from kernels.seaplane.closed_form import floating, station_pressure, steady_force, still_water
from kernels.seaplane.dense import factorise
from kernels.seaplane.flow import (
    find_pressure,
    find_velocities,
    lay_contour,
    stable_step,
    strip_width,
)
from kernels.seaplane.layout import CONTACT_LOST, NARROWEST, RESTART, STEP_BUDGET, Record, Records
from kernels.seaplane.plane import scaled
from kernels.seaplane.remesh import remesh
from kernels.seaplane.summary import summit


@inline
def _pose(
    body: Record,
    section: Record,
    flow: Record,
    time: float,
    state: motion.State,
    cycle: motion.Cycle,
) -> None:
    """Put a section in the wave's frame, whose acceleration adds to gravity."""
    flow.keel, flow.keel_rate, lift = motion.relative(section, state, cycle)
    flow.gravity = body.gravity + lift
    flow.flex = body.flex_amplitude * math.sin(body.flex_omega * time)
    flow.flex_rate = body.flex_amplitude * body.flex_omega * math.cos(body.flex_omega * time)
    flow.flex_acceleration = -flow.flex * body.flex_omega**2


@inline
def _matrices(space: Array, size: int) -> tuple[Array, Array]:
    pair = space[: 2 * size * size].reshape(2, size, size)
    return pair[0], pair[1]


@inline
def _float(body: Record, section: Record, flow: Record) -> None:
    """The closed form, in which flexing is a heave by its mean over the waterline."""
    width = still_water(section, -flow.keel)[0]
    mode = bottom(section, flow, 0.0)[2] + bottom(section, flow, width)[2]
    mode = (mode + 4.0 * bottom(section, flow, 0.5 * width)[2]) / 6.0
    section.depth = -flow.keel - mode * flow.flex
    coefficients = floating(section, section.depth, body.omega, body.gravity)
    flow.added_mass = coefficients[1]
    flow.force = steady_force(coefficients, -flow.keel_rate - mode * flow.flex_rate, flow.gravity)
    flow.force -= flow.added_mass * mode * flow.flex_acceleration


@inline
def _load_strip(body: Record, section: Record, flow: Record, cycle: motion.Cycle) -> None:
    """Set a station's G and A from the water round it."""
    section.gravity, section.added_mass = flow.gravity, flow.added_mass
    if body.pitch_amplitude > 0.0:
        damping = floating(section, -flow.keel, body.omega, body.gravity)[3]
        section.from_neighbours = motion.from_neighbours(body, section, cycle, damping)
    lift = flow.gravity - body.gravity
    section.force = flow.force + flow.added_mass * lift + section.from_neighbours


@inline
def _note_pressures(body: Record, sample: Record, sections: Records, flows: Records) -> None:
    """Make each `flow.pressure` the whole, and record the greatest on any bottom."""
    by = sample.heave_acceleration, sample.pitch_acceleration
    sample.peak_pressure = -math.inf
    for i in range(len(sections)):
        section, flow = sections[i], flows[i]
        if flow.active:
            rising = by[0] + section.position * by[1] - (flow.gravity - body.gravity)
            even, count = 0.5 * section.from_neighbours / flow.tip, flow.bottom_count
            for k in range(flow.body_count):
                flow.pressure[k] += even - rising * flow.unit_pressure[k]
            _, sample.peak_position, peak = summit(flow.x[:count], flow.pressure[:count])
        else:
            peak = station_pressure(section, by)
        sample.peak_pressure = max(sample.peak_pressure, peak)


@inline
def _note_section(sample: Record, section: Record, flow: Record, work: Record) -> None:
    """Record a lone section's work and energy."""
    sample.power = -sample.force * flow.keel_rate
    for k in range(flow.body_count):
        sample.power -= flow.pressure[k] * flow.flex_rate * work.mode[k] * strip_width(flow, k)
    sample.buoyancy = flow.gravity * still_water(section, -flow.keel)[1]
    sample.wetted, sample.energy = flow.root, flow.energy + flow.lost


@inline
def _finish_step(body: Record, section: Record, flow: Record, step: float) -> bool:
    """Move the water on, and say whether it needs new nodes. Narrow stations change theory here."""
    if body.switching:
        width = still_water(section, -flow.keel)[0] / section.half_beam
        if width < (NARROWEST if flow.active else RESTART):
            flow.active = 0
            return False
    flow.step_fraction = step / flow.stable_step if flow.active else 0.0
    if flow.active:
        flow.lost += step * flow.absorbing
        for k in range(flow.count):
            flow.z[k] += scaled(flow.z_rate[k], step)
            flow.phi[k] += step * flow.phi_rate[k]
    return True


@inline
def _next_step(body: Record, flows: Records, until: float) -> float:
    """The shortest of the stations' steps, shortened so as to end at `until` with no sliver."""
    step, left = body.longest_step, until - body.time
    for flow in flows:
        if flow.active:
            flow.stable_step = stable_step(flow)
            step = min(step, flow.stable_step)
    return left if step >= left else min(step, 0.5 * left)


@kernel
def advance(
    body: Record,
    sections: Records,
    flows: Records,
    work: Record,
    space: Array,
    until: float,
    samples: Records,
) -> tuple[int, int]:
    """Run until the time `until`, or until `samples` is full. `space` holds two matrices.

    Returns the number of samples, of which the first and last are the instants at the call and at
    the return, and a flag of failure or 0. The first call starts the water.

    The large kernels are all called from here, since each level of calls compiles them again.
    """
    count, step, lead, renew = 0, 0.0, 0.0, not body.started
    body.started = 1
    start = state = motion.state_of(body)
    while True:
        midway = lead > 0.0
        time = body.time + lead
        cycle = motion.cycle_at(body.omega, time)
        if not body.free:
            state = motion.prescribed(body, time, cycle)
        loads = motion.NO_LOADS
        for i in range(len(sections)):
            section, flow = sections[i], flows[i]
            _pose(body, section, flow, time, state, cycle)
            if renew and _finish_step(body, section, flow, step):
                failure = remesh(section, flow, work)
                if failure:
                    return count, failure
            if not flow.active:
                _float(body, section, flow)
            elif lay_contour(section, flow, work, lead):
                factors, known = _matrices(space, work.padded)
                assemble(work, factors, known)
                factorise(factors, work.pivots)
                find_velocities(flow, work, factors, known)
                if body.free or not midway:
                    find_pressure(flow, work, factors, known)
            if not abs(flow.force) < math.inf:
                return count, CONTACT_LOST
            _load_strip(body, section, flow, cycle)
            loads = motion.add_strip(loads, section, section.force, section.added_mass)
        accelerations = motion.accelerations_of(body, loads, cycle)
        if midway:
            body.time = until if step >= until - body.time else body.time + step
            body.steps += 1
            start = state = motion.moved(start, state, accelerations, step)
            lead, renew = 0.0, True
            continue
        motion.note(samples[count], time, state, cycle, loads, accelerations)
        _note_pressures(body, samples[count], sections, flows)
        if not body.switching:
            _note_section(samples[count], sections[0], flows[0], work)
        count += 1
        motion.set_state(body, state)
        if time >= until or count == len(samples):
            return count, 0
        step = _next_step(body, flows, until)
        if body.steps >= body.max_steps or not step > 0.0:
            return count, STEP_BUDGET
        lead, renew = 0.5 * step, False
        state = motion.moved(start, start, accelerations, lead)
