"""A hull's outputs and history, by either theory."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from kernels.seaplane import hull_runs, layout, summary
from kernels.seaplane.layout import Record, Records, zeros
from sweep.core.declaration import Options, Results, Values
from sweep.models import get_model
from sweep.models.seaplane.datasets import dataset, resampled
from sweep.models.seaplane.names import is_nonlinear
from sweep.models.seaplane.offsets import is_point, section_through, stations_of
from sweep.models.seaplane.points import Solver, chunks, fill, room_for_steps
from sweep.models.seaplane.water import Run, joined, last_periods


def points_of(
    values: Values, options: Options, shape: tuple[int, ...]
) -> Iterator[tuple[slice, Records]]:
    if options["offsets"] is None:
        values = {"bow_deadrise": values["deadrise"], **values}
    else:
        values = {**values, "length": np.ptp(options["offsets"]["station"], keepdims=True)}
    return chunks(values, shape, layout.HULL_POINT, {})


def stations(options: Options) -> Records:
    """The table's stations under the trapezoidal rule, or Gauss's points for wedges."""
    if options["offsets"] is None:
        nodes, weights = np.polynomial.legendre.leggauss(int(options["stations"]))
        sections = zeros(len(nodes), layout.SECTION)
        sections.place, sections.share = (nodes + 1) / 2, weights / 2
        return sections
    table = stations_of(options["offsets"])
    places = (np.array(list(table)) - min(table)) / (max(table) - min(table))
    shares = np.convolve(np.diff(places), [0.5, 0.5])
    wide = [not is_point(offsets) for offsets in table.values()]
    parts = [section_through(rows, impacts=False) for rows in table.values() if not is_point(rows)]
    sections = joined(parts)
    sections.place, sections.share = places[wide], shares[wide]
    return sections


def new_body(options: Options) -> Record:
    body = zeros(1, layout.BODY)[0]
    body.free, body.periods, body.switching = options["motion"] == "free", options["periods"], True
    return body


def compute(values: Values, options: Options, out: Results) -> None:
    solve = partial(_nonlinear, options) if is_nonlinear(options) else _closed_form(options)
    fill(out, points_of(values, options, out["status"].shape), layout.HULL_RESULT, solve)


def _closed_form(options: Options) -> Solver:
    reused = new_body(options), stations(options), room_for_steps(options)
    return lambda points, results: hull_runs.sail(points, results, *reused)


def _nonlinear(options: Options, points: Records, results: Records) -> None:
    for point, result in zip(points, results, strict=True):
        trace(point, options, result)


@np.errstate(all="ignore")
def trace(point: Record, options: Options, result: Record) -> Records:
    """Run one point from rest, report it in `result`, and return the samples up to any failure.

    `launch` and `report_hull` run as plain Python here, which spares compiling them.
    """
    body, sections = new_body(options), stations(options)
    flags = hull_runs.launch(point, result, body, sections)
    period, steps = 2 * math.pi / point.omega, 0
    if not flags & layout.FAILURES:
        steps = hull_runs.steps_a_period(body) * body.periods
        flags |= layout.STEP_BUDGET if steps > options["max_steps"] else 0
    if flags & layout.FAILURES:
        result.status = flags
        return zeros(0, layout.SAMPLE)
    limited = 0
    if is_nonlinear(options):
        run = _start(body, sections, options)
        for periods in range(body.periods - 2, body.periods + 1):
            run.until(periods * period)
        samples, flags, limited = run.samples, flags | run.failure, run.flows.limited.sum()
    else:
        samples = zeros(steps + 1, layout.SAMPLE)
        hull_runs.trace_hull(point, body, sections, samples, 0)
    result.status = 0
    if not flags & layout.FAILURES:
        summary.report_hull(point, result, *last_periods(samples, period), bool(body.free))
    result.status, result.limiter_count = result.status | flags, limited
    return samples


def _start(body: Record, sections: Records, options: Options) -> Run:
    waterline = np.maximum(sections.rest_width, layout.RESTART * sections.half_beam)
    return Run(body, sections, options, 1.2 * sections.half_beam, 0.01 * waterline)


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
    parts = points_of(values, options, values["density"].shape)
    rows = (_row(point, options, samples) for _, points in parts for point in points)
    return dataset(get_model("seaplane"), rows, _LABELS, ("sample",))


def _row(point: Record, options: Options, count: int) -> tuple[dict[str, Any], int]:
    result = zeros(1, layout.HULL_RESULT)[0]
    samples = trace(point, options, result)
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
