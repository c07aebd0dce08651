"""Where a table stands in a text: its separator, its header and its rows."""

import csv
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sweep.core.declaration import Parameter
from sweep.core.errors import InputError
from sweep.core.units import is_unit_of
from sweep.tables.headers import COMMENT_MARK, check_label, read_heading

Row = tuple[int, list[str]]
"""The line on which a row begins, counted from 1, and its cells."""

MAX_COLUMNS = 1000
HEADER_WITHIN = 100

_STARTS_AS_NUMBER = re.compile(r"\s*[-+−–(]?[.,]?\d")


class Header(NamedTuple):
    line: int
    cells: list[str]
    separator: str
    known: list[int]
    """The places of the cells that name a declared column."""
    below: str
    """The separator of the rows, which may be spaces under any header."""

    @property
    def width(self) -> int:
        return max(place for place, cell in enumerate(self.cells, 1) if cell.strip())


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
    marked, spaced = (_best_header(separators, lines, columns) for separators in (";\t,|", " "))
    header = marked or spaced
    if marked and spaced and spaced.line > marked.line:  # A title may have commas in it.
        is_title = marked.below == " " or not _has_numbers(marked, lines)
        header = spaced if is_title and _has_numbers(spaced, lines) else marked
    if header and (_has_numbers(header, lines) or not _is_prose(header)):
        return header
    for line, text in enumerate(lines[:HEADER_WITHIN], 1):
        if header or _STARTS_AS_NUMBER.match(text):
            break
        for cell in re.split(r"[;\t,|]", text)[:HEADER_WITHIN]:
            try:
                check_label(cell.strip('" '), columns)
            except InputError as error:
                raise InputError(f"row {line}: {error}") from None
    raise InputError(
        f"rows 1 to {min(len(lines), HEADER_WITHIN)}: no header names a known column. "
        f"Above the numbers, put a row with some of: {', '.join(c.name for c in columns)}."
    )


def _best_header(
    separators: str, lines: Sequence[str], columns: Sequence[Parameter]
) -> Header | None:
    found = [header for s in separators if (header := _header_with(s, lines, columns))]
    if not found:
        return None
    header = max(found, key=lambda header: (len(header.known), len(header.cells)))
    text = lines[header.line - 1]
    whole = read_heading(text, columns) if header.separator == "," else None
    if whole and ", " in text and whole.unit and is_unit_of(whole.unit, whole.parameter):
        return Header(header.line, [text], ";", [0], ";")  # Just "speed, km/h".
    first = next(filter(_STARTS_AS_NUMBER.match, lines[header.line :][:HEADER_WITHIN]), "")
    if header.separator not in first and len(first.split()) == header.width > 1:
        return header._replace(below=" ")
    is_fortran = header.separator == " " and header.cells[0] in "Cc*" and 0 not in header.known
    if is_fortran and len(first.split()) == header.width - 1:
        return header._replace(cells=header.cells[1:], known=[i - 1 for i in header.known])
    return header


def _has_numbers(header: Header, lines: Sequence[str]) -> bool:
    """Whether the first row of numbers has one under each known name."""
    for _, cells in _first_rows(lines[header.line : header.line + HEADER_WITHIN], header.below):
        numbers = {i for i, cell in enumerate(cells) if _STARTS_AS_NUMBER.match(cell)}
        if numbers and not re.match(COMMENT_MARK, cells[0]):
            return numbers >= set(header.known)
    return False


def _is_prose(header: Header) -> bool:
    others = [cell for place, cell in enumerate(header.cells) if place not in header.known]
    return len(" ".join(others).split()) > 3 * len(header.known) + 1 and len(header.known) < 3


def _header_with(
    separator: str, lines: Sequence[str], columns: Sequence[Parameter]
) -> Header | None:
    best, places = None, list[int]()
    for line, cells in _first_rows(lines, separator):
        if any(_STARTS_AS_NUMBER.match(cells[i]) for i in places if i < len(cells)):
            break
        cells = _spaced_names(cells) if separator == " " else cells
        first = enumerate(cells[:MAX_COLUMNS])
        known = [i for i, cell in first if _names_column(cell, separator, columns)]
        if known and len(known) >= len(places):
            best, places = Header(line, cells, separator, known, separator), known
    return best


def _names_column(cell: str, separator: str, columns: Sequence[Parameter]) -> bool:
    if _STARTS_AS_NUMBER.match(cell) or any(mark in cell for mark in ";\t|" if mark != separator):
        return False
    return read_heading(cell, columns) is not None


def _first_rows(lines: Sequence[str], separator: str) -> Iterator[Row]:
    """Rows that may be the header. Under a wrong separator, quotation marks need not pair."""
    first = 1
    while first <= min(len(lines), HEADER_WITHIN):
        try:
            for line, cells in rows(lines[:HEADER_WITHIN], separator, first):
                first = line
                yield line, cells
            return
        except InputError:
            first += 1


def _spaced_names(words: list[str]) -> list[str]:
    """Splitting at spaces parts `theta0` from `[deg]`, and leaves a comment mark on its own."""
    names: list[str] = []
    for word in without_mark(words):
        is_open = bool(names) and bool(re.search(r"[\[(][^\])]*$", names[-1]))
        if is_open or (names and word[0] in "[(" and names[-1][-1] not in "])"):
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names


def without_mark(words: list[str]) -> list[str]:
    """The words of a comment."""
    first = re.sub(rf"^(?:{COMMENT_MARK})", "", words[0])
    return [word for word in (first, *words[1:]) if word not in ("", "#", "*/")]
