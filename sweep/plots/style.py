"""What all pictures share: the look, the panels, the key and the file."""

import contextlib
import math
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.core.errors import InputError
from sweep.plots.labels import literal, paragraph
from sweep.system.files import PathLike, by_rename, check_destination

SUFFIXES = (".png", ".svg", ".pdf")
MAX_PANELS = 9
COLOURS = (
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#6A3D9A", "#8C564B",
    "#222222", "#999933",
)  # fmt: skip
INK = "#333333"
HATCH = "////"
STAR: dict[str, Any] = {
    "marker": "*", "markersize": 14, "markerfacecolor": "white", "markeredgecolor": "black",
    "linestyle": "", "zorder": 10, "clip_on": False,
}  # fmt: skip

_LOOK: dict[Any, Any] = {
    "axes.prop_cycle": mpl.rcsetup.cycler(color=COLOURS),
    "axes.edgecolor": INK,
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "font.size": 10,
    "grid.color": "#e4e4e4",
    "axes.axisbelow": True,
    "hatch.color": "black",
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.8,
    "pdf.fonttype": 42,
    "text.parse_math": True,
    "text.usetex": False,
}


def look() -> contextlib.AbstractContextManager[None]:
    return mpl.rc_context(_LOOK)


def new_figure() -> Figure:
    return Figure(figsize=(7.2, 5.4), layout="constrained")


def panels(figure: Figure, count: int) -> list[Axes]:
    """`count` axes in rows, on a figure that is resized to hold them."""
    columns = 1 if count == 1 else 2 if count <= 4 else 3
    rows = math.ceil(count / columns)
    if count > 1:
        figure.set_size_inches(5.2 * columns, 3.7 * rows + 1.0)
    return [figure.add_subplot(rows, columns, number + 1) for number in range(count)]


def caption(figure: Figure, title: str, remarks: list[str]) -> None:
    """A heading, and under it what the picture is conditional on."""
    width, height = figure.get_size_inches()
    heading, small = paragraph([title], int(9 * width)), paragraph(remarks, int(13.5 * width))
    heading_inches = 0.1 + 0.21 * len(heading.splitlines())
    inches = heading_inches + 0.04 + 0.16 * len(small.splitlines())
    figure.text(0.5, 1 - 0.1 / height, heading, ha="center", va="top", size=12)
    figure.text(
        0.5,
        1 - (heading_inches + 0.02) / height,
        small,
        ha="center",
        va="top",
        size=9,
        color="#555555",
    )
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - inches / height))


def key(figure: Figure, entries: dict[str, Artist]) -> None:
    """A legend under the panels."""
    if entries:
        columns = max(1, int(12 * figure.get_figwidth() / (max(map(len, entries)) + 7)))
        if sum(len(entry) + 8 for entry in entries) < 13.5 * figure.get_figwidth():
            columns = len(entries)
        labels = [literal(label) for label in entries]
        figure.legend(entries.values(), labels, loc="outside lower center", ncols=columns)


def check_picture(path: PathLike, overwrite: bool) -> Path:
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"Cannot draw to {path}. End its name with {', '.join(SUFFIXES)}.")
    return check_destination(path, overwrite)


def save_picture(figure: Figure, path: PathLike, overwrite: bool) -> None:
    path = check_picture(path, overwrite)
    with look(), by_rename(path) as temporary:
        figure.savefig(temporary, format=path.suffix.lower()[1:], dpi=140)
