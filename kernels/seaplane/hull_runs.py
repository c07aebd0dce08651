"""A hull at rest, and its motion with closed-form sections."""

import math

from kernels.jit import inline, kernel
from kernels.seaplane import motion
from kernels.seaplane.closed_form import (
    Coefficients,
    floating,
    is_fitted,
    read,
    shape_flexing,
    shape_wedge,
    station_pressure,
    steady_force,
    still_water,
)
from kernels.seaplane.finite_length import couple
from kernels.seaplane.layout import (
    NO_FLOATING_POSITION,
    OUTSIDE_THEORY,
    SHORT_WAVE,
    STEP_BUDGET,
    STRIP_INTERVALS,
    Record,
    Records,
)
from kernels.seaplane.summary import report_hull, stiffness
from kernels.simd.elementary import tangent

STEPS_A_PERIOD = 100
_STEEPEST_TRIM = math.radians(20.0)
_MOST_UNFITTED = 0.1
"""The part of a hull's stiffness that may lie outside the fits with no flag."""
_STUBBIEST = 0.15
"""The k·a²/L at which the ends of a pitching hull put its damping about a quarter too high."""
_MOST_CANCELLED = 0.75
"""A fitted damping is taken from the nonlinear one. Beyond this part, their difference shows."""


@inline
def _place_station(point: Record, section: Record) -> None:
    """Set a station's arm, strip and wave, and unless it has offsets, its wedge.

    Forward of midships the keel's rise and the deadrise's change are parabolic; aft the keel rises
    in a straight line.
    """
    section.position = (section.place - point.centre_of_mass) * point.length
    section.length = section.share * point.length
    phase = section.position * point.omega**2 / point.gravity
    section.wave_cos = point.wave_amplitude * math.cos(phase)
    section.wave_sin = point.wave_amplitude * math.sin(phase)
    if section.rows <= 1:
        bow, stern = max(2.0 * section.place - 1.0, 0.0) ** 2, max(1.0 - 2.0 * section.place, 0.0)
        section.keel_height = point.bow_rise * bow + point.stern_rise * stern
        deadrise = point.deadrise + (point.bow_deadrise - point.deadrise) * bow
        shape_wedge(section, tangent(deadrise), point.half_beam)
        shape_flexing(section)


@inline
def _settle(body: Record, sections: Records, length: float) -> bool:
    """Find the heave and trim at rest by Newton's method, from a hull with every chine wet."""
    heave = pitch = 0.0
    for section in sections:
        heave = min(heave, -section.keel_height - section.chine_height)
    for _ in range(100):
        sums = motion.NO_LOADS
        for section in sections:
            section.draft = -(heave + section.position * pitch + section.keel_height)
            section.rest_width, area, _ = still_water(section, section.draft)
            sums = motion.add_strip(sums, section, area, 2.0 * section.rest_width)
        excess, moment = sums[0] - body.mass, sums[1]
        if abs(excess) + abs(moment) / length < 1e-11 * body.mass:
            body.rest_heave, body.rest_pitch = heave, pitch
            return abs(pitch) < _STEEPEST_TRIM
        stiffness = sums[4] + 1e-6 * sums[2] * length * length
        rise, turn = motion.solve_pair(sums[2], sums[3], stiffness, excess, moment)
        heave, pitch = heave + rise, pitch + turn
    return False


@inline
def _longest_step(body: Record, sections: Records) -> float:
    """A hundredth of the period, and for a free hull short enough for its own modes too.

    This sets each station's `rest_damping` on the way.
    """
    step = 2.0 * math.pi / (body.omega * STEPS_A_PERIOD)
    masses = springs = dampers = motion.NO_LOADS
    for section in sections:
        _, added_mass, _, damping = floating(section, section.draft, body.omega, body.gravity)
        section.rest_damping = damping
        masses = motion.add_strip(masses, section, 0.0, added_mass)
        springs = motion.add_strip(springs, section, 0.0, 2.0 * body.gravity * section.rest_width)
        dampers = motion.add_strip(dampers, section, 0.0, damping)
    rate = math.sqrt(_trace(body, masses, springs)) + _trace(body, masses, dampers)
    return min(step, 0.35 / rate) if body.free else step


@inline
def _trace(body: Record, masses: motion.Loads, other: motion.Loads) -> float:
    """The trace of (inertias)⁻¹·`other`, which bounds its eigenvalues."""
    by_heave = motion.respond(body, masses, other[2], other[3])[0]
    return by_heave + motion.respond(body, masses, other[3], other[4])[1]


@inline
def _is_fitted(point: Record, body: Record, sections: Records) -> bool:
    """A free hull follows a wave that is too long for the fits, whatever they say."""
    total = outside = 0.0
    for section in sections:
        total += stiffness(point, section)
        if not is_fitted(section, section.draft, body.omega, body.gravity, body.free > 0):
            outside += stiffness(point, section)
    return outside <= _MOST_UNFITTED * total


@inline
def launch(point: Record, result: Record, body: Record, sections: Records, nonlinear: bool) -> int:
    """Float the hull, and report its draft and trim. Returns the flags that this settles."""
    body.mass, body.gravity, body.omega = point.mass / point.density, point.gravity, point.omega
    body.inertia = body.mass * (point.gyradius * point.length) ** 2
    body.pitch_amplitude, body.time = point.pitch_amplitude, 0.0
    for section in sections:
        _place_station(point, section)
    if not _settle(body, sections, point.length):
        return NO_FLOATING_POSITION
    motion.set_state(body, (body.rest_heave, body.rest_pitch, 0.0, 0.0))
    body.longest_step = _longest_step(body, sections)
    shortest = widest = result.draft = 0.0
    for section in sections:
        result.draft, widest = max(result.draft, section.draft), max(widest, section.rest_width)
        shortest = max(shortest, 8 * section.rest_width, 10 * section.draft, 3 * section.length)
    result.trim = body.rest_pitch
    k, pitching, waves = (
        point.omega**2 / point.gravity,
        point.pitch_amplitude > 0.0,
        point.wave_amplitude > 0.0,
    )
    outside = (pitching or (waves and not nonlinear)) and not _is_fitted(point, body, sections)
    if pitching:
        couple(body, sections, point.length, widest)
        outside |= k * widest * widest > _STUBBIEST * point.length
        outside |= nonlinear and body.cancelled > _MOST_CANCELLED
    short = waves and k * shortest > 2.0 * math.pi
    return (SHORT_WAVE if short else 0) | (OUTSIDE_THEORY if outside else 0)


@inline
def _tabulate(point: Record, section: Record) -> None:
    """Tabulate the coefficients over the depths that the station is likely to meet."""
    reach = 1.25 * point.wave_amplitude + abs(section.position) * point.pitch_amplitude
    reach = min(reach, 0.75 * section.draft) if section.draft > 0.0 else 0.0
    section.shallowest = section.draft - reach
    section.rows_per_depth = 0.5 * STRIP_INTERVALS / reach
    for row in range(STRIP_INTERVALS + 1):
        depth = section.shallowest + 2.0 * reach * row / STRIP_INTERVALS
        coefficients = floating(section, depth, point.omega, point.gravity)
        for column in range(4):
            section.strip[row, column] = coefficients[column]


@inline
def _coefficients(body: Record, section: Record, depth: float) -> Coefficients:
    place = (depth - section.shallowest) * section.rows_per_depth
    if not 0.0 <= place < STRIP_INTERVALS:
        return floating(section, depth, body.omega, body.gravity)
    table, row = section.strip, int(place)
    t = place - row
    return (
        read(table, row, t, 0),
        read(table, row, t, 1),
        read(table, row, t, 2),
        read(table, row, t, 3),
    )


@inline
def _loads(
    body: Record, sections: Records, state: motion.State, cycle: motion.Cycle
) -> motion.Loads:
    loads = motion.NO_LOADS
    for i in range(len(sections)):
        section = sections[i]
        keel, rate, lift = motion.relative(section, state, cycle)
        coefficients = _coefficients(body, section, -keel)
        force = steady_force(coefficients, -rate, body.gravity + lift) + coefficients[1] * lift
        if not body.free:
            force += motion.from_neighbours(body, section, cycle, coefficients[3])
        if body.gauged:
            section.depth, section.gravity = -keel, body.gravity + lift
            section.force, section.added_mass = force, coefficients[1]
        loads = motion.add_strip(loads, section, force, coefficients[1])
    return loads


@inline
def steps_a_period(body: Record) -> int:
    return math.ceil(min(2.0 * math.pi / (body.omega * body.longest_step) - 1e-6, 1e12))


@kernel
def trace_hull(
    point: Record, body: Record, sections: Records, samples: Records, first: int
) -> None:
    """Fill `samples` from step `first` of a launched hull, by the midpoint rule.

    A free hull must start from step 0. A gauged hull's stations are left as at the last sample.
    """
    for section in sections:
        _tabulate(point, section)
    half = math.pi / (body.omega * steps_a_period(body))
    start = state = motion.state_of(body)
    for stage in range(2 * first, 2 * len(samples) - 1, 1 if body.free else 2):
        time = stage * half
        cycle = motion.cycle_at(body.omega, time)
        if not body.free:
            state = motion.prescribed(body, time, cycle)
        loads = _loads(body, sections, state, cycle)
        accelerations = motion.accelerations_of(body, loads, cycle)
        if stage & 1:
            start = state = motion.moved(start, state, accelerations, 2.0 * half)
        else:
            motion.note(samples[stage >> 1], time, state, cycle, loads, accelerations)
            peak = 0.0
            for i in range(len(sections) if body.gauged else 0):
                peak = max(peak, station_pressure(sections[i], accelerations))
            samples[stage >> 1].peak_pressure = peak
            state = motion.moved(start, start, accelerations, half)


@kernel
def sail(
    points: Records, results: Records, body: Record, sections: Records, samples: Records
) -> None:
    """Report each point after `body.periods`. `samples` has room for the step budget."""
    for i in range(len(points)):
        point, result = points[i], results[i]
        flags = result.status = launch(point, result, body, sections, False)
        if flags & NO_FLOATING_POSITION:
            continue
        steps = steps_a_period(body)
        end = steps * body.periods
        if not 0 < end < len(samples):
            result.status |= STEP_BUDGET
            continue
        trace_hull(point, body, sections, samples[: end + 1], 0 if body.free else end - 2 * steps)
        before, period = samples[end - 2 * steps : end - steps + 1], samples[end - steps : end + 1]
        report_hull(point, result, sections, before, period, body.free > 0)
        result.status |= flags
