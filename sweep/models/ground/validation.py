"""Tables 1 to 3 of Il'inskii and Potashev (2003)."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sweep.models.validation import Check, outputs_at, published

_OUTPUT_OF = {
    "v_inf_over_v_star": "v_inf", "l_over_L": "plateau_length", "l0_over_L": "sole_over_chord",
    "Cy1": "Cy1", "Cy2": "Cy2", "Cy3": "Cy3", "s_sep_over_L": "separation",
    "delta_percent": "overshoot",
}  # fmt: skip
_CORRECTED_V_INF = {0.412: 1.412, 0.413: 1.413, 0.414: 1.414, 4.792: 4.340}
_LOW_LIFT = "printed too low, cause unknown; the momentum balance confirms the computed lift"
_HIGH_OVERSHOOT = "printed 4.1 to 4.2 too high, cause unknown"


def checks() -> Iterator[Check]:
    yield from _table1()
    yield from _table2()
    yield from _table3()
    yield from _closure()


def _lift(tolerance: float | str) -> dict[str, float | str]:
    return dict.fromkeys(("Cy1", "Cy2", "Cy3"), tolerance)


def _row(
    table: str, label: str, row: dict[str, str], tolerances: dict[str, Any], **inputs: Any
) -> Iterator[Check]:
    """Check a row's cells. A text in place of a tolerance says why the cell does not reproduce."""
    result = outputs_at("ground_airfoil", list(tolerances), **inputs)
    for column, name in _OUTPUT_OF.items():
        if column not in row:
            continue
        check = Check(table, f"{label}: {name}", float(row[column]), float(result[name]), None)
        if isinstance(tolerance := tolerances[name], str):
            yield replace(check, note=tolerance)
        elif name == "v_inf" and (corrected := _CORRECTED_V_INF.get(check.printed)):
            note = f"should be {corrected:.3f}"
            yield replace(check, tolerance=tolerance, expected=corrected, note=note)
        else:
            yield replace(check, tolerance=tolerance)


def _is_closed(row: dict[str, str]) -> bool:
    return float(row["l0_over_L"]) == 0


def _table1() -> Iterator[Check]:
    for row in published("ground", "table1"):
        sole, lift = (0.004, 0.009) if _is_closed(row) else (0.0011, 0.004)
        tolerances = {"v_inf": 0.0005, "sole_over_chord": sole, "separation": 0.006} | _lift(lift)
        angle = math.pi * float(row["alpha"])
        yield from _row("Table 1", f"α = {row['alpha']}π", row, tolerances, face_angle=angle)


def _table2() -> Iterator[Check]:
    for row in published("ground", "table2"):
        sole, ratio = 0.0042 if _is_closed(row) else 0.002, row["v_m_over_v_star"]
        tolerances = {"v_inf": 0.0007, "sole_over_chord": sole, "separation": 0.007}
        yield from _row(
            "Table 2", f"r = {ratio}", row, tolerances | _lift(_LOW_LIFT), speed_ratio=ratio
        )


def _table3() -> Iterator[Check]:
    tolerances = {"v_inf": 0.0005, "plateau_length": 0.0005, "sole_over_chord": 0.0021}
    for row in published("ground", "table3"):
        yield from _row(
            "Table 3",
            f"α = {row['alpha']}π",
            row,
            tolerances | _lift(0.009) | {"overshoot": _HIGH_OVERSHOOT},
            face_angle=math.pi * float(row["alpha"]),
            law="unseparated",
        )


def _closure() -> Iterator[Check]:
    """The inputs of the two rows without a sole."""
    result = outputs_at("ground_airfoil", ["closing_angle", "closing_speed_ratio"])
    alpha = float(published("ground", "table1")[0]["alpha"])
    ratio = float(published("ground", "table2")[-1]["v_m_over_v_star"])
    yield Check("Closure", "α/π at r = 2", alpha, float(result["closing_angle"]) / math.pi, 0.0005)
    yield Check(
        "Closure", "r at α = 0.1π", ratio, float(result["closing_speed_ratio"]), 0.00005,
        expected=8.5325, note="should be 8.5325; at 8.608 the sole is −0.0041 chords",
    )  # fmt: skip
