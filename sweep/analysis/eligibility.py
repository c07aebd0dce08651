"""Which points may be chosen, and a count of why the others may not."""

import logging
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.analysis.constraints import Where, all_of, parse_constraints
from sweep.analysis.result import Names, Result, listed
from sweep.analysis.streaming import Block
from sweep.core.declaration import NOT_COMPUTED
from sweep.core.errors import SweepError, SweepWarning
from sweep.core.names import match_name

# A point's standing: how near it comes to qualifying.
OUTSIDE, FLAGGED_AND_UNDEFINED, UNDEFINED, FLAGGED, INFEASIBLE, ELIGIBLE = range(6)
Standings = NDArray[np.int8]

_log = logging.getLogger(__name__)


class Screen:
    """Tests each point: in the slice, `needed` finite, unflagged, within the constraints."""

    def __init__(self, result: Result, where: Where, allow: Names, needed: Sequence[str]) -> None:
        self.result, self.needed = result, list(needed)
        self.constraints = parse_constraints(where, result)
        self.allowed = _allowed_flags(allow, result.flags)
        self.barred = 0xFF - sum(result.flags[name] for name in self.allowed)
        self.counts: Counter[str] = Counter()
        self._by_flag: Counter[str] = Counter()
        self._by_constraint: Counter[str] = Counter()

    def over(self, result: Result) -> "Screen":
        """The same tests for a slice of the result, with nothing counted yet."""
        screen = Screen(result, None, self.allowed, self.needed)
        screen.constraints = self.constraints
        return screen

    @property
    def names(self) -> list[str]:
        """The variables that the tests read."""
        tests = (*self.result.filters, *self.constraints)
        return list(dict.fromkeys(["status", *self.needed, *(n for t in tests for n in t.names)]))

    def scan(
        self, extra: Iterable[str] = (), in_order: bool = False
    ) -> Iterator[tuple[Block, Standings]]:
        """One pass over the result: each block, and the standing of each of its points."""
        for block in self.result.stream([*self.names, *extra]).blocks(in_order):
            yield block, self.standings(block.arrays, count=True).reshape(-1)

    def standings(self, arrays: Mapping[str, Any], count: bool = False) -> Standings:
        status = arrays["status"]
        inside = all_of((test.holds(arrays) for test in self.result.filters), status.shape)
        defined = inside & all_of((np.isfinite(arrays[n]) for n in self.needed), status.shape)
        unflagged = inside & (status & self.barred == 0)
        sound = defined & unflagged
        met = [sound & constraint.holds(arrays) for constraint in self.constraints]
        eligible = sound & all_of(met, status.shape)
        if count:
            self._count(status * inside, inside, unflagged, sound, eligible)
            for constraint, mask in zip(self.constraints, met, strict=True):
                self._by_constraint[constraint.text] += int(np.count_nonzero(mask))
        return 2 * defined.astype(np.int8) + inside + unflagged + eligible

    def _count(self, status: Any, *masks: NDArray[np.bool_]) -> None:
        inside, unflagged, sound, eligible = (int(np.count_nonzero(mask)) for mask in masks)
        self.counts.update(
            points=inside,
            flagged=inside - unflagged,
            undefined=unflagged - sound,
            infeasible=sound - eligible,
            eligible=eligible,
        )
        for name, bit in self.result.flags.items():
            if name not in self.allowed:
                self._by_flag[name] += int(np.count_nonzero(status & bit))

    @property
    def attrs(self) -> dict[str, Any]:
        """The counts and the tests, as a dataset's attributes."""
        return {
            **{"points" if k == "points" else f"points_{k}": n for k, n in self.counts.items()},
            **{f"flagged_{name}": count for name, count in self._by_flag.items() if count},
            "constraints": " and ".join(constraint.text for constraint in self.constraints),
            "allowed_flags": " ".join(self.allowed),
        }

    def summary(self) -> str:
        counts = self.counts
        lines = [f"{counts['eligible']:,} of {counts['points']:,} points qualify."]
        if counts["flagged"]:
            flags = ", ".join(f"{name} {n:,}" for name, n in self._by_flag.most_common() if n)
            lines.append(f"  {counts['flagged']:,} flagged ({flags}); --allow FLAG admits them")
        if counts["undefined"]:
            lines.append(f"  {counts['undefined']:,} without a finite {' or '.join(self.needed)}")
        if counts["infeasible"]:
            lines.append(f"  {counts['infeasible']:,} outside the constraints")
        return "\n".join(lines)

    def report(self) -> None:
        _log.info("%s", self.summary())
        self.warn_if_unfinished()

    def warn_if_unfinished(self) -> None:
        is_sweep = "goal" not in self.result.dataset.attrs  # Designs mark empty groups this way.
        if is_sweep and (missing := self._by_flag[NOT_COMPUTED.name]):
            message = f"The sweep is unfinished: {missing:,} of these points are not computed yet."
            warnings.warn(message, SweepWarning, stacklevel=2)

    def require_any(self) -> None:
        """Report the counts, or fail with them if no point qualifies."""
        if self.counts["eligible"]:
            return self.report()
        lines = [self.summary()]
        if self.counts["infeasible"]:
            lines += [f"    {n:,} meet {text}" for text, n in self._by_constraint.items()]
        cures = ["Relax a constraint, allow a flag or sweep a wider range."]
        raise SweepError("\n".join(lines + cures))


def _allowed_flags(allow: Names, flags: Mapping[str, int]) -> list[str]:
    names = {match_name(name, [*flags, "all", "none"], "flag") for name in listed(allow)}
    return [
        name for name in flags if name in names or ("all" in names and name != NOT_COMPUTED.name)
    ]
