"""What a table's header cells mean: a declared column with its unit, or a label."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sweep.core.declaration import Parameter
from sweep.core.errors import InputError
from sweep.core.names import find_name, misspelt_name
from sweep.core.units import is_unit_of

_LONGEST_NAME = 80
_BRACKETED = re.compile(r"(.*?)[\s,_]*[\[({]\s*(?:in )?([^\[({]*?)\s*[\])}]")
_BEFORE_UNIT = re.compile(r"[\s_,/]+(?:in[\s_])?|(?=[°º˚%])")
# A declared name with one of these is that parameter in a wrong unit, and so no label.
_OTHER_UNITS = re.compile(
    r"[cmk]?m|ft|inch|m?s|min|k?g|lbs?|kn|kts?|knots?|mph|km[/_]?h|m/s|rpm|hz|%|pct|percent"
    r"|deg(rees?)?|°|m?rad|grad|мм|см",
    re.I,
)
_USUAL_LABELS = ("case", "date", "id", "name", "no", "note", "point", "row", "run", "status")


class Heading(NamedTuple):
    """A header cell that names a declared column. `unit` is as typed, or empty."""

    parameter: Parameter
    unit: str


def read_heading(cell: str, columns: Sequence[Parameter]) -> Heading | None:
    """The column meant by `theta0`, `theta0 [deg]`, `theta0_deg`, `θ₀ (°)` or `θ₀, град`."""
    for name, unit, bracketed in _readings(cell):
        if found := find_name(name, columns):
            parameter = next(column for column in columns if column.name == found)
            if is_unit_of(unit.replace("_", "/"), parameter):
                return Heading(parameter, unit.replace("_", "/"))
            if bracketed or not unit or _OTHER_UNITS.fullmatch(unit):
                return Heading(parameter, unit)
    return None


def check_label(cell: str, columns: Sequence[Parameter]) -> None:
    """Refuse a header that was probably meant as a declared column."""
    for name, unit, bracketed in _readings(cell):
        if re.fullmatch(r"[?\ufffd]+\d?", name):
            raise InputError(
                f"the name {cell!r} lost its symbols when the file was saved. "
                "Spell it in Latin letters, or save the file as CSV UTF-8."
            )
        is_name = bracketed or not unit or _OTHER_UNITS.fullmatch(unit)
        meant = is_name and not find_name(name, _USUAL_LABELS) and misspelt_name(name, columns)
        if meant:
            raise InputError(
                f"unknown column {cell!r}. Did you mean {meant!r}? "
                "Correct it, or for a label choose a name that is less alike."
            )


def _readings(cell: str) -> list[tuple[str, str, bool]]:
    """Each way to cut a cell into (name, unit, whether in brackets), the longest name first."""
    cell = " ".join(cell.split()).lstrip("# ").rstrip(":")
    if not cell or len(cell) > _LONGEST_NAME:
        return []
    if found := _BRACKETED.fullmatch(cell):
        return [(cell, "", False), (found[1], found[2], True)]
    cuts = reversed(list(_BEFORE_UNIT.finditer(cell, 1)))
    return [(cell, "", False), *((cell[: c.start()], cell[c.end() :], False) for c in cuts)]
