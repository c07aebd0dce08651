"""A hull's history, and the pressure along the bottom of each station."""

import math
from collections.abc import Callable, Iterator

import numpy as np
import xarray as xr

from kernels.seaplane import layout
from kernels.seaplane.closed_form import station_pressure, still_water
from kernels.seaplane.layout import Record, zeros
from sweep.core.declaration import Array, Options, Values
from sweep.models.seaplane.datasets import PRESSURE, Row, dataset, resampled, spread
from sweep.models.seaplane.hull import Voyage, points_of, stations
from sweep.models.seaplane.offsets import bottom_of
from sweep.models.seaplane.water import QUARTERS
from sweep.system.limits import require_memory

_TIME = {"time": ("time from rest", "s")}
_HISTORY = _TIME | {
    "wave": ("the wave's height at the centre of mass", "m"),
    "heave": ("rise of the centre of mass from rest", "m"),
    "pitch": ("pitch from rest, bow up", "rad"),
    "acceleration": ("upward acceleration of the centre of mass", "m s-2"),
    "pitch_acceleration": ("pitch acceleration, bow up", "rad s-2"),
    "force": ("the water's upward force, with buoyancy", "N"),
    "moment": ("the water's moment about the centre of mass, bow up", "N m"),
    "peak_pressure": ("largest pressure on any station's bottom", "Pa"),
}
_STATIONS = {
    "position": ("distance forward of the centre of mass", "m"),
    "strip_length": ("length of the hull that the station stands for", "m"),
}
_BYTES_A_PRESSURE = 48


def history(values: Values, options: Options, samples: int) -> xr.Dataset:
    return dataset("seaplane", _rows(_history, values, options, samples), _HISTORY, ("sample",))


def pressure(values: Values, options: Options, samples: int) -> xr.Dataset:
    count, points = len(stations(options)), values["density"].size
    require_memory(points * len(QUARTERS) * count * samples * _BYTES_A_PRESSURE, points)
    rows, labels = _rows(_pressure, values, options, samples), _TIME | _STATIONS | PRESSURE
    apart = dict.fromkeys(_STATIONS, ("station",))
    found = dataset("seaplane", rows, labels, ("instant", "station", "sample"), apart)
    return found.set_coords(list(_STATIONS))


def _rows(
    row: Callable[[Voyage, int], dict[str, Array]], values: Values, options: Options, count: int
) -> Iterator[Row]:
    for _, points in points_of(values, options, values["density"].shape):
        for point in points:
            voyage = Voyage(point, options, zeros(1, layout.HULL_RESULT)[0])
            yield row(voyage, count), voyage.result.status


def _history(voyage: Voyage, count: int) -> dict[str, Array]:
    voyage.finish()
    point, samples = voyage.point, voyage.samples
    columns = {
        "wave": point.wave_amplitude * samples.cos,
        "heave": samples.heave - samples.heave[:1],
        "pitch": samples.pitch - samples.pitch[:1],
        "acceleration": samples.heave_acceleration,
        "pitch_acceleration": samples.pitch_acceleration,
        "force": point.density * samples.force,
        "moment": point.density * samples.moment,
        "peak_pressure": point.density * samples.peak_pressure,
    }
    times = np.linspace(0, voyage.body.periods * voyage.period, count)
    found = {name: resampled(times, samples.time, column) for name, column in columns.items()}
    return found | {"time": times}


def _pressure(voyage: Voyage, count: int) -> dict[str, Array]:
    """At the quarters of the last period, and NaN from a failure onwards."""
    sections, periods = voyage.sections, voyage.body.periods - 1 + QUARTERS
    times = periods * voyage.period
    x, p = np.full((2, len(periods), len(sections), count), math.nan)
    for i, instant in enumerate(periods):
        if not voyage.until(instant):
            break
        times[i] = voyage.samples.time[-1]
        for j, section in enumerate(sections):
            if voyage.run is not None and (flow := voyage.run.flows[j]).active:
                nodes = flow.x[: flow.bottom_count], flow.pressure[: flow.bottom_count]
                x[i, j], p[i, j] = (spread(column, count) for column in nodes)
            else:
                x[i, j], p[i, j] = _estimate(section, voyage.samples[-1], count)
    voyage.finish()
    places = {"position": sections.position, "strip_length": sections.length}
    return places | {"time": times, "x": x, "pressure": voyage.point.density * p}


def _estimate(section: Record, sample: Record, count: int) -> tuple[Array, Array]:
    """The closed form's pressure out to the waterline. A dry station has no width and none."""
    x = np.linspace(0, still_water(section, section.depth)[0], count)
    keel = station_pressure(section, (sample.heave_acceleration, sample.pitch_acceleration))
    return x, keel - section.gravity * bottom_of(section)(x)
