"""Histories, the pressure along the bottom, the free surface, and their pictures."""

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.core.errors import InputError
from tests.models.seaplane.helpers import closed, flag, solve

THEORIES = ["closed_form", "nonlinear"]
STEEP = {"deadrise": "30 deg"}


@pytest.mark.parametrize("theory", THEORIES)
def test_an_entrys_history_ends_at_its_outputs(theory):
    history = sweep.history("hull_section", theory=theory, gravity=0, **STEEP)
    found = solve("hull_section", theory=theory, gravity=0, **STEEP)
    for name in ("force", "added_mass", "peak_pressure", "peak_position", "wetted_width"):
        assert history[name][-1] == pytest.approx(getattr(found, name))
    np.testing.assert_allclose(history.keel_depth, 5 * history.time)
    shown = history.where(history.force > 0, drop=True)
    assert shown.time[0] < 0.21 * history.time[-1]
    np.testing.assert_allclose(shown.force / shown.keel_depth, found.force / 0.1, rtol=0.01)
    np.testing.assert_allclose(
        shown.peak_pressure.dropna("sample"), found.peak_pressure, rtol=0.025
    )


@pytest.mark.parametrize("theory", THEORIES)
@pytest.mark.parametrize("motion", ["entry", "drop"])
def test_the_pressure_adds_up_to_the_force(theory, motion):
    case = {"theory": theory, "motion": motion, **STEEP}
    bottom = sweep.detail("hull_section", "pressure", samples=2000, **case)
    force = sweep.history("hull_section", samples=6, **case).force[2:]
    np.testing.assert_allclose(2 * np.trapezoid(bottom.pressure, bottom.x), force, rtol=5e-3)


def test_wagners_surface_round_a_wedge():
    surface = sweep.detail("hull_section", "surface").isel(instant=-1)
    x = surface.x.values / (closed().wetted_width / 2)
    np.testing.assert_allclose(
        surface.y, 0.1 * (x * np.arcsin(np.minimum(1 / x, 1)) - 1), atol=2e-5
    )
    np.testing.assert_allclose(
        surface.bottom_y, surface.bottom_x * np.tan(np.pi / 9) - 0.1, atol=1e-9
    )


def test_the_nonlinear_surface_is_self_similar_and_has_a_jet():
    surface = sweep.detail("hull_section", "surface", theory="nonlinear", gravity=0, **STEEP)
    x, y = (surface[name].values / (5 * surface.time.values[:, None]) for name in "xy")
    np.testing.assert_allclose(x.min(axis=1), x[-1].min(), rtol=0.02)
    assert (x[:, 0] > x.min(axis=1)).all() and (y > 0).all()
    assert (y < x * np.tan(np.pi / 6) - 1).all()


def test_the_theories_agree_on_a_small_heaves_history():
    small = {"motion": "heave", "heave_amplitude": 0.004}
    forces = [sweep.history("hull_section", theory=theory, **small).force for theory in THEORIES]
    last = slice(-70, None)
    assert abs(forces[0] - forces[1])[last].max() < 0.03 * np.ptp(forces[0].values)


def test_a_failed_history_runs_up_to_the_failure():
    case = {"half_beam": np.array([0.05, 1.0]), "max_steps": 800, **STEEP}
    history = sweep.history("hull_section", theory="nonlinear", **case)
    assert history.status.values.tolist() == [flag("step_budget"), 0]
    assert history.wetted_width[0].max() == pytest.approx(0.1, rel=0.01)
    assert history.force[:, -1].isnull().values.tolist() == [True, False]


PITCHING = {"motion": "pitching", "stations": 3, "periods": 4, "omega": 2.5, "centre_of_mass": 0.47}


@pytest.mark.parametrize("theory", THEORIES)
@pytest.mark.parametrize(
    "case",
    [PITCHING, {"stations": 3, "periods": 4, "omega": 1.5, "mass": 4000}],
    ids=["pitching", "wet sides"],
)
def test_a_hulls_pressure_adds_up_to_its_force_and_moment(theory, case):
    case = case | {"theory": theory, "resolution": 0.6}
    bottom = sweep.detail("seaplane", "pressure", samples=500, **case)
    history = sweep.history("seaplane", samples=801, **case)
    loads = history.swap_dims(sample="time").interp(time=bottom.time.values * (1 - 1e-12))
    strips = 2 * np.trapezoid(bottom.pressure, bottom.x) * bottom.strip_length.values
    np.testing.assert_allclose(strips.sum(axis=1), loads.force, rtol=1e-3)
    moment = strips @ bottom.position.values
    np.testing.assert_allclose(moment, loads.moment, atol=5e-3 * abs(loads.moment).max().item())
    np.testing.assert_allclose(
        bottom.pressure.max(["station", "sample"]), loads.peak_pressure, rtol=2e-3
    )


def test_the_closed_form_estimates_a_hulls_pressure():
    found, estimate = (
        sweep.detail("seaplane", "pressure", theory=t, **PITCHING) for t in THEORIES[::-1]
    )
    for at in np.ndindex(4, 3):
        exact = np.interp(estimate.x[at], found.x[at], found.pressure[at])
        assert abs(estimate.pressure[at] - exact).max() < 0.1 * exact.max()
    peak = solve("seaplane", **PITCHING).peak_pressure
    assert estimate.pressure.max() <= peak < 1.02 * estimate.pressure.max()


def test_the_closed_form_has_no_pressure_in_heave():
    with pytest.raises(InputError, match="nonlinear"):
        sweep.detail("hull_section", "pressure", motion="heave")


@pytest.mark.parametrize(
    "arguments",
    [
        "hull_section history motion=drop half_beam=0.4",
        "hull_section pressure",
        "hull_section surface theory=nonlinear motion=heave periods=4",
        "hull_section surface theory=nonlinear max_steps=10",
        "seaplane pressure motion=pitching bow_rise=0.8",
        "seaplane pressure max_steps=10",
        "seaplane history",
        "seaplane history max_steps=10",
    ],
)
def test_details_are_drawn(cli, tmp_path, arguments):
    assert cli("detail", *arguments.split(), "-o", tmp_path / "picture.svg").code == 0
    assert "<svg" in (tmp_path / "picture.svg").read_text()


def test_a_detail_is_saved(cli, tmp_path):
    assert cli("detail", "hull_section", "surface", "-o", tmp_path / "surface.nc").code == 0
    with xr.open_dataset(tmp_path / "surface.nc") as saved:
        np.testing.assert_array_equal(saved.y, sweep.detail("hull_section", "surface").y)
