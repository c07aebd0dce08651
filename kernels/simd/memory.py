"""Arrays as a program sees them: read and written `WIDTH` elements at a time."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from kernels.simd.control import Index, State, Variable, any_lane, each, map_state
from kernels.simd.lanes import BUILDER, DOUBLES, INTEGERS, WIDTH, Lanes, Real, splat, vector

_PREFETCH_AHEAD = 64
"""Elements. A grid writes to more streams at once than the processor follows by itself."""
_PACKS_AHEAD = 16


class Buffer:
    """A contiguous 1-D array of float64, int64 or uint8."""

    def __init__(self, data: ir.Value, size: Index, element: ir.Type) -> None:
        self._data, self.size, self._element = data, size, element
        self._pack = ir.VectorType(element, WIDTH)

    @classmethod
    def constant(cls, name: str, values: np.ndarray) -> Buffer:
        """A table that is compiled into the program."""
        builder, double = BUILDER.get(), ir.DoubleType()
        content = ir.ArrayType(double, values.size)(values.ravel().tolist())
        table = cgutils.global_constant(builder, builder.module.get_unique_name(name), content)
        return cls(builder.bitcast(table, double.as_pointer()), Index(values.size), double)

    def index(self, at: Index | int) -> Index:
        return Index(self._read(Index(at).value))

    def repeated(self, at: Index | int) -> Lanes:
        """One element, in every lane."""
        return Lanes(splat(self._read(Index(at).value)))

    def load(self, start: Index) -> Lanes:
        """The elements from `start`, or the last `WIDTH` if fewer remain.

        So the last pack overlaps the one before it, and `WIDTH` equal elements act as a scalar.
        """
        return self._load_pack(self._clamped(start))

    def load_within(self, start: Index) -> Lanes:
        """`load`, where a whole pack is sure to remain."""
        return self._load_pack(start.value)

    def mapped(self, formula: Callable[[Real], State]) -> Callable[[Index], State]:
        """`lambda start: formula(self.load(start))`, in a loop from 0; for a scalar just once.

        One copy of the code serves both, as LLVM may fuse different products in a second.
        """
        builder = BUILDER.get()
        result = Variable(map_state(lambda _: 0.0, formula(self.load(Index(0)))))

        def at(start: Index) -> State:
            with builder.if_then(builder.icmp_signed("<", start.value, self.size.value)):
                result.set(formula(self.load(start)))
            return result.get()

        return at

    def store(self, start: Index, x: Real) -> None:
        """Write where `load` reads."""
        self._store_pack(self._clamped(start), self._converted(x))

    def store_within(self, start: Index, x: Real) -> None:
        self._store_pack(start.value, self._converted(x))

    def put(self, at: Index, x: Real) -> None:
        """Write the first lane alone."""
        builder = BUILDER.get()
        first = builder.extract_element(self._converted(x), Index(0).value)
        builder.store(first, self._address(at.value))

    def have_any(self, start: Index, bits: Index, count: int = WIDTH) -> Lanes:
        """Whether each of `count` whole numbers, which must be there, has any of these bits."""
        builder, kind = BUILDER.get(), ir.VectorType(self._element, count)
        found = builder.load(
            builder.bitcast(self._address(start.value), kind.as_pointer()), align=1
        )
        chosen = builder.and_(found, splat(builder.trunc(bits.value, self._element), count))
        return Lanes(builder.icmp_unsigned("!=", chosen, kind(None)))

    def _clamped(self, start: Index) -> ir.Value:
        return start.at_most(self.size + -WIDTH).value

    def _address(self, at: ir.Value) -> ir.Value:
        return BUILDER.get().gep(self._data, [at], inbounds=True)

    def _read(self, at: ir.Value) -> ir.Value:
        return BUILDER.get().load(self._address(at))

    def _pack_address(self, at: ir.Value) -> ir.Value:
        return BUILDER.get().bitcast(self._address(at), self._pack.as_pointer())

    def _load_pack(self, at: ir.Value) -> Lanes:
        return Lanes(BUILDER.get().load(self._pack_address(at), align=1))

    def _store_pack(self, at: ir.Value, pack: ir.Value) -> None:
        BUILDER.get().store(pack, self._pack_address(at), align=1)

    def prefetch(self, at: Index, to_write: bool = False) -> None:
        """The address may lie past the end."""
        builder, word = BUILDER.get(), ir.IntType(32)
        address = builder.bitcast(builder.gep(self._data, [at.value]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        prefetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(prefetch, [address, word(int(to_write)), word(3), word(1)])

    def _converted(self, x: Real) -> ir.Value:
        builder = BUILDER.get()
        if self._element == ir.DoubleType():
            return vector(x)
        words = builder.fptosi(vector(x), ir.VectorType(ir.IntType(32), WIDTH))
        return builder.trunc(words, self._pack)


class Rows:
    """Working memory of a program: numbered rows, each a list of `columns` `Lanes`."""

    def __init__(self, data: ir.Value, columns: int) -> None:
        self._data, self._columns = BUILDER.get().bitcast(data, DOUBLES.as_pointer()), columns

    @classmethod
    def on_stack(cls, count: int, columns: int) -> Rows:
        return cls(cgutils.alloca_once(BUILDER.get(), DOUBLES, count * columns), columns)

    @classmethod
    @contextlib.contextmanager
    def on_heap(cls, count: int, columns: int) -> Iterator[Rows]:
        """For more than a thread's stack is sure to hold."""
        sizes = [Index(n * 8 * WIDTH).value for n in (1, count * columns)]
        data = _call_c("aligned_alloc", cgutils.voidptr_t, sizes)
        yield cls(data, columns)
        _call_c("free", ir.VoidType(), [data])

    def _slots(self, row: Index | int) -> list[ir.Value]:
        first = Index(row) * self._columns
        return [BUILDER.get().gep(self._data, [(first + i).value]) for i in range(self._columns)]

    def __getitem__(self, row: Index | int) -> list[Real]:
        return [Lanes(BUILDER.get().load(slot)) for slot in self._slots(row)]

    def __setitem__(self, row: Index | int, values: Sequence[Real]) -> None:
        for slot, x in zip(self._slots(row), values, strict=True):
            BUILDER.get().store(vector(x), slot)


def staged(
    size: Index, columns: int, first_stage: Callable[[Index], Sequence[Real]]
) -> Iterator[tuple[Index, list[Real]]]:
    """The start of each pack, and the `columns` values of `first_stage(start)`.

    Those are worked out for several packs ahead, in a short loop of their own. A long chain of
    steps then overlaps with the next pack's, and the work that needs it does not wait.
    """
    rows = Rows.on_stack(_PACKS_AHEAD, columns)
    for first in each(size, _PACKS_AHEAD * WIDTH):
        packs = (size + first * -1 + (WIDTH - 1)).at_most(Index(_PACKS_AHEAD * WIDTH)) // WIDTH
        for pack in each(packs):
            rows[pack] = first_stage(first + pack * WIDTH)
        for pack in each(packs):
            yield first + pack * WIDTH, rows[pack]


def remembered(at: Index, size: int, formula: Callable[[], Sequence[Lanes]]) -> list[Lanes]:
    """Values that all lanes share, worked out only at the first visit to each place below `size`.

    First visits must come in order.
    """
    builder, double = BUILDER.get(), DOUBLES.element
    with builder.goto_entry_block():
        visited = Variable(Index(0))
    with builder.if_then(builder.icmp_signed("==", at.value, visited.get().value), likely=False):
        columns = []
        for x in formula():
            columns.append(Buffer(cgutils.alloca_once(builder, double, size), Index(size), double))
            columns[-1].put(at, x)
        visited.set(at + 1)
    return [column.repeated(at) for column in columns]


def _call_c(name: str, result: ir.Type, arguments: Sequence[ir.Value]) -> ir.Value:
    builder, kind = BUILDER.get(), ir.FunctionType(result, [x.type for x in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def by_library(name: str, *operands: Real) -> Lanes:
    """A function of the C library, called for one lane after another."""
    builder, found = BUILDER.get(), Variable(0.0)
    for lane in each(WIDTH):
        scalars = [builder.extract_element(vector(x), lane.value) for x in operands]
        result = _call_c(name, DOUBLES.element, scalars)
        found.set(Lanes(builder.insert_element(found.get().value, result, lane.value)))
    return found.get()


def call_back(address: Index, x: Lanes) -> None:
    """Call the C function `void f(double)` at this address with the first lane."""
    builder, kind = BUILDER.get(), ir.FunctionType(ir.VoidType(), [DOUBLES.element])
    function = builder.inttoptr(address.value, kind.as_pointer())
    builder.call(function, [builder.extract_element(x.value, Index(0).value)])


class Places:
    """Where each lane's point lies in some arrays, up to an offset that the lanes share."""

    def __init__(self, positions: Buffer, start: Index) -> None:
        builder, pack = BUILDER.get(), positions.load(start).value
        self._positions, self._start = positions, Index(positions._clamped(start))
        self._first = positions.index(self._start)
        steps = builder.sub(pack, splat(self._first.value))
        self._differ, self._have_gaps = (
            any_lane(Lanes(builder.icmp_signed("!=", steps, INTEGERS(expected))))
            for expected in ([0] * WIDTH, list(range(WIDTH)))
        )

    def of_lane(self, lane: Index | int) -> Index:
        return self._positions.index(self._start + lane)

    def _each(self, offset: Index) -> list[ir.Value]:
        return [(self.of_lane(i) + offset).value for i in range(WIDTH)]

    def gather(self, buffers: Sequence[Buffer], offset: Index) -> list[Lanes]:
        builder, found = BUILDER.get(), Variable([0.0] * len(buffers))
        with builder.if_else(self._differ) as (apart, together):
            with apart:
                places = self._each(offset)
                found.set([_assemble([b._read(at) for at in places]) for b in buffers])
            with together:
                found.set([buffer.repeated(self._first + offset) for buffer in buffers])
        return found.get()

    def scatter(self, buffers: Sequence[Buffer], offset: Index, values: Sequence[Real]) -> None:
        builder = BUILDER.get()
        packs = [(b, b._converted(x)) for b, x in zip(buffers, values, strict=True)]
        with builder.if_else(self._have_gaps) as (apart, adjacent):
            with apart:
                for lane, at in enumerate(self._each(offset)):
                    for buffer, pack in packs:
                        element = builder.extract_element(pack, ir.IntType(32)(lane))
                        builder.store(element, buffer._address(at))
            with adjacent:
                for buffer, pack in packs:
                    buffer._store_pack((self._first + offset).value, pack)
                    buffer.prefetch(self._first + offset + _PREFETCH_AHEAD, to_write=True)


def each_lane(state: State, count: Index) -> Iterator[tuple[Index, State]]:
    """Each of the first `count` lanes in turn, and its part of `state` repeated in all lanes."""
    builder = BUILDER.get()

    def spill(x: Real) -> Buffer:
        slot = cgutils.alloca_once_value(builder, vector(x))
        return Buffer(builder.bitcast(slot, DOUBLES.element.as_pointer()), count, DOUBLES.element)

    spilled = map_state(spill, state)
    for lane in each(count):
        yield lane, map_state(partial(Buffer.repeated, at=lane), spilled)


def _assemble(scalars: Sequence[ir.Value]) -> Lanes:
    pack = vector(0.0)
    for lane, scalar in enumerate(scalars):
        pack = BUILDER.get().insert_element(pack, scalar, ir.IntType(32)(lane))
    return Lanes(pack)
