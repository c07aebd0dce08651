"""Which points may be chosen, and a count of why the others may not."""

import logging
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import flat
from kernels.scans.standings import (
    ELIGIBLE,
    FILTERED,
    INFEASIBLE,
    NOT_FINITE,
    OUTSIDE,
    UNDEFINED,
    UNMET,
    Survey,
    Tests,
    count_flags,
    survey,
)
from kernels.scans.standings import FLAGGED as FLAGGED
from sweep.analysis.constraints import Constraint, Where, parse_constraints
from sweep.analysis.result import Names, Result, listed
from sweep.analysis.streaming import Block
from sweep.core.compute import allocate, borrow
from sweep.core.declaration import NOT_COMPUTED
from sweep.core.errors import SweepError, SweepWarning, for_caller
from sweep.core.names import match_name

Standings = NDArray[np.int8]

_BYTES = {"bytes": np.dtype("uint8")}
_log = logging.getLogger(__name__)


@dataclass
class Criteria:
    """Tests each point: in the slice, `needed` finite, unflagged, within the constraints."""

    filters: Sequence[Constraint]
    needed: Sequence[str]
    flags: Mapping[str, int]
    allowed: Sequence[str]
    constraints: Sequence[Constraint]

    @property
    def barred(self) -> int:
        return 0xFF - sum(self.flags[name] for name in self.allowed)

    @property
    def names(self) -> list[str]:
        """The variables that the tests read."""
        tests = (*self.filters, *self.constraints)
        return list(dict.fromkeys(["status", *self.needed, *(n for t in tests for n in t.names)]))

    def standings(self, arrays: Mapping[str, Any], counts: Counter[str] | None = None) -> Standings:
        return self.survey(arrays, {}, counts).standings.reshape(arrays["status"].shape)

    def survey(
        self,
        arrays: Mapping[str, Any],
        signs: Mapping[str, float],
        counts: Counter[str] | None = None,
        skim: bool = False,
    ) -> Survey:
        """Adds to `counts` the points by their fate, by flag, and by the constraints they meet.

        `signs` names the variables to score, with −1 where less is better. `skim` is quicker: it
        does not rank the flagged points, and this thread's next block overwrites the standings.
        """
        shape = arrays["status"].shape
        status, by_bit = flat(arrays["status"], shape), np.zeros(8, np.int64)
        ranged = [
            c for c in self.constraints if c.interval and _is_column(arrays[c.names[0]], shape)
        ]
        finite = [name for name in self.needed if name in signs or _is_column(arrays[name], shape)]
        names = {*signs, *finite, *(test.names[0] for test in ranged)}
        columns = {name: flat(np.asarray(arrays[name], float), shape) for name in names}
        others = [
            *((np.isfinite(arrays[n]), NOT_FINITE) for n in self.needed if n not in finite),
            *((test.holds(arrays), UNMET) for test in self.constraints if test not in ranged),
            *((test.holds(arrays), FILTERED) for test in self.filters),
        ]
        faults = [np.logical_not(holds) * np.uint8(fault) for holds, fault in others]
        known = [flat(np.asarray(reduce(np.bitwise_or, faults)), shape)] if faults else []
        # The flags come first, while they are still in the cache.
        count_flags(status * (known[0] < FILTERED) if self.filters else status, self.barred, by_bit)
        tests = Tests(
            [columns[name] for name in finite],
            [(columns[test.names[0]], *test.interval) for test in ranged if test.interval],
            known,
        )
        room = (partial(borrow, "standings") if skim else allocate)(_BYTES, status.shape)["bytes"]
        goals = [(columns[name], sign) for name, sign in signs.items()]
        found = survey(status, self.barred, tests, goals, room, skim and not self.filters)
        if counts is not None:
            counts.update(self._counts(arrays, found, by_bit.tolist()))
        return found

    def _counts(
        self, arrays: Mapping[str, Any], found: Survey, by_bit: list[int]
    ) -> dict[str, int]:
        standings, by_standing = found.standings, found.counts
        inside = standings.size - by_standing[OUTSIDE]
        fates = {"undefined": UNDEFINED, "infeasible": INFEASIBLE, "eligible": ELIGIBLE}
        counts = {f"points_{fate}": by_standing[standing] for fate, standing in fates.items()}
        counts |= {"points": inside, "points_flagged": inside - sum(counts.values())}
        counts |= {
            f"flagged_{name}": n
            for name, bit in self.flags.items()
            if (n := by_bit[bit.bit_length() - 1])
        }
        # These are shown only if no point at all qualifies, and one constraint is then met by none.
        if by_standing[INFEASIBLE] and not by_standing[ELIGIBLE] and len(self.constraints) > 1:
            sound = standings.reshape(arrays["status"].shape) == INFEASIBLE
            counts |= {
                c.text: int(np.count_nonzero(sound & c.holds(arrays))) for c in self.constraints
            }
        return counts


def _is_column(values: Any, shape: tuple[int, ...]) -> bool:
    return np.shape(values) == shape and values.dtype == np.float64


class Screen(Criteria):
    """The criteria that a user gave for a result, with a count of the points that were tested."""

    def __init__(self, result: Result, where: Where, allow: Names, needed: Sequence[str]) -> None:
        allowed, constraints = _allowed_flags(allow, result), parse_constraints(where, result)
        super().__init__(result.filters, list(needed), result.flags, allowed, constraints)
        self.result, self.counts = result, Counter[str]()

    def alone(self) -> Criteria:
        """Without the result, for workers."""
        return Criteria(self.filters, self.needed, self.flags, self.allowed, self.constraints)

    def over(self, result: Result) -> "Screen":
        """The same tests for a slice of the result, with nothing counted yet."""
        screen = Screen(result, None, self.allowed, self.needed)
        screen.constraints = self.constraints
        return screen

    def scan(
        self, extra: Iterable[str] = (), in_order: bool = False, signs: Mapping[str, float] = {}
    ) -> Iterator[tuple[Block, Survey]]:
        """One pass over the result: each block, and how its points stand."""
        for block in self.result.stream([*self.names, *signs, *extra]).blocks(in_order):
            yield block, self.survey(block.arrays, signs, self.counts)

    @property
    def attrs(self) -> dict[str, Any]:
        """The counts and the tests, as a dataset's attributes."""
        return {
            **{key: count for key, count in sorted(self.counts.items()) if key.isidentifier()},
            "constraints": " and ".join(constraint.text for constraint in self.constraints),
            "allowed_flags": " ".join(self.allowed),
        }

    def summary(self) -> str:
        counts = self.counts
        lines = [f"{counts['points_eligible']:,} of {counts['points']:,} points qualify."]
        if flagged := counts["points_flagged"]:
            by_flag = Counter({name: counts[f"flagged_{name}"] for name in self.flags})
            flags = ", ".join(f"{name} {n:,}" for name, n in by_flag.most_common() if n)
            lines.append(for_caller(f"  {flagged:,} flagged ({flags}); --allow FLAG admits them"))
        if undefined := counts["points_undefined"]:
            lines.append(f"  {undefined:,} without a finite {' or '.join(self.needed)}")
        if infeasible := counts["points_infeasible"]:
            lines.append(f"  {infeasible:,} outside the constraints")
        return "\n".join(lines)

    def report(self) -> None:
        _log.info("%s", self.summary())
        self.warn_if_unfinished()

    def warn_if_unfinished(self) -> None:
        is_sweep = "goal" not in self.result.dataset.attrs  # Designs mark empty groups this way.
        if is_sweep and (missing := self.counts[f"flagged_{NOT_COMPUTED.name}"]):
            message = f"The sweep is unfinished: {missing:,} of these points are not computed yet."
            warnings.warn(message, SweepWarning, stacklevel=2)

    def require_any(self) -> None:
        """Report the counts, or fail with them if no point qualifies."""
        if self.counts["points_eligible"]:
            return self.report()
        lines = [self.summary()]
        if self.counts["points_infeasible"]:
            lines += [f"    {self.counts[c.text]:,} meet {c.text}" for c in self.constraints]
        cures = ["Relax a constraint, allow a flag or sweep a wider range."]
        raise SweepError("\n".join(lines + cures))


def _allowed_flags(allow: Names, result: Result) -> list[str]:
    """A flag's former name is accepted too, unless the result is old enough to carry it."""
    flags, typed = result.flags, listed(allow)
    if not flags.keys() >= {*typed} - {"all", "none"} and (model := result.model):
        renamed = {old: f.name for f in model.flags for old in f.aliases if f.name in flags}
        typed = [renamed.get(name, name) for name in typed]
    names = {match_name(name, [*flags, "all", "none"], "flag") for name in typed}
    return [
        name for name in flags if name in names or ("all" in names and name != NOT_COMPUTED.name)
    ]
