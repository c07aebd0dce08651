"""One cycle's instantaneous loads, from the formulas that the quadrature integrates."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import numpy as np

from sweep.core.declaration import Array, Detail, Options, Values
from sweep.core.errors import InputError
from sweep.models.foil.combinations import lacks_hinge_moment, lacks_moments
from sweep.models.foil.design import Design
from sweep.models.foil.inputs import kernel_inputs

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

_VARIABLES = {
    "CT": ("thrust coefficient", "1"),
    "CY": ("side force coefficient, along the heave", "1"),
    "CP": ("power coefficient", "1"),
    "CM": ("torque coefficient, about the pivot", "1"),
    "CH": ("hinge moment coefficient", "1"),
    "h": ("heave in chords", "1"),
    "alpha": ("angle of attack at mid-chord", "rad"),
    "theta": ("pitch angle", "rad"),
    "delta": ("flap angle", "rad"),
    "thrust": ("thrust", "N"),
    "side_force": ("side force, along the heave", "N"),
    "power": ("input power", "W"),
    "torque": ("the fluid's torque about the pivot, nose up", "N m"),
    "hinge_moment": ("the fluid's moment about the hinge, trailing edge down", "N m"),
    "heave": ("heave of the pivot", "m"),
}
_LOADS = {
    "force [N]": ("thrust", "side_force"),
    "power [W]": ("power",),
    "moment [N m]": ("torque", "hinge_moment"),
}
_SAMPLES_AT_ONCE = 2**14
_PHASE = {"long_name": "phase ωt, from the heave's upward zero", "units": "rad"}


def history(values: Values, options: Options, samples: int) -> xr.Dataset:
    """At equal steps over a period, the end left out, so that a plain mean is the cycle's mean."""
    if options["method"] == "series":
        raise InputError('method = "series" gives means only. Leave method out for a history.')
    phase = np.linspace(0, 2 * math.pi, samples, endpoint=False)
    step = max(1, _SAMPLES_AT_ONCE // samples)
    parts = [
        _cycles({name: value[i : i + step, None] for name, value in values.items()}, options, phase)
        for i in range(0, len(values["phi"]), step)
    ]
    left_out: tuple[str, ...] = (
        ("CP", "power", "CM", "torque") if lacks_moments(values, options) else ()
    )
    left_out += ("CH", "hinge_moment") if left_out or lacks_hinge_moment(options) else ()
    return as_dataset(parts, left_out)


def as_dataset(parts: Sequence[Values], left_out: Collection[str] = ()) -> xr.Dataset:
    """From signals with a row for each point, a few points at a time."""
    import xarray as xr

    found = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    phase = np.linspace(0, 2 * math.pi, found["CT"].shape[1], endpoint=False)
    return xr.Dataset(
        {
            name: (("point", "phase"), found[name], {"long_name": meaning, "units": units})
            for name, (meaning, units) in _VARIABLES.items()
            if name in found and name not in left_out
        },
        coords={"phase": ("phase", phase, _PHASE)},
    )


@np.errstate(all="ignore")
def _cycles(values: Values, options: Options, phase: Array) -> dict[str, Array]:
    from kernels.foil import blocks, losses
    from kernels.foil.excursion import heave_shape
    from kernels.foil.programs import Point

    design = Design(values, options)
    case, inputs = kernel_inputs(design, losses.SHARES, moments=True)
    shares = []
    if case.nonlinear:
        shares = [np.empty(inputs["phi"].shape) for _ in losses.SHARES]
        settings = options["method"], options["tolerance"], options["stall_angle"]
        blocks.integrate(case, *settings, inputs, [*shares, np.empty(shares[0].shape, np.uint8)])
    point = Point.of(case._replace(rough=False), [inputs[name] for name in case.inputs])
    s, c = np.sin(phase + inputs["phi"]), np.cos(phase + inputs["phi"])
    loads = point.forces(case, shares, s, c)
    undefined = case.undefined(loads.flow.ut.min(axis=1, keepdims=True))
    forces = {"CT": loads.thrust, "CY": loads.side_force, "CP": loads.power}
    forces |= {"CM": loads.torque(inputs["X"]), "CH": loads.moments[1]}
    motion = {"alpha": loads.flow.alpha, "theta": inputs["theta0"] * s, "delta": loads.flap.delta}
    motion["h"] = design.h0 * heave_shape(point.stroke, s, c)
    found = {name: np.where(undefined, np.nan, force) for name, force in forces.items()} | motion
    return found | in_units(design, found)


def in_units(design: Design, signals: Values) -> dict[str, Array]:
    """The loads and the heave in SI units, as far as the sizes that were given allow."""
    values = design.values
    found = {"heave": signals["h"] * values["chord"]} if "chord" in values else {}
    if design.has_size:
        unit = design.force_unit
        found |= {"thrust": signals["CT"] * unit, "side_force": signals["CY"] * unit}
        found["power"] = signals["CP"] * unit * values["speed"]
        if "chord" in values:
            unit = unit * values["chord"]
            found |= {"torque": signals["CM"] * unit, "hinge_moment": signals["CH"] * unit}
    return found


def draw(cycle: xr.Dataset, figure: Figure) -> None:
    """The loads, in newtons if the foil has a size, above the angles."""
    loads = _LOADS if "thrust" in cycle else {"coefficient": ("CT", "CY", "CP", "CM")}
    panels = {label: names for label, names in loads.items() if names[0] in cycle}
    panels["angle [deg]"] = ("alpha", "theta", "delta")
    figure.set_figheight(1.6 + 1.7 * len(panels))
    phase = np.append(np.degrees(cycle["phase"].values), 360)
    for axes, label in zip(figure.subplots(len(panels), sharex=True), panels, strict=True):
        for name in (name for name in panels[label] if name in cycle):
            values = cycle[name].values
            values = np.degrees(values) if _VARIABLES[name][1] == "rad" else values
            mean = f", mean {values.mean():.4g}" if name in ("CT", "CP", "thrust", "power") else ""
            axes.plot(phase, np.append(values, values[0]), label=name.replace("_", " ") + mean)
        axes.set(ylabel=label, xlim=(0, 360), xticks=range(0, 361, 90))
        axes.grid()
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderaxespad=0)
    axes.set_xlabel("ωt [deg]")


HISTORY = Detail("history", "loads and angles over one cycle", history, samples=128, draw=draw)
