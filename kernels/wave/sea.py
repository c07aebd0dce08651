"""The sea's spectrum, and the quadrature over its frequencies.

With x = ω/ωp for the peak's frequency ωp, the spectrum S(ω) is `level` times

    WIND      x⁻⁶·exp(−1.5/x⁴)                                   a developed wind sea
    JONSWAP   x⁻⁵·exp(−1.25/x⁴)·γ^r,  r = exp(−(x − 1)²/(2w²))   w = 0.07 below the peak, else 0.09
    TABLE     a record's densities, joined by straight lines     with `level` and ωp both 1

A point's sea is three numbers: `level`, ωp, and `shape`, which is ln γ or the record's number.
"""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import Array
from kernels.jit import inline, kernel_with
from kernels.quadrature.gauss import gauss_rule
from kernels.simd.elementary import decay

GRAVITY = 9.81
WIND, JONSWAP, TABLE = range(3)
FREQUENCY, VARIANCE, DAMPING = range(3)
"""The rows of the nodes: ω, S·dω, and the factor exp(−kh) by which a wave fades with depth."""

_NODES, _WEIGHTS = gauss_rule(8)
_GROWTH = 1.25
"""A panel of a formula's spectrum ends within this factor of its start."""
_MOST_PANELS = 450
"""Besides one for each knot. A cut-off of 12 rad/s and a spacing of 50 m need under 400."""
_FAINTEST = 128.0
"""The end of the range of `decay`."""


class Spectra(NamedTuple):
    """What all the points' seas share."""

    kind: int
    starts: NDArray[np.int64]
    """Where each record's knots begin, and where the last one's end."""
    knots: Array
    """The x at which panels must end. Outside them there are no waves."""
    densities: Array
    """S at the knots of a table."""


def _formula(kind: int, *knots: float) -> Spectra:
    return Spectra(kind, np.array([0, len(knots) + 1]), np.array([*knots, np.inf]), np.empty(0))


WIND_SEA = _formula(WIND, 0.44, 0.53, 0.64)
JONSWAP_SEA = _formula(JONSWAP, 0.42, 0.5, 0.6, 0.7, 0.8, 0.87, 0.94, 1, 1.07, 1.15, 1.25, 1.4)


def wavelength(frequency: Any) -> Any:
    """2π/k in deep water, for ω in rad/s."""
    return 2 * math.pi * GRAVITY / frequency**2


def wind_variance(wind: Any) -> Any:
    """Dz in m², for the wind in m/s."""
    return 1e-8 * (wind * (45.0 + wind * (11.0 + wind * (7.8 - 0.15 * wind)))) ** 2


def wind_peak(wind: Any) -> Any:
    """ωp in rad/s."""
    return 0.058 + 5.38 / wind + 16.0 / wind**2


def wind_moment(order: int) -> float:
    """∫xᵒʳᵈᵉʳ·S/`level`·dx over all x."""
    power = (5 - order) / 4
    return math.gamma(power) / (4 * 1.5**power)


def jonswap_moment(order: int, log_gamma: Any) -> Any:
    """The same of JONSWAP's spectrum, by the series γ^r = Σ(r·ln γ)ⁿ/n!, for γ up to 20."""
    return np.polyval(_jonswap_series(order), log_gamma)


@cache
def _jonswap_series(order: int) -> Array:
    nodes, weights = gauss_rule(96)
    x = 1.0 + 0.7 * np.r_[-0.8 * nodes, nodes]
    weights = 0.7 * np.r_[0.8 * weights, weights] * x ** (order - 5.0) * np.exp(-1.25 / x**4)
    peaked = np.array([_peakedness(value) for value in x])
    terms = [weights @ peaked**n / math.factorial(n) for n in range(25, 0, -1)]
    power = (4 - order) / 4
    return np.array([*terms, math.gamma(power) / (4 * 1.25**power)])


@inline
def _peakedness(x: float) -> float:
    """r."""
    distance = (x - 1.0) * (1.0 / 0.07 if x < 1.0 else 1.0 / 0.09)
    return decay(min(0.5 * distance * distance, _FAINTEST))


@inline
def node_buffer(spectra: Spectra) -> Array:
    """Room for the nodes of any point."""
    knots = 0
    for record in range(len(spectra.starts) - 1):
        knots = max(knots, spectra.starts[record + 1] - spectra.starts[record])
    return np.empty((3, len(_NODES) * (_MOST_PANELS + knots)))


@kernel_with(reorder=True)
def place_nodes(
    spectra: Spectra, sea: tuple[float, float, float], depth: float, cutoff: float,
    length: float, shifts: tuple[float, float], nodes: Array,
) -> int:  # fmt: skip
    """Fill `nodes` with Gauss panels up to `cutoff`, and count them.

    A panel spans at most half a wave of the phase k·`length`. The frequency of encounter is
    ω·(1 + shift·ω), with a shift between `shifts`, the least and the greatest. Its zero is a pole
    of the motions, so a panel also spans at most a third of the way to that.
    """
    level, peak, shape = sea
    is_table = spectra.kind == TABLE
    record = int(shape) if is_table else 0
    half_wave = math.pi * GRAVITY / max(length + depth, 1e-9)
    count, frequency, variance = 0, nodes[FREQUENCY], nodes[VARIANCE]
    for k in range(spectra.starts[record], spectra.starts[record + 1] - 1):
        start, stop = peak * spectra.knots[k], peak * spectra.knots[k + 1]
        low, high = (spectra.densities[k], spectra.densities[k + 1]) if is_table else (1.0, 1.0)
        left, end, slope = start, min(stop, cutoff), (high - low) / (stop - start)
        while left < end and low + high > 0.0 and count < len(frequency):
            right = min(end, math.sqrt(left * left + half_wave))
            if not is_table:
                right = min(right, _GROWTH * left)
            for shift in shifts:
                if shift != 0.0:
                    right = min(right, left + abs(left + 1.0 / shift) / 3.0)
            for j in range(len(_NODES)):
                frequency[count + j] = omega = left + (right - left) * _NODES[j]
                variance[count + j] = (right - left) * _WEIGHTS[j] * (low + slope * (omega - start))
            left, count = right, count + len(_NODES)
    if spectra.kind == WIND:
        for j in range(count):
            square = (peak / frequency[j]) ** 2
            variance[j] *= level * square**3 * decay(1.5 * square**2)
    elif spectra.kind == JONSWAP:
        top = level * math.exp(shape)
        for j in range(count):
            inverse, below_top = peak / frequency[j], 1.0 - _peakedness(frequency[j] / peak)
            variance[j] *= top * inverse**5 * decay(1.25 * inverse**4 + shape * below_top)
    for j in range(count):
        nodes[DAMPING, j] = decay(min(frequency[j] ** 2 * (depth / GRAVITY), _FAINTEST))
    return count
