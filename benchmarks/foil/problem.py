"""The peers' task: CT at scattered points of the usual range, with a flap of 0.3 chords.

The formulas are written once for SciPy, NumPy, JAX, Dr.Jit and Numba; `xp` is what has `sin`.
Each peer is spared what the product cannot skip: it takes 16 nodes on trust, checks no input, sets
no flag, and fits Theodorsen's function over this range alone. The phases enter by angle addition,
so only sin ϑ and cos ϑ cost a library call at each node.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from scipy.special import hankel2

from sweep.core.declaration import Array

NAMES = ("Sh", "h0", "theta0", "phi", "X", "delta0", "phi_flap")
NODES = 16
SIN_TAU, COS_TAU = (wave(np.arange(NODES) * math.pi / NODES) for wave in (np.sin, np.cos))
CD = 0.02

_c = 1 - 2 * 0.3
_p, _s = math.acos(_c), math.sqrt(1 - _c**2)
PHI1, PHI2 = _p + _s, _p * (1 - 2 * _c) + _s * (2 - _c)
PHI3, PHI4 = _p - _s * _c, -2 * _p * _c + 2 / 3 * _s * (2 + _c**2)


def usual_points(count: int) -> dict[str, Array]:
    generator = np.random.default_rng(0)
    ranges = [(0.2, 2), (0.1, 0.45), (0, 0.9), (math.pi / 3, 2 * math.pi / 3), (-0.5, 0.5)]
    Sh, St, *others = (generator.uniform(*r, count) for r in (*ranges, (-0.3, 0.3), (0, math.tau)))
    return dict(zip(NAMES, (Sh, math.pi * St / Sh, *others), strict=True))


def _fit(part: Callable[[Any, Array], Array]) -> tuple[float, ...]:
    """A polynomial in ln Sh, highest power first, right to 1e-10."""

    def exact(log_Sh: Array) -> Array:
        Sh = np.exp(log_Sh)
        return part(1 / (1 + 1j * hankel2(0, Sh / 2) / hankel2(1, Sh / 2)), Sh)

    fit = Chebyshev.interpolate(exact, 14, np.log([0.2, 2])).convert(kind=Polynomial)
    return tuple(fit.coef[::-1].tolist())


F_FIT, G_FIT = _fit(lambda C, Sh: C.real), _fit(lambda C, Sh: C.imag / Sh)


def formulas(xp: Any, wrap: Callable[[Any], Any] = lambda f: f) -> tuple[Any, Any]:
    """`constants(*point)`, and `integrand(sin τ, cos τ, constants)`."""

    def constants(Sh: Any, h0: Any, theta0: Any, phi: Any, X: Any, delta0: Any, lead: Any) -> Any:
        log_Sh, F, G = xp.log(Sh), 0.0, 0.0
        for i in range(len(F_FIT)):
            F, G = F * log_Sh + F_FIT[i], G * log_Sh + G_FIT[i]
        C_delta = 2 * PHI1 * F - Sh**2 * (PHI4 / 8 + PHI2 / 2 * G)
        C_rate = Sh * (PHI3 / 2 + 2 * PHI1 * G + PHI2 / 2 * F)
        pitch = theta0 * xp.cos(phi), theta0 * xp.sin(phi)
        flap = delta0 * xp.cos(lead), delta0 * xp.sin(lead)
        return Sh, Sh * h0, X, pitch, flap, 2 * math.pi * F, 2 * math.pi * G, C_delta, C_rate

    def integrand(s: Any, c: Any, known: Any) -> Any:
        Sh, heave, X, pitch, flap, C_alpha, C_lag, C_delta, C_rate = known
        theta, omega = pitch[0] * s + pitch[1] * c, Sh * (pitch[0] * c - pitch[1] * s)
        sin, cos, V, swing = xp.sin(theta), xp.cos(theta), heave * c, omega * X
        vn, ut, omega_dot = V * cos - sin + swing, cos + V * sin, -Sh * Sh * theta
        vn_dot = -Sh * heave * s * cos - ut * omega + omega_dot * X
        vn2 = vn * vn
        U2 = vn2 + ut * ut
        U = xp.sqrt(U2)
        g = C_alpha * (vn - 0.25 * omega) + C_lag * (vn_dot - 0.25 * omega_dot) / U
        g -= C_delta * (flap[0] * s + flap[1] * c) * U + C_rate * (flap[0] * c - flap[1] * s)
        return (V + swing * cos) * g - cos * (math.pi / 2 * vn2 + CD * U2)

    return wrap(constants), wrap(integrand)
