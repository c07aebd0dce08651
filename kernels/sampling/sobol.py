"""Sobol points in Gray-code order, with a linear matrix scramble and a digital shift."""

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inline, kernel
from kernels.sampling.hashing import random_bits

DIGITS = 53
"""Binary digits of a coordinate: all that a float64 holds."""

# Primitive polynomials and first direction numbers of dimensions 2 to 32, from S. Joe and
# F. Y. Kuo, "Constructing Sobol sequences with better two-dimensional projections" (2008).
_JOE_KUO = {
    3: (1,), 7: (1, 3), 11: (1, 3, 1), 13: (1, 1, 1), 19: (1, 1, 3, 3), 25: (1, 3, 5, 13),
    37: (1, 1, 5, 5, 17), 41: (1, 1, 5, 5, 5), 47: (1, 1, 7, 11, 19), 55: (1, 1, 5, 1, 1),
    59: (1, 1, 1, 3, 11), 61: (1, 3, 5, 5, 31), 67: (1, 3, 3, 9, 7, 49),
    91: (1, 1, 1, 15, 21, 21), 97: (1, 3, 1, 13, 27, 49), 103: (1, 1, 1, 15, 7, 5),
    109: (1, 3, 1, 15, 13, 25), 115: (1, 1, 5, 5, 19, 61), 131: (1, 3, 7, 11, 23, 15, 103),
    137: (1, 3, 7, 13, 13, 15, 69), 143: (1, 1, 3, 13, 7, 35, 63), 145: (1, 3, 5, 9, 1, 25, 53),
    157: (1, 3, 1, 13, 9, 35, 107), 167: (1, 3, 1, 5, 27, 61, 31), 171: (1, 1, 5, 11, 19, 41, 61),
    185: (1, 3, 5, 3, 3, 13, 69), 191: (1, 1, 7, 13, 1, 19, 1), 193: (1, 3, 7, 5, 13, 19, 59),
    203: (1, 1, 3, 9, 25, 29, 41), 211: (1, 3, 5, 13, 23, 1, 55), 213: (1, 3, 7, 3, 13, 59, 17),
}  # fmt: skip


def direction_numbers() -> NDArray[np.uint64]:
    """Shape (dimension, index bit): what each bit of the Gray-coded index XORs into a point."""
    rows = [[1] * DIGITS, *(_extend(*entry) for entry in _JOE_KUO.items())]
    return np.array([[m << (DIGITS - 1 - k) for k, m in enumerate(row)] for row in rows], np.uint64)


def _extend(polynomial: int, first: tuple[int, ...]) -> list[int]:
    """m_k = m_(k−s) ⊕ ⨁ 2^j·a_j·m_(k−j), for the polynomial x^s + a_1·x^(s−1) + … + a_s."""
    degree, numbers = len(first), list(first)
    while len(numbers) < DIGITS:
        following = numbers[-degree]
        for lag in range(1, degree + 1):
            if polynomial >> (degree - lag) & 1:
                following ^= numbers[-lag] << lag
        numbers.append(following)
    return numbers


@inline
def _scrambled(digits: np.uint64, key: np.uint64) -> np.uint64:
    """Each digit flips a random choice of the finer ones (Matoušek, 1998): balance is kept."""
    result = digits
    for place in range(DIGITS):
        digit = np.uint64(1) << np.uint64(place)
        if digits & digit:
            result ^= random_bits(key, place) & (digit - np.uint64(1))
    return result


@kernel
def scramble(directions: NDArray[np.uint64], seed: np.uint64, shifts: NDArray[np.uint64]) -> None:
    """Scramble `directions` in place, and draw each dimension's digital shift."""
    for dimension in range(shifts.size):
        key = random_bits(random_bits(seed, 0), dimension)
        shifts[dimension] = random_bits(key, DIGITS) >> np.uint64(64 - DIGITS)
        for bit in range(DIGITS):
            directions[dimension, bit] = _scrambled(directions[dimension, bit], key)


@inline
def _digits_at(index: int, directions: NDArray[np.uint64]) -> np.uint64:
    digits, gray, bit = np.uint64(0), index ^ (index >> 1), 0
    while gray >> bit:
        if gray >> bit & 1:
            digits ^= directions[bit]
        bit += 1
    return digits


@kernel
def fill_sobol(
    directions: NDArray[np.uint64], shift: np.uint64, start: int, out: NDArray[np.float64]
) -> None:
    """One coordinate of the points from `start` on.

    The digits are linear in the index's bits, so a run of 256 points is one XOR with a table.
    """
    run = 256
    within_run = np.empty(run, np.uint64)
    for offset in range(run):
        within_run[offset] = _digits_at(offset, directions)
    stop = start + out.size
    for base in range(start - start % run, stop, run):
        first, last = max(base, start), min(base + run, stop)
        shared = shift ^ _digits_at(base, directions)
        source, target = within_run[first - base : last - base], out[first - start : last - start]
        for i in range(target.size):
            target[i] = np.int64(shared ^ source[i]) * 2.0**-DIGITS
