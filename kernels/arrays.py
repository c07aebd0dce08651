"""The one type of array that kernels take, so that each compiles once."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def flat(array: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """The array at every point of `shape`, writable, contiguous and in one dimension."""
    full = array if array.shape == shape else np.broadcast_to(array, shape)
    return np.require(full, None, ["C", "W"]).reshape(-1)
