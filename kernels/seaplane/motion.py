"""A rigid body on a row of sections in a regular head wave, for small pitch.

A state is (H, θ, Ḣ, θ̇): heave upwards and pitch bow up, about the centre of mass. A station lies
ξ forward of it, in the wave η = amplitude·cos(ω²ξ/g + ωt). A lone section is one station at ξ = 0.
"""

import math

from kernels.jit import inline
from kernels.seaplane.layout import Record

State = tuple[float, float, float, float]
Loads = tuple[float, float, float, float, float]
"""The integrals along the hull of G, Gξ, A, Aξ and Aξ², where F = G − A(Ḧ + ξθ̈)."""
Cycle = tuple[complex, complex, complex]

RAMP_PERIODS = 2
NO_LOADS = (0.0, 0.0, 0.0, 0.0, 0.0)


@inline
def cycle_at(omega: float, time: float) -> Cycle:
    """ramp(t)·exp(iωt) and its two time derivatives. The ramp is half a cosine over two periods."""
    turn = complex(math.cos(omega * time), math.sin(omega * time))
    pace = omega / (2 * RAMP_PERIODS)
    ramp, rate, bend = 1.0, 0.0, 0.0
    if pace * time < math.pi:
        cos, sin = math.cos(pace * time), math.sin(pace * time)
        ramp, rate, bend = 0.5 - 0.5 * cos, 0.5 * pace * sin, 0.5 * pace * pace * cos
    second = complex(bend - ramp * omega * omega, 2.0 * rate * omega)
    return turn * ramp, turn * complex(rate, ramp * omega), turn * second


@inline
def state_of(body: Record) -> State:
    return body.heave, body.pitch, body.heave_rate, body.pitch_rate


@inline
def set_state(body: Record, state: State) -> None:
    body.heave, body.pitch, body.heave_rate, body.pitch_rate = state


@inline
def prescribed(body: Record, time: float, cycle: Cycle) -> State:
    """The state of a body that is not free: a steady descent, and the cycle."""
    heave = body.rest_heave - body.descent * time + body.heave_amplitude * cycle[0].real
    pitch = body.rest_pitch + body.pitch_amplitude * cycle[0].real
    heave_rate = body.heave_amplitude * cycle[1].real - body.descent
    return heave, pitch, heave_rate, body.pitch_amplitude * cycle[1].real


@inline
def moved(state: State, by: State, accelerations: tuple[float, float], step: float) -> State:
    """`state` after `step` at the rates of `by`."""
    return (
        state[0] + step * by[2],
        state[1] + step * by[3],
        state[2] + step * accelerations[0],
        state[3] + step * accelerations[1],
    )


@inline
def _wave(section: Record, cycle: complex) -> float:
    return section.wave_cos * cycle.real - section.wave_sin * cycle.imag


@inline
def relative(section: Record, state: State, cycle: Cycle) -> tuple[float, float, float]:
    """The keel's height and rate in the wave's frame, and that frame's acceleration η̈."""
    keel = state[0] + section.position * state[1] + section.keel_height - _wave(section, cycle[0])
    rate = state[2] + section.position * state[3] - _wave(section, cycle[1])
    return keel, rate, _wave(section, cycle[2])


@inline
def add_strip(loads: Loads, section: Record, force: float, added_mass: float) -> Loads:
    force, mass, arm = section.length * force, section.length * added_mass, section.position
    return (
        loads[0] + force,
        loads[1] + force * arm,
        loads[2] + mass,
        loads[3] + mass * arm,
        loads[4] + mass * arm * arm,
    )


@inline
def from_neighbours(body: Record, section: Record, cycle: Cycle, damping: float) -> float:
    """The force that finite length adds to a pitching strip whose B is now `damping`.

    In long waves it cancels nearly all of the strip's own damping. That part follows B as the
    strip rises and falls, or else the little that is left would be lost in B's changes.
    """
    own = body.cancelled * damping * section.position * cycle[1].real
    return body.pitch_amplitude * (own - math.sqrt(damping) * (section.neighbours * cycle[2]).real)


@inline
def solve_pair(a: float, b: float, c: float, first: float, second: float) -> tuple[float, float]:
    """The x and y for which ax + by = `first` and bx + cy = `second`."""
    inverse = 1.0 / (a * c - b * b)
    return (c * first - b * second) * inverse, (a * second - b * first) * inverse


@inline
def respond(body: Record, loads: Loads, force: float, moment: float) -> tuple[float, float]:
    """Ḧ and θ̈ under a force and a moment, with the added masses of `loads` among the inertias."""
    return solve_pair(body.mass + loads[2], loads[3], body.inertia + loads[4], force, moment)


@inline
def accelerations_of(body: Record, loads: Loads, cycle: Cycle) -> tuple[float, float]:
    if body.free:
        return respond(body, loads, loads[0] - body.mass * body.gravity, loads[1])
    return body.heave_amplitude * cycle[2].real, body.pitch_amplitude * cycle[2].real


@inline
def note(
    sample: Record, time: float, state: State, cycle: Cycle, loads: Loads, by: tuple[float, float]
) -> None:
    """Record an instant at which the accelerations are `by`."""
    sample.time, sample.cos, sample.sin = time, cycle[0].real, cycle[0].imag
    sample.heave, sample.pitch, sample.heave_rate = state[0], state[1], state[2]
    sample.heave_acceleration, sample.pitch_acceleration = by
    sample.force = loads[0] - loads[2] * by[0] - loads[3] * by[1]
    sample.moment = loads[1] - loads[3] * by[0] - loads[4] * by[1]
    sample.added_mass = loads[2]
