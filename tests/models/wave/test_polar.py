import math

import numpy as np
import pytest
from scipy.integrate import quad

import sweep
from benchmarks.models.wave import viterna

CAMBERED = {
    "alpha": np.radians([-180, -160, -80, -12, 2, 17, 25, 50, 100, 170, 180]),
    "Cy": [0, 0.6, -0.3, -0.8, 0.4, 1.6, 0.8, 1.0, -0.2, -0.7, 0],
    "Cx": [0.03, 0.3, 1.2, 0.03, 0.008, 0.15, 0.4, 0.9, 1.2, 0.1, 0.03],
}


def sampled(degrees):
    alpha = np.radians(degrees)
    cy, cx = np.array([viterna()[0](abs(angle)) for angle in alpha]).T
    return {"alpha": alpha, "Cy": np.sign(alpha) * cy, "Cx": cx}


def wing(outputs, polar, theory="large_angle", **inputs):
    return sweep.evaluate("wave_wing", outputs, polar=polar, theory=theory, **inputs)


@pytest.mark.parametrize("theory", ["large_angle", "elastic"])
@pytest.mark.parametrize("mu", [0, 0.7, 4, 30])
def test_a_cambered_table_is_averaged_over_both_signs(theory, mu):
    result = wing("r,q", CAMBERED, theory, mu=mu)
    q, knots = result.q.item(), CAMBERED["alpha"]

    def weight(alpha):
        return math.exp(-((mu * alpha) ** 2) / 2)

    def push(alpha):
        cy, cx = (np.interp(q * alpha, knots, CAMBERED[name]) for name in ("Cy", "Cx"))
        return (cy * math.sin(alpha) - cx * math.cos(alpha)) * weight(alpha)

    bends = [knot / q for knot in knots if abs(knot) < q * math.pi]
    total, norm = (
        quad(f, -math.pi, math.pi, points=bends, epsabs=1e-13)[0] for f in (push, weight)
    )
    assert result.thrust_coefficient.item() == pytest.approx((2 + mu**2) * total / norm, abs=1e-9)


@pytest.mark.parametrize("theory", ["large_angle", "elastic"])
@pytest.mark.parametrize("start", [0, -180])
def test_a_fine_table_of_the_built_in_polar_gives_its_results(theory, start):
    outputs = ["thrust", "v_max", "P_max"]
    tabulated = wing(outputs, sampled(np.arange(start, 180.1, 0.25)), theory, speed=0.4)
    built_in = wing(outputs, None, theory, speed=0.4)
    np.testing.assert_allclose(tabulated.to_array(), built_in.to_array(), rtol=5e-4)


def test_a_csv_in_degrees_serves_both_models(tmp_path):
    path = tmp_path / "polar.csv"
    rows = np.column_stack([np.degrees(CAMBERED["alpha"]), CAMBERED["Cy"], CAMBERED["Cx"]])
    np.savetxt(path, rows, "%.10g", ",", header="alpha [deg],CL,CD", comments="")
    mu_max = wing("mu_max", CAMBERED).mu_max.item()
    glider = sweep.evaluate("wave_glider", polar=path, theory="large_angle")
    assert (glider.v_max / glider.sigma).item() == pytest.approx(mu_max, rel=1e-9)
    assert "cx0" not in glider.coords


def test_a_table_without_drag_has_no_top_speed():
    result = wing("v_max,P_max", {"alpha": [0, 1, 3.1416], "Cy": [0, 4, 0], "Cx": [0, 0, 0]})
    assert result.status == 2 and np.isnan(result.v_max) and np.isnan(result.P_max)


def test_a_table_without_lift_stands_still():
    result = wing("v_max,P_max", {"alpha": [0, math.pi], "Cy": [0, 0], "Cx": [0.2, 0.1]})
    assert result.status == result.v_max == result.P_max == 0


def test_the_top_speed_is_the_last_zero_however_narrow_its_hump():
    """A wing that cannot start from rest tows a hull that leaves it a sliver of speeds."""
    polar = {
        "alpha": [0, 0.3, 0.6, 1.2, math.pi],
        "Cy": [0, 1.5, 0, 0, 0],
        "Cx": [0.01, 0.1, 1, 1, 0],
    }
    mu = np.linspace(0, 8, 4001)
    free = wing("r", polar, mu=mu).thrust_coefficient.values
    hull = np.max(free[1:] / mu[1:] ** 2) * (1 - 1e-5)
    positive = mu[free > hull * mu**2]
    assert positive[0] > 0.3 and positive[-1] < 1.05 * positive[0]
    volume = (hull * 14.4 / 0.04) ** 1.5
    glider = sweep.evaluate("wave_glider", polar=polar, theory="large_angle", hull_volume=volume)
    assert (glider.v_max / glider.sigma).item() == pytest.approx(positive[-1], abs=0.002)
    assert positive[0] < glider.v_p / glider.sigma < positive[-1] and glider.P_max > 0


@pytest.mark.parametrize(
    ("polar", "inputs", "message"),
    [
        (sampled([0, 10, 20]), {}, "covers 0° to 20°"),
        (sampled([-90, 0, 180]), {}, "covers -90° to 180°"),
        (sampled([0, 20, 10, 180]), {}, "row 3"),
        (sampled([0, 180]) | {"Cy": [0.2, 0]}, {}, "Cy must be 0"),
        (sampled([0, 180]) | {"Cx": [-0.1, 0]}, {}, "Cx = -0.1"),
        (sampled([0, 180]) | {"alpha": [0, 180]}, {}, "bare number is radians"),
        (CAMBERED, {"theory": "linear"}, "cannot use a polar"),
        (CAMBERED, {"aspect_ratio": 8}, "takes the place of aspect_ratio"),
    ],
)
def test_a_bad_polar_names_its_cure(polar, inputs, message):
    with pytest.raises(sweep.InputError, match=message):
        wing(None, polar, **inputs)
