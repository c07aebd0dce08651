"""The trapezoid rule with nested doubling, for the means of products of signals.

Every integrand has period π, and 16 nodes integrate its entire part to rounding. The error comes
from the complex zeros of U, and of ut or the poles of V where those matter. Their distance shows
in the high harmonics of a few probes such as 1/U, read in both phases at two frequencies: unlike
the difference of two levels, that cannot vanish by accident. See docs/foil-numerics.md.
"""

from collections.abc import Sequence
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from kernels.foil.case import ROUNDING, Case, Estimate
from kernels.foil.expansion import Product, evaluate, split
from kernels.foil.motion import Flow, Stroke, flow, flow_bounds
from kernels.foil.simd.control import Index, fold, repeat, update
from kernels.foil.simd.lanes import Real
from kernels.foil.simd.memory import Buffer

FIRST_NODES, MOST_NODES = 16, 512

# Measured: tests/foil/test_accuracy.py holds the estimate to the true error at hard points.
_SAFETY = 2.0
_TYPICAL_COEFFICIENT = 1.0

_MIRRORED = ("c", "cos", "s", "sin")
"""Signals that are the same at τ and π − τ, but for the sign of c."""


class _Sums(NamedTuple):
    products: list[Real]
    spectra: list[list[Real]]
    """Of each probe: its sum, and its sums against the four waves of `_node_table`."""
    least_cos: Real


class _Level(NamedTuple):
    sums: list[Real]
    least_cos: Real
    nodes: Real
    inverses: dict[str, Real]
    """⟨1/U⟩ and ⟨1/ut⟩."""
    truncation: Real
    """The error of a singular product, over its size."""


def integrate(
    case: Case, stroke: Stroke, products: Sequence[Product], aim: Real
) -> tuple[dict[Product, Estimate], Real]:
    """The mean of each product, and the least cos αc at the nodes.

    The number of nodes depends on the stroke alone, so a point has one value whatever its
    neighbours, its block and the other outputs.
    """
    bounds = flow_bounds(stroke)
    level = _refine(case, stroke, products, bounds, aim)
    sizes = bounds._asdict() | {"s": 1.0, "c": 1.0}
    singular = level.truncation + ROUNDING

    def estimate(product: Product, total: Real) -> Estimate:
        share = singular if case.harmonic_attack or _is_singular(product) else ROUNDING
        if "alpha" in dict(product):  # αc jumps by 2π in reversed flow, unseen by the probes.
            share = np.where(level.least_cos <= 0, 1.0, share)
        return Estimate(total / level.nodes, share * evaluate(product, sizes, level.inverses))

    return {
        p: estimate(p, total) for p, total in zip(products, level.sums, strict=True)
    }, level.least_cos


def _is_singular(product: Product) -> bool:
    powers = dict(product)
    return "alpha" in powers or powers.get("U", 0) % 2 == 1 or min(powers.values(), default=0) < 0


def _refine(
    case: Case, stroke: Stroke, products: Sequence[Product], bounds: Flow, aim: Real
) -> _Level:
    """Double the nodes until every lane is done. A lane that is done keeps its level."""
    table = Buffer.constant("nodes", _node_table())

    def add_pair(row: Index, sums: _Sums) -> _Sums:
        s, c, *waves = (table.repeated(row * 6 + column) for column in range(6))
        return _add(case, products, sums, s, c, waves, flow(stroke, s, c), flow(stroke, s, -c))

    def double(state: tuple) -> tuple[tuple, Real]:
        start, stop, nodes, active, sums, kept = state
        sums = fold(add_pair, sums, stop, start)
        level = update(active, _level(case, sums, nodes), kept)
        coarse = level.truncation * _typical_size(bounds, level.inverses) > aim
        active = coarse & (level.truncation > ROUNDING) & (nodes < MOST_NODES)
        active = active & ~case.undefined(level.least_cos)
        sums = sums._replace(spectra=empty.spectra)
        return (stop, stop * 2, 2 * nodes, active, sums, level), active

    probes = len(_probes(case, bounds))
    sums = empty = _Sums([0.0] * len(products), [[0.0] * 5] * probes, 1.0)
    for s, c in ((0.0, 1.0), (1.0, 0.0)):
        waves = [c - s, 0.0, 1.0, 0.0]
        sums = _add(case, products, sums, s, c, waves, flow(stroke, s, c), None)
    nothing = _Level(empty.products, 1.0, 0.0, {"U": 0.0, "ut": 0.0}, 0.0)
    first = (Index(1), Index(FIRST_NODES // 2), float(FIRST_NODES), True, sums, nothing)
    return repeat(double, first)[-1]


def _probes(case: Case, flow: Flow) -> list[Real]:
    """Positive signals that have the integrands' singularities."""
    probes = [1 / flow.U]
    if not case.small_angle:
        probes.append(1 / flow.ut)
    return [*probes, flow.U**2] if case.harmonic_attack else probes


def _add(
    case: Case,
    products: Sequence[Product],
    sums: _Sums,
    s: Real,
    c: Real,
    waves: Sequence[Real],
    here: Flow,
    mirror: Flow | None,
) -> _Sums:
    """Add the node τ and, unless it is its own image, the node π − τ."""
    flows = [here] if mirror is None else [here, mirror]
    signals = [(f._asdict(), {"U": 1 / f.U, "ut": 1 / f.ut}) for f in flows]
    shared = {"s": s, "c": c, "sin": here.sin, "cos": here.cos}

    def paired(values: Sequence[Real], odd: int) -> Real:
        return values[0] if mirror is None else values[0] - values[1] if odd else sum(values)

    def term(product: Product) -> Real:
        common, own = split(product, _MIRRORED)
        values = [evaluate(own, *signal) for signal in signals]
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


def _level(case: Case, sums: _Sums, nodes: Real) -> _Level:
    """The spectra are of the N new nodes, at harmonics 7N/16 and 6N/16 of 2τ.

    Harmonics fall geometrically. The rule's error is harmonic N at first, and 2N once doubled.
    """
    first = nodes == FIRST_NODES
    decay = 0.0
    for total, *parts in sums.spectra:
        high, low = ((a * a + b * b) / total**2 for a, b in (parts[:2], parts[2:]))
        decay = decay + high + low * np.sqrt(low)
    truncation = _SAFETY * np.where(first, decay, decay * np.sqrt(decay))
    means = [spectrum[0] / nodes * np.where(first, 1.0, 2.0) for spectrum in sums.spectra]
    inverses = {"U": means[0], "ut": 1.0 if case.small_angle else abs(means[1])}
    return _Level(sums.products, sums.least_cos, nodes, inverses, truncation)


def _typical_size(bounds: Flow, inverses: dict[str, Real]) -> Real:
    """Of the singular terms of any mean, were the derivatives and the flap ordinary."""
    unsteady = (bounds.vn_dot + bounds.omega_dot) * inverses["U"]
    return _TYPICAL_COEFFICIENT * bounds.U**2 * inverses["ut"] * (bounds.U + unsteady)


@cache
def _node_table() -> np.ndarray:
    """A row for each pair of nodes, level by level: sin τ, cos τ and the probes' four waves."""
    levels = [(FIRST_NODES, np.arange(FIRST_NODES // 2))]
    while (count := FIRST_NODES * 2 ** (len(levels) - 1)) < MOST_NODES:
        levels.append((count, np.arange(count // 2) + 0.5))
    rows = []
    for count, steps in levels:
        tau = np.pi * steps / count
        waves = [wave(k * count / 8 * tau) for k in (7, 6) for wave in (np.cos, np.sin)]
        rows.append(np.column_stack([np.sin(tau), np.cos(tau), *waves]))
    return np.concatenate(rows)
