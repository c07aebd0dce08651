"""Models in plain Python. They hold the GIL, so they run on processes if the work is worth it."""

import multiprocessing
import pickle
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from sweep.config.loading import Config
from sweep.core.blocks import Region, block_points, cut, shape_of, tile
from sweep.core.compute import compute, compute_into, valid_points
from sweep.core.declaration import Results, Values
from sweep.core.errors import collecting_failures, report_failure
from sweep.core.request import Request
from sweep.engine.executors import Resources, Threads

_MOST_TIMED, _TIMED_SHARE = 32, 8
_SECONDS_TO_START = 1.5
"""Work that takes less is done before the processes would be ready."""


def resources_for(config: Config, resources: Resources) -> Resources:
    """The caller's choice, or if there is none the default for this model."""
    if not config.request.model.measure:
        return resources
    design = config.design

    def at(region: Region) -> Values:
        point = design.cut(region)
        return point.values(point.draw())

    seconds = _seconds(config.request, design.shape, at)
    if resources == Resources() and config.cluster is None:
        resources = _default(seconds, design.points)
    if not resources.threads:
        pickle.dumps(config.request)  # Refuses now what cannot travel.
    return resources


def fill(request: Request, values: Values, out: Results) -> None:
    """`compute_into`, on all cores."""
    shape, total = out["status"].shape, out["status"].size
    resources = _default(_seconds(request, shape, partial(cut, values)), total)
    if resources.threads:
        compute_into(request, values, out)
        return
    pickle.dumps(request)
    failures: list[str] = []

    def keep(done: tuple[Region, Results, list[str]]) -> None:
        region, arrays, reports = done
        for name, array in arrays.items():
            out[name][region] = array
        if reports and not failures:
            failures.append(reports[0])
            report_failure(reports[0])

    with resources.start(request.model.identity, None) as executor:
        blocks = tile(shape, block_points(request, total, executor.cores))
        regions = map(blocks.region, range(blocks.count))
        executor.each(partial(_block, request), ((r, cut(values, r)) for r in regions), keep)


def _block(request: Request, task: tuple[Region, Values]) -> tuple[Region, Results, list[str]]:
    with collecting_failures() as failures:
        return task[0], compute(request, task[1], shape_of(task[0])), failures


def _seconds(
    request: Request, shape: tuple[int, ...], at: Callable[[Region], Mapping[str, Any]]
) -> float:
    """Of one core for all the points, from a few of them drawn at random."""
    assert request.model.measure is not None
    total, draw = int(np.prod(shape, dtype=object)), np.random.default_rng(0)
    names, points = {p.name for p in request.model.parameters}, []
    for _ in range(min(_MOST_TIMED, 2 + total // _TIMED_SHARE) if total > 2 else 0):
        found = at(tuple(slice(i, i + 1) for i in draw.integers(shape).tolist()))
        point = {name: np.ravel(value) for name, value in found.items() if name in names}
        if valid_points(request, point).all():
            points.append({name: value.item() for name, value in point.items()})
    if points:
        request.model.measure(points, request.options)
    return total * request.cost


def _default(seconds: float, points: int) -> Resources:
    """One thread alone, as the user's code need not be safe in several."""
    workers = min(Threads().cores, points)
    if seconds < _SECONDS_TO_START or workers < 2 or multiprocessing.current_process().daemon:
        return Resources(threads=1)
    return Resources(workers=workers)
