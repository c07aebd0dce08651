"""exp, sin and cos as polynomials, since a call to libm keeps a loop from being vectorised."""

import math

import numpy as np

from kernels.jit import inline

_EXP = tuple(1 / math.factorial(k) for k in range(13, -1, -1))
_SIN = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(9, -1, -1))
_COS = tuple((-1) ** k / math.factorial(2 * k) for k in range(10, -1, -1))


@inline
def _horner(coefficients: tuple[float, ...], x: float) -> float:
    total = 0.0
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


@inline
def decay(x: float) -> float:
    """exp(−x) for 0 ≤ x ≤ 128, to a relative 1e-12."""
    power = _horner(_EXP, x * (-1.0 / 256.0))
    for _ in range(8):
        power *= power
    return power


@inline
def _within_quarter_turn(x: float) -> float:
    return x - math.pi * np.rint(x * (1.0 / math.pi))


@inline
def sin_squared(x: float) -> float:
    """sin²x, to 1e-15·max(1, |x|)."""
    x = _within_quarter_turn(x)
    return (x * _horner(_SIN, x * x)) ** 2


@inline
def sin_cos(x: float) -> tuple[float, float]:
    """sin x and cos x, as accurate."""
    half = _within_quarter_turn(0.5 * x)
    sin, cos = half * _horner(_SIN, half * half), _horner(_COS, half * half)
    return 2.0 * sin * cos, 1.0 - 2.0 * sin * sin


def gauss_rule(count: int) -> np.ndarray:
    """The rows of Gauss–Legendre nodes and weights on (0, 1)."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return np.array([(nodes + 1) / 2, weights / 2])
