"""Best designs for the terminal, for scripts and for files."""

import json
import logging
import math
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.analysis.best import MAX_DESIGNS
from sweep.analysis.gathering import as_columns, gather
from sweep.analysis.result import Result, parameters_of
from sweep.analysis.streaming import Arrays
from sweep.cli.terminal import print_table
from sweep.core.declaration import NOT_COMPUTED
from sweep.core.errors import InputError
from sweep.models.requests import make_request, split_keywords
from sweep.store.provenance import stored_options
from sweep.store.saving import save
from sweep.system.files import by_rename, check_destination
from sweep.tables.writing import write_csv

_log = logging.getLogger(__name__)
_MOST_TYPESET = 500
"""Rich takes a millisecond a row."""


def check_report(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in (".csv", ".json", ".nc"):
        raise InputError(f"Cannot write designs to {path}. End its name with .csv, .json or .nc.")
    check_destination(path, overwrite)


def write_report(designs: xr.Dataset, path: Path, overwrite: bool) -> None:
    if path.suffix.lower() == ".nc":
        save(designs, check_destination(path, overwrite), overwrite)
    elif path.suffix.lower() == ".json":
        with by_rename(check_destination(path, overwrite)) as temporary:
            temporary.write_text(as_json(designs) + "\n", "utf-8")
    else:
        write_csv(as_columns(*_rows(designs, with_fixed=True)), path, overwrite=overwrite)


def as_json(designs: xr.Dataset) -> str:
    """A list with an object for each design, fixed parameters included."""
    arrays = _rows(designs, with_fixed=True)[1]
    rows = zip(*(map(_json_value, values.tolist()) for values in arrays.values()), strict=True)
    return json.dumps([dict(zip(arrays, row, strict=True)) for row in rows])


def give_second_opinion(designs: xr.Dataset) -> None:
    """The model's line on the design, or of several on the one that best meets the goal."""
    result = Result.open(designs)
    if result.model is None or "config" not in designs.attrs:
        return
    places = np.flatnonzero(designs["status"].values != NOT_COMPUTED.bit)
    arrays = gather(result, places)
    sense, _, name = designs.attrs.get("goal", "").partition(" and ")[0].partition(" ")
    row = int(np.argmax(arrays[name] * (-1 if sense == "lowest" else 1))) if name in arrays else 0
    given = stored_options(designs) | parameters_of(result, {n: a[row] for n, a in arrays.items()})
    parameters, options = split_keywords(result.model, given)
    options = make_request(result.model, None, options).options
    if line := result.model.second_opinion({n: float(v) for n, v in parameters.items()}, options):
        _log.info("%s%s", f"At the {sense} {name}. " * (places.size > 1), line)


def print_report(designs: xr.Dataset, most: int = MAX_DESIGNS) -> None:
    result, arrays = _rows(designs, with_fixed=False)
    if (count := len(arrays["status"])) > most:
        _log.info(
            "These are the first %d of %s designs. `sweep export` gives all.", most, f"{count:,}"
        )
        arrays = {name: values[:most] for name, values in arrays.items()}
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
