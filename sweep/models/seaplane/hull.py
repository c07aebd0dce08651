"""A hull's outputs, by either theory."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from kernels.seaplane import hull_runs, layout, summary
from kernels.seaplane.layout import Record, Records, zeros
from sweep.core.declaration import Options, Results, Values
from sweep.models.seaplane.names import is_nonlinear
from sweep.models.seaplane.offsets import is_point, section_through, stations_of
from sweep.models.seaplane.points import Solver, chunks, fill, room_for_steps
from sweep.models.seaplane.water import Run, flex, joined, last_periods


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


def new_body(options: Options, gauged: bool) -> Record:
    body = zeros(1, layout.BODY)[0]
    body.free, body.periods, body.switching = options["motion"] == "free", options["periods"], True
    body.gauged = gauged
    return body


def compute(values: Values, options: Options, out: Results) -> None:
    if is_nonlinear(options):
        solve: Solver = partial(_nonlinear, options)
    else:
        solve = _closed_form(options, gauged="peak_pressure" in out)
    fill(out, points_of(values, options, out["status"].shape), layout.HULL_RESULT, solve)


def _closed_form(options: Options, gauged: bool) -> Solver:
    reused = new_body(options, gauged), stations(options), room_for_steps(options)
    return lambda points, results: hull_runs.sail(points, results, *reused)


def _nonlinear(options: Options, points: Records, results: Records) -> None:
    for point, result in zip(points, results, strict=True):
        Voyage(point, options, result).finish()


class Voyage:
    """One point's run from rest, by either theory, which can stop on the way.

    `launch` and `report_hull` run as plain Python here, which spares compiling them.
    """

    @np.errstate(all="ignore")
    def __init__(self, point: Record, options: Options, result: Record) -> None:
        self.point, self.result, self.period = point, result, 2 * math.pi / point.omega
        self.body, self.sections = body, sections = new_body(options, True), stations(options)
        self.flags = hull_runs.launch(point, result, body, sections, is_nonlinear(options))
        self.samples, self.run = zeros(0, layout.SAMPLE), None
        if self.flags & layout.FAILURES:
            return
        flex(body, point)
        if hull_runs.steps_a_period(body) * body.periods > options["max_steps"]:
            self.flags |= layout.STEP_BUDGET
        elif is_nonlinear(options):
            waterline = np.maximum(sections.rest_width, layout.RESTART * sections.half_beam)
            reach = np.maximum(1.2 * sections.half_beam, sections.draft - sections.chine_height)
            self.run = Run(body, sections, options, reach, 0.01 * waterline)
            self.until(body.periods - 2)
            self.until(body.periods - 1)

    def until(self, periods: float) -> bool:
        """Run on to that many periods, or to the closed form's nearest step. False on failure."""
        if self.run is not None:
            self.run.until(periods * self.period)
            self.samples, self.flags = self.run.samples, self.flags | self.run.failure
        elif not self.flags & layout.FAILURES:
            steps = round(periods * hull_runs.steps_a_period(self.body))
            self.samples = zeros(steps + 1, layout.SAMPLE)
            hull_runs.trace_hull(self.point, self.body, self.sections, self.samples, 0)
        return not self.flags & layout.FAILURES

    @np.errstate(all="ignore")
    def finish(self) -> None:
        """Run to the end, and fill in the result."""
        result = self.result
        result.status = 0
        if self.until(self.body.periods):
            periods = last_periods(self.samples, self.period)
            summary.report_hull(self.point, result, self.sections, *periods, bool(self.body.free))
        result.status |= self.flags
        result.limiter_count = 0 if self.run is None else self.run.flows.limited.sum()
