"""`sweep history`."""

from sweep.cli.commands import detail
from sweep.cli.terminal import Output


def command(
    model: str,
    /,
    *values: str,
    samples: int | None = None,
    outputs: str | None = None,
    radians: bool = False,
    output: Output = None,
    overwrite: bool = False,
) -> None:
    """Print, save or draw a model's time history at one point. Short for `detail MODEL history`.

    Parameters
    ----------
    model
        A name from `sweep models`.
    values
        Parameters and options as name=value.
    samples
        The number of instants.
    outputs
        The variables of a table or a .nc file, separated by commas. Default: all.
    radians
        Write a table's angles in radians, not degrees.
    output
        A .csv, .nc, .png, .svg or .pdf file. Default: CSV on standard output.
    overwrite
        Replace that file if it exists.
    """
    detail.command(
        model, "history", *values,
        samples=samples, outputs=outputs, radians=radians, output=output, overwrite=overwrite,
    )  # fmt: skip
