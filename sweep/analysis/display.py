"""Values as people read them: angles in degrees, headings with units, flags by name."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.core.declaration import Parameter
from sweep.tables.writing import header


def degrees(radians: Any) -> NDArray[Any]:
    """Degrees, as they were typed where that can be told: 30 and not 29.999999999999996."""
    exact = np.degrees(radians)
    typed = np.round(exact, 10)
    return np.where(np.radians(typed) == radians, typed, exact)


def shown(declared: Parameter, values: Any) -> NDArray[Any]:
    return degrees(values) if declared.is_angle else np.asarray(values)


def shown_unit(declared: Parameter) -> str:
    return "deg" if declared.is_angle or declared.unit == "degree" else declared.unit


def column(declared: Parameter, values: Any, radians: bool = False) -> tuple[str, NDArray[Any]]:
    """A table's heading and cells."""
    if radians:
        return header(declared.name, declared.unit), np.asarray(values)
    return header(declared.name, shown_unit(declared)), shown(declared, values)


def in_words(declared: Parameter, value: Any, digits: int = 6) -> str:
    """One value, such as `30°` or `2.5 m`."""
    if isinstance(value, str):
        return value
    unit = {"deg": "°", "1": ""}.get(shown_unit(declared), f" {declared.unit}")
    number = shown(declared, value)
    return f"{number}{unit}" if number.dtype.kind in "iu" else f"{number:.{digits}g}{unit}"


def flag_names(status: NDArray[Any], flags: Mapping[str, int]) -> NDArray[np.object_]:
    """The flags of each point, separated by spaces."""
    names = [" ".join(name for name, bit in flags.items() if code & bit) for code in range(256)]
    return np.array(names, dtype=object)[status]
