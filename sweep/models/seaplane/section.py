"""A lone section's outputs, by either theory."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from kernels.seaplane import layout, section_runs, summary
from kernels.seaplane.closed_form import (
    impact,
    shape_flexing,
    shape_impact_wedge,
    still_water,
    wedge_ratios,
)
from kernels.seaplane.layout import Record, Records, zeros
from sweep.core.declaration import Array, Options, Results, Values
from sweep.models.seaplane.names import is_nonlinear
from sweep.models.seaplane.offsets import section_through
from sweep.models.seaplane.points import Solver, chunks, fill, room_for_steps
from sweep.models.seaplane.water import QUARTERS, Run, flex, last_periods

_OF_AN_IMPACT = np.array([0.4, 0.6, 0.8, 1.0])
PRESSURE_SETTLES = 4.0
"""The growth of depth after which an impact's peak pressure is within 2% of settled. The force is
within 1% once the depth has doubled."""
_WORST_ENERGY_RESIDUAL = 0.1


def points_of(values: Values, shape: tuple[int, ...]) -> Iterator[tuple[slice, Records]]:
    return chunks(values, shape, layout.SECTION_POINT, {"half_beam": math.inf})


def blank_section(options: Options) -> Records:
    """The section of the offsets, or else room for a wedge."""
    if options["offsets"] is None:
        return zeros(1, layout.SECTION)
    return section_through(options["offsets"], impacts=options["motion"] != "heave")


def section_at(point: Record, options: Options) -> Records:
    sections = blank_section(options)
    if options["offsets"] is None:
        shape_impact_wedge(sections[0], wedge_ratios(point.deadrise), point.half_beam)
        shape_flexing(sections[0])
    sections.length, sections.keel_height = 1.0, 0.0
    return sections


def cycles_over(first: float, last: float, count: int) -> Records:
    cycles = zeros(count, layout.CYCLE)
    section_runs.fill_cycles(cycles, float(first), float(last))
    return cycles


def compute(values: Values, options: Options, out: Results) -> None:
    solve = partial(_nonlinear, options) if is_nonlinear(options) else closed_form(options)
    fill(out, points_of(values, out["status"].shape), layout.SECTION_RESULT, solve)


def closed_form(options: Options) -> Solver:
    """The motion's kernel, with the section and the room for samples that it reuses."""
    run: Callable[..., None]
    section, room = blank_section(options)[0], [zeros(1, layout.SAMPLE)]
    if options["motion"] == "entry":
        run = section_runs.enter
    elif options["motion"] == "drop":
        run, room = section_runs.drop, [room_for_steps(options)]
    else:
        cycles = cycles_over(2, 3, section_runs.HEAVE_SAMPLES)
        run, room = section_runs.heave, [zeros(len(cycles), layout.SAMPLE), cycles]

    def solve(points: Records, results: Records) -> None:
        wedges = np.empty((3, len(points)))
        if options["offsets"] is None:
            section_runs.fill_wedges(points["deadrise"].copy(), wedges)
        run(points, results, wedges, section, *room)

    return solve


def instants(point: Record, options: Options) -> Array:
    """When the pressure along the bottom and the surface are given. The last ends the run."""
    if options["motion"] == "heave":
        return (options["periods"] - 1 + QUARTERS) * 2 * math.pi / point.omega
    return _OF_AN_IMPACT * (
        point.duration if options["motion"] == "drop" else point.depth / point.speed
    )


def start(point: Record, options: Options) -> Run:
    """A nonlinear run that has yet to reach the first of `instants`."""
    sections, body = section_at(point, options), zeros(1, layout.BODY)[0]
    body.gravity, body.longest_step = point.gravity, math.inf
    flex(body, point)
    if options["motion"] == "heave":
        return _start_heave(point, options, body, sections)
    begin = _begin_drop if options["motion"] == "drop" else _begin_entry
    deepest = begin(point, body, sections[0]) + abs(point.flex_amplitude)
    sunk = deepest - sections[0].chine_height
    return Run(body, sections, options, max(impact(sections[0], deepest, 1.0)[2], sunk))


def _begin_entry(point: Record, body: Record, section: Record) -> float:
    """Begin at a tenth of the final depth, which is returned."""
    body.descent = point.speed
    body.time = 0.1 * min(point.depth, section.wetting_depth) / point.speed
    return float(point.depth)


def _begin_drop(point: Record, body: Record, section: Record) -> float:
    """Begin well before the force's peak. Returns the greatest depth that the closed form finds."""
    forecast = zeros(4096, layout.SAMPLE)
    forecast = forecast[: section_runs.trace_drop(point, section, forecast, section_runs.DROP_STEP)]
    early = np.interp(0.05 * point.duration, forecast.time, -forecast.heave)
    depth = min(early if early > 0 else math.inf, section_runs.impact_depth(point, section) / 20)
    speed = math.sqrt(point.speed**2 + 2 * point.gravity * depth)
    body.free, body.mass, body.inertia = True, point.mass / point.density, 1.0
    impulsive_mass = math.pi / 2 * still_water(section, depth)[0] ** 2
    body.heave, body.heave_rate = -depth, -speed * body.mass / (body.mass + impulsive_mass)
    body.time = 2 * depth / (point.speed + speed)
    return float(-forecast.heave.min())


def _start_heave(point: Record, options: Options, body: Record, sections: Records) -> Run:
    period = 2 * math.pi / point.omega
    body.omega, body.heave_amplitude = point.omega, point.heave_amplitude
    body.rest_heave, body.longest_step = -point.draft, min(body.longest_step, period / 100)
    deepest = point.draft + point.heave_amplitude + abs(point.flex_amplitude)
    widest, waterline = (still_water(sections[0], depth)[0] for depth in (deepest, point.draft))
    reach = max(1.2 * widest, deepest - sections[0].chine_height)
    run = Run(body, sections, options, reach, 0.01 * waterline)
    run.until((options["periods"] - 2) * period)
    run.until((options["periods"] - 1) * period)
    return run


def finished(point: Record, options: Options) -> Run:
    run = start(point, options)
    for time in instants(point, options):
        run.until(time)
    return run


def settled(samples: Records, options: Options, growth: float = 2.0) -> Records:
    """An impact's samples once the depth has grown so much, as its start overshoots."""
    if options["motion"] == "heave":
        return samples
    deep = np.flatnonzero(samples.heave <= growth * samples.heave[:1])
    return samples[deep[0] if deep.size else len(samples) :]


def energy_residual(samples: Records) -> Array:
    """The water's gain of energy, counting cut jets and dampers, less the work done on it.

    It is a fraction of all the work put in, or at rest of a trace of the potential energy.
    """
    work = np.append(0.0, np.diff(samples.time) * (samples.power[1:] + samples.power[:-1]) / 2)
    put_in = max(work[work > 0].sum(), 1e-4 * samples.buoyancy[0] * -samples.heave[0], 1e-300)
    return (samples.energy - samples.energy[0] - np.cumsum(work)) / put_in


def _nonlinear(options: Options, points: Records, results: Records) -> None:
    for point, result in zip(points, results, strict=True):
        report(point, options, finished(point, options), result)


def _impact_alone(samples: Records) -> Records:
    """The samples down to the trough after the first peak. Spikes often herald a failure."""
    fallen = samples.force < summary.PAST_THE_PEAK * np.maximum.accumulate(samples.force)
    trough = np.minimum.accumulate(np.where(fallen, samples.force, math.inf))
    rising = np.flatnonzero(summary.PAST_THE_PEAK * samples.force > trough)
    return samples[: np.argmin(trough[: rising[0]]) + 1] if rising.size else samples


def report(point: Record, options: Options, run: Run, result: Record) -> None:
    samples = settled(run.samples, options, PRESSURE_SETTLES)
    if not len(samples) or (run.failure and options["motion"] != "drop"):
        result.status = run.failure or layout.CONTACT_LOST
        return
    if options["motion"] == "entry":
        summary.report(point, result, samples[-1], point.speed)
    elif options["motion"] == "drop":
        samples = _impact_alone(samples) if run.failure else samples
        summary.report_drop(point, result, samples, math.inf, run.failure)
    else:
        before, period = last_periods(samples, 2 * math.pi / point.omega)
        summary.report_heave(point, result, period)
        size = max(abs(summary.radiation(period)), 1e-5 * period.buoyancy[0])
        if abs(summary.radiation(period) - summary.radiation(before)) > summary.PERIODIC * size:
            result.status = layout.NOT_CONVERGED
    balanced = settled(run.samples, options)
    result.energy_residual = abs(energy_residual(balanced[balanced.time <= samples.time[-1]])[-1])
    result.limiter_count = run.flows.limited[0]
    if result.energy_residual > _WORST_ENERGY_RESIDUAL:
        result.status |= layout.NOT_CONVERGED
