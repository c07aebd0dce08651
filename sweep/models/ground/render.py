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
_FORM_ASPECT = 0.2
_MARGIN = 0.03


def draw(airfoil: xr.Dataset, figure: Figure) -> None:
    """The pressure and the form parameter above the shape, on one x axis, with suction upwards."""
    from kernels.ground.laws import SEPARATING_FORM

    x, y, cp, form = (airfoil[name].values for name in ("x", "y", "cp", "form_parameter"))
    limits = _limits(x), _limits(y)
    # Boxes of fixed proportions keep the panels equally wide, and the shape undistorted.
    aspects = _PRESSURE_ASPECT, _FORM_ASPECT, np.ptp(limits[1]) / np.ptp(limits[0])
    pressure, layer, shape = panels = figure.subplots(3, 1, sharex=True, height_ratios=aspects)
    for axes, aspect in zip(panels, aspects, strict=True):
        axes.set_box_aspect(aspect)
    shape.fill(x, y, color="0.9")
    shape.axhline(0, color="0.4", linewidth=0.8)
    for number, name in enumerate(PARTS):
        (nodes,) = np.nonzero(airfoil["part"].values == number)
        if not nodes.size:
            continue
        part = slice(max(nodes[0] - 1, 0), nodes[-1] + 1)
        style = f"C{number}{'--' if name == 'sole' else '-'}"
        pressure.plot(x[part], cp[part], style, label=name)
        layer.plot(x[nodes], form[nodes], style)
        shape.plot(x[part], y[part], style)
    pressure.invert_yaxis()
    pressure.set_ylabel("$c_p$")
    pressure.grid(alpha=0.3)
    pressure.legend()
    layer.axhline(SEPARATING_FORM, color="red", linewidth=0.8, linestyle=":")
    layer.set(ylabel="form $f$", ylim=(2 * SEPARATING_FORM, -SEPARATING_FORM))
    shape.set(xlabel="$x/c$", ylabel="$y/c$", xlim=limits[0], ylim=limits[1])
    lifts = ", ".join(f"{name} = {float(airfoil[name]):.3f}" for name in ("Cy1", "Cy2", "Cy3"))
    if fault := fault_of(airfoil):
        pressure.set_title(f"The contour {fault}", color="red")
    elif (separation := float(airfoil["separation"])) < 1:
        pressure.set_title(
            f"{lifts}\nbut the flow separates at {separation:.0%} of the arc", color="red"
        )
    else:
        pressure.set_title(lifts)


def _limits(values: Array) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    return finite.min(initial=0) - _MARGIN, finite.max(initial=0) + _MARGIN


def selig(airfoil: xr.Dataset) -> str:
    """A name, then x and y of a unit chord from the trailing edge over the top and back."""
    if fault := fault_of(airfoil):
        raise InputError(
            f"This contour {fault}, so it makes no airfoil file. "
            "Give a larger face_angle or margin, or a smaller speed_ratio or v_inf."
        )
    points = np.column_stack([airfoil["x"] + 1, airfoil["y"]]).round(_DECIMALS) + 0.0
    # XFOIL takes a repeated point for a corner, and stops at one that comes three times.
    distinct = np.append(True, np.diff(points, axis=0).any(axis=1))
    lines = [f"{x:.{_DECIMALS}f} {y:.{_DECIMALS}f}" for x, y in points[distinct]]
    return "\n".join([_name(airfoil), *lines, ""])


def _name(airfoil: xr.Dataset) -> str:
    """Within the 48 characters that XFOIL keeps."""
    angle, ratio = math.degrees(float(airfoil["face_angle"])), float(airfoil["speed_ratio"])
    settings = [
        f"{n}={float(airfoil[n]):.4g}" for n in ("margin", "plateau") if n in airfoil.coords
    ]
    return f"Sliding {angle:.4g}deg r={ratio:.4g} {''.join(settings) or 'from a table'}"
