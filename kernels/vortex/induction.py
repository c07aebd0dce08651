"""The velocity that vortices induce, which is most of a run's work.

A vortex Γ turns the fluid at the distance r with the speed Γ·r·(r² + 2c²)/(2π·(r² + c²)²). That
differs from a point vortex's by (c/r)⁴ only, and costs one division and no root. For a pair, c² is
the sum of their `core`s, so that each feels the other alike and the impulse is conserved.
"""

from collections.abc import Sequence
from math import pi

from kernels.simd.control import Index, each, fold
from kernels.simd.lanes import WIDTH, Real
from kernels.simd.memory import Buffer
from kernels.simd.program import compiled

POINT_CORE = 1e-40
"""Not zero, so that a vortex induces nothing at its own centre."""


def _induce(
    targets: Sequence[Buffer],
    count: Index,
    vortices: Sequence[Buffer],
    first: Index,
    stop: Index,
    velocity: Sequence[Buffer],
) -> None:
    """Set (u, v) at `count` targets (x, y, core) to the stream plus the vortices `first` to `stop`.

    Those are (x, y, core, strength). The lanes hold targets, so no sum crosses them. The last pack
    is computed whole, which overwrites up to WIDTH − 1 velocities past `count`.
    """
    for start in each(count, WIDTH):
        target = [column.load(start) for column in targets]

        def add(j: Index, sums: tuple[Real, Real], target: Real = target) -> tuple[Real, Real]:
            x, y, core, strength = (column.repeated(j) for column in vortices)
            dx, dy, c2 = target[0] - x, target[1] - y, target[2] + core
            spread = dx * dx + (dy * dy + c2)
            swirl = strength * (spread + c2) / (spread * spread)
            return sums[0] + swirl * dy, sums[1] - swirl * dx

        u, v = fold(add, (0.0, 0.0), stop, first)
        velocity[0].store(start, 1 + u / (2 * pi))
        velocity[1].store(start, v / (2 * pi))


induce = compiled(_induce)
