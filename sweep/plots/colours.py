"""Colour scales: centred on zero for signed values, and not wasted on outliers."""

from typing import Literal, NamedTuple, get_args

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from sweep.core.declaration import Array

Extend = Literal["neither", "min", "max", "both"]


class ColourScale(NamedTuple):
    """A colour between each pair of levels, and one past each end that `extend` names."""

    levels: Array
    colours: Array
    extend: Extend

    @property
    def ticks(self) -> Array:
        """Every other level, zero among them."""
        return self.levels[np.rint(self.levels / (self.levels[1] - self.levels[0])) % 2 == 0]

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

    def explain(self, axes: Axes, label: str) -> None:
        axes.figure.colorbar(
            self.mappable, ax=axes, label=label, pad=0.02, aspect=28, ticks=self.ticks
        )


def colour_scale(
    values: Array, trusted: NDArray[np.bool_] | None = None, best: float = np.nan
) -> ColourScale:
    """Levels that resolve the bulk of the `trusted` values and reach `best`. Far tails are cut."""
    finite = np.isfinite(values)
    everything = values[finite] if finite.any() else np.array([0.0, 1.0])
    least, most = everything.min(), everything.max()
    core = values[finite & trusted] if trusted is not None else everything
    core = core if core.size > 20 and np.ptp(core) > 0 else everything
    lower, upper = np.percentile(core, [10, 90])
    reach = upper - lower if core.size > 20 and upper > lower else np.inf
    low, high = np.fmin(max(least, lower - reach), best), np.fmax(min(most, upper + reach), best)
    is_signed = min(-least, most) > 1e-9 * (high - low)
    if is_signed:
        low, high = min(low, 0.0), max(high, 0.0)
    if high - low <= 1e-12 * abs(high):
        low, high = low - 0.05 * abs(low), (high + 0.05 * abs(high)) or 1.0
    levels = np.asarray(MaxNLocator(20, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    below, above = int(least < levels[0]), int(most > levels[-1])
    half_step = (levels[1] - levels[0]) / 2
    middles = np.append(levels - half_step, levels[-1] + half_step)[1 - below : len(levels) + above]
    if is_signed:
        colours = mpl.colormaps["RdBu_r"](0.5 + 0.42 * middles / np.abs(levels).max())
    else:
        colours = mpl.colormaps["viridis"](0.12 + 0.88 * (middles - levels[0]) / np.ptp(levels))
    return ColourScale(levels, colours, get_args(Extend)[below + 2 * above])
