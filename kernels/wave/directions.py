"""The quadrature over the directions of a short-crested sea.

The energy is spread like cosⁿθ over ±90° about the mean direction. `spreading` is the angle whose
sine is the RMS of sin θ, so that n = 1/sin²(spreading) − 2.

The rule is the trapezoidal one in x, where tan θ = sinh(sinh x). That crowds the nodes towards
±90°, where cosⁿθ is not smooth, and never spreads them wider than they stand at θ = 0.
"""

import math

import numpy as np

from kernels.arrays import Array
from kernels.jit import inline, kernel

COSINE, SINE, SHARE = range(3)
"""The rows of the directions: of the heading into each, and its share of the energy."""

_LONG_CRESTED = 1e-9
_FAINTEST = 28.0
"""Directions beyond exp(−this) of the peak's weight are left out."""
_MOST = 4500
"""The widest spreading needs 4,100 at the greatest phase and the sharpest resonance."""


@inline
def direction_buffer() -> Array:
    """Room for the directions of any point."""
    return np.empty((3, _MOST))


@inline
def _power(spreading: float) -> float:
    """n + 1, as cosⁿθ·dθ = cosⁿ⁺¹θ·cosh x·dx."""
    return 1.0 / math.sin(spreading) ** 2 - 1.0


@inline
def _widest_tangent(spreading: float) -> float:
    if spreading < _LONG_CRESTED:
        return 0.0
    return math.sqrt(math.expm1(2.0 * _FAINTEST / _power(spreading)))


@inline
def greatest_cosine(cosine: float, sine: float, spreading: float) -> float:
    """The greatest cosine of the heading into any of the waves, from that into their mean."""
    tangent = _widest_tangent(spreading)
    secant = math.sqrt(1.0 + tangent * tangent)
    return 1.0 if cosine * secant >= 1.0 else (cosine + abs(sine) * tangent) / secant


@kernel
def place_directions(
    cosine: float, sine: float, spreading: float, fineness: float, out: Array
) -> int:
    """Fill `out`, and count the directions. The response needs `fineness` of them to a radian."""
    if spreading < _LONG_CRESTED:
        out[COSINE, 0], out[SINE, 0], out[SHARE, 0] = cosine, sine, 1.0
        return 1
    power, reach = _power(spreading), math.asinh(math.asinh(_widest_tangent(spreading)))
    half = min(math.ceil(reach * (5.0 + 1.3 * math.sqrt(power) + fineness)), (_MOST - 1) // 2)
    count, total = 2 * half + 1, 0.0
    for j in range(count):
        x = reach * (j - half) / half
        tangent = math.sinh(math.sinh(x))
        cos = 1.0 / math.sqrt(1.0 + tangent * tangent)
        out[COSINE, j] = cos * (cosine - sine * tangent)
        out[SINE, j] = cos * (sine + cosine * tangent)
        out[SHARE, j] = math.cosh(x) * math.exp(-0.5 * power * math.log1p(tangent * tangent))
        total += out[SHARE, j]
    for j in range(count):
        out[SHARE, j] /= total
    return count
