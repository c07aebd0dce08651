"""Elementary functions as polynomials, since the C library's take one number at a time.

Each is right to a few units in the last place. The coefficients are derived while compiling.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from kernels.foil.simd.lanes import Real

_PI_TAIL = 1.2246467991473532e-16
"""π less its nearest double."""


def horner(x: Real, coefficients: Sequence[float]) -> Real:
    """Σ coefficients[n]·xⁿ."""
    total = coefficients[-1]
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
def economised(term: Callable[[int], float], high: float, error: float = 1e-16) -> list[float]:
    """The shortest polynomial within about `error` of Σ term(n)·xⁿ on 0 ≤ x ≤ `high`."""
    series = Polynomial([term(n) for n in range(30)]).convert([0, high], Chebyshev)
    return [float(coefficient) for coefficient in series.trim(error).convert(kind=Polynomial).coef]


def _sin_term(n: int) -> float:
    return (-1) ** (n + 1) / math.factorial(2 * n + 3)


def _cos_term(n: int) -> float:
    return (-1) ** (n + 1) / math.factorial(2 * n + 2)


def _asin_term(n: int) -> float:
    return math.comb(2 * n + 2, n + 1) / 4 ** (n + 1) / (2 * n + 3)


def _atanh_term(n: int) -> float:
    return 1 / (2 * n + 3)


def sincos_acute(x: Real, factor: Real = 1.0) -> tuple[Real, Real]:
    """The sine and cosine of factor·x, for |x| ≤ π/2 and |factor| ≤ 1.

    A constant factor goes into the coefficients, and the smaller it is the fewer they are.
    """
    if not isinstance(factor, float) or factor == 0:
        x, factor = factor * x, 1.0
    square, high = x * x, (factor * math.pi / 2) ** 2

    def series(term: Callable[[int], float], first: float) -> Real:
        coefficients = [1.0, *economised(term, high, 1e-16 / high)]
        return horner(square, [first * factor ** (2 * n) * c for n, c in enumerate(coefficients)])

    return x * series(_sin_term, factor), series(_cos_term, 1.0)


def sincos(x: Real) -> tuple[Real, Real]:
    """sin x and cos x for x within a few turns of zero."""
    half_turns = np.rint(x / math.pi)
    sin, cos = sincos_acute(x - half_turns * math.pi - half_turns * _PI_TAIL)
    sign = 1 - 2 * abs(half_turns - 2 * np.rint(half_turns / 2))
    return sign * sin, sign * cos


def angle(sin: Real, cos: Real) -> Real:
    """The angle in −π…π that has this sine and cosine."""
    opposite, adjacent = abs(sin), abs(cos)
    low, high = opposite <= 0.5, adjacent <= 0.5
    # The sine of the angle's distance from 0°, 45° or 90°, whichever keeps it within 30°.
    x = np.where(low, opposite, np.where(high, -adjacent, (opposite - adjacent) * math.sqrt(0.5)))
    square = x * x
    distance = x + x * square * horner(square, economised(_asin_term, 0.25))
    acute = distance + np.where(low, 0.0, np.where(high, math.pi / 2, math.pi / 4))
    return np.copysign(np.where(cos < 0, math.pi - acute, acute), sin)


def log(x: Real) -> Real:
    """The natural logarithm of a positive, normal number."""
    mantissa, exponent = np.frexp(x)
    ratio = (mantissa - math.sqrt(0.5)) / (mantissa + math.sqrt(0.5))
    square = ratio * ratio
    atanh = ratio + ratio * square * horner(square, economised(_atanh_term, 0.0295, 1e-14))
    return 2 * atanh + (exponent - 0.5) * math.log(2)
