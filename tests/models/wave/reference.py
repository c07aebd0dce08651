"""A wing system in a sea, by plain sums over fine grids.

The motions come from solving the balance of the wings' lift, not from the product's formulas.
"""

import math

import numpy as np
from scipy.integrate import quad

G = 9.81
WINGS = {
    "three_wings": [(-1, 0, 1), (0, 0, 2), (1, 0, 1)],
    "long_wing": [(0, -2 / 3, 1), (0, 0, 2), (0, 2 / 3, 1)],
    "cross": [(-1, 0, 1), (1, 0, 1), (0, -1, 1), (0, 1, 1)],
    "combined": [(-1, 0, 2), (1, 0, 2), (0, 0, 2), (0, -2 / 3, 1), (0, 2 / 3, 1)],
}
"""Each wing's place ahead and to the side, over the spacing, and its area."""


def panels(edges, count=12):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * (nodes + 1) / 2).ravel(), (widths * weights / 2).ravel()


def sampled(spectrum, cutoff=6.0, bends=(), count=150):
    """Frequencies, and the variance at each."""
    edges = np.union1d(np.linspace(0, cutoff, count), [b for b in bends if b < cutoff])
    omega, weights = panels(edges)
    return omega, weights * spectrum(omega)


def wind_sea(wind):
    variance = 1e-8 * (45 * wind + 11 * wind**2 + 7.8 * wind**3 - 0.15 * wind**4) ** 2
    peak = 0.058 + 5.38 / wind + 16 / wind**2
    return lambda w: 7.263 * variance / peak * (peak / w) ** 6 * np.exp(-1.5 * (peak / w) ** 4)


def jonswap(Hs, Tp, gamma=3.3):
    peak = 2 * math.pi / Tp

    def shape(w):
        width = np.where(w < peak, 0.07, 0.09) * peak
        raised = gamma ** np.exp(-((w - peak) ** 2) / (2 * width**2))
        return (peak / w) ** 5 * np.exp(-1.25 * (peak / w) ** 4) * raised

    parts = ((0, peak), (peak, 2 * peak), (2 * peak, np.inf))
    total = sum(quad(shape, *ends, epsabs=0, epsrel=1e-11)[0] for ends in parts)
    return lambda w: Hs**2 / 16 / total * shape(w)


def tabulated(frequency, density):
    return lambda w: np.interp(w / (2 * math.pi), frequency, density, 0, 0) / (2 * math.pi)


def directions(spreading, count=16):
    """Angles from the mean direction, and their shares."""
    if not spreading:
        return np.zeros(1), np.ones(1)
    reach = min(math.pi / 2, 9 * spreading)
    ends = 1 - 2 / count * 0.25 ** np.arange(1, 12)
    angles, weights = panels(reach * np.union1d(np.linspace(-1, 1, count + 1), [*ends, *-ends]))
    weights *= np.cos(angles) ** (1 / math.sin(spreading) ** 2 - 2)
    return angles, weights / weights.sum()


def responses(
    waves, layout="three_wings", spacing=3.0, depth=0.0, heading=0.0, spreading=0.0, speed=0.0,
    doppler=False, count=16,
):  # fmt: skip
    """The RMS outputs, for `waves` from `sampled`."""
    (omega, variance), (angles, shares) = waves, directions(spreading, count)
    x, y, area = np.array(WINGS[layout], float).T * [[spacing], [spacing], [1]]
    k, cos, sin = omega[:, None] ** 2 / G, np.cos(heading + angles), np.sin(heading + angles)
    surface = np.exp(1j * ((k * cos)[..., None] * x + (k * sin)[..., None] * y))
    fading = np.exp(-k * depth)[..., None]
    encounter = (omega[:, None] + doppler * k * speed * cos)[..., None]
    # v·α = flow − (a plane in x and y). No force or moment is left by the plane that fits best.
    flow, plane = 1j * omega[:, None, None] * fading * surface, np.array([x**0, x, y]).T
    fit = flow @ (np.linalg.pinv(plane * np.sqrt(area)[:, None]) * np.sqrt(area)).T
    pitch, roll = fit[..., 1:2] / (1j * encounter), fit[..., 2:] / (1j * encounter)
    heave = (fit[..., :1] + speed * pitch) / (1j * encounter)
    wings = heave + pitch * x + roll * y

    def rms(response):
        return np.sqrt(np.einsum("w,d,wdn->n", variance, shares, abs(response) ** 2))

    return {
        "sigma": math.sqrt(rms(flow - fit @ plane.T) ** 2 @ area / area.sum()),
        "sigma_orbital": rms(flow)[0],
        "pitch": rms(pitch)[0],
        "roll": rms(roll)[0],
        "heave": rms(heave)[0],
        "relative_centre": rms(fading - heave)[0],
        "relative_ends": rms(fading * surface - wings)[(x != 0) | (y != 0)].max(),
        "relative_surface": rms(surface - wings).max(),
    }
