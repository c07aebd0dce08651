"""Strip theory, against the frequency domain, long waves and the other theory."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sweep
from tests.models.seaplane.helpers import G, all_nan, closed, flag, hull

SHAPED = {"bow_rise": 0.2, "stern_rise": 0.08, "bow_deadrise": "38 deg", "centre_of_mass": 0.46}
TWICE_THE_LENGTH = math.sqrt(2 * math.pi * G / 16)


def amplitude(result, name):
    return getattr(result, name) * np.exp(1j * getattr(result, f"{name}_phase"))


def linear_hull(omega):
    """SHAPED's strips: their arms, and their forces on a unit rise, from `hull_section`."""
    nodes, weights = np.polynomial.legendre.leggauss(9)
    bow, stern, arm = np.maximum(nodes, 0) ** 2, np.maximum(-nodes, 0), 8 * ((nodes + 1) / 2 - 0.46)
    rest, deadrise = hull(**SHAPED), np.radians(25 + 13 * bow)
    keel = 0.2 * bow + 0.08 * stern + arm * rest.trim
    draft = rest.draft - (keel - keel.min())
    volumes = 4 * weights * draft**2 / np.tan(deadrise)
    assert (volumes.sum(), volumes @ arm) == pytest.approx((1.2, 0), abs=1e-9)
    strips = closed(
        motion="heave", deadrise=deadrise, draft=draft, omega=omega, heave_amplitude=1e-5
    )
    springs = 2000 * G * draft / np.tan(deadrise)
    per_rise = 4 * weights * (omega**2 * strips.added_mass - 1j * omega * strips.damping - springs)
    return np.array([arm**0, arm]), per_rise, 1000 * volumes


@pytest.mark.parametrize("omega", [0.7, 1.6, 2.4, 3.2])
def test_a_small_wave_gives_the_solution_in_the_frequency_domain(omega):
    modes, per_rise, displaced = linear_hull(omega)
    wave = 1e-4 * np.exp(1j * omega**2 / G * modes[1])
    matrix = -(omega**2) * np.diag([1200, 1200 * 2.0**2]) - (modes * per_rise) @ modes.T
    expected = np.linalg.solve(matrix, modes @ (-(per_rise + omega**2 * displaced) * wave))
    found = hull(omega=omega, wave_amplitude=1e-4, **SHAPED)
    np.testing.assert_allclose(
        [amplitude(found, n) for n in ("heave", "pitch")], expected, rtol=5e-3
    )
    assert found.heave_response == pytest.approx(found.heave / 1e-4)
    bow, stern = (abs(expected[0] + arm * expected[1]) * omega**2 for arm in (4.32, -3.68))
    assert (found.bow_acceleration, found.stern_acceleration) == pytest.approx(
        (bow, stern), rel=0.01
    )


@pytest.mark.parametrize("omega", [1.0, 5.0])
def test_small_prescribed_pitching_gives_the_linear_loads(omega):
    modes, per_rise, _ = linear_hull(omega)
    found = hull(motion="pitching", omega=omega, pitch_amplitude=1e-5, **SHAPED)
    loads = [amplitude(found, name) for name in ("force", "moment")]
    np.testing.assert_allclose(loads, modes @ (per_rise * modes[1] * 1e-5), rtol=1e-3)
    assert (found.status, found.heave, found.pitch) == pytest.approx((0, 0, 1e-5))


@pytest.mark.parametrize(
    "case",
    [
        {"omega": 0.05, "wave_amplitude": 2.0, **SHAPED},
        {
            "omega": 0.4,
            "wave_amplitude": 1.0,
            "theory": "nonlinear",
            "resolution": 0.5,
            "stations": 3,
        },
        pytest.param(
            {"omega": 0.3, "wave_amplitude": 1.0, "theory": "nonlinear", "stations": 3},
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_very_long_wave_carries_the_hull(case):
    found, height = hull(periods=4, **case), case["wave_amplitude"]
    slope = height * case["omega"] ** 2 / G
    assert found.status == 0
    assert amplitude(found, "heave") == pytest.approx(height, rel=3e-3)
    assert amplitude(found, "pitch") == pytest.approx(1j * slope, rel=3e-3)
    assert found.acceleration == pytest.approx(G * slope, rel=0.01)


@pytest.mark.parametrize(
    "case",
    [
        {"omega": TWICE_THE_LENGTH, "wave_amplitude": 0.01, "stations": 5, "periods": 4},
        pytest.param({"omega": 2.4, "wave_amplitude": 0.02, **SHAPED}, marks=pytest.mark.slow),
    ],
)
def test_the_theories_agree_in_a_small_wave(case):
    found, expected = hull(theory="nonlinear", **case), hull(**case)
    assert found.status == expected.status == 0 and found.heave != expected.heave
    for name in ("heave", "pitch"):
        assert amplitude(found, name) == pytest.approx(amplitude(expected, name), rel=0.03)


def test_a_nonlinear_station_leaves_the_water_and_returns():
    case = {"motion": "pitching", "pitch_amplitude": "4 deg", "stations": 3, "periods": 4}
    case |= {"half_beam": 1.5, "omega": 1.5}
    found, expected = hull(theory="nonlinear", resolution=0.6, **case), hull(**case)
    assert expected.draft - 3.1 * expected.pitch < 0.2 * 1.5 * math.tan(math.radians(25))
    assert amplitude(found, "moment") == pytest.approx(amplitude(expected, "moment"), rel=0.05)


def prism(stations):
    x = np.array([0, 0.4, 0.9])
    return {
        "station": np.repeat(stations, 3),
        "half_breadth": np.tile(x, len(stations)),
        "height": np.tile(1 + x * math.tan(math.radians(25)), len(stations)),
    }


def test_offsets_of_a_prism_give_the_prism():
    found = hull(offsets=prism(np.linspace(5, -3, 81)), centre_of_mass=0.45)
    expected = hull(centre_of_mass=0.45, stations=41)
    for name in ("heave", "pitch", "bow_acceleration", "moment", "draft", "trim"):
        assert getattr(found, name) == pytest.approx(getattr(expected, name), rel=2e-3)
    assert found.trim > 0


def test_a_pointed_end_lengthens_the_hull_and_carries_nothing():
    table = prism(np.arange(1.0, 8.0))
    ends = {"station": [0, 8], "half_breadth": [0, 0], "height": [1.5, 1.5]}
    found = hull(offsets={name: np.r_[column, ends[name]] for name, column in table.items()})
    assert found.draft == pytest.approx(math.sqrt(1.2 / 7 * math.tan(math.radians(25))))


def test_the_history_ends_in_the_reported_cycle_and_obeys_newton():
    history, found = sweep.history("seaplane", samples=601, **SHAPED), hull(**SHAPED)
    last = history.isel(sample=slice(500, 600))
    turn = np.exp(-2j * last.time.values)
    assert 2 * np.mean(last.wave.values * turn) == pytest.approx(0.05, rel=1e-3)
    assert 2 * np.mean(last.pitch.values * turn) == pytest.approx(
        amplitude(found, "pitch"), rel=1e-3
    )
    np.testing.assert_allclose(history.force, 1200 * (G + history.acceleration))
    np.testing.assert_allclose(history.moment, 4800 * history.pitch_acceleration, atol=1e-8)


def test_warnings_keep_the_values_and_failures_do_not():
    short = hull(omega=np.array([3.0, 5.0]), wave_amplitude=0.01)
    assert short.status.tolist() == [0, flag("short_wave", "seaplane")]
    assert np.isfinite(short.heave).all()
    assert hull(centre_of_mass=0.1).status == flag("not_converged")
    failures = {
        "chine_reached": {"theory": "nonlinear", "mass": 5000},
        "contact_lost": {"centre_of_mass": 0.1, "mass": 20000},
        "step_budget": {"max_steps": 100},
    }
    for name, case in failures.items():
        found = hull(**case)
        assert found.status == flag(name) and all_nan(found)


@given(st.floats(0.05, 20), st.floats(0.4, 0.6), st.floats(0.5, 3))
def test_responses_obey_froudes_scaling_whatever_the_point_before(scale, centre, omega):
    sizes = {"length": (8, 1), "half_beam": (0.9, 1), "bow_rise": (0.3, 1), "mass": (1200, 3)}
    sizes |= {"wave_amplitude": (0.15, 1), "omega": (omega, -0.5)}
    inputs = {name: value * np.array([1, scale]) ** power for name, (value, power) in sizes.items()}
    found = hull(centre_of_mass=centre, **inputs)
    for pair in (found.heave_response, found.pitch_response, found.bow_acceleration):
        assert pair[1] == pytest.approx(pair[0], rel=1e-6)
