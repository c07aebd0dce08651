"""The records that the kernels read and write. Each has a fixed size, however long a run is."""

from typing import Any, TypeAlias

import numpy as np

Record: TypeAlias = Any
"""One record of a type below, or an array of them."""

MOST_PANELS = 128
MOST_HARMONICS = 31
MOST_VORTICES = 4096
PHASES = 128
"""Equal steps at which a cycle is reported."""

HEAVE, PITCH, FLAP = range(3)
"""Rows of a point's `series`."""

SIGNALS = (
    "CT", "CY", "CP", "theta", "circulation", "CM", "CH", "alpha", "edge", "outflow"
)  # fmt: skip
CT, CY, CP, THETA, CIRCULATION, CM, CH, ALPHA, EDGE, OUTFLOW = range(len(SIGNALS))
"""`edge` is the strength A of the leading edge's singularity, whose suction is 2πA², and `outflow`
the speed at which the fluid leaves the trailing edge."""

LEAST_OUTFLOW = 0.2
"""A slower flow would need too long a step to carry the wake one panel away."""


def _record(numbers: str, *others: tuple[Any, ...]) -> np.dtype:
    fields = [*others, *((name, np.float64) for name in numbers.split())]
    return np.dtype((np.record, np.dtype(fields, align=True)))


def _arrays(names: str, *shape: int) -> list[tuple[Any, ...]]:
    return [(name, np.float64, shape) for name in names.split()]


POINT = _record(
    "Sh X flap_chord Cd stiffness damping inertia settled merging",
    ("series", np.complex128, (3, MOST_HARMONICS + 1)),
    *((name, np.int64) for name in ("harmonics", "panels", "max_cycles", "room")),
    ("curved", np.bool_),
    ("sprung", np.bool_),
)
"""One run. Each motion is Re Σ series[n]·exp(i·n·τ), up to n = `harmonics`. If `sprung`, the
pitch's constant term is the spring's angle of rest. The run ends when its drift is below
`settled`. The wake has `room` for so many vortices, and `merging` is explained in wake.py."""

CYCLE = _record(
    "drift scale",
    *_arrays("signals", len(SIGNALS), PHASES),
    *_arrays("earlier_means", len(SIGNALS)),
    *_arrays("earlier_theta", PHASES),
    ("count", np.int64),
    ("failed", np.bool_),
)
"""The last of `count` cycles. `drift` is the change still to come, as a share of `scale`."""

_NODES = MOST_PANELS + 8

FLOW = _record(
    "time heave V theta omega delta delta_rate factored circulation escape spring_slope",
    *_arrays("steps weights past_theta past_omega", 3),
    *_arrays("past_jump", _NODES, 3),
    *_arrays("x y strength core u v last_u last_v", MOST_VORTICES),
    *_arrays("aft up aft_by_delta up_by_delta length along_aft along_up body_u body_v", _NODES),
    *_arrays("control_x control_y control_core control_u control_v jump", _NODES),
    *_arrays("matrix", MOST_PANELS, _NODES),
    *_arrays("recent", 4, len(SIGNALS)),
    *_arrays("recent_times", 4),
    *((name, np.int64) for name in ("panels", "count", "sampled")),
)
"""The state of a run. Of its `count` vortices, the first `panels` are bound, from the leading edge.
The wake follows, oldest first. `steps` and the past values run back from the latest, and the
`recent` signals forward to it. `jump` is the bound circulation up to each node."""
