"""Loops and branches in a program. Their state is `Lanes`, in any tuples, lists and dicts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from kernels.simd.lanes import BUILDER, Lanes, Real, vector

State = TypeVar("State")


class Index:
    """A run-time integer that all lanes share."""

    def __init__(self, value: ir.Value | Index | int) -> None:
        if isinstance(value, int):
            value = ir.IntType(64)(value)
        self.value: ir.Value = value.value if isinstance(value, Index) else value

    @classmethod
    def of(cls, x: Real) -> Index:
        """The whole number in the first lane."""
        builder = BUILDER.get()
        return cls(builder.fptosi(builder.extract_element(vector(x), cls(0).value), ir.IntType(64)))

    def __add__(self, other: Index | int) -> Index:
        return Index(BUILDER.get().add(self.value, Index(other).value))

    def __mul__(self, other: Index | int) -> Index:
        return Index(BUILDER.get().mul(self.value, Index(other).value))

    def __floordiv__(self, other: int) -> Index:
        """Of an index that is not negative."""
        return Index(BUILDER.get().udiv(self.value, Index(other).value))

    def at_most(self, other: Index) -> Index:
        builder = BUILDER.get()
        smaller = builder.icmp_signed("<", self.value, other.value)
        return Index(builder.select(smaller, self.value, other.value))


def map_state(function: Callable[..., Any], state: Any, *others: Any) -> Any:
    """Apply `function` to the matching leaves of states of one structure."""
    if isinstance(state, dict):
        return {k: map_state(function, v, *(o[k] for o in others)) for k, v in state.items()}
    if isinstance(state, tuple | list):
        items = [map_state(function, *leaves) for leaves in zip(state, *others, strict=True)]
        return getattr(state, "_make", type(state))(items)
    return function(state, *others)


def update(mask: Real, new: State, old: State) -> State:
    """`new` in the lanes of `mask`, and `old` in the others."""
    return map_state(lambda a, b: np.where(mask, a, b), new, old)


class Variable:
    """State that outlives a branch or a turn of a loop. LLVM keeps it in registers if it can."""

    def __init__(self, initial: Any) -> None:
        builder = BUILDER.get()
        self._slots = map_state(lambda x: cgutils.alloca_once(builder, _value(x).type), initial)
        self.set(initial)

    def set(self, state: Any) -> None:
        map_state(lambda slot, x: BUILDER.get().store(_value(x), slot), self._slots, state)

    def get(self) -> Any:
        return map_state(lambda slot: _wrap(BUILDER.get().load(slot)), self._slots)


def _value(x: Any) -> ir.Value:
    return x.value if isinstance(x, Index) else vector(x)


def _wrap(value: ir.Value) -> Lanes | Index:
    return Lanes(value) if isinstance(value.type, ir.VectorType) else Index(value)


def any_lane(mask: Real) -> ir.Value:
    builder, lanes = BUILDER.get(), vector(mask)
    bits = builder.bitcast(lanes, ir.IntType(lanes.type.count))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def all_lanes(mask: Real) -> ir.Value:
    builder = BUILDER.get()
    return builder.not_(any_lane(Lanes(builder.not_(vector(mask)))))


def each(stop: Index | int, step: int = 1, start: Index | int = 0) -> Iterator[Index]:
    """`range` at run time. Python passes through the body once, so it cannot carry state."""
    bounds = (Index(bound).value for bound in (start, stop, step))
    with cgutils.for_range_slice(BUILDER.get(), *bounds) as (index, _):
        yield Index(index)


def fold(
    body: Callable[[Index, State], State], state: State, stop: Index | int, start: Index | int = 0
) -> State:
    """`for i in range(start, stop): state = body(i, state)`."""
    variable = Variable(state)
    for index in each(stop, start=start):
        variable.set(body(index, variable.get()))
    return variable.get()


def repeat(
    body: Callable[[State], tuple[State, Lanes]], state: State, unfinished: Real = True
) -> State:
    """`while any(unfinished): state, unfinished = body(state)`."""
    builder, variable = BUILDER.get(), Variable(state)
    again, done = builder.append_basic_block("again"), builder.append_basic_block("done")
    builder.cbranch(any_lane(unfinished), again, done)
    builder.position_at_end(again)
    state, unfinished = body(variable.get())
    variable.set(state)
    builder.cbranch(any_lane(unfinished), again, done)
    builder.position_at_end(done)
    return variable.get()


def amend(mask: Lanes, new: Callable[[], State], old: State, rare: bool = False) -> State:
    """`update`, with `new` worked out only if a lane needs it."""
    variable = Variable(old)
    with BUILDER.get().if_then(any_lane(mask), likely=False if rare else None):
        variable.set(update(mask, new(), old))
    return variable.get()


def choose(mask: Real, chosen: Callable[[], Any], otherwise: Callable[[], Any]) -> Any:
    """`np.where` between two pairs of values, skipping the formula that no lane needs."""
    if not isinstance(mask, Lanes):
        return update(mask, chosen(), otherwise())
    variable = Variable((0.0, 0.0))
    for lanes, formula in ((mask, chosen), (~mask, otherwise)):
        with BUILDER.get().if_then(any_lane(lanes)):
            variable.set(update(lanes, formula(), variable.get()))
    return variable.get()
