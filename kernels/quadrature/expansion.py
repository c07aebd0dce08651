"""An integrand multiplied out, so that its mean is Σ coefficient × ⟨product of signals⟩.

Running a formula on `Expansion`s separates what varies over the cycle from what
does not. The means of the products depend on few of the inputs, and a grid computes them once.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from kernels.simd.lanes import Real, is_constant

Product = tuple[tuple[str, int], ...]
"""Symbols and their powers, in alphabetical order."""


class Expansion:
    """A sum of products of symbols, each with a coefficient."""

    __array_ufunc__ = None  # Makes arrays and lanes leave the arithmetic to this class.

    def __init__(self, terms: Mapping[Product, Real]) -> None:
        self.terms = {key: value for key, value in terms.items() if not is_constant(value, 0)}

    @classmethod
    def symbol(cls, name: str) -> Expansion:
        return cls({((name, 1),): 1.0})

    def __add__(self, other: Real) -> Expansion:
        terms = dict(self.terms)
        for key, value in _expanded(other).terms.items():
            terms[key] = terms.get(key, 0.0) + value
        return Expansion(terms)

    def __mul__(self, other: Real) -> Expansion:
        terms: dict[Product, Real] = {}
        for left, a in self.terms.items():
            for right, b in _expanded(other).terms.items():
                key = _times(left, right)
                terms[key] = terms.get(key, 0.0) + a * b
        return Expansion(terms)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Expansion:
        return Expansion({key: -value for key, value in self.terms.items()})

    def __sub__(self, other: Real) -> Expansion:
        return self + -other

    def __rsub__(self, other: Real) -> Expansion:
        return -self + other

    def __pow__(self, exponent: int) -> Expansion:
        return self if exponent == 1 else self * self ** (exponent - 1)

    def __truediv__(self, other: Real) -> Expansion:
        """By a number or by a single product."""
        ((key, value),) = _expanded(other).terms.items()
        return self * Expansion({tuple((name, -power) for name, power in key): 1 / value})


def _expanded(x: Real) -> Expansion:
    return x if isinstance(x, Expansion) else Expansion({(): x})


def terms_of(x: Real) -> dict[Product, Real]:
    return _expanded(x).terms


def _times(left: Product, right: Product) -> Product:
    powers = Counter(dict(left))
    powers.update(dict(right))
    return tuple(sorted((name, power) for name, power in powers.items() if power))


def split(product: Product, names: tuple[str, ...]) -> tuple[Product, Product]:
    """The factors with these names, and the others."""
    return tuple(f for f in product if f[0] in names), tuple(
        f for f in product if f[0] not in names
    )


def evaluate(product: Product, values: Mapping[str, Real], inverses: Mapping[str, Real]) -> Real:
    """The product, with `inverses` standing for negative powers.

    Factors are taken in one order, so LLVM shares the beginnings that products have in common.
    """
    result = 1.0
    for name, power in product:
        result = result * (values[name] ** power if power > 0 else inverses[name] ** -power)
    return result
