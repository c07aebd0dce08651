"""Constraints such as `alpha_max <= 20 deg`. They are parsed here, and never run as code."""

import math
import operator
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.analysis.result import Result
from sweep.core.cf import DEGREES
from sweep.core.errors import InputError, SweepWarning
from sweep.core.quantities import parse_quantity

Where = str | Iterable[str] | None

_SPELLINGS = {"≤": "<=", "≥": ">=", "=<": "<=", "=>": ">=", "=": "==", "≠": "!="}
_ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MIRRORED = str.maketrans("<>", "><")
_QUOTED = r"""(?<!\w)(?:"[^"]*"|'[^']*')"""
_COMPARISON = r"[<>=!]=|=[<>]|[<>=≤≥≠]"
_CONJUNCTION = r"\s+and\s+|&&?|,(?!\d)"
_MAGNITUDE = re.compile(r"abs\s*\((.*)\)|\|(.*)\|")
_STARTS_AS_NUMBER = re.compile(r"[-+−–]?(\d|\.\d|inf(inity)?$|∞)", re.I)
# A value that the result stores for "0.3" or "30 deg" may differ from it in the last digits.
_ROUNDING = 1e-12
_FORM = 'Write it like "NAME >= 0.5", "10 deg < NAME < 20 deg" or "abs(NAME) <= OTHER".'


@dataclass(frozen=True)
class Term:
    """A variable, or its magnitude."""

    name: str
    magnitude: bool = False

    def __call__(self, arrays: Mapping[str, Any]) -> Any:
        return np.abs(arrays[self.name]) if self.magnitude else arrays[self.name]


@dataclass(frozen=True)
class Constraint:
    """`left` compared with another term, or with values in SI units. NaN never meets it.

    `==` with several values means any of them.
    """

    text: str
    left: Term
    comparison: str
    right: Term | tuple[float | str, ...]
    rounding: float = 0.0

    @property
    def names(self) -> list[str]:
        return [term.name for term in (self.left, self.right) if isinstance(term, Term)]

    def holds(self, arrays: Mapping[str, Any]) -> Any:
        left = self.left(arrays)
        rights = [self.right(arrays)] if isinstance(self.right, Term) else self.right
        if self.comparison in _ORDER:
            compare: Callable[[Any, Any], Any] = _ORDER[self.comparison]
            if not self.rounding:
                return compare(left, rights[0])
            return np.where(self._equal(left, rights[0]), compare(0, 0), compare(left, rights[0]))
        equal = np.logical_or.reduce([self._equal(left, right) for right in rights])
        return equal if self.comparison == "==" else ~equal & (left == left)

    def margin(self, arrays: Mapping[str, Any]) -> Any:
        """A smooth function that is positive where the constraint holds."""
        right = self.right(arrays) if isinstance(self.right, Term) else self.right[0]
        return (self.left(arrays) - right) * (-1.0 if "<" in self.comparison else 1.0)

    def _equal(self, left: Any, right: Any) -> Any:
        return np.isclose(left, right, self.rounding, 0.0) if self.rounding else left == right


def all_of(masks: Iterable[Any], shape: tuple[int, ...]) -> NDArray[np.bool_]:
    every = np.ones(shape, bool)
    for mask in masks:
        every &= mask
    return every


def parse_constraints(where: Where, result: Result) -> tuple[Constraint, ...]:
    """Each comparison in the texts. `and` or a comma joins them, and they may be chained."""
    texts = [where] if isinstance(where, str) else list(where or [])
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"A constraint is text. {_FORM}")
    clauses = [clause for text in texts for clause in _split(text, _CONJUNCTION)[::2]]
    return tuple(constraint for clause in clauses for constraint in _chain(clause, result))


def compared(
    result: Result, left: Term, comparison: str, values: Iterable[float | str], text: str
) -> Constraint:
    """A constraint on values that are already in SI units."""
    is_parameter = left.name in result.coordinates and result.variables[left.name].dtype.kind == "f"
    return Constraint(text, left, comparison, tuple(values), _ROUNDING if is_parameter else 0.0)


def parse_for(result: Result, typed_name: str, value: object) -> float | str:
    """A value of the named variable, in SI units or as text."""
    name = result.name(typed_name)
    if result.is_text(name):
        return str(value)
    declared = result.declared(name)
    quantity = parse_quantity(value, declared)
    if declared.is_angle and quantity.bare:
        if typed_name.endswith(DEGREES):
            return math.radians(quantity.number)
        _check_radians(name, quantity.number, name in result.outputs)
    return quantity.si


def _check_radians(name: str, number: float, is_output: bool) -> None:
    advice = (
        f'{name} {number:g} is in radians, as it has no unit: for degrees write "{number:g} deg".'
    )
    if 2 * math.pi + 1e-3 < abs(number) < math.inf:
        raise InputError(advice)
    if is_output and abs(number) >= 2:
        warnings.warn(advice, SweepWarning, stacklevel=2)


def _split(text: str, separator: str) -> list[str]:
    """Pieces and the separators between them, in turn. Quoted text is never split."""
    pieces, start = [], 0
    for found in re.finditer(f"{_QUOTED}|({separator})", text):
        if found[1]:
            pieces += [text[start : found.start()].strip(), found[1]]
            start = found.end()
    return [*pieces, text[start:].strip()]


def _chain(clause: str, result: Result) -> list[Constraint]:
    pieces = _split(clause, _COMPARISON)
    if len(pieces) not in (3, 5) or not all(pieces):
        raise InputError(f"Cannot read the constraint {clause!r}. {_FORM}")
    return [_comparison(*pieces[i : i + 3], result=result) for i in range(0, len(pieces) - 1, 2)]


def _comparison(left: str, sign: str, right: str, *, result: Result) -> Constraint:
    text, sign = f"{left} {sign} {right}", _SPELLINGS.get(sign, sign)
    if _STARTS_AS_NUMBER.match(left) and not result.find(left):
        left, sign, right = right, sign.translate(_MIRRORED), left
    typed, magnitude = _operand(left)
    if not result.find(typed) and not typed.isidentifier():
        raise InputError(f"Cannot read {left!r} in the constraint {text!r}. {_FORM}")
    term = Term(result.name(typed), magnitude)
    if result.is_text(term.name):
        if sign in _ORDER or magnitude:
            raise InputError(f"{term.name} is text: compare it with == or !=.")
        return compared(result, term, sign, [_unquoted(right)], text)
    other, other_magnitude = _operand(right)
    if _STARTS_AS_NUMBER.match(right) or not other.isidentifier():
        return compared(result, term, sign, [parse_for(result, typed, right)], text)
    if result.is_text(other := result.name(other)):
        raise InputError(f"{term.name} is a number and {other} is text: they cannot be compared.")
    return Constraint(text, term, sign, Term(other, other_magnitude))


def _operand(text: str) -> tuple[str, bool]:
    found = _MAGNITUDE.fullmatch(text)
    return _unquoted((found[1] or found[2] or "").strip() if found else text), bool(found)


def _unquoted(text: str) -> str:
    return text[1:-1] if re.fullmatch(_QUOTED, text) else text
