"""The heave of `harmonic_attack`, and the total angle Θ that gives a Strouhal number."""

import math
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from kernels.simd.elementary import angle, chebyshev_fit, clenshaw, economised, horner, sincos_acute
from kernels.simd.lanes import Real


def total_angle(St: Real) -> tuple[Real]:
    """The root of π·St = ∫ tan(Θ·cos τ) dτ over 0…π/2, to 1e-13.

    With Θ = (π/2)·sin β, β/u is a smooth function of u = St/(1 + St), from St = 0 to infinity.
    """
    u = St / (1 + St)
    beta = u * clenshaw(2 * u - 1, _fit())
    return (math.pi / 2 * sincos_acute(beta)[0],)


def travel(total: Real, c: Real) -> Real:
    """∫ tan(Θ·sin u) du from τ to π/2, over Θ, where cos τ = c. At c = 1 it is π·St/Θ."""
    total = np.maximum(abs(total), 1e-100)
    return _travel(total, np.sqrt((math.pi / 2 - total) * (math.pi / 2 + total)), c)


def _travel(total: Real, gap: Real, c: Real) -> Real:
    """The poles of the tangent at ±π/2 are integrated exactly, and the rest by Gauss's rule.

    `gap` is √(π²/4 − Θ²).
    """
    rest = economised(_rest_term, math.pi**2 / 4)
    smooth = sum(
        weight * horner(total * total * (1 - (node * c) ** 2), rest)
        for node, weight in np.transpose(legendre.leggauss(14))[7:].tolist()
    )
    rise = np.maximum(total * c, -total)  # Lanes even where c is the constant 0, as `angle` needs.
    length = np.sqrt(gap * gap + rise * rise)
    return c * smooth + 2 * angle(rise / length, gap / length) / (gap * total)


def mean_square_speed(total: Real) -> Real:
    """1 + ⟨V²⟩ = ⟨sec²(Θ·sin τ)⟩, again as the two nearest poles and a series for the rest."""
    gap_squared = (math.pi / 2 - total) * (math.pi / 2 + total)
    rest = horner(total * total, economised(_mean_rest_term, math.pi**2 / 4))
    return math.pi / (gap_squared * np.sqrt(gap_squared)) + rest


def _mean_rest_term(n: int) -> float:
    return _rest_term(n) * (2 * n + 1) * math.comb(2 * n, n) / 4**n


def _rest_term(n: int) -> float:
    """Of (tan x − 2x/(π²/4 − x²))/x in x², as a sum over the other poles."""
    if n == 0:
        return 1 - 8 / math.pi**2
    return 2 * math.fsum((math.pi * np.arange(1.5, 1e5 ** (1 / n) + 20)) ** (-2.0 * n - 2))


def _strouhal(beta: np.ndarray) -> np.ndarray:
    total = math.pi / 2 * np.sin(beta)
    return total * _travel(total, math.pi / 2 * np.cos(beta), 1.0) / math.pi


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
