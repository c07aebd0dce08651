"""A lone section in closed form: at constant speed, dropped, or heaving.

Each motion has a kernel that traces one point's samples and a kernel that reports many points.
A `section` of one row is a wedge, which takes its shape from each point and its column of `wedges`.
"""

import math

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.seaplane import motion
from kernels.seaplane.closed_form import (
    floating,
    impact,
    is_fitted,
    keel_pressure,
    shape_impact_wedge,
    steady_force,
    still_water,
    wedge_ratios,
)
from kernels.seaplane.layout import (
    CHINE_WET,
    CONTACT_LOST,
    OUTSIDE_THEORY,
    STEP_BUDGET,
    VALUES_STAND,
    Record,
    Records,
)
from kernels.seaplane.summary import report, report_drop, report_heave

DROP_STEP = 0.06
"""The relative change of depth in a step of a drop, which gives its peaks to 0.1%."""
HEAVE_SAMPLES = 33


@kernel
def fill_wedges(deadrise: Array, wedges: Array) -> None:
    """`wedge_ratios` for many points, in a loop of its own so that it is vectorised."""
    for i in range(len(deadrise)):
        wedges[0, i], wedges[1, i], wedges[2, i] = wedge_ratios(deadrise[i])


@inline
def _take_shape(section: Record, point: Record, wedges: Array, i: int) -> None:
    if section.rows <= 1:
        shape_impact_wedge(section, (wedges[0, i], wedges[1, i], wedges[2, i]), point.half_beam)


@inline
def _note_impact(sample: Record, section: Record, depth: float, speed: float, g: float) -> None:
    """Record an instant of an impact, with the force at constant speed.

    The pressure peaks at the jet's root, at C²V²/2, unless the keel's is greater.
    """
    slamming, sample.added_mass, sample.wetted, spread = impact(section, depth, speed)
    sample.heave, sample.heave_rate, sample.heave_acceleration = -depth, -speed, 0.0
    sample.buoyancy = g * still_water(section, depth)[1]
    sample.force = slamming * speed * speed + sample.buoyancy
    stagnation = 0.5 * speed * speed if min(speed, depth) > 0.0 else 0.0
    root, keel = spread * spread * stagnation, stagnation + g * max(depth, 0.0)
    sample.peak_pressure = max(root, keel)
    sample.peak_position = sample.wetted if root > keel else 0.0


@kernel
def trace_entry(point: Record, section: Record, samples: Records) -> None:
    """Fill `samples` at even steps from contact to the final depth."""
    for k in range(len(samples)):
        depth = point.depth * k / (len(samples) - 1)
        samples[k].time = depth / point.speed
        _note_impact(samples[k], section, depth, point.speed, point.gravity)


@kernel
def enter(
    points: Records, results: Records, wedges: Array, section: Record, samples: Records
) -> None:
    for i in range(len(points)):
        point = points[i]
        _take_shape(section, points[i], wedges, i)
        _note_impact(samples[0], section, point.depth, point.speed, point.gravity)
        report(point, results[i], samples[0], point.speed)
        results[i].status = CHINE_WET if point.depth > section.wetting_depth else 0


@inline
def impact_depth(point: Record, section: Record) -> float:
    """Roughly where a drop's force peaks: where the added mass is a fifth of the mass."""
    time, fifth = point.duration, 0.2 * point.mass / point.density
    depth = min(section.wetting_depth, time * (point.speed + 0.5 * point.gravity * time))
    for _ in range(3):
        depth *= min(math.sqrt(fifth / impact(section, depth, 1.0)[1]), 1.0)
    return depth


@inline
def _falling(point: Record, section: Record, depth: float, speed: float) -> float:
    """V̇, from (M + A)·V̇ = M·g − K·V² − g·S."""
    slamming, added_mass, _, _ = impact(section, depth, speed)
    mass = point.mass / point.density
    weight = point.gravity * (mass - still_water(section, depth)[1])
    return (weight - slamming * speed * speed) / (mass + added_mass)


@inline
def _drop_step(point: Record, section: Record, scale: float, depth: float, speed: float) -> float:
    """The time to move by `scale`, or to close in on the chine, where the force jumps."""
    step = scale / math.sqrt(speed * speed + 8.0 * point.gravity * scale)
    gap = section.wetting_depth - depth
    return min(step, (0.9 * gap + 1e-4 * depth) / speed) if min(gap, speed) > 0.0 else step


@kernel
def trace_drop(point: Record, section: Record, samples: Records, fineness: float) -> int:
    """Fill `samples` by the classical Runge–Kutta rule. Returns their count, at most all."""
    seed = 0.5 * impact_depth(point, section)
    time, depth, speed = 0.0, 0.0, point.speed
    for k in range(len(samples)):
        sample, a1 = samples[k], _falling(point, section, depth, speed)
        _note_impact(sample, section, depth, speed, point.gravity)
        sample.time, sample.heave_acceleration = time, -a1
        sample.force += sample.added_mass * a1
        if time >= point.duration:
            return k + 1
        scale = fineness * (seed + abs(depth)) * (1.0 if k else 0.01)
        left = point.duration - time
        dt = min(_drop_step(point, section, scale, depth, speed), fineness * point.duration, left)
        a2 = _falling(point, section, depth + 0.5 * dt * speed, speed + 0.5 * dt * a1)
        a3 = _falling(point, section, depth + dt * (speed + 0.5 * dt * a1) / 2, speed + dt * a2 / 2)
        a4 = _falling(point, section, depth + dt * (speed + 0.5 * dt * a2), speed + dt * a3)
        depth += dt * (speed + dt * (a1 + a2 + a3) / 6.0)
        speed += dt * (a1 + 2.0 * (a2 + a3) + a4) / 6.0
        time = point.duration if dt >= left * (1.0 - 1e-9) else time + dt
    return len(samples)


@kernel
def drop(
    points: Records, results: Records, wedges: Array, section: Record, samples: Records
) -> None:
    for i in range(len(points)):
        point, result = points[i], results[i]
        _take_shape(section, points[i], wedges, i)
        count = trace_drop(point, section, samples, DROP_STEP)
        highest, lowest = 0.0, 0.0
        for sample in samples[:count]:
            highest, lowest = max(highest, sample.heave), min(lowest, sample.heave)
        failure = STEP_BUDGET if samples[count - 1].time < point.duration else 0
        report_drop(point, result, samples[1:count], section.half_beam, failure)
        if -lowest > section.wetting_depth:
            result.status |= CHINE_WET
        if highest > 0.0 and not failure:
            result.status |= CONTACT_LOST | VALUES_STAND


@kernel
def trace_heave(point: Record, section: Record, samples: Records, cycles: Records) -> None:
    """Fill `samples` from `cycles`, each a time and `motion.cycle_at` it for ω = 1."""
    omega, gravity = point.omega, point.gravity
    for k in range(len(samples)):
        sample, cycle = samples[k], cycles[k]
        sample.time, sample.cos, sample.sin = cycle.time / omega, cycle.value.real, cycle.value.imag
        sample.heave = point.heave_amplitude * cycle.value.real - point.draft
        sample.heave_rate = point.heave_amplitude * omega * cycle.rate
        sample.heave_acceleration = point.heave_amplitude * omega * omega * cycle.acceleration
        coefficients = floating(section, -sample.heave, omega, gravity)
        sample.added_mass, sample.buoyancy = coefficients[1], gravity * coefficients[2]
        sample.force = steady_force(coefficients, -sample.heave_rate, gravity)
        sample.force -= sample.added_mass * sample.heave_acceleration
        sample.wetted = still_water(section, -sample.heave)[0]
        sample.peak_pressure = keel_pressure(section, -sample.heave, gravity, sample.force)
        sample.peak_position = 0.0


@kernel
def fill_cycles(cycles: Records, first: float, last: float) -> None:
    """The cycle at even steps between two numbers of periods."""
    for k in range(len(cycles)):
        cycle = cycles[k]
        cycle.time = 2.0 * math.pi * (first + (last - first) * k / (len(cycles) - 1))
        cycle.value, rate, acceleration = motion.cycle_at(1.0, cycle.time)
        cycle.rate, cycle.acceleration = rate.real, acceleration.real


@kernel
def heave(
    points: Records,
    results: Records,
    wedges: Array,
    section: Record,
    samples: Records,
    cycles: Records,
) -> None:
    for i in range(len(points)):
        point, result = points[i], results[i]
        _take_shape(section, point, wedges, i)
        trace_heave(point, section, samples, cycles)
        report_heave(point, result, samples)
        fitted = is_fitted(section, point.draft, point.omega, point.gravity, False)
        if point.heave_amplitude > 0.0 and not fitted:
            result.status |= OUTSIDE_THEORY
        if point.heave_amplitude >= point.draft:
            result.status |= CONTACT_LOST | VALUES_STAND
