"""Constraints such as `alpha_max <= 20 deg`. They are parsed here, and never run as code."""

import math
import operator
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweep.analysis.result import Result
from sweep.core.cf import DEGREES
from sweep.core.declaration import Parameter
from sweep.core.errors import InputError, SweepWarning
from sweep.core.expressions import MAX_LENGTH, Expression, Name, Number, common_kind, parse
from sweep.core.quantities import parse_quantity, split_quantity

Where = str | xr.DataArray | Iterable[str | xr.DataArray] | None

_SPELLINGS = {"≤": "<=", "≥": ">=", "=<": "<=", "=>": ">=", "=": "==", "≠": "!="}
_ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MIRRORED = str.maketrans("<>", "><")
_QUOTED = r"""(?<!\w)(?:"[^"]*"|'[^']*')"""
_COMPARISON = r"[<>=!]=|=[<>]|[<>=≤≥≠]"
_CONJUNCTION = r"\s+and\s+|&&?|,(?!\d)"
_ARITHMETIC = re.compile(r"\s[-+−*/×]|[+*(|×]")
# A value that the result stores for "0.3" or "30 deg" may differ from it in the last digits.
_ROUNDING = 1e-12
_FORM = 'Write it like "NAME >= 0.5", "10 deg < NAME < 20 deg" or "abs(NAME) <= 2 * OTHER".'


@dataclass(frozen=True)
class Mask:
    """A boolean DataArray, read at each point by its coordinates."""

    values: NDArray[np.bool_]
    indexes: Mapping[str, Any]

    @property
    def names(self) -> list[str]:
        return list(self.indexes)

    def __call__(self, arrays: Mapping[str, Any]) -> Any:
        return self.values[
            tuple(index.get_indexer(arrays[dim].ravel()).reshape(arrays[dim].shape)
                  for dim, index in self.indexes.items())
        ]  # fmt: skip


@dataclass(frozen=True)
class Constraint:
    """`left` compared with another expression, or with values in SI units. NaN never meets it.

    `==` with several values means any of them.
    """

    text: str
    left: Expression | Mask
    comparison: str
    right: Expression | tuple[float | str, ...]
    rounding: float = 0.0

    @property
    def names(self) -> list[str]:
        return self.left.names + ([] if isinstance(self.right, tuple) else self.right.names)

    @property
    def interval(self) -> tuple[float, float] | None:
        """The least and the greatest value allowed, if this is a plain limit on one variable."""
        is_plain = isinstance(self.left, Name) and self.comparison in _ORDER and not self.rounding
        if not (
            is_plain
            and isinstance(self.right, tuple)
            and math.isfinite(limit := float(self.right[0]))
        ):
            return None
        far = math.inf if ">" in self.comparison else -math.inf
        near = limit if "=" in self.comparison else math.nextafter(limit, far)
        return min(near, far), max(near, far)

    def holds(self, arrays: Mapping[str, Any]) -> Any:
        left = self.left(arrays)
        rights = self.right if isinstance(self.right, tuple) else [self.right(arrays)]
        if self.comparison in _ORDER:
            compare: Callable[[Any, Any], Any] = _ORDER[self.comparison]
            if not self.rounding:
                return compare(left, rights[0])
            return np.where(self._equal(left, rights[0]), compare(0, 0), compare(left, rights[0]))
        equal = np.logical_or.reduce([self._equal(left, right) for right in rights])
        return (
            equal if self.comparison == "==" else ~equal & (left == left) & (rights[0] == rights[0])
        )

    def margin(self, arrays: Mapping[str, Any]) -> Any:
        """A smooth function that is positive where the constraint holds."""
        right = self.right[0] if isinstance(self.right, tuple) else self.right(arrays)
        return (self.left(arrays) - right) * (-1.0 if "<" in self.comparison else 1.0)

    def _equal(self, left: Any, right: Any) -> Any:
        return np.isclose(left, right, self.rounding, 0.0) if self.rounding else left == right


def all_of(masks: Iterable[Any], shape: tuple[int, ...], first: Any = True) -> NDArray[np.bool_]:
    every = np.full(shape, first)
    for mask in masks:
        every &= mask
    return every


def parse_constraints(where: Where, result: Result) -> tuple[Constraint, ...]:
    """Each comparison in the texts. `and` or a comma joins them, and they may be chained."""
    given = (
        [where]
        if isinstance(where, str) or not isinstance(where, list | tuple | Iterator | set)
        else where
    )
    constraints = []
    for item in () if where is None else given:
        if isinstance(item, xr.DataArray) and item.dtype == bool:
            constraints.append(_masked(item, result))
        elif not isinstance(item, str):
            raise InputError(f"A constraint is text, or a boolean DataArray. {_FORM}")
        elif len(item) > 10 * MAX_LENGTH:
            raise InputError(
                f"A constraint has at most {10 * MAX_LENGTH:,} characters. Shorten it."
            )
        else:
            for clause in _split(item, _CONJUNCTION)[::2]:
                constraints += _chain(clause, result)
    return tuple(constraints)


def _masked(mask: xr.DataArray, result: Result) -> Constraint:
    try:
        mask = mask.broadcast_like(result.dataset["status"]) if not mask.ndim else mask
        xr.align(mask, result.dataset["status"], join="exact", copy=False)
        indexes = {str(dim): result.dataset.get_index(dim) for dim in mask.dims}
    except (ValueError, KeyError):
        raise InputError(
            "The mask does not line up with the result. Make it from the result."
        ) from None
    return Constraint("a given mask", Mask(mask.values, indexes), "==", (True,))


def compared(
    result: Result, name: str, comparison: str, values: Iterable[float | str], text: str
) -> Constraint:
    """A constraint on a variable's values, which are already in SI units."""
    is_parameter = name in result.coordinates and result.variables[name].dtype.kind == "f"
    return Constraint(text, Name(name), comparison, tuple(values), _ROUNDING * is_parameter)


def parse_for(
    result: Result, typed_name: str, value: object, is_limit: bool = False
) -> float | str:
    """A value of the named variable, in SI units or as text."""
    name = result.name(typed_name)
    if result.is_text(name):
        return str(value).lower() if isinstance(value, bool) else str(value)
    declared = result.declared(name)
    quantity = parse_quantity(value, declared)
    if declared.is_angle and quantity.bare:
        if typed_name.endswith(DEGREES):
            return math.radians(quantity.number)
        axis = np.abs(result.variables[name].values) if result.is_axis(name) else np.zeros(1)
        _check_radians(name, quantity.number, is_limit and abs(quantity.number) > axis.max())
    return quantity.si


def _check_radians(name: str, number: float, is_doubtful: bool) -> None:
    advice = (
        f'{name} {number:g} is in radians, as it has no unit: for degrees write "{number:g} deg".'
    )
    if 2 * math.pi + 1e-3 < abs(number) < math.inf:
        raise InputError(advice)
    if is_doubtful and 2 <= abs(number) < math.inf:
        warnings.warn(advice, SweepWarning, stacklevel=2)


def _split(text: str, separator: str) -> list[str]:
    """Pieces and the separators between them, in turn. Quotes and brackets are never split."""
    pieces, start, depth = [], 0, 0
    for found in re.finditer(f"{_QUOTED}|[()]|({separator})", text):
        depth += {"(": 1, ")": -1}.get(found[0], 0)
        if found[1] and depth <= 0:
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
    if _is_value(left, result):
        left, sign, right = right, sign.translate(_MIRRORED), left
    name = _variable(left, result)
    if name and result.is_text(name):
        if sign in _ORDER:
            raise InputError(f"{name} is text: compare it with == or !=.")
        return compared(result, name, sign, [_unquoted(right)], text)
    if name and _is_value(right, result):
        return compared(result, name, sign, [parse_for(result, _unquoted(left), right, True)], text)
    first, second = _expression(left, result), _expression(right, result)
    if not first.names + second.names:
        raise InputError(f"Cannot read the constraint {text!r}, which names no variable. {_FORM}")
    try:
        kind = common_kind(first, second, text)
    except InputError as error:
        if not second.names:
            raise
        warnings.warn(str(error), SweepWarning, stacklevel=2)  # Two variables may be compared.
        kind = None
    if kind == {"rad": 1} and not second.names and second.kind is None:
        _check_radians(left, float(second({})), True)
    return Constraint(
        text,
        first,
        sign,
        second,
        _ROUNDING * (set(first.names + second.names) <= set(result.coordinates)),
    )


def _variable(text: str, result: Result) -> str | None:
    """`a-b` is a difference, though names are matched without their hyphens."""
    return (
        None
        if re.search("[-−]", text) and text not in result.variables
        else result.find(_unquoted(text))
    )


def _is_value(text: str, result: Result) -> bool:
    """One number, with or without its unit."""
    parts = None if _variable(text, result) else split_quantity(text)
    words = re.findall(r"\w+", parts[1]) if parts else []
    return (
        parts is not None
        and not _ARITHMETIC.search(parts[1])
        and not set(words[1:]) & set(result.variables)
    )


def _expression(text: str, result: Result) -> Expression:
    def resolve(typed: str) -> Parameter:
        if result.is_text(name := result.name(typed)):
            raise InputError(f"{name} is text: compare it with == or !=, in quotes.")
        has_unit = "units" in result.variables[name].attrs
        return result.declared(name) if has_unit else Parameter(name, "", "")

    if (parts := split_quantity(text)) and math.isinf(parts[0]):
        return Number(parts[0])
    if re.fullmatch(r"[-+−]?[\d.]+(,\d.*|/0+)", text):
        raise InputError(f"{text!r} is not a number. Write it like 0.5.")
    return parse(_variable(text, result) or text if text[0] in "'\"" else text, resolve)


def _unquoted(text: str) -> str:
    return text[1:-1] if re.fullmatch(_QUOTED, text) else text
