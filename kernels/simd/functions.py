"""NumPy's functions on lanes, to a few units in the last place at every number.

Each is a core of `elementary.py` in its ordinary range. The rare lane outside that range goes to
the C library, which has NumPy's answers at NaN, at infinity and outside the domain. All are to
be traced `strictly`.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from kernels.simd import elementary
from kernels.simd.control import amend
from kernels.simd.elementary import LN2_HEAD, LN2_TAIL, economised, exp_parts, horner
from kernels.simd.lanes import Lanes, Real, fma, has_bit, nearest_octave, strictly, two_to, vector
from kernels.simd.memory import by_library

_HALF_PI = (1.5707963267948966, 6.123233995736765e-17, 1.0828566739219139e-32)
"""In three parts, all positive so that sin(−0) keeps its sign."""
_LOG2_E = (1.4426950408889634, 2.0355273740931033e-17)
_LOG10_E = (0.4342944819032518, 1.098319650216765e-17)
_LN2 = (0.6931471805599453, 2.3190468138462996e-17)
_ERF_FAR = (1 / 8, 1 / 3)
"""The range of 1/(2 + x) for x from 1 to 6, past which erf x is 1."""


def _within(usual: Real, value: Real, name: str, *operands: Real) -> Real:
    """`value` in the `usual` lanes, and the C function of that name in the others."""
    return amend(~usual, lambda: by_library(name, *operands), value, rare=True)


def _moderate(x: Real, limit: float = 1e300) -> Real:
    return (x > 1 / limit) & (x < limit)


def _clamped(x: Real, low: float, high: float) -> Real:
    with strictly(False):  # A NaN passes, as the second operand.
        return np.minimum(high, np.maximum(low, x))


def _quadrant(x: Real) -> tuple[Real, Real, Real]:
    """n, and the sine and cosine of x − nπ/2, for |x| up to 1e9."""
    with strictly(False):
        turns = np.rint(x * (2 / math.pi))
    for part in _HALF_PI:
        x = fma(-turns, part, x)
    return turns, *elementary.sincos_acute(x + x, 0.5)


def sin(x: Real) -> Real:
    turns, s, c = _quadrant(x)
    value: Real = np.where(has_bit(turns, 1), c, s)
    return _within(abs(x) < 1e9, np.where(has_bit(turns, 2), -value, value), "sin", x)


def cos(x: Real) -> Real:
    turns, s, c = _quadrant(x)
    value = np.where(has_bit(turns, 1), -s, c)
    return _within(abs(x) < 1e9, np.where(has_bit(turns, 2), -value, value), "cos", x)


def tan(x: Real) -> Real:
    turns, s, c = _quadrant(x)
    odd = has_bit(turns, 1)
    return _within(abs(x) < 1e9, np.where(odd, -c, s) / np.where(odd, s, c), "tan", x)


def arcsin(x: Real) -> Real:
    return elementary.angle(x, np.sqrt((1 - x) * (1 + x)))


def arccos(x: Real) -> Real:
    return elementary.angle(np.sqrt((1 - x) * (1 + x)), x)


def _atan_term(n: int) -> float:
    return (-1) ** (n + 1) * elementary.atanh_term(n)


def arctan2(y: Real, x: Real) -> Real:
    series = economised(_atan_term, math.tan(math.pi / 8) ** 2)
    value = np.copysign(elementary.arctan2(abs(y), x, series), y)
    return _within(_moderate(abs(x) + abs(y)), value, "atan2", y, x)


def arctan(x: Real) -> Real:
    return arctan2(x, Lanes(vector(1.0)))


def hypot(x: Real, y: Real) -> Real:
    square = x * x + y * y
    return _within(_moderate(square, 1e290), np.sqrt(square), "hypot", x, y)


def exp(x: Real, tail: Real = 0.0) -> Real:
    def near_the_ends() -> Real:
        """In two steps, so that it overflows and underflows by itself."""
        twos, rest = exp_parts(_clamped(x, -746.0, 710.0), tail)
        with strictly(False):
            half = np.rint(twos * 0.5)
        return (1 + rest) * two_to(half) * two_to(twos - half)

    def elsewhere() -> Real:
        return amend(~(usual | (x < -746)), near_the_ends, 0.0)

    usual = abs(x) < 708
    return amend(~usual, elsewhere, elementary.exp(x, tail), rare=True)


def exp2(x: Real) -> Real:
    return exp(*_product(_clamped(x, -1100.0, 1100.0), *_LN2))


def expm1(x: Real) -> Real:
    twos, rest = exp_parts(_clamped(x, -40.0, 710.0))
    half = two_to(twos - 1)
    return np.where(abs(x) < 1e-17, x, 2 * (half * rest + (half - 0.5)))


def log(x: Real) -> Real:
    return _within(_moderate(x), elementary.log(x), "log", x)


def _log1p(x: Real) -> Real:
    total = 1 + x
    return np.where(x == 0, x, elementary.log(total) + (x - (total - 1)) / total)


def log1p(x: Real) -> Real:
    return _within(_moderate(1 + x), _log1p(x), "log1p", x)


def _product(x: Real, head: Real, tail: Real) -> tuple[Real, Real]:
    """x·(head + tail), as its nearest double and the rest."""
    product = x * head
    return product, fma(x, head, -product) + x * tail


def _long_log(x: Real) -> tuple[Real, Real]:
    """ln x as its nearest double and the rest, to within 5e-18 and a relative 2e-17."""
    twos, near = nearest_octave(x, 1.0)
    above, below = x - near, x + near
    lost = above - (below - 2 * near)  # What rounding took from the sum.
    inverse = 1 / below
    s = above * inverse
    s_tail = (fma(-s, below, above) - s * lost) * inverse
    square = s * s
    series = square * horner(square, economised(elementary.atanh_term, 0.04, 2e-17))
    whole = twos * LN2_HEAD
    head = whole + 2 * s
    tail = (2 * s - (head - whole)) + (twos * LN2_TAIL + 2 * (s * series + s_tail * (1 + square)))
    total = head + tail
    return total, tail - (total - head)


def _log_to_base(x: Real, factor: tuple[float, float], name: str) -> Real:
    """Through the long logarithm, so that a whole power of the base gives a whole number."""
    head, tail = _long_log(x)
    product, rest = _product(head, *factor)
    return _within(_moderate(x), product + (rest + tail * factor[0]), name, x)


def log2(x: Real) -> Real:
    return _log_to_base(x, _LOG2_E, "log2")


def log10(x: Real) -> Real:
    return _log_to_base(x, _LOG10_E, "log10")


def power(x: Real, y: Real) -> Real:
    """The logarithm's error grows with y, and is two units in the last place at 64."""
    exponent, tail = _product(y, *_long_log(x))

    def elsewhere() -> Real:
        """Every integral from 0 samples 0, which is too often for the library."""
        is_zero = (x == 0) & (np.copysign(1.0, x) > 0) & (abs(y) > 0)
        return _within(usual | is_zero, np.where(y < 0, np.inf, 0.0), "pow", x, y)

    usual = _moderate(x) & (abs(y) <= 64) & (abs(exponent) < 708)
    return amend(~usual, elsewhere, elementary.exp(exponent, tail), rare=True)


def sinh(x: Real) -> Real:
    grown = expm1(abs(x))
    return _within(abs(x) < 700, np.copysign(0.5 * (grown + grown / (grown + 1)), x), "sinh", x)


def cosh(x: Real) -> Real:
    grown = exp(abs(x))
    return _within((abs(x) < 700) | (abs(x) > 711), 0.5 * (grown + 1 / grown), "cosh", x)


def tanh(x: Real) -> Real:
    grown = expm1(2 * _clamped(abs(x), 0.0, 20.0))
    return np.copysign(grown / (grown + 2), x)


def arcsinh(x: Real) -> Real:
    value = _log1p(abs(x) + x * x / (1 + np.sqrt(1 + x * x)))
    return _within(abs(x) < 1e150, np.copysign(value, x), "asinh", x)


def arccosh(x: Real) -> Real:
    value = _log1p((x - 1) + np.sqrt((x - 1) * (x + 1)))
    return _within((x >= 1) & (x < 1e150), value, "acosh", x)


def arctanh(x: Real) -> Real:
    value = 0.5 * _log1p(2 * abs(x) / (1 - abs(x)))
    return _within(abs(x) < 1, np.copysign(value, x), "atanh", x)


def _erf_term(n: int) -> float:
    return (-1) ** (n + 1) * 2 / math.sqrt(math.pi) / math.factorial(n + 1) / (2 * n + 3)


@cache
def _scaled_erfc() -> list[float]:
    """exp(x²)·erfc x, as Chebyshev's series in 1/(2 + x)."""

    def scaled(t: np.ndarray) -> np.ndarray:
        places = 1 / np.interp(t, (-1, 1), _ERF_FAR) - 2
        return np.array([math.exp(x * x) * math.erfc(x) for x in places])

    return elementary.chebyshev_fit(scaled, 17).tolist()


def erf(x: Real) -> Real:
    near = x * horner(x * x, [2 / math.sqrt(math.pi), *economised(_erf_term, 1.0, 2e-17)])

    def far() -> Real:
        size, (low, high) = _clamped(abs(x), 1.0, 6.0), _ERF_FAR
        with strictly(False):
            t = (2 / (2 + size) - (low + high)) / (high - low)
            rest = elementary.decay(size * size) * elementary.clenshaw(t, _scaled_erfc())
        return np.copysign(1 - rest, x)

    return amend(abs(x) > 1, far, near)


def _library(name: str) -> Callable[..., Real]:
    return lambda *operands: by_library(name, *operands)


FUNCTIONS: dict[str, Callable[..., Real]] = {
    **{f.__name__: f for f in (sin, cos, tan, arcsin, arccos, arctan, arctan2, hypot, power)},
    **{f.__name__: f for f in (exp, exp2, expm1, log, log2, log10, log1p, erf)},
    **{f.__name__: f for f in (sinh, cosh, tanh, arcsinh, arccosh, arctanh)},
    **{name: _library(name) for name in ("cbrt", "erfc", "fmod")},
    "gamma": _library("tgamma"),
    "gammaln": _library("lgamma"),
}
"""By the names of NumPy's and SciPy's ufuncs. The last five take one lane at a time."""
