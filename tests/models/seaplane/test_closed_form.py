"""Closed-form sections, against quadrature, exact solutions and identities."""

import math

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import sweep
from kernels.seaplane import closed_form, layout
from sweep.models.seaplane.offsets import bottom_of, section_through
from tests.models.seaplane.helpers import (
    G,
    all_nan,
    arc_offsets,
    closed,
    flag,
    segment_area,
    wedge_offsets,
)
from tests.models.seaplane.references import linear_heave

deadrises = st.floats(math.radians(1), math.radians(60))


def slamming(c, spread, slope):
    """K = 2∫P dx up to P's outer zero."""

    def pressure(x):
        secant = c / math.sqrt(c * c - x * x)
        return spread * secant - (secant**2 + slope(x) ** 2) / (2 * (1 + slope(x) ** 2))

    return 2 * quad(pressure, 0, brentq(pressure, 0, c * (1 - 1e-12), xtol=1e-15), limit=200)[0]


@pytest.mark.parametrize("degrees", [3, 10, 20, 30, 45, 60])
def test_a_wedge_entry_is_the_integral_of_its_pressure(degrees):
    t = math.tan(math.radians(degrees))
    c = math.pi / 2 / t
    found = closed(deadrise=f"{degrees} deg", depth=1, speed=2, density=1)
    assert found.force == pytest.approx(4 * slamming(c, c, lambda x: t) + G / t, rel=1e-8)
    assert found.force_coefficient == pytest.approx(found.force / 4)
    assert found.added_mass == pytest.approx(math.pi * c * c / 2 + t * c * c - 2 * c)
    assert (found.wetted_width, found.peak_deceleration) == pytest.approx((2 * c, 0))


def test_peak_pressure_is_near_the_similarity_solution(measured):
    degrees, exact = np.loadtxt(measured / "wedge-peak-pressure.csv", delimiter=",", skiprows=1).T
    ratio = closed(deadrise=np.radians(degrees), gravity=0).peak_pressure_coefficient / exact
    assert (ratio > 1).all() and (ratio < 1.08).all()


def test_a_parabola_wets_as_wagner_found():
    x, radius, depth = np.linspace(0, 1, 9), 2.0, 0.05
    offsets = {"half_breadth": x, "height": 3 + x * x / (2 * radius)}
    found, c = closed(offsets=offsets, depth=depth, gravity=0), 2 * math.sqrt(radius * depth)
    assert found.wetted_width == pytest.approx(2 * c, rel=2e-4)
    assert found.peak_pressure_coefficient == pytest.approx(radius / depth, rel=5e-4)
    expected = slamming(c, 2 * radius / c, lambda x: x / radius)
    assert found.force_coefficient * depth == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("motion", ["entry", "drop", "heave"])
@pytest.mark.parametrize("half_beam", [0.3, 2.0])
def test_offsets_of_a_wedge_give_the_wedge(motion, half_beam):
    table = closed(motion=motion, offsets=wedge_offsets(20, half_beam, rows=5))
    assert vars(table) == pytest.approx(vars(closed(motion=motion, half_beam=half_beam)), rel=2e-3)


@given(st.lists(st.tuples(st.floats(0.01, 1), st.floats(0.01, 1)), min_size=1, max_size=8))
def test_the_bottom_rises_through_any_offsets(steps):
    x, y = np.cumsum([(0, 0), *steps], axis=0).T
    f = bottom_of(section_through({"half_breadth": x, "height": y}, impacts=False)[0])
    np.testing.assert_allclose(f(x), y, atol=1e-12)
    assert (np.diff(f(np.linspace(0, 1.2 * x[-1], 2000))) > 0).all()


def test_a_wet_chine_freezes_the_added_mass_and_is_flagged():
    dry = 0.3 * math.tan(math.radians(20)) * 2 / math.pi
    found = closed(half_beam=0.3, depth=dry * np.array([1 - 1e-9, 1.5, 4]), gravity=0, density=1)
    assert found.status.tolist() == [0, flag("chine_wet"), flag("chine_wet")]
    np.testing.assert_allclose(found.added_mass, found.added_mass[0])
    np.testing.assert_allclose(found.force[1:], 0.88 * 0.3 * math.cos(math.radians(20)) * 25)


@pytest.mark.parametrize("draft", [0.003, 0.1, 0.45])
def test_buoyancy_of_an_arc(draft):
    found = closed(motion="heave", offsets=arc_offsets(60), draft=draft, heave_amplitude=0)
    assert found.force == pytest.approx(1000 * G * segment_area(draft), rel=2e-3)


def test_buoyancy_above_the_chine_is_that_of_vertical_sides():
    found = closed(motion="heave", deadrise="45 deg", half_beam=0.5, draft=2, heave_amplitude=0)
    assert found.force == pytest.approx(1000 * G * (0.25 + 1.5))


@given(deadrises, st.floats(0.5, 30), st.floats(10, 1e4))
def test_a_drop_without_gravity_has_the_exact_peak(deadrise, speed, mass):
    """(M + ah²)V̇ = −khV² gives V = V₀(1 + ah²/M)^(−k/2a), with its peak at h² = M/(a + 2k)."""
    unit = closed(deadrise=deadrise, depth=1, speed=1, gravity=0)
    k, a = unit.force, unit.added_mass
    depth = math.sqrt(mass / (a + 2 * k))
    peak = k * depth * speed**2 / mass * (1 + a * depth**2 / mass) ** (-k / a - 1)
    found = closed(
        motion="drop",
        deadrise=deadrise,
        speed=speed,
        mass=mass,
        duration=9 * depth / speed,
        gravity=0,
    )
    assert found.status == 0
    assert (found.peak_deceleration, found.force) == pytest.approx((peak, mass * peak), rel=1e-3)
    assert found.force_coefficient == pytest.approx(
        mass * peak / (1000 * speed**2 * depth), rel=5e-3
    )


def test_a_drop_follows_its_equation_through_the_chine_and_the_rebound():
    b, t, mass = 0.3, math.tan(math.radians(20)), 0.1
    unit, wetting = closed(depth=1, speed=1, gravity=0, density=1), b * t * 2 / math.pi

    def rates(_, state):
        depth, speed = max(state[0], 0), state[1]
        K = unit.force * depth if depth < wetting else 0.88 * b / math.hypot(1, t)
        a = min(depth / t, b)
        force = K * max(speed, 0) ** 2 + G * a * (2 * depth - a * t)
        return speed, (mass * G - force) / (mass + unit.added_mass * min(depth, wetting) ** 2)

    history = sweep.history("hull_section", motion="drop", half_beam=b, duration=1.0)
    exact = solve_ivp(rates, (0, 1), (0, 5), t_eval=history.time.values, rtol=1e-9, atol=1e-11).y
    assert exact[1].min() < -1
    np.testing.assert_allclose([history.keel_depth, history.keel_speed], exact, atol=2e-3)
    found = closed(motion="drop", half_beam=b, duration=1.0)
    assert found.greatest_depth == pytest.approx(exact[0].max(), rel=2e-3)


def test_a_heavy_drop_peaks_as_the_chine_wets():
    found = closed(motion="drop", half_beam=0.3, mass=1e8, gravity=0)
    wetting = 0.3 * math.tan(math.radians(20)) * 2 / math.pi
    assert found.force == pytest.approx(closed(depth=wetting, gravity=0).force, rel=1e-3)
    assert found.status == flag("chine_wet")


def test_a_drop_that_ends_before_its_peak_or_runs_out_of_steps_is_flagged():
    assert closed(motion="drop", duration=0.002).status == flag("not_converged")
    short = closed(motion="drop", max_steps=10)
    assert short.status == flag("step_budget") and all_nan(short)


def test_a_drop_that_runs_out_of_steps_after_its_peak_keeps_the_peak():
    whole, cut = (
        closed(motion="drop", duration=0.3),
        closed(motion="drop", duration=0.3, max_steps=45),
    )
    assert (whole.status, cut.status) == (0, flag("step_budget"))
    assert (cut.force, cut.peak_deceleration) == (whole.force, whole.peak_deceleration)
    assert np.isnan([cut.greatest_depth, cut.wetted_width, cut.added_mass]).all()


def test_a_section_that_leaves_the_water_is_flagged():
    found = closed(motion="heave", draft=0.2, heave_amplitude=np.array([0.19, 0.21, 2]))
    assert found.status.tolist() == [0, flag("contact_lost"), flag("contact_lost")]
    assert np.isfinite(found.force).all()
    history = sweep.history("hull_section", motion="drop", half_beam=0.3, mass=100, duration=3)
    assert history.keel_depth.min() < 0 and history.status & flag("contact_lost")


@pytest.mark.parametrize(
    "case",
    [
        {"omega": 0.5},
        {"omega": 7},
        {"deadrise": "8 deg", "omega": 2},
        {"deadrise": "50 deg"},
        {"half_beam": 0.35},
    ],
)
def test_a_heave_outside_the_fits_is_flagged(case):
    assert closed(motion="heave", **case).status == flag("outside_theory")
    assert closed(motion="heave", heave_amplitude=0, **case).status == 0


def test_a_clean_heave_is_near_linear_theory():
    rng = np.random.default_rng(5)
    degrees, side, omega = rng.uniform((10, 0, 0.2), (45, 0.4, 1.2), (40, 3)).T
    deadrise, unit = np.radians(degrees), {"half_beam": 1, "gravity": 1, "density": 1}
    found = closed(
        motion="heave",
        deadrise=deadrise,
        draft=np.tan(deadrise) + side,
        omega=omega,
        heave_amplitude=1e-4,
        **unit,
    )
    exact = np.array(
        [linear_heave(*case, panels=20) for case in zip(degrees, side, omega, strict=True)]
    )
    error = abs(np.c_[found.added_mass, found.damping] / exact - 1).max(axis=1)
    assert (found.status == 0).sum() > 10 and error[found.status == 0].max() < 0.22 < error.max()


def test_small_heave_gives_linear_radiation():
    """A 20° wedge with a = g = 1, for which the fit is within 5.4% of linear potential theory."""
    draft, omega = math.tan(math.radians(20)), np.array([0.6, 1.0, 1.4])
    found = closed(
        motion="heave", draft=draft, heave_amplitude=1e-4, omega=omega, gravity=1, density=1
    )
    np.testing.assert_allclose(found.added_mass, [1.727, 1.241, 1.115], rtol=0.054)
    np.testing.assert_allclose(found.damping, [1.207, 1.261, 1.157], rtol=0.054)


@pytest.mark.parametrize("depth", [0.02, 0.2, 0.4, 0.6, 3.0])
def test_floating_slamming_is_half_the_growth_of_added_mass(depth):
    section = section_through(arc_offsets(60, rows=101), impacts=False)[0]
    below, at, above = (closed_form.floating(section, depth * f, 3.0, G) for f in (0.99, 1, 1.01))
    assert at[0] == pytest.approx((above[1] - below[1]) / (0.04 * depth), rel=2e-3, abs=1e-12)


@given(deadrises, st.floats(0.01, 100), st.sampled_from(["entry", "drop", "heave"]))
def test_coefficients_obey_froudes_scaling(deadrise, scale, motion):
    sizes = {
        "entry": {"speed": (5, 0.5), "depth": (0.1, 1)},
        "drop": {"speed": (5, 0.5), "mass": (100, 2), "duration": (0.05, 0.5)},
        "heave": {"draft": (0.2, 1), "heave_amplitude": (0.1, 1), "omega": (4, -0.5)},
    }[motion] | {"half_beam": (1, 1)}
    inputs = {name: value * np.array([1, scale]) ** power for name, (value, power) in sizes.items()}
    found = closed(motion=motion, deadrise=deadrise, **inputs)
    for pair in (found.force_coefficient, found.peak_pressure_coefficient):
        assert pair[1] == pytest.approx(pair[0], rel=1e-6)


def test_a_grid_over_many_chunks_equals_its_points():
    deadrise = xr.DataArray(np.linspace(0.1, 0.7, 71), dims="deadrise")
    depth = xr.DataArray(np.linspace(0.01, 0.3, 97), dims="depth")
    grid = closed(deadrise=deadrise, depth=depth, half_beam=1)
    for i, j in np.random.default_rng(0).integers((71, 97), size=(8, 2)):
        point = closed(deadrise=float(deadrise[i]), depth=float(depth[j]), half_beam=1)
        assert vars(point) == {name: value[i, j] for name, value in vars(grid).items()}


def test_the_kernels_flags_are_the_declared_ones():
    names = "not_converged outside_theory contact_lost self_intersection step_budget chine_wet"
    assert all(getattr(layout, name.upper()) == flag(name) for name in names.split())
    assert flag("short_wave", "seaplane") == layout.SHORT_WAVE
