"""Where a table stands in a text: its separator, its header and its rows."""

import csv
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sweep.core.declaration import Parameter
from sweep.core.errors import InputError
from sweep.tables.headers import check_label, read_heading

Row = tuple[int, list[str]]
"""The line on which a row begins, counted from 1, and its cells."""

MAX_COLUMNS = 1000

_HEADER_WITHIN = 100
_STARTS_AS_NUMBER = re.compile(r"\s*[-+−–(]?[.,]?\d")


class Header(NamedTuple):
    line: int
    cells: list[str]
    separator: str
    known: int
    """How many of the cells name a declared column."""


def rows(lines: Sequence[str], separator: str, first: int = 1) -> Iterator[Row]:
    """The rows from line `first` on, without the blank ones."""
    source = itertools.islice(lines, first - 1, None)
    tidied = (line.strip().expandtabs(1) for line in source) if separator == " " else source
    reader = csv.reader(
        (line + "\n" for line in tidied), delimiter=separator, skipinitialspace=True
    )
    line = first
    try:
        for cells in reader:
            following = first + reader.line_num
            if following > line + 1 or (cells and cells[-1][-1:] == "\n"):
                _check_quotes("\n".join(lines[line - 1 : following - 1]), separator, line)
            if any(map(str.strip, cells)):
                yield line, cells
            line = following
    except csv.Error:
        raise InputError(f"row {line}: a cell is too long. Close its quotation mark.") from None


def _check_quotes(record: str, separator: str, line: int) -> None:
    """A stray quotation mark would swallow the rows below it."""
    mark = re.escape(separator)
    cell = rf'(?: *+"(?:[^"]|"")*+" *|(?! *")[^{mark}\n]*)'
    if not re.fullmatch(rf"{cell}(?:{mark}{cell})*", record):
        raise InputError(f"row {line}: a quotation mark is not closed. Close it or remove it.")


def find_header(lines: Sequence[str], columns: Sequence[Parameter]) -> Header:
    """The row above the numbers that names the most declared columns, under any separator."""
    for separators in (";\t,|", " "):
        found = [header for s in separators if (header := _header_with(s, lines, columns))]
        if found:
            return max(found, key=lambda header: (header.known, len(header.cells)))
    for line, text in enumerate(lines[:_HEADER_WITHIN], 1):
        if _STARTS_AS_NUMBER.match(text):
            break
        for cell in re.split(r"[;\t,|]", text)[:_HEADER_WITHIN]:
            try:
                check_label(cell.strip('" '), columns)
            except InputError as error:
                raise InputError(f"row {line}: {error}") from None
    raise InputError(
        f"rows 1 to {min(len(lines), _HEADER_WITHIN)}: no header names a known column. "
        f"Above the numbers, put a row with some of: {', '.join(c.name for c in columns)}."
    )


def _header_with(
    separator: str, lines: Sequence[str], columns: Sequence[Parameter]
) -> Header | None:
    best, places = None, list[int]()
    for line, cells in _first_rows(lines, separator):
        if any(_STARTS_AS_NUMBER.match(cells[i]) for i in places if i < len(cells)):
            break
        cells = _rejoin_units(cells) if separator == " " else cells
        first = enumerate(cells[:MAX_COLUMNS])
        known = [i for i, cell in first if _names_column(cell, separator, columns)]
        if known and len(known) >= len(places):
            best, places = Header(line, cells, separator, len(known)), known
    return best


def _names_column(cell: str, separator: str, columns: Sequence[Parameter]) -> bool:
    if _STARTS_AS_NUMBER.match(cell) or any(mark in cell for mark in ";\t|" if mark != separator):
        return False
    return read_heading(cell, columns) is not None


def _first_rows(lines: Sequence[str], separator: str) -> Iterator[Row]:
    """Rows that may be the header. Under a wrong separator, quotation marks need not pair."""
    first = 1
    while first <= min(len(lines), _HEADER_WITHIN):
        try:
            for line, cells in rows(lines[:_HEADER_WITHIN], separator, first):
                first = line
                yield line, cells
            return
        except InputError:
            first += 1


def _rejoin_units(words: list[str]) -> list[str]:
    """Splitting at spaces parts `theta0` from `[deg]`, and leaves a comment mark on its own."""
    return re.findall(r"[^\s#]+(?: [\[(][^\])]*[\])])?", " ".join(words))
