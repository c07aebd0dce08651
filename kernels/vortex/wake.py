"""The free vortices: their flight, and the merging that bounds their number.

The oldest stands for all of the wake beyond the others. It starts with no strength.
"""

from math import sqrt

import numpy as np

from kernels.jit import inline, kernel
from kernels.vortex.layout import Record

FULL_CORE = 0.1**2 / 2
_CORE_GROWTH = 0.2 / sqrt(2)
"""A core's radius grows from nothing, by a fifth of the distance travelled, up to 0.1 chord.

Far from the plate the cores keep the sheet from rolling up chaotically. Near it they must be
smaller than a panel, or the wake's pull on itself no longer balances that of the bound vortices.
"""


@inline
def _copy(flow: Record, source: int, target: int) -> None:
    flow.x[target], flow.y[target] = flow.x[source], flow.y[source]
    flow.strength[target], flow.core[target] = flow.strength[source], flow.core[source]
    flow.last_u[target], flow.last_v[target] = flow.last_u[source], flow.last_v[source]


@inline
def _absorb(flow: Record, source: int, target: int) -> None:
    """Join two vortices of one sign at their centre of circulation, which keeps the impulse."""
    total = flow.strength[target] + flow.strength[source]
    share = flow.strength[source] / total if total != 0 else 0.5
    flow.x[target] += share * (flow.x[source] - flow.x[target])
    flow.y[target] += share * (flow.y[source] - flow.y[target])
    flow.last_u[target] += share * (flow.last_u[source] - flow.last_u[target])
    flow.last_v[target] += share * (flow.last_v[source] - flow.last_v[target])
    flow.strength[target] = total


@kernel
def convect(flow: Record) -> None:
    """Move the wake through one step: by Adams–Bashforth, and the newborn by Euler."""
    newborn, step, lean = flow.count - 1, flow.steps[0], flow.steps[0] / (2 * flow.steps[1])
    flow.last_u[newborn], flow.last_v[newborn] = flow.u[newborn], flow.v[newborn]
    for j in range(np.uint64(flow.panels), np.uint64(flow.count)):
        flow.x[j] += step * (flow.u[j] + lean * (flow.u[j] - flow.last_u[j]))
        flow.y[j] += step * (flow.v[j] + lean * (flow.v[j] - flow.last_v[j]))
        flow.last_u[j], flow.last_v[j] = flow.u[j], flow.v[j]
        flow.core[j] = min((sqrt(flow.core[j]) + _CORE_GROWTH / flow.panels) ** 2, FULL_CORE)


@kernel
def merge(point: Record, flow: Record) -> None:
    """Join neighbours of one sign that are nearer than `merging` times their gap from the plate.

    That leaves two vortices a cycle in the far wake. When the room is full, the oldest takes in
    the next and moves to its place, which cuts the wake off there and keeps its circulation.
    """
    oldest, middle = flow.panels, flow.panels // 2
    kept, start = oldest, oldest + 1
    if flow.count - oldest >= point.room:
        flow.strength[start] += flow.strength[oldest]
        _copy(flow, start, oldest)
        start += 1
    for j in range(start, flow.count):
        gap = sqrt((flow.x[j] - flow.x[middle]) ** 2 + (flow.y[j] - flow.y[middle]) ** 2) - 0.5
        apart = (flow.x[j] - flow.x[kept]) ** 2 + (flow.y[j] - flow.y[kept]) ** 2
        near = apart < (point.merging * max(gap, 0.0)) ** 2
        if near and kept > oldest and flow.strength[j] * flow.strength[kept] >= 0:
            _absorb(flow, j, kept)
        else:
            kept += 1
            if kept < j:
                _copy(flow, j, kept)
    flow.count = kept + 1
