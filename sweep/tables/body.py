"""The rows below a header: which are remarks, which give units, and which hold the numbers."""

import itertools
import re
import warnings
from collections.abc import Iterator

from sweep.core.errors import InputError, SweepWarning
from sweep.core.units import is_unit_of
from sweep.tables.cells import NumberColumn, holds_numbers
from sweep.tables.headers import COMMENT_MARK, is_usual_unit
from sweep.tables.layout import Header, Row, rows, without_mark

_REMARK = re.compile(rf"(?:{COMMENT_MARK})(?:[-=.\s]{{2}}|\s|$)|```")
_TOTAL = re.compile(r"\s*((grand )?totals?|sum|summe|итого|всего):?\s*", re.I)


def data_rows(header: Header, lines: list[str], numeric: dict[int, NumberColumn]) -> Iterator[Row]:
    """The rows of numbers, each as wide as the header. A row of units is taken in on the way."""
    width, spaced, is_first = header.width, header.below == " ", True
    last = next(number for number in range(len(lines), 0, -1) if lines[number - 1].strip(' \t,;"'))
    for line, cells in _rows_below(header, lines):
        if line == last and not is_first and any(map(_TOTAL.fullmatch, cells)):
            warnings.warn(f"Row {line} holds totals, and is skipped.", SweepWarning, stacklevel=2)
            continue
        if cells[0][:1] in "#%!/`Cc*" and _is_remark(cells, spaced, 0 in numeric, width):
            if is_first:
                _take_remarked_units(cells, header, numeric, line)
            continue
        if is_first and spaced and cells[0][0] in "[(-":
            cells = _spaced_units(cells)
        if len(cells) != width:
            cells = _fit(cells, width, line, header.below)
        if not (is_first and _take_units(cells, numeric, line)):
            is_first = False
            yield line, cells


def _rows_below(header: Header, lines: list[str]) -> Iterator[Row]:
    if header.below != header.separator:
        return rows(lines, header.below, header.line + 1)
    return itertools.islice(rows(lines, header.separator, header.line), 1, None)


def _is_remark(cells: list[str], spaced: bool, starts_with_number: bool, width: int) -> bool:
    """A label may begin with a comment mark too, and #DIV/0! stands for a number."""
    first, second = cells[0], "".join(cells[1:2])
    if starts_with_number and re.match(r"[%!]|/[/*]|#(?!#|[^\W\d])", first):
        return True
    if starts_with_number and spaced and first in ("C", "c", "*"):
        return len(cells) != width or not holds_numbers([second])
    return bool(_REMARK.match(first)) and (spaced or not any(cells[1:]))


def _spaced_units(words: list[str]) -> list[str]:
    """Splitting at spaces parts `(m s-1)`."""
    text = " ".join(words)
    return re.findall(r"\[.*?\]|\(.*?\)|\S+", text) if re.search(r"[\[(]\D", text) else words


def _take_remarked_units(
    cells: list[str], header: Header, numeric: dict[int, NumberColumn], line: int
) -> None:
    """Where the header is a comment, its units are one too."""
    if header.below == " " or len(cells) == 1:
        cells = _spaced_units(without_mark(" ".join(cells).split()))
    else:
        cells = [re.sub(rf"^(?:{COMMENT_MARK})", "", cells[0]), *cells[1:]]
    marked = [bool(re.fullmatch(r"-|[\[(].*[\])]", cell.strip())) for cell in cells]
    are_units = all(m or is_usual_unit(c.strip(" 1")) for m, c in zip(marked, cells, strict=True))
    if are_units and len(cells) == header.width:
        _take_units(cells, numeric, line)
    elif cells and all(marked):
        message = f"Row {line} seems to hold units, but not one for each column, and is skipped."
        warnings.warn(message, SweepWarning, stacklevel=2)


def _fit(cells: list[str], width: int, line: int, separator: str) -> list[str]:
    if separator == " " and len(cells) > width and re.match(COMMENT_MARK, cells[width]):
        return cells[:width]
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
    bracketed = all(re.fullmatch(r"-?|[\[(](1|\D.*)?[\])]", cell) for cell in typed.values())
    if not (fitting or bracketed) or not any(re.search(r"[^\d\s.]", c) for c in typed.values()):
        return False
    for place, unit in units.items():
        column = numeric[place]
        if unit:
            column.take_unit(unit, line)
        column.unit = column.unit or unit
    return True
