"""`Lanes`: one number at each of `WIDTH` points, which NumPy's operators and ufuncs accept."""

from __future__ import annotations

import contextlib
import operator
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import cgutils, codegen, config


def _features() -> list[str]:
    """Of the processor that Numba compiles for. Its cache is keyed on them, and so on `WIDTH`."""
    chosen = getattr(config, "CPU_FEATURES", None)
    return (codegen.get_host_cpu_features() if chosen is None else chosen).split(",")


WIDTH = 8 if "+avx512f" in _features() else 4
"""One register of AVX-512 or AVX2, or two of NEON or SSE2. More lanes spill a program's sums."""
DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_SINGLES = ir.VectorType(ir.FloatType(), 2 * WIDTH)

Real: TypeAlias = Any
"""A float, a NumPy array or `Lanes`: whatever the formula is run on."""

BUILDER: ContextVar[ir.IRBuilder] = ContextVar("builder")
"""Where instructions go while a program is being compiled."""

FULL_PRECISION = 1e-16

_SCALAR: ContextVar[bool] = ContextVar("scalar")
_STRICT: ContextVar[bool] = ContextVar("strict", default=False)
_SINGLE: ContextVar[bool] = ContextVar("single", default=False)
_NEGLIGIBLE: ContextVar[float] = ContextVar("negligible", default=FULL_PRECISION)
_SAFE_MATH = ("contract", "nsz")
_STRICT_MATH = ("afn",)
"""It means nothing to arithmetic. Numba would give an instruction with no flag its own."""
_ROUNDER = 1.5 * 2**52
"""Adding it rounds a number below 2⁵¹, and leaves that integer in the sum's last bits."""


@contextlib.contextmanager
def tracing(builder: ir.IRBuilder, scalar: bool = False) -> Iterator[None]:
    """Emit vector instructions, or scalar ones for a loop that LLVM is left to vectorise."""
    with _setting(BUILDER, builder), _setting(_SCALAR, scalar):
        yield


@contextlib.contextmanager
def _setting(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def strictly(strict: bool = True) -> contextlib.AbstractContextManager[None]:
    """Arithmetic as NumPy does it, bit for bit, in place of the short-cuts.

    Those are: x·0 is 0, a quotient is a product with the reciprocal, products fuse with sums,
    a root squared is its operand, zero has no sign, `maximum` and `minimum` may drop a NaN, and
    `rint` ends at 2⁵¹.
    """
    return _setting(_STRICT, strict)


def roughly(error: float) -> contextlib.AbstractContextManager[None]:
    """Sines, angles and whatever else asks `negligible` cut their series at this error."""
    return _setting(_NEGLIGIBLE, error)


def negligible() -> float:
    return _NEGLIGIBLE.get()


@contextlib.contextmanager
def in_singles() -> Iterator[None]:
    """Two numbers of single precision in each lane, which cost what one double does.

    `narrowed` brings numbers in and `widened` takes them out. A constant may be an array of two.
    Nothing that reads a number's bits works here.
    """
    with _setting(_SINGLE, True), roughly(6e-8):
        yield


def _flags() -> tuple[str, ...]:
    return _STRICT_MATH if _STRICT.get() else _SAFE_MATH


def _constant(element: ir.Type, x: float) -> ir.Constant:
    return element(x) if _SCALAR.get() else ir.VectorType(element, WIDTH)([x] * WIDTH)


class Lanes(np.lib.mixins.NDArrayOperatorsMixin):
    """An LLVM vector of doubles, or of booleans if it comes from a comparison."""

    def __init__(self, value: ir.Value, square: Real = None) -> None:
        """`square` is the number that this is the root of."""
        self.value, self.square = value, square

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
    if _SINGLE.get():
        return _SINGLES(np.broadcast_to(x, 2).repeat(WIDTH).astype(float).tolist())
    if isinstance(x, bool):
        return _constant(ir.IntType(1), x)
    return _constant(ir.DoubleType(), float(x))


def splat(scalar: ir.Value, count: int = WIDTH) -> ir.Value:
    """A run-time scalar repeated in every lane."""
    builder, empty = BUILDER.get(), ir.Constant(ir.VectorType(scalar.type, count), ir.Undefined)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), count)(None))


def narrowed(x: Real) -> Real:
    """A double as both of the singles in its lane."""
    if not isinstance(x, Lanes):
        return x
    half = BUILDER.get().fptrunc(x.value, ir.VectorType(ir.FloatType(), WIDTH))
    return Lanes(BUILDER.get().shuffle_vector(half, half, _places(range(2 * WIDTH))))


def widened(x: Real, join: Callable[..., Real]) -> Real:
    """`join` of the two singles in each lane, as a double."""
    if not isinstance(x, Lanes):
        return float(join(*np.broadcast_to(x, 2)))
    builder, places = BUILDER.get(), (range(WIDTH), range(WIDTH, 2 * WIDTH))
    halves = (Lanes(builder.shuffle_vector(x.value, x.value, _places(p))) for p in places)
    return Lanes(builder.fpext(join(*halves).value, DOUBLES))


def transposed(square: Sequence[Lanes]) -> list[Lanes]:
    """Lane j of the ith of `WIDTH` numbers becomes lane i of the jth, by shuffling like cards."""
    builder, half, values = BUILDER.get(), WIDTH // 2, [x.value for x in square]
    riffle = [lane + other for lane in range(WIDTH) for other in (0, WIDTH)]
    for _ in range(half.bit_length()):
        values = [
            builder.shuffle_vector(a, b, _places(places))
            for a, b in zip(values[:half], values[half:], strict=True)
            for places in (riffle[:WIDTH], riffle[WIDTH:])
        ]
    return [*map(Lanes, values)]


def across(join: Callable[[Real, Real], Real], x: Lanes) -> Lanes:
    """All the lanes joined, in every lane."""
    for level in range(WIDTH.bit_length() - 1):
        partners = _places([lane ^ (1 << level) for lane in range(WIDTH)])
        x = join(x, Lanes(BUILDER.get().shuffle_vector(x.value, x.value, partners)))
    return x


def _places(places: Sequence[int]) -> ir.Constant:
    return ir.VectorType(ir.IntType(32), len(places))(list(places))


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
    for x, other in ((a, b), (b, a)):  # The sign comes last, so that x·c and x·−c are one product.
        if not isinstance(x, Lanes) and np.all(x < 0):
            return -(-x * other)
    return b if is_constant(a, 1) else a if is_constant(b, 1) else _instruction("fmul", a, b)


def _divide(a: Real, b: Real) -> Real:
    """By the reciprocal, so that all quotients with one divisor share a division."""
    if _STRICT.get():
        return _instruction("fdiv", a, b)
    return _multiply(a, _instruction("fdiv", 1.0, b) if isinstance(b, Lanes) else 1 / b)


def _power(base: Lanes, exponent: int) -> Real:
    if exponent == 2 and base.square is not None and not _STRICT.get():
        return base.square
    return 1.0 if exponent == 0 else _multiply(base, _power(base, exponent - 1))


def _sqrt(x: Lanes) -> Lanes:
    return Lanes(_intrinsic("sqrt")(x).value, square=x)


def _where(mask: Real, a: Real, b: Real) -> Lanes:
    return Lanes(BUILDER.get().select(vector(mask), vector(a), vector(b)))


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
        pack = f"v{2 * WIDTH}f32" if _SINGLE.get() else f"v{WIDTH}f64"
        full = f"llvm.{name}.{'f64' if _SCALAR.get() else pack}"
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


def alternating(n: Real, x: Real) -> Real:
    """(−1)ⁿ·x for whole numbers below 2⁵¹, without the multiplier, which is the busiest unit."""
    if not isinstance(n, Lanes):
        return (1 - 2 * abs(n - 2 * np.rint(n / 2))) * x
    builder = BUILDER.get()
    sign = builder.shl(_integer(n), _constant(ir.IntType(64), 63))
    flipped = builder.xor(builder.bitcast(vector(x), sign.type), sign)
    return Lanes(builder.bitcast(flipped, n.value.type))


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
    np.sqrt: _sqrt,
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
