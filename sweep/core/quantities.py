"""Numbers with units, as users type them, and their ranges."""

import math
import numbers
import re
import reprlib
import unicodedata
from typing import NamedTuple

import numpy as np

from sweep.core.declaration import Parameter
from sweep.core.errors import InputError

_DECIMAL = r"(?:\d+(?:\.\d*)?|\.\d+)"
_NUMBER = re.compile(rf"([-+]?(?:{_DECIMAL}(?:e[-+]?\d+)?|inf(?:inity)?))\s*(.*)", re.I)
_OF_PI = re.compile(rf"([-+]?)(?:({_DECIMAL}) ?[*·]? ?)?(?:pi|π)(?: ?/ ?([1-9]\d*))?", re.I)
_UNIT_START = re.compile(r"$|[^\W\d_²³¹⁰-⁹¼-¾]|[°˚%]|1/[a-z]")
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–‐‑－", "-") | {"＋": "+", "．": ".", "∞": "inf", "\u200b": ""}
)
_DEGREES = {"deg", "degs", "degree", "degrees", "°", "º", "˚", "град", "градусы"}
_RADIANS = {"rad", "rads", "radian", "radians", "рад"}
_UNIT_WORDS = {"sec": "s", "м": "m", "с": "s", "кг": "kg", "н": "n", "вт": "w", "гц": "hz"}


class Quantity(NamedTuple):
    """A number as typed, and whether it is in degrees."""

    number: float
    degrees: bool = False

    @property
    def si(self) -> float:
        return math.radians(self.number) if self.degrees else self.number


def is_unit_of(unit: str, parameter: Parameter) -> bool:
    """Whether `unit` spells the parameter's own unit, or degrees for an angle."""
    unit = unit.strip().translate(_TYPOGRAPHY).casefold()
    if parameter.is_angle:
        return unit in _DEGREES | _RADIANS
    return _powers(unit) == _powers(parameter.unit.casefold())


def in_degrees(unit: str, parameter: Parameter) -> bool:
    """Whether `unit` is degrees. Any unit but that or the parameter's own is refused."""
    unit = unit.strip().translate(_TYPOGRAPHY)
    if unit in ("", "-") or is_unit_of(unit, parameter):
        return unit.casefold() in _DEGREES
    cure = {"1": "it has no unit", "rad": "use deg or rad"}.get(
        parameter.unit, f"give it in {parameter.unit}"
    )
    raise InputError(f"{parameter.name} cannot be in {unit!r}: {cure}.")


def _powers(unit: str) -> list[tuple[str, int]]:
    """A unit's factors, the same for `kg m-3`, `kg/m^3` and `kg·m⁻³`."""
    plain = unicodedata.normalize("NFKC", unit).translate(_TYPOGRAPHY)
    above, _, below = re.sub(r"\^|\*\*", "", plain).partition("/")
    factors = []
    for sign, part in ((1, above), (-1, below)):
        for factor in re.findall(r"[^\s*·.]+", part):
            found = re.fullmatch(r"(\D+?)(-?\d)", factor)
            word, power = (found[1], int(found[2])) if found else (factor, 1)
            factors.append((_UNIT_WORDS.get(word, word), sign * power))
    return sorted(("s", -n) if word == "hz" else (word, n) for word, n in factors if word != "1")


def split_quantity(text: str) -> tuple[float, str] | None:
    """The number and the unit in "30 deg", "−0.5" or "pi/2". None for anything else."""
    text = text.translate(_TYPOGRAPHY).strip()
    if found := _OF_PI.fullmatch(text):
        return float(found[1] + (found[2] or "1")) * math.pi / float(found[3] or 1), ""
    found = _NUMBER.fullmatch(text)
    return (float(found[1]), found[2]) if found and _UNIT_START.match(found[2]) else None


def parse_quantity(value: object, parameter: Parameter) -> Quantity:
    """Read a number, or a string such as "30 deg" or "pi/2". The range is not checked."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            return Quantity(float(value))
        except OverflowError:
            raise InputError(f"{parameter.name} is too large: give a smaller number.") from None
    if not isinstance(value, str) or not (parts := split_quantity(value)):
        example = '0.5 or "30 deg"' if parameter.is_angle else "0.5"
        raise InputError(
            f"{parameter.name} = {reprlib.repr(value)} is not a number. Write it like {example}."
        )
    return Quantity(parts[0], in_degrees(parts[1], parameter))


def describe_range(parameter: Parameter) -> str:
    """The accepted range in words, such as "0 to 1000"."""
    low, high = (_describe_bound(b, parameter) for b in (parameter.low, parameter.high))
    low = f"above {low}" if parameter.open_low else low
    high = f"below {high}" if parameter.open_high else high
    if math.isinf(parameter.high):
        text = low if parameter.open_low else f"from {low}"
        text = "any finite number" if math.isinf(parameter.low) else text
    else:
        text = high if parameter.open_high else f"up to {high}"
        text = text if math.isinf(parameter.low) else f"{low} to {high}"
    return f"{text}, or inf" if parameter.infinite else text


def _describe_bound(bound: float, parameter: Parameter) -> str:
    return f"{math.degrees(bound):.6g}°" if parameter.is_angle else f"{bound:g}"


def check_range(quantity: Quantity, parameter: Parameter, where: str = "") -> float:
    """The value in SI units, or an error that names it, the range and the likely cure."""
    if parameter.accepts(np.float64(quantity.si)):
        return quantity.si
    typed = f"{quantity.number:.12g}{' deg' if quantity.degrees else ''}"
    cure = "Give a value in that range."
    as_degrees = np.float64(math.radians(quantity.number))
    if parameter.is_angle and not quantity.degrees and parameter.accepts(as_degrees):
        cure = f'A bare number is radians: for degrees write "{typed} deg".'
    raise InputError(
        f"{where}{parameter.name} = {typed} is outside its range "
        f"({describe_range(parameter)}). {cure}"
    )


def parse_value(value: object, parameter: Parameter) -> float:
    """One checked value in SI units."""
    return check_range(parse_quantity(value, parameter), parameter)
