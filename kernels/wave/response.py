"""RMS velocities and motions of a wing system in a wind sea.

Each kernel takes 1-D arrays of one length, for the wind, the depth, the cut-off and its own inputs.
"""

import math

from kernels.jit import kernel_with
from kernels.simd.elementary import sincos
from kernels.wave.sea import (
    GRAVITY,
    Array,
    energy,
    height_variance,
    node_buffer,
    peak_frequency,
    peak_wavenumber,
    place_nodes,
)


@kernel_with(reorder=True)
def orbital_velocity(wind: Array, depth: Array, cutoff: Array, out: Array) -> None:
    """RMS[ω]: the vertical velocity of the water."""
    nodes = node_buffer()
    for i in range(len(wind)):
        wavenumber, total = peak_wavenumber(wind[i]), 0.0
        for j in range(place_nodes(wind[i], 0.0, depth[i], cutoff[i], nodes)):
            total += nodes[1, j] * nodes[0, j] * energy(nodes[0, j], wavenumber, depth[i])
        out[0, i] = peak_frequency(wind[i]) * math.sqrt(height_variance(wind[i]) * total)


@kernel_with(reorder=True)
def relative_velocity(
    wind: Array, depth: Array, cutoff: Array, along: Array, across: Array, out: Array
) -> None:
    """σ = RMS[ω·(cos ka₁ − cos ka₂)/2] of two pairs of wings, at ±a₁ and ±a₂ along the waves' path.

    Three wings are the case a₂ = 0, which gives RMS[ω·sin²(ka/2)]. The difference is taken as a
    product of sines, which keeps its digits for long waves.
    """
    nodes = node_buffer()
    for i in range(len(wind)):
        wavenumber, total = peak_wavenumber(wind[i]), 0.0
        wide = 0.5 * wavenumber * (along[i] + across[i])
        narrow = 0.5 * wavenumber * (along[i] - across[i])
        for j in range(place_nodes(wind[i], max(along[i], across[i]), depth[i], cutoff[i], nodes)):
            u = nodes[0, j]
            transfer = u * (sincos(wide * u)[0] * sincos(narrow * u)[0]) ** 2
            total += nodes[1, j] * transfer * energy(u, wavenumber, depth[i])
        out[0, i] = peak_frequency(wind[i]) * math.sqrt(height_variance(wind[i]) * total)


@kernel_with(reorder=True)
def motions(
    wind: Array, depth: Array, cutoff: Array, spacing: Array, cosine: Array, speed: Array,
    doppler: Array, out: Array,
) -> None:  # fmt: skip
    """The rows pitch, heave, and the centre's and ends' motions in the water, of three wings.

    With s, c = sin, cos(ka·cos φ), e = ω/ωe and Z = e·[(1 + c)/2 + v·s/(a·ωe)], they are
    RMS[e·s/a], RMS[Z], RMS[1 − Z] and RMS[√((c − Z)² + (1 − e)²s²)]. `cosine` is |cos φ|, and the
    frequency of encounter is ωe = ω + `doppler`·k·v·cos φ. The heading shortens the distance that
    a wave travels between the wings, but not the lever a about which they pitch.
    """
    nodes = node_buffer()
    for i in range(len(wind)):
        wavenumber, peak = peak_wavenumber(wind[i]), peak_frequency(wind[i])
        along, shift = spacing[i] * cosine[i], doppler[i] * speed[i] * cosine[i] / GRAVITY
        lever = 1.0 / spacing[i]
        pitch = heave = centre = ends = 0.0
        for j in range(place_nodes(wind[i], along, depth[i], cutoff[i], nodes)):
            u = nodes[0, j]
            weight, frequency = nodes[1, j] * energy(u, wavenumber, depth[i]), peak * math.sqrt(u)
            sin, cos = sincos(wavenumber * along * u)
            period = 1.0 / (frequency * (1.0 + shift * frequency))
            ratio = frequency * period
            rise = ratio * (0.5 * (1.0 + cos) + speed[i] * sin * lever * period)
            pitch += weight * (ratio * sin * lever) ** 2
            heave += weight * rise**2
            centre += weight * (1.0 - rise) ** 2
            ends += weight * ((cos - rise) ** 2 + ((1.0 - ratio) * sin) ** 2)
        for row, total in enumerate((pitch, heave, centre, ends)):
            out[row, i] = math.sqrt(height_variance(wind[i]) * total)
