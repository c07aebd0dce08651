"""The sweeps that the engine's benchmarks share, and the plain write that they are held against."""

import math
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from benchmarks.harness import elapsed
from sweep.system.native import sync

RANGES = {
    "Sh": (0.2, 2.0),
    "theta0": (0.0, 0.9),
    "phi": (math.pi / 3, 2 * math.pi / 3),
    "X": (-0.5, 0.5),
    "delta0": (-0.3, 0.3),
}


def scratch() -> tempfile.TemporaryDirectory[str]:
    """In the current folder, as the system's temporary one may be in memory."""
    return tempfile.TemporaryDirectory(prefix=".bench-", dir=".")


def grid(points: float, order: tuple[str, ...] = tuple(RANGES)) -> dict[str, Any]:
    """About `points` points on five axes of nearly one length."""
    length = round(points ** (1 / 5))
    lengths = dict.fromkeys(RANGES, length) | {"Sh": round(points / length**4)}
    axes = {n: {"start": RANGES[n][0], "stop": RANGES[n][1], "num": lengths[n]} for n in order}
    return {"model": "foil", "parameters": axes | {"St": 0.3}}


def grid_points(config: dict[str, Any]) -> int:
    return math.prod(config["parameters"][name]["num"] for name in RANGES)


def write_plainly(path: Path, points: int) -> None:
    """Write and sync a float64 and a byte for each point with netCDF4, computing nothing."""
    values, flags = np.random.default_rng(0).random(2**20), np.zeros(2**20, np.uint8)
    with netCDF4.Dataset(path, "w") as file:
        file.set_fill_off()
        file.createDimension("point", points)
        for name, block in (("CT", values), ("status", flags)):
            variable = file.createVariable(name, block.dtype, ("point",), contiguous=True)
            variable.set_auto_maskandscale(False)
            for start in range(0, points, block.size):
                variable[start : start + block.size] = block[: points - start]
    sync(path)


def timed_write(write: Callable[[], object], path: Path) -> float:
    """The seconds, by the wall clock, that it takes to make `path`, which is then removed."""
    seconds = elapsed(write, time.perf_counter)
    remove(path)
    return seconds


def remove(path: Path) -> None:
    """Delete a file, and let the disk finish with it before the next timing."""
    path.unlink()
    os.sync()
