"""The large-angle theory: thrust averaged over a truncated normal distribution of the flow's angle.

r = (2 + μ²)·∫G·E dα/∫E dα over 0…π, with E = exp(−μ²α²/2) and G = Cy(qα)·sin α − Cx(qα)·cos α.
A rigid wing has q = 1, and an elastic mount the q of 0…1 that gives the most thrust.
"""

import math
from typing import NamedTuple

import numpy as np

from kernels.arrays import Array
from kernels.jit import inline, kernel, kernel_with
from kernels.quadrature.gauss import gauss_rule
from kernels.simd.elementary import decay, sincos
from kernels.wave.peaks import maximiser
from kernels.wave.polar import END, STALLED, attached, piece_angle, stalled

_REACH = 8.0
"""Standard deviations of the angle that the integral covers."""
_SCAN = 20
_SHORT = 8
# One array, so that the loop over nodes has a length unknown to LLVM, which then vectorises it.
_RULES = np.hstack([gauss_rule(_SHORT), gauss_rule(24)])


class Wing(NamedTuple):
    """A polar, its mount and the hull that it tows."""

    pieces: Array
    elastic: bool
    drag: float


@inline
def _push(coefficients: tuple[float, float], alpha: float, mu: float) -> float:
    """G·E."""
    sin, cos = sincos(alpha)
    return (coefficients[0] * sin - coefficients[1] * cos) * decay(0.5 * (mu * alpha) ** 2)


@kernel_with(reorder=True)
def mounted_thrust(q: float, context: tuple[Array, float]) -> float:
    """r at a given q, for the context (pieces, μ). The integral is split where the polar bends."""
    pieces, mu = context
    reach, start, total = min(math.pi, _REACH / mu), 0.0, 0.0
    for k in range(len(pieces)):
        stop = min(reach, pieces[k, END] / q)
        width, part = stop - start, 0.0
        short = width * (mu + 1.0) < 1.5 and not pieces[k, STALLED]
        nodes = _RULES[0, :_SHORT] if short else _RULES[0, _SHORT:]
        weights = _RULES[1, :_SHORT] if short else _RULES[1, _SHORT:]
        if pieces[k, STALLED]:
            for j in range(len(nodes)):
                alpha = start + width * nodes[j]
                coefficients = stalled(pieces, k, piece_angle(pieces, k, q * alpha))
                part += weights[j] * _push(coefficients, alpha, mu)
        else:
            for j in range(len(nodes)):
                alpha = start + width * nodes[j]
                coefficients = attached(pieces, k, piece_angle(pieces, k, q * alpha))
                part += weights[j] * _push(coefficients, alpha, mu)
        start, total = stop, total + width * part
        if stop >= reach:
            break
    return (2.0 + mu * mu) * total / _spread(mu)


@inline
def _spread(mu: float) -> float:
    """∫E dα over 0…π."""
    if mu < 1e-9:
        return math.pi
    return math.sqrt(0.5 * math.pi) * math.erf(math.pi * mu / math.sqrt(2.0)) / mu


_best_mount = maximiser(mounted_thrust)


@inline
def _mounts(pieces: Array) -> Array:
    """The q to scan: 21 even steps, and halvings of the first for a wing that stalls very early."""
    halvings = max(0, math.ceil(math.log2(math.pi / (_SCAN * pieces[0, END]))))
    grid = np.zeros(halvings + _SCAN + 1)
    for k in range(1, len(grid)):
        grid[k] = (k - halvings if k > halvings else 0.5 ** (halvings + 1 - k)) / _SCAN
    return grid


@kernel
def net_thrust(mu: float, wing: Wing) -> tuple[float, float]:
    """r less the hull's drag, and q."""
    if wing.elastic:
        q, thrust = _best_mount(_mounts(wing.pieces), (wing.pieces, mu))
    else:
        q, thrust = 1.0, mounted_thrust(1.0, (wing.pieces, mu))
    return thrust - wing.drag * mu * mu, q
