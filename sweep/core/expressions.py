"""Arithmetic as users type it, such as `0.5 * density * speed**2`. It is never run as code.

A number may carry a unit, and each part knows its kind of unit, so that a force is not added to a
power. A bare factor may stand for anything, such as an area, so it leaves the kind unknown.
"""

from __future__ import annotations

import contextlib
import math
import re
import reprlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sweep.core.declaration import Parameter
from sweep.core.errors import InputError
from sweep.core.names import close_name
from sweep.core.quantities import kind_of, to_si

MAX_LENGTH, MAX_DEPTH = 1000, 50
Kind = Mapping[str, float]
"""Base unit → power."""

_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "**": np.power}
_ANGLE: Kind = {"rad": 1}
_OF_NUMBERS = {
    name: getattr(np, name) for name in ("sin", "cos", "tan", "exp", "log", "log10", "tanh")
}
_TO_ANGLES = {"asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "atan2": np.arctan2}
_OF_PAIRS = {"min": np.minimum, "max": np.maximum, "hypot": np.hypot}
_FUNCTIONS = {"abs": np.abs, "sqrt": np.sqrt, **_OF_PAIRS, **_OF_NUMBERS, **_TO_ANGLES}
_NAMED_UNITS = ("N", "W", "Pa", "N m", "N m-1")

_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*"})
_NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_WORD = re.compile(r"[^\W\d]\w*")
_UNIT_FACTOR = re.compile(r"([ /*]?)([^\W\d]+|[°%])(?:(?:\^|\*\*)?-?\d(?![\d.]))?")


@dataclass(frozen=True)
class Name:
    name: str
    kind: Kind | None = None

    @property
    def names(self) -> list[str]:
        return [self.name]

    def __call__(self, arrays: Mapping[str, Any]) -> Any:
        return arrays[self.name]


@dataclass(frozen=True)
class Number:
    value: float
    kind: Kind | None = None

    @property
    def names(self) -> list[str]:
        return []

    def __call__(self, arrays: Mapping[str, Any]) -> Any:
        return np.float64(self.value)


@dataclass(frozen=True)
class Call:
    """An operator or a function. Outside its domain it gives NaN."""

    function: str
    arguments: tuple[Expression, ...]
    kind: Kind | None = None

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for argument in self.arguments for name in argument.names))

    def __call__(self, arrays: Mapping[str, Any]) -> Any:
        function = _OPERATORS.get(self.function) or _FUNCTIONS[self.function]
        with np.errstate(all="ignore"):
            return function(*(argument(arrays) for argument in self.arguments), dtype=np.float64)


Expression = Name | Number | Call
Resolver = Callable[[str], Parameter]
"""The variable that a typed name means. It raises InputError for an unknown one."""


def parse(text: str, resolve: Resolver) -> Expression:
    """An expression in SI units and radians."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"{reprlib.repr(text)} is over {MAX_LENGTH:,} characters. Shorten it.")
    parser = _Parser(text, resolve)
    expression = parser.sum()
    if parser.rest:
        raise parser.unexpected()
    return expression


def common_kind(left: Expression, right: Expression, text: str) -> Kind | None:
    """The kind of two things that are added or compared. An angle counts as a pure number."""
    if left.kind is None or right.kind is None:
        return right.kind if left.kind is None else left.kind
    if _without_angles(left.kind) != _without_angles(right.kind):
        first, second = (
            unit_of(kind).replace("1", "a pure number", not kind)
            for kind in (left.kind, right.kind)
        )
        raise InputError(f"{text!r} mixes {first} with {second}. Check the formula and its units.")
    return left.kind or right.kind


def unit_of(kind: Kind | None) -> str:
    """As UDUNITS spells it, or empty if it is not known."""
    if kind is None or not all(float(power).is_integer() for power in kind.values()):
        return ""
    if kind != _ANGLE:
        kind = _without_angles(kind)
    factors = (f"{base}{f'{n:g}' * (n != 1)}" for base, n in sorted(kind.items()))
    return next((unit for unit in _NAMED_UNITS if kind_of(unit) == kind), " ".join(factors) or "1")


def _declared_kind(unit: str) -> Kind:
    """A user's model may count in mm or in coins. That is a kind apart, never mixed with SI."""
    with contextlib.suppress(InputError):
        scale, kind = to_si(1.0, unit)
        if scale == 1:
            return kind
    return {unit: 1}


def _without_angles(kind: Kind) -> Kind:
    return {base: power for base, power in kind.items() if base != "rad"}


def _product(first: Kind | None, second: Kind | None, power: float) -> Kind | None:
    """first · second^power."""
    if first is None or second is None:
        return None
    powers = {base: first.get(base, 0) + power * second.get(base, 0) for base in {*first, *second}}
    return {base: n for base, n in powers.items() if n}


class _Parser:
    """Recursive descent, with Python's order of operations. `^` is a power too."""

    def __init__(self, text: str, resolve: Resolver) -> None:
        self._text, self._resolve, self._depth = text, resolve, 0
        self.rest = " ".join(text.translate(_TYPOGRAPHY).split())

    def unexpected(self) -> InputError:
        place = f"at {reprlib.repr(self.rest)}" if self.rest else "at its end"
        return InputError(
            f"Cannot read {reprlib.repr(self._text)} {place}. Use names, numbers with units, "
            f"+ - * / ** and the functions {', '.join(_FUNCTIONS)}."
        )

    def sum(self) -> Expression:
        left, depth = self._product(), self._depth
        while sign := self._take("+", "-"):
            self._descend()
            right = self._product()
            left = Call(sign, (left, right), common_kind(left, right, self._text))
        self._depth = depth
        return left

    def _product(self) -> Expression:
        left, depth = self._power(), self._depth
        while sign := self._take("*", "/"):
            self._descend()
            right = self._power()
            left = Call(
                sign, (left, right), _product(left.kind, right.kind, 1 if sign == "*" else -1)
            )
        self._depth = depth
        return left

    def _power(self) -> Expression:
        self._descend()
        if sign := self._take("+", "-"):
            operand = self._power()
            found: Expression = Call(sign, (Number(0.0), operand), operand.kind)
        else:
            found = self._operand()
            if self._take("**", "^"):
                exponent = self._power()
                kind = None if exponent.names else _product({}, found.kind, float(exponent({})))
                found = Call("**", (found, exponent), kind)
        self._depth -= 1
        return found

    def _operand(self) -> Expression:
        if opening := self._take("(", "|"):
            inside = self.sum()
            self._expect(")" if opening == "(" else "|")
            return inside if opening == "(" else Call("abs", (inside,), inside.kind)
        if number := _NUMBER.match(self.rest):
            self._take(number[0])
            unit = self._unit()
            return Number(*to_si(float(number[0]), unit)) if unit else Number(float(number[0]))
        if not (word := _WORD.match(self.rest)):
            raise self.unexpected()
        self._take(word[0])
        if self._take("("):
            return self._call(word[0])
        if word[0] in ("pi", "π") and not self._is_variable(word[0]):
            return Number(math.pi, {})
        declared = self._resolve(word[0])
        found = Name(declared.name, _declared_kind(declared.unit) if declared.unit else None)
        if declared.is_angle and word[0].endswith("_deg"):
            return Call("/", (found, Number(math.radians(1))))
        return found

    def _unit(self) -> str:
        """What follows a number, such as `kg/m^3` or `m s-1`, up to a variable's name."""
        end = 0
        while (factor := _UNIT_FACTOR.match(self.rest, end)) and bool(factor[1]) == bool(end):
            word = _WORD.match(self.rest, factor.start(2))
            if word and (
                self.rest[word.end() :].startswith("(") or (end and self._is_variable(word[0]))
            ):
                break
            if word and word[0] in ("pi", "π", "or", "and"):
                break
            end = factor.end()
        return self._take(self.rest[:end]) if end else ""

    def _call(self, name: str) -> Call:
        if name not in _FUNCTIONS:
            close = close_name(name, _FUNCTIONS)
            raise (
                InputError(f"Unknown function {name!r}. Did you mean {close!r}?")
                if close
                else self.unexpected()
            )
        arguments = [self.sum()]
        while self._take(","):
            arguments.append(self.sum())
        self._expect(")")
        if len(arguments) != (count := _FUNCTIONS[name].nin):
            raise InputError(f"{name} takes {count} value{'s' * (count > 1)}, in {self._text!r}.")
        kind = common_kind(arguments[0], arguments[-1], self._text)
        if name in _OF_NUMBERS or name in _TO_ANGLES:
            kind = _ANGLE if name in _TO_ANGLES else {}
        return Call(name, tuple(arguments), _product({}, kind, 0.5) if name == "sqrt" else kind)

    def _is_variable(self, word: str) -> bool:
        try:
            return self._resolve(word).name == word
        except InputError:
            return False

    def _take(self, *choices: str) -> str:
        found = next((choice for choice in choices if self.rest.startswith(choice)), "")
        self.rest = self.rest[len(found) :].lstrip()
        return found

    def _expect(self, mark: str) -> None:
        if not self._take(mark):
            raise self.unexpected()

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise InputError(
                f"{reprlib.repr(self._text)} is over {MAX_DEPTH} operations deep. Name its parts "
                "under [derived]."
            )
