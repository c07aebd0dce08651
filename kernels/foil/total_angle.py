"""The total angle Θ of `harmonic_attack` that gives a Strouhal number."""

import math
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from kernels.simd.elementary import chebyshev_fit, clenshaw, sincos_acute
from kernels.simd.lanes import Real


def total_angle(St: Real) -> tuple[Real]:
    """The root of π·St = ∫ tan(Θ·cos τ) dτ over 0…π/2, to 1e-13.

    With Θ = (π/2)·sin β, β/u is a smooth function of u = St/(1 + St), from St = 0 to infinity.
    """
    u = St / (1 + St)
    beta = u * clenshaw(2 * u - 1, _fit())
    return (math.pi / 2 * sincos_acute(beta)[0],)


def _strouhal(beta: np.ndarray) -> np.ndarray:
    """The poles of the tangent at ±π/2 are integrated exactly, and the rest by Gauss's rule."""
    nodes, weights = legendre.leggauss(16)
    x = np.outer(math.pi / 2 * np.sin(beta), np.cos(math.pi / 4 * (nodes + 1)))
    smooth = (np.tan(x) - 2 * x / (math.pi**2 / 4 - x * x)) @ weights / 4
    return smooth + 4 * beta / (math.pi**2 * np.cos(beta))


@cache
def _fit() -> list[float]:
    def exact(x: np.ndarray) -> np.ndarray:
        u = (x + 1) / 2
        beta, width = np.full_like(u, math.pi / 4), math.pi / 4
        for _ in range(70):
            width /= 2
            beta += np.where(_strouhal(beta) < u / (1 - u), width, -width)
        return beta / u

    return chebyshev_fit(exact, 40).tolist()
