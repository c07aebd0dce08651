"""What the adaptive rules know of an integrand, and when they are done with it.

Samples cannot show a feature that lies between them: a foil that stalls for a hundredth of its
cycle, a narrow Gaussian. But the formula's own parts are smooth there, and give it away. So the
rules also watch each switch, a number at some of whose levels the formula changes, and each
exponent.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from kernels.quadrature.kronrod import SHORT, extremes, straight_on
from kernels.simd.control import Index
from kernels.simd.lanes import Real

_ROUNDING = 1e-13
"""Of the integral of |f|: what is left of an integral that cancels."""
STEEP = 40.0
"""An exponent that varies by less has no peak narrow enough to pass between 21 nodes."""
_UNDERFLOW = 745.0
NEAR = 0.25
"""A switch that comes this near to a level, in units of its own range, may reach it unseen."""


Node = tuple[Index, int]
"""The number of a node whose place depends on the limits alone, and how many the rule has."""
Found = tuple[list[Real], Real]
"""The integrals, and the mask of the lanes that met the tolerance."""


class Sample(NamedTuple):
    values: Sequence[Real]
    doubt: Real
    """Above zero where an integral within has missed its tolerance."""
    switches: Sequence[Real] = ()
    exponents: Sequence[Real] = ()

    def flat(self) -> list[Real]:
        return [*self.values, self.doubt, *self.switches, *self.exponents]


class Integrand(NamedTuple):
    at: Callable[[Real, Real, Real, Real, Node | None], Sample]
    """From x, x − a, b − x, the mask of the lanes that need an answer, and the node if fixed."""
    values: int
    levels: Sequence[Sequence[Real]] = ()
    """For each switch."""
    exponents: int = 0
    linear: int = 0
    """How many of the exponents, which come first, are linear in x."""
    is_nested: bool = False
    """Whether its samples can be in doubt."""

    @property
    def switches(self) -> int:
        return len(self.levels)

    @property
    def columns(self) -> int:
        return self.values + 1 + self.switches + self.exponents

    def sample(self, flat: Sequence[Any]) -> Sample:
        doubt, *watched = flat[self.values :]
        return Sample(
            flat[: self.values], doubt, watched[: self.switches], watched[self.switches :]
        )


def allowed_error(value: Real, mass: Real, tolerance: Real) -> Real:
    """Relative, so that units do not matter, but for an integral that cancels to rounding."""
    return np.maximum(np.minimum(tolerance, _ROUNDING * mass + 1e-300), tolerance * abs(value))


def every(masks: Sequence[Real]) -> Real:
    return reduce(np.bitwise_and, masks)


def may_hide_window(switches: Sequence[Sequence[Real]], levels: Sequence[Sequence[Real]]) -> Real:
    """Whether the formula may take another branch between the samples of Kronrod's rule.

    One switch that runs straight through a level hides nothing, as both its sides are sampled. Two
    may bound a window, and so may one that turns back.
    """
    crossings: Real = 0.0
    found = False
    for samples, its_levels in zip(switches, levels, strict=True):
        low, high = extremes(samples)
        span, ends = high - low, [(run[0], straight_on(run)) for run in (samples, samples[::-1])]
        for level in its_levels:
            crossings = crossings + np.where((low < level) & (high > level), 1.0, 0.0)
            clearance, turns = (
                np.maximum(low - level, level - high),
                abs(samples[0] - samples[-1]) < span,
            )
            for end, ahead in ends:
                turns = turns | ((end - level) * (ahead - level) < 0)
            found = found | (turns & (abs(clearance) > 1e-12 * span) & (clearance < NEAR * span))
    return found | (crossings > 1)


def may_hide_peak(exponents: Sequence[Sequence[Real]], linear: int) -> Real:
    """Whether an exponential may rise and fall between the samples. The first few are `linear`."""
    found = False
    for samples in exponents:
        for run in (samples, samples[::-1]):  # x·exp(−kx) may be 0 at the probe and at each node.
            step = abs(run[0] - run[1])  # And exp(−|x|) may peak too near the probe to bend it.
            found = found | ((abs(run[0]) < np.maximum(_UNDERFLOW, step / 8)) & (step > STEEP / 4))
            for pair in pairwise(run[:4]):  # xⁿ·exp(−kx) fits between these, which spread fast.
                step, least = abs(pair[0] - pair[1]), np.minimum(*map(abs, pair))
                is_long = (step > np.maximum(least, STEEP / 4)) & (step < np.inf)
                found = found | (is_long & (least < STEEP))
    for samples in exponents[linear:]:
        low, high = extremes(samples)
        is_steep = high - low > STEEP * len(samples) / SHORT
        found = found | ((high > np.maximum(samples[0], samples[-1])) & is_steep)
        for run in (samples, samples[::-1]):  # A peak next to a probe bends the last rise.
            ahead = straight_on(run)
            bend, rise = ahead - run[0], ahead - run[1]
            found = found | ((rise > 0) & (bend > np.maximum(3.0, rise / 16)))
    return found
