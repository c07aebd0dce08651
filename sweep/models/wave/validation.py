"""Tables 1 to 4, the payload table and the worked examples of Ageev.

The paper leaves some inputs unstated. These are inferred from its tables: no depth and a cut-off
of 6 rad/s (the defaults), the lift of its "NACA 0009", Table 3's K and Table 4's wind.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from scipy.optimize import brentq

from kernels.wave import section
from sweep.models.validation import Check, outputs_at, published
from sweep.models.wave.layouts import LAYOUTS
from sweep.models.wave.wave_glider import MODEL

NACA_0009 = {"Cym": 1.62}
TABLE_3_GAIN = 2.90

_DEFAULTS: dict[str, Any] = {p.name: p.default for p in MODEL.parameters}
_KNOTS = 2.0
"""In 1 m/s, as the paper counts them."""
_CORRECTIONS = {
    ("Table 3", "w = 7.5, a = 1: relative_centre"): 0.07,
    ("Table 3", "w = 7.5, a = 1: heave"): 0.44,
    ("Table 4", "15°, long_wing: spacing"): 0.52,
    ("Examples", "loaded_speed"): 2.66,  # 0.7 × 3.8, which the paper cuts short.
    ("Examples", "loaded_speed_knots"): 5.32,
}


def checks() -> Iterator[Check]:
    for part in (_section, _examples, _table1, _table2, _table3, _table4, _payload):
        for check in part():
            corrected = _CORRECTIONS.get((check.table, check.entry))
            note = f"should be {corrected}"
            yield replace(check, expected=corrected, note=note) if corrected else check


def _share(table: str, entry: str, printed: str, computed: float, share: float) -> Check:
    """A check to a share of the value, or to its last printed digit's rounding if that is more."""
    rounding = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)
    return Check(table, entry, float(printed), computed, max(share * float(printed), rounding))


def _finite_span(lift: float, aspect_ratio: float) -> tuple[float, float, float, float]:
    """αm′, Cxm′, cy and cx1 of the default section with this greatest lift."""
    stall = section.stall_angle(_DEFAULTS["alpha_m"], lift, aspect_ratio)
    drag = section.stall_drag(_DEFAULTS["Cxm"], lift, aspect_ratio)
    return stall, drag, *section.slopes(_DEFAULTS["cx0"], stall, lift, drag)


def _section() -> Iterator[Check]:
    for row in published("wave", "naca0012"):
        computed = _finite_span(_DEFAULTS["Cym"], float(row["aspect_ratio"]))
        columns = ("alpha_m_rad", "cxm", "cy_per_rad", "cx1_per_rad2")
        for name, value in zip(columns, computed, strict=True):
            yield _share("NACA 0012", f"A = {row['aspect_ratio']}: {name}", row[name], value, 0.01)


def _examples() -> Iterator[Check]:
    wing = outputs_at("wave_wing", "mu_max,mu_p,p_max,v_max,v_p,P_max")
    glider = outputs_at("wave_glider", "v_max,payload,wing_volume", **_table3_section())
    loaded = outputs_at("wave_glider", "v_max", hull_volume=glider["payload"], **_table3_section())
    angles = {"v_max": 1 / wing["mu_max"], "v_p": 1 / wing["mu_p"], "mu_7": 1 / 7}
    computed = wing | {
        "p_max": wing["max_power_coefficient"],
        "power_per_area": wing["P_max"],
        "wing_volume_factor": LAYOUTS["three_wings"].volume,
        "wing_volume": glider["wing_volume"],
        "unloaded_speed": glider["v_max"],
        "loaded_speed": loaded["v_max"],
        "displacement": glider["wing_volume"] + glider["payload"],
    }
    for name, angle in angles.items():
        computed |= {f"sigma_alpha_at_{name}": angle}
        computed |= {f"sigma_alpha_at_{name}_deg": math.degrees(angle)}
    for row in published("wave", "worked_examples"):
        name, scale = row["quantity"], _KNOTS if row["unit"] == "kn" else 1.0
        value = scale * computed[name.removesuffix("_knots")]
        check = _share("Examples", name, row["value"], value, 0.01)
        # The paper doubles speeds that it has already rounded.
        yield replace(check, tolerance=scale * (check.tolerance or 0.0))


def _table1() -> Iterator[Check]:
    for row in published("wave", "table1_sea"):
        sea = outputs_at("wave_glider", "wavelength,sigma_orbital", wind=row["wind_m_s"])
        for name, column, tolerance in (
            ("wavelength", "peak_wavelength_m", 2.1),
            ("sigma_orbital", "sigma_orbital_m_s", 0.0011),
        ):
            entry = f"w = {row['wind_m_s']}: {name}"
            yield Check("Table 1", entry, float(row[column]), sea[name], tolerance)
    for row in published("wave", "table1_relative_velocity"):
        sigma = outputs_at("wave_glider", "sigma", wind=row["wind_m_s"], spacing=row["a_m"])[
            "sigma"
        ]
        entry = f"w = {row['wind_m_s']}, a = {row['a_m']}: sigma"
        yield Check("Table 1", entry, float(row["sigma_relative_m_s"]), sigma, 0.0007)


def _table2() -> Iterator[Check]:
    for row in published("wave", "table2_speed_power"):
        sigma, power = row["sigma_relative_m_s"], float(row["p_max_W_m2"])
        wing = outputs_at("wave_wing", "v_max,v_p,P_max", sigma=sigma, **NACA_0009)
        for name in ("v_max", "v_p"):
            yield Check(
                "Table 2", f"σ = {sigma}: {name}", float(row[f"{name}_m_s"]), wing[name], 0.02
            )
        yield Check(
            "Table 2", f"σ = {sigma}: P_max", power, wing["P_max"], 0.006 * 2 * power,
            expected=2 * power, note="printed at half of what the paper's formulas give",
        )  # fmt: skip


def _table3_section() -> dict[str, float]:
    """The default section, with the greatest lift that gives Table 3's K."""

    def excess(lift: float) -> float:
        *_, cy, cx1 = _finite_span(lift, _DEFAULTS["aspect_ratio"])
        return cy - cx1 - TABLE_3_GAIN

    return {"Cym": brentq(excess, 1.0, 2.0)}


def _table3() -> Iterator[Check]:
    cells = {
        "v_max": ("v_max_m_s", 0.01),
        "pitch": ("sigma_pitch_deg", 0.04),
        "relative_centre": ("sigma_relative_centre_m", 0.006),
        "heave": ("sigma_heave_m", 0.008),
    }
    for row in published("wave", "table3_motions"):
        wind, spacing = row["wind_m_s"], row["a_m"]
        glider = outputs_at(
            "wave_glider", ",".join(cells), wind=wind, spacing=spacing, **_table3_section()
        )
        glider["pitch"] = math.degrees(glider["pitch"])
        for name, (column, tolerance) in cells.items():
            entry = f"w = {wind}, a = {spacing}: {name}"
            yield Check("Table 3", entry, float(row[column]), glider[name], tolerance)


def _table4() -> Iterator[Check]:
    cells = {
        "spacing": ("a_m", 0.005),
        "sigma": ("sigma_m_s", 0.0012),
        "v_max": ("v_max_m_s", 0.025),
    }
    for row in published("wave", "table4_heading"):
        heading = math.radians(float(row["heading_deg"]))
        for layout in ("three_wings", "long_wing"):
            glider = outputs_at(
                "wave_glider", "sigma,v_max", heading=heading, layout=layout, **NACA_0009
            )
            share = LAYOUTS[layout].along * math.cos(heading)
            share += LAYOUTS[layout].across * math.sin(heading)
            glider["spacing"] = _DEFAULTS["spacing"] * share
            for name, (column, tolerance) in cells.items():
                entry = f"{row['heading_deg']}°, {layout}: {name}"
                printed = float(row[f"{layout.removesuffix('s')}_{column}"])
                yield Check("Table 4", entry, printed, glider[name], tolerance)


def _payload() -> Iterator[Check]:
    for row in published("wave", "payload"):
        ratio = row["speed_ratio"]
        glider = outputs_at("wave_glider", "payload", speed_kept=ratio)
        glider |= outputs_at(
            "wave_glider", "drag_ratio,hull_diameter", hull_volume=glider["payload"]
        )
        for name, column in (
            ("drag_ratio", "delta"),
            ("payload", "volume_m3"),
            ("hull_diameter", "diameter_m"),
        ):
            printed = float(row[column])
            yield Check("Payload", f"n = {ratio}: {name}", printed, glider[name], 0.005 * printed)
