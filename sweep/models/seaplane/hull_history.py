"""A hull's motion and loads against time."""

import math
from typing import Any

import numpy as np
import xarray as xr

from kernels.seaplane import layout
from kernels.seaplane.layout import Record, zeros
from sweep.core.declaration import Options, Values
from sweep.models import get_model
from sweep.models.seaplane import hull
from sweep.models.seaplane.datasets import dataset, resampled

_LABELS = {
    "time": ("time from rest", "s"),
    "wave": ("the wave's height at the centre of mass", "m"),
    "heave": ("rise of the centre of mass from rest", "m"),
    "pitch": ("pitch from rest, bow up", "rad"),
    "acceleration": ("upward acceleration of the centre of mass", "m s-2"),
    "pitch_acceleration": ("pitch acceleration, bow up", "rad s-2"),
    "force": ("the water's upward force, with buoyancy", "N"),
    "moment": ("the water's moment about the centre of mass, bow up", "N m"),
}


def history(values: Values, options: Options, samples: int) -> xr.Dataset:
    parts = hull.points_of(values, options, values["density"].shape)
    rows = (_row(point, options, samples) for _, points in parts for point in points)
    return dataset(get_model("seaplane"), rows, _LABELS, ("sample",))


def _row(point: Record, options: Options, count: int) -> tuple[dict[str, Any], int]:
    result = zeros(1, layout.HULL_RESULT)[0]
    samples = hull.trace(point, options, result)
    columns = {
        "wave": point.wave_amplitude * samples.cos,
        "heave": samples.heave - samples.heave[:1],
        "pitch": samples.pitch - samples.pitch[:1],
        "acceleration": samples.heave_acceleration,
        "pitch_acceleration": samples.pitch_acceleration,
        "force": point.density * samples.force,
        "moment": point.density * samples.moment,
    }
    times = np.linspace(0, options["periods"] * 2 * math.pi / point.omega, count)
    found = {name: resampled(times, samples.time, column) for name, column in columns.items()}
    return found | {"time": times}, int(result.status)
