"""`sweep.pareto`: the points that no other point beats in both of two outputs."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from sweep.analysis.best import MAX_DESIGNS
from sweep.analysis.constraints import Where
from sweep.analysis.eligibility import ELIGIBLE, Screen
from sweep.analysis.gathering import as_designs, free_name, gather
from sweep.analysis.goals import Goal, goals
from sweep.analysis.result import Names, Result
from sweep.analysis.slicing import At, open_slice
from sweep.analysis.streaming import Places
from sweep.core.declaration import Array
from sweep.core.errors import InputError
from sweep.store.reading import Source

_SCOUTS = 20_000


def pareto(
    result: Source,
    first: str,
    second: str,
    *,
    maximise: Names = None,
    minimise: Names = None,
    where: Where = None,
    at: At = None,
    allow: Names = None,
) -> xr.Dataset:
    """The Pareto front of two outputs, along the dimension `design`, with `first` ascending.

    Each is made better in the model's own sense, unless `maximise` or `minimise` names it. Of
    points that tie in both, the first is kept. The other arguments are those of `best`.
    """
    chosen = open_slice(result, at)
    pair = two_goals(chosen, [first, second], maximise, minimise)
    screen = Screen(chosen, where, allow, [goal.name for goal in pair])
    places = front(screen, pair)
    attrs = {"goal": " and ".join(map(str, pair)), **screen.attrs}
    indexes = {free_name(chosen, "design"): np.arange(1, len(places) + 1)}
    return as_designs(chosen, gather(chosen, places), indexes, attrs)


def two_goals(result: Result, names: Names, maximise: Names, minimise: Names) -> list[Goal]:
    pair = goals(result, names, maximise, minimise)
    if len(pair) != 2:
        named = ", ".join(goal.name for goal in pair) or "none"
        raise InputError(f"A Pareto front needs two different outputs, and these are: {named}.")
    return pair


def front(screen: Screen, pair: Sequence[Goal]) -> Places:
    """The places of the front's points, with the first goal's variable ascending."""
    kept = np.empty(0), np.empty(0), np.empty(0, np.int64)
    for block, standing in screen.scan():
        eligible = standing == ELIGIBLE
        x, y = (block.flat(goal.score(block.arrays))[eligible] for goal in pair)
        places = block.places(screen.result.shape)[eligible]
        # The front of a few scouts rules out most of a block, which then needs no sorting.
        for step in (max(1, x.size // _SCOUTS), 1):
            ceiling = np.append(kept[1], -np.inf)[np.searchsorted(kept[0], x[::step], "right")]
            hopeful = y[::step] > ceiling
            kept = _undominated(
                np.append(kept[0], x[::step][hopeful]),
                np.append(kept[1], y[::step][hopeful]),
                np.append(kept[2], places[::step][hopeful]),
            )
        if len(kept[0]) > MAX_DESIGNS:
            raise InputError(f"The front has over {MAX_DESIGNS:,} points. Select a slice.")
    screen.require_any()
    return kept[2][::-1] if pair[0].minimised else kept[2]


def _undominated(x: Array, y: Array, places: Places) -> tuple[Array, Array, Places]:
    """The front of two scores, with x ascending and so y descending."""
    order = np.lexsort((places, -y, -x))
    record = np.maximum.accumulate(np.append(-np.inf, y[order]))[:-1]
    order = order[y[order] > record][::-1]
    return x[order], y[order], places[order]
