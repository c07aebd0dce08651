"""Where a picture goes: a figure of its own or the user's axes, with its key, caption and file."""

import contextlib
import itertools
import logging
import math
import numbers
import re
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator

from sweep.core.errors import InputError, SweepWarning
from sweep.plots.labels import literal, paragraph
from sweep.plots.notebook import Picture
from sweep.plots.style import Entries, legend, look, type_size
from sweep.system.files import PathLike, by_rename, check_destination

SUFFIXES = (".png", ".svg", ".pdf")
Size = float | str | Sequence[float | str] | None

_ONE_PANEL = (7.2, 5.2)
_PANEL = (5.2, 3.7)
_DPI = 140
_INCHES = {"": 1.0, "in": 1.0, "cm": 1 / 2.54, "mm": 1 / 25.4}
_SIDES = (1.5, 50.0)
_MOST_PIXELS = 200_000_000
_PAGE_WIDTH = 7.5
"""Inches. A figure that is sized to fit a page gets a journal's type, of 8 points."""
_LETTER = 0.58 / 72
"""A letter's mean width in inches, for each point of its size."""
_log = logging.getLogger(__name__)


class Sheet:
    """Gives out the panels, collects what explains them, and finishes the picture."""

    def __init__(
        self, ax: Any, size: Size, dpi: float | None, title: str | None, caption: bool
    ) -> None:
        self._given = None if ax is None else _given_axes(ax, size)
        self._size, self._dpi = _inches(size), _checked_dpi(dpi)
        self._title, self._has_caption = title, caption
        self._panels: list[Axes] = []
        self._columns = 1
        self.figure: Figure = (
            self._given[0].figure.figure
            if self._given
            else Picture(_ONE_PANEL, layout="constrained")
        )
        self.key: Entries = {}
        """The meanings of the marks."""
        self.series: tuple[str, list[tuple[str, Artist]]] = "", []
        """The coordinate that tells curves apart, and the colour of each of its values."""
        self.last_touches: list[Callable[[], None]] = []
        """What must wait until the panels have their final size."""

    @property
    def is_borrowed(self) -> bool:
        return self._given is not None

    def look(self) -> contextlib.AbstractContextManager[None]:
        is_small = self._size and self._size[0] <= _PAGE_WIDTH
        return look(None if self.is_borrowed else 8 if is_small else 10)

    def panels(self, count: int, columns: int = 0, height: float = 0.0) -> list[Axes]:
        """`count` axes in rows, each `height` inches high if the user has not chosen a size."""
        if self._given and len(self._given) != count:
            raise InputError(
                f"This picture has {count} panel{'s' * (count > 1)}, and ax has "
                f"{len(self._given)}. Give axes for each, or choose other outputs or a slice."
            )
        columns = columns or (1 if count == 1 else 2 if count in (2, 4) else 3)
        rows = math.ceil(count / columns)
        if not self._given and (count > 1 or height):
            width = _ONE_PANEL[0] if columns == 1 else _PANEL[0] * columns
            self.figure.set_size_inches(width, (height or _PANEL[1]) * rows + 0.6)
        self._panels = self._given or [
            self.figure.add_subplot(rows, columns, number + 1) for number in range(count)
        ]
        self._columns = columns
        return self._panels

    def finish(self, heading: str, remarks: list[str]) -> None:
        """`remarks` say what the picture is conditional on."""
        if not self._has_caption:
            _log.info("Caption: %s", "; ".join([heading, *remarks]))
            heading, remarks = "", []
        if self._given:
            self._explain_inside(self._title or "", remarks)
        else:
            self._explain_around(heading if self._title is None else self._title, remarks)
        self._lay_out()
        for axes in self._given or self.figure.axes:
            _thin_ticks(axes)
        for touch in self.last_touches:
            touch()
        if self._dpi and not self._given:
            self.figure.set_dpi(self._resolution())

    def save(self, path: PathLike, overwrite: bool) -> None:
        path, dpi = check_picture(path, overwrite), self._resolution()
        exact: dict[Any, Any] = {"savefig.bbox": "standard"} if self._size else {}
        with look(), mpl.rc_context(exact), by_rename(path) as temporary:
            self.figure.savefig(temporary, format=path.suffix.lower()[1:], dpi=dpi)

    def _resolution(self) -> float:
        dpi = self._dpi or _DPI
        if (pixels := self.figure.get_size_inches().prod() * dpi**2) > _MOST_PIXELS:
            raise InputError(
                f"That is {pixels:,.0f} pixels, and the limit is {_MOST_PIXELS:,}. "
                "Give a smaller size or dpi."
            )
        return dpi

    def _lay_out(self) -> None:
        if self.figure.axes and (engine := self.figure.get_layout_engine()):
            engine.execute(self.figure)

    def _explain_inside(self, title: str, remarks: list[str]) -> None:
        """The rest of the figure is the user's, so all stays with the axes."""
        first, (name, series) = self._panels[0], self.series
        entries = [*((f"{name} = {label}", mark) for label, mark in series), *self.key.items()]
        if entries:
            legend(self._panels[-1], entries, loc="best", frameon=True, fontsize=type_size(0.8))
        self._lay_out()
        letters = first.bbox.width / self.figure.dpi / (type_size(0.7) * _LETTER)
        lift = 4 + type_size(1.7) * bool(first.get_title())
        for text, size, colour in (
            (paragraph(remarks, int(letters)), type_size(0.7), "#555555"),
            (literal(title), type_size(1.1), "black"),
        ):
            if text:
                font: dict[str, Any] = {"ha": "center", "va": "bottom", "size": size, "c": colour}
                first.annotate(text, (0.5, 1), (0, lift), "axes fraction", "offset points", **font)
                lift += 3 + 1.2 * size * len(text.splitlines())

    def _explain_around(self, heading: str, remarks: list[str]) -> None:
        figure, (name, series) = self.figure, self.series
        width, height = figure.get_size_inches()
        if self._size:
            width, height = (*self._size, max(height * self._size[0] / width, 1.8))[:2]
        texts = [([heading], type_size(1.2), "black"), (remarks, type_size(0.8), "#555555")]
        blocks = [(paragraph(t, int(width / (s * _LETTER))), s, c) for t, s, c in texts if any(t)]
        depths = [0.04 + 1.25 * size / 72 * len(text.splitlines()) for text, size, _ in blocks]
        if len(self._size) < 2:
            height += sum(depths)
        elif remarks and sum(depths) > 0.45 * height:
            message = f"The caption does not fit this size, and is left out: {'; '.join(remarks)}"
            warnings.warn(message, SweepWarning, stacklevel=2)
            return self._explain_around(heading, [])
        figure.set_size_inches(width, height)
        for number, (text, size, colour) in enumerate(blocks):
            top = 1 - (0.06 + sum(depths[:number])) / height
            figure.text(0.5, top, text, ha="center", va="top", size=size, color=colour)
        room = 1 - (sum(depths) + 0.06 * bool(blocks)) / height
        figure.set_layout_engine("constrained", rect=(0, 0, 1, room))
        if series:
            beside: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
            corner = self._panels[: self._columns][-1]
            legend(corner, series, title=literal(name), ncols=-(-len(series) // 20), **beside)
        if self.key:
            letters, lengths = width / (type_size(0.9) * _LETTER), [len(k) + 8 for k in self.key]
            columns = len(lengths) if sum(lengths) < letters else int(letters // max(lengths))
            legend(figure, self.key.items(), loc="outside lower center", ncols=max(columns, 1))


def check_picture(path: PathLike, overwrite: bool) -> Path:
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"Cannot draw to {path}. End its name with {', '.join(SUFFIXES)}.")
    return check_destination(path, overwrite)


def _thin_ticks(axes: Axes) -> None:
    """Matplotlib spaces ticks for numbers of three digits, and longer ones run together."""
    locator = axes.xaxis.get_major_locator()
    for count in (5, 4, 3, 2) if isinstance(locator, AutoLocator) else ():
        boxes = [label.get_window_extent().padded(2) for label in axes.get_xticklabels()]
        if not any(left.overlaps(right) for left, right in itertools.pairwise(boxes)):
            break
        axes.locator_params("x", nbins=count)


def _given_axes(ax: Any, size: Size) -> list[Axes]:
    given = list(np.ravel(ax))
    if not given or not all(isinstance(axes, Axes) for axes in given):
        raise InputError("ax takes Matplotlib axes, or a list of them with one for each panel.")
    if size is not None:
        raise InputError("With ax the figure is yours, and so is its size. Leave out size.")
    return given


def _inches(size: Size) -> tuple[float, ...]:
    """Nothing, the width, or the width and the height. In `85x60mm` the unit serves both."""
    if size is None:
        return ()
    text = size if isinstance(size, str) else "x".join(map(str, np.ravel(np.array(size, object))))
    side = r"\s*(\d+\.?\d*)\s*(mm|cm|in|)\s*"
    found = re.fullmatch(f"{side}(?:[x×,]{side})?", text.lower())
    width, unit, height, last = found.groups("") if found else ("0", "", "", "")
    sides = [(width, unit or last), (height, last or unit)]
    inches = tuple(round(float(number) * _INCHES[unit], 9) for number, unit in sides if number)
    if not all(_SIDES[0] <= length <= _SIDES[1] for length in inches):
        raise InputError(
            f"size = {size!r}: give a width, or a width and a height, as in 85mm or 85x60mm. "
            f"A bare number is inches, and a side runs from {_SIDES[0]:g} to {_SIDES[1]:g} of them."
        )
    return inches


def _checked_dpi(dpi: Any) -> float | None:
    if dpi is not None and not (isinstance(dpi, numbers.Real) and 30 <= float(dpi) <= 2400):
        raise InputError(f"dpi = {dpi!r}: give a number from 30 to 2400.")
    return None if dpi is None else float(dpi)
