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


PANEL_CODE = np.array(
    [
        [1.0, 0.973, 0.987, 32791, 522],
        [1.5, 0.866, 0.920, 36186, 6136],
        [2.0, 0.603, 0.751, 36168, 22954],
        [2.5, 0.230, 0.462, 30801, 43425],
        [3.0, 0.122, 0.162, 23593, 55686],
        [3.5, 0.151, 0.060, 18928, 56221],
        [4.0, 0.076, 0.053, 16851, 55906],
    ]
).T
"""The default hull in Capytaine, with 840 panels: ω, two responses, added inertia and damping."""


def pitch_coefficients(omega, **case):
    """The default hull's added inertia and damping, and the status."""
    found = hull(motion="pitching", omega=omega, **case)
    stiffness = 2000 * G * math.sqrt(0.15 / math.tan(math.radians(25))) * 8**3 / 12
    moment = amplitude(found, "moment") / found.pitch
    return (moment.real + stiffness) / omega**2, -moment.imag / omega, found.status


@pytest.mark.parametrize("stations", [9, 101])
@pytest.mark.parametrize("degrees", [0.1, 2])
def test_prescribed_pitching_meets_a_three_dimensional_code(stations, degrees):
    case = {"pitch_amplitude": f"{degrees} deg", "stations": stations}
    inertia, damping, status = pitch_coefficients(PANEL_CODE[0], **case)
    np.testing.assert_allclose([inertia, damping], PANEL_CODE[3:], rtol=0.1)
    assert not status.any()


def test_a_free_hull_meets_that_code():
    found = hull(omega=PANEL_CODE[0, :5], wave_amplitude=1e-3)
    responses = [found.heave_response, found.pitch_response]
    np.testing.assert_allclose(responses, PANEL_CODE[1:3, :5], atol=0.016)


def test_nonlinear_pitching_is_corrected_or_flagged():
    case = {"theory": "nonlinear", "stations": 5, "periods": 4, "resolution": 0.6}
    _, damping, status = pitch_coefficients(np.array([1.0, 2.0]), **case)
    assert status.tolist() == [flag("outside_theory"), 0]
    assert damping[1] == pytest.approx(PANEL_CODE[4, 2], rel=0.1)


def test_a_hull_of_many_wavelengths_pitches_as_its_strips_do():
    found = hull(
        motion="pitching", length=160, mass=24000, omega=3, pitch_amplitude=1e-6, stations=41
    )
    strip = closed(
        motion="heave", deadrise="25 deg", draft=found.draft, omega=3, heave_amplitude=1e-5
    )
    damping = -amplitude(found, "moment").imag / 3e-6
    assert damping == pytest.approx(strip.damping * 160**3 / 12, rel=0.03)


@pytest.mark.parametrize(
    ("case", "name"),
    [
        ({"deadrise": "6 deg", "mass": 400}, "outside_theory"),
        ({"deadrise": "55 deg"}, "outside_theory"),
        ({"mass": 9000, "omega": 1.7}, "outside_theory"),
        ({"motion": "pitching", "omega": 0.5}, "outside_theory"),
        ({"motion": "pitching", "length": 4, "mass": 700, "omega": 5}, "outside_theory"),
        ({"motion": "pitching", "pitch_amplitude": "5 deg"}, "contact_lost"),
        ({"wave_amplitude": 0.5, "omega": 2.5}, "contact_lost"),
    ],
)
def test_a_doubtful_hull_is_flagged_and_keeps_its_values(case, name):
    found = hull(**case)
    assert found.status == flag(name) and np.isfinite(found.moment)


def test_one_narrow_station_outside_the_fits_raises_no_flag():
    assert hull(bow_deadrise="50 deg", bow_rise=0.2).status == 0


@pytest.mark.parametrize("half_beam", [0.9, 3.0], ids=["nonlinear stations", "narrow stations"])
def test_uniform_flexing_of_a_hull_is_the_heave_of_its_sections(half_beam):
    """The flexing is a sine, and the heave a cosine."""
    table = prism(np.array([0.0, 4.0, 8.0]))
    table = {
        name: column * (half_beam / 0.9 if name != "station" else 1)
        for name, column in table.items()
    }
    case = {"motion": "pitching", "pitch_amplitude": 0, "omega": 3, "theory": "nonlinear"}
    found = hull(offsets=table | {"flex": np.ones(9)}, flex_amplitude=0.003, flex_omega=3, **case)
    strip = closed(
        motion="heave", deadrise="25 deg", draft=found.draft, omega=3, heave_amplitude=0.003
    )
    spring = 2000 * G * found.draft / math.tan(math.radians(25))
    expected = -0.003j * 8 * (9 * strip.added_mass - 3j * strip.damping - spring)
    assert found.status == 0 and amplitude(found, "force") == pytest.approx(expected, rel=0.02)


def test_a_free_hull_rises_as_its_bottom_flexes_down():
    """Slowly, so that it floats: it moves by the mean of 4x(b − x)/b² over the waterline."""
    case = {"theory": "nonlinear", "stations": 3, "periods": 4, "resolution": 0.6, "omega": 0.5}
    found = hull(wave_amplitude=0, flex_amplitude=0.004, flex_omega=0.5, **case)
    a = found.draft / math.tan(math.radians(25)) / 0.9
    assert amplitude(found, "heave") == pytest.approx(0.004j * (2 * a - 4 * a * a / 3), rel=0.03)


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
    assert hull(centre_of_mass=0.1).status & flag("not_converged")
    failures = {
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
