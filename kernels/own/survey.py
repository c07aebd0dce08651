"""What an integrand's formula tells: where features may hide, and what all points share."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from kernels.own.graph import Steps, needed
from kernels.simd.functions import FUNCTIONS
from kernels.simd.lanes import Real

_BETWEEN_TWO = {"less", "less_equal", "greater", "greater_equal", "maximum", "minimum"}
_DEAR = {*FUNCTIONS, "sqrt", "divide"}
_KINDS = dict.fromkeys(("exp", "exp2", "expm1"), "growth") | dict.fromkeys(
    ("cosh", "sinh", "tanh", "erf", "erfc"), "distance"
)

EXPONENTS: dict[str, Callable[..., Real]] = {
    "growth": lambda u: u,
    "distance": lambda u: -abs(u),
    "power": lambda base, n: np.where(abs(n) > 8, n, 0.0) * (base - 1),
    "power of a constant": lambda base, n: n * (base - 1),
}
"""Cheap stand-ins for the logarithm of a peak, such as 1/cosh u or cosⁿ u. Low powers make none."""


class Survey(NamedTuple):
    switches: dict[tuple[int, ...], list[int | None]]
    """One step or the difference of two → its levels: steps that do not vary, or None for zero."""
    exponents: list[tuple[str, tuple[int, ...]]]
    """Each is a key of `EXPONENTS`, and the steps that this takes."""
    linear: int
    """How many of those, which come first, are linear in x."""
    shared: list[int]
    """Dear steps that are the same for all points at a node, as sin x is between fixed limits."""


def survey(steps: Steps, integral: int, body: Sequence[int]) -> Survey:
    """`body` holds the steps that are done at each node of the integral."""
    switches: dict[tuple[int, ...], list[int | None]] = {}
    exponents, shared, linear = set(), [], set[int]()
    _, (a, b, *_), (depth, _) = steps[integral]
    inside = set(body)

    def watch(sides: Sequence[int]) -> None:
        levels = switches.setdefault(tuple(sorted(inside.intersection(sides))), [])
        if (level := next((k for k in sides if k not in inside), None)) not in levels:
            levels.append(level)

    for i in body:
        operation, operands, _ = steps[i]
        varying = [k for k in operands if k in inside]
        is_scaling = len(varying) == 1 and (
            operation == "multiply" or (operation == "divide" and operands[0] in inside)
        )
        is_sum = operation in ("variable", "add", "subtract", "negative")
        if (is_sum or is_scaling) and linear.issuperset(varying):
            linear.add(i)
        if operation in _BETWEEN_TWO:
            watch(operands)
        elif operation in ("absolute", "copysign") and operands[-1] in inside:
            inner = steps[operands[-1]]
            watch(inner.operands if inner.operation == "subtract" else operands[-1:])
        elif operation in _KINDS:
            exponents.add((_KINDS[operation], operands))
        elif operation == "power":
            exponents.add(("power" if operands[0] in inside else "power of a constant", operands))
        if operation in _DEAR and not any(
            kind in ("input", "integral") or (kind == "variable" and detail[0] != depth)
            for kind, _, detail in (steps[k] for k in needed(steps, (i, a, b)))
        ):
            shared.append(i)
    straight = {
        (kind, operands)
        for kind, operands in exponents
        if kind != "distance" and sum(1 if k in linear else 2 for k in {*operands} & inside) == 1
    }
    ordered = sorted(straight) + sorted(exponents - straight)
    return Survey(switches, ordered, len(straight), shared)
