"""`sweep.pareto`: the points that no other point beats in both of two outputs."""

import logging
from collections.abc import Sequence

import numpy as np
import xarray as xr

from kernels.scans.leaders import hopeful_rows
from kernels.scans.standings import Survey
from sweep.analysis.best import MAX_DESIGNS
from sweep.analysis.constraints import Where
from sweep.analysis.eligibility import Screen
from sweep.analysis.gathering import as_designs, free_name, gather
from sweep.analysis.goals import Goal, goals, signs_of
from sweep.analysis.result import Names, Result, listed
from sweep.analysis.slicing import At, open_slice
from sweep.analysis.streaming import Arrays, Block, Places
from sweep.core.declaration import Array
from sweep.core.errors import InputError
from sweep.store.reading import Source

_log = logging.getLogger(__name__)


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
    maximize: Names = None,
    minimize: Names = None,
) -> xr.Dataset:
    """The Pareto front of a result's outputs `first`, ascending, and `second`, along `design`.

    Each is made better in the model's own sense, unless `maximise` or `minimise` names it. Of
    points that tie in both, the first is kept. `where`, `at`, `allow`, `maximize` and `minimize`
    are those of `best`.

    >>> axes = {"theta0": {"start": 0.4, "stop": 0.7, "num": 31}, "St": 0.3}
    >>> result = sweep.run({"model": "foil", "outputs": ["CT", "efficiency"], "parameters": axes})
    >>> front = sweep.pareto(result, "CT", "efficiency")
    >>> bool((front.efficiency.diff("design") < 0).all())
    True
    """
    chosen = open_slice(result, at)
    highest, lowest = [*listed(maximise), *listed(maximize)], [*listed(minimise), *listed(minimize)]
    pair = two_goals(chosen, [first, second], highest, lowest)
    screen = Screen(chosen, where, allow, [goal.name for goal in pair])
    return front_designs(screen, pair, gather(chosen, front(screen, pair)))


def front_designs(screen: Screen, pair: Sequence[Goal], arrays: Arrays) -> xr.Dataset:
    attrs = {"goal": " and ".join(map(str, pair)), **screen.attrs}
    _log.info("Goals: %s.", attrs["goal"])
    indexes = {free_name(screen.result, "design"): np.arange(1, arrays["status"].size + 1)}
    return as_designs(screen.result, arrays, indexes, attrs)


def two_goals(result: Result, names: Names, maximise: Names, minimise: Names) -> list[Goal]:
    pair = goals(result, names, maximise, minimise)
    if len(pair) != 2:
        named = ", ".join(goal.name for goal in pair) or "none"
        raise InputError(f"A Pareto front needs two different outputs, and these are: {named}.")
    return pair


class Front:
    """The points that nothing offered so far beats in both goals."""

    def __init__(self, pair: Sequence[Goal]) -> None:
        self._pair = pair
        self._kept = np.empty(0), np.empty(0), np.empty(0, np.int64)

    def offer(self, block: Block, survey: Survey, whole: tuple[int, ...]) -> None:
        rows = hopeful_rows(survey.standings, *survey.scores)
        x, y = (sign * values[rows] for values, sign, _ in survey.scores)
        xs, ys, places = self._kept
        self._kept = _undominated(
            np.append(xs, x), np.append(ys, y), np.append(places, block.places(whole, rows))
        )
        if len(self._kept[0]) > MAX_DESIGNS:
            raise InputError(f"The front has over {MAX_DESIGNS:,} points. Select a slice.")

    def winners(self) -> Places:
        """Their places, with the first goal's variable ascending."""
        return self._kept[2][::-1] if self._pair[0].minimised else self._kept[2]


def front(screen: Screen, pair: Sequence[Goal]) -> Places:
    """The winners after one pass over a result."""
    found = Front(pair)
    for block, survey in screen.scan(signs=signs_of(pair)):
        found.offer(block, survey, screen.result.shape)
    screen.require_any()
    return found.winners()


def _undominated(x: Array, y: Array, places: Places) -> tuple[Array, Array, Places]:
    """The front of two scores, with x ascending and so y descending."""
    order = np.lexsort((places, -y, -x))
    record = np.maximum.accumulate(np.append(-np.inf, y[order]))[:-1]
    order = order[y[order] > record][::-1]
    return x[order], y[order], places[order]
