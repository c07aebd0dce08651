"""Sorting points into groups by a coordinate: one group for each value, or bins."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.analysis.constraints import all_of
from sweep.analysis.result import Result
from sweep.core.errors import InputError


@dataclass(frozen=True)
class Grouping:
    """The groups of one coordinate. Numbers ascend, and text is in order of appearance."""

    name: str
    values: NDArray[Any]
    """Each group's value, or the middle of its bin."""
    edges: NDArray[np.float64] | None = None
    logarithmic: bool = False

    def __len__(self) -> int:
        return len(self.values)

    def groups(self, values: NDArray[Any]) -> NDArray[np.int64]:
        if self.values.dtype == object:
            numbers = {text: number for number, text in enumerate(self.values)}
            return np.vectorize(lambda text: numbers.get(text, 0), otypes=[np.int64])(values)
        if self.edges is None:
            return np.minimum(np.searchsorted(self.values, values), len(self) - 1)
        bins = np.nan_to_num(self.fraction(values) * len(self), copy=False)
        return np.clip(bins, 0, len(self) - 1).astype(np.int64)

    @property
    def ends(self) -> NDArray[np.float64]:
        return (self.values if self.edges is None else self.edges)[[0, -1]]

    @property
    def is_wide(self) -> bool:
        return bool(self.ends[0] < self.ends[1])

    def fraction(self, values: Any) -> Any:
        """How far along the range the values lie, from 0 to 1."""
        scale = np.log if self.logarithmic else np.asarray
        low, high = scale(self.ends)
        with np.errstate(all="ignore"):
            return (scale(values) - low) / (high - low)

    def at(self, fraction: NDArray[np.float64]) -> NDArray[np.float64]:
        """The inverse of `fraction`, exact at both ends."""
        low, high = self.ends
        if self.logarithmic:
            return np.clip(low ** (1 - fraction) * high**fraction, low, high)
        return np.clip(low * (1 - fraction) + high * fraction, low, high)


def group_numbers(groupings: Sequence[Grouping], arrays: Mapping[str, Any]) -> Any:
    """Each point's group among all combinations, the last grouping running fastest."""
    numbers: Any = np.zeros((), np.int64)
    for grouping in groupings:
        numbers = numbers * len(grouping) + grouping.groups(arrays[grouping.name])
    return numbers


def by_value(result: Result, name: str, limit: int) -> Grouping | None:
    """A group for each value of a coordinate, or None if there are more than `limit`."""
    if result.variables[name].ndim == 0:
        raise InputError(
            f"{name} is fixed in this result. Choose from: {', '.join(result.varying) or 'none'}."
        )
    found = np.empty(0, object if result.is_text(name) else result.variables[name].dtype)
    for values in _selected_values(result, name):
        joined = np.concatenate([found, values])
        found = (
            np.array([*dict.fromkeys(joined)], object)
            if joined.dtype == object
            else np.unique(joined)
        )
        if len(found) > limit:
            return None
    return Grouping(name, found, logarithmic=found.dtype != object and _is_logarithmic(found))


def by_bins(result: Result, name: str, count: int) -> Grouping:
    """`count` bins over the range of a numeric coordinate, even in its value or its logarithm."""
    low, high, sample = math.inf, -math.inf, []
    for values in _selected_values(result, name):
        finite = values[np.isfinite(values)].astype(float, copy=False)
        low, high = finite.min(initial=low), finite.max(initial=high)
        sample.append(finite[:: max(1, finite.size // 100)].copy())
    if low > high:
        return Grouping(name, np.array([np.inf]))
    logarithmic = _is_logarithmic(np.concatenate([[low, high], *sample]))
    marks = (np.geomspace if logarithmic else np.linspace)(low, high, 2 * count + 1)
    return Grouping(name, marks[1::2], marks[::2], logarithmic)


def _selected_values(result: Result, name: str) -> Iterator[NDArray[Any]]:
    """The coordinate's values, a block at a time, without those that the slice filters out."""
    dims = set(result.variables[name].dims)
    filters = [f for f in result.filters if set(result.variables[f.names[0]].dims) == dims]
    for block in result.alone(name, *(f.names[0] for f in filters)).blocks():
        values = block.arrays[name]
        yield values[all_of((test.holds(block.arrays) for test in filters), values.shape)]


def _is_logarithmic(values: NDArray[Any]) -> bool:
    """Whether the values span a factor of 20, with their median near the geometric middle."""
    low, high = float(values.min()), float(values.max())
    if len(values) < 4 or not 0 < 20 * low <= high < math.inf:
        return False
    return math.log(np.median(values) / low) / math.log(high / low) < 0.6
