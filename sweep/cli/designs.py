"""Best designs for the terminal, for scripts and for files."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.analysis.gathering import as_columns, gather
from sweep.analysis.result import Result
from sweep.analysis.streaming import Arrays
from sweep.cli.terminal import print_table
from sweep.core.declaration import NOT_COMPUTED
from sweep.core.errors import InputError
from sweep.store.saving import save
from sweep.system.files import check_destination
from sweep.tables.writing import write_csv

_MOST_TYPESET = 500
"""Rich takes a millisecond a row."""


def check_report(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in (".csv", ".nc"):
        raise InputError(f"Cannot write designs to {path}. End its name with .csv or .nc.")
    check_destination(path, overwrite)


def write_report(designs: xr.Dataset, path: Path, overwrite: bool) -> None:
    if path.suffix.lower() == ".nc":
        save(designs, check_destination(path, overwrite), overwrite)
    else:
        write_csv(as_columns(*_rows(designs, with_fixed=True)), path, overwrite=overwrite)


def as_json(designs: xr.Dataset) -> str:
    """A list with an object for each design, fixed parameters included."""
    arrays = _rows(designs, with_fixed=True)[1]
    rows = zip(*(map(_json_value, values.tolist()) for values in arrays.values()), strict=True)
    return json.dumps([dict(zip(arrays, row, strict=True)) for row in rows])


def print_report(designs: xr.Dataset) -> None:
    result, arrays = _rows(designs, with_fixed=False)
    columns = as_columns(result, arrays)
    del columns["status"]
    if not arrays["status"].any():
        columns.popitem()
    cells = [values.tolist() for values in columns.values()]
    if len(arrays["status"]) > _MOST_TYPESET:
        _print_plainly(columns)
    elif designs["status"].ndim:
        print_table(list(columns), zip(*cells, strict=True))
    else:
        print_table(("", ""), [(name, cell) for name, (cell,) in zip(columns, cells, strict=True)])


def _print_plainly(columns: dict[str, Any]) -> None:
    texts = [
        [
            name,
            *(f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in cells.tolist()),
        ]
        for name, cells in columns.items()
    ]
    widths = [max(map(len, column)) for column in texts]
    for row in zip(*texts, strict=True):
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def _json_value(value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def _rows(designs: xr.Dataset, with_fixed: bool) -> tuple[Result, Arrays]:
    """The designs that exist, with their swept coordinates first."""
    result = Result.open(designs)
    swept = designs.attrs["swept"].split()
    fixed = [n for n in result.coordinates if n in designs.coords] if with_fixed else []
    names = [*map(str, designs["status"].dims), *swept, *result.outputs, *fixed, "status"]
    places = np.flatnonzero(designs["status"].values != NOT_COMPUTED.bit)
    return result, gather(result, places, list(dict.fromkeys(names)))
