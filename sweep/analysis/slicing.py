"""Slices of a result: a value, a list of values or a range `low:high` for any coordinate."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sweep.analysis.constraints import Constraint, compared, parse_for
from sweep.analysis.display import in_words
from sweep.analysis.result import Result
from sweep.core.errors import InputError, SweepWarning
from sweep.core.quantities import is_scalar
from sweep.store.reading import Source

At = Mapping[str, Any] | None


def open_slice(source: Source, at: At) -> Result:
    result = Result.open(source)
    if not isinstance(at or {}, Mapping):
        raise InputError(f"`at` maps names to values, and {at!r} does not.")
    for typed, wanted in (at or {}).items():
        name = result.name(typed)
        if name not in result.coordinates:
            raise InputError(f'{name} is an output. Use a constraint: --where "{name} >= VALUE".')
        if [result.find(other) for other in at or {}].count(name) > 1:
            raise InputError(f"{name} is given twice. Keep one.")
        conditions = _conditions(result, typed, wanted)
        if result.variables[name].ndim == 0:
            _check_fixed(result, name, conditions)
            continue
        cut = _cut_axis if result.is_axis(name) and not result.is_text(name) else _cut_points
        result = cut(result, name, conditions)
    return result


def _conditions(result: Result, typed: str, wanted: Any) -> list[Constraint]:
    name, text = result.name(typed), f"{typed}={wanted}"
    if isinstance(wanted, str) and result.is_axis(name) and result.is_text(name):
        wanted = wanted if wanted in result.variables[name].values else wanted.split(",")
    elif isinstance(wanted, str) and not result.is_text(name):
        start, colon, stop = (part.strip() or None for part in wanted.partition(":"))
        wanted = slice(start, stop) if colon else wanted.split(",")
    if not isinstance(wanted, slice):
        values = [parse_for(result, typed, v) for v in _each(wanted)]
        if not values:
            raise InputError(f"{name} has an empty list. Give at least one value.")
        return [compared(result, name, "==", values, text)]
    if wanted.step is not None or result.is_text(name):
        raise InputError(f"Cannot select {text}. A range has two numbers, and no step.")
    low = -math.inf if wanted.start is None else parse_for(result, typed, wanted.start)
    high = math.inf if wanted.stop is None else parse_for(result, typed, wanted.stop)
    return [compared(result, name, s, [v], text) for s, v in ((">=", low), ("<=", high))]


def _each(wanted: Any) -> list[Any]:
    """One value at a time, with its unit, which NumPy would drop."""
    return [wanted] if is_scalar(wanted) else [value for item in wanted for value in _each(item)]


def _meets(conditions: list[Constraint], arrays: Mapping[str, Any]) -> Any:
    return np.logical_and.reduce([condition.holds(arrays) for condition in conditions])


def _check_fixed(result: Result, name: str, conditions: list[Constraint]) -> None:
    value = result.variables[name].values
    if not _meets(conditions, {name: value}):
        raise InputError(
            f"Cannot select {conditions[0].text}: {name} is fixed at "
            f"{in_words(result.declared(name), value.item(), 15)} in this result. "
            "Leave it out, or sweep it."
        )


def _cut_axis(result: Result, name: str, conditions: list[Constraint]) -> Result:
    axis, first = result.variables[name].values, conditions[0]
    if first.comparison == "==" and isinstance(first.right, tuple):
        indices = np.unique([_nearest(result, name, float(value)) for value in first.right])
    else:
        indices = np.flatnonzero(_meets(conditions, {name: axis}))
    if not indices.size:
        raise InputError(f"No value matches {first.text}: {_extent(result, name)}")
    is_run = indices[-1] - indices[0] + 1 == indices.size
    return result.isel(name, slice(indices[0], indices[-1] + 1) if is_run else indices)


def _nearest(result: Result, name: str, value: float) -> int:
    axis, declared = result.variables[name].values, result.declared(name)
    if (same := np.isclose(axis, value, rtol=1e-9, atol=0.0)).any():
        return int(np.argmin(np.abs(axis - value)) if math.isfinite(value) else same.argmax())
    asked = f"{name} = {in_words(declared, value, 10)}"
    low, high = axis.min(), axis.max()
    if not low - 1e-5 * abs(low) <= value <= high + 1e-5 * abs(high):  # As tables print them.
        raise InputError(f"{asked} is outside this result: {_extent(result, name)}")
    index = int(np.argmin(np.abs(axis - value)))
    message = (
        f"{asked} is not on the grid: using the nearest, {in_words(declared, axis[index], 10)}."
    )
    warnings.warn(message, SweepWarning, stacklevel=2)
    return index


def _extent(result: Result, name: str) -> str:
    axis, declared = result.variables[name].values, result.declared(name)
    hint = " A bare number is radians: for degrees add deg." if declared.is_angle else ""
    low, high = (in_words(declared, end) for end in (axis.min(), axis.max()))
    return f"{name} runs from {low} to {high}.{hint}"


def _cut_points(result: Result, name: str, conditions: list[Constraint]) -> Result:
    """Keep the box that holds the matches, and filter within it: a list could be too long."""
    dims = result.variables[name].dims
    first, last = np.full(len(dims), result.size), np.full(len(dims), -1)
    for block in result.alone(name).blocks():
        matches = np.argwhere(_meets(conditions, block.arrays)) + [side.start for side in block.box]
        first = np.minimum(first, matches.min(axis=0, initial=result.size))
        last = np.maximum(last, matches.max(axis=0, initial=-1))
    if last[0] < 0:
        raise InputError(f"No point matches {conditions[0].text}. {_examples(result, name)}")
    for dim, start, end in zip(dims, first, last, strict=True):
        result = result.isel(str(dim), slice(start, end + 1))
    return replace(result, filters=(*result.filters, *conditions))


def _examples(result: Result, name: str) -> str:
    values = dict.fromkeys(next(result.alone(name).blocks()).arrays[name].flat[:5])
    examples = ", ".join(in_words(result.declared(name), value, 15) for value in values)
    either = "" if result.is_text(name) else f"a range, as in {name}=LOW:HIGH, or "
    return f"Give {either}an exact value, such as {examples}."
