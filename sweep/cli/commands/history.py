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
    no_caption: bool = False,
    size: str | None = None,
    dpi: float | None = None,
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
        The variables to write or draw, separated by commas.
    radians
        Write a table's angles in radians, not degrees.
    no_caption
        Print a picture's heading and fixed values here, and not on it.
    size
        A picture's width, or its width and height, such as 85mm or 85x60mm.
    dpi
        A picture's dots to an inch. Default: 140.
    output
        A .csv, .nc, .png, .svg or .pdf file. Default: CSV on standard output.
    overwrite
        Replace that file if it exists.
    """
    detail.command(
        model, "history", *values, samples=samples, outputs=outputs, radians=radians,
        no_caption=no_caption, size=size, dpi=dpi, output=output, overwrite=overwrite,
    )  # fmt: skip
