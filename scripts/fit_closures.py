"""Fit the constants of kernels/foil/losses.py, and score them with each rig left out.

    python -m scripts.fit_closures DATA

DATA is a folder of CSV files, which are other people's and are not shipped: docs/foil.md credits
them. Their columns are Sh, h0, theta0_deg, phi_deg, X, Re, CT and CP. The strong wake's two
constants are fitted to tests/models/foil/lattice.csv, which holds means from a free-wake vortex
lattice, extrapolated from 10 and 20 panels.
"""

import argparse
import csv
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import sweep
from kernels.foil import losses
from kernels.foil.case import Case
from kernels.foil.losses import FITTED, Constants
from kernels.foil.motion import flap, flow
from kernels.foil.nonlinear import NonlinearLoads
from kernels.foil.programs import Point
from sweep.core.declaration import Array

Mask = NDArray[np.bool_]

LATTICE = Path(__file__).parents[1] / "tests" / "models" / "foil" / "lattice.csv"
RIGS = {
    "anderson-1998": "MIT",
    "floryan-2017-heave": "Princeton",
    "floryan-2017-pitch": "Princeton",
    "floryan-2019": "Princeton",
    "heathcote-2007": "Bath",
    "kinsey-2008": "turbine CFD",
    "waterlily-pitch": "pitch CFD",
    "polar-naca0015": "polars",
}
TANKS = ("MIT", "Princeton", "Bath")
_UNLISTED = {"phi_deg": 90.0, "X": -1 / 6, "Re": 4e4}
"""Anderson's file leaves these out."""
_RIGID = {"delta0": 0.0, "phi_flap": 0.0, "flap_chord": 0.3}
_START = {"stall": 0.1, "delay": 0.5, "drag": 0.5, "lift_loss": 0.5, "steady": 0.3}
"""Round guesses. A constant that the rigs in a fit do not set stays near its guess."""
_COVERAGES = (0.93, 0.98)
"""Of the known rigs' errors in CT and CP. The bands then hold about 90% of a new rig's."""
_WIDEST_AT_REST = (0.16, 0.04)
"""Without a cap, the band of CP would exceed the whole power of a gentle stroke."""
_NODES = 24


class Data(NamedTuple):
    source: NDArray[np.str_]
    rig: NDArray[np.str_]
    motion: dict[str, Array]
    Re: Array
    measured: Array
    """CT and CP as two rows, with NaN where there is none."""

    @property
    def weight(self) -> Array:
        """A rig's points share their faults, so a rig counts as the root of their number."""
        return np.array([np.sum(self.rig == rig) ** -0.5 for rig in self.rig])


def read(folder: Path) -> Data:
    rows = []
    for source in RIGS:
        with (folder / f"{source}.csv").open(newline="") as file:
            rows += [_UNLISTED | row | {"source": source} for row in csv.DictReader(file)]

    def column(name: str) -> Array:
        return np.array([float(row[name] or "nan") for row in rows])

    source = np.array([row["source"] for row in rows])
    motion = {name: column(name) for name in ("Sh", "h0", "X")}
    motion |= {name: np.radians(column(f"{name}_deg")) for name in ("theta0", "phi")}
    # Heathcote's power follows from an efficiency near zero.
    measured = np.array([column("CT"), np.where(source == "heathcote-2007", np.nan, column("CP"))])
    return Data(source, np.array([RIGS[s] for s in source]), motion, column("Re"), measured)


def lattice(*sets: str) -> tuple[dict[str, Array], Array]:
    """The motions of these sets, and their CT and CP."""
    table = np.genfromtxt(LATTICE, delimiter=",", names=True, dtype=None, encoding="utf-8")
    table = table[np.isin(table["set"], sets)]
    names = (table.dtype.names or ())[1:-2]
    return {name: table[name].astype(float) for name in names}, np.array([table["CT"], table["CP"]])


def parts_of(motion: Mapping[str, Array], fitted: Constants) -> losses.Parts:
    """By the kernel's formulas, run on NumPy's arrays so that the constants can vary."""
    case = Case(False, "viscous", True, (), ())
    named = {**_RIGID, **motion, "heave": motion["Sh"] * motion["h0"], "Cd": 0, "stall_scale": 1}
    point = Point.of(case, [np.asarray(named[name], float) for name in case.inputs])
    tau = np.pi * np.arange(_NODES)[:, None] / _NODES
    s, c = np.sin(tau), np.cos(tau)
    its_flap = flap(motion["Sh"], *point.flap_parts, s, c)
    loads = NonlinearLoads(flow(point.stroke, s, c), its_flap, point.wing, fitted)
    means = {name: values.mean(axis=0) for name, values in loads.integrands.items()}
    return losses.Parts(means, 0.0, 0.0, point.wing.wake.Se)


def predict(parts: losses.Parts, Re: Array, fitted: Constants, suffix: str = "") -> Array:
    found = losses.outputs(parts, losses.friction(Re), losses.stall_scale(Re), True, fitted)
    return np.array([found[f"{name}{suffix}"].value for name in ("CT", "CP")])


def fit_strong_wake() -> Constants:
    motion, exact = lattice("fit", "wide")
    usual = np.arange(exact.shape[1]) < lattice("fit")[1].shape[1]

    def residuals(pair: Array) -> Array:
        fitted = FITTED._replace(wake_lift=pair[0], wake_relief=pair[1])
        found = predict(parts_of(motion, fitted), np.array(1e5), fitted, "_inviscid")
        return ((found - exact) * np.where(usual, 1, 0.4 / (1 + abs(exact[1]) / 2))).ravel()

    lift, relief = least_squares(residuals, [10.0, 0.0]).x
    return FITTED._replace(wake_lift=lift, wake_relief=relief)


def _robust_fit(model: Callable[[Array], Array], start: Array, data: Data, used: Mask) -> Array:
    """Positive constants. An error counts against the size measured, and linearly if gross."""
    weight = np.sqrt(data.weight[used] / data.weight[used].sum())

    def residuals(logs: Array) -> Array:
        scaled = (model(start * np.exp(logs)) - data.measured) / (0.1 + 0.25 * abs(data.measured))
        scaled = np.nan_to_num(scaled[:, used])
        softened = scaled * np.sqrt(2 / (1 + np.sqrt(1 + 4 * scaled**2)))
        return np.r_[(weight * softened).ravel(), 0.02 * logs]

    return start * np.exp(least_squares(residuals, np.zeros(len(start))).x)


def fit_losses(data: Data, parts: losses.Parts, used: Mask) -> Constants:
    def constants(values: Array) -> Constants:
        return FITTED._replace(**dict(zip(_START, values.tolist(), strict=True)))

    start = np.array(list(_START.values()))
    return constants(
        _robust_fit(lambda v: predict(parts, data.Re, constants(v)), start, data, used)
    )


def left_out(data: Data, known: Mask, fit: Callable[[Mask], Array]) -> Array:
    """The error at each known point, from a fit to the other known rigs."""
    found = np.full_like(data.measured, np.nan)
    for rig in set(data.rig[known]):
        own = data.rig == rig
        found[:, own] = fit(known & ~own)[:, own]
    return found - data.measured


def fit_band(
    error: Array, doubtful: Array, weight: Array, coverage: float, widest_at_rest: float
) -> tuple[float, float]:
    """The least and the growth of the band that is narrowest in the geometric mean."""
    error, doubtful, weight = (x[np.isfinite(error)] for x in (abs(error), doubtful, weight))

    def band(least: float) -> tuple[float, float]:
        needed = (error - least) / np.maximum(doubtful, 1e-12)
        return least, float(np.quantile(needed, coverage, weights=weight, method="inverted_cdf"))

    bands = map(band, np.linspace(0, widest_at_rest, 41)[1:].tolist())
    return min(bands, key=lambda band: weight @ np.log(band[0] + max(band[1], 0) * doubtful))


class Scores(NamedTuple):
    fitted: Constants
    without: dict[str, Constants]
    """Fitted without each rig."""
    errors: dict[str, Array]
    """Of each closure. Whatever is fitted has not seen the rig."""
    held: Array
    """1 where a band that has not seen the rig holds the point, 0 where not, NaN without data."""


def score(data: Data) -> Scores:
    parts, everything = parts_of(data.motion, FITTED), np.ones(data.rig.size, bool)
    doubtful = predict(parts, data.Re, FITTED._replace(CT_band=(0, 1), CP_band=(0, 1)), "_band")

    def viscous(used: Mask) -> Array:
        return predict(parts, data.Re, fit_losses(data, parts, used))

    def with_bands(known: Mask) -> Constants:
        errors = left_out(data, known, viscous)
        CT, CP = map(fit_band, errors, doubtful, [data.weight] * 2, _COVERAGES, _WIDEST_AT_REST)
        return fit_losses(data, parts, known)._replace(CT_band=CT, CP_band=CP)

    def released(**more: object) -> Array:
        found = sweep.evaluate("foil", ["CT", "CP"], **data.motion, **more)
        return np.array([found["CT"].values, found["CP"].values])

    bare = released(Cd=0.0)
    drag = released(Cd=1.0) - bare

    def control(used: Mask) -> Array:
        return bare + drag * _robust_fit(lambda Cd: bare + Cd * drag, np.array([0.05]), data, used)

    errors = {
        "viscous": left_out(data, everything, viscous),
        "control": left_out(data, everything, control),
        "published": released() - data.measured,
        "wake": released(closure="wake") - data.measured,
    }
    without = {rig: with_bands(data.rig != rig) for rig in dict.fromkeys(RIGS.values())}
    held = np.full_like(data.measured, np.nan)
    for rig, fitted in without.items():
        inside = abs(errors["viscous"]) <= predict(parts, data.Re, fitted, "_band")
        held = np.where((data.rig == rig) & np.isfinite(data.measured), inside, held)
    return Scores(with_bands(everything), without, errors, held)


def table(data: Data, scores: Scores) -> list[str]:
    """The rows of the manual's table: errors as CT/CP, then the share that the band holds."""

    def row(label: str, chosen: Mask, summary: Callable[[Array], float]) -> str:
        def cell(values: Array, form: Callable[[Array], str]) -> str:
            rows = (x[chosen & np.isfinite(x)] for x in values)
            return "/".join(form(x) for x in rows if x.size)

        cells = [cell(e, lambda x: f"{summary(x):#.2g}") for e in scores.errors.values()]
        cells.append(cell(scores.held, lambda x: f"{x.mean():.0%}"))
        return f"| {label} | {chosen.sum()} | {' | '.join(cells)} |"

    tanks = np.isin(data.rig, TANKS)
    rows = [row(source, data.source == source, rms) for source in RIGS]
    return [
        *rows,
        row("tanks", tanks, rms),
        row("tanks, median", tanks, lambda x: np.median(abs(x))),
    ]


def coverage(data: Data, scores: Scores) -> list[float]:
    """The share of CT and of CP that the band holds, by weight."""
    known = np.isfinite(scores.held)
    return [
        np.average(x[k], weights=data.weight[k]) for x, k in zip(scores.held, known, strict=True)
    ]


def rms(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path, help="the folder of measurements")
    folder = parser.parse_args().data
    if missing := [f"{name}.csv" for name in RIGS if not (folder / f"{name}.csv").is_file()]:
        parser.error(f"{folder} lacks {', '.join(missing)}.")
    print("wake_lift = {:.1f}, wake_relief = {:.1f}".format(*fit_strong_wake()))
    for name in ("test", "wide"):
        motion, exact = lattice(name)
        for closure in ("inviscid", "published", "wake"):
            found = sweep.evaluate("foil", ["CT", "CP"], closure=closure, Cd=0.0, **motion)
            CT, CP = rms(found["CT"].values - exact[0]), rms(found["CP"].values - exact[1])
            print(f"{closure} against the lattice's {name} set: RMS {CT:.3f} / {CP:.3f}")
    data = read(folder)
    scores = score(data)
    for name in (*_START, "CT_band", "CP_band"):
        others = np.array([getattr(fitted, name) for fitted in scores.without.values()]).round(3)
        value = np.round(getattr(scores.fitted, name), 3)
        print(f"{name} = {value}; with a rig left out {others.min(0)} to {others.max(0)}")
    print(
        f"| set | points | {' | '.join(scores.errors)} | in the band |",
        *table(data, scores),
        sep="\n",
    )
    print("In the band, by weight: {:.0%} of CT, {:.0%} of CP".format(*coverage(data, scores)))


if __name__ == "__main__":
    main()
