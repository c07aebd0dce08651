"""What the other strips add to a pitching strip's force, by Newman's unified slender-body theory.

A strip alone is a source σ·ξ that sends its waves sideways. A hull that is not many waves long
sends them all round instead, and its bow and stern nearly cancel. The difference reaches each strip
as a standing wave W = M·q, where q is the row of sources, and the strip answers it:

    q + ½(1 − exp 2iδ)·W = σ·ξ,    σ = i·s·exp(iδ),    s² = B/ω

Its A − iB/ω, times ξ, then gains iσW. The fits give no phase δ, so tan δ = k·s, its limit in long
waves. Time goes as exp(iωt), and k = ω²/g.
"""

import math

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inline, kernel
from kernels.seaplane.dense import PANEL, factorise, substitute
from kernels.seaplane.layout import Record, Records

_LONGEST = 20.0
"""The kL beyond which the series lose their digits. Only the ends matter then, and M ~ 1/kL."""


@inline
def _twice_integrated(t: float, radius: float) -> complex:
    """M's kernel, integrated twice from 0 to t, which is k times a distance along the hull.

    The kernel is i/π times Newman's: a logarithm's derivative, less (π/4)(Y₀ + 2iJ₀ + H₀) in
    Bessel's and Struve's functions, which are summed here as power series. The logarithm is taken
    at `radius` from the axis. On the axis itself, fine strips would resonate with each other.
    """
    even, odd, waves = t * t, t**3, 0j
    logarithm = complex(math.log(0.5 * t) + np.euler_gamma if t > 0.0 else 0.0, math.pi)
    for n in range(0, 2 * int(12.0 + 1.5 * t), 2):
        a, b, c = 1.0 / (n + 1), 1.0 / (n + 2), 1.0 / (n + 3)
        waves += (logarithm - a - b) * (even * a * b) + odd * b * c
        even, odd, logarithm = -even * (t * b) ** 2, -odd * (t * c) ** 2, logarithm - 2.0 * b
    slant = math.sqrt(t * t + radius * radius)
    near = complex(np.euler_gamma + math.log(t + slant), math.pi) * t - slant
    return (near - waves) * (0.5j / math.pi)


@inline
def _influences(
    sections: Records, k: float, length: float, radius: float
) -> NDArray[np.complex128]:
    """M: the mean W on each strip from a unit source spread along each."""
    count, held = len(sections), min(_LONGEST / (k * length), 1.0)
    edges, between = np.zeros(count + 1), np.empty((count + 1, count + 1), np.complex128)
    for i in range(count):
        edges[i + 1] = edges[i] + held * k * sections[i].length
    for i in range(count + 1):
        for j in range(i + 1):
            between[i, j] = between[j, i] = _twice_integrated(edges[i] - edges[j], k * radius)
    for i in range(count):
        for j in range(count):
            total = between[i + 1, j] + between[i, j + 1] - between[i, j] - between[i + 1, j + 1]
            between[i, j] = total * (held / (edges[i + 1] - edges[i]))
    return between


@inline
def _phase(section: Record, omega: float, k: float) -> complex:
    """exp(iδ)."""
    tangent = k * math.sqrt(section.rest_damping / omega)
    return complex(1.0, tangent) * (1.0 / math.sqrt(1.0 + tangent * tangent))


@kernel
def couple(body: Record, sections: Records, length: float, widest: float) -> None:
    """Set `body.cancelled` and each station's `neighbours`, as `motion.from_neighbours` uses them.

    `widest` is the waterline's greatest half-width.
    """
    count, omega, k = len(sections), body.omega, body.omega**2 / body.gravity
    influence = _influences(sections, k, length, 0.5 * widest)
    size = (2 * count + PANEL - 1) // PANEL * PANEL
    columns, q, pivots = np.zeros((size, size)), np.zeros(size), np.zeros(size, np.int64)
    for i in range(count):
        section = sections[i]
        phase = _phase(section, omega, k)
        source = 1j * phase * (math.sqrt(section.rest_damping / omega) * section.position)
        q[2 * i], q[2 * i + 1] = source.real, source.imag
        for j in range(count):
            entry = (0.5 - 0.5 * phase * phase) * influence[i, j]
            columns[2 * j, 2 * i] = columns[2 * j + 1, 2 * i + 1] = entry.real
            columns[2 * j, 2 * i + 1], columns[2 * j + 1, 2 * i] = entry.imag, -entry.imag
    for i in range(size):
        columns[i, i] += 1.0
    factorise(columns, pivots)
    substitute(columns, pivots, q)
    strips = lost = 0.0
    for i in range(count):
        section, wave = sections[i], 0j
        for j in range(count):
            wave += influence[i, j] * complex(q[2 * j], q[2 * j + 1])
        section.neighbours = _phase(section, omega, k) * wave * (-1.0 / math.sqrt(omega))
        lever = math.sqrt(section.rest_damping) * section.position
        strips += section.length * lever * lever
        lost += section.length * lever * omega * section.neighbours.imag
    body.cancelled = lost / strips if strips > 0.0 else 0.0
    for section in sections:
        own = math.sqrt(section.rest_damping) * section.position / omega
        section.neighbours -= complex(0.0, body.cancelled * own)
