"""Points of the plane as complex numbers, with no call to a library."""

import math

from kernels.jit import inline


@inline
def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inline
def square(z: complex) -> float:
    """|z|²."""
    return z.real * z.real + z.imag * z.imag


@inline
def length(z: complex) -> float:
    """|z|, without hypot's guard against overflow."""
    return math.sqrt(square(z))


@inline
def scaled(z: complex, factor: float) -> complex:
    return complex(z.real * factor, z.imag * factor)


@inline
def quotient(a: complex, b: complex) -> complex:
    """a/b, which gives NaN where Numba's complex division raises."""
    return scaled(a * b.conjugate(), 1.0 / square(b))
