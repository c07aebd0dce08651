"""What a table's header cells mean: a declared column with its unit, or a label."""

import re
import warnings
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sweep.core.declaration import Parameter
from sweep.core.errors import InputError, SweepWarning
from sweep.core.names import find_name, misspelt_name
from sweep.core.units import is_own_word, is_unit_of

COMMENT_MARK = r"[#%!]+|//+|/\*+"

_LONGEST_NAME = 80
# R and MATLAB rewrite a comment mark, or a byte-order mark, as a prefix.
_PREFIX = re.compile(rf"^(?:(?:{COMMENT_MARK}) ?|ï\.\.|X\.U\.FEFF\.|(?:X\.+|x_+)(?=[A-Z][a-z]+$))")
_BRACKETED = re.compile(r"(.*?)[\s,_]*[\[({]\s*(?:in )?((?:[^\[({]|\([^()]*\))*?)\s*[\])}]")
_BRACKETED_BY_R = re.compile(r"(.*?[^.])\.\.+(?:in\.(?=.))?(\w.*)\.")
_BEFORE_UNIT = re.compile(r"[\s_,/.]+(?:in[\s_.](?=.))?|(?=[°º˚%])|(?<=[a-z\d])(?=[A-Z])")
# Without brackets only these count as units: `depth_mm` is a depth, and `depth_max` a label.
_USUAL_UNITS = re.compile(
    r"[cmk]?m|ft|feet|foot|inch(es)?|(centi|milli|kilo)?met(er|re)s?|m?s|sec(ond)?s?|min|hr|k?g"
    r"|lb[sf]?|tonnes?|kn|kts?|knots?|mps|mph|kph|km[/_.]?h|m/s|rpm|k?hz|kw|[km]pa|cst|%|pct"
    r"|percent|deg(rees?)?|°|m?rad|grad|мм|см|км|уз",
    re.I,
)
_USUAL_LABELS = (
    *("case", "date", "id", "index", "name", "no", "note", "number", "point", "rank", "row"),
    *("run", "status", "trial", "test", "unnamed:0", "№"),
)


class Heading(NamedTuple):
    """A header cell that names a declared column. `unit` is as typed, or empty."""

    parameter: Parameter
    unit: str


class _Reading(NamedTuple):
    """One way to cut a cell into a name and a unit."""

    name: str
    unit: str = ""
    bracketed: bool = False

    @property
    def is_sure(self) -> bool:
        """Whether the cell can mean nothing but `name`, whatever that is measured in."""
        return self.bracketed or not self.unit or bool(_USUAL_UNITS.fullmatch(self.unit))

    @property
    def is_likely(self) -> bool:
        return self.is_sure or is_usual_unit(self.unit)


def is_usual_unit(text: str) -> bool:
    """Whether the text is empty, or made of words that are seldom anything but units."""
    words = re.findall(r"[^\W\d_²³¹]+|[°º˚%]", _parted(text))
    words[1:] = [word for word in words[1:] if word not in ("h", "per")]
    known = [is_own_word(word) or _USUAL_UNITS.fullmatch(word) for word in words]
    return all(known) and bool(known or not text)


def read_heading(cell: str, columns: Sequence[Parameter]) -> Heading | None:
    """The column meant by `theta0`, `theta0 [deg]`, `θ₀, град`, `theta0_deg` or `theta0..deg.`."""
    for reading in _readings(cell):
        if (found := find_name(reading.name, columns)) and reading.is_likely:
            parameter = next(column for column in columns if column.name == found)
            for unit in _restored(reading.unit):
                if is_unit_of(unit, parameter):
                    return Heading(parameter, unit)
            if reading.is_sure:
                return Heading(parameter, reading.unit)
    return None


def check_heading(cell: str, heading: Heading) -> None:
    """R and MATLAB leave only dots or underscores of `(°)`, `[%]` and `[-]`."""
    name, marks = heading.parameter.name, len(cell) - len(cell.rstrip("._"))
    if heading.unit or not marks:
        return
    if heading.parameter.is_angle and marks > 1:
        raise InputError(f"{cell!r} has lost its unit. Name it {name}_deg or {name}_rad.")
    unit = {"1": "a pure number, not a percentage"}.get(heading.parameter.unit)
    message = f"Column {cell!r} has lost its unit, and is read as {unit or heading.parameter.unit}."
    warnings.warn(message, SweepWarning, stacklevel=2)


def is_among(cell: str, names: Iterable[object]) -> bool:
    """Whether the cell holds one of these names or declarations, with or without a unit."""
    names, cell = list(names), re.sub(r"(_label)+_*\b", "", cell)  # As a result renames a label.
    return any(find_name(r.name, names) and r.is_likely for r in _readings(cell))


def counts_rows(cell: str) -> bool:
    """Whether a column of this name only tells the rows apart, though it holds numbers."""
    last = re.split(r"[\s_]+", cell.strip("#. "))[-1]
    return not last or is_among(cell, _USUAL_LABELS) or last.lower() in ("id", "no", "index")


def check_label(cell: str, columns: Sequence[Parameter]) -> None:
    """Refuse a header that was probably meant as a declared column."""
    for reading in _readings(cell):
        if re.fullmatch(r"[?\ufffd]+\d?", reading.name):
            raise InputError(
                f"the name {cell!r} lost its symbols when the file was saved. "
                "Spell it in Latin letters, or save the file as CSV UTF-8."
            )
        is_name = reading.is_sure and not find_name(reading.name, _USUAL_LABELS)
        if is_name and (meant := misspelt_name(reading.name, columns)):
            raise InputError(
                f"unknown column {cell!r}. Did you mean {meant!r}? "
                "Correct it, or for a label choose a name that is less alike."
            )


def _readings(cell: str) -> list[_Reading]:
    """The longest name first. R writes a dot for a space, a bracket or a sign, and MATLAB a `_`."""
    cell = _PREFIX.sub("", " ".join(cell.split())).rstrip(":")
    if not cell or len(cell) > _LONGEST_NAME:
        return []
    readings = [_Reading(cell)]
    if found := _BRACKETED.fullmatch(cell) or _BRACKETED_BY_R.fullmatch(cell):
        readings.append(_Reading(found[1], found[2], bracketed=True))
    else:
        for cut in reversed(list(_BEFORE_UNIT.finditer(cell, 1))):
            unit = cell[cut.end() :]
            unit = unit if cut[0] else unit.lower()  # MATLAB's chordMm, from "chord mm".
            unit = "inch" if unit in ("in_", "in.") else unit.rstrip("._")
            readings.append(_Reading(cell[: cut.start()], unit))
    return [reading._replace(name=reading.name.replace(".", "_")) for reading in readings]


def _parted(unit: str) -> str:
    """MATLAB drops the space of `m s-1`, and writes `mS_1`."""
    return re.sub(r"(?<=[a-z])[A-Z](?=[a-z]*_\d)", lambda letter: "_" + letter[0].lower(), unit)


def _restored(unit: str) -> list[str]:
    """The unit, then what it may have been before its slashes and signs were lost: `kg.m.3`."""
    words = re.split(r"[._]+", re.sub(r"[._]+(?=\d)", "", _parted(unit)).replace("_per_", "_"))
    inverse = [f"1/{words[0]}"] if re.fullmatch(r"[a-z]+[._]+\d", unit) else []
    return [unit, "/".join(words), " ".join(words), *inverse]
