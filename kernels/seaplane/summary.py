"""From a run's samples to its outputs, alike for both theories."""

import math

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.seaplane.layout import CONTACT_LOST, NOT_CONVERGED, VALUES_STAND, Record, Records

PERIODIC = 0.03
"""The most that a first harmonic may change from one period to the next."""
PAST_THE_PEAK = 0.9
"""A drop has shown its peak once the force has fallen to this part of it."""
_MOST_EMERGED = 0.05
"""The part of a hull's stiffness, by `stiffness`, that may leave the water with no flag."""


@kernel
def summit(x: Array, y: Array) -> tuple[int, float, float]:
    """The largest y's index, and the top of the parabola through it and its neighbours."""
    k = 0
    for i in range(len(y)):
        k = i if y[i] > y[k] else k
    if k == 0 or k == len(y) - 1:
        return k, x[k], y[k]
    before, after = x[k] - x[k - 1], x[k + 1] - x[k]
    rise, fall = (y[k] - y[k - 1]) / before, (y[k + 1] - y[k]) / after
    bend = (fall - rise) / (before + after)
    shift = -0.5 * (rise / bend + before)
    return k, x[k] + shift, y[k] - bend * shift * shift


@kernel
def harmonic(period: Records, values: Array) -> complex:
    """The first harmonic c of samples over one period, such that values ≈ Re(c·exp(iωt))."""
    total, last = 0j, len(period) - 1
    for k in range(last + 1):
        weight = period[min(k + 1, last)].time - period[max(k - 1, 0)].time
        total += complex(period[k].cos, -period[k].sin) * (weight * (values[k] - values[0]))
    return total * (1.0 / (period[last].time - period[0].time))


@inline
def report(point: Record, result: Record, sample: Record, speed: float) -> None:
    """A section's outputs from the loads in `sample`, with `speed` for V."""
    squared = speed * speed if speed > 0.0 else math.nan
    result.force_coefficient = sample.force / (squared * -sample.heave)
    result.peak_pressure_coefficient = 2.0 * sample.peak_pressure / squared
    result.force = point.density * sample.force
    result.peak_pressure = point.density * sample.peak_pressure
    result.peak_position = sample.peak_position
    result.added_mass = point.density * sample.added_mass
    result.wetted_width = 2.0 * sample.wetted
    result.peak_deceleration = sample.heave_acceleration
    result.greatest_depth = -sample.heave
    result.damping = result.energy_residual = result.limiter_count = 0.0
    result.status = 0


@kernel
def report_peaks(
    point: Record, result: Record, samples: Records, speed: float, half_beam: float
) -> int:
    """A section's outputs as the largest values in `samples`. Returns the largest force's index.

    The force coefficient takes the depth at that instant.
    """
    k, time, force = summit(samples.time, samples.force)
    depth = -samples[k].heave
    deceleration = summit(samples.time, samples.heave_acceleration)[2]
    if samples[min(k + 1, len(samples) - 1)].wetted >= half_beam > samples[k].wetted:
        force, deceleration = samples[k].force, samples.heave_acceleration.max()
    else:
        depth -= (time - samples[k].time) * samples[k].heave_rate
    pressed = 0
    widest = heaviest = deepest = 0.0
    for i in range(len(samples)):
        sample = samples[i]
        pressed = i if sample.peak_pressure > samples[pressed].peak_pressure else pressed
        widest, heaviest = max(widest, sample.wetted), max(heaviest, sample.added_mass)
        deepest = max(deepest, -sample.heave)
    report(point, result, samples[pressed], speed)
    result.force_coefficient = force / (speed * speed * depth) if speed > 0.0 else math.nan
    result.force, result.added_mass = point.density * force, point.density * heaviest
    result.peak_deceleration = deceleration
    result.wetted_width, result.greatest_depth = 2.0 * widest, deepest
    return k


@inline
def report_drop(
    point: Record, result: Record, samples: Records, half_beam: float, failure: int
) -> None:
    """A force that is largest at either end of the run has not shown its peak.

    A run that ends in `failure` after the peak keeps it. It keeps the greatest depth, width and
    added mass too, if the section has stopped sinking.
    """
    peak, last = report_peaks(point, result, samples, point.speed, half_beam), samples[-1]
    result.status = failure
    if failure and last.force < PAST_THE_PEAK * samples[peak].force:
        result.status |= VALUES_STAND
        if result.greatest_depth <= -last.heave:
            result.greatest_depth = result.wetted_width = result.added_mass = math.nan
    if peak == 0 or (peak == len(samples) - 1 and not failure):
        result.status |= NOT_CONVERGED


@inline
def radiation(period: Records) -> complex:
    """The first harmonic of the force less the buoyancy: (Aω − iB)·ω·amplitude."""
    return harmonic(period, period.force) - harmonic(period, period.buoyancy)


@inline
def report_heave(point: Record, result: Record, period: Records) -> None:
    speed = point.omega * point.heave_amplitude
    report_peaks(point, result, period, speed, math.inf)
    force = radiation(period) * (point.density / speed if speed > 0.0 else math.nan)
    result.added_mass, result.damping = force.real / point.omega, -force.imag


@inline
def _largest_acceleration(period: Records, arm: float) -> float:
    largest = 0.0
    for k in range(len(period)):
        largest = max(
            largest, abs(period[k].heave_acceleration + arm * period[k].pitch_acceleration)
        )
    return largest


@inline
def _polar(value: complex) -> tuple[float, float]:
    return abs(value), math.atan2(value.imag, value.real)


@inline
def stiffness(point: Record, section: Record) -> float:
    """How much a station counts at rest, in heave and in pitch alike."""
    return section.length * section.rest_width * (1 + 12 * (section.position / point.length) ** 2)


@inline
def _emerges(point: Record, sections: Records, heave: complex, pitch: complex) -> bool:
    """Whether stations that matter move against the wave by more than their drafts."""
    total = emerged = 0.0
    for section in sections:
        against = heave + pitch * section.position - complex(section.wave_cos, section.wave_sin)
        total += stiffness(point, section)
        emerged += stiffness(point, section) if abs(against) > section.draft else 0.0
    return emerged > _MOST_EMERGED * total


@inline
def report_hull(
    point: Record, result: Record, sections: Records, before: Records, period: Records, free: bool
) -> None:
    """A hull's outputs from its last `period`, which must repeat the one `before`."""
    heave, pitch = harmonic(period, period.heave), harmonic(period, period.pitch)
    force, moment = harmonic(period, period.force), harmonic(period, period.moment)
    result.heave, result.heave_phase = _polar(heave)
    result.pitch, result.pitch_phase = _polar(pitch)
    result.force, result.force_phase = _polar(force * point.density)
    result.moment, result.moment_phase = _polar(moment * point.density)
    per_wave = 1.0 / point.wave_amplitude if point.wave_amplitude > 0.0 else math.nan
    per_wave = per_wave if free else 0.0
    result.heave_response = result.heave * per_wave
    result.pitch_response = result.pitch * per_wave * point.gravity / point.omega**2
    aft = point.centre_of_mass * point.length
    result.acceleration = _largest_acceleration(period, 0.0)
    result.bow_acceleration = _largest_acceleration(period, point.length - aft)
    result.stern_acceleration = _largest_acceleration(period, -aft)
    result.peak_force, result.peak_moment, result.pitch_acceleration = -math.inf, 0.0, 0.0
    result.peak_pressure = 0.0
    for k in range(len(period)):
        sample = period[k]
        result.peak_pressure = max(result.peak_pressure, point.density * sample.peak_pressure)
        result.peak_force = max(result.peak_force, point.density * sample.force)
        result.peak_moment = max(result.peak_moment, point.density * abs(sample.moment))
        result.pitch_acceleration = max(result.pitch_acceleration, abs(sample.pitch_acceleration))
    arm = point.gyradius * point.length
    if free:
        change = abs(heave - harmonic(before, before.heave))
        change += abs(pitch - harmonic(before, before.pitch)) * arm
        size = max(abs(heave) + abs(pitch) * arm, 0.1 * point.wave_amplitude, 1e-8 * arm)
    else:
        change = abs(force - harmonic(before, before.force))
        change += abs(moment - harmonic(before, before.moment)) / arm
        size = abs(force) + abs(moment) / arm + 1e-6 * point.gravity * point.mass / point.density
    result.status = 0 if change <= PERIODIC * size else NOT_CONVERGED
    if _emerges(point, sections, heave, pitch):
        result.status |= CONTACT_LOST | VALUES_STAND
    result.limiter_count = 0.0
