"""A value with its error."""

from typing import NamedTuple

import numpy as np

from kernels.simd.lanes import Real

ROUNDING = float(np.finfo(np.float64).eps)


class Estimate(NamedTuple):
    """A mean, and a bound on its absolute error."""

    value: Real
    error: Real

    def plus(self, factor: Real, term: "Estimate") -> "Estimate":
        return Estimate(self.value + factor * term.value, self.error + abs(factor) * term.error)
