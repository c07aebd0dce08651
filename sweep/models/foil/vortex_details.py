"""The lattice's details: one cycle's loads, and the wake."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from kernels.vortex.layout import MOST_VORTICES, PHASES
from sweep.core.declaration import Array, Options, Values
from sweep.core.errors import InputError
from sweep.models import get_model
from sweep.models.foil import vortex_runs
from sweep.models.foil.history import as_dataset

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

_WAKE = {
    "x": "distance downstream of the pivot, in chords",
    "y": "height, in chords",
    "circulation": "circulation over U0·b, clockwise",
    "bound": "1 on the foil, from the nose, and 0 in the wake, from the newest",
}
_WAKE_MERGING = 0.01
"""Far less than for the loads, so that the sheet keeps its shape."""
_SHOWN_REVERSALS = 5
"""Of the sense of the vortices, which for a sine is two and a half cycles."""


def _with_status(detail: xr.Dataset, status: list[Any]) -> xr.Dataset:
    from sweep.core.cf import result_attributes

    attributes = result_attributes(get_model("foil_vortex"), "status")
    return detail.assign(status=("point", np.concatenate(status), attributes))


def _resampled(signal: Array, samples: int) -> Array:
    """At `samples` equal steps, by the trigonometric interpolant."""
    finer = math.ceil(2 * PHASES / samples)
    spectrum = np.fft.rfft(signal, norm="forward")
    spectrum[:, -1] /= 2
    return np.fft.irfft(spectrum, finer * samples, norm="forward")[:, ::finer]


def history(values: Values, options: Options, samples: int) -> xr.Dataset:
    """The foil's history, of the settled cycle."""
    parts, status = [], []
    for _, cycles in vortex_runs.chunks(values, options, ["peak_hinge_moment"]):
        signals = cycles.signals | cycles.in_units
        parts.append({name: _resampled(signal, samples) for name, signal in signals.items()})
        status.append(cycles.status)
    return _with_status(as_dataset(parts), status)


def wake(values: Values, options: Options, samples: int) -> xr.Dataset:
    """The finer mesh's first `samples` vortices, from the nose downstream, padded with NaN."""
    import xarray as xr

    found = {name: np.full((len(values["theta_mean"]), samples), np.nan) for name in _WAKE}
    status = []
    for part, cycles in vortex_runs.chunks(values, options, (), size=1):
        status.append(cycles.status)
        if cycles.failed[0]:
            continue
        point = cycles.points.copy()
        point["panels"] *= 2
        point["merging"], point["room"] = _WAKE_MERGING, MOST_VORTICES // 2
        point["settled"], point["max_cycles"] = 0.0, cycles.meshes["count"][1]
        flow = vortex_runs.march(point)[1]
        order = np.r_[: flow.panels, flow.count - 1 : flow.panels : -1][:samples]
        columns = flow.x[order], flow.y[order], flow.strength[order], order < flow.panels
        for name, column in zip(_WAKE, columns, strict=True):
            found[name][part, : len(order)] = column
    used = max(int(np.isfinite(found["x"]).sum(axis=1).max()), 1)
    variables = {
        name: (("point", "vortex"), found[name][:, :used], {"long_name": meaning, "units": "1"})
        for name, meaning in _WAKE.items()
    }
    return _with_status(xr.Dataset(variables), status)


def draw_wake(detail: xr.Dataset, figure: Figure) -> None:
    """To scale. A vortex's area shows its strength, and its colour its sense."""
    x, y, circulation, bound = (detail[name].values for name in _WAKE)
    if not np.isfinite(x).any():
        raise InputError("This point has no steady cycle, and so no wake to draw. See its status.")
    free = np.flatnonzero(bound == 0)
    reversals = free[1:][np.diff(np.sign(circulation[free])) != 0]
    shown = free[free < reversals[_SHOWN_REVERSALS:].min(initial=len(x))]
    axes = figure.subplots()
    axes.plot(x[bound == 1], y[bound == 1], color="black", linewidth=2.5, label="foil")
    strongest = abs(circulation[shown]).max(initial=1e-9)
    for sense, colour, label in ((1, "#2166ac", "clockwise"), (-1, "#b2182b", "anticlockwise")):
        these = shown[sense * circulation[shown] > 0]
        size = 1 + 30 * abs(circulation[these]) / strongest
        axes.scatter(x[these], y[these], size, colour, alpha=0.7, linewidths=0, label=label)
    axes.set(xlabel="distance downstream of the pivot (chords)", ylabel="height (chords)")
    axes.set_aspect("equal", adjustable="datalim")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    figure.set_size_inches(9.0, 4.5)
