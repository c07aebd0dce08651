"""The best points of each group, in one pass over a result."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.analysis.goals import Goal
from sweep.analysis.grouping import Grouping, group_numbers
from sweep.analysis.screening import OUTSIDE, Screen, Standings
from sweep.analysis.streaming import Places


class Leaders(NamedTuple):
    """Arrays over the groupings, then the rank. An empty group has the place -1."""

    places: Places
    standings: Standings
    scores: NDArray[np.float64]


def leaders(
    screen: Screen, goal: Goal, groupings: Sequence[Grouping] = (), top: int = 1
) -> Leaders:
    """Rank by standing, then by the goal: a group with no eligible point still has its nearest."""
    from kernels.analysis.leaders import offer

    shape = (*map(len, groupings), top)
    heaps = (math.prod(shape[:-1]), top)
    standings = np.full(heaps, OUTSIDE, np.int8)
    scores, places = np.full(heaps, np.inf), np.full(heaps, -1, np.int64)
    for block, standing in screen.scan([goal.name, *(grouping.name for grouping in groupings)]):
        group = np.require(block.flat(group_numbers(groupings, block.arrays)), np.int64, ["C", "W"])
        score = np.require(
            block.flat(np.fmax(goal.score(block.arrays), -np.inf)), float, ["C", "W"]
        )
        offer(group, standing, score, block.places(screen.result.shape), standings, scores, places)
    order = np.lexsort((places, -scores, -standings))

    def ranked(kept: NDArray[Any]) -> NDArray[Any]:
        return np.take_along_axis(kept, order, -1).reshape(shape)

    return Leaders(ranked(places), ranked(standings), ranked(scores))
