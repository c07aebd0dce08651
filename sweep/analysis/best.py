"""`sweep.best`: the best points of a result."""

import logging
import math
import numbers
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from sweep.analysis.constraints import Where
from sweep.analysis.eligibility import Screen
from sweep.analysis.gathering import as_designs, free_name, gather
from sweep.analysis.goals import one_goal, podium
from sweep.analysis.grouping import Grouping, by_value
from sweep.analysis.result import Names, Result, listed
from sweep.analysis.slicing import At, open_slice
from sweep.analysis.streaming import Arrays, Places
from sweep.core.errors import InputError
from sweep.store.provenance import stored_model
from sweep.store.reading import Source

MAX_DESIGNS = 1_000_000
_log = logging.getLogger(__name__)


def best(
    result: Source,
    output: Names = None,
    *,
    maximise: Names = None,
    minimise: Names = None,
    where: Where = None,
    at: At = None,
    allow: Names = None,
    top: int | None = None,
    per: Names = None,
    polish: bool = False,
    maximize: Names = None,
    minimize: Names = None,
    model: Any = None,
) -> xr.Dataset:
    """The best point of a result: a dataset, a file or a folder of shards, read as a stream.

    The goal is `output` (by default the result's first) in the model's own sense of better,
    or the name given as `maximise` or `minimise` (also `maximize`, `minimize`).

    where: constraints, such as ["CT >= 0.5", "thrust / power > 0.3"], or a boolean DataArray.
    at: a slice. Each coordinate maps to a value, a list, or a range as "low:high".
    allow: the flags that a point may carry, or "all". Other flagged points are left out.
    top: keep this many, along the dimension `rank`.
    per: coordinates that stay as dimensions, with the best for each value. NaN where none qualify.
    polish: improve the point on the model itself, within the ranges that were swept.
    model: the model to polish on, if it is your own. A result never brings code.

    The attributes count the points that were left out. Raises SweepError if none qualifies.

    >>> result = sweep.run({"model": "foil", "parameters": {"Sh": [0.4, 0.6, 0.8], "St": 0.3}})
    >>> sweep.best(result, where="Sh <= 0.6").Sh.item()
    0.4
    """
    chosen = open_slice(result, at)
    if model is not None:
        chosen = replace(chosen, given_model=stored_model(chosen.dataset, model))
    highest, lowest = [*listed(maximise), *listed(maximize)], [*listed(minimise), *listed(minimize)]
    contest = Contest(chosen, output, highest, lowest, where, allow, top, per, polish)
    places = podium(contest.screen, contest.goal, contest.groupings, contest.count).winners()
    return contest.designs(places, partial(gather, chosen))


class Contest:
    """The arguments of `best`, checked against a result, and the designs that its winners make."""

    def __init__(
        self,
        result: Result,
        output: Names,
        maximise: Names,
        minimise: Names,
        where: Where,
        allow: Names,
        top: int | None,
        per: Names,
        polish: bool,
    ) -> None:
        self.goal, self._top, self._polisher = (
            one_goal(result, output, maximise, minimise),
            top,
            None,
        )
        self.screen = Screen(result, where, allow, [self.goal.name])
        self.groupings = [_grouping(result, name) for name in result.names(per)]
        self.count = _count(result, self.groupings, top)
        if polish:
            from sweep.analysis.polish import Polisher

            self._polisher = Polisher(self.screen, self.goal, self.groupings, self.count)

    def designs(self, places: Places, fetch: Callable[[Places], Arrays]) -> xr.Dataset:
        """From the winners' places, over the groupings and then the rank."""
        result = self.screen.result
        _log.info("Goal: %s.", self.goal)
        self.screen.require_any()
        indexes = {grouping.name: grouping.values for grouping in self.groupings}
        if self._top is None:
            places = places[..., 0]
        else:
            count = int(np.count_nonzero(places >= 0, axis=-1).max())
            places, indexes[free_name(result, "rank")] = (
                places[..., :count],
                np.arange(1, count + 1),
            )
        arrays = fetch(places)
        if self._polisher:
            arrays = self._polisher.improve(arrays, places >= 0)
        if not self.groupings:
            _mention_edges(result, arrays, self.goal.name)
        attrs = {"goal": str(self.goal), "polished": int(bool(self._polisher)), **self.screen.attrs}
        return as_designs(result, arrays, indexes, attrs)


def _grouping(result: Result, name: str) -> Grouping:
    if name not in result.coordinates:
        choices = ", ".join(result.varying) or "none"
        raise InputError(f"{name} is an output. The best is given per coordinate: {choices}.")
    if grouping := by_value(result, name, MAX_DESIGNS):
        return grouping
    raise InputError(f"{name} has more than {MAX_DESIGNS:,} values. Select a range of it.")


def _count(result: Result, groupings: list[Grouping], top: int | None) -> int:
    if top is not None and (not isinstance(top, numbers.Integral) or top < 1):
        raise InputError(f"top = {top!r}: give a whole number, 1 or more.")
    count = min(int(top or 1), result.size)
    if (total := count * math.prod(map(len, groupings))) > MAX_DESIGNS:
        raise InputError(
            f"That is {total:,} designs, and the limit is {MAX_DESIGNS:,}. "
            "Ask for fewer, select a slice, or use `sweep export`."
        )
    return count


def _mention_edges(result: Result, arrays: Arrays, goal: str) -> None:
    axes = {n: result.variables[n].values for n in result.sizes if result.is_axis(n) and n != goal}
    edges = [
        name
        for name, axis in axes.items()
        if axis.size > 2
        and axis.dtype.kind == "f"
        and np.isclose(arrays[name].flat[0], [axis.min(), axis.max()], 1e-6, 0.0).any()
    ]
    if edges:
        _log.info("The best is at an end of the range of %s.", ", ".join(edges))
