"""Grids to disk against netCDF4 writing the same bytes, and in memory against xyzpy."""

import statistics
import sys
from functools import partial
from pathlib import Path

import numpy as np

import sweep
from benchmarks.harness import Comparison, best_times, paired_times
from benchmarks.sweeps import RANGES, grid, grid_points, remove, scratch, timed_write, write_plainly
from sweep.config.loading import load_config
from sweep.core.compute import allocate, compute_into
from sweep.engine.planning import blocks_of


def compare(quick: bool = False) -> list[Comparison]:
    names = tuple(RANGES)
    orders = [names[turn:] + names[:turn] for turn in range(len(names))]
    with scratch() as folder:
        path = Path(folder, "grid.nc")
        sweep.run(grid(1e5), path)
        remove(path)
        rows = [_against_write(order, path, 1e6 if quick else 2e8) for order in orders]
    return rows + _against_xyzpy(1e3 if quick else 2e5) + _reduced(1e6 if quick else 1e9)


def _reduced(size: float) -> list[Comparison]:
    questions = {
        "the best CT": {"output": "CT"},
        "the best efficiency for each Sh": {
            "output": "efficiency",
            "where": "CT >= 0.3",
            "per": "Sh",
        },
        "a front of CT and efficiency": {"pareto": "CT,efficiency"},
    }
    return [_against_computing(size, name, section) for name, section in questions.items()]


def _against_computing(size: float, name: str, section: dict[str, str]) -> Comparison:
    """By CPU time on one thread, against the same blocks computed into one buffer."""
    asked = grid(size) | {"outputs": ["CT", "efficiency"][: 1 + ("efficiency" in name)]}
    config = load_config(asked | {"reduce": section})
    blocks, points = blocks_of(config, 1, False), config.design.points

    def computing() -> None:
        buffer = allocate(config.request.dtypes(), (blocks.points(0),))
        for index in range(blocks.count):
            design = config.design.cut(blocks.region(index))
            out = {n: array[: design.points].reshape(design.shape) for n, array in buffer.items()}
            compute_into(config.request, design.values({}), out)

    reducing = partial(sweep.run, asked | {"reduce": section}, threads=1)
    times = [seconds / points for seconds in paired_times([reducing, computing])]
    return Comparison(f"[reduce] of {points:.2g} points to {name}", "computing alone", *times)


def _against_write(order: tuple[str, ...], path: Path, size: float) -> Comparison:
    """By the wall clock: the medians of turns taken, as a disk's speed wanders."""
    config = grid(size, order)
    points = grid_points(config)
    calls = partial(sweep.run, config, path), partial(write_plainly, path, points)
    turns = [[timed_write(call, path) / points for call in calls] for _ in range(3)]
    ours, plain = map(statistics.median, zip(*turns, strict=True))
    case = f"grid of {points:.2g} points, {order[-1]} last"
    return Comparison(case, "netCDF4 write and sync", ours, plain)


def _against_xyzpy(size: float) -> list[Comparison]:
    try:
        import xyzpy
    except ImportError:
        print("xyzpy is not installed: skipped.", file=sys.stderr)
        return []
    from benchmarks.foil.scalar import thrust_at

    config = grid(size)
    points, ours = grid_points(config), sweep.run(config)
    axes = {name: ours[name].values.tolist() for name in RANGES}

    def thrust(Sh: float, theta0: float, phi: float, X: float, delta0: float) -> float:
        return thrust_at(Sh, 0.3 * np.pi / Sh, theta0, phi, X, delta0, np.pi / 2)

    theirs = partial(xyzpy.Runner(thrust, "CT").run_combos, axes, verbosity=0)
    difference = float(abs(theirs().CT - ours.CT).max())
    assert difference < 1e-7, difference
    times = [seconds / points for seconds in best_times([partial(sweep.run, config), theirs], 3)]
    case = f"grid of {points:.2g} points in memory"
    return [Comparison(case, "xyzpy on scalar Numba", *times, difference=difference)]
