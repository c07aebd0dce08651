"""What to make large or small, and the points of each group that lead in it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.analysis.eligibility import OUTSIDE, Screen, Standings
from sweep.analysis.grouping import Grouping, group_numbers
from sweep.analysis.result import Names, Result
from sweep.analysis.streaming import Places
from sweep.core.errors import InputError


@dataclass(frozen=True)
class Goal:
    name: str
    minimised: bool

    def __str__(self) -> str:
        return f"{self.superlative} {self.name}"

    @property
    def superlative(self) -> str:
        return "lowest" if self.minimised else "highest"

    def score(self, arrays: Mapping[str, Any]) -> Any:
        """Larger is better."""
        return np.multiply(arrays[self.name], -1.0 if self.minimised else 1.0, dtype=np.float64)


def goals(result: Result, names: Names, maximise: Names, minimise: Names) -> list[Goal]:
    """A goal for each name in any of the three. Unless told, the model says which way is better."""
    highest, lowest = result.names(maximise), result.names(minimise)
    if both := [name for name in highest if name in lowest]:
        raise InputError(f"{both[0]} cannot be both maximised and minimised. Choose one.")
    usual = result.model.minimised if result.model else ()
    chosen = dict.fromkeys([*result.names(names), *highest, *lowest])
    if text := [name for name in chosen if result.is_text(name)]:
        raise InputError(f"{text[0]} is text. Choose a number: {', '.join(result.outputs)}.")
    return [Goal(n, n in lowest or (n in usual and n not in highest)) for n in chosen]


def one_goal(result: Result, name: Names, maximise: Names, minimise: Names) -> Goal:
    """The goal that the user named, or else the result's main output."""
    chosen = goals(result, name, maximise, minimise) or goals(result, main_output(result), (), ())
    if len(chosen) > 1:
        raise InputError(
            f"There are {len(chosen)} goals: {', '.join(map(str, chosen))}. "
            "Keep one and constrain the others, or ask for the Pareto front of two."
        )
    return chosen[0]


def main_output(result: Result) -> str:
    if not result.outputs:
        raise InputError("This result has no outputs. Name some in the config and run it again.")
    main = result.model.main_outputs if result.model else ()
    return next(name for name in (*main, *result.outputs) if name in result.outputs)


class Leaders(NamedTuple):
    """Arrays over the groupings, then the rank. An empty group has the place -1."""

    places: Places
    standings: Standings
    scores: NDArray[np.float64]


def leaders(
    screen: Screen, goal: Goal, groupings: Sequence[Grouping] = (), top: int = 1
) -> Leaders:
    """Rank by standing, then by the goal: a group with no eligible point still has its nearest."""
    from kernels.scans.leaders import offer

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
