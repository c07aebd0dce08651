"""`sweep.compare`: a model against a table of measurements."""

import contextlib
import logging
import math
import os
import warnings
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.analysis.result import Names, listed
from sweep.core.cf import POINT, coordinate, result_attributes
from sweep.core.declaration import Array, Model, Parameter
from sweep.core.errors import InputError, SweepWarning
from sweep.core.names import find_name, match_name
from sweep.core.quantities import is_scalar, parse_quantities
from sweep.core.units import conversion
from sweep.engine.evaluation import evaluate
from sweep.models import get_model
from sweep.models.requests import make_request, split_keywords
from sweep.tables.headers import read_heading
from sweep.tables.reading import read_table

BAND = "_band"
"""Ends the name of the output that is another's half-width."""
SCORES = {
    "compared": "points with both a measurement and a value from the model",
    "flagged": "those of them that the model flags",
    "unanswered": "measured points at which the model gives NaN",
    "bias": "mean of the model's value less the measured one",
    "rms_error": "root of the mean square error",
    "median_error": "median of the error's magnitude",
    "clean_median_error": "the same, without the flagged points",
    "within_band": "share of the measurements within the model's band",
}
_log = logging.getLogger(__name__)


def compare(
    model: str, table: Any, /, outputs: Names = None, **parameters_and_options: Any
) -> xr.Dataset:
    """Score a model against measurements. `sweep.plot` draws the parity plot of what it returns.

    table: a file's path, a DataFrame or a dict of columns, with a point in each row. Columns named
        as parameters or options are inputs, and those named as outputs are measurements, which
        may have gaps. A name that can be either is an input. Headings may carry units.
    outputs: the measurements to score. By default all.
    parameters_and_options: a value for all rows, as for `evaluate`.

    Returns `measured`, `predicted` and `band` over `output` and `point`, and each point's `status`.
    Along `output` it has the counts `compared`, `flagged` and `unanswered`, and `bias` (model less
    measured), `rms_error`, `median_error`, `clean_median_error` and `within_band`. Flagged points
    are scored too. All is in SI units and radians.

    >>> tank = {"Sh": [0.4, 0.5, 0.6], "CT": [0.1, None, 0.4]}
    >>> scores = sweep.compare("foil", tank, theta0="20 deg")
    >>> scores.compared.sel(output="CT").item()
    2
    """
    declared = get_model(model)
    fixed, options = split_keywords(declared, parameters_and_options)
    if several := [name for name, value in fixed.items() if not is_scalar(value)]:
        raise InputError(f"{several[0]} has several values. Make it a column of the table.")
    numbers, labels = _read(table, declared)
    inputs = {p.name: numbers.pop(p.name) for p in declared.parameters if p.name in numbers}
    measured = _chosen(numbers, outputs, declared)
    by_row = {n: labels.pop(h) for h in [*labels] if (n := find_name(h, declared.options))}
    if twice := sorted({*inputs, *by_row} & {*fixed, *options}):
        raise InputError(f"{twice[0]} is both a column of the table and given beside it. Keep one.")
    values = np.array(list(measured.values()))
    predicted, band = np.full((2, *values.shape), np.nan)
    status, groups = np.zeros(values.shape[1], np.uint8), defaultdict(list)
    for row in range(status.size):
        groups[tuple(cells[row] for cells in by_row.values())].append(row)
    for cells, rows in groups.items():
        points = fixed | {name: column[rows] for name, column in inputs.items()}
        settings = options | dict(zip(by_row, cells, strict=True))
        wanted = _with_bands(declared, list(measured), points, settings)
        found = evaluate(declared, wanted, **points, **settings)
        status[rows] = found["status"].values
        for number, name in enumerate(measured):
            predicted[number, rows] = found[name].values
            band[number, rows] = found[name + BAND].values if name + BAND in found else np.nan
    described = [declared.output(name) for name in measured]
    errors = predicted - values
    is_angle = np.array([output.unit == "rad" for output in described])
    errors[is_angle] -= 2 * math.pi * np.round(errors[is_angle] / (2 * math.pi))  # Phases wrap.
    scores = [_scores(*each, status != 0) for each in zip(values, errors, band, strict=True)]
    both = ("output", POINT)
    comparison = xr.Dataset(
        {
            **{n: ("output", [s[n] for s in scores], {"long_name": t}) for n, t in SCORES.items()},
            "measured": (both, values, {"long_name": "measurement"}),
            "predicted": (both, predicted, {"long_name": "the model's value"}),
            "band": (both, band, {"long_name": "half-width of the model's band"}),
            "status": (POINT, status, result_attributes(declared, "status")),
        },
        {
            "output": list(measured),
            "unit": ("output", [output.unit for output in described]),
            "symbol": ("output", [output.symbol for output in described]),
        },
        found.attrs | {"compared_with": Path(table).name if _is_path(table) else "measurements"},
    )
    coordinates = {str(n): c.variable for n, c in found.coords.items() if not c.ndim}
    coordinates |= {n: coordinate(declared, n, (POINT,), column) for n, column in inputs.items()}
    coordinates |= {
        n: xr.Variable(POINT, np.array(t, object)) for n, t in (labels | by_row).items()
    }
    taken = {*comparison.variables, POINT}
    return comparison.assign_coords(
        {f"given {name}" if name in taken else name: c for name, c in coordinates.items()}
    )


def _is_path(table: Any) -> bool:
    return isinstance(table, str | os.PathLike)


def _read(table: Any, model: Model) -> tuple[dict[str, Array], dict[str, list[str]]]:
    """The columns of parameters and outputs, in SI units, and the others as text."""
    inputs = {parameter.name for parameter in model.parameters}
    columns = [*model.parameters] + [
        Parameter(o.name, o.meaning, o.unit, symbol=o.symbol, gaps=True)
        for o in model.outputs
        if o.name not in inputs
    ]
    if _is_path(table):
        expected = [*model.options, "status", "flags"]
        read = read_table(Path(table).expanduser(), columns, labels=expected)
        return read.numbers, read.labels
    if not hasattr(table, "keys") or isinstance(table, xr.Dataset):
        raise InputError("The table is a file's path, a DataFrame or a dict of columns.")
    if any(getattr(getattr(table, "index", None), "names", ())):
        table = table.reset_index()  # A DataFrame's named index is a column too.
    numbers, labels = {}, {}
    for header in table:
        if not (heading := read_heading(str(header), columns)):
            labels[str(header)] = np.ravel(table[header]).astype(str).tolist()
        elif heading.parameter.name in numbers:
            raise InputError(f"{heading.parameter.name} has two columns. Keep one.")
        else:
            numbers[heading.parameter.name] = _numbers(table[header], *heading)
    shapes = {np.shape(cells) for cells in (*numbers.values(), *labels.values())}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not shape[0]:
        raise InputError("The table's columns must have one length, above zero.")
    if unused := [name for name in labels if not find_name(name, [*model.options, "status"])]:
        message = f"Not inputs or outputs of {model.name}, and so not used: {', '.join(unused)}."
        warnings.warn(message, SweepWarning, stacklevel=3)
    return numbers, labels


def _numbers(cells: Any, parameter: Parameter, unit: str) -> Array:
    if isinstance(cells, list | tuple):
        cells = [np.nan if cell is None else cell for cell in cells]
    if not unit:
        return np.asarray(parse_quantities(cells, parameter).si)
    if (bare := np.asarray(cells)).dtype.kind not in "iuf":
        raise InputError(f"{parameter.name} has a unit in its heading. Give it plain numbers.")
    converted = conversion(unit, parameter)
    values = converted.of_array(bare.astype(float))
    return np.radians(values) if converted.degrees else values


def _chosen(measured: dict[str, Array], outputs: Names, model: Model) -> dict[str, Array]:
    if names := [match_name(name, measured, "measured column") for name in listed(outputs)]:
        measured = {name: measured[name] for name in names}
    filled = {name: values for name, values in measured.items() if np.isfinite(values).any()}
    if not filled:
        inputs = {parameter.name for parameter in model.parameters}
        known = ", ".join(output.name for output in model.outputs if output.name not in inputs)
        raise InputError(f"The table has no measurements. Put them in a column named: {known}.")
    for name in (name for name in measured if name not in filled):
        _log.info("The column %s is empty.", name)
    return filled


def _with_bands(
    model: Model, names: list[str], given: Mapping[str, Any], options: Mapping[str, Any]
) -> list[str]:
    """The outputs, and those of their bands that the model gives with these options."""
    for band in [o.name for o in model.outputs if o.name in {name + BAND for name in names}]:
        with contextlib.suppress(InputError):
            make_request(model, [*names, band], options).defaults(given)
            names = [*names, band]
    return names


def _scores(measured: Array, errors: Array, band: Array, flagged: Any) -> dict[str, Any]:
    compared = np.isfinite(errors)
    banded, sizes = compared & np.isfinite(band), np.abs(errors)

    def over(statistic: Any, values: Any) -> float:
        return float(statistic(values)) if values.size else math.nan

    return {
        "compared": np.count_nonzero(compared),
        "flagged": np.count_nonzero(compared & flagged),
        "unanswered": np.count_nonzero(np.isfinite(measured) & ~compared),
        "bias": over(np.mean, errors[compared]),
        "rms_error": math.sqrt(over(np.mean, errors[compared] ** 2)),
        "median_error": over(np.median, sizes[compared]),
        "clean_median_error": over(np.median, sizes[compared & ~flagged]),
        "within_band": over(np.mean, sizes[banded] <= band[banded]),
    }


def described_outputs(comparison: xr.Dataset) -> list[Parameter]:
    """The name, unit and symbol of each output that was compared."""
    columns = (
        comparison[name].values.reshape(-1).tolist() for name in ("output", "unit", "symbol")
    )
    return [Parameter(n, n, u, symbol=s) for n, u, s in zip(*columns, strict=True)]
