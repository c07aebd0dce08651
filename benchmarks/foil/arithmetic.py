"""How near the thrust kernel comes to the core's peak rate of multiply-adds."""

from typing import Any

import numba
import numpy as np

from benchmarks.foil.problem import CD, usual_points
from benchmarks.harness import Comparison, best_times
from kernels.foil import programs
from kernels.foil.case import INPUTS, Case, Limits
from kernels.simd.control import Index, fold
from kernels.simd.lanes import WIDTH
from kernels.simd.memory import Buffer
from kernels.simd.program import compiled

_CHAINS = 12
"""Independent multiply-adds, enough to hide the latency of each."""


def compare(count: int) -> list[Comparison]:
    points = usual_points(count)
    points |= {"heave": points["Sh"] * points["h0"]}
    points |= {"flap_chord": np.full(WIDTH, 0.3), "Cd": np.full(WIDTH, CD)}
    inputs = tuple(points[name] for name in INPUTS)
    arguments = (tuple(Limits(1e-8, 1e-8, 0.44)), inputs, (np.empty(count), np.empty(count, "u1")))
    case = Case(False, "published", True, ("CT",), ())
    kernel = _afresh(compiled(programs.scattered, case, programs.by_trapezoids))
    peak = _afresh(compiled(_multiply_adds))
    kernel(arguments)
    products = _products_at_the_nodes(kernel)
    rounds = round(count * products / WIDTH / _CHAINS)
    ours, ideal = best_times(
        [lambda: kernel(arguments), lambda: peak((rounds, np.ones(WIDTH)))], repeats=30
    )
    return [
        Comparison(
            "foil CT kernel alone, points in the cache",
            "its 16 nodes' multiplications at the core's peak rate",
            ours / count,
            ideal / count,
            note=f"{products} a point, set-up apart: at least {ideal / ours:.0%} of peak",
        )
    ]


def _afresh(kernel: Any) -> Any:
    """Outside the cache, which keeps no code to inspect and does not watch this file."""
    return numba.njit(kernel.py_func, error_model="numpy")


def _multiply_adds(rounds: Index, numbers: Buffer) -> None:
    factor = numbers.load(Index(0))
    start = [factor + chain for chain in range(_CHAINS)]
    chains = fold(lambda _, values: [value * factor + factor for value in values], start, rounds)
    numbers.store(Index(0), sum(chains))


def _products_at_the_nodes(kernel: Any) -> int:
    """The multiplications in the longest run without a branch: the first level of the rule."""
    blocks = kernel.inspect_llvm(kernel.signatures[0]).split("\n\n")
    return max(block.count(" = fmul ") for block in blocks)
