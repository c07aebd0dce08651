"""`sweep export`."""

import logging
from pathlib import Path
from typing import Literal

from sweep.cli.terminal import Output, Where, selection
from sweep.core.errors import InputError


def command(
    result: Path,
    /,
    *choices: str,
    outputs: str | None = None,
    where: Where = None,
    allow: list[str] | None = None,
    radians: bool = False,
    method: Literal["linear", "cubic"] | None = None,
    outside: Literal["nan", "clamp"] | None = None,
    output: Output = None,
    overwrite: bool = False,
) -> None:
    """Write a result or a part of it as CSV, or a grid as a .mat file or a C header.

    Parameters
    ----------
    result
        A result file, or a folder of shards.
    choices
        Slices, such as Sh=0.6, Sh=0.4,0.8 or theta0=10deg:30deg.
    outputs
        The outputs to write, separated by commas. Default: all. Fixed parameters may be named.
    where
        A constraint in quotes, such as "CT >= 0.5". May be repeated.
    allow
        Keep only points whose flags are among these; none keeps the clean ones. Default: all.
    radians
        Write a CSV file's angles in radians, not degrees. A grid's always are.
    method
        How a header interpolates. Default: linear, or the method that the grid was built for.
    outside
        What a header gives outside the grid: NaN (the default), or the value at the edge.
    output
        A .csv, .mat or .h file. Default: CSV on standard output.
    overwrite
        Replace that file if it exists.
    """
    from sweep.exporting import GRIDS, export

    names, at, where = selection(choices, where)
    if output and output.suffix.lower() not in (".csv", *GRIDS):
        raise InputError(f"Cannot write a table to {output}. End its name with .csv, .mat or .h.")
    rows = export(
        result, output, outputs=[*names, outputs or ""], where=where, at=at, allow=allow or "all",
        radians=radians, method=method, outside=outside, overwrite=overwrite,
    )  # fmt: skip
    if output:
        what = "nodes, in SI units and radians," if output.suffix.lower() in GRIDS else "rows"
        logging.getLogger(__name__).info("Wrote %s %s to %s.", f"{rows:,}", what, output)
