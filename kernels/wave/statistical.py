"""The statistically linearised theory: lift is limited at αm′, which scales K by erf(αm′μ/√2).

The kernels take 1-D arrays of K, αm′ and the friction, which is cx0 and the hull's drag.
"""

import math

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.roots import root_finder
from kernels.wave.section import linear_thrust, linear_top_speed

Wing = tuple[float, float, float]


@inline
def _thrust(mu: float, wing: Wing) -> float:
    gain, stall, friction = wing
    return linear_thrust(gain * math.erf(stall * mu / math.sqrt(2.0)), friction, mu)


@inline
def _statistical_thrust_over_mu(mu: float, wing: Wing) -> float:
    return _thrust(mu, wing) / mu


@inline
def _statistical_power_slope(mu: float, wing: Wing) -> float:
    """d(μr)/dμ, over μ."""
    gain, stall, friction = wing
    steepening = gain * stall * math.sqrt(2.0 / math.pi) * math.exp(-0.5 * (stall * mu) ** 2)
    return _thrust(mu, wing) / mu + steepening - 2.0 * friction * mu


_top_speed = root_finder(_statistical_thrust_over_mu, 1e-10)
_best_speed = root_finder(_statistical_power_slope, 1e-10)


@kernel
def thrust(gain: Array, stall: Array, friction: Array, mu: Array, out: Array) -> None:
    """Fill `out[0]` with r(μ)."""
    for i in range(len(mu)):
        out[0, i] = _thrust(mu[i], (gain[i], stall[i], friction[i]))


@kernel
def speeds(gain: Array, stall: Array, friction: Array, out: Array) -> None:
    """Fill the first one or all of the rows μmax, μp and pmax.

    The two limits of erf x, 1 and 2x/√π, bound μmax, and put μp between 0.57 and 0.67 of it.
    """
    out[:] = 0.0
    for i in range(len(gain)):
        if gain[i] <= 0.0:
            continue
        wing = (gain[i], stall[i], friction[i])
        stalled = gain[i] * stall[i] * math.sqrt(2.0 / math.pi) / friction[i]
        bound = min(linear_top_speed(gain[i], friction[i]), stalled)
        a, b = 0.7 * bound, 1.01 * bound
        at_a, at_b = _statistical_thrust_over_mu(a, wing), _statistical_thrust_over_mu(b, wing)
        out[0, i] = _top_speed(a, at_a, b, at_b, wing)
        if len(out) > 1:
            a, b = 0.5 * out[0, i], 0.75 * out[0, i]
            at_a, at_b = _statistical_power_slope(a, wing), _statistical_power_slope(b, wing)
            out[1, i] = _best_speed(a, at_a, b, at_b, wing)
            out[2, i] = out[1, i] * _thrust(out[1, i], wing)
