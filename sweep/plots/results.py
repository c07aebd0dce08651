"""The pictures of a result: its outputs over coordinates, its fronts, its best point's detail."""

import re
import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from sweep.analysis.constraints import Where
from sweep.analysis.display import flag_names
from sweep.analysis.eligibility import Screen
from sweep.analysis.gathering import gather
from sweep.analysis.goals import Goal, leaders, one_goal
from sweep.analysis.grouping import by_value
from sweep.analysis.pareto import two_goals
from sweep.analysis.result import Names, Result, model_of, parameters_of
from sweep.analysis.slicing import At, open_slice
from sweep.core.errors import InputError, SweepWarning
from sweep.core.names import find_name
from sweep.engine.details import detail as compute_detail
from sweep.engine.details import find_detail
from sweep.plots.captions import aim, conditions, fixed_values, heading, held
from sweep.plots.cells import Cells
from sweep.plots.curves import bars_height, draw_curves
from sweep.plots.details import draw_detail, drawable
from sweep.plots.fronts import draw_fronts
from sweep.plots.labels import equation, meaning, symbol
from sweep.plots.layout import Layout, alternatives, choose_layout
from sweep.plots.maps import draw_maps
from sweep.plots.sheet import Sheet
from sweep.plots.style import MAX_PANELS
from sweep.plots.view import Limits, View
from sweep.store.provenance import stored_options

_LONGEST_HEADING = 56


@dataclass(frozen=True)
class Question:
    """What every picture of a result asks: which points, which goal and which scales."""

    dataset: xr.Dataset
    at: At
    where: Where
    allow: Names
    maximise: list[str]
    minimise: list[str]
    limits: Limits
    log: Names | bool

    @cached_property
    def result(self) -> Result:
        return open_slice(self.dataset, self.at)

    @cached_property
    def chosen_for(self) -> list[Goal]:
        """The goals for which designs were chosen. A sweep has none."""
        found = re.findall(r"(highest|lowest) (.+?)(?: and |$)", self.dataset.attrs.get("goal", ""))
        return [Goal(n, sense == "lowest") for sense, n in found if n in self.result.variables]

    @property
    def is_front(self) -> bool:
        return len(self.chosen_for) == 2 and not (self.maximise or self.minimise)

    def draw_outputs(
        self,
        sheet: Sheet,
        typed: list[str],
        sides: tuple[str | None, str | None, str | None],
        others_fixed: bool,
        star: bool,
    ) -> None:
        result, names = self.result, self.result.names(typed)
        if text := [name for name in names if result.is_text(name)]:
            raise InputError(f"{text[0]} is text. Put it on an axis, with --x.")
        goal = self._goal(typed)
        if len(names) > MAX_PANELS:
            raise InputError(f"A picture holds {MAX_PANELS} outputs at most. Name fewer.")
        declared = [result.declared(name) for name in names or [goal.name]]
        layout = choose_layout(result, *sides, room=MAX_PANELS // len(declared))
        screen = Screen(result, self.where, self.allow, [goal.name])
        screen = _through_best(screen, goal, layout) if others_fixed else screen
        cells = Cells(screen, goal, layout, names, star)
        screen.report()
        numeric = [scale.declared for scale in cells.scales if not scale.is_categorical]
        view = View.read(self.limits, self.log, declared, numeric)
        titles = [title for title, _ in cells.panels()]
        columns = len(titles) if len(titles) > 1 and len(declared) > 1 else 0
        panels = sheet.panels(len(declared) * len(titles), columns, bars_height(cells))
        for number, each in enumerate(declared):
            row = panels[number * len(titles) :][: len(titles)]
            (draw_maps if layout.y else draw_curves)(sheet, row, cells, each.name, view)
        for axes, title in zip(panels, titles if layout.panels else [], strict=False):
            axes.set_title(title)
        moved = {n: text for n, text in held(screen.result).items() if n not in held(result)}
        through = f"through the {aim(result, goal)}: " if cells.best is not None else ""
        remarks = [*self._origin(), *cells.reduction(), *cells.whereabouts()]
        remarks += [through + ", ".join(moved.values())] if moved else []
        subject = ", ".join(meaning(d, _LONGEST_HEADING // len(declared)) for d in declared)
        self._finish(sheet, subject, [*remarks, *conditions(screen, moved)])

    def draw_fronts(self, sheet: Sheet, pareto: Names) -> None:
        result = self.result
        pair = (
            two_goals(result, pareto, self.maximise, self.minimise) if pareto else self.chosen_for
        )
        screen = Screen(result, self.where, self.allow, [goal.name for goal in pair])
        first, second = declared = [result.declared(goal.name) for goal in pair]
        view = View.read(self.limits, self.log, declared)
        remarks = draw_fronts(sheet, screen, self._alternatives() or {"": result}, pair, view)
        goals = " and ".join(aim(result, goal) for goal in pair)
        subject = f"{second.name} against {first.name}"
        self._finish(sheet, subject, [goals, *conditions(screen), *remarks])

    def draw_detail(self, sheet: Sheet, typed: list[str], name: str) -> None:
        """A slice of one point is drawn even if it is flagged, since the user chose it."""
        result, goal, model = self.result, self._goal(typed), model_of(self.result)
        find_detail(model, name)
        screen = Screen(result, self.where, self.allow, [goal.name])
        is_chosen = result.size == 1 and not screen.constraints
        places = np.zeros(1, np.int64)
        if not is_chosen:
            places = leaders(screen, goal).places
            screen.require_any()
        design = {n: values.tolist()[0] for n, values in gather(result, places).items()}
        design |= {n: v.values.item() for n, v in result.variables.items() if not v.ndim}
        value = equation(result.declared(goal.name), design[goal.name])
        remarks = [
            value if is_chosen else f"at the {goal.superlative} {value}",
            *conditions(screen),
        ]
        labels = [n for n in result.varying if result.is_text(n)]
        remarks += [equation(result.declared(n), design[n]) for n in labels]
        if flags := flag_names(design["status"], result.flags):
            warnings.warn(f"This point is flagged: {flags}.", SweepWarning, stacklevel=3)
            remarks.append(f"flagged: {flags}")
        inputs = stored_options(self.dataset) | parameters_of(result, design)
        found = compute_detail(self.dataset.attrs["model"], name, **inputs)
        chosen = typed if self.maximise or self.minimise else typed[1:]
        for absent in [n for n in chosen if result.find(n) and not find_name(n, drawable(found))]:
            warnings.warn(f"The {name} has no {absent} to draw.", SweepWarning, stacklevel=3)
            chosen = [n for n in chosen if n != absent]
        draw_detail(sheet, found, chosen, self.limits, self.log, remarks)

    def _goal(self, typed: list[str]) -> Goal:
        """The goal that is named, or that of the designs, or else the first output drawn."""
        if self.maximise or self.minimise:
            return one_goal(self.result, None, self.maximise, self.minimise)
        if len(self.chosen_for) == 1:
            return self.chosen_for[0]
        return one_goal(self.result, typed[:1], None, None)

    def _origin(self) -> list[str]:
        """In words, how designs were chosen."""
        result, swept = self.result, self.dataset.attrs.get("swept", "").split()
        free = [
            symbol(result.declared(n)) for n in swept if n in {*result.variables} - {*result.sizes}
        ]
        goals = " and ".join(aim(result, goal) for goal in self.chosen_for)
        return [f"designs of {goals}" + f" over {', '.join(free)}" * bool(free)] if goals else []

    def _alternatives(self) -> dict[str, Result]:
        """The slice at each value of an option that varies."""
        result = self.result
        name = next((name for name in alternatives(result) if result.is_text(name)), None)
        if name is None or (values := by_value(result, name, MAX_PANELS)) is None:
            return {}
        rest = {typed: v for typed, v in (self.at or {}).items() if result.find(typed) != name}
        return {
            equation(result.declared(name), value): open_slice(self.dataset, rest | {name: value})
            for value in values.values
        }

    def _finish(self, sheet: Sheet, subject: str, remarks: list[str]) -> None:
        phrases = dict.fromkeys([*remarks, *fixed_values(self.dataset, self.result.model)])
        sheet.finish(heading(self.dataset, subject), list(phrases))


def _through_best(screen: Screen, goal: Goal, layout: Layout) -> Screen:
    """The slice through the best point, along the dimensions that the picture shows."""
    result = screen.result
    drawn = {dim for name in layout.names for dim in result.variables[name].dims}
    hidden = [dim for dim, size in result.sizes.items() if dim not in drawn and size > 1]
    if not hidden:
        return screen
    place = max(leaders(screen, goal).places[0], 0)
    screen.warn_if_unfinished()
    indices = dict(zip(result.sizes, np.unravel_index(place, result.shape), strict=True))
    for dim in hidden:
        result = result.isel(dim, slice(indices[dim], indices[dim] + 1))
    return screen.over(result)
