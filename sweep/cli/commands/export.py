"""`sweep export`."""

import logging
from pathlib import Path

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
    output: Output = None,
    overwrite: bool = False,
) -> None:
    """Write a slice or a selection of a result as CSV, one row a point.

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
        Write angles in radians, not degrees.
    output
        The CSV file. Default: standard output.
    overwrite
        Replace that file if it exists.
    """
    from sweep.analysis.export import export

    names, at, where = selection(choices, where)
    if output and output.suffix.lower() != ".csv":
        raise InputError(f"Cannot write a table to {output}. End its name with .csv.")
    rows = export(
        result, output, outputs=[*names, outputs or ""], where=where, at=at, allow=allow or "all",
        radians=radians, overwrite=overwrite,
    )  # fmt: skip
    if output:
        logging.getLogger(__name__).info("Wrote %s rows to %s.", f"{rows:,}", output)
