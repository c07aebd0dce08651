"""What a unit's text means, and how a number passes from one unit to another.

The text is split into words and powers here, since pint reads neither UDUNITS (`m s-1`, `m2`) nor
Cyrillic, and would evaluate the text as an expression. pint is asked only for the size of a word
that the models do not use themselves, so start-up does not pay for it.

An angle is a dimension of its own. pint counts it as a pure number, and so takes 1 rad/s for 1 Hz.
"""

import math
import re
import unicodedata
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple

from sweep.core.declaration import Parameter
from sweep.core.errors import InputError

Kind = dict[str, int]
"""Base dimension → power. The bases are "m", "kg", "s", "rad", "K", "A", "mol" and "cd"."""


class Unit(NamedTuple):
    """A number in this unit is number·scale + offset in SI units."""

    scale: Fraction
    kind: Kind
    offset: Fraction = Fraction(0)


_ONE = Fraction(1)
_DEGREE, _TURN = Unit(Fraction(math.pi) / 180, {"rad": 1}), 2 * Fraction(math.pi)
_OWN = {  # In any case of letters.
    word: unit
    for words, unit in {
        "m м": Unit(_ONE, {"m": 1}),
        "kg кг": Unit(_ONE, {"kg": 1}),
        "s sec с": Unit(_ONE, {"s": 1}),
        "hz cps гц": Unit(_ONE, {"s": -1}),
        "n н": Unit(_ONE, {"kg": 1, "m": 1, "s": -2}),
        "j дж": Unit(_ONE, {"kg": 1, "m": 2, "s": -2}),
        "w вт": Unit(_ONE, {"kg": 1, "m": 2, "s": -3}),
        "pa па": Unit(_ONE, {"kg": 1, "m": -1, "s": -2}),
        "rad rads radian radians рад": Unit(_ONE, {"rad": 1}),
        "deg degs degree degrees ° град градусы": _DEGREE,
        "% pct percent": Unit(Fraction(1, 100), {}),
        "‰ permille": Unit(Fraction(1, 1000), {}),
        "ppm": Unit(Fraction(1, 10**6), {}),
        "dimensionless unitless none": Unit(_ONE, {}),
    }.items()
    for word in words.split()
}
_FOR_PINT = {
    "rev": "turn", "revs": "turn", "kmh": "kph", "kw": "kW", "°C": "degC", "°F": "degF",
    "мм": "mm", "см": "cm", "км": "km", "г": "g", "т": "t", "л": "l", "ч": "h", "мин": "min",
    "уз": "kn", "об": "turn", "кН": "kN", "кВт": "kW", "кПа": "kPa", "МПа": "MPa",
}  # fmt: skip
_BASES = {
    "meter": "m", "gram": "kg", "second": "s", "radian": "rad",
    "kelvin": "K", "ampere": "A", "mole": "mol", "candela": "cd",
}  # fmt: skip
_AMBIGUOUS = {
    "ton": "A ton has three sizes: write t, short_ton or long_ton.",
    "grad": "A grad is a degree in some languages, and a gon in others: write deg or gon.",
}
_NO_UNITS = {"a", "b", "c", "e", "k", "u"}  # To pint a year, a barn, the speed of light…
_LONGEST = 100
_FACTOR = re.compile(r"((?:[^\W\d]|[°%‰])+)\^?([-+]?\d)?")
_TYPOGRAPHY = str.maketrans(dict.fromkeys("−–‐‑", "-") | dict.fromkeys("º˚", "°") | {"\u200b": ""})


class Conversion(NamedTuple):
    """From a typed unit to a parameter's own. Degrees are marked, and left as they are."""

    scale: Fraction = _ONE
    offset: Fraction = Fraction(0)
    degrees: bool = False

    def of_number(self, number: float) -> float:
        """Rounded once from the decimal that was typed, so that 12.3 mm is 0.0123 m."""
        if (self.scale, self.offset) == (1, 0) or not abs(number) < 1e200:
            return float(self.of_array(number))
        return float(Fraction(repr(float(number))) * self.scale + self.offset)

    def of_array(self, numbers: Any) -> Any:
        if self.scale.numerator == 1 and self.scale != 1:
            numbers = numbers / float(self.scale.denominator)
        elif self.scale != 1:
            numbers = numbers * float(self.scale)
        return numbers + float(self.offset) if self.offset else numbers


def read_unit(text: str, registry: Any = None) -> Unit:
    """The unit meant by `kg m-3`, `kg/m^3`, `kg·m⁻³` or `km per hour`.

    `registry` is the Quantity class of a user's own pint registry, which may define more words.
    """
    factors = [(_word(word, registry), power) for word, power in _factors(text)]
    if len(factors) == 1 and factors[0][1] == 1:  # Only here is °C a temperature, not a difference.
        return factors[0][0]._replace(kind=dict(factors[0][0].kind))
    scale, kind = _ONE, Kind()
    for unit, power in factors:
        scale *= unit.scale**power
        kind |= {base: kind.get(base, 0) + n * power for base, n in unit.kind.items()}
    return Unit(scale, {base: power for base, power in kind.items() if power})


@lru_cache(maxsize=256)
def conversion(text: str, parameter: Parameter, registry: Any = None) -> Conversion:
    """How to read numbers given in `text`. A unit that is unknown or of another kind is refused."""
    text = text.strip()
    if text in ("", "-", "−", "–", parameter.unit):
        return Conversion()
    try:
        own, faults = read_unit(parameter.unit), []
    except InputError:
        raise _refusal(text, parameter, "") from None
    for reading in _readings(text, parameter):
        try:
            return _between(read_unit(reading, registry), own, reading, parameter)
        except InputError as error:
            faults.append(str(error))
    raise _refusal(text, parameter, faults[0])


def is_unit_of(text: str, parameter: Parameter) -> bool:
    """Whether `text` is a unit that the parameter may be given in."""
    try:
        conversion(text, parameter)
    except InputError:
        return False
    return True


def is_own_word(word: str) -> bool:
    """Whether this is a unit that needs no pint."""
    return _plain(word).lower() in _OWN


def _readings(text: str, parameter: Parameter) -> list[str]:
    """The text, then what it may stand for where it does not fit: `MM`, `Nm`, `ms-1`, 3 `g`."""
    joined = re.sub(r"[\s^]", "", _plain(text)) == parameter.unit.replace(" ", "")
    return [
        text,
        *([text.lower()] if text.isupper() else []),
        *([parameter.unit] if joined else []),
        *(["standard_gravity"] if text in ("g", "G") else []),
    ]


def _between(given: Unit, own: Unit, text: str, parameter: Parameter) -> Conversion:
    if given == _DEGREE and parameter.is_angle:
        return Conversion(degrees=True)
    if given.kind == own.kind:
        return Conversion(given.scale / own.scale, (given.offset - own.offset) / own.scale)
    rates = [{"s": -1}, {"rad": 1, "s": -1}]
    if [own.kind, given.kind] == rates and re.match(r"rp[ms]|rev|turn|cycle|об", text, re.I):
        return Conversion(_simplest(float(given.scale / _TURN)) / own.scale)
    if given.kind in rates and own.kind in rates:
        raise InputError("Hz counts cycles and rad/s radians: 1 Hz is 2π rad/s.")
    raise InputError("A knot is kn, and a kilonewton kN." if text.lower() == "kn" else "")


def _refusal(text: str, parameter: Parameter, reason: str) -> InputError:
    cure = {"1": "it has no unit", "rad": "use deg or rad"}.get(
        parameter.unit, f"give it in {parameter.unit} or the like"
    )
    return InputError(
        f"{parameter.name} cannot be in {text[:_LONGEST]!r}: {cure}. {reason}".strip()
    )


def _plain(text: str) -> str:
    """Superscripts bring a minus of their own, and NFKC would turn º into a letter."""
    return unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY)).translate(_TYPOGRAPHY)


def _factors(text: str) -> list[tuple[str, int]]:
    """Each word with its power. Everything after the first slash is below the line."""
    plain = re.sub(r"\s*(?:\^|\*\*)\s*", "^", re.sub(r"[(){}]", "", _plain(text[: _LONGEST + 1])))
    factors = []
    for place, part in enumerate(re.split(r"/|\bper\b", plain)):
        words = re.findall(r"[^\s*·⋅×.]+", part)
        found = [_FACTOR.fullmatch(word) for word in words if words != ["1"]]
        if not all(found) or (place and not words) or len(text) > _LONGEST:
            raise InputError(f"The unit {text[:_LONGEST]!r} is unknown.")
        factors += [(f[1], int(f[2] or 1) * (-1 if place else 1)) for f in found if f]
    return factors


@lru_cache(maxsize=256)
def _word(word: str, registry: Any) -> Unit:
    if own := _OWN.get(word.lower()):
        return own
    if registry is None and (reason := _AMBIGUOUS.get(word.lower().removesuffix("s"))):
        raise InputError(reason)
    for spelling in (word, word.lower()):
        name = _FOR_PINT.get(spelling, spelling)
        if name not in _NO_UNITS and (unit := _from_pint(name, registry or _default_registry())):
            return unit
    raise InputError(f"The unit {word!r} is unknown.")


@cache
def _default_registry() -> Any:
    import pint

    return pint.UnitRegistry().Quantity


def _from_pint(name: str, registry: Any) -> Unit | None:
    """None for what pint does not know, for its constants, and for scales such as the decibel."""
    import pint

    try:
        zero, one, two = (registry(x, name).to_root_units() for x in (0.0, 1.0, 2.0))
        step = (registry(1.0, name) - registry(0.0, name)).to_root_units().magnitude
    except (pint.PintError, ValueError, TypeError):
        return None
    bases = dict(one.unit_items())
    is_linear = math.isclose(two.magnitude - one.magnitude, one.magnitude - zero.magnitude)
    if not (is_linear and bases and all(power == int(power) for power in bases.values())):
        return None
    kind = {_BASES.get(base, base): int(power) for base, power in bases.items()}
    scale = _simplest(step) / Fraction(1000) ** kind.get("kg", 0)
    return Unit(scale, kind, _simplest(zero.magnitude))


def _simplest(number: float) -> Fraction:
    """The ratio that a factor was rounded from: a foot is 0.3048 m, not 0.30479999999999996."""
    exact = Fraction(number)
    for ratio in (Fraction(f"{number:.12g}"), exact.limit_denominator(10_000)):
        if abs(ratio - exact) <= 1e-15 * abs(exact):
            return ratio
    return exact
