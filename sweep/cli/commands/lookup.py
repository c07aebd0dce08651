"""`sweep lookup`."""

import json as jsonlib
import math
import sys
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from sweep.cli.terminal import assignments, for_json, print_table
from sweep.core.errors import InputError, SweepWarning

if TYPE_CHECKING:
    import xarray as xr

    from sweep.lookup.answers import Query

_USES = {
    "a config": {"--output", "--overwrite"},
    "--error": {"--error", "--outputs", "--method", "--samples", "--seed", "--model", "--json"},
    "--points": {"--points", "--output", "--overwrite"},
    "one point": {"--json"},
}
_QUERIES = {"name=value", "--outputs", "--method", "--outside", "--gradient"}


def command(
    result: Path,
    /,
    *values: str,
    points: Path | None = None,
    error: bool = False,
    outputs: str | None = None,
    method: Literal["linear", "cubic"] | None = None,
    outside: Literal["raise", "nan", "clamp"] | None = None,
    gradient: bool = False,
    samples: int | None = None,
    seed: int | None = None,
    model: str | None = None,
    json: bool = False,
    output: Annotated[Path | None, Parameter(name=["--output", "-o"])] = None,
    overwrite: bool = False,
) -> None:
    """Interpolate in a grid, measure its error, or build one to an accuracy.

    Parameters
    ----------
    result
        A grid sweep, as a file or a folder of shards. Or a .toml config with a lookup section,
        to build its grid.
    values
        The point as name=value, such as Sh=0.6 theta0=30deg. With --points, the axes it lacks.
    points
        A CSV file with a point in each row. The answers are CSV too.
    error
        Measure the lookup's error against the model, at random points.
    outputs
        Names separated by commas. Default: all that the grid holds.
    method
        Default: linear, or the method that the grid was built for.
    outside
        For a point outside the grid: refuse it (the default), give NaN, or move it to the edge.
    gradient
        Also give the derivative along each axis, per SI unit or radian.
    samples
        How many random points --error takes. Default: 10000.
    seed
        Chooses those points. Default: 0.
    model
        For --error on a model of your own: FILE.py:name.
    json
        Print JSON, in SI units and radians. NaN is null.
    output
        The file for the answers to --points, or for the grid that is built.
    overwrite
        Replace that file if it exists.
    """
    given = {f"--{n}" for n, v in locals().items() if v is not None and v is not False}
    given = given - {"--result", "--values"} | ({"name=value"} if values else set())
    use = _chosen_use(result, given)
    from sweep.lookup import build_lookup, lookup_error
    from sweep.lookup.accuracy import SAMPLES
    from sweep.lookup.answers import Query
    from sweep.lookup.grid import Grid

    if use == "a config":
        build_lookup(result, output or Path(f"{result.stem}.nc"), overwrite=overwrite)
    elif use == "--error":
        count = SAMPLES if samples is None else samples
        _show_error(
            lookup_error(result, outputs, method, samples=count, seed=seed or 0, model=model), json
        )
    else:
        given_values = assignments(values)
        grid = Grid.open(_with_labels_chosen(result, given_values))
        query = Query(grid, grid.outputs(outputs), method, outside or "raise", gradient)
        if points is None:
            _show_point(query, given_values, json)
        else:
            _write_points(query, points.expanduser(), given_values, output, overwrite)


def _with_labels_chosen(path: Path, values: dict[str, str]) -> "xr.Dataset":
    """Select on the axes of labels that `values` name, which are then taken out of it."""
    from sweep.core.names import find_name, match_name
    from sweep.store.reading import open

    result = open(path)
    labelled = [dim for dim, index in result.indexes.items() if index.dtype.kind not in "fiu"]
    for typed in list(values):
        if dim := find_name(typed, labelled):
            result = result.sel({dim: match_name(values.pop(typed), result[dim].values, dim)})
    return result


def _chosen_use(result: Path, given: set[str]) -> str:
    """An option that would have no effect is refused, not ignored."""
    use = next((name for name in _USES if name in given), "one point")
    use = "a config" if result.suffix.lower() == ".toml" else use
    allowed = _USES[use] | (_QUERIES if use in ("--points", "one point") else set())
    if idle := sorted(given - allowed):
        raise InputError(f"{idle[0]} does not go with {use}. Leave it out.")
    return use


def _warn_of_gaps(which: str) -> None:
    message = (
        f"{which}: the point is outside the grid, or beside a node that is NaN, invalid or not "
        "converged."
    )
    warnings.warn(message, SweepWarning, stacklevel=2)


def _show_point(query: "Query", point: Mapping[str, str], json: bool) -> None:
    values, status = query.answer(point)
    if any(map(math.isnan, values.values())):
        _warn_of_gaps("An answer is NaN")
    if json:
        print(jsonlib.dumps(for_json({p.name: v for p, v in values.items()} | {"status": status})))
        return
    rows = [(p.name, f"{v:.9g}", "" if p.unit == "1" else p.unit) for p, v in values.items()]
    print_table(("", "", ""), [*rows, ("status", status, query.flags(int(status)) or "clean")])


def _write_points(
    query: "Query", points: Path, common: Mapping[str, str], output: Path | None, overwrite: bool
) -> None:
    from sweep.system.files import check_destination
    from sweep.tables.writing import write_csv

    if output is not None:
        check_destination(output, overwrite)
    columns, gaps = query.answer_table(points, common)
    rows = write_csv(columns, output or sys.stdout, overwrite=overwrite)
    if gaps:
        _warn_of_gaps(f"An answer is missing in {gaps:,} of {rows:,} rows")


def _show_error(measured: "xr.Dataset", json: bool) -> None:
    from sweep.analysis.display import in_words
    from sweep.analysis.result import describe

    axes = [describe(str(n), a.attrs) for n, a in measured.coords.items() if n != "output"]
    found, rows = {}, []
    for name in measured["output"].values.tolist():
        row = measured.sel(output=name)
        place = {axis.name: row[axis.name] for axis in axes}
        found[name] = for_json(row.data_vars) | {"worst_point": for_json(place)}
        words = ", ".join(
            f"{axis.name} {in_words(axis, float(row[axis.name]), 4)}" for axis in axes
        )
        figures = [f"{v.item():{'.3g' if v.dtype.kind == 'f' else ','}}" for v in row.values()]
        rows.append((name, *figures, words if row["compared"] else ""))
    if json:
        print(jsonlib.dumps(found))
        return
    title = f"The {measured.method} lookup against the model, at {measured.samples:,} random points"
    print_table(("output", *map(str, measured.data_vars), "largest error at"), rows, title)
