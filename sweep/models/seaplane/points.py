"""A block's points as records for the kernels, and their results back as arrays."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from kernels.arrays import flat
from kernels.seaplane.layout import FAILURES, SAMPLE, VALUES_STAND, Records
from sweep.core.declaration import Options, Results, Values

Solver = Callable[[Records, Records], None]
"""Fills the results from the points."""

_CHUNK = 2048
"""Points at a time, so that their records stay in the cache."""


def room_for_steps(options: Options) -> Records:
    return np.empty(int(options["max_steps"]) + 1, SAMPLE).view(np.recarray)


def _buffer(total: int, dtype: np.dtype) -> Records:
    """Its records have attributes, yet it is sliced as quickly as a plain array."""
    return np.zeros(min(total, _CHUNK), np.dtype((np.record, dtype)))


def chunks(
    values: Values, shape: tuple[int, ...], dtype: np.dtype, absent: Mapping[str, float]
) -> Iterator[tuple[slice, Records]]:
    """The points in order, in one reused buffer. A field that `values` lacks is `absent` or 0."""
    total = int(np.prod(shape))
    points = _buffer(total, dtype)
    varying = {name: flat(value, shape) for name, value in values.items() if value.size > 1}
    for name, number in absent.items():
        points[name] = number
    for name, value in values.items():
        points[name] = value.flat[0]
    for start in range(0, total, _CHUNK):
        part = slice(start, min(start + _CHUNK, total))
        chunk = points[: part.stop - start]
        for name, column in varying.items():
            chunk[name] = column[part]
        yield part, chunk


def fill(
    out: Results,
    parts: Iterator[tuple[slice, Records]],
    dtype: np.dtype,
    solve: Solver,
) -> None:
    """Fill `out` by `solve(points, results)`. A failure has NaN, unless its values stand."""
    buffer = _buffer(out["status"].size, dtype)
    columns = {name: array.reshape(-1) for name, array in out.items()}
    status = columns.pop("status")
    for part, points in parts:
        results = buffer[: len(points)]
        solve(points, results)
        status[part] = results["status"]
        failed = np.flatnonzero(status[part] & FAILURES)
        failed = part.start + failed[results["status"][failed] & VALUES_STAND == 0]
        for name, column in columns.items():
            column[part] = results[name]
            column[failed] = np.nan
