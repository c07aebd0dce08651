"""The closed formulas of 2007 for a harmonic angle of attack. They need Θ = ϑ0 + α0 below 1.

The coefficients are the printed ones, but for two misprints. The paper has no flap, whose terms
are derived by its steps. Throughout, t2 = ϑ0² and T2 = Θ².
"""

import math

import numpy as np

from kernels.foil import series_derived as derived
from kernels.foil.series_means import SeriesMeans
from kernels.simd.lanes import Real


def _normal_by_heave(T2: Real) -> Real:
    """The bracket of (20), over Θ."""
    tail = 0.07 + T2 * (0.03 + T2 * (0.013 + T2 * (0.003 + T2 * 0.0016)))
    return 1 + T2 * (0.625 + T2 * (0.32 + T2 * (0.16 + T2 * tail)))


def _normal_rate(alpha0: Real, total: Real) -> Real:
    """The last bracket of (22)."""
    T2 = total**2
    by_attack = alpha0 * (1 + T2 * (0.125 + T2 * (-0.016 + T2 * 0.0007)))
    return by_attack - total * (1 + T2 * (-0.125 + T2 * 0.0052))


def _normal_squared(t2: Real, T2: Real) -> Real:
    """The factor of α0²/2 in (25)."""
    level = 1 + T2 * (0.75 + T2 * (0.417 + T2 * (0.21 + T2 * (0.1 + T2 * (0.044 + T2 * 0.012)))))
    second = 0.38 + T2 * (0.31 + T2 * (0.18 + T2 * (0.1 + T2 * (0.044 + T2 * 0.02))))
    fourth = 0.026 + T2 * (0.023 + T2 * (0.014 + T2 * (0.007 + T2**2 * 0.0016)))
    sixth = 0.0008 + T2 * (0.0006 + T2 * 0.0004)
    return level - t2 * (second - t2 * (fourth - t2 * sixth))


def _speed_squared(t2: Real, T2: Real) -> Real:
    """The bracket of (26) without C. The scan has 0.13 for 0.013."""
    return (
        (1 - 0.25 * t2 + 0.016 * t2**2)
        + (0.5 - 0.19 * t2 + 0.013 * t2**2) * T2
        + (0.25 - 0.1 * t2 + 0.008 * t2**2) * T2**2
        + (0.12 - 0.05 * t2 + 0.004 * t2**2) * T2**3
        + (0.035 - 0.016 * t2 + 0.0012 * t2**2) * T2**4
        + (0.024 - 0.011 * t2 + 0.0009 * t2**2) * T2**5
        + (0.011 - 0.0049 * t2 + 0.0004 * t2**2) * T2**6
        + (0.0013 - 0.0006 * t2) * T2**7
        + (0.0007 - 0.0003 * t2) * T2**8
    )


def _suction_rate(t2: Real, T2: Real) -> Real:
    """The square bracket of (32). The scan has 0.5·Θ² where its steps give 0.25·Θ²."""
    return (
        (0.25 * t2 - 0.02 * t2**2)
        + (0.25 - 0.0626 * t2 + 0.0032 * t2**2) * T2
        + (0.042 - 0.013 * t2) * T2**2
        + (0.01 - 0.0036 * t2) * T2**3
        + (0.003 - 0.001 * t2) * T2**4
        + (0.001 - 0.0004 * t2) * T2**5
        + 0.0003 * T2**6
    )


def attack_means(Sh: Real, theta0: Real, X: Real, total: Real) -> SeriesMeans:
    """The means for ϑ = ϑ0·sin τ and V = tan(Θ·sin τ), where `total` is Θ."""
    alpha0, t2, T2 = total - theta0, theta0**2, total**2
    swing, turn = Sh * theta0 * X, 0.5 * Sh**2 * theta0
    heave_ahead = 0.5 * swing * (1 + t2 * (-0.125 + t2 * 0.0052))
    C = swing * heave_ahead  # (21)
    return SeriesMeans(
        0.5 * alpha0 * total * _normal_by_heave(T2) + C,
        turn * X * _normal_rate(alpha0, total),
        Sh * theta0 * heave_ahead,  # (24)
        -turn * total * (1 + T2 * (-0.125 + T2 * 0.005)),  # (23)
        derived.attack_flap_with_pitch(total),
        swing * derived.attack_flap_ahead(theta0, total),
        derived.attack_heave_with_pitch(total),
        heave_ahead,
        0.5 * alpha0**2 * _normal_squared(t2, T2) + C,
        _speed_squared(t2, T2) + C,
        turn * X * alpha0 * _suction_rate(t2, T2),
        -turn * alpha0 * (1 + t2 * (-0.375 + t2 * (0.026 - t2 * 0.00076))),  # (31)
        Sh * theta0 * heave_ahead,  # (33)
    )


def strouhal_of_total_angle(total: Real) -> Real:
    """St from Θ by the four terms of (39)."""
    T2 = total**2
    return total * (1 + T2 * (0.222 + T2 * (0.071 + T2 * 0.0247))) / math.pi


HIGHEST_STROUHAL = strouhal_of_total_angle(math.pi / 2)


def total_angle_of_strouhal(St: Real) -> tuple[Real]:
    """Θ from St by (39), or NaN from `HIGHEST_STROUHAL` on, where (39) puts Θ past π/2.

    St(Θ) is convex, so Newton's steps fall onto the root from a start above it.
    """
    total = np.minimum(math.pi * St, math.pi / 2)
    for _ in range(6):
        T2 = total**2
        slope = (1 + T2 * (3 * 0.222 + T2 * (5 * 0.071 + T2 * 7 * 0.0247))) / math.pi
        total = total - (strouhal_of_total_angle(total) - St) / slope
    return (np.where(St < HIGHEST_STROUHAL, total, np.nan),)
