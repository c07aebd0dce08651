"""The lattice on two meshes, extrapolated to one cycle, and the outputs that follow from it."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import flat
from kernels.vortex import layout
from kernels.vortex.layout import FLAP, HEAVE, SIGNALS, Record
from sweep.core.declaration import NOT_CONVERGED, Array, Options, Results, Values
from sweep.models.foil import history, vortex_motion
from sweep.models.foil.design import Design
from sweep.models.foil.vortex_forms import SHORTEST_FLAP
from sweep.models.foil.vortex_motion import ORDERS, PHASE, Series, sampled

STALLED, REVERSED_FLOW, UNSETTLED, UNSTABLE, EDGE_STALL = 4, 8, 16, 32, 64

_CHUNK = 64
_PLAIN = 3.2
"""The mesh is refined in proportion where Sh, or the chord over the flap, passes this. Six
panels then leave 12 steps a cycle, and 2 panels on each side of a hinge."""
_SETTLED_SHARE = 0.3
"""Of the tolerance, allowed for the drift."""


def compute(values: Values, options: Options, out: Results) -> None:
    shape = out["status"].shape
    for part, cycles in chunks({name: flat(v, shape) for name, v in values.items()}, options, out):
        for name, array in out.items():
            array.reshape(-1)[part] = cycles.output(name)


def chunks(
    values: Values, options: Options, wanted: Collection[str], size: int = _CHUNK
) -> Iterator[tuple[slice, "Cycles"]]:
    """The `Cycles` of a few points at a time, from 1-D arrays of one length."""
    measured = vortex_motion.smoothed(options)
    for start in range(0, len(values["theta_mean"]), size):
        part = slice(start, start + size)
        yield part, Cycles({name: v[part] for name, v in values.items()}, options, measured, wanted)


def march(points: Record) -> tuple[Record, Record]:
    """Each point's last cycle, and the last point's flow."""
    from kernels.vortex import march as kernels

    flows, cycles = np.zeros(1, layout.FLOW), np.zeros(len(points), layout.CYCLE)
    kernels.march(np.ascontiguousarray(points), flows, cycles)
    return cycles, flows[0]


def _extrapolated(meshes: Record) -> dict[str, Array]:
    """Richardson's extrapolation of each signal, for an error of second order."""
    coarse, fine = meshes["signals"]
    best = np.where(meshes["failed"].any(axis=0)[:, None, None], np.nan, fine + (fine - coarse) / 3)
    return dict(zip(SIGNALS, best.swapaxes(0, 1), strict=True))


def _highest(signal: Array) -> Array:
    """The top of the parabola through each row's largest value and its two neighbours."""
    top = signal.argmax(axis=1)[:, None] + [-1, 0, 1]
    before, at, after = np.take_along_axis(signal, top % signal.shape[1], axis=1).T
    return at + (after - before) ** 2 / (8 * np.maximum(2 * at - before - after, 1e-300))


def _peak(signal: Array) -> Array:
    return np.maximum(_highest(signal), _highest(-signal))


def _half_range(*signals: Array) -> Array:
    above, below = (np.max([_highest(side * s) for s in signals], axis=0) for side in (1, -1))
    return (above + below) / 2


def _is_unstable(X: Array, stiffness: Array, damping: Array, inertia: Array) -> NDArray[np.bool_]:
    """Whether a small free pitch grows, by Theodorsen's theory.

    It diverges if the lift at the quarter chord overcomes the spring. It flutters if its natural
    frequency lies where the wake feeds more energy than the damper takes, which happens only below
    Sh = 0.08 and for a pivot ahead of the quarter chord. So slow a growth would escape the march.
    """
    from kernels.foil.theodorsen import theodorsen

    Sh, X = np.geomspace(1e-6, 0.1, 1024), X[:, None]
    F, G_Sh = theodorsen(Sh)
    s, lever = 1j * Sh, X + 0.25
    circulatory = 2 * math.pi * (F + s * G_Sh) * (1 + s * (0.25 - X)) * lever
    torque = circulatory + math.pi / 2 * (s * (X - 0.25) - s * s * (X * X + 1 / 32))
    resistance = stiffness[:, None] + s * damping[:, None] + s * s * inertia[:, None] - torque
    flutters = ((resistance.real < 0) & (resistance.imag < 0)).any(axis=1)
    return flutters | (stiffness < 2 * math.pi * lever[:, 0])


class Cycles:
    """The settled cycles of some points. A signal has a row of `PHASE` for each."""

    def __init__(
        self,
        values: Values,
        options: Options,
        measured: Mapping[str, Series],
        wanted: Collection[str] = (),
    ) -> None:
        """The outputs `wanted` decide what `error` covers, and whether CH gets its own meshes."""
        self.judged = ("CT", "CP", "CY") if {"CY", "lift"} & {*wanted} else ("CT", "CP")
        self.wants_hinge_moment = "peak_hinge_moment" in wanted
        self.values, self.options, self.design = values, options, Design(values, options)
        self.count, self.sprung = len(values["theta_mean"]), "stiffness" in values
        self.series = vortex_motion.series_of(self.design, measured, self.count)
        self.series = self.series[..., : ORDERS[self.series.any(axis=(0, 1))].max(initial=1) + 1]
        self.rates = (
            1j * self.design.Sh[:, None, None] * ORDERS[: self.series.shape[2]] * self.series
        )

    @cached_property
    def points(self) -> Record:
        """For the coarser mesh."""
        points, design = np.zeros(self.count, layout.POINT), self.design
        points["series"][..., : self.series.shape[2]] = self.series
        spring = ("stiffness", "damping", "inertia") if self.sprung else ()
        # Merging moves CT by about merging²/20, and leaves some 10/merging vortices.
        merging = math.sqrt(min(self.options["tolerance"], 0.04))
        fields = {name: self.values[name] for name in ("flap_chord", *spring)} | {
            "Cd": self.values.get("Cd", 0.0),
            "Sh": design.Sh,
            "X": design.X,
            "sprung": self.sprung,
            "curved": self.options["flap_shape"] == "curved",
            "harmonics": self.series.shape[2] - 1,
            "panels": self._panels(self.options["panels"], self.series[:, FLAP].any(axis=1)),
            "settled": _SETTLED_SHARE * self.options["tolerance"],
            "max_cycles": int(self.options["max_cycles"]),
            "merging": merging,
            "room": int(30 / merging),
        }
        for name, value in fields.items():
            points[name] = value
        return points

    def _panels(self, least: float, has_flap: Any) -> Array:
        """Enough for the flap, and for the wavelength of the velocities' RMS harmonic."""
        power = (abs(self.rates) ** 2).sum(axis=1)
        spread = (power * ORDERS[: power.shape[1]] ** 2).sum(axis=1) / (power.sum(axis=1) + 1e-300)
        flap = np.where(has_flap, self.values["flap_chord"], 1.0)
        shorter = np.where(flap < 1, np.minimum(flap, 1 - flap), 1.0)
        features = np.maximum(self.design.Sh * np.sqrt(np.maximum(spread, 1.0)), 1 / shorter)
        needed = np.ceil(least * np.maximum(features / _PLAIN, 1.0) - 1e-6)
        # With the hinge near a panel's edge it lies alike in both meshes, and its error cancels.
        aligned = np.rint(np.ceil(needed * shorter - 0.25) / shorter)
        return np.minimum(np.maximum(needed, aligned), layout.MOST_PANELS // 2)

    @cached_property
    def unstable_at_rest(self) -> NDArray[np.bool_]:
        if not self.sprung:
            return np.zeros(self.count, bool)
        spring = (self.values[name] for name in ("stiffness", "damping", "inertia"))
        return _is_unstable(self.design.X, *spring)

    @cached_property
    def meshes(self) -> Record:
        return self._on_two_meshes(self.points)

    def _on_two_meshes(self, points: Record) -> Record:
        """The coarser mesh's cycles, and then the finer one's."""
        meshes, run = np.zeros((2, self.count), layout.CYCLE), ~self.unstable_at_rest
        meshes["failed"], points = True, points[run]
        for cycles in meshes:
            cycles[run] = march(points)[0]
            points["panels"] *= 2
        return meshes

    @cached_property
    def failed(self) -> NDArray[np.bool_]:
        return self.meshes["failed"].any(axis=0)

    @cached_property
    def signals(self) -> dict[str, Array]:
        signals = _extrapolated(self.meshes)
        if self.wants_hinge_moment:
            signals["CH"] = self._hinge_moment()
        heave, theta, delta = sampled(self.series).swapaxes(0, 1)
        return signals | {"h": heave, "delta": delta} | ({} if self.sprung else {"theta": theta})

    def _hinge_moment(self) -> Array:
        """CH, from meshes of its own that resolve the flap even if it is still.

        It is a small load near the trailing edge, so it needs three times the panels, and would
        show the jolts of the usual merging.
        """
        points, flap = self.points.copy(), self.values["flap_chord"]
        points["panels"] = self._panels(3 * self.options["panels"], flap > 0)
        points["merging"] /= 3
        points["room"] *= 3
        too_short = (flap > 0) & (flap < SHORTEST_FLAP)
        return np.where(
            too_short[:, None], np.nan, _extrapolated(self._on_two_meshes(points))["CH"]
        )

    def output(self, name: str) -> NDArray[Any]:
        if name in ("Sh", "k", "pivot", "Re", "viscosity"):
            return getattr(self.design, name)
        if name.startswith("peak_"):
            return _peak(self.in_units[name.removeprefix("peak_")])
        if name in ("thrust", "power", "lift"):
            return self.in_units["side_force" if name == "lift" else name].mean(axis=1)
        return getattr(self, name)

    @cached_property
    def in_units(self) -> dict[str, Array]:
        """Those signals that the sizes given allow in SI units."""
        columns = {name: value[:, None] for name, value in self.values.items()}
        return history.in_units(Design(columns, self.options), self.signals)

    @cached_property
    def CT(self) -> Array:
        return self.signals["CT"].mean(axis=1)

    @cached_property
    def CP(self) -> Array:
        return self.signals["CP"].mean(axis=1)

    @cached_property
    def CY(self) -> Array:
        return self.signals["CY"].mean(axis=1)

    @property
    def efficiency(self) -> Array:
        return self.CT / np.where((self.CT > 0) & (self.CT <= self.CP), self.CP, np.nan)

    @cached_property
    def error(self) -> Array:
        """The meshes' whole difference, since large motions keep a small error of first order."""
        rows = [SIGNALS.index(name) for name in self.judged]
        coarse, fine = self.meshes["signals"][:, :, rows].mean(axis=3)
        drift = np.where(self.failed, np.nan, self.meshes["drift"][1]) * self.meshes["scale"][1]
        return abs(fine - coarse).max(axis=1) + drift

    @cached_property
    def alpha_max(self) -> Array:
        return _peak(self.signals["alpha"])

    @cached_property
    def V(self) -> Array:
        return sampled(self.rates[:, HEAVE])

    @cached_property
    def suction_kept(self) -> Array:
        """The viscous closure's share. Frequency delays the stall, but not that of a mean lift."""
        from kernels.foil import losses

        def kept(square: Array, Se: Any) -> Array:
            parts = losses.Parts(defaultdict(float, edge=square), 0.0, 0.0, Se)
            return losses.outputs(parts, 0.0, scale, viscous=False)["suction_kept"].value

        U, scale = np.sqrt(1 + (self.V**2).mean(axis=1)), losses.stall_scale(self.design.Re)
        edge = self.signals["edge"] / U[:, None]
        moving = kept((edge**2).mean(axis=1), self.design.Sh / U)
        return np.minimum(moving, kept(edge.mean(axis=1) ** 2, 0.0))

    @property
    def _edge_stalls(self) -> NDArray[np.bool_]:
        """On average, or by passing at some instant a steady wing's suction at `stall_angle`."""
        steady = math.sin(min(self.options["stall_angle"], math.pi / 2))
        peak = _peak(self.signals["edge"] / np.sqrt(1 + self.V**2))
        return (self.suction_kept < 0.5) | (peak > steady)

    @property
    def h0(self) -> Array:
        return _half_range(self.signals["h"])

    @property
    def St(self) -> Array:
        return self.design.Sh * self.h0 / math.pi

    @property
    def attack_max(self) -> Array:
        return _peak(np.arctan(self.V) - self.signals["theta"])

    @cached_property
    def _first_harmonic(self) -> Series:
        """Of the pitch, as amplitude·e^iφ with the phase counted from the heave's."""
        pitch = 2 * (self.signals["theta"] * np.exp(-1j * PHASE)).mean(axis=1)
        heave = self.series[:, HEAVE, 1]
        return pitch * np.exp(-1j * np.angle(np.where(heave == 0, -1j, heave)))

    @property
    def theta0(self) -> Array:
        return self.design.theta0 if "phi" in self.values else np.abs(self._first_harmonic)

    @property
    def phi(self) -> Array:
        return self.values.get("phi", np.angle(self._first_harmonic))

    @cached_property
    def _heights(self) -> tuple[Array, Array, Array]:
        """Of the nose, the hinge and the trailing edge."""
        heave, theta, delta = (self.signals[name] for name in ("h", "theta", "delta"))
        flap = self.values["flap_chord"][:, None]
        nose = heave + self.design.pivot[:, None] * np.sin(theta)
        hinge = nose - (1 - flap) * np.sin(theta)
        shortened = np.sinc(delta / math.pi) if self.options["flap_shape"] == "curved" else 1.0
        return nose, hinge, hinge - flap * shortened * np.sin(theta + delta)

    @property
    def St_te(self) -> Array:
        return self.design.Sh * _half_range(self._heights[2]) / math.pi

    @property
    def extraction(self) -> Array:
        swept = 2 * _half_range(*self._heights)
        return -self.CP / np.where(swept == 0, np.inf, swept)

    @property
    def status(self) -> NDArray[np.uint8]:
        size = np.max([abs(getattr(self, name)) for name in self.judged], axis=0, initial=1.0)
        unsettled = ~self.failed & (self.meshes["drift"] >= self.points["settled"]).any(axis=0)
        inexact = ~(self.error <= self.options["tolerance"] * size)
        inexact |= np.isnan(self.signals["CH"][:, 0])
        alpha_max, outflow = self.alpha_max, self.signals["outflow"].min(axis=1)
        raised = {
            NOT_CONVERGED.bit: unsettled | inexact,
            STALLED: alpha_max > self.options["stall_angle"],
            REVERSED_FLOW: (outflow < layout.LEAST_OUTFLOW) | (alpha_max >= math.pi / 2),
            UNSETTLED: unsettled,
            UNSTABLE: self.failed & self.sprung,
            EDGE_STALL: self._edge_stalls,
        }
        return np.sum([bit * where for bit, where in raised.items()], axis=0, dtype=np.uint8)
