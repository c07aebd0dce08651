"""The lattice's motion as Fourier series: the foil's harmonic laws, or a measured cycle smoothed.

A series c stands for Re Σ c[n]·exp(i·n·τ), so a·sin(τ + φ) has c[1] = −i·a·e^iφ.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kernels.vortex.layout import FLAP, HEAVE, MOST_HARMONICS, PHASES, PITCH
from sweep.core.declaration import Array, Options, Values
from sweep.core.errors import InputError
from sweep.models.foil.design import Design

Series = NDArray[np.complex128]

ROWS = {"heave": HEAVE, "h": HEAVE, "theta": PITCH, "delta": FLAP}
"""The motion that each column of a table gives."""
ORDERS = np.arange(MOST_HARMONICS + 1)
PHASE = np.linspace(0, 2 * math.pi, PHASES, endpoint=False)

_LARGEST_GAIN = 4.0
"""How many times a fit may magnify the scatter of the rows, anywhere in the cycle."""


def sampled(series: Series, phase: Array = PHASE) -> Array:
    """The values at these phases, along the last axis."""
    waves = np.exp(1j * ORDERS[: series.shape[-1], None] * phase)
    return np.einsum("...n,np->...p", series, waves).real


def check_table(table: Values) -> None:
    if not table.keys() & ROWS.keys():
        raise InputError("The motion_table has no motion. Add a column heave, theta or delta.")
    if {"heave", "h"} <= table.keys():
        raise InputError("The motion_table's heave and h each set the heave. Keep one.")
    if (length := np.ptp(table["phase"])) > 2.02 * math.pi:
        raise InputError(
            f"The motion_table's phases span {math.degrees(length):.0f} deg. Give one cycle, in "
            "radians or under the heading `phase (deg)`."
        )


def _basis(phase: Array, harmonics: int) -> Array:
    angles = phase[:, None] * ORDERS[: harmonics + 1]
    return np.hstack([np.cos(angles), -np.sin(angles[:, 1:])])


def _fitter(phase: Array, harmonics: int) -> Array | None:
    """The matrix from a column to its coefficients, or None if the rows cannot fix so many.

    It is least squares with each row weighted by its share of the cycle, so that a crowd of rows
    in one part does not outvote the rest.
    """
    distinct, place, repeats = np.unique(
        np.round(phase % (2 * math.pi), 9), return_inverse=True, return_counts=True
    )
    gaps = np.diff(distinct, append=distinct[0] + 2 * math.pi)
    weight = np.sqrt((gaps + np.roll(gaps, 1)) / repeats)[place]
    basis = _basis(phase, harmonics) * weight[:, None]
    normal = basis.T @ basis
    if np.linalg.cond(normal) > 1e10:
        return None
    fitter: Any = np.linalg.solve(normal, basis.T * weight)
    everywhere = _basis(PHASE, harmonics)
    variance = np.sum(everywhere @ (fitter @ fitter.T) * everywhere, axis=1)
    return fitter if variance.max() <= _LARGEST_GAIN**2 else None


def smoothed(options: Options) -> dict[str, Series]:
    """The series of each column of the motion table. Refuses a table that is too sparse for it."""
    table, harmonics = options["motion_table"], int(options["harmonics"])
    if table is None:
        return {}
    if (fitter := _fitter(table["phase"], harmonics)) is None:
        raise InputError(_too_sparse(table["phase"], harmonics))
    parts = {name: fitter @ table[name] for name in ROWS if name in table}
    return {n: c[: harmonics + 1] + 1j * np.append(0, c[harmonics + 1 :]) for n, c in parts.items()}


def _too_sparse(phase: Array, harmonics: int) -> str:
    folded = np.sort(phase % (2 * math.pi))
    gap = math.degrees(np.diff(folded, append=folded[0] + 2 * math.pi).max())
    most = next((n for n in range(harmonics - 1, 0, -1) if _fitter(phase, n) is not None), None)
    cure = (
        f"Set harmonics = {most}, or add rows."
        if most
        else "Cover a whole cycle: phase runs through 2π rad, or 360 under `phase (deg)`."
    )
    return (
        f"The motion_table has {len(phase)} rows with a gap of {gap:.0f} deg, which cannot fix "
        f"{harmonics} harmonic{'s' * (harmonics > 1)}. {cure}"
    )


def misfits(options: Options) -> dict[str, float]:
    """For each column that moves, the RMS of what smoothing removes over that of its motion."""
    table = options["motion_table"]
    return {
        name: float(np.std(sampled(series, table["phase"]) - table[name]) / np.std(table[name]))
        for name, series in smoothed(options).items()
        if np.ptp(table[name]) > 0
    }


def in_chords(name: str, series: Series, values: Values) -> Series:
    """Without a chord, the column `heave` can only be meant in chords."""
    in_metres = name == "heave" and "chord" in values
    return series / values["chord"][..., None] if in_metres else series


def series_of(design: Design, measured: Mapping[str, Series], count: int) -> Series:
    """Heave, pitch and flap at `count` points. What neither a table nor a parameter moves is 0."""
    values = design.values
    series = np.zeros((count, 3, MOST_HARMONICS + 1), complex)

    def set_sine(row: int, amplitude: Array, phase: Any) -> None:
        series[:, row, 1] = -1j * amplitude * np.exp(1j * phase)

    if design.harmonic_attack:
        V = np.fft.rfft(np.tan(design.total_angle[:, None] * np.cos(PHASE))) * (2 / PHASES)
        odd = ORDERS[1::2]
        series[:, HEAVE, odd] = V[:, odd] / (1j * odd * design.Sh[:, None])
    elif values.keys() & {"h0", "heave", "St", "lambda_p", "St_te"}:
        set_sine(HEAVE, design.h0, 0.0)
    if "phi" in values:
        set_sine(PITCH, design.theta0, values["phi"])
    if "delta0" in values:
        set_sine(FLAP, values["delta0"], values["phi_flap"])
    for name, fitted in measured.items():
        series[:, ROWS[name], : len(fitted)] = in_chords(name, fitted, values)
    series[:, PITCH, 0] += values["theta_mean"]
    series[values["flap_chord"] == 0, FLAP] = 0
    return series
