"""The points of a sweep: fixed values, axes, and cases or a sample along `point`."""

import hashlib
import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.core.blocks import Region, shape_of
from sweep.core.cf import DEGREES, POINT
from sweep.core.declaration import Array

_DEGREE = math.radians(1)


class Column(NamedTuple):
    """A coordinate. A fixed value has no dimension."""

    dims: tuple[str, ...]
    values: NDArray[Any]


class Interval(NamedTuple):
    """What a sample draws one parameter from, in degrees if `degrees`."""

    low: float
    high: float
    log: bool = False
    degrees: bool = False
    bell: tuple[float, float] | None = None
    """The mean and deviation of a normal value, or of its logarithm, cut off at the ends."""

    def scale(self, unit: Array) -> Array:
        """In place, as fresh arrays would cost more than the arithmetic."""
        if self.bell:
            return self._normal(unit, *self.bell)
        low, high = map(math.log if self.log else float, (self.low, self.high))
        unit *= high - low
        unit += low
        return np.clip(np.exp(unit, out=unit) if self.log else unit, self.low, self.high, out=unit)

    def _normal(self, unit: Array, mean: float, deviation: float) -> Array:
        from scipy.special import ndtr, ndtri

        with np.errstate(divide="ignore"):
            ends = np.log(np.maximum(self[:2], 0)) if self.log else np.array(self[:2])
        below, above = ndtr((ends - mean) / deviation)
        drawn = mean + deviation * ndtri(
            np.clip(below + unit * (above - below), 2**-53, 1 - 2**-53)
        )
        return np.clip(np.exp(drawn) if self.log else drawn, self.low, self.high)


@dataclass(frozen=True)
class Sample:
    """Points that are drawn when needed, so that a sample of any size costs no memory."""

    method: str
    count: int
    seed: int
    intervals: dict[str, Interval]
    start: int = 0
    """Where in the whole sample a block's part begins."""

    @property
    def names(self) -> list[str]:
        return list(self.draw(0))

    def draw(self, length: int) -> dict[str, Array]:
        """The next `length` points, with a second column for each angle given in degrees."""
        units = np.empty((len(self.intervals), 0))
        if length:
            from sweep.core.sampling import unit_sample

            stop = self.start + length
            units = unit_sample(self.method, self.count, self.seed, len(units), self.start, stop)
        columns = {}
        for (name, interval), unit in zip(self.intervals.items(), units, strict=True):
            columns[name] = interval.scale(unit)
            if interval.degrees:
                columns[name + DEGREES], columns[name] = columns[name], columns[name] * _DEGREE
        return columns


@dataclass(frozen=True)
class Design:
    """`point`, if there is one, is the first dimension. Labels are keyed by their header.

    An option that differs between points stands among `parameters`, with its labels for values.
    """

    sizes: dict[str, int]
    parameters: dict[str, Column]
    degrees: dict[str, Column] = field(default_factory=dict)
    labels: dict[str, Column] = field(default_factory=dict)
    sample: Sample | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.sizes.values())

    @property
    def points(self) -> int:
        return math.prod(self.shape)

    @property
    def parameter_dims(self) -> dict[str, tuple[str, ...]]:
        drawn = dict.fromkeys(self.sample.intervals if self.sample else (), (POINT,))
        return {name: column.dims for name, column in self.parameters.items()} | drawn

    def cut(self, region: Region) -> "Design":
        """The design of one block."""
        parts = dict(zip(self.sizes, region, strict=True))

        def cut_all(columns: dict[str, Column]) -> dict[str, Column]:
            return {
                name: Column(dims, values[parts[dims[0]]] if dims else values)
                for name, (dims, values) in columns.items()
            }

        return Design(
            dict(zip(self.sizes, shape_of(region), strict=True)),
            cut_all(self.parameters),
            cut_all(self.degrees),
            cut_all(self.labels),
            self.sample and replace(self.sample, start=self.sample.start + parts[POINT].start),
        )

    def draw(self) -> dict[str, Array]:
        return self.sample.draw(self.sizes[POINT]) if self.sample else {}

    def values(self, drawn: dict[str, Array]) -> dict[str, Array]:
        """Each parameter as an array that broadcasts to the design's shape."""
        arrays = {name: column.values for name, column in self.parameters.items()} | drawn
        return {
            name: arrays[name].reshape([-1 if dim in dims else 1 for dim in self.sizes])
            for name, dims in self.parameter_dims.items()
        }

    def describe(self) -> dict[str, str]:
        """Each part in words that differ whenever the points do."""
        parts = {name: _describe(column) for name, column in self.parameters.items()}
        if sample := self.sample:
            parts["the sample"] = f"{sample.method}, count {sample.count}, seed {sample.seed}"
            for place, (name, i) in enumerate(sample.intervals.items(), 1):
                parts[name] = (
                    f"sampled as number {place}, from {i.low!r} to {i.high!r}"
                    f"{' deg' * i.degrees}{' on a log scale' * i.log}"
                    + (f", normal with {i.bell!r}" if i.bell else "")
                )
        return parts | {"the order of dimensions": ", ".join(self.sizes)}


def digest(values: NDArray[Any]) -> str:
    return hashlib.sha256(np.ascontiguousarray(values).data).hexdigest()[:16]


def _describe(column: Column) -> str:
    values = column.values
    if not column.dims:
        return repr(float(values))
    if values.dtype == object:
        hashed = digest(np.frombuffer(" ".join(values).encode(), np.uint8))
        return f"{', '.join(dict.fromkeys(values))} along {column.dims[0]} (hash {hashed})"
    return (
        f"{values.size} values along {column.dims[0]} from {values.min():g} to {values.max():g} "
        f"(hash {digest(values)})"
    )
