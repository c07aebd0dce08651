"""The point that stands for each cell of a picture: the best one in it."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import NDArray

from sweep.analysis.constraints import all_of
from sweep.analysis.display import shown
from sweep.analysis.eligibility import ELIGIBLE, Screen
from sweep.analysis.gathering import gather
from sweep.analysis.goals import Goal, leaders
from sweep.analysis.grouping import Grouping
from sweep.core.declaration import Parameter
from sweep.plots.labels import axis_label, equation, literal, symbol, value_label
from sweep.plots.layout import MAX_CATEGORIES
from sweep.plots.style import HATCH, INK, STAR

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Scale:
    """A grouping along one side of a picture."""

    grouping: Grouping
    declared: Parameter

    @property
    def is_binned(self) -> bool:
        return self.grouping.edges is not None

    @property
    def is_categorical(self) -> bool:
        values = self.grouping.values
        if values.dtype.kind in "iu":
            return len(values) <= MAX_CATEGORIES
        return values.dtype.kind != "f" or len(values) < 2 or not np.isfinite(values).all()

    @property
    def positions(self) -> NDArray[Any]:
        if self.is_categorical:
            return np.arange(len(self.grouping))
        return shown(self.declared, self.grouping.values)

    @property
    def labels(self) -> list[str]:
        if self.grouping.edges is None:
            return [value_label(self.declared, value) for value in self.grouping.values]
        edges = [value_label(self.declared, edge) for edge in self.grouping.edges]
        return [f"{low} to {high}" for low, high in itertools.pairwise(edges)]

    def mark(self, axes: Axes, side: str) -> None:
        """Label and tick the axes' side "x" or "y"."""
        axis = axes.xaxis if side == "x" else axes.yaxis
        axis.set_label_text(axis_label(self.declared))
        if self.is_categorical:
            is_crowded = side == "x" and sum(len(label) + 2 for label in self.labels) > 50
            slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if is_crowded else {}
            step = -(-len(self.grouping) // MAX_CATEGORIES)
            axis.set_ticks(self.positions[::step], [*map(literal, self.labels[::step])], **slant)
        elif self.grouping.logarithmic:
            axes.set(**{f"{side}scale": "log"})
            decades = np.log10(self.positions[-1] / self.positions[0])
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 3 else (1,)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())


class Cells:
    """Arrays over the groupings. A cell with no eligible point shows the best that it has."""

    def __init__(
        self, screen: Screen, goal: Goal, groupings: list[Grouping], names: list[str]
    ) -> None:
        result = screen.result
        self.screen, self.goal = screen, goal
        self.scales = [Scale(grouping, result.declared(grouping.name)) for grouping in groupings]
        chosen = leaders(screen, goal, groupings)
        places, scores = chosen.places[..., 0], chosen.scores[..., 0]
        needed = [*screen.names, *names, *(grouping.name for grouping in groupings)]
        self.arrays = gather(result, places, list(dict.fromkeys(needed)))
        self.present: Mask = places >= 0
        self.eligible: Mask = chosen.standings[..., 0] == ELIGIBLE
        self.flagged: Mask = self.present & (self.arrays["status"] & screen.barred != 0)
        met = all_of((test.holds(self.arrays) for test in screen.constraints), places.shape)
        self.infeasible: Mask = self.present & ~met
        self.is_envelope = screen.counts["points"] > np.count_nonzero(self.present)
        first_best = np.lexsort(
            (places.ravel(), -np.where(self.eligible, scores, -np.inf).ravel())
        )[0]
        self.best = np.unravel_index(first_best, places.shape) if self.eligible.any() else None

    def values(self, name: str) -> NDArray[np.float64]:
        """A variable as it is shown, and NaN where it has no finite value."""
        values = shown(self.screen.result.declared(name), self.arrays[name].astype(float))
        return np.where(self.present & np.isfinite(values), values, np.nan)

    def position(self, side: int) -> NDArray[Any]:
        """Where each cell's point lies along a scale."""
        scale = self.scales[side]
        if scale.is_binned:
            return self.values(scale.grouping.name)
        return scale.positions[np.indices(self.present.shape)[side]]

    def reduction(self) -> list[str]:
        """In words, what each cell's point was chosen among."""
        if not self.is_envelope:
            return []
        result, drawn = self.screen.result, [scale.grouping.name for scale in self.scales]
        others = [
            symbol(result.declared(dim)) if result.is_axis(dim) else "the points"
            for dim, size in result.sizes.items()
            if size > 1 and dim not in drawn and not self._names_each(dim)
        ]
        in_bins = " in each bin" if any(scale.is_binned for scale in self.scales) else ""
        among = f" over {', '.join(others)}" if others else ""
        return [f"at the {self.goal}{among}{in_bins}"]

    def _names_each(self, dim: str) -> bool:
        variables, size = self.screen.result.variables, self.screen.result.sizes[dim]
        return any(
            variables[s.grouping.name].dims == (dim,) and len(s.grouping) == size
            for s in self.scales
        )

    def whereabouts(self) -> list[str]:
        """In words, where the star is."""
        if self.best is None or self.present.size == 1:
            return []
        return ["☆ at " + ", ".join(self._at_best(scale.grouping.name) for scale in self.scales)]

    def _at_best(self, name: str) -> str:
        return equation(self.screen.result.declared(name), self.arrays[name][self.best])

    def flag_label(self) -> str:
        raised = np.bitwise_or.reduce(self.arrays["status"][self.flagged]) & self.screen.barred
        names = (name for name, bit in self.screen.result.flags.items() if raised & bit)
        return ", ".join(names).replace("_", " ")

    def key(
        self, flagged: Artist | None = None, infeasible: Artist | None = None
    ) -> dict[str, Artist]:
        """The legend's entries for the marks that this picture has."""
        entries: dict[str, Artist] = {}
        if self.best is not None and self.present.size > 1:
            entries[f"{self.goal.superlative} {self._at_best(self.goal.name)}"] = Line2D(
                [], [], **STAR
            )
        if self.flagged.any():
            entries[self.flag_label()] = flagged or Patch(
                fill=False, hatch=HATCH, edgecolor=INK, linewidth=0.6
            )
        if self.infeasible.any():
            entries["outside the constraints"] = infeasible or Patch(
                facecolor="#dddddd", edgecolor=INK, linestyle="--"
            )
        return entries
