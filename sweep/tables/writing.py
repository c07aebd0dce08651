"""CSV that a spreadsheet opens correctly, and that reads back to the same numbers.

Numbers have the shortest digits that round-trip, and NaN is an empty cell. Text that would start
a formula gets a leading apostrophe. A file that is not plain ASCII gets a byte-order mark,
without which Excel does not read UTF-8.
"""

import codecs
import os
import re
import shutil
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from sweep.system.files import PathLike, by_rename, check_destination

Column = Sequence[Any] | NDArray[Any]
Columns = Mapping[str, Column]

_ROWS_AT_ONCE = 1 << 14
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_PLAIN_NUMBER = re.compile(r"\s*[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def header(name: str, unit: str = "1") -> str:
    """A column's heading, such as `theta0 [deg]`. A pure number has no unit."""
    return name if unit in ("", "1") else f"{name} [{unit}]"


def write_csv(
    columns: Columns, path_or_stream: PathLike | TextIO, *, overwrite: bool = False
) -> int:
    """Write heading → cells, and return the number of rows. A file appears by rename."""
    return write_blocks([columns], path_or_stream, overwrite=overwrite)


def write_blocks(
    blocks: Iterable[Columns], path_or_stream: PathLike | TextIO, *, overwrite: bool = False
) -> int:
    """`write_csv` for a table that arrives in blocks of rows, all with the same headings."""
    if not isinstance(path_or_stream, str | os.PathLike):
        return _write(blocks, path_or_stream)[0]
    with by_rename(check_destination(path_or_stream, overwrite)) as temporary:
        with open(temporary, "w", encoding="utf-8", newline="") as stream:
            rows, is_ascii = _write(blocks, stream)
        if not is_ascii:
            _mark_as_utf8(temporary)
    return rows


def _write(blocks: Iterable[Columns], stream: TextIO) -> tuple[int, bool]:
    rows, is_ascii = 0, True
    for number, columns in enumerate(blocks):
        if number == 0:
            headings = ",".join(map(_text_cell, columns)) + "\n"
            stream.write(headings)
            is_ascii = headings.isascii()
        count = max(map(len, columns.values()), default=0)
        for start in range(0, count, _ROWS_AT_ONCE):
            text = _lines([column[start : start + _ROWS_AT_ONCE] for column in columns.values()])
            stream.write(text)
            is_ascii &= text.isascii()
        rows += count
    return rows, is_ascii


def _lines(columns: list[Column]) -> str:
    lines = map(",".join, zip(*map(_cells, columns), strict=True))
    return "\n".join(line or '""' for line in lines) + "\n"  # A blank line would be skipped.


def _cells(column: Column) -> list[str]:
    if not isinstance(column, np.ndarray) or column.dtype.kind not in "fiu":
        return [_cell(value) for value in column]
    distinct, places = np.unique(column, return_inverse=True)  # A grid's axes repeat.
    values = distinct if distinct.dtype == np.float32 else distinct.tolist()
    texts = np.array(list(map(str, values)), dtype=object)
    texts[np.isnan(distinct)] = ""
    return texts[places].tolist()


def _cell(value: Any) -> str:
    if isinstance(value, int | float | np.number):
        return "" if value != value else str(value)
    return "" if value is None else _text_cell(str(value))


def _text_cell(text: str) -> str:
    if _FORMULA.match(text) and not _PLAIN_NUMBER.fullmatch(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _mark_as_utf8(path: PathLike) -> None:
    with open(path, "rb") as plain:
        os.unlink(path)
        with open(path, "wb") as marked:
            marked.write(codecs.BOM_UTF8)
            shutil.copyfileobj(plain, marked)
