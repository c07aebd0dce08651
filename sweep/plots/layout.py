"""Which coordinates go on a picture's axes, and how finely."""

import math
from typing import NamedTuple

import numpy as np

from sweep.analysis.grouping import Grouping, by_bins, by_value
from sweep.analysis.result import Result
from sweep.core.errors import InputError
from sweep.plots.style import COLOURS, MAX_PANELS

MAX_CATEGORIES = 60
MAX_DOTS = 2000
"""Up to this many scattered points are drawn one by one, and more in bins."""
_MAP_CELLS = 500
_CURVE_POINTS = 4000
_MOST_REPEATED = 200
_BY_BINS = 6
_FEW = 5


class Layout(NamedTuple):
    """A map has `y`. Curves have none, and there is one for each value of `by`."""

    x: str
    y: str | None = None
    by: str | None = None
    panels: tuple[str, ...] = ()
    """The picture is repeated for each of their values."""

    @property
    def names(self) -> list[str]:
        return [name for name in (*self.panels, self.x, self.y, self.by) if name]


def choose_layout(
    result: Result, x: str | None, y: str | None, by: str | None, room: int = MAX_PANELS
) -> Layout:
    """What the user named, completed with the coordinates that have the most values.

    Alternatives are set side by side, in up to `room` panels: to hold them at the best point
    would show only the more flattering theory.
    """
    x, y, by = (None if typed is None else _coordinate(result, typed) for typed in (x, y, by))
    named = [name for name in (x, y, by) if name]
    if y and by and not x:
        raise InputError(
            "--y asks for a map, and --by for curves. Keep one, or add --x for a map of each value."
        )
    if len(set(named)) < len(named):
        raise InputError(f"{named[-1]} is named twice. Choose two different coordinates.")
    counts = alternatives(result)
    free = [name for name in _candidates(result, counts) if name not in named]
    compared = [name for name in counts if name not in named]
    if not x and not free:
        free, compared = compared[:1], compared[1:]
    layout = _completed(result, x, y, None if y else by, free)
    if compared and not (layout.y or layout.by):
        layout = layout._replace(by=compared.pop(0))
    panels = []
    if y and by:
        if (each := by_value(result, by, room)) is None:
            raise InputError(f"{by} has over {room} values, too many for a map each. Select some.")
        panels, counts[by] = [by], len(each)
    for name in compared:
        if math.prod(counts[n] for n in (*panels, name)) <= room:
            panels.append(name)
    return layout._replace(panels=tuple(panels))


def alternatives(result: Result) -> dict[str, int]:
    """The options that vary, and the short axes of text, with the count of each one's values."""
    options = {option.name for option in result.model.options} if result.model else set()
    found = {
        name: by_value(result, name, MAX_PANELS)
        for name in result.varying
        if name in options or (result.is_axis(name) and result.is_text(name))
    }
    return {name: len(values) for name, values in found.items() if values and len(values) > 1}


def _completed(
    result: Result, x: str | None, y: str | None, by: str | None, free: list[str]
) -> Layout:
    longest = sorted(free, key=lambda name: -result.variables[name].size)
    if not x and (y or by):
        if not free:
            raise InputError(f"Only {y or by} varies here. Put it along the bottom, with --x.")
        return Layout(longest[0], y, by)
    if x:
        others = [n for n in free if result.variables[n].dims != result.variables[x].dims]
        is_one_short = len(others) == 1 and result.variables[others[0]].size <= len(COLOURS)
        return Layout(x, y, by or (others[0] if is_one_short and not y else None))
    return _default(result, free, longest)


def _default(result: Result, free: list[str], longest: list[str]) -> Layout:
    if len(free) < 2:
        return Layout(free[0] if free else next(iter(result.sizes)))
    numbers = [name for name in longest if not _counts_cases(result, name)]
    cases = [name for name in free if name not in numbers]
    if cases and result.variables[cases[0]].size <= len(COLOURS) and numbers:
        return Layout(numbers[0], by=cases[0])
    first, second = [*numbers, *cases][:2]
    if result.variables[second].size <= _FEW:
        return Layout(first, by=second)
    if len(numbers) > 1:
        first, second = sorted((first, second), key=[*result.coordinates].index)
    return Layout(first, second)


def _candidates(result: Result, compared: dict[str, int]) -> list[str]:
    """A coordinate for each dimension that varies. Many scattered points offer their parameters."""
    names = []
    for dim in [dim for dim, size in result.sizes.items() if size > 1 and dim not in compared]:
        along = [n for n in result.varying if result.variables[n].dims == (dim,) and n != dim]
        repeats = math.prod(compared.get(name, 1) for name in along)
        along = [name for name in along if name not in compared]
        texts = [name for name in along if result.is_text(name)]
        numbers = [
            name for name in along if name not in texts and by_value(result, name, 1) is None
        ]
        size = result.sizes[dim]
        if result.is_axis(dim):
            names.append(dim)
        elif size > MAX_CATEGORIES or (numbers and not texts and (size > 20 or len(numbers) == 1)):
            names += numbers or [dim]
        else:
            telling = (n for n in texts if not by_value(result, n, -(-size // repeats) - 1))
            names.append(next(telling, dim))
    return names


def _counts_cases(result: Result, name: str) -> bool:
    return result.is_text(name) or result.variables[name].dtype.kind in "biu"


def _coordinate(result: Result, typed: str) -> str:
    name = result.name(typed)
    if name not in result.varying and name not in result.sizes:
        cure = " For one output against another use --pareto." if name in result.outputs else ""
        raise InputError(
            f"{name} is not swept in this result. "
            f"Choose from: {', '.join(result.varying) or 'none'}.{cure}"
        )
    return name


def groupings_for(result: Result, layout: Layout) -> list[Grouping]:
    """The picture's cells: the panels, and in each (x, y), (x, by) or (x)."""
    panels = [by_value(result, name, MAX_PANELS) for name in layout.panels]
    return [*filter(None, panels), *_within_a_panel(result, layout)]


def _within_a_panel(result: Result, layout: Layout) -> list[Grouping]:
    if layout.y:
        names = (layout.x, layout.y)
        count = max(result.variables[name].size for name in names)
        scattered = sum(not _is_gridded(result, name) for name in names)
        bins = _MAP_CELLS if count <= MAX_DOTS and scattered == 2 else _bins(count, scattered)
        return [_grouping(result, name, _MAP_CELLS, bins) for name in names]
    count = result.variables[layout.x].size
    bins = _CURVE_POINTS if count <= MAX_DOTS else _bins(count, 1)
    x = _grouping(result, layout.x, _CURVE_POINTS, bins)
    return [x, _grouping(result, layout.by, _MOST_REPEATED, _BY_BINS)] if layout.by else [x]


def _is_gridded(result: Result, name: str) -> bool:
    """An axis, or a parameter that no other varies with."""
    dims = result.variables[name].dims
    along = [
        n
        for n in result.varying
        if result.variables[n].dims == dims and not _counts_cases(result, n)
    ]
    return result.is_axis(name) or (len(dims) == 1 and along == [name])


def _bins(points: int, dimensions: int) -> int:
    """So many that a bin's best comes from a few dozen points at least."""
    return int(np.clip((points / 30) ** (1 / max(dimensions, 1)), 10, 100))


def _grouping(result: Result, name: str, most: int, bins: int) -> Grouping:
    if result.is_text(name):
        if grouping := by_value(result, name, MAX_CATEGORIES):
            return grouping
        raise InputError(f"{name} has over {MAX_CATEGORIES} values, too many to draw. Select some.")
    if _is_gridded(result, name):
        return by_value(result, name, most) or by_bins(
            result, name, most if result.is_axis(name) else bins
        )
    count = result.variables[name].size
    repeats = MAX_CATEGORIES if _counts_cases(result, name) else max(count // 2, 1)
    return by_value(result, name, min(repeats, _MOST_REPEATED)) or by_bins(result, name, bins)
