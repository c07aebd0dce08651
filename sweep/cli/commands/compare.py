"""`sweep compare`."""

import json as jsonlib
import math
from pathlib import Path
from typing import TYPE_CHECKING

from sweep.cli.terminal import Output, assignments, for_json, print_table
from sweep.core.errors import InputError

if TYPE_CHECKING:
    import xarray as xr


def command(
    model: str,
    table: Path,
    /,
    *values: str,
    outputs: str | None = None,
    json: bool = False,
    output: Output = None,
    overwrite: bool = False,
) -> None:
    """Score a model against a table of measurements.

    Parameters
    ----------
    model
        A name from `sweep models`, or FILE.py:name for your own.
    table
        A point in each row. Columns named as outputs are measurements, and may have empty cells.
    values
        Parameters and options for all rows, as name=value.
    outputs
        The measurements to score, separated by commas. Default: all.
    json
        Print an object of scores for each output, in SI units and radians. NaN is null.
    output
        Draw a parity plot in this .png, .svg or .pdf file.
    overwrite
        Replace that file if it exists.
    """
    from sweep.analysis.compare import SCORES, compare

    if "outputs" in (given := assignments(values)):
        raise InputError("outputs is not an input. Use --outputs NAMES.")
    if output:
        from sweep.plots import plot, sheet

        sheet.check_picture(output, overwrite)
    comparison = compare(model, table, outputs, **given)
    scores = comparison[list(SCORES)]
    if json:
        names = scores["output"].values.tolist()
        print(jsonlib.dumps({name: for_json(scores.sel(output=name).data_vars) for name in names}))
    else:
        _print_scores(scores)
    if output:
        plot(comparison, path=output, overwrite=overwrite)


def _print_scores(scores: "xr.Dataset") -> None:
    """A column for each output, with angles in degrees."""
    from sweep.analysis.compare import described_outputs
    from sweep.analysis.display import in_words

    outputs, rows = described_outputs(scores), []
    for name, array in scores.data_vars.items():
        cells = []
        for declared, value in zip(outputs, array.values.tolist(), strict=True):
            if isinstance(value, int) or math.isnan(value):
                cells.append("none" if math.isnan(value) else f"{value:,}")
            else:
                cells.append(
                    f"{value:.0%}" if name == "within_band" else in_words(declared, value, 3)
                )
        rows.append((name, *cells))
    print_table(("", *(declared.name for declared in outputs)), rows)
