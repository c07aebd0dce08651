"""Numbers with units, as users type them or their libraries hold them, and their ranges."""

import math
import numbers
import re
import reprlib
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from sweep.core.declaration import Parameter
from sweep.core.errors import InputError, SweepWarning
from sweep.core.units import Conversion, Kind, conversion, read_unit

_DECIMAL = r"(?:\d+(?:\.\d*)?|\.\d+)"
_DIVISOR = rf"(?: ?/ ?(?=[0.]*[1-9])({_DECIMAL}))?"
_NUMBER = re.compile(
    rf"([-+]?(?:{_DECIMAL}(?:[ed][-+]?\d+)?|inf(?:inity)?)){_DIVISOR}\s*(.*)", re.I
)
_OF_PI = re.compile(rf"([-+]?)(?:({_DECIMAL}) ?[*·]? ?)?(?:pi|π){_DIVISOR}(?:\s+(.*))?", re.I)
_UNIT_START = re.compile(r"$|[^\W\d_²³¹⁰-⁹¼-¾]|[°˚%‰]|1?/ ?[^\W\d]")
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–‐‑－", "-") | {"＋": "+", "．": ".", "∞": "inf", "\u200b": ""}
)


class Quantity(NamedTuple):
    """A number in its parameter's unit, or as typed if that was in degrees."""

    number: float
    degrees: bool = False
    bare: bool = True
    """Whether it came without a unit."""

    @property
    def si(self) -> float:
        return math.radians(self.number) if self.degrees else self.number

    @property
    def in_degrees(self) -> float:
        return self.number if self.degrees else math.degrees(self.number)


class Quantities(NamedTuple):
    """An array in its parameter's unit, and the same in degrees if any of it was given so."""

    si: Any
    degrees: Any = None

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self.si, dtype, copy=copy)


def to_si(number: float, unit_text: str) -> tuple[float, Kind]:
    """A number in SI units and radians, and the kind of its unit. An unknown unit is refused.

    >>> to_si(125, "mm")
    (0.125, {'m': 1})
    """
    unit = read_unit(unit_text)
    return Conversion(unit.scale, unit.offset).of_number(number), unit.kind


def kind_of(udunits_text: str) -> Kind:
    """Base dimension → power. An angle is {"rad": 1}, and a pure number or a percentage {}.

    >>> kind_of("N m-1")
    {'kg': 1, 's': -2}
    """
    return read_unit(udunits_text).kind


def split_quantity(text: str) -> tuple[float, str] | None:
    """The number and the unit in "30 deg", "−1/6", "1.5D-3" or "pi/2". None for anything else."""
    text = text.translate(_TYPOGRAPHY).strip()
    if found := _OF_PI.fullmatch(text):
        number, divisor, unit = float(found[1] + (found[2] or "1")) * math.pi, found[3], found[4]
    elif found := _NUMBER.fullmatch(text):
        number, divisor, unit = float(found[1].lower().replace("d", "e")), found[2], found[3]
    else:
        return None
    if not _UNIT_START.match(unit or "") or not float(divisor or 1):
        return None
    return number / float(divisor or 1), unit or ""


def is_scalar(value: Any) -> bool:
    """Whether this is one value, and no list or array."""
    if isinstance(value, str | bytes | Mapping | Quantity):
        return True
    return not getattr(value, "ndim", hasattr(value, "__len__"))


def parse_quantity(value: object, parameter: Parameter, difference: bool = False) -> Quantity:
    """Read a number, a string such as "125 mm" or "pi/2", or one value that carries its unit.

    The range is not checked. A `difference`, such as a step, takes no offset from °C.
    """
    if isinstance(value, Quantity):
        return value
    number, unit = _strip_unit(value, parameter)
    if isinstance(number, np.ndarray | np.generic) or hasattr(number, "dask"):
        number = number if np.ndim(number) else _as_array(np.asanyarray(number)).item()
    if isinstance(number, str) and (parts := split_quantity(number)):
        text = parts[1] or ("rad" if parameter.is_angle and re.search("(?i)pi|π", number) else "")
        number, unit = parts[0], conversion(text, parameter) if text else unit
    if not isinstance(number, numbers.Real) or isinstance(number, bool):
        example = '0.5 or "30 deg"' if parameter.is_angle else "0.5"
        raise InputError(
            f"{parameter.name} = {reprlib.repr(number)} is not a number. Write it like {example}."
        )
    try:
        number = float(number)
    except OverflowError:
        raise InputError(f"{parameter.name} is too large: give a smaller number.") from None
    if unit is None:
        return Quantity(number)
    unit = Conversion(unit.scale, degrees=unit.degrees) if difference else unit
    return Quantity(unit.of_number(number), unit.degrees, bare=False)


def parse_quantities(value: Any, parameter: Parameter, in_degrees: bool = False) -> Quantities:
    """`parse_quantity` for an array or a list, of any shape. A Dask array stays lazy.

    With `in_degrees`, that is what a number without a unit is in. Masked values become NaN.
    """
    if isinstance(value, Quantities):
        return value
    data, unit = _strip_unit(value, parameter, in_degrees)
    array = _as_array(data)
    if array.dtype.kind in "OU" and not hasattr(array, "dask"):
        each = [parse_quantity(item, parameter) for item in array.flat]
        if unit is None and not all(quantity.bare for quantity in each):
            each = [q._replace(degrees=in_degrees) if q.bare else q for q in each]
            degrees = np.reshape([q.in_degrees for q in each], array.shape)
            si = np.reshape([q.si for q in each], array.shape)
            return Quantities(si, degrees if any(q.degrees for q in each) else None)
        if unit is not None and not all(quantity.bare for quantity in each):
            raise InputError(f"{parameter.name} has a unit, and so have its values. Keep one.")
        array = np.reshape([quantity.number for quantity in each], array.shape)
    if array.dtype.kind not in "iuf":
        raise InputError(f"{parameter.name}: a {array.dtype} is not a number. Give real numbers.")
    array = array if array.dtype == np.float64 else array.astype(np.float64)
    if unit.degrees if unit else in_degrees:
        return Quantities(np.radians(array), array)
    return Quantities(unit.of_array(array) if unit else array)


def _as_array(data: Any) -> Any:
    """NumPy would drop the units of a list's items, so such a list is kept as objects."""
    if hasattr(data, "dask"):
        return data
    if np.ma.isMaskedArray(data):
        return np.ma.filled(data.astype(float), np.nan)
    if isinstance(data, Quantity):
        return np.fromiter([data], object).reshape(())
    if not isinstance(data, list | tuple) or {*map(type, data)} <= {float, int, np.float64}:
        return np.asarray(data)
    if any(map(is_scalar, data)):
        return np.fromiter(data, object, len(data))
    rows = [_as_array(list(item)).astype(object) for item in data]
    is_ragged = len({row.shape for row in rows}) > 1
    return np.fromiter(data, object, len(data)) if is_ragged else np.stack(rows)


def _strip_unit(
    value: Any, parameter: Parameter, in_degrees: bool = False
) -> tuple[Any, Conversion | None]:
    """The numbers in a pint quantity or a DataArray, and the conversion for the unit, if any."""
    if isinstance(value, str | float | int | list | tuple):
        return value, None
    attributes = getattr(value, "attrs", None)
    data = value.data if hasattr(value, "dims") and attributes is not None else value
    if hasattr(type(data), "unit_items"):
        text = " ".join(word + f"^{n:g}" * (n != 1) for word, n in data.unit_items())
        no_unit = ("deg" if in_degrees else "rad") if parameter.is_angle else "dimensionless"
        registry: Any = type(data)
        return data.magnitude, conversion(text or no_unit, parameter, registry)
    if isinstance(data, np.ndarray | np.generic) and data.dtype.kind == "m":
        return np.divide(data, np.timedelta64(1, "s")), conversion("s", parameter)
    if isinstance(attributes, Mapping):
        text = str(attributes.get("units") or attributes.get("unit") or "")
        if not text.strip():
            return data, None
        return data, _from_attribute(text, data, parameter, in_degrees, "symbol" in attributes)
    # The arrays of astropy and unyt, and netCDF4's variables.
    unit = getattr(value, "units", None) or getattr(value, "unit", None)
    return (value, None) if unit is None else (np.asarray(value), conversion(str(unit), parameter))


def _from_attribute(
    text: str, data: Any, parameter: Parameter, in_degrees: bool, is_ours: bool
) -> Conversion | None:
    """xarray keeps attributes through arithmetic, so this one may describe other numbers.

    What was worked out from one of our results, as in `0.2 / result.chord`, is in SI units.
    """
    cure = "If arithmetic has outdated the attribute, correct it or use .drop_attrs()."
    try:
        unit = None if text == "1" != parameter.unit else conversion(text, parameter)
    except InputError as error:
        if not is_ours or text == "degree":
            raise InputError(f"{error} That is its `units` attribute. {cure}") from None
        unit = None
    if unit is None or (not unit.degrees if in_degrees else unit.degrees and _are_radians(data)):
        warnings.warn(
            f"{parameter.name} is read in {'deg' if in_degrees else parameter.unit}, though its "
            f"`units` attribute is {text!r}. {cure}",
            SweepWarning,
            stacklevel=2,
        )
        return None
    return unit


def _are_radians(data: Any) -> bool:
    """Whether these are what np.radians makes of round degrees, as no angles in degrees are."""
    if not isinstance(data, np.ndarray) or data.dtype != np.float64:
        return False
    size = np.abs(data.flat[:1000])
    hundredths = 100 * np.degrees(size[(size > 1e-6) & (size < math.inf)])
    is_round = np.abs(hundredths - np.round(hundredths)) < 1e-10
    return bool(is_round.size and is_round.all() and hundredths.max() <= 36_000)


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
    unit = "" if quantity.bare or parameter.unit == "1" else parameter.unit
    typed = f"{quantity.number:.12g} {'deg' if quantity.degrees else unit}".strip()
    cure = "Give a value in that range."
    as_degrees = np.float64(math.radians(quantity.number))
    if (
        parameter.is_angle
        and quantity.bare
        and not quantity.degrees
        and parameter.accepts(as_degrees)
    ):
        cure = f'A bare number is radians: for degrees write "{typed} deg".'
    raise InputError(
        f"{where}{parameter.name} = {typed} is outside its range "
        f"({describe_range(parameter)}). {cure}"
    )


def parse_value(value: object, parameter: Parameter) -> float:
    """One checked value in SI units."""
    return check_range(parse_quantity(value, parameter), parameter)
