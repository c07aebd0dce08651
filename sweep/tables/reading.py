"""The one reader for users' tables: cases, points to look up, section data."""

import itertools
import logging
import re
import unicodedata
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sweep.core.declaration import Array, Parameter
from sweep.core.errors import InputError, SweepWarning
from sweep.core.names import find_name
from sweep.core.units import conversion
from sweep.tables import dialects, workbooks
from sweep.tables.body import data_rows
from sweep.tables.cells import DecimalMarks, NumberColumn, holds_numbers
from sweep.tables.headers import (
    check_heading,
    check_label,
    counts_rows,
    is_among,
    read_heading,
)
from sweep.tables.layout import MAX_COLUMNS, Header, find_header
from sweep.tables.text import read_bytes, read_text

MAX_ROWS = 5_000_000

_BATCH = 512  # Rows that die young spare the garbage collector: 65,536 take twice as long.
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
    no notice or warning, and never count as a misspelling.
    """
    source, lines = _read_lines(path, columns)
    expected = list(labels)
    is_polar = all(find_name(name, columns) for name in ("alpha", "CL", "CD"))
    polar = dialects.section_polar(lines) if is_polar else None
    try:
        lines = polar or dialects.as_plain_table(lines)
        header = find_header(lines, columns)
        table = _read_below(header, lines, columns, expected)
    except InputError as error:
        raise InputError(f"{source}, {error}") from None
    if polar:
        _log.info("%s is a section's polar: alpha in degrees, CL and CD are read.", source)
        return _by_rising_angle(table)
    if any(line.strip(' \t,;"') for line in lines[: header.line - 1]):
        _log.info(
            "%s: the header is row %d, and the text above it is skipped.", source, header.line
        )
    _report_labels(source, table, columns, expected)
    return table


def _read_lines(path: Path, columns: Sequence[Parameter]) -> tuple[str, list[str]]:
    """What to call the file or its sheet, and its lines."""
    path, sheet = workbooks.split_sheet(Path(path))
    data = read_bytes(path)
    if data.startswith(workbooks.SIGNATURES):
        source, lines = workbooks.read_sheet(data, path, sheet, columns)
    else:
        source, lines = str(path), read_text(path, data).replace("\0", "").rstrip().split("\n")
    if not any(lines):
        raise InputError(f"{source} is empty. It needs a header and at least one row of numbers.")
    if len(lines) > MAX_ROWS + 1:
        raise InputError(f"{source} is over the limit of {MAX_ROWS:,} rows. Split it into parts.")
    return source, lines


def _by_rising_angle(table: Table) -> Table:
    """XFOIL lists its points in the order that they were run. Of a repeat, the last one stands."""
    backwards = table.numbers["alpha"][::-1]
    order = len(backwards) - 1 - np.unique(backwards, return_index=True)[1]
    numbers, degrees = ({n: v[order] for n, v in d.items()} for d in (table.numbers, table.degrees))
    return Table(numbers, degrees, {}, table.lines[order])


def _report_labels(
    source: str, table: Table, columns: Sequence[Parameter], expected: list[object]
) -> None:
    """Numbers under an unknown name were probably meant as inputs."""
    unknown = [name for name in table.labels if not is_among(name, expected)]
    named = [name for name in unknown if not counts_rows(re.sub(r" ?column \d+$", "", name))]
    if unused := [name for name in named if holds_numbers(table.labels[name])]:
        message = (
            f"{source}: the numbers under {', '.join(map(repr, unused))} are not used as inputs. "
            f"To use a column, give it one of the names {', '.join(c.name for c in columns)}."
        )
        warnings.warn(message, SweepWarning, stacklevel=2)
    if others := [name for name in unknown if name not in unused]:
        _log.info("%s: carried as labels, not as inputs: %s.", source, ", ".join(map(repr, others)))
    count = table.lines.size
    if count > 2 and np.array_equal(table.numbers.get("X", ()), np.arange(1, count + 1)):
        message = f"{source}: X is an input, but holds 1 to {count}, as R's row numbers do."
        warnings.warn(message, SweepWarning, stacklevel=2)


def _read_below(
    header: Header, lines: list[str], columns: Sequence[Parameter], expected: list[object]
) -> Table:
    # Spreadsheets separate with semicolons where the comma is the decimal mark.
    by_semicolons = header.separator == ";" and len(header.cells) > 1
    marks = DecimalMarks({".", ","} if by_semicolons else {"."})
    numeric, names = _sort_columns(header, columns, expected, marks)
    body = data_rows(header, lines, numeric)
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
    if header.width > MAX_COLUMNS:
        raise InputError(f"row {header.line}: over {MAX_COLUMNS} columns. Put one case in a row.")
    numeric: dict[int, NumberColumn] = {}
    names: dict[int, str] = {}
    for place, cell in enumerate(map(str.strip, header.cells[: header.width])):
        try:
            if heading := read_heading(cell, columns):
                conversion(heading.unit, heading.parameter)
                check_heading(cell, heading)
                if any(column.parameter == heading.parameter for column in numeric.values()):
                    raise InputError(f"{heading.parameter.name} has two columns. Keep one.")
                numeric[place] = NumberColumn(*heading, marks)
                continue
            if not is_among(cell, expected):
                check_label(cell, columns)
        except InputError as error:
            raise InputError(f"row {header.line}, column {place + 1}: {error}") from None
        is_new = cell and cell not in names.values()
        names[place] = cell if is_new else f"{cell} column {place + 1}".strip()
    return numeric, names
