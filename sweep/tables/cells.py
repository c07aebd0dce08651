"""The numbers in a table's cells: decimal marks, units and ranges."""

import itertools
import logging
import math
import re
import reprlib
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from sweep.core.declaration import Array, Parameter
from sweep.core.errors import InputError, SweepWarning
from sweep.core.quantities import Quantity, check_range, split_quantity
from sweep.core.units import Conversion, conversion
from sweep.tables.headers import is_usual_unit

_Cells = tuple[Array, NDArray[np.intp]]
"""Each cell's number, and the place of its unit among the column's, which is 0 for none."""

_GAPS = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan"}
_FULL_TURN = 2.01 * math.pi
_PLAIN = re.compile(r"[0-9eEdD+\-.,\n ]*")
# "1,234" may be a thousand or one. "0,234", "1,23" and "1234,567" can only be decimals.
_GROUPED = {
    m: re.compile(rf"^[^\d\n.,]*[1-9]\d{{0,2}}[{m}]\d{{3}}(?![\deE]|[dD][-+\d])", re.M)
    for m in ".,"
}
_THREE_DECIMALS = {m: re.compile(rf"\{m}[0-9]{{3}}(?![0-9])") for m in ".,"}  # Quicker to rule out.
_log = logging.getLogger(__name__)


@dataclass
class DecimalMarks:
    """Settles from the whole table whether a cell like 1,234 has a decimal or a thousands mark."""

    presumed: set[str]
    """Marks that are decimal unless a cell shows the other to be."""
    proven: set[str] = field(default_factory=set)
    doubtful: dict[str, tuple[str, str]] = field(default_factory=dict)
    """For each mark, the place and the text of the first cell that could be read both ways."""

    def observe(self, text: str, lines: Sequence[int], column: str) -> None:
        """Take note of a column's cells, one a line of `text`."""
        for mark, grouped in _GROUPED.items():
            if mark not in text:
                continue
            if mark not in self.proven and text.count(mark) > len(grouped.findall(text)):
                self.proven.add(mark)
            may_be_first = mark not in self.doubtful and _THREE_DECIMALS[mark].search(text)
            if may_be_first and (found := grouped.search(text)):
                row = lines[text.count("\n", 0, found.start())]
                self.doubtful[mark] = f"row {row}, column {column}", found[0].strip()

    def check(self) -> None:
        for mark, other in (",.", ".,"):
            is_decimal = mark in self.proven | self.presumed
            contested = other in self.proven or (other in self.doubtful and mark not in self.proven)
            if mark in self.doubtful and (contested or not is_decimal):
                place, cell = self.doubtful[mark]
                raise InputError(
                    f"{place}: {cell!r} may mean {cell.replace(mark, '')} or a decimal fraction. "
                    "Use decimal points throughout the file, and no thousands separators."
                )


@dataclass
class NumberColumn:
    """Collects one declared column, a batch of rows at a time."""

    parameter: Parameter
    unit: str
    """From the header, or empty."""
    marks: DecimalMarks
    _batches: list[Array] = field(default_factory=list)
    _places: list[NDArray[np.intp]] = field(default_factory=list)
    _units: list[Conversion] = field(default_factory=lambda: [Conversion()])
    _gaps: list[bool] = field(default_factory=list)

    def add(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        if self.parameter.gaps:
            self._gaps += (gaps := [cell.strip().lower() in _GAPS for cell in cells])
            cells = ["0" if gap else cell for cell, gap in zip(cells, gaps, strict=True)]
        text = "\n".join(cells)
        if text.count("\n") >= len(cells):
            text = "\n".join(cell.replace("\n", " ") for cell in cells)
        numbers, places = self._read_all(text, lines) or self._read_each(text, lines)
        self.marks.observe(text, lines, self.parameter.name)
        self._batches.append(numbers)
        self._places.append(places)

    def finish(self, lines: NDArray[np.int64]) -> tuple[Array, Array | None]:
        """The values in SI units, and as typed if they are all in degrees."""
        typed, places = np.concatenate(self._batches), np.concatenate(self._places)
        if not (self.unit or places.any()) and self._is_polar_in_degrees(typed):
            _log.info("alpha reaches %g, and is read in degrees.", np.abs(typed).max())
            self.unit = "deg"
        units = [conversion(self.unit, self.parameter), *self._units[1:]]
        bare = (places == 0) & (typed != 0) & (not self.unit)
        if bare.any() and any(unit != Conversion() for unit in units):
            raise InputError(
                f"{self._place(lines[bare.argmax()])}this cell has no unit, while others have. "
                f"Add its unit, or put one in the header, as in {self.parameter.name} [unit]."
            )
        for place, unit in enumerate(units):
            typed[places == place] = unit.of_array(typed[places == place])
        degrees = np.array([unit.degrees for unit in units])[places]
        degrees |= degrees.any() & (typed == 0)
        values = np.where(degrees, np.radians(typed), typed)
        if not (accepted := self.parameter.accepts(values)).all():
            row = int(accepted.argmin())
            quantity = Quantity(float(typed[row]), bool(degrees[row]), bool(bare[row]))
            check_range(quantity, self.parameter, self._place(lines[row]))
        if self.parameter.is_angle and bare.any():
            self._warn_of_degrees(values)
        values[np.flatnonzero(self._gaps)] = np.nan
        return values, typed if degrees.all() else None

    def _is_polar_in_degrees(self, typed: Array) -> bool:
        """Polars seldom state a unit, and no angle of attack passes 2π radians."""
        is_attack = self.parameter.name == "alpha" and self.parameter.is_angle
        return is_attack and self.parameter.high < _FULL_TURN < np.abs(typed).max()

    def _warn_of_degrees(self, values: Array) -> None:
        name, largest = self.parameter.name, np.abs(values).max()
        are_round = largest >= 2 and np.unique(values).size > 1 and not (values % 0.5).any()
        if largest > _FULL_TURN or are_round:
            message = (
                f"Column {name} reaches {largest:g}, and is read in radians. "
                f"For degrees, name it {name} [deg]."
            )
            warnings.warn(message, SweepWarning, stacklevel=2)

    def _read_all(self, text: str, lines: Sequence[int]) -> _Cells | None:
        """The fast way, if the cells are plain numbers that all have the first one's unit."""
        _, unit = _number_and_unit(text.partition("\n")[0], self._place(lines[0]))
        if unit and (text + "\n").count(unit + "\n") != len(lines):
            return None
        plain = (text + "\n").replace(unit + "\n", "\n").replace("−", "-").replace(",", ".")
        if not _PLAIN.fullmatch(plain):
            return None
        try:
            numbers = np.array(plain[:-1].lower().replace("d", "e").split("\n"), dtype=np.float64)
        except ValueError:
            return None
        return numbers, np.full(len(lines), self.take_unit(unit, lines[0]) if unit else 0)

    def _read_each(self, text: str, lines: Sequence[int]) -> _Cells:
        numbers, places, known = [], [], {"": 0}
        for cell, line in zip(text.split("\n"), lines, strict=True):
            number, unit = _number_and_unit(cell, self._place(line))
            if unit not in known:
                known[unit] = self.take_unit(unit, line)
            numbers.append(number)
            places.append(known[unit])
        return np.array(numbers), np.array(places)

    def take_unit(self, text: str, line: int) -> int:
        """The place of a unit typed below the header. It must agree with the header's."""
        try:
            unit = conversion(text, self.parameter)
            if self.unit and unit != conversion(self.unit, self.parameter):
                raise InputError(f"the cell is in {text} and the header in {self.unit}. Keep one.")
        except InputError as error:
            raise InputError(f"{self._place(line)}{error}") from None
        if unit not in self._units[1:]:
            self._units.append(unit)
        return self._units.index(unit, 1)

    def _place(self, line: int) -> str:
        return f"row {line}, column {self.parameter.name}: "


def holds_numbers(cells: Sequence[str]) -> bool:
    """Whether most of a label's first cells are numbers, such as 0,5 or 20 deg, but not 2b."""
    filled = list(itertools.islice(filter(None, cells), 100))
    parts = [split_quantity(cell.replace(",", ".")) for cell in filled]
    return 2 * sum(is_usual_unit(part[1]) for part in parts if part) > len(filled)


def _number_and_unit(cell: str, place: str) -> tuple[float, str]:
    if not cell.strip():
        raise InputError(f"{place}the cell is empty. Give it a number, or delete the row.")
    if parts := split_quantity(cell.replace(",", ".")):
        return parts
    raise InputError(
        f"{place}{reprlib.repr(cell.strip())} is not a number. "
        "Write it like -1234.5, with no thousands separators."
    )
