"""`sweep plot`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from sweep.cli.terminal import Maximise, Minimise, Output, Where, assignments, selection


def command(
    result: Path,
    /,
    *choices: str,
    x: Annotated[str | None, Parameter(name=["--x", "-x"])] = None,
    y: Annotated[str | None, Parameter(name=["--y", "-y"])] = None,
    by: str | None = None,
    others: str = "fixed",
    pareto: str | None = None,
    detail: str | None = None,
    maximise: Maximise = None,
    minimise: Minimise = None,
    where: Where = None,
    allow: list[str] | None = None,
    limits: Annotated[list[str] | None, Parameter(allow_leading_hyphen=True)] = None,
    log: list[str] | None = None,
    no_star: bool = False,
    title: str | None = None,
    no_caption: bool = False,
    size: str | None = None,
    dpi: float | None = None,
    output: Output = None,
    overwrite: bool = False,
) -> None:
    """Draw a result: a map, curves, a Pareto front, or a detail of its best point.

    Parameters
    ----------
    result
        A result file, or a folder of shards.
    choices
        Outputs to draw, a panel each (default: the result's first), and slices such as phi=90deg.
    x
        The coordinate along the bottom. Alone, it gives curves.
    y
        The coordinate up the side of a map.
    by
        Draw a curve, or with --x and --y a map, for each value of this coordinate.
    others
        The remaining coordinates: fixed (at the best point's values), or best (in each cell).
    pareto
        Draw the Pareto front of two outputs, given as A,B.
    detail
        Draw this detail of the model, such as history, at the best point of the slice. The
        outputs after the goal choose among its variables.
    maximise
        The output whose largest value is best. Default: the first one drawn.
    minimise
        The output whose smallest value is best.
    where
        A constraint in quotes, such as "CT >= 0.5". May be repeated.
    allow
        Flags to treat as clean, separated by commas, or all. Others are hatched.
    limits
        The ends of the colours or of the curves' axis, as LOW:HIGH or NAME=LOW:HIGH. May be
        repeated.
    log
        The names to draw on a logarithmic scale, separated by commas.
    no_star
        Do not mark the best point.
    title
        The picture's heading.
    no_caption
        Print the heading and the fixed values here, and not on the picture.
    size
        The width, or the width and the height, such as 85mm or 85x60mm. A bare number is inches.
    dpi
        The dots to an inch. Default: 140.
    output
        A .png, .svg or .pdf file. Default: the result's name with .png, in this folder.
    overwrite
        Replace that file if it exists.
    """
    from sweep.plots import plot

    names, at, where = selection(choices, where)
    is_for_all = limits and len(limits) == 1 and "=" not in limits[0]
    ranges = limits and (limits[0] if is_for_all else assignments(limits))
    path = output or Path(f"{result.absolute().stem}.png")
    plot(
        result, path=path, outputs=names, x=x, y=y, by=by, others=others, pareto=pareto,
        detail=detail, maximise=maximise, minimise=minimise, where=where, at=at, allow=allow,
        limits=ranges, log=log, star=not no_star, title=title, caption=not no_caption, size=size,
        dpi=dpi, overwrite=overwrite,
    )  # fmt: skip
    print(path)
