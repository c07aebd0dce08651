"""A bracketed root finder, compiled for one function at a time."""

from collections.abc import Callable
from typing import Any

from kernels.jit import kernel_with

_MOST_STEPS = 100


def root_finder(function: Callable[[float, Any], float], tolerance: float) -> Callable[..., float]:
    """Compile `find(a, f(a), b, f(b), context)` for a zero of `function(x, context)` in [a, b].

    The method is false position with the weights of Anderson and Björck. It stops when a step is
    below `tolerance` times the first bracket, and gives NaN if that never happens.
    """

    @kernel_with(variant=function.__name__, owner=function)
    def find(a: float, at_a: float, b: float, at_b: float, context: Any) -> float:
        small = tolerance * abs(b - a)
        for _ in range(_MOST_STEPS):
            x = b - at_b * (b - a) / (at_b - at_a)
            at_x = function(x, context)
            if at_x == 0.0 or abs(x - b) <= small:
                return x
            if (at_x > 0.0) == (at_b > 0.0):
                weight = 1.0 - at_x / at_b
                at_a *= weight if weight > 0.1 else 0.5
            else:
                a, at_a = b, at_b
            b, at_b = x, at_x
        return float("nan")

    return find
