"""Gauss–Kronrod rules on (0, 1), and what their samples say about the error.

The usual estimate, Kronrod's sum less Gauss's, is the samples' highest coefficient. At a kink
that passes through zero as the kink moves, so four coefficients are read here. And no node sees
the last sliver at either end, so the ends are sampled too, as probes with no weight.
"""

from collections.abc import Sequence
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from kernels.simd.lanes import Real

SHORT, LONG = 23, 63
"""The samples of the two rules: a probe, 21 or 61 nodes in order, and a probe."""

# Over all places of a kink, a jump, a singularity or a peak in the interval, the true error is
# within five times the estimate. tests/models/own/test_integrals.py holds the whole rule to that.
_ROUGH, _SMOOTH = 2.0, 8.0


class Table(NamedTuple):
    places: np.ndarray
    weights: np.ndarray
    coefficients: np.ndarray
    """Rows that give the four highest coefficients, in polynomials orthonormal here."""
    to_start: np.ndarray
    """Gives the value at 0 of the polynomial through the nodes."""


@cache
def table(samples: int) -> Table:
    """Kronrod's nodes are the roots of the polynomial orthogonal to Pₙ times all lower ones."""
    n = (samples - 3) // 2
    z, w = legendre.leggauss(2 * n)
    basis = legendre.legvander(z, n + 1)
    products = (basis * (w * basis[:, n])[:, None]).T @ basis
    stieltjes = np.r_[np.linalg.solve(products[:-1, :-1], -products[:-1, -1]), 1.0]
    nodes = np.sort(np.r_[legendre.leggauss(n)[0], legendre.legroots(stieltjes).real])
    nodes = (nodes - nodes[::-1]) / 2
    basis = legendre.legvander(nodes, 2 * n)
    to_series = np.linalg.inv(basis)
    root = np.sqrt(to_series[0])[:, None]
    return Table(
        np.r_[0.0, (1 + nodes) / 2, 1.0],
        to_series[0],
        (np.linalg.qr(basis * root)[0] * root).T[-4:],
        legendre.legval(-1.0, to_series),
    )


class Sums(NamedTuple):
    value: Real
    error: Real
    """Without what the probes show."""
    ends: tuple[Real, Real]
    """What the nodes expect at the probes."""


def sums(samples: Sequence[Real]) -> Sums:
    """Mirrored nodes are added and subtracted first, which halves the products."""
    rule, centre = table(len(samples)), len(samples) // 2
    pairs = [(samples[i], samples[-1 - i]) for i in range(1, centre)]
    even, odd = [*(a + b for a, b in pairs), samples[centre]], [a - b for a, b in pairs]
    sizes = [
        abs(_dot(row, part)) for row, part in zip(rule.coefficients, (odd, even) * 2, strict=True)
    ]
    middle = _dot((rule.to_start + rule.to_start[::-1]) / 2, even)
    tilt = _dot((rule.to_start - rule.to_start[::-1]) / 2, odd)
    error = np.minimum(_ROUGH * sum(sizes), _SMOOTH * sum(sizes[2:]))
    error = error * (len(samples) / SHORT)  # A pole moves the long rule's coefficients less.
    return Sums(_dot(rule.weights, even), error, (middle + tilt, middle - tilt))


def mass(samples: Sequence[Real]) -> Real:
    """The integral of |f|, near enough. It leaves out the centre, where f may be 0/0."""
    pairs = [abs(samples[i]) + abs(samples[-1 - i]) for i in range(1, len(samples) // 2)]
    return _dot(table(len(samples)).weights, pairs)


def _dot(row: np.ndarray, values: Sequence[Real]) -> Real:
    return sum(weight * x for weight, x in zip(row.tolist(), values, strict=False))


def extremes(samples: Sequence[Real]) -> tuple[Real, Real]:
    return reduce(np.minimum, samples), reduce(np.maximum, samples)


def straight_on(samples: Sequence[Real]) -> Real:
    """The value at the first probe of the line through the two nodes next to it."""
    _, near, far, *_ = table(len(samples)).places.tolist()
    return samples[1] + (samples[1] - samples[2]) * (near / (far - near))
