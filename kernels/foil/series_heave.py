"""The closed formulas of 2014, (36)–(59), for harmonic heave at any phase.

They are written in V_cos = cos φ1/λp and V_sin = sin φ1/λp, so pure pitch is an ordinary point.
"""

import numpy as np

from kernels.foil import series_derived as derived
from kernels.foil.series_means import SeriesMeans
from kernels.simd.lanes import Real


def _normal_by_heave(theta0: Real, V_cos: Real, V_sin: Real, ShX: Real) -> Real:
    """⟨vn·Vy⟩, (36). Its third term is mended: the scan has the part with cos²ϑ alone."""
    t2, swing = theta0**2, ShX * theta0
    heave = _heave_squared(t2, V_cos, V_sin)
    return heave + (swing * V_cos + 0.5 * swing**2 - 0.5 * theta0 * V_sin) * (1 - 0.125 * t2)


def _normal_squared(theta0: Real, V_cos: Real, V_sin: Real, ShX: Real) -> Real:
    """⟨vn²·cos ϑ⟩, (58)."""
    t2, swing = theta0**2, ShX * theta0
    return (
        V_cos**2 * (0.5 - 0.1875 * t2 + 0.0469 * t2**2)
        + V_sin**2 * (0.5 - 0.5625 * t2 + 0.2345 * t2**2)
        - theta0 * V_sin * (1 - 0.875 * t2 + 0.256 * t2**2)
        + t2 * (0.5 - 0.3125 * t2 + 0.0608 * t2**2)
        + _swing_terms(t2, V_cos, swing)
    )


def _speed_squared(theta0: Real, V_cos: Real, V_sin: Real, ShX: Real) -> Real:
    """⟨U²·cos ϑ⟩, (59)."""
    t2 = theta0**2
    return 1 - 0.25 * t2 + _heave_squared(t2, V_cos, V_sin) + _swing_terms(t2, V_cos, ShX * theta0)


def _heave_squared(t2: Real, V_cos: Real, V_sin: Real) -> Real:
    """⟨V²·cos ϑ⟩, with t2 = ϑ0²."""
    return 0.5 * (V_cos**2 * (1 - 0.125 * t2) + V_sin**2 * (1 - 0.375 * t2))


def _swing_terms(t2: Real, V_cos: Real, swing: Real) -> Real:
    """What the mid-chord's swing about the pivot, of speed Sh·ϑ0·X, adds to (58) and (59)."""
    return swing * V_cos * (1 - 0.25 * t2) + 0.5 * swing**2 * (1 - 0.125 * t2)


def heave_means(Sh: Real, theta0: Real, X: Real, V_cos: Real, V_sin: Real) -> SeriesMeans:
    """The means for ϑ = ϑ0·sin τ and V = V_cos·cos τ + V_sin·sin τ."""
    ShX = Sh * X
    mean_square = 1 + 0.5 * (V_cos**2 + V_sin**2)
    slowness = 1 / np.sqrt(mean_square)
    e_cos, e_sin = 0.5 * (V_cos**2 - V_sin**2) * slowness**2, V_cos * V_sin * slowness**2
    motion = theta0, V_cos, V_sin, ShX, e_cos, e_sin

    rate_by_pitch = Sh * derived.normal_rate_by_pitch(theta0, V_cos, ShX)
    rate_by_attack = Sh * slowness * derived.normal_rate_by_attack(*motion)
    turn_by_attack = Sh**2 * slowness * derived.pitch_acceleration_by_attack(*motion)
    heave_ahead = 0.5 * (V_cos + ShX * theta0 * (1 - 0.125 * theta0**2))  # (51), (57)
    return SeriesMeans(
        _normal_by_heave(theta0, V_cos, V_sin, ShX),
        rate_by_pitch + rate_by_attack,
        Sh * theta0 * heave_ahead,
        Sh**2 * derived.pitch_acceleration_by_pitch(theta0) + turn_by_attack,
        mean_square * slowness * derived.heave_flap_with_pitch(*motion),
        mean_square * slowness * derived.heave_flap_ahead(*motion),
        0.5 * V_sin,
        heave_ahead,
        _normal_squared(theta0, V_cos, V_sin, ShX),
        _speed_squared(theta0, V_cos, V_sin, ShX),
        rate_by_attack,
        turn_by_attack,
        -rate_by_pitch,
    )
