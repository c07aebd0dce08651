"""Flow that leaves the chine or wets the side, against Bobyleff's drag and linear theory."""

import math

import numpy as np
import pytest

import sweep
from tests.models.seaplane.helpers import G, closed, flag, hull, nonlinear, wedge_offsets
from tests.models.seaplane.references import bobyleff, linear_heave

slow = pytest.mark.slow
UNIT = {"half_beam": 1, "density": 1}
FAST = {"speed": 1, "gravity": 0, **UNIT}
HEAVY_DROP = {"motion": "drop", "deadrise": "30 deg", "speed": 2.5, "mass": 2.3, **UNIT}


def test_the_references_give_known_values():
    assert bobyleff(0) == pytest.approx(2 * math.pi / (math.pi + 4))
    assert linear_heave(20, 0, 1.0) == pytest.approx((1.241, 1.261), rel=2e-3)


@pytest.mark.parametrize("degrees", [45, pytest.param(20, marks=slow)])
def test_a_deep_entry_tends_to_bobyleffs_drag(degrees):
    """The excess falls as a power of the depth, so Aitken's rule finds the limit."""
    case = {"deadrise": f"{degrees} deg", "depth": 80, "resolution": 0.5, **FAST}
    force = sweep.history("hull_section", theory="nonlinear", samples=81, **case).force.values
    a, b, c = force[[20, 40, 80]] / bobyleff(degrees)
    assert (np.diff(force[1:]) < 0).all() and 1 < c < 1.1
    assert c - (c - b) ** 2 / (a - 2 * b + c) == pytest.approx(1, abs=0.02)


def test_the_flow_leaves_the_chine_smoothly():
    case = {"theory": "nonlinear", "deadrise": "45 deg", "depth": 2, **FAST}
    surface = sweep.detail("hull_section", "surface", **case).isel(instant=-1)
    z = surface.x.values + 1j * surface.y.values
    assert z[0] == pytest.approx(1 - 1j) and 45 < np.degrees(np.angle(z[1] - z[0])) < 50
    bottom = sweep.detail("hull_section", "pressure", **case).isel(instant=-1)
    assert bottom.x[-1] == 1 and abs(bottom.pressure[-1]) < 1e-9
    assert (np.diff(bottom.pressure) < 0).all()


@pytest.mark.parametrize("finer", [1.0, pytest.param(2.0, marks=slow)])
def test_the_separated_force_does_not_depend_on_the_grid(finer):
    case = {"deadrise": "30 deg", "depth": 1, **FAST}
    coarse, fine = (nonlinear(resolution=r, **case).force for r in (finer / 2, finer))
    assert coarse == pytest.approx(fine, rel=0.01)


@pytest.mark.parametrize(
    "case",
    [
        {"deadrise": "30 deg", "depth": 2, **FAST},
        {"deadrise": "40 deg", "speed": 1, "depth": 2, **UNIT},
        {"offsets": wedge_offsets(35, 0.1, rows=4), "flex_amplitude": 0.004, "flex_omega": 300},
        {"duration": 0.5, **HEAVY_DROP},
        {"motion": "heave", "half_beam": 0.5},
    ],
    ids=["cavity", "on to the side", "flexing", "drop", "heave across the chine"],
)
def test_energy_balance(case):
    found = nonlinear(**case)
    assert found.status == 0 and 0 < found.energy_residual < 0.03


@pytest.mark.parametrize(
    ("degrees", "side", "omega"), [(25, 0.3, 0.6), (25, 0.3, 1), (10, 1, 0.8), (25, 0, 1)]
)
def test_small_heave_with_a_wet_chine_meets_linear_theory(degrees, side, omega):
    case = {"motion": "heave", "heave_amplitude": 0.005, "omega": omega, "gravity": 1, **UNIT}
    draft = side + math.tan(math.radians(degrees))
    found = nonlinear(deadrise=f"{degrees} deg", draft=draft, **case)
    assert found.status == 0
    assert (found.added_mass, found.damping) == pytest.approx(
        linear_heave(degrees, side, omega), rel=0.05
    )


def test_buoyancy_with_wet_sides():
    case = {"motion": "heave", "heave_amplitude": 0, "periods": 4, "omega": 8, **UNIT}
    found = nonlinear(deadrise="45 deg", draft=3, **case)
    assert found.status == 0 and found.force == pytest.approx(5 * G, rel=1e-6)


def test_a_drop_whose_cavity_closes_keeps_its_peak():
    short, long = (nonlinear(duration=duration, **HEAVY_DROP) for duration in (0.3, 1.0))
    assert (short.status, long.status) == (0, flag("self_intersection"))
    for name in ("force", "peak_deceleration", "peak_pressure", "force_coefficient"):
        assert getattr(long, name) == pytest.approx(getattr(short, name), rel=0.01)
    assert np.isnan(long.greatest_depth) and long.energy_residual < 0.03
    assert short.force == pytest.approx(closed(duration=0.3, **HEAVY_DROP).force, rel=0.1)


def loaded_hulls():
    """5 to 20 m long, of 0.15 to 1 times ρ·beam³, in waves of one to three lengths."""
    draw = np.random.default_rng(17).uniform
    length = draw(5, 20, 30)
    beam = length / draw(5, 9, 30)
    return {
        "length": length,
        "half_beam": beam / 2,
        "mass": 1000 * beam**3 * draw(0.15, 1, 30),
        "deadrise": np.radians(draw(15, 30, 30)),
        "bow_deadrise": np.radians(draw(30, 45, 30)),
        "bow_rise": beam * draw(0, 0.25, 30),
        "stern_rise": beam * draw(0, 0.1, 30),
        "centre_of_mass": draw(0.44, 0.5, 30),
        "omega": np.sqrt(2 * math.pi * G / (length * draw(1, 3, 30))),
        "wave_amplitude": length * draw(0.003, 0.015, 30),
    }


@slow
@pytest.mark.parametrize("i", range(30))
def test_a_loaded_hull_answers(i):
    case = {name: column[i] for name, column in loaded_hulls().items()} | {"stations": 5}
    found, expected = hull(theory="nonlinear", **case), hull(**case)
    assert found.status == expected.status and found.status in (0, flag("contact_lost"))
    for name in ("heave_response", "pitch_response"):
        assert getattr(found, name) == pytest.approx(getattr(expected, name), abs=0.02)
