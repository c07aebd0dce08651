"""What a kernel is compiled for, and how it turns means into outputs and flags."""

from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np

from kernels.foil.loads import MEANS, Loads
from kernels.foil.motion import Flap, Flow
from kernels.foil.wing import Wing
from kernels.quadrature.estimate import Estimate
from kernels.simd.lanes import Real

NOT_CONVERGED, STALLED, REVERSED_FLOW, ENERGY_IMBALANCE = 2, 4, 8, 32
OUTPUTS = (*MEANS, "efficiency", "error")


class Limits(NamedTuple):
    """The numbers that all points share."""

    tolerance: Real
    """What an error estimate must meet."""
    aim: Real
    """What the rule refines for: the tolerance, or less on a second try."""
    cos_stall: Real


class Case(NamedTuple):
    """The choices that are compiled in, so that no point pays for another's."""

    harmonic_attack: bool
    wake: bool
    small_angle: bool
    outputs: tuple[str, ...]
    """Those of `OUTPUTS` to fill. `status` always follows them."""
    given: tuple[str, ...]
    """The names of the derivatives that are inputs."""

    @property
    def means(self) -> tuple[str, ...]:
        needed = {*self.outputs}
        if needed & {"CP", "efficiency"}:
            needed |= {"CT", "CP"}
        if needed == {"error"}:
            needed.add("CT")
        return tuple(name for name in MEANS if name in needed)

    def loads(self, flow: Flow, flap: Flap, wing: Wing, Cd: Real) -> Loads:
        return Loads(flow, flap, wing, Cd, wake=self.wake, small_angle=self.small_angle)

    def undefined(self, least_cos: Real) -> Real:
        """Where (16) has no value, given the least cos αc."""
        return (least_cos <= 0) & (not self.small_angle)

    def results(self, means: Mapping[str, Estimate], least_cos: Real, limits: Limits) -> list[Real]:
        """The outputs, and then `status`."""
        found = dict(means)
        status = _flag(least_cos < limits.cos_stall, STALLED) + _flag(least_cos <= 0, REVERSED_FLOW)
        doubts = 0.0
        if "CP" in means:
            efficiency, imbalance = _efficiency(means["CT"], means["CP"])
            doubts = _flag(imbalance, ENERGY_IMBALANCE)
            if "efficiency" in self.outputs:
                found["efficiency"] = efficiency
        sizes = [(error, np.maximum(abs(value), 1.0)) for value, error in found.values()]
        if sizes:
            met = reduce(np.bitwise_and, (e < limits.tolerance * size for e, size in sizes))
            doubts = doubts + _flag(~met, NOT_CONVERGED)
            found["error"] = Estimate(reduce(np.maximum, (e / size for e, size in sizes)), 0.0)
        undefined = self.undefined(least_cos)
        values = [np.where(undefined, np.nan, found[name].value) for name in self.outputs]
        return [*values, status + np.where(undefined, 0.0, doubts)]


def _flag(mask: Real, bit: int) -> Real:
    return np.where(mask, float(bit), 0.0)


def _efficiency(CT: Estimate, CP: Estimate) -> tuple[Estimate, Real]:
    """CT/CP where 0 < CT ≤ CP, and whether CT exceeds CP by more than their errors."""
    imbalance = CT.value - CP.value > CT.error + CP.error
    propels = (CT.value > 0) & (CP.value > 0) & ~imbalance
    ratio = np.minimum(1.0, CT.value / CP.value)
    error = (CT.error + ratio * CP.error) / CP.value
    return Estimate(np.where(propels, ratio, np.nan), np.where(propels, error, 0.0)), imbalance
