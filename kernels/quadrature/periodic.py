"""The trapezoid rule with nested doubling, for the means of products of signals of period π.

16 nodes integrate an entire integrand to rounding, so the error comes from complex singularities.
Their distance shows in the high harmonics of a few probes that share them, read in both phases at
two frequencies: unlike the difference of two levels, that cannot vanish by accident.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from kernels.quadrature.estimate import ROUNDING
from kernels.quadrature.expansion import Product, evaluate, split
from kernels.simd.control import Index, fold, map_state, repeat, update
from kernels.simd.lanes import Real, in_singles, widened
from kernels.simd.memory import Buffer

FIRST_NODES, _DOUBLINGS = 16, 5

# Set by measurement. tests/models/foil/test_accuracy.py holds the estimate to the true error.
_SAFETY = 2.0
_ASYMPTOTIC = 4e-6
"""Above this squared harmonic, a peak may lie between the nodes, and nothing is known."""


class Node(NamedTuple):
    """All that the rule reads at one phase τ."""

    signals: Mapping[str, Real]
    inverses: Mapping[str, Real]
    """Of the signals that have negative powers."""
    probes: Sequence[Real]
    """Positive signals that have the integrands' singularities."""
    watched: Real
    """A number up to 1, whose least value over the nodes is kept."""


class Integrands(NamedTuple):
    node_at: Callable[[Real, Real], Node]
    """From sin τ and cos τ."""
    products: Sequence[Product]
    mirrored: tuple[str, ...]
    """Signals that are the same at τ and π − τ, but for the sign of `c`, which is cos τ."""


class Level(NamedTuple):
    sums: list[Real]
    least: Real
    weight: Real
    """One over the number of nodes."""
    probes: list[Real]
    """Their means."""
    truncation: Real
    """The error of a singular product, over its size."""


class _Sums(NamedTuple):
    products: list[Real]
    spectra: list[list[Real]]
    """Of each probe: its sum, and its sums against the four waves of `_node_rows`."""
    least: Real


def refine(integrands: Integrands, falls_short: Callable[[Level], Real]) -> Level:
    """Double the nodes until every lane is done. A lane that is done keeps its level."""
    rows = np.concatenate([_node_rows(FIRST_NODES << i, 0.5) for i in range(_DOUBLINGS)])
    table, columns = Buffer.constant("nodes", rows), rows.shape[1]
    spectra = [[0.0] * 5] * len(integrands.node_at(0.0, 1.0).probes)

    def add_pair(pair: Index, sums: _Sums) -> _Sums:
        start = (pair + -(FIRST_NODES // 2)) * columns
        return _add(integrands, sums, [table.repeated(start + column) for column in range(columns)])

    def is_coarse(level: Level) -> Real:
        room = (level.truncation > ROUNDING) & (level.weight > 1 / (FIRST_NODES << _DOUBLINGS))
        return falls_short(level) & room

    def double(state: tuple[Index, Level]) -> tuple[tuple[Index, Level], Real]:
        pairs, old = state
        new = _level(
            fold(add_pair, _Sums(old.sums, spectra, old.least), pairs * 2, pairs), old.weight
        )
        # The probes saw only the N new nodes. Harmonic 2N is their fourth power, taken as N/4
        # times the third: the slower the decay, the smaller the first harmonics are for it.
        truncation = new.truncation * np.sqrt(new.truncation) / (4 * old.weight)
        new = new._replace(weight=old.weight / 2, truncation=truncation)
        level = update(is_coarse(old), new, old)
        return (pairs * 2, level), is_coarse(level)

    # Unrolled, since nearly every point stops here.
    sums = _Sums([0.0] * len(integrands.products), spectra, 1.0)
    first_rows = _node_rows(FIRST_NODES, 0.0).tolist()
    for row in sorted(first_rows, key=lambda row: min(row[:2])):
        sums = _add(integrands, sums, row, [1] if 0 in row[:2] else [1, -1])
    level = _level(sums, 1 / FIRST_NODES)
    return repeat(double, (Index(FIRST_NODES // 2), level), is_coarse(level))[1]


def rough_level(integrands: Integrands) -> Level:
    """A first level in single precision, two nodes at a time. `node_at` is run `in_singles`.

    Its nodes lie midway between those of `refine`, so that they all pair up.
    """
    rows = _node_rows(FIRST_NODES, 0.5)
    with in_singles():
        spectra = [[0.0] * 5] * len(integrands.node_at(0.0, 1.0).probes)
        sums = _Sums([0.0] * len(integrands.products), spectra, 1.0)
        for i in range(0, len(rows) // 2, 2):
            for two in (rows[i : i + 2], rows[::-1][i : i + 2]):
                sums = _add(integrands, sums, list(two.T))
    products, spectra = map_state(lambda total: widened(total, operator.add), sums[:2])
    return _level(_Sums(products, spectra, widened(sums.least, np.minimum)), 1 / FIRST_NODES)


def _add(
    integrands: Integrands, sums: _Sums, row: Sequence[Real], sides: Sequence[int] = (1, -1)
) -> _Sums:
    """Add the node τ and, unless it is its own image, the node π − τ."""
    s, c, *waves = row
    nodes = [integrands.node_at(s, side * c) for side in sides]

    def paired(values: Sequence[Real], odd: int) -> Real:
        return reduce(operator.sub if odd else operator.add, values)

    def term(product: Product) -> Real:
        common, own = split(product, integrands.mirrored)
        values = [evaluate(own, node.signals, node.inverses) for node in nodes]
        return evaluate(common, nodes[0].signals, {}) * paired(values, dict(common).get("c", 0) % 2)

    probes = zip(*(node.probes for node in nodes), strict=True)
    return _Sums(
        [total + term(p) for total, p in zip(sums.products, integrands.products, strict=True)],
        [
            [totals[0] + paired(values, 0)]
            + [totals[i + 1] + wave * paired(values, i % 2) for i, wave in enumerate(waves)]
            for totals, values in zip(sums.spectra, probes, strict=True)
        ],
        reduce(np.minimum, [node.watched for node in nodes], sums.least),
    )


def _level(sums: _Sums, weight: Real) -> Level:
    """Harmonics fall geometrically, so N nodes extrapolate theirs to harmonic N, the error."""
    decay = 0.0
    for total, *parts in sums.spectra:
        high, low = ((a * a + b * b) / total**2 for a, b in (parts[:2], parts[2:]))
        decay = decay + high + low * np.sqrt(low)
    means = [abs(spectrum[0]) * weight for spectrum in sums.spectra]
    truncation = np.where(decay < _ASYMPTOTIC, _SAFETY * decay, np.inf)
    return Level(sums.products, sums.least, weight, means, truncation)


def _node_rows(count: int, shift: float) -> np.ndarray:
    """Of `count` equal steps over π, the nodes up to π/2.

    A row is sin τ, cos τ, and the cosine and sine of harmonics 7/16 and 6/16 of `count` of 2τ.
    """
    tau = np.pi / count * np.arange(shift, count / 2 + 0.25)
    waves = [wave(k * count / 8 * tau) for k in (7, 6) for wave in (np.cos, np.sin)]
    sines = np.sin(tau)  # Backwards they are the cosines to the bit, so nodes share products.
    rows = np.column_stack([sines, sines[::-1], *waves])
    return np.where(abs(rows) < 1e-12, 0.0, rows)
