"""`Lanes`: one number at each of `WIDTH` points, which NumPy's operators and ufuncs accept."""

from __future__ import annotations

import contextlib
import operator
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import cgutils

# One AVX-512 register, or two of AVX2. Sixteen lanes measured 10% slower, from spilled sums.
WIDTH = 8
DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)

Real: TypeAlias = Any
"""A float, a NumPy array or `Lanes`: whatever the formula is run on."""

BUILDER: ContextVar[ir.IRBuilder] = ContextVar("builder")
"""Where instructions go while a program is being compiled."""

_SCALAR: ContextVar[bool] = ContextVar("scalar")
_STRICT: ContextVar[bool] = ContextVar("strict", default=False)
_SAFE_MATH = ("contract", "nsz")
_STRICT_MATH = ("afn",)
"""It means nothing to arithmetic. Numba would give an instruction with no flag its own."""
_ROUNDER = 1.5 * 2**52
"""Adding it rounds a number below 2⁵¹, and leaves that integer in the sum's last bits."""


@contextlib.contextmanager
def tracing(builder: ir.IRBuilder, scalar: bool = False) -> Iterator[None]:
    """Emit vector instructions, or scalar ones for a loop that LLVM is left to vectorise."""
    tokens = BUILDER.set(builder), _SCALAR.set(scalar)
    try:
        yield
    finally:
        for token in tokens:
            token.var.reset(token)


@contextlib.contextmanager
def strictly(strict: bool = True) -> Iterator[None]:
    """Arithmetic as NumPy does it, bit for bit, in place of the short-cuts.

    Those are: x·0 is 0, a quotient is a product with the reciprocal, products fuse with sums,
    zero has no sign, `maximum` and `minimum` may drop a NaN, and `rint` ends at 2⁵¹.
    """
    token = _STRICT.set(strict)
    try:
        yield
    finally:
        _STRICT.reset(token)


def _flags() -> tuple[str, ...]:
    return _STRICT_MATH if _STRICT.get() else _SAFE_MATH


def _constant(element: ir.Type, x: float) -> ir.Constant:
    return element(x) if _SCALAR.get() else ir.VectorType(element, WIDTH)([x] * WIDTH)


class Lanes(np.lib.mixins.NDArrayOperatorsMixin):
    """An LLVM vector of doubles, or of booleans if it comes from a comparison."""

    def __init__(self, value: ir.Value) -> None:
        self.value = value

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Real, **_: Any) -> Real:
        return _UFUNCS[ufunc](*operands)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Real:
        return _where(*arguments) if function is np.where else NotImplemented

    def __bool__(self) -> bool:
        raise TypeError("Lanes have no single truth value: use np.where or `choose`.")


def vector(x: Real) -> ir.Value:
    """The LLVM value of `x`, with a constant repeated in every lane."""
    if isinstance(x, Lanes):
        return x.value
    if isinstance(x, bool):
        return _constant(ir.IntType(1), x)
    return _constant(ir.DoubleType(), float(x))


def splat(scalar: ir.Value) -> ir.Value:
    """A run-time scalar repeated in every lane."""
    builder, empty = BUILDER.get(), ir.Constant(ir.VectorType(scalar.type, WIDTH), ir.Undefined)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), WIDTH)(None))


def is_constant(x: Real, value: float) -> bool:
    return isinstance(x, int | float) and x == value


def _instruction(name: str, a: Real, b: Real) -> Lanes:
    return Lanes(getattr(BUILDER.get(), name)(vector(a), vector(b), flags=_flags()))


def _add(a: Real, b: Real) -> Real:
    if _STRICT.get():
        return _instruction("fadd", a, b)
    return b if is_constant(a, 0) else a if is_constant(b, 0) else _instruction("fadd", a, b)


def _subtract(a: Real, b: Real) -> Real:
    return _instruction("fsub", a, b)


def _multiply(a: Real, b: Real) -> Real:
    if _STRICT.get():
        return _instruction("fmul", a, b)
    if is_constant(a, 0) or is_constant(b, 0):
        return 0.0
    return b if is_constant(a, 1) else a if is_constant(b, 1) else _instruction("fmul", a, b)


def _divide(a: Real, b: Real) -> Real:
    """By the reciprocal, so that all quotients with one divisor share a division."""
    if _STRICT.get():
        return _instruction("fdiv", a, b)
    return _multiply(a, _instruction("fdiv", 1.0, b) if isinstance(b, Lanes) else 1 / b)


def _power(base: Lanes, exponent: int) -> Real:
    return 1.0 if exponent == 0 else _multiply(base, _power(base, exponent - 1))


def _where(mask: Lanes, a: Real, b: Real) -> Lanes:
    return Lanes(BUILDER.get().select(mask.value, vector(a), vector(b)))


def _comparison(symbol: str) -> Callable[[Real, Real], Lanes]:
    def compare(a: Real, b: Real) -> Lanes:
        flags = _STRICT_MATH if _STRICT.get() else ()
        return Lanes(BUILDER.get().fcmp_ordered(symbol, vector(a), vector(b), flags=flags))

    return compare


def _logical(name: str) -> Callable[..., Lanes]:
    return lambda *masks: Lanes(getattr(BUILDER.get(), name)(*map(vector, masks)))


def _intrinsic(name: str) -> Callable[..., Lanes]:
    def call(*operands: Real) -> Lanes:
        builder, values = BUILDER.get(), [vector(x) for x in operands]
        kind = ir.FunctionType(values[0].type, [value.type for value in values])
        full = f"llvm.{name}.f64" if _SCALAR.get() else f"llvm.{name}.v{WIDTH}f64"
        return Lanes(
            builder.call(cgutils.get_or_insert_function(builder.module, kind, full), values)
        )

    return call


def _extreme(beats: Callable[[Real, Real], Lanes]) -> Callable[[Real, Real], Lanes]:
    """One instruction, which unlike NumPy's passes on a NaN only from its second operand."""

    def extreme(a: Real, b: Real) -> Lanes:
        found = _where(beats(a, b), a, b)
        return _where(np.isnan(Lanes(vector(a))), a, found) if _STRICT.get() else found

    return extreme


def _rint(x: Lanes) -> Lanes:
    """For |x| < 2⁵¹. LLVM's own is a library call on processors without SSE4."""
    return _intrinsic("rint")(x) if _STRICT.get() else (x + _ROUNDER) - _ROUNDER


fma = _intrinsic("fma")
"""a·b + c with one rounding. It is a library call on processors that lack it."""


def _integer(n: Lanes, offset: int = 0) -> ir.Value:
    return BUILDER.get().bitcast((n + (_ROUNDER + offset)).value, _constant(ir.IntType(64), 0).type)


def has_bit(n: Lanes, bit: int) -> Real:
    """Whether `n & bit` is set, for whole numbers below 2⁵¹."""
    builder, word = BUILDER.get(), ir.IntType(64)
    masked = builder.and_(_integer(n), _constant(word, bit))
    return Lanes(builder.icmp_unsigned("!=", masked, _constant(word, 0)))


def two_to(n: Real) -> Real:
    """2ⁿ for whole numbers from −1022 to 1023."""
    if not isinstance(n, Lanes):
        return np.exp2(n)
    builder, word = BUILDER.get(), ir.IntType(64)
    return Lanes(builder.bitcast(builder.shl(_integer(n, 1023), _constant(word, 52)), n.value.type))


def nearest_octave(a: Real, b: Real) -> tuple[Real, Real]:
    """n, and b·2ⁿ within a factor 1.5 of a, for positive and normal numbers."""
    if not isinstance(a, Lanes):
        (first, above), (second, below) = np.frexp(a), np.frexp(b)
        twos = above - below + np.floor(2 * (first - second) + 0.5).astype(int)
        return twos, np.ldexp(b, twos)
    builder, shift = BUILDER.get(), _constant(ir.IntType(64), 52)
    a_bits, b_bits = (builder.bitcast(vector(x), shift.type) for x in (a, b))
    apart = builder.add(builder.sub(a_bits, b_bits), _constant(ir.IntType(64), 1 << 51))
    twos, doubles = builder.ashr(apart, shift), a.value.type
    near = builder.bitcast(builder.add(b_bits, builder.shl(twos, shift)), doubles)
    short = builder.trunc(twos, _constant(ir.IntType(32), 0).type)  # AVX2 converts only these.
    return Lanes(builder.sitofp(short, doubles)), Lanes(near)


_UFUNCS: dict[np.ufunc, Callable[..., Real]] = {
    np.add: _add,
    np.subtract: _subtract,
    np.multiply: _multiply,
    np.divide: _divide,
    np.power: _power,
    np.negative: lambda x: Lanes(BUILDER.get().fneg(x.value, flags=_flags())),
    np.absolute: _intrinsic("fabs"),
    np.copysign: _intrinsic("copysign"),
    np.sqrt: _intrinsic("sqrt"),
    np.maximum: _extreme(operator.gt),
    np.minimum: _extreme(operator.lt),
    np.rint: _rint,
    np.floor: _intrinsic("floor"),
    np.ceil: _intrinsic("ceil"),
    np.trunc: _intrinsic("trunc"),
    np.less: _comparison("<"),
    np.less_equal: _comparison("<="),
    np.greater: _comparison(">"),
    np.greater_equal: _comparison(">="),
    np.equal: _comparison("=="),
    np.not_equal: lambda a, b: ~_comparison("==")(a, b),
    np.isfinite: lambda x: abs(x) < np.inf,
    np.isnan: lambda x: ~_comparison("==")(x, x),
    np.bitwise_and: _logical("and_"),
    np.bitwise_or: _logical("or_"),
    np.bitwise_xor: _logical("xor"),
    np.invert: _logical("not_"),
}
