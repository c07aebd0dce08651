"""Keywords as users give them, which may be all the coordinates of a result."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sweep.core.declaration import Parameter
from sweep.core.errors import InputError, SweepWarning
from sweep.core.names import DEGREES, by_declared_name, close_name, find_name
from sweep.core.quantities import is_scalar, parse_quantities

_COUNTERS = ("point", "rank")


def read_keywords(given: Mapping[str, Any], declared: Sequence[Any], kind: str) -> dict[str, Any]:
    """`given` under declared names, with `<angle>_deg` as its angle, and without labels."""
    angles = {d.name: d for d in declared if isinstance(d, Parameter) and d.is_angle}
    given = without_labels(given, declared)
    twins = {typed: name for typed in given if (name := _angle_of(str(typed), declared))}
    named = by_declared_name({t: v for t, v in given.items() if t not in twins}, declared, kind)
    for typed, name in twins.items():
        if given[typed] is None:
            named.setdefault(name, None)
        elif named.get(name) is None:
            named[name] = _in_degrees(given[typed], angles[name])
        else:
            _require_agreement(named[name], given[typed], angles[name])
    if twins:  # The order of the keywords is that of a result's dimensions.
        order = [twins.get(typed) or str(find_name(str(typed), declared)) for typed in given]
        return {name: named[name] for name in order}
    return named


def without_labels(given: Mapping[str, Any], declared: Sequence[Any]) -> dict[str, Any]:
    """Leave out the coordinates that only name or count the points of a result."""
    kept = {}
    for typed, value in given.items():
        is_coordinate = typed in getattr(value, "coords", ()) and value.name == typed
        if not is_coordinate or find_name(typed, declared) or _angle_of(typed, declared):
            kept[typed] = value
        elif value.dtype.kind in "iuf" and typed.rstrip("_") not in _COUNTERS:
            if "units" in value.attrs or close_name(typed, declared):
                kept[typed] = value  # It was meant as an input, so it is refused as unknown.
            else:
                message = f"The coordinate {typed} is not an input, and is not used."
                warnings.warn(message, SweepWarning, stacklevel=2)
    return kept


def _angle_of(typed: str, declared: Sequence[Any]) -> str | None:
    """The angle of which `typed` is the twin in degrees."""
    if not typed.lower().endswith(DEGREES) or find_name(typed, declared):
        return None
    angles = [d for d in declared if isinstance(d, Parameter) and d.is_angle]
    return find_name(typed[: -len(DEGREES)], angles)


def _in_degrees(value: Any, angle: Parameter) -> Any:
    """The same value, which now says its unit itself."""
    read = parse_quantities(value, angle, in_degrees=True)
    numbers, unit = (read.si, "rad") if read.degrees is None else (read.degrees, "deg")
    if is_scalar(value):
        return f"{float(numbers)!r} {unit}"
    if not hasattr(value, "dims"):
        return read
    labelled = value.copy(data=numbers)
    labelled.attrs = {"units": unit}
    return labelled


def _require_agreement(value: Any, twin: Any, angle: Parameter) -> None:
    if hasattr(value, "dims") and set(value.dims) == set(getattr(twin, "dims", [None])):
        twin = twin.transpose(*value.dims)
    first = np.asarray(parse_quantities(value, angle).si)
    second = np.asarray(parse_quantities(twin, angle, in_degrees=True).si)
    if first.shape != second.shape or not np.allclose(first, second, 1e-9, 1e-12, equal_nan=True):
        raise InputError(
            f"{angle.name} is given twice, and {angle.name}{DEGREES} does not agree with it. "
            "Keep one."
        )
