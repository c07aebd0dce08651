"""What an integrand's formula tells: where features may hide, and what all points share."""

from collections.abc import Sequence
from typing import NamedTuple

from kernels.own.graph import Steps, needed
from kernels.simd.functions import FUNCTIONS

_BETWEEN_TWO = {"less", "less_equal", "greater", "greater_equal", "maximum", "minimum"}
_DEAR = {*FUNCTIONS, "sqrt", "divide"}


class Survey(NamedTuple):
    switches: dict[tuple[int, ...], list[int | None]]
    """One step or the difference of two → its levels: steps that do not vary, or None for zero."""
    exponents: list[tuple[int, bool]]
    """Each with whether only its size counts, as in 1/cosh."""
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
        elif operation in ("exp", "exp2", "expm1", "cosh", "sinh"):
            exponents.add((operands[0], operation in ("cosh", "sinh")))
        if operation in _DEAR and not any(
            kind in ("input", "integral") or (kind == "variable" and detail[0] != depth)
            for kind, _, detail in (steps[k] for k in needed(steps, (i, a, b)))
        ):
            shared.append(i)
    straight = {(i, is_even) for i, is_even in exponents if i in linear and not is_even}
    ordered = sorted(straight) + sorted(exponents - straight)
    return Survey(switches, ordered, len(straight), shared)
