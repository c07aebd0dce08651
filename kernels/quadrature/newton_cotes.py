"""The adaptive Newton–Cotes rule of Romanenko, Pushkov and Lopatin (2014), section 5.

The closed rule of degree 8 on a step is compared with the same rule on its two halves. The step
halves on failure and doubles after success. Each lane takes its own steps.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kernels.quadrature.estimate import ROUNDING, Estimate
from kernels.simd.control import Index, fold, repeat, update
from kernels.simd.lanes import Real
from kernels.simd.memory import Buffer

_COTES = np.array([989, 5888, -928, 10496, -4540, 10496, -928, 5888, 989]) / 28350
_NODES = 17
_LONGEST_STEP, _SHORTEST_STEP = 2.0**-2, 2.0**-48
"""Powers of two, so that the steps add up exactly."""
FEWEST_NODES = round((_NODES - 1) / _LONGEST_STEP)
_USUAL_TRIES, _MOST_TRIES = 1000, 4000
"""Between them the aim eases, as rounding must be what holds the rule up."""
_LEAST_SHARE = 2.0**-8
"""Of the tolerance, for a step however short: this lets the rule cross a jump."""
_PROBE_TOLERANCE = 1e-3


class Node(NamedTuple):
    """All that the rule reads at one place."""

    values: Mapping[str, Real]
    probe: Real
    """Has the integrands' singularities: a narrow peak shows here whatever multiplies it."""
    condition: Real
    """The rounding error of a value, in units of its last place."""
    watched: Real
    """A number up to 1, whose least value over the nodes is kept."""
    clearance: Real
    """A smooth function's distance from the zero at which an integrand jumps."""


class _Sums(NamedTuple):
    """An integrand against each column of `_weights`, and its rounding error."""

    value: Real
    even: Real
    odd: Real
    noise: Real

    @property
    def doubt(self) -> Real:
        return abs(self.even) + abs(self.odd)


class _Step(NamedTuple):
    means: dict[str, _Sums]
    probe: _Sums
    least: Real
    clearance: Real


class _Progress(NamedTuple):
    position: Real
    step: Real
    tries: Real
    ease: Real
    totals: dict[str, Estimate]
    noise: dict[str, Real]
    least: Real


def integrate(
    node_at: Callable[[Real], Node],
    names: Sequence[str],
    aim: Real,
    undefined: Callable[[Real], Real],
    curvature: Real | None = None,
) -> tuple[dict[str, Estimate], Real]:
    """The named integrals over 0…1, and the least watched value, which may be `undefined`.

    `curvature` bounds that of the function behind `clearance`, if an integrand can jump.
    """

    def unfinished(progress: _Progress) -> Real:
        return (progress.position < 1) & ~undefined(progress.least)

    def advance(before: _Progress) -> tuple[_Progress, Real]:
        found = _sample(node_at, names, before)
        least = np.minimum(found.least, before.least)
        ease = before.ease * np.where(before.tries < _USUAL_TRIES, 1.0, 1.02)
        tried = before._replace(tries=before.tries + 1, ease=ease, least=least)
        failed = _is_coarse(found, before, aim)
        if curvature is not None:  # It may cross zero and return between two nodes.
            hides = found.clearance < curvature * (before.step / (_NODES - 1)) ** 2 / 8
            failed = failed | (hides & (before.step > math.sqrt(_SHORTEST_STEP)))
        failed = failed & (before.step > _SHORTEST_STEP) & (before.tries < _MOST_TRIES)
        after = update(failed, tried._replace(step=before.step / 2), _accept(found, tried))
        after = update(unfinished(before), after, before)
        return after, unfinished(after)

    totals, noise = dict.fromkeys(names, Estimate(0.0, 0.0)), dict.fromkeys(names, 0.0)
    end = repeat(advance, _Progress(0.0, _LONGEST_STEP, 0.0, 1.0, totals, noise, 1.0))
    gave_up = np.where(end.tries < _MOST_TRIES, 0.0, np.inf)
    means = {name: Estimate(value, error + gave_up) for name, (value, error) in end.totals.items()}
    return means, end.least


def _sample(node_at: Callable[[Real], Node], names: Sequence[str], at: _Progress) -> _Step:
    table = Buffer.constant("weights", _weights())

    def add_node(index: Index, found: _Step) -> _Step:
        place, *weights = (table.repeated(index * 4 + column) for column in range(4))
        node = node_at(at.position + place * at.step)

        def add(sums: _Sums, value: Real) -> _Sums:
            rules = (total + weight * value for total, weight in zip(sums, weights, strict=False))
            noise = ROUNDING / _NODES * node.condition * abs(value)
            return _Sums._make([*rules, sums.noise + noise])

        return _Step(
            {name: add(sums, node.values[name]) for name, sums in found.means.items()},
            add(found.probe, node.probe),
            np.minimum(node.watched, found.least),
            np.minimum(node.clearance, found.clearance),
        )

    nothing = _Sums(0.0, 0.0, 0.0, 0.0)
    return fold(add_node, _Step(dict.fromkeys(names, nothing), nothing, 1.0, np.inf), _NODES)


def _is_coarse(found: _Step, before: _Progress, aim: Real) -> Real:
    """Whether the step's doubt is above both its share of the aim and the rounding error."""
    share = aim / 2 * np.maximum(before.step, _LEAST_SHARE)
    coarse = found.probe.doubt > _PROBE_TOLERANCE * abs(found.probe.value) + found.probe.noise
    for name, sums in found.means.items():
        allowed = share + before.step * sums.noise + before.noise[name] / 8
        coarse = coarse | (before.step * sums.doubt > allowed * before.ease)
    return coarse


def _accept(found: _Step, before: _Progress) -> _Progress:
    step, totals, noise = before.step, {}, {}
    for name, sums in found.means.items():
        value, error = before.totals[name]
        totals[name] = Estimate(value + step * sums.value, error + step * (sums.doubt + sums.noise))
        noise[name] = before.noise[name] + step * sums.noise
    position = before.position + step
    longer = np.minimum(np.minimum(2 * step, _LONGEST_STEP), 1 - position)
    return before._replace(position=position, step=longer, totals=totals, noise=noise)


def _weights() -> np.ndarray:
    """A row a node: its place in the step, its weight, and its weights in two null rules.

    The first null rule is the paper's comparison. Being even, it can vanish by accident, so an odd
    one of the same size joins it: both are zero on polynomials of degree 9.
    """
    places, halves, whole = np.linspace(0, 1, _NODES), np.zeros(_NODES), np.zeros(_NODES)
    halves[:9] += _COTES / 2
    halves[8:] += _COTES / 2
    whole[::2] = _COTES
    orthogonal = np.linalg.qr(np.polynomial.chebyshev.chebvander(2 * places - 1, 11))[0][:, 11]
    odd = (orthogonal - orthogonal[::-1]) / 2 * np.linalg.norm(halves - whole) / 4
    return np.column_stack([places, halves, halves - whole, odd])
