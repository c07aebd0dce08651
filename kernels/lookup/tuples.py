"""Operations on tuples with one entry an axis, which Numba unrolls while it compiles.

A table's arrays are passed as bare pointers. Numba counts references to an array each time it is
passed on, and fails to prune the counts from a lookup's branches, which cost more than it does.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import TypingError, types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from kernels.jit import inline
from kernels.lookup.table import Table

_intrinsic: Any = intrinsic  # Numba's annotations count the typing context as an argument.


@_intrinsic
def _pointer(typing_context: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_array(array)(context, builder, arguments[0]).data

    return (types.CPointer(array.dtype)(array), generate) if array.layout == "C" else None


@_intrinsic
def prefetch(typing_context: Any, pointer: Any, offset: Any) -> Any:
    """Begin to load `pointer[offset]` into the cache."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = builder.bitcast(builder.gep(arguments[0], arguments[1:]), cgutils.voidptr_t)
        as_read_of_data = [cgutils.int32_t(choice) for choice in (0, 3, 1)]
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *as_read_of_data])

    return types.void(pointer, offset), generate


@inline
def borrowed(table: Table) -> Table:
    """`table` without reference counts. A kernel's caller keeps the arrays alive meanwhile."""
    values, knots, basis = _pointer(table.values), _pointer(table.knots), _pointer(table.basis)
    return Table(
        values, knots, _pointer(table.buckets), basis, table.axes, table.zeros, table.outside
    )


@_intrinsic
def with_item(typing_context: Any, items: Any, index: Any, item: Any) -> Any:
    """A copy of a tuple with `item` at `index`. The items hold numbers only."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        copy = cgutils.alloca_once_value(builder, arguments[0])
        builder.store(arguments[2], builder.gep(copy, [arguments[1].type(0), arguments[1]]))
        return builder.load(copy)

    return items(items, types.intp, items.dtype), generate


_INLINED: Any = {"forceinline": True, "error_model": "numpy", "fastmath": {"contract"}}


def chosen_by_type(choose: Callable[..., Any]) -> Callable[..., Any]:
    """A function for compiled code only, whose body `choose` picks from the arguments' types."""

    def stand_in(*arguments: Any) -> Any:
        raise TypeError(f"{choose.__name__} runs in compiled code only")

    overload(stand_in, jit_options=_INLINED, strict=False)(choose)
    return stand_in


@chosen_by_type
def as_floats(point: Any, axes: Any) -> Any:
    """A tuple of numbers or a 1-D array, as a tuple of floats with one entry an axis."""
    count = len(axes)

    def from_array(point: Any, axes: Any) -> Any:
        if point.size != count:
            raise ValueError("The point needs one value for each of the lookup's axes.")
        return _entries(point, 0, axes)

    if isinstance(point, types.Array) and point.ndim == 1:
        return from_array
    if not isinstance(point, types.BaseTuple) or len(point) != count:
        raise TypingError(f"The point must be a tuple of {count} numbers, one for each axis.")
    return lambda point, axes: _floats(point)


@chosen_by_type
def _entries(array: Any, at: Any, axes: Any) -> Any:
    if len(axes) == 1:
        return lambda array, at, axes: (1.0 * array[at],)
    return lambda array, at, axes: (1.0 * array[at],) + _entries(array, at + 1, axes[1:])  # noqa: RUF005


@chosen_by_type
def _floats(numbers: Any) -> Any:
    if len(numbers) == 1:
        return lambda numbers: (1.0 * numbers[0],)
    return lambda numbers: (1.0 * numbers[0],) + _floats(numbers[1:])  # noqa: RUF005


@chosen_by_type
def repeated(item: Any, axes: Any) -> Any:
    """`item` once for each axis."""
    if len(axes) == 1:
        return lambda item, axes: (item,)
    return lambda item, axes: (item,) + repeated(item, axes[1:])  # noqa: RUF005


@chosen_by_type
def contract(values: Any, corner: Any, weights: Any, axes: Any) -> Any:
    """Σ w₁[i]·w₂[j]·…·values[corner + i·stride₁ + j·stride₂ + …], one axis inside the other."""

    def along_last(values: Any, corner: Any, weights: Any, axes: Any) -> float:
        total = weights[0][0] * values[corner]
        for node in range(1, len(weights[0])):
            total += weights[0][node] * values[corner + node]
        return total

    def along_first(values: Any, corner: Any, weights: Any, axes: Any) -> float:
        total = -0.0
        for node in range(len(weights[0])):
            inner = contract(values, corner + node * axes[0].stride, weights[1:], axes[1:])
            total += weights[0][node] * inner
        return total

    return along_last if len(axes) == 1 else along_first


@chosen_by_type
def fetch_rows(values: Any, corner: Any, axes: Any) -> Any:
    """Prefetch the nodes of a linear stencil. Neighbours along the last axis share a cache line."""

    def along_first(values: Any, corner: Any, axes: Any) -> None:
        fetch_rows(values, corner, axes[1:])
        fetch_rows(values, corner + axes[0].stride, axes[1:])

    return along_first if len(axes) > 1 else lambda values, corner, axes: prefetch(values, corner)


@chosen_by_type
def row(columns: Any, index: Any) -> Any:
    """Each column's entry at `index`."""
    if len(columns) == 1:
        return lambda columns, index: (columns[0][index],)
    return lambda columns, index: (columns[0][index],) + row(columns[1:], index)  # noqa: RUF005
