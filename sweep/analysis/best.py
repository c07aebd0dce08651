"""`sweep.best`: the best points of a result."""

import logging
import math
import numbers

import numpy as np
import xarray as xr

from sweep.analysis.constraints import Where
from sweep.analysis.eligibility import ELIGIBLE, Screen
from sweep.analysis.gathering import as_designs, free_name, gather
from sweep.analysis.goals import leaders, one_goal
from sweep.analysis.grouping import Grouping, by_value
from sweep.analysis.result import Names, Result
from sweep.analysis.slicing import At, open_slice
from sweep.analysis.streaming import Arrays
from sweep.core.errors import InputError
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
) -> xr.Dataset:
    """The best point of a result: a dataset, a file or a folder of shards, read as a stream.

    The goal is `output` (by default the model's main one) in the model's own sense of better,
    or the name given as `maximise` or `minimise`.

    where: constraints, such as ["CT >= 0.5", "alpha_max <= 20 deg"].
    at: a slice. Each coordinate maps to a value, a list, or a range as "low:high".
    allow: the flags that a point may carry, or "all". Other flagged points are left out.
    top: keep this many, along the dimension `rank`.
    per: coordinates that stay as dimensions, with the best for each value. NaN where none qualify.
    polish: improve the point on the model itself, within the ranges that were swept.

    The attributes count the points that were left out. Raises SweepError if none qualifies.
    """
    chosen = open_slice(result, at)
    goal = one_goal(chosen, output, maximise, minimise)
    screen = Screen(chosen, where, allow, [goal.name])
    groupings = [_grouping(chosen, name) for name in chosen.names(per)]
    count = _count(chosen, groupings, top)
    if polish:
        from sweep.analysis.polish import Polisher

        polisher = Polisher(screen, goal, groupings, count)
    places, standings, _ = leaders(screen, goal, groupings, count)
    screen.require_any()
    places[standings != ELIGIBLE] = -1
    indexes = {grouping.name: grouping.values for grouping in groupings}
    if top is None:
        places = places[..., 0]
    else:
        count = int(np.count_nonzero(places >= 0, axis=-1).max())
        places, indexes[free_name(chosen, "rank")] = places[..., :count], np.arange(1, count + 1)
    arrays = gather(chosen, places)
    if polish:
        arrays = polisher.improve(arrays, places >= 0)
    if not groupings:
        _mention_edges(chosen, arrays, goal.name)
    attrs = {"goal": str(goal), "polished": int(polish), **screen.attrs}
    return as_designs(chosen, arrays, indexes, attrs)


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
