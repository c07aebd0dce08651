"""A config's lists and ranges as sorted axes."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from sweep.config.sections import Range
from sweep.core.declaration import Array, Parameter
from sweep.core.errors import InputError
from sweep.core.quantities import Quantity, check_range, is_scalar, parse_quantities, parse_quantity

MAX_AXIS_VALUES = 10_000_000


class Axis(NamedTuple):
    values: Array
    degrees: Array | None
    """The same angles as they were typed, if that was in degrees."""


def read_axis(given: Any, parameter: Parameter) -> Axis:
    """The axis of a list or of a range's table."""
    if isinstance(given, Mapping):
        axis = _from_range(Range.read(dict(given), parameter.name), parameter)
    else:
        axis = _from_list(given, parameter)
    typed = axis.values if axis.degrees is None else axis.degrees
    bad = int(np.argmin(parameter.accepts(axis.values)))
    check_range(Quantity(typed[bad], axis.degrees is not None), parameter)
    order = np.argsort(axis.values, kind="stable")
    values, typed = axis.values[order], typed[order]
    if (repeats := np.flatnonzero(values[1:] == values[:-1])).size:
        raise InputError(
            f"{parameter.name} has the value {typed[repeats[0]]:.12g} twice. "
            "An axis holds each value once, and decimals are written with a point."
        )
    return Axis(values, None if axis.degrees is None else typed)


def as_typed(given: Any, parameter: Parameter) -> Any:
    """A checked value, list or range as a TOML file could hold it, with no library's objects."""
    if isinstance(given, str | int | float | None):
        return given
    if isinstance(given, Mapping):
        return {key: as_typed(item, parameter) for key, item in given.items()}
    if isinstance(given, list | tuple | range):
        return [as_typed(item, parameter) for item in given]
    if isinstance(given, np.generic) and given.dtype.kind in "iuf":
        return given.item()
    values, degrees = parse_quantities(given, parameter)
    typed = np.ravel(values if degrees is None else degrees).tolist()
    typed = typed if degrees is None else [f"{number!r} deg" for number in typed]
    return typed[0] if is_scalar(given) else typed


def _check_length(count: int, parameter: Parameter, typed: str) -> None:
    if count < 1:
        raise InputError(
            f"{parameter.name} is an empty axis ({typed}). Give it at least one value."
        )
    if count > MAX_AXIS_VALUES:
        size = f"{count:,}" if count < 10**18 else "over 1e18"
        raise InputError(
            f"{parameter.name} has {size} values ({typed}), and an axis holds at most "
            f"{MAX_AXIS_VALUES:,}. Use fewer values or a larger step."
        )


def _from_list(given: Sequence[Any], parameter: Parameter) -> Axis:
    _check_length(len(given), parameter, "a list" if len(given) else "[]")
    values, degrees = parse_quantities(given, parameter)
    if values.ndim > 1:
        raise InputError(f"{parameter.name}: a list in a list is not a number. Give a flat list.")
    if degrees is not None and isinstance(given, list | tuple):
        for item in given:  # A bare number among degrees is named as it was typed.
            check_range(parse_quantity(item, parameter), parameter)
    return Axis(np.asarray(values), None if degrees is None else np.asarray(degrees))


def read_ends(ends: Sequence[Any], parameter: Parameter, log: bool) -> tuple[float, float, bool]:
    """A range's checked ends in one unit, and whether that unit is degrees."""
    quantities = [parse_quantity(end, parameter) for end in ends]
    for quantity in quantities:
        if math.isinf(check_range(quantity, parameter)) or (log and quantity.number <= 0):
            raise InputError(
                f"{parameter.name}: a range cannot end at {quantity.number:g}. Give finite ends"
                f"{', above zero on a log scale' if log else ', or a list'}."
            )
    degrees = any(quantity.degrees for quantity in quantities)
    first, last = (q.in_degrees if degrees else q.number for q in quantities)
    return first, last, degrees


def _from_range(given: Range, parameter: Parameter) -> Axis:
    name, log = parameter.name, given.scale == "log"
    if (given.num is None) == (given.step is None) or (log and given.num is None):
        raise InputError(f"{name}: a range takes either num or step, and on a log scale num.")
    start, stop, degrees = read_ends((given.start, given.stop), parameter, log)
    if given.num is None:
        values = _stepped(start, stop, _read_step(given.step, parameter, degrees), parameter)
    else:
        _check_length(given.num, parameter, f"num = {given.num}")
        if given.num == 1 and start != stop:
            raise InputError(f"{name}: num = 1 cannot span a range. Use 2 or more, or one value.")
        step = (_exact(stop) - _exact(start)) / max(given.num - 1, 1)
        values = _log_spaced(start, stop, given.num) if log else _spaced(start, step, given.num)
        values[-1] = stop
    return Axis(np.radians(values), values) if degrees else Axis(values, None)


def _read_step(given: Any, parameter: Parameter, degrees: bool) -> float:
    step = parse_quantity(given, parameter, difference=True)
    if step.number == 0 or not math.isfinite(step.number):
        raise InputError(f"{parameter.name}: step = {given!r} goes nowhere. Give a non-zero step.")
    if degrees and step.bare and not isinstance(given, str):
        raise InputError(
            f"{parameter.name}: step = {given!r} would be radians, but the range is in degrees. "
            f'Write "{given} deg".'
        )
    return step.in_degrees if degrees else step.si


def _exact(number: float) -> Fraction:
    """The decimal that was typed."""
    return Fraction(repr(number))


def _stepped(start: float, stop: float, step: float, parameter: Parameter) -> Array:
    steps = (_exact(stop) - _exact(start)) / _exact(step)
    reaches_stop = abs(steps - round(steps)) < 1e-9
    count = (round(steps) if reaches_stop else math.floor(steps)) + 1
    typed = f"from {start:g} to {stop:g} with step = {step:g}"
    _check_length(count, parameter, typed)
    if count == 1 and start != stop:
        cure = f'for degrees write "{step:g} deg"' if parameter.is_angle else "or give one value"
        raise InputError(f"{parameter.name} {typed} takes no step. Use a smaller one; {cure}.")
    values = _spaced(start, _exact(step), count)
    if reaches_stop:
        values[-1] = stop
    return values


def _spaced(start: float, step: Fraction, count: int) -> Array:
    """start + i·step, rounded once where whole numbers allow it: 0.3, not 0.30000000000000004."""
    first = _exact(start)
    scale = math.lcm(first.denominator, step.denominator)
    if scale * (1 + abs(first) + abs(step) * count) < 2**53:
        return (int(first * scale) + int(step * scale) * np.arange(count)) / scale
    return start + float(step) * np.arange(count)


def _log_spaced(start: float, stop: float, count: int) -> Array:
    """Rounded to 13 digits, so that 0.01 and 4 are exactly those."""
    values = np.geomspace(start, stop, count)
    scale = 10.0 ** np.clip(12 - np.floor(np.log10(values)), 0, 300)
    values = np.round(values * scale) / scale
    values[0] = start
    return values
