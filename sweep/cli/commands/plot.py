"""`sweep plot`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from sweep.cli.terminal import Maximise, Minimise, Output, Where, selection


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
    title: str | None = None,
    output: Output = None,
    overwrite: bool = False,
) -> None:
    """Draw a result: a map, curves, a Pareto front, or a detail of its best point.

    Parameters
    ----------
    result
        A result file, or a folder of shards.
    choices
        Outputs to draw, a panel each (default: the model's main one), and slices such as phi=90deg.
    x
        The coordinate along the bottom. Alone, it gives curves.
    y
        The coordinate up the side of a map.
    by
        Draw a curve for each value of this coordinate.
    others
        The remaining coordinates: fixed (at the best point's values), or best (in each cell).
    pareto
        Draw the Pareto front of two outputs, given as A,B.
    detail
        Draw this detail of the model, such as history, at the best point of the slice.
    maximise
        The output whose largest value is best. Default: the first one drawn.
    minimise
        The output whose smallest value is best.
    where
        A constraint in quotes, such as "CT >= 0.5". May be repeated.
    allow
        Flags to treat as clean, separated by commas, or all. Others are hatched.
    title
        The picture's heading.
    output
        A .png, .svg or .pdf file. Default: the result's name with .png, in this folder.
    overwrite
        Replace that file if it exists.
    """
    from sweep.plots import plot

    names, at, where = selection(choices, where)
    path = output or Path(f"{result.absolute().stem}.png")
    plot(
        result, path, outputs=names, x=x, y=y, by=by, others=others, pareto=pareto, detail=detail,
        maximise=maximise, minimise=minimise, where=where, at=at, allow=allow, title=title,
        overwrite=overwrite,
    )  # fmt: skip
    print(path)
