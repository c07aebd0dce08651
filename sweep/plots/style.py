"""What all pictures share: colours, marks and type."""

import contextlib
from collections.abc import Collection
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.legend import Legend

from sweep.core.declaration import Array
from sweep.plots.labels import literal

MAX_PANELS = 9
COLOURS = (
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#6A3D9A", "#8C564B",
    "#222222", "#999933",
)  # fmt: skip
INK = "#333333"
HATCH = "////"

Entries = dict[str, Artist]
"""A legend's labels, and the mark of each."""

_MARKS: dict[Any, Any] = {
    "axes.prop_cycle": mpl.rcsetup.cycler(color=COLOURS),
    "axes.edgecolor": INK,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "grid.color": "#e4e4e4",
    "axes.axisbelow": True,
    "hatch.color": "black",
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "text.parse_math": True,
    "text.usetex": False,
}


def look(points: float | None = None) -> contextlib.AbstractContextManager[None]:
    """Our style, with type of this size. Without one, type and lines stay as the user has them."""
    if points is None:
        return mpl.rc_context(_MARKS)
    sizes: dict[Any, Any] = {
        "font.size": points,
        "axes.titlesize": points,
        "legend.fontsize": 0.9 * points,
        "lines.linewidth": 0.018 * points**2,
    }
    return mpl.rc_context(_MARKS | sizes)


def type_size(share: float = 1.0) -> float:
    """In points, as a share of the current size."""
    return share * mpl.rcParams["font.size"]


def star() -> dict[str, Any]:
    return {
        "marker": "*", "markersize": type_size(1.4), "markerfacecolor": "white",
        "markeredgecolor": "black", "linestyle": "", "zorder": 10,
    }  # fmt: skip


def legend(
    owner: Axes | FigureBase, entries: Collection[tuple[str, Artist]], **placing: Any
) -> Legend:
    """The labels are set afterwards, as Matplotlib 3.9 drops those that begin with `_`."""
    made = owner.legend([mark for _, mark in entries], ["label"] * len(entries), **placing)
    for text, (label, _) in zip(made.get_texts(), entries, strict=True):
        text.set_text(literal(label))
    return made


def zero_line(axes: Axes, values: Array) -> None:
    """A grid, and a line at zero if the values cross it."""
    axes.grid(True)
    if (values < 0).any() and (values > 0).any():
        axes.axhline(0, color=INK, linewidth=0.7, zorder=1)
