"""A config's [reduce]: `best` or `pareto` of a sweep that is never stored.

The winners of the whole are among the winners of its blocks. So each block keeps only its own, as
rows of a table, and the table is cut down by the same rule as it grows. Rows stay in the order of
their places in the sweep, which settles ties as a stored result would.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from kernels.scans.standings import Survey
from sweep.analysis.best import Contest
from sweep.analysis.eligibility import Criteria, Screen
from sweep.analysis.gathering import spread
from sweep.analysis.goals import Goal, Podium, signs_of
from sweep.analysis.grouping import Grouping
from sweep.analysis.pareto import Front, front_designs, two_goals
from sweep.analysis.result import Result, listed
from sweep.analysis.streaming import Arrays, Block, Places
from sweep.config.sections import Reduce
from sweep.core.blocks import Region
from sweep.core.cf import POINT
from sweep.core.errors import InputError
from sweep.store.checkpoint import PLACE


@dataclass(frozen=True)
class Sieve:
    """What a worker needs to pick a block's winners. It does not grow with the sweep."""

    criteria: Criteria
    goals: Sequence[Goal]
    per: Sequence[str]
    top: int
    names: Sequence[str]
    """The table's columns."""
    whole: tuple[int, ...]

    def __call__(self, region: Region, arrays: Arrays) -> tuple[Arrays, Counter[str]]:
        """The winning rows of a block, and its counts."""
        block, counts = Block(region or (slice(0, 1),), dict(arrays)), Counter[str]()
        block.arrays.update({n: np.reshape(a, np.shape(a) or 1) for n, a in arrays.items()})
        if POINT in self.names:
            numbers = np.arange(block.box[0].start, block.box[0].stop)
            block.arrays[POINT] = numbers.reshape(-1, *[1] * (len(block.box) - 1))
        found = self.criteria.survey(block.arrays, signs_of(self.goals), counts, skim=True)
        rows = self._winners(block, found)
        table = block.at(self.names, rows)
        return table | {PLACE: block.places(self.whole, rows)}, counts

    def merge(self, tables: Sequence[Arrays]) -> Arrays:
        table = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
        order = np.argsort(table[PLACE])
        table = {name: column[order] for name, column in table.items()}
        rows = self._winners(*_as_block(table, self.goals)) if order.size else order
        return {name: column[rows] for name, column in table.items()}

    def _winners(self, block: Block, found: Survey) -> Places:
        """Their rows, ascending."""
        groupings = [Grouping(name, np.unique(block.arrays[name])) for name in self.per]
        top = min(self.top, found.standings.size)
        judge = Podium(groupings, top, nearest=False) if len(self.goals) == 1 else Front(self.goals)
        from_zero = Block(tuple(slice(0, n) for n in block.shape), block.arrays)
        judge.offer(from_zero, found, block.shape)
        rows = judge.winners()
        return np.sort(rows[rows >= 0])


def _as_block(table: Arrays, goals: Sequence[Goal]) -> tuple[Block, Survey]:
    """Its rows have all qualified."""
    size, signs = table[PLACE].size, signs_of(goals)
    finite = Criteria((), list(signs), {}, (), ())
    found = finite.survey(table | {"status": np.zeros(size, np.uint8)}, signs)
    return Block((slice(0, size),), table), found


class Reduction:
    """The section, checked against the coordinates of the result as it would be."""

    def __init__(self, section: Reduce, outline: xr.Dataset) -> None:
        result, s = Result.open(outline), section
        self._contest: Contest | None = None
        if s.pareto is None:
            self._contest = contest = Contest(
                result, s.output, s.maximise, s.minimise, s.where, s.allow, s.top, s.per, s.polish
            )
            self._screen, goals = contest.screen, [contest.goal]
            per, top = [grouping.name for grouping in contest.groupings], contest.count
        elif s.output or s.top is not None or s.per or s.polish:
            raise InputError(
                "reduce.pareto keeps a whole front. Leave out output, top, per and polish."
            )
        else:
            goals, per, top = two_goals(result, listed(s.pareto), s.maximise, s.minimise), [], 1
            self._screen = Screen(result, s.where, s.allow, [goal.name for goal in goals])
        self._shown = [name for name, variable in result.variables.items() if variable.ndim]
        names = list(dict.fromkeys([*self._shown, *(goal.name for goal in goals)]))
        self.sieve = Sieve(self._screen.alone(), goals, per, top, names, result.shape)

    def designs(self, table: Arrays, counts: Counter[str]) -> xr.Dataset:
        """What `best` or `pareto` would give, from the sweep's table and counts."""
        self._screen.counts = counts
        if not table[PLACE].size:
            self._screen.require_any()
        contest, goals = self._contest, self.sieve.goals
        judge: Any = Podium(contest.groupings, contest.count) if contest else Front(goals)
        judge.offer(*_as_block(table, goals), table[PLACE].shape)

        def fetch(rows: Places) -> Arrays:
            return spread({name: table[name][rows[rows >= 0]] for name in self._shown}, rows >= 0)

        if contest:
            return contest.designs(judge.winners(), fetch)
        self._screen.report()
        return front_designs(self._screen, goals, fetch(judge.winners()))
