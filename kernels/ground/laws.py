"""The prescribed speed, and the turbulent boundary layer by Kochin and Loitsyansky's method.

With s measured from C, the speed is r on the plateau s ≤ l. The recovery beyond it is a chain of
pieces. On one that starts at s₀ with the speed v₀, it is v₀·[1 + C(s − s₀)]ⁿ. A built-in law has
one piece, and a table has a straight one between each two rows.
"""

import math
from typing import NamedTuple

import numpy as np

from kernels.arrays import Array
from kernels.jit import inline, kernel

LAYER_A = 1.17
LAYER_B = 4.75
SEPARATING_FORM = -2.0
"""f₀: the form parameter f = a·v′·v⁻ᵇ·∫vᵇ⁻¹ds at which the layer separates."""

_SAMPLED = 0.025
"""Straight pieces up to this length are taken for samples of a smooth law."""

LENGTH, START, CHANGE = range(3)
"""The rows of the pieces: the length, ln(v₀/r), and the rise of ln v along it."""


class Family(NamedTuple):
    """The speed laws among which the speed ratio and the setting choose."""

    unseparated: bool
    table: Array
    """Empty, or from D to E the rows s and (v − 1)/(greatest v − 1)."""


class Law(NamedTuple):
    """The speed on the arc."""

    ratio: float
    """r, the speed at C."""
    plateau: float
    """l."""
    exponent: float
    """n."""
    pieces: Array


@kernel
def speed_law(ratio: float, setting: float, family: Family) -> Law:
    """The law whose greatest speed is `ratio`. The `setting` is the plateau or the margin λ.

    The unseparated law holds f at f* = λf₀: n = f*/(a − (b − 1)f*), and
    1/l = 1 + (r^(−1/n) − 1)·n·a/f*. A table has no setting, and is stretched about v = 1.
    """
    table = family.table
    pieces = np.zeros((3, max(table.shape[1] - 1, 1)))
    if table.shape[1]:
        first = start = math.log1p((ratio - 1.0) * table[1, 0])
        for k in range(pieces.shape[1]):
            stop = math.log1p((ratio - 1.0) * table[1, k + 1])
            pieces[LENGTH, k] = table[0, k + 1] - table[0, k]
            pieces[START, k], pieces[CHANGE, k], start = start - first, stop - start, stop
        return Law(math.exp(first), table[0, 0], 1.0, pieces)
    plateau, exponent = setting, 1.0
    pieces[LENGTH, 0], pieces[CHANGE, 0] = 1.0 - setting, -math.log(ratio)
    if family.unseparated:
        form = setting * SEPARATING_FORM
        exponent = form / (LAYER_A - (LAYER_B - 1.0) * form)
        odds = math.expm1(pieces[CHANGE, 0] / exponent) * exponent * LAYER_A / form
        plateau, pieces[LENGTH, 0] = 1.0 / (1.0 + odds), odds / (1.0 + odds)
    return Law(ratio, plateau, exponent, pieces)


@inline
def _gradient(law: Law, k: int) -> float:
    """C of piece k."""
    return math.expm1(law.pieces[CHANGE, k] / law.exponent) / law.pieces[LENGTH, k]


@inline
def _gathered(law: Law, k: int, power: float, change: float) -> float:
    """∫(v/r)ᵖᵒʷᵉʳds from the start of piece k, whose speed varies, until ln v has this change."""
    start, n = math.exp(power * law.pieces[START, k]), law.exponent
    return start * math.expm1((power + 1.0 / n) * change) / (_gradient(law, k) * (power * n + 1.0))


@inline
def over_piece(law: Law, k: int, power: float) -> float:
    """∫(v/r)ᵖᵒʷᵉʳds over the whole of piece k."""
    if law.pieces[CHANGE, k] == 0.0:
        return law.pieces[LENGTH, k] * math.exp(power * law.pieces[START, k])
    return _gathered(law, k, power, law.pieces[CHANGE, k])


@inline
def recovery_form(law: Law, run_up: float, k: int, log_speed: float) -> float:
    """f where ln(v/r) = `log_speed` on piece k. `run_up` is J = ∫(v/r)ᵇ⁻¹ds over the face."""
    if law.pieces[CHANGE, k] == 0.0:
        return 0.0
    change = log_speed - law.pieces[START, k]
    grown = run_up + law.plateau + _gathered(law, k, LAYER_B - 1.0, change)
    for earlier in range(k):
        grown += over_piece(law, earlier, LAYER_B - 1.0)
    log_slope = law.exponent * _gradient(law, k) * math.exp(-change / law.exponent)
    return LAYER_A * log_slope * grown * math.exp((1.0 - LAYER_B) * log_speed)


@kernel
def linear_separation(law: Law, run_up: float) -> float:
    """The s at which f first reaches f₀ on straight pieces, or 1 if it never does.

    There v/v₀ = [a(1 − bC·G)/(a − b·f₀)]^(1/b), where G is ∫(v/v₀)ᵇ⁻¹ds from B to the piece.

    A straight piece has the slope of a smooth law only at its middle, and is too steep after that
    where the law flattens. So f₀ in the second half of a short piece, with a like slope after it,
    counts only if the next piece confirms it.
    """
    count, start, grown, suspected = law.pieces.shape[1], law.plateau, run_up + law.plateau, 1.0
    for k in range(count):
        slope, length, reach = _gradient(law, k), law.pieces[LENGTH, k], math.inf
        if slope < 0.0:
            before = grown * math.exp((1.0 - LAYER_B) * law.pieces[START, k])
            power = (1.0 - LAYER_B * slope * before) / (1.0 - LAYER_B * SEPARATING_FORM / LAYER_A)
            reach = (min(power ** (1.0 / LAYER_B), 1.0) - 1.0) / slope
        if reach >= length:
            suspected = 1.0
        else:
            is_sample = length <= _SAMPLED and k + 1 < count and _gradient(law, k + 1) < 0.5 * slope
            if not (is_sample and reach > 0.5 * length):
                return min(start + reach, suspected)
            suspected = start + reach
        start += length
        grown += over_piece(law, k, LAYER_B - 1.0)
    return 1.0


@inline
def unseparated_separation(law: Law, run_up: float, margin: float) -> float:
    """The same under the unseparated law, where f is worst at D: f*·(1 + J/l)."""
    return law.plateau if margin * (1.0 + run_up / law.plateau) >= 1.0 else 1.0
