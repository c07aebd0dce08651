"""Counts of flags and the best clean point, added up block by block."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.core.request import Request, first_output
from sweep.models.questions import ROOTS


@dataclass
class Tally:
    points: int = 0
    flagged: int = 0
    flags: Counter[int] = field(default_factory=Counter)
    """Points by bit."""
    several_roots: int = 0
    """Points at which [solve] took the lowest of several."""
    best: tuple[float, tuple[int, ...]] | None = None
    """The best clean point's rank (less is better) and index. Ties go to the first index."""

    def add(self, other: "Tally") -> None:
        self.points += other.points
        self.flagged += other.flagged
        self.flags += other.flags
        self.several_roots += other.several_roots
        self.best = min(filter(None, (self.best, other.best)), default=None)


def objective(request: Request) -> tuple[str, float]:
    """The output that the summary ranks by, and +1 if more of it is better or −1 if less."""
    name = first_output(request.outputs)
    return name, -1.0 if name in request.model.minimised else 1.0


def count_flags(status: NDArray[Any]) -> Tally:
    present = int(np.bitwise_or.reduce(status, axis=None))
    bits = [1 << place for place in range(8) if present >> place & 1]
    counts = Counter({bit: int(np.count_nonzero(status & bit)) for bit in bits})
    return Tally(status.size, int(np.count_nonzero(status)), counts)


def count_roots(request: Request, arrays: dict[str, NDArray[Any]]) -> int:
    is_solved = ROOTS.name in request.model.added
    return int(np.count_nonzero(arrays[ROOTS.name] > 1)) if is_solved else 0


def tally_block(request: Request, arrays: dict[str, NDArray[Any]], origin: Sequence[int]) -> Tally:
    from kernels.scans.best import best_clean

    name, sign = objective(request)
    values, status = arrays[name], arrays["status"]
    tally = count_flags(status)
    tally.several_roots = count_roots(request, arrays)
    if (place := best_clean(values.reshape(-1), status.reshape(-1), sign)) >= 0:
        offsets = np.unravel_index(place, status.shape)
        index = tuple(int(start + offset) for start, offset in zip(origin, offsets, strict=True))
        tally.best = (-sign * float(values.flat[place]), index)
    return tally
