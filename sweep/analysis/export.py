"""A slice or a selection of a result as CSV."""

import os
import sys
import warnings
from collections.abc import Iterator
from typing import Any, TextIO

import numpy as np

from sweep.analysis.eligibility import ELIGIBLE, Screen
from sweep.analysis.gathering import as_columns
from sweep.analysis.result import Names, Result
from sweep.core.errors import SweepWarning
from sweep.system.files import PathLike, check_destination
from sweep.system.limits import require_disk
from sweep.tables.writing import write_blocks

SPREADSHEET_ROWS = 1_048_575
"""Below the headings, in Excel and LibreOffice."""
_ROWS_AT_ONCE = 1 << 16


def write_rows(
    screen: Screen, path: PathLike | TextIO | None, outputs: Names, radians: bool, overwrite: bool
) -> int:
    """Write the points that pass `screen` to a file, a stream or standard output."""
    chosen = screen.result
    names = table_names(chosen, outputs)
    is_whole = not (
        screen.constraints or chosen.filters or screen.barred & 0x7F & sum(chosen.flags.values())
    )
    if isinstance(path, str | os.PathLike):
        folder = check_destination(path, overwrite).parent
        least_bytes = 4 * len(names) + 12 * len(set(names) & set(chosen.outputs))
        require_disk(chosen.size * least_bytes * is_whole, chosen.size, folder)
    blocks = _blocks(screen, names, radians, chosen.size if is_whole else 0)
    rows = write_blocks(blocks, sys.stdout if path is None else path, overwrite=overwrite)
    if rows < screen.counts["points"]:
        screen.report()
    return rows


def table_names(result: Result, outputs: Names = None) -> list[str]:
    """The variables of a table, in the order of its columns."""
    named = result.names(outputs) or result.outputs
    return list(dict.fromkeys([*result.varying, *named, "status"]))


def _blocks(
    screen: Screen, names: list[str], radians: bool, foreseen: int
) -> Iterator[dict[str, Any]]:
    rows, warned = 0, False
    for block, found in screen.scan(names, in_order=True):
        kept = np.flatnonzero(found.standings == ELIGIBLE)
        rows += kept.size
        if max(rows, foreseen) > SPREADSHEET_ROWS and not warned:
            warned = True
            message = (
                f"A spreadsheet shows only the first {SPREADSHEET_ROWS:,} rows, and this table has "
                "more. For fewer, give a slice (name=value) or constraints."
            )
            warnings.warn(message, SweepWarning, stacklevel=2)
        for part in np.array_split(kept, kept.size // _ROWS_AT_ONCE + 1):
            yield as_columns(screen.result, block.at(names, part), radians)
