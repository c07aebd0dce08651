"""Elementary functions with no call and no branch, as Numba does not vectorise libm.

Relative errors are under 4e-12. The polynomials are Chebyshev interpolants.
"""

import math

import numpy as np

from kernels.jit import inline

_TAN_EIGHTH_PI = math.tan(math.pi / 8)


@inline
def log_ratio(a: float, b: float) -> float:
    """ln(a/b) for positive normal numbers, as accurate relative to itself when a is near b.

    A power of two brings b within a factor 1.5 of a, and ln(a/b) = 2 artanh((a−b)/(a+b)).
    """
    a_bits, b_bits = np.float64(a).view(np.int64), np.float64(b).view(np.int64)
    twos = (a_bits - b_bits + (1 << 51)) >> 52
    near = np.int64(b_bits + (twos << 52)).view(np.float64)
    s = (a - near) / (a + near)
    u = s * s
    p = (0.09949426341141598 * u + 0.11078936899950445) * u + 0.14286201333318507
    p = (p * u + 0.1999999743112501) * u + 0.3333333333549659
    return np.float64(np.int32(twos)) * math.log(2.0) + 2.0 * (s + s * u * p)


@inline
def angle(y: float, x: float) -> float:
    """atan2(y, x), for x and y not both zero."""
    steep = abs(y) > abs(x)
    small, large = (abs(x), abs(y)) if steep else (abs(y), abs(x))
    turned = small > _TAN_EIGHTH_PI * large
    t = (small - large if turned else small) / (small + large if turned else large)
    u = t * t
    p = (-0.04042429958033858 * u + 0.07134949083580572) * u - 0.0902891731556706
    p = (p * u + 0.11107489817884963) * u - 0.1428561232049194
    p = (p * u + 0.19999998914814882) * u - 0.333333333314354
    octant = t + t * u * p + (math.pi / 4 if turned else 0.0)
    quadrant = math.pi / 2 - octant if steep else octant
    half = math.pi - quadrant if x < 0.0 else quadrant
    return -half if y < 0.0 else half


@inline
def tangent(x: float) -> float:
    """tan x for |x| up to π/3, from Lambert's continued fraction cut at the term in 15."""
    u = x * x
    above = 2027025.0 - u * (270270.0 - u * (6930.0 - 36.0 * u))
    return x * above / (2027025.0 - u * (945945.0 - u * (51975.0 - u * (630.0 - u))))


@inline
def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inline
def square(z: complex) -> float:
    """|z|²."""
    return z.real * z.real + z.imag * z.imag


@inline
def length(z: complex) -> float:
    """|z|, without hypot's guard against overflow."""
    return math.sqrt(square(z))


@inline
def scaled(z: complex, factor: float) -> complex:
    return complex(z.real * factor, z.imag * factor)


@inline
def quotient(a: complex, b: complex) -> complex:
    """a/b, which gives NaN where Numba's complex division raises."""
    return scaled(a * b.conjugate(), 1.0 / square(b))
