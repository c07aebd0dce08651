"""The check of a long array against a range."""

from typing import Any

from numpy.typing import NDArray

from kernels.jit import kernel


@kernel
def all_between(values: NDArray[Any], low: float, high: float) -> bool:
    """Whether low ≤ value ≤ high throughout, in one vectorised pass. NaN fails."""
    inside = 0
    for i in range(values.size):
        inside += (values[i] >= low) & (values[i] <= high)
    return inside == values.size
