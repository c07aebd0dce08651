"""How much of each part of the load acts, under the closures `inviscid` and `viscous`.

Whatever saturates is here, as a function of means over the cycle. The integrands of
`nonlinear.py` therefore stay polynomials, and factor on grids.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from kernels.quadrature.estimate import Estimate
from kernels.simd.lanes import Real


class Constants(NamedTuple):
    """All that is fitted, by scripts/fit_closures.py."""

    wake_lift: float = 18.9
    """The lift that a strong wake adds, by the velocity that sheds it. From the vortex lattice."""
    wake_relief: float = 6.3
    """The lift that it takes away, by the heave velocity. Likewise."""
    stall: float = 0.068
    """The RMS angle at which a steady wing at Re 10⁴ loses half its suction."""
    delay: float = 0.91
    """The growth of that angle with the frequency."""
    drag: float = 0.70
    """The drag that grows with the mean square of the angle of attack."""
    lift_loss: float = 0.73
    """The share of the lift that is lost in steady stall."""
    steady: float = 0.24
    """The frequency at which stall is half steady."""
    CT_band: tuple[float, float] = (0.112, 0.184)
    """The band's half-width at rest, and its growth with the power that is in doubt."""
    CP_band: tuple[float, float] = (0.04, 0.504)


FITTED = Constants()
_HIGHEST_POLAR = 2e6
"""The stall angle levels off at high Re, so it is not extrapolated past the data."""


class Shares(NamedTuple):
    """The factor of each part of the load. `pressure` acts in full."""

    strong_wake: Real
    suction: Real
    friction: Real
    edge_lift: Real


PARTS = ("pressure", *Shares._fields)
SQUARES = ("edge", "wash", "lag")
"""The mean squares on which the shares depend, over that of the speed."""
SHARES = tuple(f"{part} share" for part in Shares._fields)
OUTPUTS = ("CT_inviscid", "CP_inviscid", "CT_band", "CP_band", "suction_kept", *SHARES)


def friction(Re: Real) -> Real:
    """Blasius's on both sides, and a floor that turbulence and thickness leave."""
    return 2.66 / np.sqrt(Re) + 0.006


def stall_scale(Re: Real) -> Real:
    """The steady stall angle over that at Re 10⁴."""
    return np.sqrt(np.sqrt(np.minimum(Re, _HIGHEST_POLAR) / 1e4))


class Parts(NamedTuple):
    """The means of one design."""

    means: Mapping[str, Real]
    """Each of `SQUARES`, and "pressure CT", "pressure CP" and so on."""
    load_error: Real
    """A bound on the sum of the parts' errors, in CT or in CP."""
    square_error: Real
    Se: Real
    """The frequency parameter by the mean speed."""


def outputs(
    parts: Parts, Cd: Real, scale: Real, viscous: bool, fitted: Constants = FITTED
) -> dict[str, Estimate]:
    """CT, CP and each of `OUTPUTS`. `scale` is `stall_scale`."""
    mean, Se = parts.means, parts.Se
    unsteady = Se * Se / (Se * Se + fitted.steady**2)
    limit = ((fitted.stall * scale + fitted.delay * Se * unsteady) ** 2) ** 2
    spread = 1 / (limit + mean["edge"] ** 2)
    kept = limit * spread
    kept_slope = 2 * abs(mean["edge"]) * kept * spread
    shares = Shares(mean["lag"], 1.0, Cd, 0.0)
    if viscous:
        drag = Cd + fitted.drag * unsteady * mean["wash"]
        shares = Shares(mean["lag"], kept, drag, fitted.lift_loss * (1 - unsteady) * (kept - 1))

    found = {name: Estimate(share, 0.0) for name, share in zip(SHARES, shares, strict=True)}
    found["suction_kept"] = Estimate(kept, kept_slope * parts.square_error)
    load_error = parts.load_error * (1 + shares.strong_wake + shares.friction)
    for name in ("CT", "CP"):
        pressure, *others = (mean[f"{part} {name}"] for part in PARTS)
        part = Shares(*others)
        attached = pressure + shares.strong_wake * part.strong_wake
        error = load_error + parts.square_error * abs(part.strong_wake)
        found[f"{name}_inviscid"] = Estimate(attached + part.suction, error)
        value = attached + sum(a * b for a, b in zip(shares[1:], part[1:], strict=True))
        if viscous:
            moved = abs(part.friction) + kept_slope * (abs(part.suction) + abs(part.edge_lift))
            error = error + parts.square_error * moved
        found[name] = Estimate(value, error)
    CT, CP, with_losses = found["CT_inviscid"], found["CP_inviscid"], found["CP"]
    # The theory is least sure of the power that the wake takes, and of what the losses change.
    doubtful = Estimate(
        abs(CP.value - CT.value) + abs(with_losses.value - CP.value),
        4 * with_losses.error + CT.error,
    )
    # Nor has it a leading-edge vortex, whose power in the tanks grows with Se and the suction.
    vortex = Estimate(
        abs(CP.value) * mean["edge"], CP.error * mean["edge"] + abs(CP.value) * parts.square_error
    )
    for name, doubt in (("CT_band", doubtful), ("CP_band", doubtful.plus(np.pi * Se, vortex))):
        least, growth = getattr(fitted, name)
        found[name] = Estimate(least, 0.0).plus(growth, doubt)
    return found
