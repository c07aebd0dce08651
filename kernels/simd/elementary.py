"""Elementary functions as polynomials, since the C library's take one number at a time.

These are the cores, each for a stated range, in which it is right to a few units in the last
place unless it says otherwise. `functions.py` extends them to every number.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from kernels.simd.lanes import (
    Lanes,
    Real,
    alternating,
    nearest_octave,
    negligible,
    strictly,
    two_to,
)
from kernels.simd.program import also_scalar

_PI_TAIL = 1.2246467991473532e-16
"""π less its nearest double."""
LN2_HEAD, LN2_TAIL = 0.6931471803691238, 1.9082149292705877e-10
"""The head ends in 21 zero bits, so its product with an exponent is exact."""
_ATAN = (
    -0.333333333314354, 0.19999998914814882, -0.1428561232049194, 0.11107489817884963,
    -0.0902891731556706, 0.07134949083580572, -0.04042429958033858,
)  # fmt: skip
"""(atan t − t)/t³ in t², interpolated at Chebyshev's nodes up to t = tan(π/8)."""


def horner(x: Real, coefficients: Sequence[float]) -> Real:
    """Σ coefficients[n]·xⁿ."""
    total = coefficients[-1]
    with strictly(False):
        for coefficient in coefficients[-2::-1]:
            total = total * x + coefficient
    return total


def clenshaw(x: Real, coefficients: Sequence[float]) -> Real:
    """Σ coefficients[n]·Tₙ(x), with Chebyshev's polynomials."""
    twice, last, before = 2 * x, 0.0, 0.0
    for coefficient in coefficients[:0:-1]:
        last, before = twice * last + (coefficient - before), last
    return x * last + (coefficients[0] - before)


def chebyshev_fit(function: Callable[[np.ndarray], np.ndarray], count: int) -> np.ndarray:
    """`count` coefficients for `clenshaw`. NumPy's `chebinterpolate` loses two more digits."""
    odd = 2 * np.arange(count) + 1
    waves = np.cos(np.outer(np.arange(count), odd) % (4 * count) * (math.pi / (2 * count)))
    values = function(waves[1])
    return np.r_[values.mean(), 2 * (waves[1:] * (values - values.mean())).mean(axis=1)]


@cache
def economised(
    term: Callable[[int], float], high: float, error: float = 1e-16, low: float = 0
) -> list[float]:
    """The shortest polynomial within about `error` of Σ term(n)·xⁿ from `low` to `high`."""
    series = Polynomial([term(n) for n in range(30)]).convert([low, high], Chebyshev)
    return [float(coefficient) for coefficient in series.trim(error).convert(kind=Polynomial).coef]


def _sin_term(n: int) -> float:
    return (-1) ** (n + 1) / math.factorial(2 * n + 3)


def _cos_term(n: int) -> float:
    return (-1) ** (n + 1) / math.factorial(2 * n + 2)


def _asin_term(n: int) -> float:
    return math.comb(2 * n + 2, n + 1) / 4 ** (n + 1) / (2 * n + 3)


def atanh_term(n: int) -> float:
    return 1 / (2 * n + 3)


def _exp_term(n: int) -> float:
    return 1 / math.factorial(n + 2)


def sincos_acute(x: Real, factor: Real = 1.0) -> tuple[Real, Real]:
    """The sine and cosine of factor·x, for |x| ≤ π/2 and |factor| ≤ 1.

    A constant factor goes into the coefficients, and the smaller it is the fewer they are.
    """
    is_pair = isinstance(x, Lanes) and isinstance(factor, np.ndarray)  # See `in_singles`.
    if not (is_pair or (isinstance(factor, float) and factor != 0)):
        x, factor = factor * x, 1.0
    square, high = x * x, float(np.max(abs(factor)) * math.pi / 2) ** 2

    def series(term: Callable[[int], float], first: Real) -> Real:
        coefficients = [1.0, *economised(term, high, negligible() / high)]
        return horner(square, [first * factor ** (2 * n) * c for n, c in enumerate(coefficients)])

    return x * series(_sin_term, factor), series(_cos_term, 1.0)


@also_scalar
def sincos(x: Real) -> tuple[Real, Real]:
    """sin x and cos x, to 1e-15·max(1, |x|)."""
    half_turns = np.rint(x / math.pi)
    sin, cos = sincos_acute(x - half_turns * math.pi - half_turns * _PI_TAIL)
    return alternating(half_turns, sin), alternating(half_turns, cos)


def angle(sin: Real, cos: Real) -> Real:
    """The angle in −π…π that has this sine and cosine."""
    opposite, adjacent = abs(sin), abs(cos)
    low, high = opposite <= 0.5, adjacent <= 0.5
    # The sine of the angle's distance from 0°, 45° or 90°, whichever keeps it within 30°.
    x = np.where(low, opposite, np.where(high, -adjacent, (opposite - adjacent) * math.sqrt(0.5)))
    square = x * x
    distance = x + x * square * horner(square, economised(_asin_term, 0.25, negligible()))
    acute = distance + np.where(low, 0.0, np.where(high, math.pi / 2, math.pi / 4))
    return np.copysign(np.where(cos < 0, math.pi - acute, acute), sin)


@also_scalar
def arctan2(y: Real, x: Real, series: Sequence[float] = _ATAN) -> Real:
    """For x and y not both zero: to a relative 4e-12, or better with a longer `series`.

    `angle` needs no division.
    """
    small, large = np.minimum(abs(x), abs(y)), np.maximum(abs(x), abs(y))
    turned = small > math.tan(math.pi / 8) * large
    t = np.where(turned, small - large, small) / np.where(turned, small + large, large)
    octant = t + t * (t * t) * horner(t * t, series) + np.where(turned, math.pi / 4, 0.0)
    quadrant = np.where(abs(y) > abs(x), math.pi / 2 - octant, octant)
    half = np.where(x < 0, math.pi - quadrant, quadrant)
    return np.where(y < 0, -half, half)


@also_scalar
def tangent(x: Real) -> Real:
    """tan x to a relative 4e-12 for |x| up to π/3, from Lambert's continued fraction."""
    above, below = (2027025, -270270, 6930, -36), (2027025, -945945, 51975, -630, 1)
    return x * horner(x * x, above) / horner(x * x, below)


@also_scalar
def log_ratio(a: Real, b: Real, error: float = 4e-11) -> Real:
    """ln(a/b) for positive normal numbers, as accurate relative to itself when a is near b.

    With b moved near a, ln(a/b) = 2 artanh((a − b)/(a + b)). Its relative error is error/25.
    """
    twos, near = nearest_octave(a, b)
    s = (a - near) / (a + near)
    return twos * math.log(2) + 2 * (
        s + s * (s * s) * horner(s * s, economised(atanh_term, 0.04, error))
    )


def log(x: Real) -> Real:
    return log_ratio(x, 1.0, 10 * negligible())


def exp_parts(x: Real, tail: Real = 0.0) -> tuple[Real, Real]:
    """n and p such that exp(x + tail) = 2ⁿ(1 + p), for |x| up to 1400 and a tiny tail."""
    with strictly(False):
        twos = np.rint(x / math.log(2))
        r = x - twos * LN2_HEAD - twos * LN2_TAIL + tail
        return twos, r + r * r * horner(r, economised(_exp_term, 0.3467, 4e-16, -0.3467))


def exp(x: Real, tail: Real = 0.0) -> Real:
    """For |x| up to 708."""
    twos, rest = exp_parts(x, tail)
    return (1 + rest) * two_to(twos)


@also_scalar
def decay(x: Real) -> Real:
    """exp(−x) for x from −708. Past 708 it stays at 3e-308."""
    return exp(-np.minimum(708.0, x))
