"""`sweep.plot`: chooses the kind of picture, and puts it together."""

import warnings
from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from sweep.analysis.chosen import gather
from sweep.analysis.constraints import Where
from sweep.analysis.destination import PathLike
from sweep.analysis.display import flag_names
from sweep.analysis.fronts import two_goals
from sweep.analysis.goals import Goal, main_output, one_goal
from sweep.analysis.polishing import model_of, parameters_of
from sweep.analysis.ranking import leaders
from sweep.analysis.result import Names, Result
from sweep.analysis.screening import Screen
from sweep.analysis.slicing import At, open_slice
from sweep.details import detail as compute_detail
from sweep.details import find_detail
from sweep.errors import InputError, SweepWarning
from sweep.inputs.names import match_name
from sweep.plots import style
from sweep.plots.cells import Cells
from sweep.plots.curves import draw_curves
from sweep.plots.details import draw_detail
from sweep.plots.fronts import draw_front
from sweep.plots.labels import conditions, equation, meaning, symbol
from sweep.plots.layout import Layout, choose_layout, groupings_for
from sweep.plots.maps import draw_map
from sweep.store.provenance import stored_options
from sweep.store.reading import Source, as_dataset


def plot(
    result: Source,
    path: PathLike | None = None,
    *,
    outputs: Names = None,
    x: str | None = None,
    y: str | None = None,
    by: str | None = None,
    others: str = "best",
    pareto: Names = None,
    detail: str | None = None,
    maximise: Names = None,
    minimise: Names = None,
    where: Where = None,
    at: At = None,
    allow: Names = None,
    title: str | None = None,
    overwrite: bool = False,
) -> Figure:
    """Draw a result, or a dataset from `sweep.detail`. `path` ends in .png, .svg or .pdf.

    outputs: a panel for each; by default the model's main output. Parameters may be named too.
    x, y: a map over both. With `x` alone, curves: one for each value of `by`.
    others: the remaining coordinates are at their "best" in each cell, or "fixed" at the values
        of the best point. The goal is the first output, unless `maximise` or `minimise` names one.
    pareto: draw the front of these two outputs instead.
    detail: draw this detail of the model, such as "history", at the best point instead.

    `where`, `at` and `allow` are those of `sweep.best`. Flagged regions are hatched.
    """
    if path is not None:
        style.check_picture(path, overwrite)
    others = match_name(others, ("best", "fixed"), "choice for the other coordinates")
    is_cells = x or y or by or others == "fixed"
    if sum(map(bool, (is_cells, pareto, detail))) > 1 or (pareto and outputs):
        raise InputError("Choose one picture: --pareto, --detail, or outputs over --x, --y, --by.")
    dataset = as_dataset(result)
    with style.look():
        figure = style.new_figure()
        if "detail" in dataset.attrs:
            if is_cells or pareto or outputs or where or at:
                raise InputError(
                    "This is a detail at one point, with one picture. Give no choices."
                )
            draw_detail(figure, dataset, title)
        elif pareto:
            chosen = open_slice(dataset, at)
            pair = two_goals(chosen, pareto, maximise, minimise)
            screen = Screen(chosen, where, allow, [goal.name for goal in pair])
            remarks = draw_front(figure, screen, pair)
            heading = title or _heading(dataset, " against ".join(map(str, pair[::-1])))
            style.caption(figure, heading, conditions(screen) + remarks)
        else:
            chosen = open_slice(dataset, at)
            names = chosen.names(outputs) or chosen.names(
                maximise or minimise or main_output(chosen)
            )
            goal = one_goal(chosen, None if maximise or minimise else names[0], maximise, minimise)
            screen = Screen(chosen, where, allow, [goal.name])
            if detail:
                _draw_best_detail(figure, screen, goal, detail, title)
            else:
                layout = choose_layout(chosen, x, y, by)
                if others == "fixed":
                    screen = Screen(_through_best(screen, goal, layout), where, allow, [goal.name])
                _draw_cells(figure, screen, goal, layout, names, title)
    if path is not None:
        style.save_picture(figure, path, overwrite)
    return figure


def _heading(dataset: xr.Dataset, subject: str) -> str:
    return f"{dataset.attrs['model']}: {subject}" if "model" in dataset.attrs else subject


def _draw_cells(
    figure: Figure, screen: Screen, goal: Goal, layout: Layout, names: list[str], title: str | None
) -> None:
    result = screen.result
    if len(names) > style.MAX_PANELS:
        raise InputError(f"A picture holds {style.MAX_PANELS} outputs at most. Name fewer.")
    if text := [name for name in names if result.is_text(name)]:
        raise InputError(f"{text[0]} is text. Put it on an axis, with --x {text[0]}.")
    cells = Cells(screen, goal, groupings_for(result, layout), names)
    screen.report()
    entries: dict[str, Artist] = {}
    for axes, name in zip(style.panels(figure, len(names)), names, strict=True):
        entries |= (draw_map if layout.y else draw_curves)(axes, cells, name)
    style.key(figure, entries)
    declared = [result.declared(name) for name in names]
    subject = ", ".join((len(names) < 3 and meaning(d)) or symbol(d) for d in declared)
    heading = title or _heading(result.dataset, subject)
    style.caption(figure, heading, cells.reduction() + conditions(screen))


def _best_place(screen: Screen, goal: Goal) -> np.ndarray:
    places = leaders(screen, goal).places
    screen.require_any()
    return places


def _through_best(screen: Screen, goal: Goal, layout: Layout) -> Result:
    """The slice through the best point, along the dimensions that the picture shows."""
    result = screen.result
    drawn = {dim for name in layout if name for dim in result.variables[name].dims}
    indices = np.unravel_index(_best_place(screen, goal)[0], result.shape)
    sliced = tuple(result.varying)
    for dim, index in zip(screen.result.sizes, indices, strict=True):
        if dim not in drawn:
            result = result.isel(dim, slice(index, index + 1))
    return replace(result, sliced=sliced)


def _draw_best_detail(
    figure: Figure, screen: Screen, goal: Goal, name: str, title: str | None
) -> None:
    """A slice of one point is drawn even if it is flagged, since the user chose it."""
    result = screen.result
    model = model_of(result)
    find_detail(model, name)
    is_chosen = result.size == 1 and not screen.constraints
    places = np.zeros(1, np.int64) if is_chosen else _best_place(screen, goal)
    design = {name: values[0] for name, values in gather(result, places).items()}
    remarks = [
        equation(result.declared(n), design[n]) for n in (*result.varying, goal.name) if n in design
    ]
    if not is_chosen:
        tests = [text for text in conditions(screen) if text not in remarks]
        remarks = [f"at the {goal}", *tests, *remarks]
    if flags := flag_names(design["status"], result.flags):
        warnings.warn(f"This point is flagged: {flags}.", SweepWarning, stacklevel=3)
        remarks.append(f"flagged: {flags}")
    inputs = parameters_of(result, design) | stored_options(result.dataset)
    draw_detail(figure, compute_detail(model.name, name, **inputs), title, remarks)
