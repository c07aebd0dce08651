import itertools
import math

import numpy as np
import pytest
import xarray as xr
from hypothesis import assume, given
from hypothesis import strategies as st

import sweep
from benchmarks.models.wave import greatest, large_angle_thrust, viterna
from kernels.simd.elementary import decay, sincos
from sweep.models.validation import checks_of

THEORIES = ("linear", "statistical", "large_angle", "elastic")
BEYOND_LINEAR = 4


def wing(outputs, **inputs):
    return sweep.evaluate("wave_wing", outputs, **inputs)


def spread(low, high):
    return st.floats(math.log(low), math.log(high)).map(lambda x: min(max(math.exp(x), low), high))


@st.composite
def sections(draw):
    """From the whole of the accepted ranges."""
    cx0, Cxm = sorted([draw(spread(1e-6, 10)), draw(spread(1e-6, 10))])
    alpha_m, Cym, ratio = draw(spread(2e-6, 1.57)), draw(spread(1e-6, 10)), draw(spread(1, 50))
    assume(alpha_m + Cym / (math.pi * ratio) < math.pi / 2)
    return {"aspect_ratio": ratio, "cx0": cx0, "alpha_m": alpha_m, "Cym": Cym, "Cxm": Cxm}


def test_the_tables_reproduce():
    verdicts = {(c.table, c.entry): c.verdict for c in checks_of("wave")}
    assert len(verdicts) > 250
    assert {key: v for key, v in verdicts.items() if v not in ("ok", "misprint")} == {}


def test_the_polynomials_are_as_accurate_as_they_say():
    x = np.linspace(0, 128, 20001)
    np.testing.assert_allclose(decay(x), np.exp(-x), rtol=1e-12)
    x = np.linspace(-800, 800, 20001)
    for computed, exact in zip(
        (*sincos(x), sincos(x)[0] ** 2), (np.sin(x), np.cos(x), np.sin(x) ** 2), strict=True
    ):
        assert (abs(computed - exact) < 1e-15 * np.maximum(1, abs(x))).all()


@pytest.mark.parametrize(
    ("theory", "thrust", "q"),
    [
        ("statistical", [0, 2.05386, 2.34198], [1, 1, 1]),
        ("large_angle", [0.12247, 1.76540, 2.38846], [1, 1, 1]),
        ("elastic", [1.76094, 2.13718, 2.38846], [0.379, 0.688, 1]),
    ],
)
def test_values_of_an_independent_implementation(theory, thrust, q):
    result = wing("r,q", theory=theory, mu=np.array([0, 3, 10]))
    np.testing.assert_allclose(result.thrust_coefficient, thrust, atol=5e-6, rtol=0)
    np.testing.assert_allclose(result.q, q, atol=5e-4)


def test_the_best_mount_becomes_rigid():
    q = wing("q", theory="elastic", mu=np.array([5.1, 5.3])).q
    assert q[0] < 1 and q[1] == 1


@given(sections(), spread(1e-3, 1e6))
def test_large_angle_thrust_matches_adaptive_quadrature(section, mu):
    coefficients, (stall, *bends) = viterna(**section)
    near_poles = [x for k in range(14) if (a := stall * 3**k) < 1.5 for x in (a, math.pi - a)]
    polar = coefficients, sorted({stall, *bends, *near_poles})
    computed = wing("r", theory="large_angle", mu=mu, **section).thrust_coefficient.item()
    expected = large_angle_thrust(mu, polar, tolerance=1e-11)
    assert computed == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    "section", [{}, {"alpha_m": 0.01, "Cym": 0.5, "aspect_ratio": 50}, {"Cym": 0.01, "Cxm": 2}]
)
@pytest.mark.parametrize("mu", [0, 1, 6])
def test_no_other_mount_gives_more_thrust(section, mu):
    polar, grid = viterna(**section), [0, *np.geomspace(1e-4, 1, 60)]
    q, thrust = greatest(lambda q: large_angle_thrust(mu, polar, q, 1e-11), grid)
    result = wing("r,q", theory="elastic", mu=mu, **section)
    assert result.thrust_coefficient.item() == pytest.approx(thrust, abs=1e-9)
    assert result.q.item() == pytest.approx(q, abs=1e-5)


def assert_speeds_are_the_last_zero_and_the_peak(**inputs):
    top = wing("mu_max,mu_p,p_max", **inputs)
    assert top.status in (0, BEYOND_LINEAR)
    mu_max, peak = top.mu_max.item(), top.max_power_coefficient.item()
    mu = np.r_[top.mu_p, mu_max * (1 - 1e-7), mu_max * (1 + 1e-7), np.geomspace(1e-3, 1e5, 400)]
    power = wing("p", mu=mu, **inputs).power_coefficient.values
    assert power[0] == pytest.approx(peak, rel=1e-9) and power.max() <= peak * (1 + 1e-9)
    assert (power[mu > mu_max] <= 0).all() and (power[1] > 0 or mu_max == 0)


@pytest.mark.parametrize("theory", THEORIES)
@given(sections())
def test_top_speed_and_best_power_agree_with_a_scan(theory, section):
    assert_speeds_are_the_last_zero_and_the_peak(theory=theory, **section)


def test_a_wing_with_little_lift_gives_its_best_power_stalled():
    section = {"aspect_ratio": 2.7, "cx0": 1.4e-6, "alpha_m": 0.49, "Cym": 0.0034, "Cxm": 3e-6}
    assert_speeds_are_the_last_zero_and_the_peak(theory="elastic", **section)
    result = wing("mu_max,mu_p", theory="elastic", **section)
    assert result.mu_p < 1 and result.mu_max > 50


def test_the_theories_meet_at_small_angles():
    speeds = [wing("mu_max", theory=theory, cx0=1e-5).mu_max.item() for theory in THEORIES]
    np.testing.assert_allclose(speeds, speeds[0], rtol=1e-5)


@pytest.mark.parametrize("theory", THEORIES[:2])
def test_a_wing_whose_drag_outgrows_its_lift_stands_still(theory):
    result = wing("v_max,v_p,P_max", theory=theory, Cxm=1.0)
    assert result.v_max == result.v_p == result.P_max == 0


def test_units():
    result = wing("thrust,power,r,p", sigma=0.3, speed=3.3, area=2.5)
    same = wing("thrust,power", sigma=0.3, mu=11, area=2.5)
    assert "speed" not in same.coords
    for each in (result, same):
        assert each.thrust.item() == pytest.approx(1250 * 0.3**2 * result.thrust_coefficient.item())
        assert each.power.item() == pytest.approx(1250 * 0.3**3 * result.power_coefficient.item())


def test_the_linear_theory_is_flagged_where_the_outputs_asked_for_leave_it():
    mu = np.array([0, 7, 7.1])
    assert wing("thrust", mu=mu).status.values.tolist() == [BEYOND_LINEAR, BEYOND_LINEAR, 0]
    assert not wing("v_max", mu=mu).status.any()
    assert not wing("thrust", mu=mu, theory="large_angle").status.any()
    assert wing("v_max", cx0=0.023).status == 0 and wing("P_max", cx0=0.023).status == BEYOND_LINEAR


@pytest.mark.parametrize("theory", THEORIES)
def test_a_grid_equals_its_points(theory):
    axes = {"speed": [0.5, 3.0], "aspect_ratio": [3.0, 8.0], "sigma": [0.1, 0.2]}
    outputs = ["thrust", "q", "v_max", "P_max"]
    grid = wing(outputs, theory=theory, **{n: xr.DataArray(v, dims=n) for n, v in axes.items()})
    for values in itertools.product(*axes.values()):
        point = dict(zip(axes, values, strict=True))
        xr.testing.assert_allclose(grid.sel(point), wing(outputs, theory=theory, **point), 1e-14)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"speed": 1, "mu": 5}, "Give one of them"),
        ({"cx0": 0.05}, "Raise Cxm"),
        ({"aspect_ratio": 1, "Cym": 4.5}, "stall below 90°"),
    ],
)
def test_bad_input_names_its_cure(inputs, message):
    with pytest.raises(sweep.InputError, match=message):
        wing(None, **inputs)
