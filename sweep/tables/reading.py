"""The one reader for users' tables: cases, points to look up, section data."""

import itertools
import logging
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sweep.core.declaration import Array, Parameter
from sweep.core.errors import InputError
from sweep.core.names import find_name
from sweep.core.units import conversion, is_unit_of
from sweep.tables.cells import DecimalMarks, NumberColumn
from sweep.tables.headers import check_label, read_heading
from sweep.tables.layout import MAX_COLUMNS, Header, Row, find_header, rows
from sweep.tables.text import read_text

MAX_ROWS = 5_000_000

_BATCH = 512  # Rows that die young spare the garbage collector: 65,536 take twice as long.
_REMARK = re.compile(r"#(\s|$)|```")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Table:
    """A table with at least one row and one declared column, all values in range."""

    numbers: dict[str, Array]
    """By declared name, in file order, in SI units and radians."""
    degrees: dict[str, Array]
    """The numbers as typed, for the columns in degrees."""
    labels: dict[str, list[str]]
    """The other columns, by their header as typed."""
    lines: NDArray[np.int64]
    """Each row's line in the file, counted from 1."""


def read_table(path: Path, columns: Sequence[Parameter], *, labels: Iterable[object] = ()) -> Table:
    """Read those of `columns` that the file has, and carry its other columns as labels.

    `labels` are names or declarations to expect as labels, such as a model's outputs: they get
    no notice, and never count as a misspelling.
    """
    lines = read_text(path).replace("\0", "").rstrip().split("\n")
    if lines == [""]:
        raise InputError(f"{path} is empty. It needs a header and at least one row of numbers.")
    if len(lines) > MAX_ROWS + 1:
        raise InputError(f"{path} is over the limit of {MAX_ROWS:,} rows. Split it into parts.")
    expected = list(labels)
    try:
        header = find_header(lines, columns)
        table = _read_below(header, lines, columns, expected)
    except InputError as error:
        raise InputError(f"{path}, {error}") from None
    if any(line.strip(' \t,;"') for line in lines[: header.line - 1]):
        _log.info("%s: the header is row %d, and the text above it is skipped.", path, header.line)
    if unknown := [name for name in table.labels if not _is_expected(name, expected)]:
        _log.info("%s: carried as labels, not as inputs: %s.", path, ", ".join(map(repr, unknown)))
    return table


def _read_below(
    header: Header, lines: list[str], columns: Sequence[Parameter], expected: list[object]
) -> Table:
    # Spreadsheets separate with semicolons where the comma is the decimal mark.
    by_semicolons = header.separator == ";" and len(header.cells) > 1
    marks = DecimalMarks({".", ","} if by_semicolons else {"."})
    numeric, names = _sort_columns(header, columns, expected, marks)
    body = _data_rows(header, rows(lines, header.separator, header.line), numeric)
    texts: dict[int, list[str]] = {place: [] for place in names}
    found: list[int] = []
    while batch := list(itertools.islice(body, _BATCH)):
        batch_lines, batch_rows = zip(*batch, strict=True)
        cells = list(zip(*batch_rows, strict=True))
        found += batch_lines
        for place, column in numeric.items():
            column.add(cells[place], batch_lines)
        for place, labels in texts.items():
            labels += (unicodedata.normalize("NFC", cell.strip()) for cell in cells[place])
    if not found:
        raise InputError(f"row {header.line}: nothing is below the header. Add rows of numbers.")
    marks.check()
    row_lines = np.array(found, np.int64)
    read = {column.parameter.name: column.finish(row_lines) for column in numeric.values()}
    return Table(
        numbers={name: values for name, (values, _) in read.items()},
        degrees={name: typed for name, (_, typed) in read.items() if typed is not None},
        labels={names[p]: t for p, t in texts.items() if header.cells[p].strip() or any(t)},
        lines=row_lines,
    )


def _sort_columns(
    header: Header, columns: Sequence[Parameter], expected: list[object], marks: DecimalMarks
) -> tuple[dict[int, NumberColumn], dict[int, str]]:
    """The declared columns and the labels' names, each by its place in a row."""
    if _width(header) > MAX_COLUMNS:
        raise InputError(f"row {header.line}: over {MAX_COLUMNS} columns. Put one case in a row.")
    numeric: dict[int, NumberColumn] = {}
    names: dict[int, str] = {}
    for place, cell in enumerate(map(str.strip, header.cells[: _width(header)])):
        try:
            if heading := read_heading(cell, columns):
                conversion(heading.unit, heading.parameter)
                if any(column.parameter == heading.parameter for column in numeric.values()):
                    raise InputError(f"{heading.parameter.name} has two columns. Keep one.")
                numeric[place] = NumberColumn(*heading, marks)
                continue
            if not _is_expected(cell, expected):
                check_label(cell, columns)
        except InputError as error:
            raise InputError(f"row {header.line}, column {place + 1}: {error}") from None
        is_new = cell and cell not in names.values()
        names[place] = cell if is_new else f"{cell} column {place + 1}".strip()
    return numeric, names


def _is_expected(cell: str, expected: list[object]) -> bool:
    return find_name(re.sub(r"\s*\[.*\]$", "", cell), expected) is not None


def _width(header: Header) -> int:
    return max(place for place, cell in enumerate(header.cells, 1) if cell.strip())


def _data_rows(
    header: Header, below: Iterator[Row], numeric: dict[int, NumberColumn]
) -> Iterator[Row]:
    """The rows of numbers, each as wide as the header. A row of units is taken in on the way."""
    width, spaced, is_first = _width(header), header.separator == " ", True
    for line, cells in itertools.islice(below, 1, None):
        if cells[0][:1] in "#`" and _REMARK.match(cells[0]) and (spaced or not any(cells[1:])):
            continue
        if len(cells) != width:
            cells = _fit(cells, width, line, header.separator)
        if not (is_first and _take_units(cells, numeric, line)):
            yield line, cells
        is_first = False


def _fit(cells: list[str], width: int, line: int, separator: str) -> list[str]:
    if any(map(str.strip, cells[width:])) or separator == " ":
        cure = "Give each column one name and one value."
        if separator == ",":
            cure += " With decimal commas, separate the cells with semicolons."
        raise InputError(f"row {line}: {len(cells)} cells are under {width} names. {cure}")
    return cells[:width] + [""] * (width - len(cells))


def _take_units(cells: list[str], numeric: dict[int, NumberColumn], line: int) -> bool:
    """If `cells` are units or a rule under the header, and not numbers, give each to its column."""
    typed = {place: cells[place].strip() for place in numeric}
    units = {place: re.sub(r"^[-–—]+$", "", cell.strip("[]() ")) for place, cell in typed.items()}
    fitting = all(not unit or is_unit_of(unit, numeric[p].parameter) for p, unit in units.items())
    if not fitting or not any(re.search(r"[^\d\s.]", cell) for cell in typed.values()):
        return False
    for place, unit in units.items():
        column = numeric[place]
        if unit and column.unit:
            column.take_unit(unit, line)
        column.unit = column.unit or unit
    return True
