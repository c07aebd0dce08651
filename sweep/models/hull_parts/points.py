"""A block's points as records for the kernels, and their results back as arrays."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from kernels.seaplane.layout import FAILURES, SAMPLE, Records, zeros
from sweep.declaration import Options, Results, Values, flat

_CHUNK = 8192
"""Points at a time, so that their records stay in the cache."""


def room_for_steps(options: Options) -> Records:
    return np.empty(int(options["max_steps"]) + 1, SAMPLE).view(np.recarray)


def chunks(
    values: Values, shape: tuple[int, ...], dtype: np.dtype, absent: Mapping[str, float]
) -> Iterator[tuple[slice, Records]]:
    """The points in order, in one reused buffer. A field that `values` lacks is `absent` or 0."""
    total = int(np.prod(shape))
    points = zeros(min(total, _CHUNK), dtype)
    varying = {name: flat(value, shape) for name, value in values.items() if value.size > 1}
    for name, value in {**absent, **values}.items():
        if name not in varying:
            points[name] = np.ravel(value)[0]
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
    solve: Callable[[Records, Records], None],
) -> None:
    """Fill `out` by `solve(points, results)`. A point that fails has NaN for every output."""
    buffer = zeros(min(out["status"].size, _CHUNK), dtype)
    for part, points in parts:
        results = buffer[: len(points)]
        solve(points, results)
        for name, array in out.items():
            array.reshape(-1)[part] = results[name]
        failed = np.flatnonzero(out["status"].reshape(-1)[part] & FAILURES)
        for name in out.keys() - {"status"}:
            out[name].reshape(-1)[part][failed] = np.nan
