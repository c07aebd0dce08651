"""`sweep.plot`: reads the user's choices, and hands them to one kind of picture."""

import os
from collections.abc import Iterable
from typing import Any

from sweep.analysis.constraints import Where
from sweep.analysis.result import Names, listed
from sweep.analysis.slicing import At
from sweep.core.errors import InputError
from sweep.core.names import match_name
from sweep.plots.details import draw_detail
from sweep.plots.notebook import Picture
from sweep.plots.parity import draw_parity
from sweep.plots.results import Question
from sweep.plots.sheet import Sheet, Size, check_picture
from sweep.plots.view import Limits
from sweep.store.reading import Source, as_dataset
from sweep.system.files import PathLike


def plot(
    result: Source,
    *words: PathLike | Iterable[str] | None,
    path: PathLike | None = None,
    outputs: Names = None,
    x: str | None = None,
    y: str | None = None,
    by: str | None = None,
    others: str = "fixed",
    pareto: Names = None,
    detail: str | None = None,
    maximise: Names = None,
    minimise: Names = None,
    maximize: Names = None,
    minimize: Names = None,
    where: Where = None,
    at: At = None,
    allow: Names = None,
    limits: Limits = None,
    log: Names | bool = None,
    star: bool = True,
    title: str | None = None,
    caption: bool = True,
    size: Size = None,
    dpi: float | None = None,
    ax: Any = None,
    overwrite: bool = False,
) -> Any:
    """Draw a result, or a dataset from `best`, `pareto`, `detail`, `history` or `compare`.

    words: the `outputs`, the `path`, or both. A path is known by its suffix.
    path: a .png, .svg or .pdf file to write. `overwrite` lets it replace one.
    outputs: a panel for each; by default the first. Parameters may be named too.
    x, y, by: a map over `x` and `y`, or with `x` alone a curve. One for each value of `by`.
    others: the remaining coordinates are "fixed" at the values of the best point, or at their
        "best" in each cell.
    pareto: draw the front of these two outputs instead.
    detail: draw this detail of the model, such as "history", at the best point instead. The outputs
        after the goal choose among its variables.
    maximise, minimise: what makes a point the best; by default the first output does. They may be
        spelt `maximize` and `minimize`.
    where, at, allow: as for `sweep.best`. Flagged regions are hatched.
    limits: (low, high) of the colours or the curves, or such a pair for each name in a dict.
        Numbers are in SI units and radians, or have a unit. None leaves an end free.
    log: the names to draw on a logarithmic scale, or True for the outputs.
    star: whether to mark the best point.
    title, caption: the heading, and whether to print the goal and the fixed values under it.
    size: the width, or the width and the height: inches, or text such as "85x60mm".
    dpi: the dots to an inch in a file. Default: 140.
    ax: Matplotlib axes to draw in, one for each panel.

    Returns the Matplotlib figure, which a notebook shows, or else the `ax` that was given.

    >>> result = sweep.run({"model": "foil", "parameters": {"Sh": [0.4, 0.5, 0.6]}})
    >>> figure = sweep.plot(result, "CT", "thrust.pdf", size="85mm", star=False)
    >>> figure.axes[0].get_xlabel()
    'Sh'
    """
    path, names = _path_and_names(words, path)
    names += listed(outputs)
    if path is not None:
        check_picture(path, overwrite)
    others = match_name(others, ("fixed", "best"), "choice for the other coordinates")
    highest, lowest = listed(maximise) + listed(maximize), listed(minimise) + listed(minimize)
    kinds = [bool(x or y or by or others == "best"), bool(pareto), bool(detail)]
    if sum(kinds) > 1 or (pareto and names):
        raise InputError("Choose one picture: --pareto, --detail, or outputs over --x, --y, --by.")
    sheet, dataset = Sheet(ax, size, dpi, title, caption), as_dataset(result)
    with sheet.look():
        if "detail" in dataset.attrs or "compared_with" in dataset.attrs:
            if any((*kinds, highest, lowest, at)) or where is not None:
                raise InputError("A detail or a comparison is drawn whole. Choose only outputs.")
            draw = draw_detail if "detail" in dataset.attrs else draw_parity
            draw(sheet, dataset, names, limits, log)
        else:
            question = Question(dataset, at, where, allow, highest, lowest, limits, log)
            if pareto or (question.is_front and not (names or any(kinds))):
                question.draw_fronts(sheet, pareto)
            elif detail:
                question.draw_detail(sheet, names, detail)
            else:
                question.draw_outputs(sheet, names, (x, y, by), others == "fixed", star)
    if path is not None:
        sheet.save(path, overwrite)
    elif ax is None and isinstance(sheet.figure, Picture):
        sheet.figure.show_after_cell()
    return sheet.figure if ax is None else ax


def _path_and_names(words: Iterable[Any], path: PathLike | None) -> tuple[Any, list[str]]:
    paths, names = [path], []
    for word in words:
        is_file = isinstance(word, str) and ("." in word or os.sep in word)
        if is_file or isinstance(word, os.PathLike):
            paths.append(word)
        else:
            names += listed(word)
    if len(paths := [each for each in paths if each is not None]) > 1:
        raise InputError(f"{paths[0]} and {paths[1]} both name a file. Keep one.")
    return next(iter(paths), None), names
