"""The sheets of a workbook (.xlsx, .xls, .xlsb, .ods), as lines of text for the one reader."""

import contextlib
import io
import logging
import re
import warnings
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sweep.core.declaration import Parameter
from sweep.core.errors import InputError, SweepWarning
from sweep.core.names import match_name
from sweep.tables.layout import find_header
from sweep.tables.text import MAX_BYTES

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_CELLS = 20_000_000

_EXTENT = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')
_log = logging.getLogger(__name__)


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """`runs.xlsx#May` names a sheet."""
    found = re.fullmatch(r"(.*\.(?:xls[xmb]?|ods))#(.+)", path.name, re.I)
    return (path.with_name(found[1]), found[2]) if found and not path.exists() else (path, None)


def read_sheet(
    data: bytes, path: Path, named: str | None, columns: Sequence[Parameter]
) -> tuple[str, list[str]]:
    """The named sheet, or the first whose header has the most of `columns`: its title and lines."""
    sheets = _read_sheets(data, path, named)
    known = dict.fromkeys(sheets, 0)
    for name, lines in sheets.items():
        with contextlib.suppress(InputError):
            known[name] = len(find_header(lines, columns).known)
    chosen = max(known, key=lambda name: (known[name], any(sheets[name])), default="")
    if others := [name for name in known if known[name] and name != chosen]:
        message = (
            f"{path}: the sheet {chosen!r} is read, and not {', '.join(map(repr, others))}. "
            f"To choose, name the file {path.name}#{others[0]}."
        )
        warnings.warn(message, SweepWarning, stacklevel=2)
    else:
        _log.info("%s: the sheet %r is read.", path, chosen)
    return f"{path}, sheet {chosen!r}", sheets.get(chosen, [])


def _read_sheets(data: bytes, path: Path, chosen: str | None) -> dict[str, list[str]]:
    """The chosen sheet, or those that are not hidden: a line of cells between tabs for each row."""
    import python_calamine as calamine

    try:
        _check_size(data, path)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        visible = calamine.SheetVisibleEnum.Visible
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == visible]
        if chosen is not None:
            names = [match_name(chosen, book.sheet_names, f"sheet of {path}")]
        sheets = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, OSError) as error:
        raise InputError(
            f"{path} is no workbook, or one that is damaged or has a password ({error}). "
            "Save the sheet as CSV."
        ) from None
    return {n: ["\t".join(map(_text, row)) for row in rows] for n, rows in sheets.items()}


def _check_size(data: bytes, path: Path) -> None:
    """A sheet is read as a full rectangle, however few of its cells are filled."""
    if not data.startswith(SIGNATURES[0]):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        cells = 0
        for entry in archive.infolist():
            if entry.filename.startswith("xl/worksheets/"):
                with archive.open(entry) as part:
                    found = _EXTENT.search(part.read(4096))
                letters, rows = found.groups() if found else (b"", 0)
                cells += int(rows) * sum(26**i * (c - 64) for i, c in enumerate(letters[::-1]))
        if cells > MAX_CELLS or sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
            raise InputError(
                f"{path} is over the limit of {MAX_CELLS:,} cells, or {MAX_BYTES // 10**6} MB "
                "unpacked. Delete stray cells far from the table, or save the sheet as CSV."
            )


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    text = " ".join(str(cell).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
