"""`sweep.plot`: chooses the kind of picture, and puts it together."""

import warnings

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from sweep.analysis.constraints import Where
from sweep.analysis.display import flag_names
from sweep.analysis.eligibility import Screen
from sweep.analysis.gathering import gather
from sweep.analysis.goals import Goal, leaders, one_goal
from sweep.analysis.pareto import two_goals
from sweep.analysis.result import Names, Result, model_of, parameters_of
from sweep.analysis.slicing import At, open_slice
from sweep.core.errors import InputError, SweepWarning
from sweep.core.names import match_name
from sweep.engine.details import detail as compute_detail
from sweep.engine.details import find_detail
from sweep.plots import style
from sweep.plots.cells import Cells
from sweep.plots.curves import draw_curves
from sweep.plots.details import draw_detail
from sweep.plots.fronts import draw_front
from sweep.plots.labels import conditions, equation, meaning
from sweep.plots.layout import Layout, choose_layout, groupings_for
from sweep.plots.maps import draw_map
from sweep.store.provenance import stored_options
from sweep.store.reading import Source, as_dataset
from sweep.system.files import PathLike

_LONGEST_HEADING = 72


def plot(
    result: Source,
    path: PathLike | None = None,
    *,
    outputs: Names = None,
    x: str | None = None,
    y: str | None = None,
    by: str | None = None,
    others: str = "fixed",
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
    others: the remaining coordinates are "fixed" at the values of the best point, or at their
        "best" in each cell.
    maximise, minimise: what makes a point the best. By default the first output does.
    pareto: draw the front of these two outputs instead.
    detail: draw this detail of the model, such as "history", at the best point instead.

    `where`, `at` and `allow` are those of `sweep.best`. Flagged regions are hatched.
    """
    if path is not None:
        style.check_picture(path, overwrite)
    others = match_name(others, ("fixed", "best"), "choice for the other coordinates")
    kinds = [bool(x or y or by or others == "best"), bool(pareto), bool(detail)]
    if sum(kinds) > 1 or (pareto and outputs):
        raise InputError("Choose one picture: --pareto, --detail, or outputs over --x, --y, --by.")
    dataset = as_dataset(result)
    with style.look():
        figure = style.new_figure()
        if "detail" in dataset.attrs:
            if any((*kinds, outputs, maximise, minimise, where, at)):
                raise InputError("This is a detail, which has one picture. Give no choices.")
            draw_detail(figure, dataset, title)
        elif pareto:
            chosen = open_slice(dataset, at)
            pair = two_goals(chosen, pareto, maximise, minimise)
            _draw_pareto(figure, Screen(chosen, where, allow, [g.name for g in pair]), pair, title)
        else:
            chosen = open_slice(dataset, at)
            names, goal = _subject(chosen, outputs, maximise, minimise)
            screen = Screen(chosen, where, allow, [goal.name])
            if detail:
                _draw_best_detail(figure, screen, goal, detail, title)
            else:
                layout = choose_layout(chosen, x, y, by)
                screen = _through_best(screen, goal, layout) if others == "fixed" else screen
                _draw_cells(figure, screen, goal, layout, names, title)
    if path is not None:
        style.save_picture(figure, path, overwrite)
    return figure


def _subject(
    result: Result, outputs: Names, maximise: Names, minimise: Names
) -> tuple[list[str], Goal]:
    """What to draw, and what makes a point the best."""
    names = result.names(outputs)
    if len(names) > style.MAX_PANELS:
        raise InputError(f"A picture holds {style.MAX_PANELS} outputs at most. Name fewer.")
    if text := [name for name in names if result.is_text(name)]:
        raise InputError(f"{text[0]} is text. Put it on an axis, with --x {text[0]}.")
    goal = one_goal(result, None if maximise or minimise else names[:1], maximise, minimise)
    return names or [goal.name], goal


def _draw_pareto(figure: Figure, screen: Screen, pair: list[Goal], title: str | None) -> None:
    remarks = draw_front(figure, screen, pair)
    heading = title or _heading(screen.result.dataset, f"{pair[1].name} against {pair[0].name}")
    style.caption(figure, heading, [" and ".join(map(str, pair)), *conditions(screen), *remarks])


def _heading(dataset: xr.Dataset, subject: str) -> str:
    return f"{dataset.attrs['model']}: {subject}" if "model" in dataset.attrs else subject


def _draw_cells(
    figure: Figure, screen: Screen, goal: Goal, layout: Layout, names: list[str], title: str | None
) -> None:
    result = screen.result
    cells = Cells(screen, goal, groupings_for(result, layout), names)
    screen.report()
    entries: dict[str, Artist] = {}
    for axes, name in zip(style.panels(figure, len(names)), names, strict=True):
        entries |= (draw_map if layout.y else draw_curves)(axes, cells, name)
    style.key(figure, entries)
    declared = [result.declared(name) for name in names]
    subject = ", ".join(meaning(d, _LONGEST_HEADING // len(names)) for d in declared)
    heading = title or _heading(result.dataset, subject)
    style.caption(figure, heading, cells.reduction() + conditions(screen) + cells.whereabouts())


def _through_best(screen: Screen, goal: Goal, layout: Layout) -> Screen:
    """The slice through the best point, along the dimensions that the picture shows."""
    result = screen.result
    drawn = {dim for name in layout if name for dim in result.variables[name].dims}
    hidden = [dim for dim, size in result.sizes.items() if dim not in drawn and size > 1]
    if not hidden:
        return screen
    place = max(leaders(screen, goal).places[0], 0)
    screen.warn_if_unfinished()
    indices = dict(zip(result.sizes, np.unravel_index(place, result.shape), strict=True))
    for dim in hidden:
        result = result.isel(dim, slice(indices[dim], indices[dim] + 1))
    return screen.over(result)


def _draw_best_detail(
    figure: Figure, screen: Screen, goal: Goal, name: str, title: str | None
) -> None:
    """A slice of one point is drawn even if it is flagged, since the user chose it."""
    result = screen.result
    model = model_of(result)
    find_detail(model, name)
    is_chosen = result.size == 1 and not screen.constraints
    places = np.zeros(1, np.int64)
    if not is_chosen:
        places = leaders(screen, goal).places
        screen.require_any()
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
