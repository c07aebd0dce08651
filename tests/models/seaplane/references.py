"""Classical solutions that share nothing with the kernels."""

import math

import numpy as np
from scipy.integrate import quad
from scipy.special import exp1


def bobyleff(degrees):
    """The steady cavity drag of a wedge with that deadrise, over ρV²b."""
    alpha = math.radians(90 - degrees)
    n = alpha / math.pi
    integral = quad(lambda x: 1 / (1 + x), 0, 1, weight="alg", wvar=(-n, 0))[0]
    return 4 * alpha * n / ((1 + 2 * n + 4 * n * n * integral) * math.sin(alpha))


def linear_heave(degrees, side, omega, panels=60):
    """Added mass and damping of a wedge with a wet `side`, for b = g = ρ = 1.

    By Green's identity with the pulsating source of deep water, and constant panels.
    """
    t = (1 - np.cos(np.linspace(0, math.pi, panels + 1))) / 2
    chine, k = 1 - 1j * side, omega**2
    keel = -1j * (side + math.tan(math.radians(degrees)))
    ends = np.r_[keel + (chine - keel) * t, (chine + 1j * side * t[2::2])[: panels * (side > 0)]]
    z, element = (ends[1:] + ends[:-1]) / 2, np.diff(ends)
    size, normal = abs(element), -1j * element / abs(element)
    single = double = 0
    for at in (z[:, None], -z.conj()[:, None]):
        for centre, sign in ((at, 1), (at.conj(), -1)):
            a, b = ((end - centre) * size / element for end in (ends[:-1], ends[1:]))
            turn = np.where(abs(a + b) < 1e-12, 0, np.angle(b / a))
            logs = b.real * np.log(abs(b)) - a.real * np.log(abs(a)) - size - a.imag * turn
            single, double = single + sign * logs, double + sign * turn
        u = k * (z.imag + at.imag + 1j * (z.real - at.real))
        wave = np.exp(u)
        principal = wave * (exp1(u) + 1j * math.pi * np.where(u.imag < 0, -1, 1))
        du = 1j * k * normal.conj()
        single = single + size * (-2 * principal.real + 2j * math.pi * wave.real)
        slope = -2 * ((principal - 1 / u) * du).real + 2j * math.pi * (wave * du).real
        double = double + size * slope
    phi = np.linalg.solve(math.pi * np.eye(len(z)) + double, single @ normal.imag)
    force = -2 * (phi * normal.imag) @ size
    return force.real, -omega * force.imag
