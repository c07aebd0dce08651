"""The point that stands for each cell of a picture: the best one in it."""

import copy
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import NDArray

from sweep.analysis.constraints import all_of
from sweep.analysis.display import shown
from sweep.analysis.eligibility import ELIGIBLE, Screen
from sweep.analysis.gathering import gather
from sweep.analysis.goals import Goal, leaders
from sweep.analysis.grouping import Grouping
from sweep.core.declaration import NOT_COMPUTED, Parameter
from sweep.plots.captions import aim
from sweep.plots.labels import axis_label, equation, literal, symbol, value_label
from sweep.plots.layout import MAX_CATEGORIES, Layout, groupings_for
from sweep.plots.style import HATCH, INK, Entries, star
from sweep.plots.view import View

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
            return [value_label(self.declared, value) for value in self.grouping.values.tolist()]
        edges = [value_label(self.declared, edge) for edge in self.grouping.edges]
        return [f"{low} to {high}" for low, high in itertools.pairwise(edges)]

    def mark(self, axes: Axes, side: str, view: View) -> None:
        """Label and tick the axes' side "x" or "y"."""
        axis = axes.xaxis if side == "x" else axes.yaxis
        axis.set_label_text(axis_label(self.declared))
        if self.is_categorical:
            is_crowded = side == "x" and sum(len(label) + 2 for label in self.labels) > 50
            slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if is_crowded else {}
            step = -(-len(self.grouping) // MAX_CATEGORIES)
            axis.set_ticks(self.positions[::step], [*map(literal, self.labels[::step])], **slant)
        else:
            view.apply(axes, side, self.declared.name, self.positions, self.grouping.logarithmic)


class Cells:
    """Arrays over the groupings. A cell with no eligible point shows the best that it has."""

    def __init__(
        self, screen: Screen, goal: Goal, layout: Layout, names: list[str], starred: bool
    ) -> None:
        result, groupings = screen.result, groupings_for(screen.result, layout)
        self.screen, self.goal = screen, goal
        self._all = [Scale(grouping, result.declared(grouping.name)) for grouping in groupings]
        self.scales = self._all[len(layout.panels) :]
        """Those within a panel."""
        chosen = leaders(screen, goal, groupings)
        places, scores = chosen.places[..., 0], chosen.scores[..., 0]
        flags = result.model.flags if result.model else ()
        edges = [name for flag in flags for name in flag.edge or () if name in result.variables]
        needed = [*screen.names, *names, *layout.names, *map(str, edges)]
        self.arrays = gather(result, places, list(dict.fromkeys(needed)))
        self.present: Mask = places >= 0
        self.is_envelope = screen.counts["points"] > np.count_nonzero(self.present)
        status = self.arrays["status"]
        if "goal" in result.dataset.attrs:  # Designs mark a group in which nothing qualified.
            status = np.where(status == NOT_COMPUTED.bit, 0, status)
        self.raised = np.where(self.present, status & screen.barred, 0)
        self.eligible: Mask = chosen.standings[..., 0] == ELIGIBLE
        met = all_of((test.holds(self.arrays) for test in screen.constraints), places.shape)
        self.infeasible: Mask = self.present & ~met
        first_best = np.lexsort(
            (places.ravel(), -np.where(self.eligible, scores, -np.inf).ravel())
        )[0]
        self.best = np.unravel_index(first_best, places.shape) if self.eligible.any() else None
        self._star: Entries = {}
        if starred and self.best is not None and places.size > 1:
            self._star[f"{goal.superlative} {self._at_best(goal.name)}"] = Line2D([], [], **star())
        every = np.bitwise_or.reduce(self.raised, axis=None)
        self._flags = ", ".join(name for name, bit in result.flags.items() if every & bit)

    @property
    def flagged(self) -> Mask:
        return self.raised != 0

    def panels(self) -> list[tuple[str, "Cells"]]:
        """The title and the cells of each panel."""
        across = self._all[: -len(self.scales)]
        found = []
        for index in np.ndindex(*(len(scale.grouping) for scale in across)):
            part = copy.copy(self)
            part.arrays = {name: array[index] for name, array in self.arrays.items()}
            for name in ("present", "raised", "eligible", "infeasible"):
                setattr(part, name, getattr(self, name)[index])
            is_here = self.best is not None and self.best[: len(index)] == index
            part.best = self.best[len(index) :] if self.best and is_here else None
            values = zip(across, index, strict=True)
            title = ", ".join(f"{symbol(s.declared)} = {s.labels[i]}" for s, i in values)
            found.append((literal(title), part))
        return found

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

    def draw_star(self, axes: Axes, x: NDArray[Any], y: NDArray[Any]) -> None:
        """Call it once the limits are set: a star on the frame is whole, and one past it is not."""
        if self._star and self.best is not None:
            spot = x[self.best], y[self.best]
            limits = sorted(axes.get_xlim()), sorted(axes.get_ylim())
            is_inside = all(low <= at <= high for at, (low, high) in zip(spot, limits, strict=True))
            axes.plot(*spot, **star(), clip_on=not is_inside, scalex=False, scaley=False)

    def reduction(self) -> list[str]:
        """In words, what each cell's point was chosen among."""
        result, drawn = self.screen.result, [scale.grouping.name for scale in self._all]
        if not self.is_envelope:
            return []
        others = [
            symbol(result.declared(dim)) if result.is_axis(dim) else "the points"
            for dim, size in result.sizes.items()
            if size > 1 and dim not in drawn and not self._names_each(dim)
        ]
        in_bins = " in each bin" if any(scale.is_binned for scale in self.scales) else ""
        among = f" over {', '.join(others)}" if others else ""
        return [f"at the {aim(result, self.goal)}{among}{in_bins}"]

    def _names_each(self, dim: str) -> bool:
        variables, size = self.screen.result.variables, self.screen.result.sizes[dim]
        return any(
            variables[s.grouping.name].dims == (dim,) and len(s.grouping) == size for s in self._all
        )

    def whereabouts(self) -> list[str]:
        """In words, where the star is."""
        if self.best is None:
            return ["no point qualifies"]
        names = [scale.grouping.name for scale in self._all]
        return ["☆ at " + ", ".join(map(self._at_best, names))] if self._star else []

    def _at_best(self, name: str) -> str:
        value = np.asarray(self.arrays[name][self.best]).item()
        return equation(self.screen.result.declared(name), value)

    def key(self, flagged: Artist | None = None, infeasible: Artist | None = None) -> Entries:
        """The legend's entries for the marks that this picture has."""
        entries = dict(self._star)
        if self.flagged.any():
            entries[self._flags.replace("_", " ")] = flagged or Patch(
                fill=False, hatch=HATCH, edgecolor=INK, linewidth=0.6
            )
        if self.infeasible.any():
            entries["outside the constraints"] = infeasible or Patch(
                facecolor="#dddddd", edgecolor=INK, linestyle="--"
            )
        return entries
