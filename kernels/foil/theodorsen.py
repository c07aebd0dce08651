"""Theodorsen's function F + iG = K₁(ik)/(K₀(ik) + K₁(ik)), at the reduced frequency k = Sh/2."""

import math
from functools import cache

import numpy as np

from kernels.simd.control import choose
from kernels.simd.elementary import chebyshev_fit, clenshaw, economised, horner, log
from kernels.simd.lanes import Real, negligible

_SPLIT = 4.0
"""The Sh at which the ascending series give way to a fit in 1/Sh."""


def theodorsen(Sh: Real) -> tuple[Real, Real]:
    """F and G/Sh, to 1e-14 unless it is run `roughly`.

    G/Sh diverges as ln Sh but always multiplies a rate, so at Sh = 0 it is kept finite.
    """
    return choose(
        Sh <= _SPLIT,
        lambda: _low_frequency(np.maximum(1e-300, np.minimum(_SPLIT, Sh))),
        lambda: _high_frequency(np.maximum(_SPLIT, Sh)),
    )


def _harmonic(n: int) -> float:
    return math.fsum(1 / j for j in range(1, n + 1))


def _j0_term(n: int) -> float:
    return (-1) ** n / math.factorial(n) ** 2


def _j1_term(n: int) -> float:
    return _j0_term(n) / (n + 1)


def _y0_term(n: int) -> float:
    return _j0_term(n) * _harmonic(n)


def _y1_term(n: int) -> float:
    return _j1_term(n) * (_harmonic(n) + _harmonic(n + 1)) / 2


def _low_frequency(Sh: Real) -> tuple[Real, Real]:
    """F + iG = H₁/(H₁ + iH₀) with H = J − iY, by the series in z = k/2 of DLMF 10.2.2, 10.8.1.

    Y₀ and Y₁ stand for π/2 times themselves, and the first-order functions carry a factor z.
    """
    z = Sh / 4
    square, logarithm = z * z, log(z) + np.euler_gamma
    J0, J1, Y0, Y1 = (
        horner(square, economised(term, (_SPLIT / 4) ** 2, 10 * negligible()))
        for term in (_j0_term, _j1_term, _y0_term, _y1_term)
    )
    Y0, Y1 = logarithm * J0 - Y0, square * (logarithm * J1 - Y1) - 0.5
    J0, J1 = math.pi / 2 * J0, math.pi / 2 * z * J1
    real, imaginary = J1 + Y0, z * J0 - Y1
    norm = square * real * real + imaginary * imaginary
    return (square * J1 * real - Y1 * imaginary) / norm, (Y1 * real + J1 * imaginary) / -4 / norm


def _high_frequency(Sh: Real) -> tuple[Real, Real]:
    square = (_SPLIT / Sh) ** 2
    F, G_Sh = (clenshaw(2 * square - 1, fit) for fit in _high_frequency_fits())
    return F, G_Sh * square / _SPLIT**2


@cache
def _high_frequency_fits() -> tuple[list[float], list[float]]:
    """Chebyshev series of F and of G·Sh in 2·(_SPLIT/Sh)² − 1."""

    def exact(x: np.ndarray) -> np.ndarray:
        Sh = _SPLIT / np.sqrt((x + 1) / 2)
        z = 0.5j * Sh
        tail = np.zeros_like(z)
        for n in range(300, 0, -1):  # Temme's continued fraction for K₁/K₀ − 1.
            tail = (n - 0.5) ** 2 / (2 * (z + n) - tail)
        excess = (0.5 - tail) / z
        above_half = excess / (4 + 2 * excess)
        return 0.5 + above_half.real + 1j * above_half.imag * Sh

    fit = chebyshev_fit(exact, 44)
    return fit.real.tolist(), fit.imag.tolist()
