"""Sobol and Latin-hypercube samples, of which any block can be drawn on its own."""

import hashlib
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sweep.core.declaration import Array
from sweep.core.errors import InputError

METHODS = ("sobol", "lhs")
MAX_DIMENSIONS = 32
MAX_COUNT = 10**12


def unit_sample(
    method: str, count: int, seed: int, dimensions: int, start: int, stop: int
) -> Array:
    """Points `start` to `stop` of a sample of `count`, in [0, 1), of shape (dimensions, points).

    A value depends on the method, the seed, its dimension and its index, and for "lhs" on
    `count`. Stored sweeps rely on that: these values must never change.
    """
    from kernels.sampling.latin import fill_latin
    from kernels.sampling.sobol import fill_sobol

    _check(method, count, dimensions)
    if not 0 <= start <= stop <= count:
        raise InputError(f"Points {start} to {stop} are not within a sample of {count}.")
    sample = np.empty((dimensions, stop - start))
    for dimension, row in enumerate(sample):
        if method == "sobol":
            directions, shifts = _scrambled_sobol(int(seed))
            fill_sobol(directions[dimension], shifts[dimension], int(start), row)
        else:
            fill_latin(int(count), _key(int(seed)), dimension, int(start), row)
    return sample


def _check(method: str, count: int, dimensions: int) -> None:
    if method not in METHODS:
        raise InputError(f"Unknown sampling method {method!r}. Choose from: {', '.join(METHODS)}.")
    if not 1 <= count <= MAX_COUNT:
        raise InputError(f"A sample has 1 to {MAX_COUNT:,} points, not {count:,}. Change count.")
    if not 1 <= dimensions <= MAX_DIMENSIONS:
        raise InputError(
            f"A sample draws 1 to {MAX_DIMENSIONS} parameters, not {dimensions}. "
            "Give that many as { min = …, max = … }."
        )


def _key(seed: int) -> np.uint64:
    """64 bits from a seed of any size or sign."""
    return np.uint64(int.from_bytes(hashlib.sha256(str(seed).encode()).digest()[:8], "big"))


@lru_cache(maxsize=16)
def _scrambled_sobol(seed: int) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
    from kernels.sampling.sobol import direction_numbers, scramble

    directions, shifts = direction_numbers(), np.empty(MAX_DIMENSIONS, np.uint64)
    scramble(directions, _key(seed), shifts)
    return directions, shifts
