"""The tables of Romanenko, Pushkov and Lopatin, 2007 and 2014."""

from collections.abc import Iterator

import numpy as np

from kernels.foil.series_attack import total_angle_of_strouhal
from kernels.foil.theodorsen import theodorsen
from kernels.foil.wing import Hinge, kussner, lift_derivatives
from kernels.simd.program import tabulate
from sweep.core.declaration import Array
from sweep.models.foil.span import span_derivatives
from sweep.models.validation import Check, outputs_at, published

_LAST_DIGIT = 1e-4
_CORRECTED_F = {"0.06": 0.8920}
_DOLPHIN_SH = 0.62
_DOLPHIN_RESULTS = ("CT_rigid", "CT_gain", "CT")
# Relative and absolute. The authors extrapolated their table from aspect ratios up to 4.
_SPAN_TOLERANCES = {
    "Cy_alpha": (0.05, 0.0),
    "Cy_alphadot": (0.1, 0.0),
    "Cy_omega": (0.05, 0.0),
    "Cy_omegadot": (0.0, 0.04),
}


def checks() -> Iterator[Check]:
    for table in (_theodorsen, _kussner, _dolphin_derivatives, _dolphin, _total_angle, _span):
        yield from table()


def _column(rows: list[dict[str, str]], name: str) -> Array:
    return np.array([float(row[name]) for row in rows])


def _theodorsen() -> Iterator[Check]:
    table, rows = "2014 Table 3, Theodorsen's function", published("foil", "theodorsen")
    Sh = 2 * _column(rows, "k")
    F, G_Sh = tabulate(theodorsen, Sh, 2)
    for row, real, imaginary in zip(rows, F, G_Sh * Sh, strict=True):
        k, corrected = row["k"], _CORRECTED_F.get(row["k"])
        note = "" if corrected is None else f"two digits are swapped: {corrected:.4f}"
        yield Check(table, f"F, k = {k}", float(row["F"]), real, _LAST_DIGIT, corrected, note)
        yield Check(table, f"−G, k = {k}", float(row["minus_G"]), -imaginary, _LAST_DIGIT)


def _hinges(flap_chord: Array) -> Hinge:
    return Hinge(*tabulate(kussner, flap_chord, len(Hinge._fields)))


def _kussner() -> Iterator[Check]:
    table, rows = "2014 Table 4, Küssner's functions", published("foil", "kussner")
    hinges = _hinges((1 - _column(rows, "cos_phi")) / 2)
    for name in ("Phi1", "Phi2", "Phi3", "Phi4"):
        for row, value in zip(rows, getattr(hinges, name), strict=True):
            entry = f"{name}, cos φ = {row['cos_phi']}"
            yield Check(table, entry, float(row[name]), value, _LAST_DIGIT)


def _dolphin_derivatives() -> Iterator[Check]:
    table = f"2014 Table 7 and section 6, the dolphin's derivatives at Sh = {_DOLPHIN_SH}"
    rows = published("foil", "dolphin-derivatives")
    Sh = np.full(len(rows), _DOLPHIN_SH)
    F, G_Sh = tabulate(theodorsen, Sh, 2)
    lift = lift_derivatives(Sh, F, G_Sh, _hinges(_column(rows, "flap_chord")))
    for i, row in enumerate(rows):
        name, printed, right = row["name"], float(row["printed"]), float(row["at_stated_Sh"])
        entry = f"{name}, flap {row['flap_chord']}" if "delta" in name else name
        value = getattr(lift, name.removeprefix("Cy_"))[i]
        note = row["note"].removeprefix("misprint: ")
        yield Check(table, entry, printed, value, _LAST_DIGIT, right, note)


def _dolphin() -> Iterator[Check]:
    table = "2014 Table 8, the dolphin's thrust from the printed derivatives"
    for row in published("foil", "dolphin"):
        inputs = {name: float(row[name]) for name in row if name not in _DOLPHIN_RESULTS}
        rigid, flexed = (
            outputs_at("foil", ["CT"], **inputs | {"delta0": delta0})["CT"]
            for delta0 in (0.0, inputs["delta0"])
        )
        for name, value in zip(_DOLPHIN_RESULTS, (rigid, flexed - rigid, flexed), strict=True):
            printed = float(row[name])
            yield Check(table, f"{name}, flap {row['flap_chord']}", printed, value, 0.005 * printed)


def _total_angle() -> Iterator[Check]:
    table, rows = "2007 Table 1, the total angle by (39)", published("foil", "aspect-ratio-5")
    (angles,) = tabulate(total_angle_of_strouhal, _column(rows, "St"), 1)
    for row, angle in zip(rows, angles, strict=True):
        yield Check(table, f"Θ, St = {row['St']}", float(row["total_angle"]), angle, 0.004)


def _span() -> Iterator[Check]:
    table, rows = "2007 Table 2, a rectangle of aspect ratio 5", published("foil", "aspect-ratio-5")
    found = span_derivatives("rectangular", 5.0, _column(rows, "Sh"), 0.3)
    for name, (relative, absolute) in _SPAN_TOLERANCES.items():
        for row, value in zip(rows, found[name], strict=True):
            printed = float(row[name])
            tolerance = relative * abs(printed) + absolute
            yield Check(table, f"{name}, Sh = {row['Sh']}", printed, value, tolerance)
