"""Linear theory of a thin plate of any shape in harmonic motion, by Chebyshev series.

A shape is a complex height z(s) and its slope at the distance s from the leading edge, and moves as
Im(z·exp(i·Sh·t)). The pressure is Küssner and Schwarz's, and the suction Garrick's.
"""

import numpy as np
from scipy.fft import dct, dst
from scipy.special import hankel2

NODES = 4096
ANGLE = (np.arange(NODES) + 0.5) * np.pi / NODES
S = (1 + np.cos(ANGLE)) / 2
DS = np.sin(ANGLE) * np.pi / (2 * NODES)


def shape(heave=0.0, theta=0.0, delta=0.0, X=0.0, flap_chord=0.3, curved=False):
    aft = np.maximum(S - 1 + flap_chord, 0)
    drop, slope = (aft**2 / flap_chord, 2 * aft / flap_chord) if curved else (aft, aft > 0)
    return heave - theta * (S - 0.5 - X) - delta * drop + 0j, -theta - delta * slope + 0j


def pressure(Sh, z, slope):
    """The upward load over ρU0², and the strength of its singularity."""
    k, n = Sh / 2, np.arange(1, NODES - 1)
    C = hankel2(1, k) / (hankel2(1, k) + 1j * hankel2(0, k))
    w = dct(1j * Sh * z + slope) / NODES
    edge = w[1] - C * (w[0] + w[1])
    terms = -w[n] - 1j * k / (2 * n) * (w[n - 1] - w[n + 1])
    return edge * np.tan(ANGLE / 2) + dst(np.append(terms, [0, 0]), 3), edge


def load(Sh, motion, mode):
    """The complex force that works on the displacement `mode`, over ½ρU0²S."""
    return 2 * np.sum(pressure(Sh, *motion)[0] * mode[0] * DS)


def means(Sh, motion):
    """CT and CP."""
    (z, slope), (p, edge) = motion, pressure(Sh, *motion)
    CT = np.pi / 4 * abs(edge) ** 2 + np.sum(p * np.conj(slope) * DS).real
    return np.array([CT, -np.sum(p * np.conj(1j * Sh * z) * DS).real])


def sprung_pitch(Sh, h0, X, stiffness, damping=0.0, inertia=0.0):
    """The complex pitch that a heave drives."""
    pitch = shape(theta=1, X=X)
    structure = stiffness + 1j * Sh * damping - Sh**2 * inertia
    return load(Sh, shape(heave=h0), pitch) / (structure - load(Sh, pitch, pitch))
