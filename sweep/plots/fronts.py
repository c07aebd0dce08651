"""Pareto fronts of two outputs, over a cloud of the other points."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sweep.analysis.display import shown
from sweep.analysis.eligibility import ELIGIBLE, FLAGGED, INFEASIBLE, Screen
from sweep.analysis.gathering import gather
from sweep.analysis.goals import Goal
from sweep.analysis.grouping import by_value
from sweep.analysis.pareto import front
from sweep.analysis.result import Result
from sweep.core.declaration import Array
from sweep.core.errors import InputError, SweepError
from sweep.plots.labels import axis_label, literal, value_label
from sweep.plots.sheet import Sheet
from sweep.plots.style import COLOURS, type_size
from sweep.plots.view import View

_CLOUD_POINTS = 30_000
_MOST_LABELS = 12
_CLOUDS: dict[int, tuple[str, dict[str, Any]]] = {
    FLAGGED: ("flagged", {"marker": "x", "color": "#e3c4a8", "markeredgewidth": 0.6}),
    INFEASIBLE: (
        "outside the constraints",
        {"marker": "o", "color": "#d4d4d4", "markeredgewidth": 0},
    ),
    ELIGIBLE: ("other points", {"marker": "o", "color": "#a5c8df", "markeredgewidth": 0}),
}


def draw_fronts(
    sheet: Sheet, screen: Screen, parts: Mapping[str, Result], pair: Sequence[Goal], view: View
) -> list[str]:
    """A front for each of the named `parts` of the result. Returns remarks for the caption."""
    result, (axes,) = screen.result, sheet.panels(1)
    declared = [result.declared(goal.name) for goal in pair]
    fronts, remarks = [], []
    for (name, part), colour in zip(parts.items(), COLOURS[len(parts) == 1 :], strict=False):
        try:
            fronts.append(_draw_front(sheet, axes, screen.over(part), pair, name, colour))
        except SweepError as error:
            remarks.append(f"no point qualifies with {name}")
            if isinstance(error, InputError) or len(remarks) == len(parts):
                raise
    on_front = np.concatenate(fronts, axis=1)
    count = min(result.size, _CLOUD_POINTS)
    drawn = np.random.default_rng(0).choice(result.size, count, replace=False)
    cloud = gather(result, np.sort(drawn), screen.names)
    standings = screen.standings(cloud)
    x, y = spots = [shown(d, cloud[d.name]) for d in declared]
    is_other = ~(np.isin(x, on_front[0]) & np.isin(y, on_front[1]))
    size = float(np.clip(250 / np.sqrt(count), 2.2, 6)) * type_size(0.1)
    for standing, (label, look) in _CLOUDS.items():
        if (mask := is_other & (standings == standing)).any():
            axes.plot(x[mask], y[mask], linestyle="", markersize=size, rasterized=True, **look)
            sheet.key[label] = Line2D([], [], linestyle="", markersize=5, **look)
    for side, each, best, others in zip("xy", declared, on_front, spots, strict=True):
        limits = view.padded(each.name, np.append(best, _bulk(others[standings == ELIGIBLE])))
        axes.set(**{f"{side}label": axis_label(each), f"{side}lim": limits})
        view.apply(axes, side, each.name, best)
    axes.grid(True)
    return [*remarks, *[f"cloud: {count:,} of {result.size:,} points"] * (count < result.size)]


def _draw_front(
    sheet: Sheet, axes: Axes, screen: Screen, pair: Sequence[Goal], name: str, colour: str
) -> Array:
    """Returns its two coordinates."""
    result = screen.result
    texts = [n for n in result.varying if result.is_text(n) and not by_value(result, n, 1)]
    best = gather(result, front(screen, pair), [*screen.names, *texts])
    x, y = (shown(result.declared(goal.name), best[goal.name]) for goal in pair)
    marker = "o" if len(x) <= 150 else ""
    (line,) = axes.plot(x, y, color=colour, marker=marker, markersize=type_size(0.4), zorder=5)
    sheet.key[f"{name or 'Pareto front'}, {len(x):,} point{'s' * (len(x) > 1)}"] = line
    if texts and len(x) <= _MOST_LABELS:
        for text, *spot in zip(best[texts[0]], x, y, strict=True):
            label = literal(value_label(result.declared(texts[0]), text))
            axes.annotate(
                label, tuple(spot), (5, 5), textcoords="offset points", size=type_size(0.8)
            )
    return np.array([x, y])


def _bulk(values: Array) -> Array:
    return np.percentile(values, [15, 85]) if values.size > 500 else values
