"""Colour scales: centred on zero for signed values, and not wasted on outliers."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import NDArray

from sweep.core.declaration import Array
from sweep.core.errors import InputError
from sweep.plots.labels import number
from sweep.plots.view import Range

Extend = Literal["neither", "min", "max", "both"]


class ColourScale(NamedTuple):
    """A colour between each pair of levels, and one past each end that `extend` names."""

    levels: Array
    colours: Array
    extend: Extend
    ticks: Array
    """The levels that get a number and a line."""
    is_log: bool

    @property
    def inks(self) -> list[str]:
        """For each tick, a colour of line and label that shows on its band."""
        brightness = self.mappable.to_rgba(self.ticks)[:, :3] @ [0.3, 0.59, 0.11]
        return ["white" if level < 0.4 else "black" for level in brightness]

    @property
    def norm(self) -> BoundaryNorm:
        return BoundaryNorm(self.levels, len(self.colours), extend=self.extend)

    @property
    def mappable(self) -> ScalarMappable:
        return ScalarMappable(self.norm, ListedColormap(self.colours))

    def fill(self, axes: Axes, x: Array, y: Array, values: Array) -> None:
        """Filled contours of values over (x, y)."""
        field = np.ma.masked_invalid(values.T)
        axes.contourf(x, y, field, self.levels, colors=self.colours, extend=self.extend)

    def explain(self, panels: Sequence[Axes], label: str) -> None:
        """One colour bar for all the panels."""
        bar = panels[0].figure.colorbar(
            self.mappable,
            ax=panels if len(panels) > 1 else panels[0],
            label=label,
            pad=0.02,
            aspect=28,
            ticks=self.ticks,
            format=FuncFormatter(lambda level, _: number(level, 6)) if self.is_log else None,
        )
        bar.minorticks_off()


def colour_scale(
    values: Array,
    trusted: NDArray[np.bool_] | None = None,
    best: float = np.nan,
    limits: Range = (None, None),
    log: bool = False,
) -> ColourScale:
    """Levels between the `limits`, or else round ones that resolve the `trusted` values."""
    finite = np.isfinite(values)
    least, most = (values[finite].min(), values[finite].max()) if finite.any() else (0.0, 1.0)
    if log:
        # Values that cross zero come as near to it as the grid happens to let them.
        low, high = float(np.percentile(values[values > 0], 2 * (least <= 0))), float(most)
    else:
        low, high = _bulk(values[finite], None if trusted is None else trusted[finite], best)
    is_signed = not log and min(-least, most) > 1e-9 * (high - low)
    if is_signed:
        low, high = min(low, 0.0), max(high, 0.0)
    if high - low <= 1e-12 * abs(high):
        low, high = low - 0.05 * abs(low), (high + 0.05 * abs(high)) or 1.0
    low, high = _unless_given(low, high, limits)
    if low >= high:
        raise InputError("No value is within the limits of the colours. Give both ends.")
    levels, ticks = (_log_levels if log and high > 5 * low else _even_levels)(low, high)
    levels = _ending_at(levels, limits)
    slack = 1e-9 * np.diff(levels).min()
    ticks = np.clip(
        ticks[(ticks > levels[0] - slack) & (ticks < levels[-1] + slack)], *levels[[0, -1]]
    )
    below, above = int(least < levels[0]), int(most > levels[-1])
    places = np.log(levels) if log else levels
    padded = np.pad(places, 1, "reflect", reflect_type="odd")
    middles = ((padded[1:] + padded[:-1]) / 2)[1 - below : len(levels) + above]
    if is_signed if limits == (None, None) else levels[0] < 0 < levels[-1]:
        colours = mpl.colormaps["RdBu_r"](0.5 + 0.42 * middles / np.abs(levels).max())
    else:
        colours = mpl.colormaps["viridis"](0.12 + 0.88 * (middles - places[0]) / np.ptp(places))
    return ColourScale(levels, colours, get_args(Extend)[below + 2 * above], ticks, log)


def _bulk(values: Array, trusted: NDArray[np.bool_] | None, best: float) -> tuple[float, float]:
    """The range without its far tails, though it always reaches `best`."""
    everything = values if values.size else np.array([0.0, 1.0])
    core = everything if trusted is None else values[trusted]
    core = core if core.size > 20 and np.ptp(core) > 0 else everything
    lower, upper = np.percentile(core, [10, 90])
    reach = upper - lower if core.size > 20 and upper > lower else np.inf
    low, high = max(everything.min(), lower - reach), min(everything.max(), upper + reach)
    return np.fmin(low, best), np.fmax(high, best)


def _even_levels(low: float, high: float) -> tuple[Array, Array]:
    """Levels, and as ticks every other one, zero among them."""
    levels = np.asarray(MaxNLocator(20, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    return levels, levels[np.rint(levels / (levels[1] - levels[0])) % 2 == 0]


def _log_levels(low: float, high: float) -> tuple[Array, Array]:
    first, last = np.floor(np.log10(low)), np.ceil(np.log10(high))
    decades = np.log10(high) - np.log10(low)
    steps = (1, 1.5, 2, 3, 5, 7) if decades < 3.5 else (1, 2, 5) if decades < 8 else (1,)
    stride = np.ceil(decades / 24)
    levels = np.outer(10 ** np.arange(first, last + stride, stride), steps).ravel()
    ticks = levels[:: 2 if len(steps) != 3 else 3]
    start, stop = np.searchsorted(levels, [low * (1 + 1e-9), high * (1 - 1e-9)])
    return levels[start - 1 : stop + 1], ticks


def _ending_at(levels: Array, limits: Range) -> Array:
    """The user's own ends, in place of the levels at and past them."""
    low, high = _unless_given(levels[0], levels[-1], limits)
    inside = (levels > low) & (levels < high)
    apart = ~np.isclose(levels[:, None], [low, high], 1e-12, 0).any(axis=1)
    return np.concatenate([[low], levels[inside & apart], [high]])


def _unless_given(low: float, high: float, limits: Range) -> tuple[float, float]:
    return low if limits[0] is None else limits[0], high if limits[1] is None else limits[1]
