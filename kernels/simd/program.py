"""From a program to a cached Numba kernel, and the arrays that such a kernel takes."""

import hashlib
import threading
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, cast

import numpy as np
from numba import typeof, types
from numba.core import cgutils
from numba.extending import intrinsic

from kernels.arrays import flat
from kernels.jit import Function, inline_as, kernel_with
from kernels.simd.control import Index, each
from kernels.simd.lanes import BUILDER, WIDTH, Lanes, splat, tracing
from kernels.simd.memory import Buffer

_BUILDING = threading.Lock()


def compiled(program: Callable[..., None], *constants: Any) -> Any:
    """A kernel `run(arguments)` that does `program(*constants, *arguments)`.

    The constants are functions or have a `repr` that determines them. `arguments` is a tuple of
    floats, integers, contiguous 1-D arrays and tuples; they arrive as `Lanes`, `Index`, `Buffer`.
    """
    with _BUILDING:  # Threads that start together must share one kernel, and so one compilation.
        return _build(program, *constants)


@cache
def _build(program: Callable[..., None], *constants: Any) -> Any:
    @intrinsic
    def traced(typing: Any, kind: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            # Without the alignment every spilled register straddles two cache lines. llvmlite
            # writes it only beside another attribute.
            builder.function.attributes.add("noinline")
            builder.function.attributes.alignstack = 64
            with tracing(builder):
                program(*constants, *_unpack(context, kind, values[0]))
            return context.get_dummy_value()

        return types.none(kind), emit

    def run(arguments: Any) -> None:
        traced(arguments)  # type: ignore[call-arg]

    parts = (program, *constants)
    names = repr([f"{c.__module__}.{c.__qualname__}" if callable(c) else c for c in parts])
    variant = f"{program.__name__}_{hashlib.sha256(names.encode()).hexdigest()[:16]}"
    owner = constants[0] if program is _elementwise else program
    return kernel_with(variant=variant, owner=owner)(run)


def _unpack(context: Any, kind: Any, value: Any) -> Any:
    builder = BUILDER.get()
    if isinstance(kind, types.BaseTuple):
        items = cgutils.unpack_tuple(builder, value, len(kind))
        return [_unpack(context, *item) for item in zip(cast(Any, kind), items, strict=True)]
    if kind == types.float64:
        return Lanes(splat(value))
    if kind == types.int64:
        return Index(value)
    if not (isinstance(kind, types.Array) and kind.ndim == 1 and kind.layout == "C"):
        raise TypeError(f"A program takes numbers and contiguous 1-D arrays, not {kind}.")
    array = context.make_array(kind)(context, builder, value)
    return Buffer(array.data, Index(array.nitems), context.get_data_type(kind.dtype))


def padded(array: np.ndarray, least: int = WIDTH) -> np.ndarray:
    """A 1-D array as it is, or repeated to fill one pack of lanes if it is shorter."""
    return array if array.size >= least else array.take(np.arange(least), mode="wrap")


class OnePoint:
    """A kernel of `(numbers, inputs, outputs)`, called with floats for a single point.

    Its arrays are made once, and its machine code is entered past Numba's look at their types,
    which together would take ten times as long as the point. The last output is `status`.
    `writable` says what the kernel's other callers give as inputs, so that it compiles once.
    """

    def __init__(self, kernel: Any, inputs: int, outputs: int, writable: bool = True) -> None:
        self._kernel, self._counts, self._writable = kernel, (inputs, outputs), writable
        self._idle: list[tuple[Any, ...]] = []  # Each thread takes arrays of its own from here.

    def __call__(self, numbers: tuple[float, ...], values: Sequence[float]) -> list[Any]:
        try:
            room = self._idle.pop()
        except IndexError:
            room = self._prepare(numbers)
        enter, lanes, columns, targets, found = room
        lanes[...] = values
        enter((numbers, columns, targets))
        results = [*found.tolist(), targets[-1].item(0)]
        self._idle.append(room)
        return results

    def _prepare(self, numbers: tuple[float, ...]) -> tuple[Any, ...]:
        inputs, outputs = np.empty((self._counts[0], WIDTH)), np.empty((self._counts[1] - 1, WIDTH))
        columns, targets = tuple(inputs), (*outputs, np.empty(WIDTH, np.uint8))
        for column in columns:
            column.flags.writeable = self._writable
        enter = self._kernel.compile((typeof((numbers, columns, targets)),))
        return enter, inputs.T, columns, targets, outputs[:, 0]


def tabulate(formula: Callable[..., Any], x: np.ndarray, count: int) -> list[np.ndarray]:
    """The `count` values of `formula(x)` at every element of `x`, by compiled code."""
    column = padded(flat(np.asarray(x, np.float64), x.shape))
    rows = tuple(np.empty((count, column.size)))
    compiled(_elementwise, formula)((column, rows))
    return [row[: x.size].reshape(x.shape) for row in rows]


def _elementwise(formula: Callable[..., Any], x: Buffer, rows: Sequence[Buffer]) -> None:
    for start in each(x.size, WIDTH):
        for row, value in zip(rows, formula(x.load(start)), strict=True):
            row.store(start, value)


def also_scalar(formula: Function) -> Function:
    """Lets a plain Numba kernel call a formula on floats, which is then traced into it."""

    @intrinsic
    def traced(typing: Any, kinds: Any) -> Any:
        several = isinstance(formula(*[0.5] * len(kinds)), tuple)
        result = types.UniTuple(types.float64, 2) if several else types.float64

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            given = zip(cgutils.unpack_tuple(builder, values[0]), kinds, strict=True)
            with tracing(builder, scalar=True):
                found = formula(*(Lanes(context.cast(builder, *x, types.float64)) for x in given))
            return cgutils.pack_array(builder, [x.value for x in found]) if several else found.value

        return result(kinds), emit

    inline_as(formula, lambda *numbers: traced(numbers))  # type: ignore[call-arg]
    return formula
