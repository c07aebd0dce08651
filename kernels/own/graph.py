"""A formula as a list of steps, each an operation on earlier steps."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple


class Step(NamedTuple):
    """`operation` is a ufunc's name, "where", or one of those below.

    | operation | operands | detail |
    |---|---|---|
    | constant | | its value in hexadecimal, or a bool |
    | input | | its name |
    | variable | | the depth of its integral, and 0 for x, 1 for x − a or 2 for b − x |
    | integral | a, b, the doubt of the integrands, and each of them | depth, and if it is a mean |
    | part | an integral | the number of an integrand, or −1 for the doubt |

    A doubt is above zero where an integral behind the value has missed its tolerance.
    """

    operation: str
    operands: tuple[int, ...] = ()
    detail: Any = None


Steps = Sequence[Step]


class Graph(NamedTuple):
    steps: tuple[Step, ...]
    results: tuple[int, ...]

    @classmethod
    def of(cls, steps: Steps, results: Iterable[int], given: Collection[int] = ()) -> Graph:
        """Only what the results need. The `given` steps become inputs, named by their numbers."""
        results = tuple(results)
        places = {old: new for new, old in enumerate(needed(steps, results, given))}
        kept = (
            Step("input", (), i)
            if i in given
            else steps[i]._replace(operands=tuple(places[k] for k in steps[i].operands))
            for i in places
        )
        return cls(tuple(kept), tuple(places[i] for i in results))

    @property
    def inputs(self) -> list[Any]:
        return [step.detail for step in self.steps if step.operation == "input"]

    @property
    def integrals(self) -> list[int]:
        """Those that have one value at a point, as they need no outer integral's variable."""
        free = free_variables(self.steps)
        return [i for i, s in enumerate(self.steps) if s.operation == "integral" and not free[i]]


def needed(steps: Steps, results: Iterable[int], known: Collection[int] = ()) -> list[int]:
    """The results and the steps behind them, in order, as far back as the `known` ones."""
    found, waiting = set(), list(results)
    while waiting:
        if (i := waiting.pop()) not in found:
            found.add(i)
            waiting += () if i in known else steps[i].operands
    return sorted(found)


def free_variables(steps: Steps) -> list[frozenset[int]]:
    """For each step, the depths of the integrals along whose variables it varies."""
    free: list[frozenset[int]] = []
    for operation, operands, detail in steps:
        depths = frozenset[int]().union(*(free[i] for i in operands))
        if operation == "variable":
            depths = frozenset({detail[0]})
        free.append(depths - {detail[0]} if operation == "integral" else depths)
    return free
