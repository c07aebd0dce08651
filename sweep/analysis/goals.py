"""What to make large or small, and the points of each group that lead in it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import flat
from kernels.scans.leaders import offer
from kernels.scans.standings import Survey
from sweep.analysis.eligibility import ELIGIBLE, OUTSIDE, Screen, Standings
from sweep.analysis.grouping import Grouping, group_numbers
from sweep.analysis.result import Names, Result
from sweep.analysis.streaming import Block, Places
from sweep.core.errors import InputError
from sweep.core.request import first_output
from sweep.store.provenance import stored_minimised


@dataclass(frozen=True)
class Goal:
    name: str
    minimised: bool

    def __str__(self) -> str:
        return f"{self.superlative} {self.name}"

    @property
    def superlative(self) -> str:
        return "lowest" if self.minimised else "highest"

    @property
    def sign(self) -> float:
        return -1.0 if self.minimised else 1.0

    def score(self, arrays: Mapping[str, Any]) -> Any:
        """Larger is better."""
        return np.multiply(arrays[self.name], self.sign, dtype=np.float64)


def goals(result: Result, names: Names, maximise: Names, minimise: Names) -> list[Goal]:
    """A goal for each name in any of the three. Unless told, the model says which way is better."""
    highest, lowest = result.names(maximise), result.names(minimise)
    if both := [name for name in highest if name in lowest]:
        raise InputError(f"{both[0]} cannot be both maximised and minimised. Choose one.")
    usual = result.model.minimised if result.model else stored_minimised(result.dataset)
    chosen = dict.fromkeys([*result.names(names), *highest, *lowest])
    if text := [name for name in chosen if result.is_text(name)]:
        raise InputError(f"{text[0]} is text. Choose a number: {', '.join(result.outputs)}.")
    return [Goal(n, n in lowest or (n in usual and n not in highest)) for n in chosen]


def one_goal(result: Result, name: Names, maximise: Names, minimise: Names) -> Goal:
    """The goal that the user named, or else the result's first output."""
    chosen = goals(result, name, maximise, minimise) or goals(result, main_output(result), (), ())
    if len(chosen) > 1:
        raise InputError(
            f"There are {len(chosen)} goals: {', '.join(map(str, chosen))}. "
            "Keep one and constrain the others, or ask for the Pareto front of two."
        )
    return chosen[0]


def signs_of(chosen: Sequence[Goal]) -> dict[str, float]:
    return {goal.name: goal.sign for goal in chosen}


def main_output(result: Result) -> str:
    if not result.outputs:
        raise InputError("This result has no outputs. Name some in the config and run it again.")
    return first_output(result.outputs)


class Leaders(NamedTuple):
    """Arrays over the groupings, then the rank. An empty group has the place -1."""

    places: Places
    standings: Standings
    scores: NDArray[np.float64]


class Podium:
    """The leaders of each group so far, by standing, then by the goal, then by place.

    So a group with no eligible point still has its nearest, unless `nearest` is false.
    """

    def __init__(self, groupings: Sequence[Grouping], top: int, nearest: bool = True) -> None:
        self._groupings, self._shape = groupings, (*map(len, groupings), top)
        heaps = (math.prod(self._shape[:-1]), top)
        standing, score = (OUTSIDE, np.inf) if nearest else (ELIGIBLE, -np.inf)
        self._standings, self._scores = np.full(heaps, standing, np.int8), np.full(heaps, score)
        self._places = np.full(heaps, -1, np.int64)

    def offer(self, block: Block, survey: Survey, whole: tuple[int, ...]) -> None:
        groups = np.asarray(group_numbers(self._groupings, block.arrays))
        # Along the last axes no group changes, so their points make one run.
        outer = max((axis + 1 for axis, n in enumerate(groups.shape) if n > 1), default=0)
        groups = flat(groups, (*block.shape[:outer], *[1] * (groups.ndim - outer)))
        box = np.array(
            [*zip((side.start for side in block.box), block.shape, whole, strict=True)], np.int64
        )
        heaps = self._standings, self._scores, self._places
        offer(groups, survey.standings, survey.scores[0], box, heaps)

    def leaders(self) -> Leaders:
        order = np.lexsort((self._places, -self._scores, -self._standings))
        kept = (self._places, self._standings, self._scores)
        return Leaders._make(np.take_along_axis(a, order, -1).reshape(self._shape) for a in kept)

    def winners(self) -> Places:
        """The places of the leaders that are eligible, and −1 for the others."""
        places, standings, _ = self.leaders()
        return np.where(standings == ELIGIBLE, places, -1)


def podium(screen: Screen, goal: Goal, groupings: Sequence[Grouping] = (), top: int = 1) -> Podium:
    """After one pass over a result."""
    found = Podium(groupings, top)
    for block, survey in screen.scan([g.name for g in groupings], signs=signs_of([goal])):
        found.offer(block, survey, screen.result.shape)
    return found


def leaders(
    screen: Screen, goal: Goal, groupings: Sequence[Grouping] = (), top: int = 1
) -> Leaders:
    return podium(screen, goal, groupings, top).leaders()
