"""RMS velocities and motions of a wing system in a sea.

RMS[H]² = ∫H²·S·exp(−2kh)·dω up to the cut-off, with k = ω²/g, averaged over the waves' directions.
Each kernel takes 1-D arrays of one length: the sea's three numbers, the depth, the cut-off, and its
own inputs. The system has a pair of wings at ±a₁ along its course, a pair at ±a₂ across it, and the
rest of its area at its centre. At the heading φ, the phases of the pairs are ka₁·cos φ and
ka₂·sin φ, with the sines s₁, s₂ and the cosines c₁, c₂.
"""

import math

import numpy as np

from kernels.arrays import Array
from kernels.jit import inline, kernel_with
from kernels.simd.elementary import sincos
from kernels.wave.directions import (
    COSINE,
    SHARE,
    SINE,
    direction_buffer,
    greatest_cosine,
    place_directions,
)
from kernels.wave.sea import (
    DAMPING,
    FREQUENCY,
    GRAVITY,
    VARIANCE,
    Spectra,
    node_buffer,
    place_nodes,
)

PITCH, ROLL, CLIMB, HEAVE, CENTRE, ALONG, ACROSS = 0, 1, 2, 3, 5, 7, 9
MOTION_ROWS = 11

_KEEPING_PACE = 1e-3
"""Below this ωe/ω, the system rides with a wave."""


@kernel_with(reorder=True)
def orbital_velocity(
    level: Array, peak: Array, shape: Array, depth: Array, cutoff: Array, spectra: Spectra,
    out: Array,
) -> None:  # fmt: skip
    """RMS[ω]: the vertical velocity of the water."""
    nodes = node_buffer(spectra)
    for i in range(len(level)):
        sea, total = (level[i], peak[i], shape[i]), 0.0
        for j in range(place_nodes(spectra, sea, depth[i], cutoff[i], 0.0, (0.0, 0.0), nodes)):
            total += nodes[VARIANCE, j] * (nodes[FREQUENCY, j] * nodes[DAMPING, j]) ** 2
        out[0, i] = math.sqrt(total)


@inline
def _directions_a_radian(length: float, cutoff: float) -> float:
    """A squared response swings with up to 2ka periods in a turn, which needs 2ka/2π and more."""
    return 0.45 * length * cutoff**2 / GRAVITY


@kernel_with(reorder=True)
def relative_velocity(
    level: Array, peak: Array, shape: Array, depth: Array, cutoff: Array, along: Array,
    across: Array, cosine: Array, sine: Array, spreading: Array, spectra: Spectra, out: Array,
) -> None:  # fmt: skip
    """σ = RMS[ω·(c₁ − c₂)/2], where `along` and `across` are a₁ and a₂.

    Three wings are the case a₂ = 0, which gives RMS[ω·sin²(½ka·cos φ)]. The difference is taken as
    a product of sines, which keeps its digits for long waves.
    """
    nodes, directions = node_buffer(spectra), direction_buffer()
    for i in range(len(level)):
        sea, length, total = (level[i], peak[i], shape[i]), max(along[i], across[i]), 0.0
        count = place_nodes(spectra, sea, depth[i], cutoff[i], length, (0.0, 0.0), nodes)
        fineness = _directions_a_radian(length, cutoff[i])
        for d in range(place_directions(cosine[i], sine[i], spreading[i], fineness, directions)):
            first, second = along[i] * directions[COSINE, d], across[i] * directions[SINE, d]
            wide, narrow = (first + second) * (0.5 / GRAVITY), (first - second) * (0.5 / GRAVITY)
            part = 0.0
            for j in range(count):
                square = nodes[FREQUENCY, j] ** 2
                transfer = nodes[DAMPING, j] * sincos(wide * square)[0] * sincos(narrow * square)[0]
                part += nodes[VARIANCE, j] * square * transfer**2
            total += directions[SHARE, d] * part
        out[0, i] = math.sqrt(total)


@kernel_with(reorder=True)
def motions(
    level: Array, peak: Array, shape: Array, depth: Array, cutoff: Array, along: Array,
    across: Array, cosine: Array, sine: Array, spreading: Array, doppler_speed: Array,
    spectra: Spectra, areas: tuple[float, float], from_surface: bool, out: Array,
) -> None:  # fmt: skip
    """The mean squares from which `mean_square` gives the motions at any speed v.

    The wings' lift has no sum and no moment. With the shares m₁ and m₂ of the area in the pairs,
    the frequency of encounter ωe = ω + k·`doppler_speed`·cos φ and e = ω/ωe, that gives the pitch
    e·s₁/a₁, the roll e·s₂/a₂ and the heave

        Z = e·[1 − m₁(1 − c₁) − m₂(1 − c₂)] + v·e·s₁/(a₁·ωe).

    Its last term is the climb along the pitched course. A pair moves against the water by c − Z in
    phase with the wave and by (1 − e)·s out of phase. With `from_surface`, these motions are taken
    against the surface, whose own motion does not fade with depth.

    Each motion is thus P + v·Q, with one Q. The row `CLIMB` holds RMS[Q]², and the two from `HEAVE`
    on hold RMS[P]² and the mean of P·Q, and so on. If the system keeps pace with a wave from
    astern, ωe = 0 and the motions have no bound: all rows are then NaN.
    """
    nodes, directions = node_buffer(spectra), direction_buffer()
    for i in range(len(level)):
        sea, length = (level[i], peak[i], shape[i]), max(along[i], across[i])
        lag, fineness = doppler_speed[i] / GRAVITY, _directions_a_radian(length, cutoff[i])
        shifts = (0.0, 0.0)
        if lag > 0.0:
            astern = max(greatest_cosine(-cosine[i], sine[i], spreading[i]), 0.0)
            shifts = (
                -lag * astern,
                lag * max(greatest_cosine(cosine[i], sine[i], spreading[i]), 0),
            )
        slowest = 1.0 + shifts[0] * cutoff[i]
        is_bounded = slowest > _KEEPING_PACE and not math.isnan(lag)
        for row in range(MOTION_ROWS):
            out[row, i] = 0.0 if is_bounded else math.nan
        if not is_bounded:
            continue
        if lag > 0.0:  # Near resonance, the response peaks within √(2·slowest) of dead astern.
            fineness += 5.0 / math.sqrt(slowest)
        count = place_nodes(spectra, sea, depth[i], cutoff[i], length, shifts, nodes)
        for d in range(place_directions(cosine[i], sine[i], spreading[i], fineness, directions)):
            heading = directions[COSINE, d], directions[SINE, d]
            sums = _sums(nodes, count, (along[i], across[i]), areas, heading, lag, from_surface)
            for row in range(MOTION_ROWS):
                out[row, i] += directions[SHARE, d] * sums[row]


@kernel_with(reorder=True)
def _sums(
    nodes: Array, count: int, levers: tuple[float, float], areas: tuple[float, float],
    heading: tuple[float, float], lag: float, from_surface: bool,
) -> tuple[float, ...]:  # fmt: skip
    """The rows of `motions` for one direction. A system without a lever stays level about it."""
    first, second = levers[0] * heading[0] / GRAVITY, levers[1] * heading[1] / GRAVITY
    over_along = 1.0 / levers[0] if levers[0] > 0.0 else 0.0
    over_across = 1.0 / levers[1] if levers[1] > 0.0 else 0.0
    pitch = roll = climb = heave = heave_q = centre = centre_q = 0.0
    along = along_q = across = across_q = 0.0
    for j in range(count):
        omega, weight, damping = nodes[FREQUENCY, j], nodes[VARIANCE, j], nodes[DAMPING, j]
        s1, c1 = sincos(first * omega**2)
        s2, c2 = sincos(second * omega**2)
        period = 1.0 / (omega * (1.0 + lag * heading[0] * omega))
        follows, water = damping * omega * period, 1.0 if from_surface else damping
        rise = follows * (1.0 - areas[0] * (1.0 - c1) - areas[1] * (1.0 - c2))
        slope = follows * s1 * over_along
        q = slope * period
        p0, p1, p2 = rise - water, rise - water * c1, rise - water * c2
        pitch += weight * slope**2
        roll += weight * (follows * s2 * over_across) ** 2
        climb += weight * q * q
        heave += weight * rise**2
        heave_q += weight * q * rise
        centre += weight * p0**2
        centre_q += weight * q * p0
        along += weight * (p1**2 + ((water - follows) * s1) ** 2)
        along_q += weight * q * p1
        across += weight * (p2**2 + ((water - follows) * s2) ** 2)
        across_q += weight * q * p2
    return pitch, roll, climb, heave, heave_q, centre, centre_q, along, along_q, across, across_q


def mean_square(rows: Array, place: int, speed: Array) -> Array:
    """Of the motion whose rows begin at `place`, from `HEAVE` on."""
    return rows[place] + speed * (2.0 * rows[place + 1] + speed * rows[CLIMB])


def speeds_within(rows: Array, place: int, limit: Array) -> tuple[Array, Array]:
    """The speeds between which that motion's RMS is below `limit`. They are NaN if it never is."""
    climb, spare = np.maximum(rows[CLIMB], 1e-150), limit**2 - rows[place]
    with np.errstate(invalid="ignore"):
        reach = np.sqrt(rows[place + 1] ** 2 + climb * spare)
    return (-rows[place + 1] - reach) / climb, (-rows[place + 1] + reach) / climb
