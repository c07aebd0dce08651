"""One contour as a picture and as a Selig file."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from sweep.core.declaration import Array
from sweep.core.errors import InputError
from sweep.models.ground.contour import PARTS, fault_of

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

_DECIMALS = 8
_PRESSURE_ASPECT = 0.42
_MARGIN = 0.03


def draw(airfoil: xr.Dataset, figure: Figure) -> None:
    """The pressure above the shape, on one x axis, with suction upwards."""
    x, y, cp = (airfoil[name].values for name in ("x", "y", "cp"))
    limits = _limits(x), _limits(y)
    # Boxes of fixed proportions keep both panels equally wide, and the shape undistorted.
    aspects = _PRESSURE_ASPECT, np.ptp(limits[1]) / np.ptp(limits[0])
    pressure, shape = figure.subplots(2, 1, sharex=True, height_ratios=aspects)
    pressure.set_box_aspect(aspects[0])
    shape.set_box_aspect(aspects[1])
    shape.fill(x, y, color="0.9")
    shape.axhline(0, color="0.4", linewidth=0.8)
    for number, name in enumerate(PARTS):
        (nodes,) = np.nonzero(airfoil["part"].values == number)
        part = slice(max(nodes[0] - 1, 0), nodes[-1] + 1)
        style = "--" if name == "sole" else "-"
        pressure.plot(x[part], cp[part], style, label=name)
        shape.plot(x[part], y[part], style)
    pressure.invert_yaxis()
    pressure.set_ylabel("$c_p$")
    pressure.grid(alpha=0.3)
    pressure.legend()
    shape.set(xlabel="$x/c$", ylabel="$y/c$", xlim=limits[0], ylim=limits[1])
    if fault := fault_of(airfoil):
        pressure.set_title(f"The contour {fault}", color="red")
    else:
        lifts = (f"{name} = {float(airfoil[name]):.3f}" for name in ("Cy1", "Cy2", "Cy3"))
        pressure.set_title(", ".join(lifts))


def _limits(values: Array) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    return finite.min(initial=0) - _MARGIN, finite.max(initial=0) + _MARGIN


def selig(airfoil: xr.Dataset) -> str:
    """A name, then x and y of a unit chord from the trailing edge over the top and back."""
    if fault := fault_of(airfoil):
        raise InputError(
            f"This contour {fault}, so it makes no airfoil file. "
            "Give a larger face_angle or margin, or a smaller speed_ratio."
        )
    points = np.column_stack([airfoil["x"] + 1, airfoil["y"]]).round(_DECIMALS) + 0.0
    # XFOIL takes a repeated point for a corner, and stops at one that comes three times.
    distinct = np.append(True, np.diff(points, axis=0).any(axis=1))
    lines = [f"{x:.{_DECIMALS}f} {y:.{_DECIMALS}f}" for x, y in points[distinct]]
    return "\n".join([_name(airfoil), *lines, ""])


def _name(airfoil: xr.Dataset) -> str:
    """Within the 48 characters that XFOIL keeps."""
    setting = "margin" if "margin" in airfoil.coords else "plateau"
    angle, ratio = math.degrees(float(airfoil["face_angle"])), float(airfoil["speed_ratio"])
    return f"Sliding {angle:.4g}deg r={ratio:.4g} {setting}={float(airfoil[setting]):.4g}"
