"""The pictures of the details."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FLATTEST_TO_SCALE = 0.2
"""A picture of the surface that would be flatter has its heights stretched."""
_SECTION_PANELS = {
    "force (kN/m)": ("force", 1e-3),
    "peak pressure (kPa)": ("peak_pressure", 1e-3),
    "wetted width (m)": ("wetted_width", 1.0),
    "added mass (kg/m)": ("added_mass", 1.0),
    "keel depth (m)": ("keel_depth", 1.0),
    "downward speed (m/s)": ("keel_speed", 1.0),
}
_HULL_PANELS = {
    "heave (m)": ("heave", 1.0),
    "pitch (deg)": ("pitch", 180 / np.pi),
    "acceleration (m/s²)": ("acceleration", 1.0),
    "pitch acceleration (deg/s²)": ("pitch_acceleration", 180 / np.pi),
    "force (kN)": ("force", 1e-3),
    "moment (kN·m)": ("moment", 1e-3),
}


def draw_section_history(history: xr.Dataset, figure: Figure) -> None:
    _against_time(history, figure, _SECTION_PANELS)


def draw_hull_history(history: xr.Dataset, figure: Figure) -> None:
    heave = _against_time(history, figure, _HULL_PANELS)[0]
    if history["wave"].fillna(0).any():
        heave.plot(history["time"], history["wave"], "--", color="0.4", linewidth=1, label="wave")
        heave.legend(loc="upper left")


def _against_time(
    history: xr.Dataset, figure: Figure, panels: dict[str, tuple[str, float]]
) -> list[Axes]:
    figure.set_size_inches(9.0, 7.0)
    grid = list(figure.subplots(3, 2, sharex=True).flat)
    time = history["time"].values
    for axes, (label, (name, scale)) in zip(grid, panels.items(), strict=True):
        axes.plot(time, scale * history[name].values)
        axes.set(ylabel=label, xlim=(0, time[-1]))
        axes.grid()
    for axes in grid[-2:]:
        axes.set_xlabel("time (s)")
    _show_flags(history, grid[0])
    return grid


def draw_pressure(detail: xr.Dataset, figure: Figure) -> None:
    axes = figure.subplots()
    for instant, label in _instants(detail, "pressure"):
        axes.plot(instant["x"], instant["pressure"] / 1e3, label=label)
    axes.set(xlabel="distance from the centre plane (m)", ylabel="pressure (kPa)")
    axes.set_xlim(left=0)
    axes.axhline(0, color="0.4", linewidth=0.8)
    _finish(detail, axes)


def draw_hull_pressure(detail: xr.Dataset, figure: Figure) -> None:
    """A plan of half the bottom at each instant, on which each station colours its own strip."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    figure.set_size_inches(9.0, 7.0)
    grid = figure.subplots(detail.sizes["instant"], sharex=True, sharey=True, squeeze=False)[:, 0]
    x, pressure = detail["x"].values, detail["pressure"].values / 1e3
    known = np.append(pressure[np.isfinite(pressure)], 0.0)
    colours = ScalarMappable(Normalize(known.min(), known.max()))
    position, length = detail["position"].values, detail["strip_length"].values
    edges = np.append(0.0, np.cumsum(length))
    edges += np.average(position - (edges[1:] + edges[:-1]) / 2, weights=length)
    for i, axes in enumerate(grid):
        for j in np.flatnonzero(x[i, :, -1] > 0):
            between = (pressure[i, j, 1:, None] + pressure[i, j, :-1, None]) / 2
            axes.pcolormesh(edges[j : j + 2], x[i, j], between, norm=colours.norm, rasterized=True)
        axes.set(ylabel="half-breadth (m)", xlim=edges[[0, -1]])
        axes.set_title(f"t = {detail['time'][i].item():.4g} s", loc="left", fontsize="medium")
    grid[-1].set_xlabel("distance forward of the centre of mass (m)")
    figure.colorbar(colours, ax=grid, label="pressure (kPa)")
    _show_flags(detail, grid[0])


def draw_surface(detail: xr.Dataset, figure: Figure) -> None:
    """Each instant's surface, and its bottom as a thin line of the same colour."""
    axes = figure.subplots()
    for instant, label in _instants(detail, "y"):
        (line,) = axes.plot(instant["x"], instant["y"], label=label)
        axes.plot(instant["bottom_x"], instant["bottom_y"], color=line.get_color(), linewidth=0.7)
    axes.set(xlabel="distance from the centre plane (m)", ylabel="height above the calm level (m)")
    axes.set_xlim(left=0)
    height, width = np.ptp(axes.get_ylim()), np.ptp(axes.get_xlim())
    if height > _FLATTEST_TO_SCALE * width:
        axes.set_aspect("equal")
        figure.set_size_inches(9.0, min(1.6 + 8.0 * height / width, 9.0))
    _finish(detail, axes)


def _instants(detail: xr.Dataset, name: str) -> list[tuple[xr.Dataset, str]]:
    instants = (detail.isel(instant=i) for i in range(detail.sizes["instant"]))
    return [(at, f"t = {at['time'].item():.4g} s") for at in instants if at[name].notnull().any()]


def _finish(detail: xr.Dataset, axes: Axes) -> None:
    axes.grid()
    if axes.get_legend_handles_labels()[0]:
        axes.legend()
    _show_flags(detail, axes)


def _show_flags(detail: xr.Dataset, axes: Axes) -> None:
    from sweep.core.cf import flag_names

    status = detail["status"]
    if raised := [name for bit, name in flag_names(status).items() if int(status) & bit]:
        axes.set_title(f"flagged {', '.join(raised)}", color="#B00020")
