"""A section's history, the pressure along its bottom, and its free surface."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from kernels.seaplane import layout, section_runs
from kernels.seaplane.closed_form import impact
from kernels.seaplane.layout import Record, Records, zeros
from sweep.core.declaration import Array, Options, Values
from sweep.core.errors import InputError
from sweep.models.seaplane import section as runs
from sweep.models.seaplane.datasets import PRESSURE, Labels, Row, X, dataset, resampled, spread
from sweep.models.seaplane.names import is_nonlinear
from sweep.models.seaplane.offsets import bottom_of, impact_pressure
from sweep.models.seaplane.points import room_for_steps
from sweep.models.seaplane.water import Run, joined

_TIME = {"time": ("time from contact, or from rest in heave", "s")}
_HISTORY = _TIME | {
    "keel_depth": ("depth of the keel", "m"),
    "keel_speed": ("downward speed", "m s-1"),
    "deceleration": ("upward acceleration", "m s-2"),
    "force": ("upward force per unit length", "N m-1"),
    "added_mass": ("instantaneous added mass per unit length", "kg m-1"),
    "peak_pressure": ("largest pressure on the bottom", "Pa"),
    "peak_position": ("distance of the largest pressure from the centre plane", "m"),
    "wetted_width": ("wetted width", "m"),
    "energy_residual": ("error of the energy balance, as a fraction of the work", "1"),
}
_PRESSURE = _TIME | PRESSURE
_SURFACE = (
    _TIME
    | X
    | {
        "y": ("height of the free surface above the calm level", "m"),
        "bottom_x": ("distance of the bottom from the centre plane", "m"),
        "bottom_y": ("height of the bottom above the calm level", "m"),
    }
)


def history(values: Values, options: Options, samples: int) -> xr.Dataset:
    return _collect(_history, values, options, samples, _HISTORY, ("sample",))


def pressure(values: Values, options: Options, samples: int) -> xr.Dataset:
    return _collect(_outlines, values, options, samples, _PRESSURE, ("instant", "sample"))


def surface(values: Values, options: Options, samples: int) -> xr.Dataset:
    return _collect(_surfaces, values, options, samples, _SURFACE, ("instant", "sample"))


def _collect(
    row: Callable[[Record, Options, int], Row],
    values: Values,
    options: Options,
    samples: int,
    labels: Labels,
    dims: tuple[str, ...],
) -> xr.Dataset:
    parts = runs.points_of(values, values["density"].shape)
    rows = (row(point, options, samples) for _, points in parts for point in points)
    return dataset("hull_section", rows, labels, dims)


def _status(point: Record, options: Options, run: Run | None = None) -> int:
    results = zeros(1, layout.SECTION_RESULT)
    if run is None:
        runs.closed_form(options)(np.array([point], layout.SECTION_POINT), results)
    else:
        runs.report(point, options, run, results[0])
    return int(results.status[0])


def _closed_form_samples(point: Record, options: Options, count: int) -> Records:
    section, samples = runs.section_at(point, options)[0], zeros(count, layout.SAMPLE)
    if options["motion"] == "entry":
        section_runs.trace_entry(point, section, samples)
    elif options["motion"] == "heave":
        cycles = runs.cycles_over(0, options["periods"], count)
        section_runs.trace_heave(point, section, samples, cycles)
    else:
        samples = room_for_steps(options)
        return samples[: section_runs.trace_drop(point, section, samples, 0.005)]
    return samples


def _history(point: Record, options: Options, count: int) -> Row:
    times = np.linspace(0, runs.instants(point, options)[-1], count)
    run = runs.finished(point, options) if is_nonlinear(options) else None
    moving = loaded = _closed_form_samples(point, options, count) if run is None else run.samples
    if run is not None and options["motion"] != "heave":
        loaded, contact = runs.settled(moving, options), zeros(1, layout.SAMPLE)
        contact.heave_rate = -point.speed
        moving = joined([contact, moving])
    motions = {"keel_depth": 0.0 - moving.heave, "keel_speed": -moving.heave_rate}
    loads = {
        "deceleration": loaded.heave_acceleration,
        "force": point.density * loaded.force,
        "added_mass": point.density * loaded.added_mass,
        "peak_pressure": point.density * loaded.peak_pressure,
        "peak_position": loaded.peak_position,
        "wetted_width": 2 * loaded.wetted,
    }
    if run is not None:
        loads["energy_residual"] = runs.energy_residual(loaded) if len(loaded) else loaded.time
    found = {name: resampled(times, moving.time, value) for name, value in motions.items()}
    found |= {name: resampled(times, loaded.time, value) for name, value in loads.items()}
    if run is not None:
        steady = runs.settled(run.samples, options, runs.PRESSURE_SETTLES)
        early = np.isnan(resampled(times, steady.time, steady.time))
        found["peak_pressure"][early] = found["peak_position"][early] = np.nan
    return found | {"time": times}, _status(point, options, run)


def _surfaces(point: Record, options: Options, count: int) -> Row:
    found, status = _outlines(point, options, count)
    return found | {"x": found["surface_x"]}, status


def _outlines(point: Record, options: Options, count: int) -> Row:
    """The bottom, its pressure and the surface at each instant. NaN where there is no solution."""
    times = runs.instants(point, options)
    names = ("x", "pressure", "surface_x", "y", "bottom_x", "bottom_y")
    found = {name: np.full((len(times), count), np.nan) for name in names}
    run = runs.start(point, options) if is_nonlinear(options) else None
    for i, time in enumerate(times):
        if run is None:
            outline = _wagner_outline(point, options, time, count)
        else:
            outline = _nonlinear_outline(point, run, count) if run.until(time) else {}
        for name, value in outline.items():
            found[name][i] = value
    return found | {"time": times}, _status(point, options, run)


def _bottom(
    f: Any, keel: float, reach: float, count: int, top: float = -math.inf
) -> dict[str, Array]:
    """Out to `reach`, and from there up the side if its `top` is higher."""
    x = np.linspace(0, reach, count)
    if top > keel + f(reach):
        x = np.linspace(0, reach, count - 1)
        return {"bottom_x": np.append(x, reach), "bottom_y": np.append(keel + f(x), top)}
    return {"bottom_x": x, "bottom_y": keel + f(x)}


def _nonlinear_outline(point: Record, run: Run, count: int) -> dict[str, Array]:
    """The last two nodes on the bottom under a jet are left out: they show the cut through it."""
    flow, section = run.flows[0], run.sections[0]
    z = flow.z[: flow["count"]]
    z = spread(z[: np.argmax(z.real > 2.5 * flow.reach + flow.wavelength / 2) + 1], count)
    reach = max(min(1.3 * flow.reach, section.half_beam), flow.tip)
    at_chine = flow.tip >= section.half_beam
    shown = flow.bottom_count - (0 if flow.omega or at_chine else 2)
    top = z.imag.max() + 0.1 * reach if at_chine else -math.inf
    return {
        "x": spread(flow.x[:shown], count),
        "pressure": point.density * spread(flow.pressure[:shown], count),
        "surface_x": z.real,
        "y": z.imag,
    } | _bottom(bottom_of(section, flow.flex), flow.keel, reach, count, top)


def _wagner_outline(point: Record, options: Options, time: float, count: int) -> dict[str, Array]:
    """p = V²P + V̇(√(c² − x²) + f − h) + g·max(h − f, 0), and Wagner's surface outside c.

    That is y = (2/π)∫f(c·sin θ)du − h over 0…π/2, where tan u = tan θ·√(1 − c²/x²).
    """
    if options["motion"] == "heave":
        raise InputError(
            "The closed form gives a heaving section's force, but not its pressure or surface. "
            'Use theory = "nonlinear".'
        )
    section, samples = runs.section_at(point, options)[0], _closed_form_samples(point, options, 5)
    columns = (-samples.heave, -samples.heave_rate, samples.heave_acceleration)
    depth, speed, braking = (resampled(np.array([time]), samples.time, c)[0] for c in columns)
    if not 0 < depth < section.wetting_depth:
        return {}
    f, c = bottom_of(section), impact(section, depth, speed)[2]
    theta = np.linspace(0, math.pi / 2, count, endpoint=False)
    x = c * np.sin(theta)
    p = max(speed, 0) ** 2 * impact_pressure(f, np.array(c), np.sin(theta))[1]
    p += point.gravity * np.maximum(depth - f(x), 0) - braking * (c * np.cos(theta) + f(x) - depth)
    widest = samples.wetted.max()
    outside = c + (2.5 * widest - c) * np.linspace(0, 1, count) ** 2
    heights = np.zeros(count)
    for s in (np.arange(128) + 0.5) / 128:  # u = πs²/2 crowds the nodes where θ turns quickly.
        turned = np.arctan2(math.tan(math.pi / 2 * s * s), np.sqrt(1 - (c / outside) ** 2))
        heights += f(c * np.sin(turned)) * s / 64
    outline = {"x": x, "pressure": point.density * p, "surface_x": outside, "y": heights - depth}
    return outline | _bottom(f, -depth, min(1.3 * widest, section.half_beam), count)
