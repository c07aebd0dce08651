"""`sweep.build_lookup`: a grid refined until fresh random points meet an error."""

import json
import logging
import math
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from sweep.config.loading import ConfigSource, read_config
from sweep.core.declaration import Array
from sweep.core.errors import InputError, SweepError, SweepWarning
from sweep.engine.executors import Resources
from sweep.engine.runner import Sweep
from sweep.lookup.accuracy import lookup_error
from sweep.lookup.grid import STORED_METHOD
from sweep.lookup.spacing import MAX_KNOTS, curved_axes, fit_axis, probe_lines
from sweep.lookup.target import Target, read_target
from sweep.store import reading
from sweep.store.provenance import plain
from sweep.store.saving import save
from sweep.system.files import PathLike, check_destination
from sweep.system.limits import format_bytes

if TYPE_CHECKING:
    from distributed import Client

_ROUNDS = 8
_MARGIN = 0.8  # The next sample finds another largest error, and should pass too.
_log = logging.getLogger(__name__)


def build_lookup(
    config: ConfigSource,
    output: PathLike | None = None,
    *,
    client: "Client | str | None" = None,
    workers: int | None = None,
    overwrite: bool = False,
    threads: int | None = None,
) -> xr.Dataset:
    """Build a grid to the accuracy in a config's [lookup], over its `{ min, max }` ranges.

    The result is an ordinary sweep, in memory or written to `output`. Each output's attributes
    hold its measured error. A grid that cannot meet the error is refused, and nothing is written.
    `client`, `workers`, `threads` and `overwrite` are those of `run`.

    >>> ranges = {"Sh": {"min": 0.4, "max": 0.8}}
    >>> config = {"model": "foil", "parameters": ranges, "lookup": {"error": 1e-4}}
    >>> grid = sweep.build_lookup(config)
    >>> grid.CT.lookup_max_error < 1e-4
    True
    """
    return build_from(*read_config(config), Resources(client, workers, threads), output, overwrite)


def build_from(
    sections: dict[str, Any],
    folder: Path,
    resources: Resources,
    output: PathLike | None,
    overwrite: bool,
) -> xr.Dataset:
    target = read_target(sections, folder)
    path = None if output is None else check_destination(output, overwrite)
    result, measured = _refine(target, resources)
    _record(result, measured, target)
    _report(result, measured, target)
    if path is None:
        return result
    save(result, path, overwrite, target.config.storage.compression)
    return reading.open(path)


def _refine(target: Target, resources: Resources) -> tuple[xr.Dataset, xr.Dataset]:
    """The first grid that passes, and its measured error."""
    settings, lines = target.settings, probe_lines(target)
    share = _MARGIN / curved_axes(target, lines)
    for attempt in range(_ROUNDS):
        result = Sweep(target.grid_config(_fit_axes(target, lines, share)), resources).to_memory()
        seed = settings.seed + attempt + 1  # Never the points that shaped this grid.
        measured = lookup_error(
            result,
            None,
            settings.method,
            samples=settings.samples,
            seed=seed,
            model=target.sections["model"],
        )
        excess = {name: _largest(measured, name) / error for name, error in target.errors.items()}
        worst = max(excess, key=excess.__getitem__)
        if excess[worst] <= _MARGIN:
            return result, measured
        _log.info("The error of %s is %.2g of that allowed: refining.", worst, excess[worst])
        place, share = measured.sel(output=worst), share * max(0.9 * _MARGIN / excess[worst], 0.5)
        for name, interval in target.intervals.items():
            x = float(place[name])
            lines[name] = np.append(lines[name], math.degrees(x) if interval.degrees else x)
    raise SweepError(
        f"The error of {worst} is still {_largest(measured, worst):.3g} after {_ROUNDS} rounds. "
        f"It may jump or be singular within the ranges. {_cure(target)}"
    )


def _fit_axes(target: Target, lines: Mapping[str, Array], share: float) -> dict[str, Array]:
    axes = {}
    for name in target.intervals:
        if (knots := fit_axis(target, lines, name, share)) is None:
            raise InputError(
                f"No axis {name} of up to {MAX_KNOTS:,} values meets the error: an output jumps, "
                f"is singular, or is itself less accurate than that. {_cure(target)}"
            )
        axes[name] = knots
    points = math.prod(map(len, axes.values()))
    size = (
        f"{' × '.join(f'{name} {knots.size}' for name, knots in axes.items())} = {points:,} points"
    )
    if points > target.settings.max_points:
        raise InputError(
            f"That error needs {size}, and lookup.max_points is {target.settings.max_points:,}. "
            f"Raise it. Or else: {_cure(target)}"
        )
    _log.info("Computing %s.", size)
    return axes


def _cure(target: Target) -> str:
    cubic = ', use method = "cubic"' if target.settings.method == "linear" else ""
    return f"Allow a larger error{cubic} or narrow the ranges."


def _largest(measured: xr.Dataset, name: str) -> float:
    row = measured.sel(output=name)
    if not row["compared"]:
        raise InputError(
            f"The lookup of {name} is NaN at every point tried. Choose ranges in which the model "
            "gives it: `sweep eval` shows the flags at a point."
        )
    return float(row["max_error"])


def _record(result: xr.Dataset, measured: xr.Dataset, target: Target) -> None:
    settings = target.settings.model_dump() | {"error": target.errors}
    result.attrs[STORED_METHOD] = target.settings.method
    result.attrs["lookup"] = json.dumps(plain(settings))
    result.attrs["lookup_samples"] = np.int32(target.settings.samples)
    for name in measured["output"].values.tolist():
        row, attributes = measured.sel(output=name), result[name].attrs
        if name in target.errors:
            attributes["lookup_allowed_error"] = target.errors[name]
        for key, value in row.data_vars.items():
            attributes[f"lookup_{key}"] = (
                np.int32(value) if value.dtype.kind == "i" else float(value)
            )


def _report(result: xr.Dataset, measured: xr.Dataset, target: Target) -> None:
    samples, size = target.settings.samples, format_bytes(result.nbytes)
    _log.info(
        "%s points, %s. Error of the %s lookup at %s fresh random points:",
        *(f"{result['status'].size:,}", size, target.settings.method, f"{samples:,}"),
    )
    for name in measured["output"].values.tolist():
        row = measured.sel(output=name)
        allowed = f" (allowed {target.errors[name]:.3g})" if name in target.errors else ""
        largest, rms = float(row["max_error"]), float(row["rms_error"])
        _log.info("  %s: largest %.3g%s, rms %.3g", name, largest, allowed, rms)
        if missed := samples - int(row["compared"]):
            message = (
                f"The error of {name} is unknown at {missed:,} of {samples:,} points, as it is NaN "
                f"in part of the ranges. At {int(row['unanswered']):,} only the lookup is NaN, "
                f"and at {int(row['spurious']):,} only the model."
            )
            warnings.warn(message, SweepWarning, stacklevel=3)
