"""From a program to a cached Numba kernel, and the arrays that such a kernel takes."""

import hashlib
import threading
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, cast

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from kernels.foil.simd.control import Index, each
from kernels.foil.simd.lanes import BUILDER, WIDTH, Lanes, splat
from kernels.foil.simd.memory import Buffer
from kernels.jit import kernel_with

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
            token = BUILDER.set(builder)
            try:
                program(*constants, *_unpack(context, kind, values[0]))
            finally:
                BUILDER.reset(token)
            return context.get_dummy_value()

        return types.none(kind), emit

    def run(arguments: Any) -> None:
        traced(arguments)  # type: ignore[call-arg]

    names = repr(
        [f"{c.__module__}.{c.__qualname__}" if callable(c) else c for c in (program, *constants)]
    )
    variant = f"{program.__name__}_{hashlib.sha256(names.encode()).hexdigest()[:16]}"
    return kernel_with(variant=variant)(run)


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


def flat(array: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """The array at every point of `shape`, as the one type of array that kernels take."""
    full = array if array.shape == shape else np.broadcast_to(array, shape)
    return np.require(full, None, ["C", "W"]).reshape(-1)


def padded(array: np.ndarray) -> np.ndarray:
    """A 1-D array as it is, or repeated to fill one pack of lanes if it is shorter."""
    return array if array.size >= WIDTH else array.take(np.arange(WIDTH), mode="wrap")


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
