"""The Pareto front of two outputs, over a cloud of the other points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sweep.analysis.display import shown
from sweep.analysis.eligibility import ELIGIBLE, FLAGGED, INFEASIBLE, Screen
from sweep.analysis.gathering import gather
from sweep.analysis.goals import Goal
from sweep.analysis.pareto import front
from sweep.core.declaration import Array
from sweep.plots.labels import axis_label, literal, value_label
from sweep.plots.style import COLOURS, key

_CLOUD_POINTS = 30_000
_MOST_LABELS = 12
_CLOUDS: dict[int, tuple[str, dict[str, Any]]] = {
    FLAGGED: ("flagged", {"marker": "x", "color": "#e3c4a8", "markeredgewidth": 0.6}),
    INFEASIBLE: (
        "outside the constraints",
        {"marker": "o", "color": "#d4d4d4", "markeredgewidth": 0},
    ),
    ELIGIBLE: ("other points", {"marker": "o", "color": "#86b4d3", "markeredgewidth": 0}),
}


def draw_front(figure: Figure, screen: Screen, pair: Sequence[Goal]) -> list[str]:
    """Returns remarks for the caption."""
    result, axes = screen.result, figure.add_subplot()
    declared = [result.declared(goal.name) for goal in pair]
    places = front(screen, pair)
    labels = [name for name in result.varying if result.is_text(name)][:1]
    best = gather(result, places, [*screen.names, *labels])
    count = min(result.size, _CLOUD_POINTS)
    drawn = np.random.default_rng(0).choice(result.size, count, replace=False)
    cloud = gather(result, np.setdiff1d(drawn, places), screen.names)
    standings = screen.standings(cloud)
    x, y = (shown(d, best[d.name]) for d in declared)
    cloud_x, cloud_y = (shown(d, cloud[d.name]) for d in declared)
    marker = "o" if len(x) <= 150 else ""
    (line,) = axes.plot(
        x, y, color=COLOURS[1], marker=marker, markersize=4, linewidth=1.5, zorder=5
    )
    entries = {f"Pareto front, {len(x):,} point{'s' * (len(x) > 1)}": line}
    size = float(np.clip(250 / np.sqrt(count), 2.2, 6))
    for standing, (label, look) in _CLOUDS.items():
        if (mask := standings == standing).any():
            axes.plot(
                cloud_x[mask], cloud_y[mask], linestyle="", markersize=size, rasterized=True, **look
            )
            entries[label] = Line2D([], [], linestyle="", markersize=5, **look)
    if labels and len(x) <= _MOST_LABELS:
        for text, *spot in zip(best[labels[0]], x, y, strict=True):
            label = literal(value_label(result.declared(labels[0]), text))
            axes.annotate(label, tuple(spot), (5, 5), textcoords="offset points", size=8)
    eligible = standings == ELIGIBLE
    axes.set(xlabel=axis_label(declared[0]), xlim=_limits(x, cloud_x[eligible]))
    axes.set(ylabel=axis_label(declared[1]), ylim=_limits(y, cloud_y[eligible]))
    axes.grid(True)
    key(figure, dict(entries))
    return [f"cloud: {count:,} of {result.size:,} points"] if count < result.size else []


def _limits(on_front: Array, others: Array) -> tuple[float, float]:
    """All of the front, and the bulk of the points that qualify."""
    tails = np.percentile(others, [15, 85]) if others.size > 500 else others
    low, high = (float(end(np.append(on_front, tails))) for end in (np.min, np.max))
    pad = 0.08 * (high - low) or 0.05 * abs(high) or 1.0
    return low - pad, high + pad
