"""The diagram of top speed against heading."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from sweep.core.declaration import Options, Values

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

_PARTS = {"three_wings": "three wings", "long_wing": "long wing"}


def diagram(values: Values, options: Options, samples: int) -> xr.Dataset:
    """`v_max` and `sigma` round the full circle, and the two speeds of the combined layout."""
    import xarray as xr

    from sweep.core.cf import result_variables
    from sweep.models.wave.glider import glider_of
    from sweep.models.wave.wave_glider import MODEL
    from sweep.models.wave.wing import fill

    degrees = np.linspace(0, 360, samples)
    grid = {n: v[:, None] for n, v in values.items()} | {"heading": np.radians(degrees)[None]}
    dims, shape = ("point", "heading"), (len(values["spacing"]), samples)
    out: dict[str, Any] = {"v_max": np.empty(shape), "sigma": np.empty(shape)}
    glider = glider_of(grid, options, tuple(out))
    out["status"] = np.empty(shape, np.uint8)
    fill(glider, out)
    variables: dict[str, Any] = dict(result_variables(MODEL, dims, out))
    for name, label in _PARTS.items() if options["layout"] == "combined" else ():
        attributes = {"long_name": f"top speed of the {label}", "units": "m s-1"}
        variables[f"v_{name}"] = (dims, getattr(glider, name).v_max, attributes)
    meaning = MODEL.parameter("heading").meaning
    coordinates = {
        "heading": ("heading", grid["heading"][0], {"long_name": meaning, "units": "rad"}),
        "heading_deg": ("heading", degrees, {"long_name": meaning, "units": "degree"}),
    }
    return xr.Dataset(variables, coordinates, {"layout": options["layout"]})


def draw(speeds: xr.Dataset, figure: Figure) -> None:
    """A polar plot, with the waves coming from the top. Flagged headings are marked."""
    from sweep.core.cf import flag_names

    axes: Any = figure.add_subplot(projection="polar", theta_offset=math.pi / 2, theta_direction=-1)
    heading, top = speeds["heading"].values, speeds["v_max"].values
    axes.plot(heading, top, linewidth=2.5, label=speeds.attrs["layout"].replace("_", " "))
    for name, label in _PARTS.items():
        if f"v_{name}" in speeds:
            axes.plot(heading, speeds[f"v_{name}"], "--", linewidth=1.2, label=label)
    status = speeds["status"].values
    raised = [(name, status & bit > 0) for bit, name in flag_names(speeds["status"]).items()]
    sparse = np.arange(len(heading)) % max(1, len(heading) // 72) == 0
    for marker, (name, flagged) in zip("xos+^v", (f for f in raised if f[1].any()), strict=False):
        marked = flagged & sparse if (flagged & sparse).any() else flagged
        style = {"color": "red", "fillstyle": "none", "markersize": 4, "label": name}
        axes.plot(heading[marked], top[marked], marker, **style)
    axes.set_ylim(bottom=0)
    axes.set_rlabel_position(67.5)
    axes.tick_params(axis="y", labelsize="small")
    axes.set_title("In m/s; 0° is into the waves")
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1.0))
