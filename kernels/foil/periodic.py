"""The trapezoid rule with nested doubling, for the means of products of signals.

Every integrand has period π, and 16 nodes integrate its entire part to rounding. The error comes
from the complex zeros of U, and of ut or the poles of V where those matter. Their distance shows
in the high harmonics of a few probes such as 1/U, read in both phases at two frequencies: unlike
the difference of two levels, that cannot vanish by accident.
"""

import operator
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from kernels.foil.case import ROUNDING, Case, Estimate
from kernels.foil.expansion import Product, evaluate, split
from kernels.foil.motion import Flow, Stroke, flow, flow_bounds
from kernels.foil.simd.control import Index, fold, repeat, update
from kernels.foil.simd.lanes import Real
from kernels.foil.simd.memory import Buffer

_FIRST_NODES, _DOUBLINGS = 16, 5

# Set by measurement. tests/foil/test_accuracy.py holds the estimate to the error at hard points.
_SAFETY = 2.0
_ASYMPTOTIC = 4e-6
"""Above this squared harmonic, a dip of U may lie between the nodes, and nothing is known."""
_TYPICAL_COEFFICIENT = 0.25
"""More would double the nodes of points that pass without, and less would send more round again."""

_MIRRORED = ("c", "cos", "s", "sin")
"""Signals that are the same at τ and π − τ, but for the sign of c."""


class _Sums(NamedTuple):
    products: list[Real]
    spectra: list[list[Real]]
    """Of each probe: its sum, and its sums against the four waves of `_node_rows`."""
    least_cos: Real


class _Level(NamedTuple):
    sums: list[Real]
    least_cos: Real
    weight: Real
    """One over the number of nodes."""
    inverses: dict[str, Real]
    """⟨1/U⟩ and ⟨1/ut⟩."""
    truncation: Real
    """The error of a singular product, over its size."""


class _Nodes(NamedTuple):
    """The node τ and, unless it is its own image, the node π − τ."""

    row: Sequence[Real]
    flows: list[Flow]
    inverses: list[dict[str, Real]]

    @classmethod
    def at(cls, stroke: Stroke, row: Sequence[Real], sides: Sequence[int] = (1, -1)) -> "_Nodes":
        flows = [flow(stroke, row[0], side * row[1]) for side in sides]
        return cls(row, flows, [{"U": 1 / f.U, "ut": 1 / f.ut} for f in flows])


def integrate(
    case: Case, stroke: Stroke, products: Sequence[Product], aim: Real
) -> tuple[dict[Product, Estimate], Real]:
    """The mean of each product, and the least cos αc at the nodes.

    The number of nodes depends on the stroke alone, so a point has one value whatever its
    neighbours and its block.
    """
    bounds = flow_bounds(stroke)
    level = _refine(case, stroke, products, bounds, aim)
    sizes = bounds._asdict() | {"s": 1.0, "c": 1.0}
    singular = level.truncation + ROUNDING

    def estimate(product: Product, total: Real) -> Estimate:
        share = singular if case.harmonic_attack or _is_singular(product) else ROUNDING
        if "alpha" in dict(product):  # αc jumps by 2π in reversed flow, unseen by the probes.
            share = np.where(level.least_cos <= 0, 1.0, share)
        return Estimate(total * level.weight, share * evaluate(product, sizes, level.inverses))

    return dict(zip(products, map(estimate, products, level.sums), strict=True)), level.least_cos


def _is_singular(product: Product) -> bool:
    powers = dict(product)
    return "alpha" in powers or powers.get("U", 0) % 2 == 1 or min(powers.values(), default=0) < 0


def _refine(
    case: Case, stroke: Stroke, products: Sequence[Product], bounds: Flow, aim: Real
) -> _Level:
    """Double the nodes until every lane is done. A lane that is done keeps its level."""
    rows = np.concatenate([_node_rows(_FIRST_NODES << i, 0.5) for i in range(_DOUBLINGS)])
    table, columns = Buffer.constant("nodes", rows), rows.shape[1]
    empty = _Sums([0.0] * len(products), [[0.0] * 5] * len(_probes(case, bounds)), 1.0)

    def add_pair(pair: Index, sums: _Sums) -> _Sums:
        start = (pair + -(_FIRST_NODES // 2)) * columns
        row = [table.repeated(start + column) for column in range(columns)]
        return _add(case, products, sums, _Nodes.at(stroke, row))

    def is_coarse(level: _Level) -> Real:
        coarse = level.truncation * _typical_size(bounds, level.inverses) > aim
        room = (level.truncation > ROUNDING) & (level.weight > 1 / (_FIRST_NODES << _DOUBLINGS))
        return coarse & room & ~case.undefined(level.least_cos)

    def double(state: tuple[Index, _Level]) -> tuple[tuple[Index, _Level], Real]:
        pairs, old = state
        sums = fold(add_pair, _Sums(old.sums, empty.spectra, old.least_cos), pairs * 2, pairs)
        new = _level(case, sums, old.weight)
        # The probes saw only the N new nodes. Harmonic 2N is their fourth power, taken as N/4
        # times the third: the slower the decay, the smaller the first harmonics are for it.
        truncation = new.truncation * np.sqrt(new.truncation) / (4 * old.weight)
        new = new._replace(weight=old.weight / 2, truncation=truncation)
        level = update(is_coarse(old), new, old)
        return (pairs * 2, level), is_coarse(level)

    first = _level(case, _first_sums(case, stroke, products, empty), 1 / _FIRST_NODES)
    return repeat(double, (Index(_FIRST_NODES // 2), first), is_coarse(first))[1]


def _first_sums(case: Case, stroke: Stroke, products: Sequence[Product], sums: _Sums) -> _Sums:
    """Unrolled, since nearly every point stops here."""
    first, *pairs, last = _node_rows(_FIRST_NODES, 0.0).tolist()
    for row, sides in ((first, [1]), (last, [1]), *((pair, [1, -1]) for pair in pairs)):
        sums = _add(case, products, sums, _Nodes.at(stroke, row, sides))
    return sums


def _probes(case: Case, flow: Flow) -> list[Real]:
    """Positive signals that have the integrands' singularities."""
    probes = [1 / flow.U]
    if not case.small_angle:
        probes.append(1 / flow.ut)
    return [*probes, flow.U**2] if case.harmonic_attack else probes


def _add(case: Case, products: Sequence[Product], sums: _Sums, nodes: _Nodes) -> _Sums:
    (s, c, *waves), flows, inverses = nodes
    shared = {"s": s, "c": c, "sin": flows[0].sin, "cos": flows[0].cos}

    def paired(values: Sequence[Real], odd: int) -> Real:
        return reduce(operator.sub if odd else operator.add, values)

    def term(product: Product) -> Real:
        common, own = split(product, _MIRRORED)
        values = [evaluate(own, f._asdict(), inv) for f, inv in zip(flows, inverses, strict=True)]
        return evaluate(common, shared, {}) * paired(values, dict(common).get("c", 0) % 2)

    probes = zip(*(_probes(case, f) for f in flows), strict=True)
    return _Sums(
        [total + term(product) for total, product in zip(sums.products, products, strict=True)],
        [
            [totals[0] + paired(values, 0)]
            + [totals[i + 1] + wave * paired(values, i % 2) for i, wave in enumerate(waves)]
            for totals, values in zip(sums.spectra, probes, strict=True)
        ],
        reduce(np.minimum, [f.ut / f.U for f in flows], sums.least_cos),
    )


def _level(case: Case, sums: _Sums, weight: Real) -> _Level:
    """Harmonics fall geometrically, so N nodes extrapolate theirs to harmonic N, the error."""
    decay = 0.0
    for total, *parts in sums.spectra:
        high, low = ((a * a + b * b) / total**2 for a, b in (parts[:2], parts[2:]))
        decay = decay + high + low * np.sqrt(low)
    means = [abs(spectrum[0]) * weight for spectrum in sums.spectra]
    inverses = {"U": means[0], "ut": 1.0 if case.small_angle else means[1]}
    truncation = np.where(decay < _ASYMPTOTIC, _SAFETY * decay, np.inf)
    return _Level(sums.products, sums.least_cos, weight, inverses, truncation)


def _typical_size(bounds: Flow, inverses: dict[str, Real]) -> Real:
    """Of the singular terms of any mean, were the derivatives and the flap ordinary."""
    unsteady = (bounds.vn_dot + bounds.omega_dot) * inverses["U"]
    return _TYPICAL_COEFFICIENT * bounds.U**2 * inverses["ut"] * (bounds.U + unsteady)


def _node_rows(count: int, shift: float) -> np.ndarray:
    """Of `count` equal steps over π, the nodes up to π/2.

    A row is sin τ, cos τ, and the cosine and sine of harmonics 7/16 and 6/16 of `count` of 2τ.
    """
    tau = np.pi / count * np.arange(shift, count / 2 + 0.25)
    waves = [wave(k * count / 8 * tau) for k in (7, 6) for wave in (np.cos, np.sin)]
    rows = np.column_stack([np.sin(tau), np.cos(tau), *waves])
    return np.where(abs(rows) < 1e-12, 0.0, rows)
