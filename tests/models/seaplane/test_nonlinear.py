"""The nonlinear section, against the similarity solution, exact limits and a drop test."""

import math
from functools import cache

import numpy as np
import pytest
from scipy.special import gamma

import sweep
from benchmarks.models.seaplane import PlainWedge
from kernels.seaplane import layout
from sweep.models.seaplane.offsets import section_through
from sweep.models.seaplane.water import Run
from tests.models.seaplane.helpers import (
    G,
    all_nan,
    arc_offsets,
    closed,
    flag,
    nonlinear,
    segment_area,
    wedge_offsets,
)

slow = pytest.mark.slow


@cache
def wedge(degrees, resolution=1):
    return nonlinear(deadrise=f"{degrees} deg", gravity=0, resolution=resolution)


@pytest.fixture
def pressure_error(measured):
    exact = dict(np.loadtxt(measured / "wedge-peak-pressure.csv", delimiter=",", skiprows=1))
    return lambda degrees, *r: abs(
        wedge(degrees, *r).peak_pressure_coefficient / exact[degrees] - 1
    )


@pytest.mark.parametrize("degrees", [pytest.param(10, marks=slow), 20, 30, 40])
def test_peak_pressure_is_that_of_the_similarity_solution(pressure_error, degrees):
    assert wedge(degrees).status == 0 and pressure_error(degrees) < 0.035


@pytest.mark.parametrize("degrees", [pytest.param(20, marks=slow), 30])
def test_the_doubled_grid_comes_closer(pressure_error, degrees):
    assert pressure_error(degrees, 2) < min(pressure_error(degrees) / 2, 0.012)


@pytest.mark.parametrize("degrees", [pytest.param(10, marks=slow), 20])
def test_a_flat_wedge_nears_wagners_theory(degrees):
    found, wagner = wedge(degrees), closed(deadrise=f"{degrees} deg", gravity=0)
    assert found.force_coefficient == pytest.approx(wagner.force_coefficient, rel=0.03)
    assert found.wetted_width == pytest.approx(wagner.wetted_width, rel=0.02)
    assert 0.92 < found.peak_pressure / wagner.peak_pressure < 1


@pytest.mark.parametrize(("degrees", "resolution"), [(35, 0.6), pytest.param(20, 1, marks=slow)])
def test_the_kernels_agree_with_a_plain_numpy_solver(degrees, resolution):
    found = wedge(degrees, resolution)
    force, pressure = PlainWedge(math.radians(degrees), resolution).coefficients()
    assert found.force_coefficient == pytest.approx(force, rel=1e-3)
    assert found.peak_pressure_coefficient == pytest.approx(pressure, rel=5e-3)


def test_an_entry_without_gravity_is_the_same_at_any_scale():
    found = nonlinear(deadrise="30 deg", gravity=0, speed=0.02, depth=300, density=13)
    assert found.force_coefficient == pytest.approx(wedge(30).force_coefficient, rel=1e-3)


@pytest.mark.parametrize(
    ("shape", "area"),
    [
        ({"deadrise": "10 deg"}, 0.04 / math.tan(math.radians(10))),
        ({"deadrise": "45 deg"}, 0.04),
        ({"offsets": arc_offsets(60)}, segment_area(0.2)),
    ],
)
def test_buoyancy(shape, area):
    found = nonlinear(motion="heave", draft=0.2, heave_amplitude=0, periods=4, omega=8, **shape)
    assert found.status == 0 and found.force == pytest.approx(1000 * G * area, rel=2e-3)


def impulsive_added_mass(offsets, draft):
    """Of a section that starts from calm water, with no floor under the nodes' spacing."""
    sections, body = section_through(offsets, impacts=False), layout.zeros(1, layout.BODY)[0]
    sections.length, body.rest_heave = 1.0, -draft
    run = Run(body, sections, {"max_steps": 10, "resolution": 1}, sections.half_beam)
    assert run.until(0.0)
    return run.samples.added_mass[0]


@pytest.mark.parametrize("degrees", [10, 20, 30, 45])
def test_a_wedges_exact_added_mass(degrees):
    """Half that of a rhombus, by the Schwarz–Christoffel map."""
    n, t = degrees / 180, math.tan(math.radians(degrees))
    exact = t * (gamma(1.5 - n) * gamma(n) / (gamma(0.5 + n) * gamma(1 - n)) - 1)
    assert impulsive_added_mass(wedge_offsets(degrees, 2), t) == pytest.approx(exact, rel=0.01)


def test_an_arcs_exact_added_mass():
    """Half that of a lens, by the Kármán–Trefftz map with the exponent n = 4/3."""
    n = 4 / 3
    exact = math.pi * 0.75 * (n * n + 2) / (3 * n * n) - segment_area(0.5)
    assert impulsive_added_mass(arc_offsets(80), 0.5) == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize(
    "case",
    [
        {"deadrise": "30 deg", "gravity": 0},
        {"deadrise": "30 deg", "speed": 0.5},
        {"deadrise": "30 deg", "half_beam": 0.4, "flex_amplitude": 0.008, "flex_omega": 200},
        {"offsets": arc_offsets(70)},
        {"motion": "drop"},
        {"motion": "heave"},
        pytest.param({"deadrise": "10 deg", "gravity": 0}, marks=slow),
    ],
    ids=["wedge", "gravity", "flexing", "arc", "drop", "heave", "flat wedge"],
)
def test_energy_balance(case):
    found = nonlinear(**case)
    assert found.status == 0 and 0 < found.energy_residual < 0.03


def speed_error_in_yettous_drop(measured, theory):
    ms, speed = np.loadtxt(measured / "yettou-2006.csv", delimiter=",", skiprows=1).T
    wedge = {"deadrise": "25 deg", "half_beam": 0.6, "mass": 94 / 1.2, "speed": 5.05}
    drop = sweep.history("hull_section", theory=theory, motion="drop", duration=0.04, **wedge)
    return math.sqrt(np.mean((np.interp(ms / 1e3, drop.time, drop.keel_speed) - speed) ** 2))


def test_the_drop_test_of_yettou(measured):
    assert speed_error_in_yettous_drop(measured, "nonlinear") < 0.15


def test_the_closed_form_errs_in_that_drop_as_documented(measured):
    assert speed_error_in_yettous_drop(measured, "closed_form") == pytest.approx(0.150, abs=5e-4)


def test_the_theories_agree_on_a_drop():
    found, expected = (solve(motion="drop", deadrise="25 deg") for solve in (nonlinear, closed))
    assert found.peak_deceleration == pytest.approx(expected.peak_deceleration, rel=0.02)
    assert found.greatest_depth == pytest.approx(expected.greatest_depth, rel=0.02)
    assert found.force == pytest.approx(100 * (found.peak_deceleration + G))


def test_a_section_too_steep_for_the_closed_form_is_dropped():
    case = {"motion": "drop", "mass": 0.05, "duration": 0.1, "gravity": 0, "resolution": 0.5}
    found = nonlinear(offsets=wedge_offsets(82, 1), **case)
    assert 0 < found.greatest_depth < 0.5 and found.added_mass > 0


def test_small_heave_gives_linear_radiation():
    case = {
        "draft": math.tan(math.radians(20)),
        "heave_amplitude": 0.005,
        "gravity": 1,
        "density": 1,
    }
    case |= {"motion": "heave", "omega": np.array([0.6, 1.0, 1.4])}
    found = nonlinear(**case)
    np.testing.assert_allclose(found.added_mass, [1.727, 1.241, 1.115], rtol=0.015)
    np.testing.assert_allclose(found.damping, [1.207, 1.261, 1.157], rtol=0.015)
    np.testing.assert_allclose(found.peak_pressure, closed(**case).peak_pressure, rtol=0.005)


def test_uniform_flexing_is_a_rigid_motion():
    """A slow, large flexing of the whole bottom downwards doubles the speed of entry."""
    offsets = wedge_offsets(30, 1) | {"flex": [1, 1]}
    flexed = nonlinear(offsets=offsets, speed=1, flex_amplitude=-10, flex_omega=0.1, gravity=0)
    rigid = nonlinear(offsets=offsets, speed=2, depth=0.2, gravity=0)
    assert flexed.status == 0
    for name in ("force", "peak_pressure", "wetted_width"):
        assert getattr(flexed, name) == pytest.approx(getattr(rigid, name), rel=0.011)


def test_a_wedges_own_flexing_is_the_parabola_between_keel_and_chine():
    x, flexing = np.linspace(0, 0.4, 5), {"flex_amplitude": 0.008, "flex_omega": 200}
    offsets = wedge_offsets(30, 0.4, 5)
    cases = [{"offsets": offsets}, {"offsets": offsets | {"flex": 25 * x * (0.4 - x)}}]
    expected = nonlinear(deadrise="30 deg", half_beam=0.4, **flexing).peak_pressure
    assert abs(expected / nonlinear(deadrise="30 deg").peak_pressure - 1) > 0.02
    assert [nonlinear(**case, **flexing).peak_pressure for case in cases] == pytest.approx(
        [expected] * 2, rel=3e-3
    )


@pytest.mark.parametrize(
    ("case", "failure"),
    [
        ({"deadrise": "40 deg", "half_beam": 1, "speed": 3, "depth": 4}, "self_intersection"),
        ({"motion": "drop", "max_steps": 100}, "step_budget"),
        ({"motion": "heave", "heave_amplitude": 0.3, "omega": 8}, "contact_lost"),
        ({"max_steps": 100}, "step_budget"),
    ],
)
def test_a_failed_point_is_flagged_and_has_no_values(case, failure):
    found = nonlinear(**case)
    assert found.status == flag(failure) and all_nan(found)


def test_a_surface_that_crosses_itself_ends_the_run():
    sections, body = section_through(wedge_offsets(30, 2), False), layout.zeros(1, layout.BODY)[0]
    sections.length, body.rest_heave, body.longest_step = 1.0, -0.5, 1e-3
    run = Run(body, sections, {"max_steps": 10, "resolution": 1}, 2.0)
    run.until(0.0)
    flow, turn = run.flows[0], np.linspace(0, 2 * math.pi, 200)
    loop = 3 + turn + 3 * np.sin(turn) + 3j * (1 - np.cos(turn))
    z = np.r_[np.linspace(flow.z[0], 2.9, 60), loop, np.geomspace(9.5, 120, 30)]
    flow.z[: len(z)], flow["count"] = z, len(z)
    assert not run.until(1.0) and run.failure == flag("self_intersection")


def test_a_sweep_goes_on_past_a_failure():
    parameters = {"deadrise": "40 deg", "half_beam": [0.02, 1.0], "gravity": 0}
    options = {"theory": "nonlinear", "max_steps": 1000}
    config = {"model": "hull_section", "options": options, "parameters": parameters}
    result = sweep.run(config)
    assert result.status.values.tolist() == [flag("step_budget"), 0]
    np.testing.assert_allclose(
        result.force_coefficient, [np.nan, wedge(40).force_coefficient], 1e-6
    )


@slow
def test_random_large_heaves_finish():
    rng = np.random.default_rng(1)
    deadrise = np.radians(rng.uniform(10, 45, 24))
    draft = 0.5 * np.tan(deadrise)
    amplitude, omega = draft * rng.uniform(0.05, 0.68, 24), rng.uniform(1.5, 7, 24)
    found = nonlinear(
        motion="heave",
        deadrise=deadrise,
        draft=draft,
        heave_amplitude=amplitude,
        omega=omega,
        periods=4,
    )
    assert not (found.status & layout.FAILURES).any() and np.isfinite(found.force).all()
