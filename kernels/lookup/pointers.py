"""A table's arrays as bare pointers.

Numba counts references to an array each time it is passed on, and fails to prune the counts from
the branches of a lookup. That costs more than the interpolation does.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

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
        kind = cgutils.ir.FunctionType(
            cgutils.ir.VoidType(), [address.type, *[cgutils.int32_t] * 3]
        )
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
