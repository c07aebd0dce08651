"""Fixed rules on (0, 1): Gauss's, and two whose nodes crowd towards the ends.

Those two have the rows below. The distance to 1 is stored, as 1 − z would lose it.
"""

from functools import cache

import numpy as np

from kernels.arrays import Array

NODE, REST, WEIGHT = range(3)

_WIDEST_STEP = 3.2
"""Beyond this the tanh-sinh weights are below 1e-15."""


@cache
def mapped_gauss(count: int) -> Array:
    """Gauss–Legendre nodes z moved to z³(10 − 15z + 6z²)."""
    z, weights = gauss_rule(count)
    nodes = z**3 * (10 - 15 * z + 6 * z**2)
    return np.array([nodes, nodes[::-1], 30 * weights * (z * (1 - z)) ** 2])


@cache
def tanh_sinh(count: int) -> Array:
    """The double-exponential rule, which resolves features of any small size at either end."""
    steps, width = np.linspace(-_WIDEST_STEP, _WIDEST_STEP, count, retstep=True)
    nodes = 1 / (1 + np.exp(-np.pi * np.sinh(steps)))
    rests = nodes[::-1]
    return np.array([nodes, rests, width * np.pi * np.cosh(steps) * nodes * rests])


def gauss_rule(count: int) -> np.ndarray:
    """The rows of Gauss–Legendre nodes and weights on (0, 1)."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return np.array([(nodes + 1) / 2, weights / 2])
