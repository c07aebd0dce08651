"""The finite wing's lift and drag round the whole circle, as the large-angle theories use them."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from sweep.core.declaration import Detail, Options, Values
from sweep.models.wave.polar_inputs import ALPHA, POLAR, is_section, section_of

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

_CLOSE_UP = 30.0


def detail(aspect_share: Callable[[Options], float]) -> Detail:
    """For wings that work at that share of their aspect ratio."""

    def compute(values: Values, options: Options, samples: int) -> xr.Dataset:
        return _curves(values, options, samples, aspect_share(options))

    return Detail("polar", "the wing's lift and drag at every angle", compute, 1441, draw=draw)


def _curves(values: Values, options: Options, samples: int, aspect_share: float) -> xr.Dataset:
    import xarray as xr

    from sweep.models.wave.wing import Wing

    degrees, table = np.linspace(-180, 180, samples), options["polar"]
    alpha, count = np.radians(degrees), len(values["density"])
    grid = {name: value[:, None] for name, value in values.items()}
    if table is None or is_section(table) or table["alpha"][0] == 0:
        aspect_ratio = grid.get("aspect_ratio", 1.0) * aspect_share
        wing = Wing(grid, options, (), aspect_ratio, 1.0, 1.0)
        lift, drag = wing.coefficients(np.abs(alpha)[None])
        lift *= np.sign(alpha)
    else:  # The kernels keep only the parts that give thrust, and camber should show.
        lift, drag = (np.interp(alpha, table["alpha"], table[name]) for name in ("Cy", "Cx"))
    variables: dict[str, Any] = {
        column.name: (
            ("point", "alpha"),
            np.broadcast_to(curve, (count, samples)).copy(),
            {"long_name": f"finite wing's {column.meaning}", "units": "1"},
        )
        for column, curve in zip(POLAR.columns[1:], (lift, drag), strict=True)
    }
    if table is None or is_section(table):
        last = section_of(table).last_angle(aspect_ratio) if table else wing.stall
        meaning = {"long_name": "angle beyond which the polar is extended", "units": "rad"}
        variables["extended_from"] = ("point", last[:, 0], meaning)
    coordinates = {
        "alpha": ("alpha", alpha, {"long_name": ALPHA.meaning, "units": "rad"}),
        "alpha_deg": ("alpha", degrees, {"long_name": ALPHA.meaning, "units": "degree"}),
    }
    return xr.Dataset(variables, coordinates)


def draw(polar: xr.Dataset, figure: Figure) -> None:
    """The whole circle, and beside it the small angles that decide the top speed."""
    degrees = np.degrees(polar["alpha"].values)
    known = math.degrees(float(polar.get("extended_from", math.pi)))
    whole, close = figure.subplots(1, 2, width_ratios=(3, 2))
    for axes, reach in ((whole, 180.0), (close, _CLOSE_UP)):
        shown = np.abs(degrees) <= reach
        for name, label in (("Cy", "lift $C_y$"), ("Cx", "drag $C_x$")):
            axes.plot(degrees[shown], polar[name].values[shown], label=label)
        if known < reach:
            axes.axvspan(known, reach, color="0.92", zorder=0, label="extended")
            axes.axvspan(-reach, -known, color="0.92", zorder=0)
        axes.axhline(0, color="0.4", linewidth=0.8)
        axes.set(xlabel=f"{ALPHA.meaning} [deg]", xlim=(-reach, reach))
    whole.set(ylabel="coefficient", xticks=range(-180, 181, 90))
    figure.legend(*whole.get_legend_handles_labels(), loc="outside lower center", ncols=3)
