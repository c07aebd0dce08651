"""The spectrum of a developed wind sea, and the quadrature over it.

Sz(ω) = 7.263·(Dz/ωm)·(ωm/ω)⁶·exp(−1.5(ωm/ω)⁴), and RMS[H]² = ∫H²·Sz·exp(−2kh)dω up to the
cut-off, with k = ω²/g. The variable is u = (ω/ωm)² = k/km, in which a phase ka is linear.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inline
from kernels.quadrature.gauss import gauss_rule
from kernels.simd.elementary import decay

Array = NDArray[np.float64]
GRAVITY = 9.81

_NODES, _WEIGHTS = gauss_rule(8)
_LOWEST = 0.2
_DEEPEST = 70.0
"""Waves with 2kh above this add less than 1e-15 of the total."""
_MOST_PANELS = 400
"""A cut-off of 12 rad/s and a spacing of 50 m need under 300."""


@inline
def height_variance(wind: Any) -> Any:
    """Dz in m², for the wind in m/s."""
    return 1e-8 * (wind * (45.0 + wind * (11.0 + wind * (7.8 - 0.15 * wind)))) ** 2


@inline
def peak_frequency(wind: Any) -> Any:
    """ωm in rad/s."""
    return 0.058 + 5.38 / wind + 16.0 / wind**2


@inline
def peak_wavenumber(wind: Any) -> Any:
    """km in rad/m."""
    return peak_frequency(wind) ** 2 / GRAVITY


@inline
def node_buffer() -> Array:
    """Room for the rows u and weight of any sea."""
    return np.empty((2, len(_NODES) * _MOST_PANELS))


@inline
def place_nodes(wind: float, spacing: float, depth: float, cutoff: float, nodes: Array) -> int:
    """Fill `nodes` with Gauss panels that span half a wave of ka at most, and count them."""
    wavenumber = peak_wavenumber(wind)
    end = min(cutoff**2 / GRAVITY, 0.5 * _DEEPEST / max(depth, 1e-9)) / wavenumber
    widest = math.pi / (wavenumber * max(spacing + depth, 1e-9))
    left, count = _LOWEST, 0
    while left < end and count < nodes.shape[1]:
        right = min(left + min(0.5 * left, widest), end)
        for j in range(len(_NODES)):
            nodes[0, count + j] = left + (right - left) * _NODES[j]
            nodes[1, count + j] = (right - left) * _WEIGHTS[j]
        left, count = right, count + len(_NODES)
    return count


@inline
def energy(u: float, wavenumber: float, depth: float) -> float:
    """Sz·exp(−2kh)·(dω/du)/Dz, for the peak's wavenumber km."""
    inverse = 1.0 / u
    spectrum = 0.5 * 7.263 * inverse**3 * math.sqrt(inverse)
    return spectrum * decay(1.5 * inverse**2 + 2.0 * wavenumber * depth * u)
