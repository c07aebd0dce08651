"""What a kernel is compiled for, and how it turns means into outputs and flags."""

import math
from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np

from kernels.foil import losses
from kernels.foil.loads import MEANS, Loads
from kernels.foil.motion import Flap, Flow, Stroke
from kernels.foil.nonlinear import NonlinearLoads
from kernels.foil.peak import curvature
from kernels.foil.wing import Wing
from kernels.quadrature.estimate import Estimate
from kernels.simd.elementary import sincos
from kernels.simd.lanes import FULL_PRECISION, Real

NOT_CONVERGED, STALLED, REVERSED_FLOW, ENERGY_IMBALANCE, EDGE_STALL = 2, 4, 8, 32, 64
UNDECIDED = 128
"""The nodes cannot tell `STALLED` or `REVERSED_FLOW`. `blocks` settles it, and clears this bit."""
OUTPUTS = (*MEANS, *losses.OUTPUTS, "efficiency", "error")
STROKE = ("Sh", "theta0", "X", "heave", "phi")
INPUTS = (*STROKE, "flap_chord", "delta0", "phi_flap", "Cd")

ROUGH_TOLERANCE = 1e-4
"""From here up, single precision serves nearly every point of the usual range."""

_SAFETY = 1.1
_TIE = 2e-5
"""A node that passes a limit by less than this leaves the verdict to the search for the peak.

It covers the rounding of a `rough` case's nodes.
"""


class Limits(NamedTuple):
    """The numbers that all points share."""

    tolerance: Real
    """What an error estimate must meet."""
    aim: Real
    """What the rule refines for: the tolerance, or less on a second try."""
    stall_angle: Real


class Watch(NamedTuple):
    """What a rule's nodes show of the angle of attack."""

    least_cos: Real
    status: Real

    @classmethod
    def of(cls, stroke: Stroke, least_cos: Real, nodes: int, limits: Limits) -> "Watch":
        """From the least cos αc at nodes that are no further apart than π/`nodes`."""
        gap, bend = _SAFETY * (math.pi / nodes) ** 2 / 8, curvature(stroke)
        hidden, hidden_at_right_angle = (
            gap * (a + bend) for a in (limits.stall_angle, math.pi / 2)
        )
        sin, cos = sincos(limits.stall_angle)
        stalled, reversed_flow = least_cos < cos - _TIE, least_cos < -_TIE
        near_stall = ~stalled & ~(least_cos > cos + hidden * (sin + hidden / 2) + _TIE)
        near_reversal = ~reversed_flow & ~(least_cos > hidden_at_right_angle + _TIE)
        status = flag(stalled, STALLED) + flag(least_cos <= 0, REVERSED_FLOW)
        return cls(least_cos, status + flag(near_stall | near_reversal, UNDECIDED))


class Case(NamedTuple):
    """The choices that are compiled in, so that no point pays for another's."""

    harmonic_attack: bool
    closure: str
    small_angle: bool
    outputs: tuple[str, ...]
    """Those of `OUTPUTS` to fill. `status` always follows them."""
    given: tuple[str, ...]
    """The names of the derivatives that are inputs."""
    rough: bool = False
    """Whether the periodic rule first tries single precision."""

    @property
    def nonlinear(self) -> bool:
        return self.closure in ("inviscid", "viscous")

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*INPUTS, *["stall_scale"] * self.nonlinear, *self.given)

    @property
    def means(self) -> tuple[str, ...]:
        """Those whose errors count."""
        needed = {*self.outputs}
        if needed & {"CP", "efficiency"}:
            needed |= {"CT", "CP"}
        if needed == {"error"} or self.nonlinear:
            needed.add("CT")
        return tuple(name for name in (*MEANS, *losses.OUTPUTS) if name in needed)

    @property
    def series_error(self) -> float:
        """Where to cut the series of Theodorsen's function and of the flap's phase.

        An estimate allows for that in proportion to the terms of its mean. A single term, such as
        CT5, may vanish with its derivative while that error does not, and so takes the full series.
        """
        return 1e-9 if self.rough and {*self.means} <= {"CT", "CP"} else FULL_PRECISION

    def loads(self, flow: Flow, flap: Flap, wing: Wing, Cd: Real) -> Loads:
        if self.nonlinear:
            return NonlinearLoads(flow, flap, wing)
        wake = self.closure == "wake"
        return Loads(flow, flap, wing, Cd, wake=wake, small_angle=self.small_angle)

    def undefined(self, least_cos: Real) -> Real:
        """Where (16) has no value, given the least cos αc."""
        return (least_cos <= 0) & (not self.small_angle)

    def results(self, means: Mapping[str, Estimate], watch: Watch, limits: Limits) -> list[Real]:
        """The outputs, and then `status`."""
        found, doubts = {name: means[name] for name in self.means}, 0.0
        if self.nonlinear:
            doubts = flag(means["suction_kept"].value < 0.5, EDGE_STALL)
        if "CP" in found:
            efficiency, imbalance = _efficiency(means["CT"], means["CP"])
            doubts = doubts + flag(imbalance, ENERGY_IMBALANCE)
            if "efficiency" in self.outputs:
                found["efficiency"] = efficiency
        sizes = [(error, np.maximum(abs(value), 1.0)) for value, error in found.values()]
        if sizes:
            met = reduce(np.bitwise_and, (e < limits.tolerance * size for e, size in sizes))
            doubts = doubts + flag(~met, NOT_CONVERGED)
            found["error"] = Estimate(reduce(np.maximum, (e / size for e, size in sizes)), 0.0)
        undefined = self.undefined(watch.least_cos)
        values = [np.where(undefined, np.nan, found[name].value) for name in self.outputs]
        return [*values, watch.status + np.where(undefined, 0.0, doubts)]


def flag(mask: Real, bit: int) -> Real:
    return np.where(mask, float(bit), 0.0)


def _efficiency(CT: Estimate, CP: Estimate) -> tuple[Estimate, Real]:
    """CT/CP where 0 < CT ≤ CP, and whether CT exceeds CP by more than their errors."""
    imbalance = CT.value - CP.value > CT.error + CP.error
    propels = (CT.value > 0) & (CP.value > 0) & ~imbalance
    ratio = np.minimum(1.0, CT.value / CP.value)
    error = (CT.error + ratio * CP.error) / CP.value
    return Estimate(np.where(propels, ratio, np.nan), np.where(propels, error, 0.0)), imbalance
