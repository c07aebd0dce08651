"""Numbers with units, as users type them, and their ranges."""

import math
import numbers
import re
from typing import NamedTuple

import numpy as np

from sweep.declaration import Parameter
from sweep.errors import InputError

_NUMBER = re.compile(r"([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?))\s*(.*)", re.I)
_DEGREES = {"deg", "degs", "degree", "degrees", "°", "º", "˚", "град"}
_RADIANS = {"rad", "radian", "radians", "рад"}
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "∞": "inf", "²": "2", "³": "3", "^": None})


class Quantity(NamedTuple):
    """A number as typed, and whether it is in degrees."""

    number: float
    degrees: bool = False

    @property
    def si(self) -> float:
        return math.radians(self.number) if self.degrees else self.number


def in_degrees(unit: str, parameter: Parameter) -> bool:
    """Whether `unit` is degrees. Any unit but that or the parameter's own is refused."""
    unit = unit.strip().translate(_TYPOGRAPHY).casefold()
    if parameter.is_angle and unit in _DEGREES | _RADIANS:
        return unit in _DEGREES
    if unit in ("", "-") or unit in _unit_spellings(parameter.unit):
        return False
    cure = {"1": "it has no unit", "rad": "use deg or rad"}.get(
        parameter.unit, f"give it in {parameter.unit}"
    )
    raise InputError(f"{parameter.name} cannot be in {unit!r}: {cure}.")


def _unit_spellings(unit: str) -> set[str]:
    unit = unit.casefold()
    return {unit, re.sub(r" (\w+)-(\d)", r"/\1\2", unit).replace("1", "")}


def parse_quantity(value: object, parameter: Parameter) -> Quantity:
    """Read a number, or a string such as "30 deg". The range is not checked."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            return Quantity(float(value))
        except OverflowError:
            raise InputError(f"{parameter.name} is too large: give a smaller number.") from None
    found = isinstance(value, str) and _NUMBER.fullmatch(value.translate(_TYPOGRAPHY).strip())
    if not found or found[2].startswith((",", ".")) or found[2][:1].isdigit():
        example = '0.5 or "30 deg"' if parameter.is_angle else "0.5"
        raise InputError(f"{parameter.name} = {value!r} is not a number. Write it like {example}.")
    return Quantity(float(found[1]), in_degrees(found[2], parameter))


def describe_range(parameter: Parameter) -> str:
    """The accepted range in words, such as "0 to 1000"."""
    low, high = (_describe_bound(b, parameter) for b in (parameter.low, parameter.high))
    low = f"above {low}" if parameter.open_low else low
    high = f"below {high}" if parameter.open_high else high
    if math.isinf(parameter.high):
        text = low if parameter.open_low else f"from {low}"
        text = "any finite number" if math.isinf(parameter.low) else text
    else:
        text = f"up to {high}" if math.isinf(parameter.low) else f"{low} to {high}"
    return f"{text}, or inf" if parameter.infinite else text


def _describe_bound(bound: float, parameter: Parameter) -> str:
    return f"{math.degrees(bound):.6g}°" if parameter.is_angle else f"{bound:g}"


def check_range(quantity: Quantity, parameter: Parameter, where: str = "") -> float:
    """The value in SI units, or an error that names it, the range and the likely cure."""
    if parameter.accepts(np.float64(quantity.si)):
        return quantity.si
    typed = f"{quantity.number:.12g}{' deg' if quantity.degrees else ''}"
    cure = "Give a value in that range."
    if parameter.is_angle and not quantity.degrees:
        cure = f'A bare number is radians: for degrees write "{typed} deg".'
    raise InputError(
        f"{where}{parameter.name} = {typed} is outside its range "
        f"({describe_range(parameter)}). {cure}"
    )


def parse_value(value: object, parameter: Parameter) -> float:
    """One checked value in SI units."""
    return check_range(parse_quantity(value, parameter), parameter)
