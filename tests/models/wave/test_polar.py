import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.integrate import quad

import sweep
from benchmarks.models.wave import rigid_top_speed, viterna
from sweep.models.wave.polar import draw

BEYOND_POLAR = 64
pytestmark = pytest.mark.filterwarnings("ignore:The polar covers")
CAMBERED = {
    "alpha": np.radians([-180, -160, -80, -12, 2, 17, 25, 50, 100, 170, 180]),
    "Cy": [0, 0.6, -0.3, -0.8, 0.4, 1.6, 0.8, 1.0, -0.2, -0.7, 0],
    "Cx": [0.03, 0.3, 1.2, 0.03, 0.008, 0.15, 0.4, 0.9, 1.2, 0.1, 0.03],
}


def sampled(degrees):
    alpha = np.radians(degrees)
    cy, cx = np.array([viterna()[0](abs(angle)) for angle in alpha]).T
    return {"alpha": alpha, "Cy": np.sign(alpha) * cy, "Cx": cx}


def naca(degrees, no_lift=0.0):
    """The default section below its stall at 15°, as a table."""
    share = (np.array(degrees, float) - no_lift) / 15
    return {"alpha": np.radians(degrees), "Cy": 1.5 * share, "Cx": 0.006 + 0.017 * share**2}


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


@pytest.mark.parametrize("theory", ["large_angle", "elastic"])
@pytest.mark.parametrize(
    "section",
    [
        naca(np.linspace(0, 15, 151)),
        naca(np.linspace(-15, 0, 151)),
        naca(np.linspace(-4, 15, 191)),
        naca(np.r_[np.linspace(0, 13, 131), np.linspace(0, -17, 171)], no_lift=-2),
    ],
    ids=["positive", "negative", "lopsided", "cambered and in two runs"],
)
def test_a_table_of_the_default_section_gives_the_built_in_wing(theory, section):
    inputs = {"speed": 0.4, "aspect_ratio": np.array([2.0, 9.0])}
    tabulated, built_in = (wing("thrust,v_max,P_max", p, theory, **inputs) for p in (section, None))
    for name in ("thrust", "v_max", "P_max"):
        np.testing.assert_allclose(tabulated[name], built_in[name], rtol=3e-5)


def test_a_section_serves_the_long_wing():
    system = {"layout": "long_wing", "heading": 1.0, "aspect_ratio": 12, "theory": "large_angle"}
    tabulated, built_in = (
        sweep.evaluate("wave_glider", "v_max", polar=polar, **system).v_max.item()
        for polar in (naca(np.linspace(0, 15, 151)), None)
    )
    assert tabulated == pytest.approx(built_in, rel=3e-5)


def test_a_cambered_section_is_continued_to_its_angle_of_no_lift():
    drag = {"Cx": [0.007, 0.01]}
    cambered = wing("v_max", naca([0, 10], no_lift=-3) | drag)
    whole = {"alpha": np.radians([0, 3, 13]), "Cy": [0, 0.3, 1.3], "Cx": [0.007, 0.007, 0.01]}
    assert cambered.v_max.item() == pytest.approx(wing("v_max", whole).v_max.item(), rel=1e-9)


def test_a_side_that_has_stalled_gains_no_more_lift():
    section = naca([-9, -8, 0, 15]) | {"Cy": [-0.7, -0.8, 0, 1.5]}
    polar = sweep.detail("wave_wing", "polar", 36001, polar=section, theory="elastic")
    assert polar.Cy.max().item() == pytest.approx((1.5 + 0.7) / 2, abs=1e-3)


def test_a_sudden_stall_leaves_a_polar_without_folds():
    section = naca([0, 14, 14.2, 14.4, 20]) | {"Cy": [0, 1.4, 0.7, 0.7, 0.8]}
    polar = sweep.detail("wave_wing", "polar", 36001, polar=section, theory="elastic")
    assert abs(polar.Cy.diff("alpha")).max() < 0.002
    assert wing("thrust", section, mu=1).status == 0


def test_a_section_that_ends_before_the_stall_is_flagged_where_that_matters():
    assert wing("v_max", naca([0, 3])).status == BEYOND_POLAR
    result = wing("thrust", naca([0, 5, 10]), mu=np.array([5, 15]))
    assert result.status.values.tolist() == [BEYOND_POLAR, 0]


XFOIL = """made-up header

   alpha    CL        CD       CDp       CM     Top_Xtr  Bot_Xtr
  ------ -------- --------- --------- -------- -------- --------
   0.000   0.0000   0.00600   0.00100   0.0000   0.7000   0.7000
   3.000   0.3200   0.00700   0.00200   0.0010   0.4000   0.9000
"""
XFLR5 = """made-up header

  alpha     CL        CD       CDp       Cm    Top Xtr Bot Xtr   Cpmin    Chinge    XCp
 ------- -------- --------- --------- -------- ------- ------- -------- --------- ---------
  -3.000  -0.3200   0.00700   0.00300   0.0010  0.9000  0.2000  -1.5000   0.0   0.0   0.0   0.25
   0.000   0.0000   0.00600   0.00300   0.0010  0.9000  0.2000  -1.5000   0.0   0.0   0.0   0.25
   3.000   0.3200   0.00700   0.00300  -0.0010  0.2000  0.9000  -1.5000   0.0   0.0   0.0   0.25
"""


@pytest.mark.parametrize(("text", "first"), [(XFOIL, 0), (XFLR5, -3)], ids=["XFOIL", "XFLR5"])
def test_a_program_s_polar_is_extended_with_a_notice(tmp_path, text, first):
    def coefficients(alpha):
        end = math.radians(3) + 0.32 / (5 * math.pi)
        if alpha <= end:
            cy = 0.32 * alpha / end
            return cy, 0.006 + 0.001 * alpha / end + cy**2 / (5 * math.pi)
        if alpha <= math.pi / 2:
            return extension(alpha)
        cy, cx = coefficients(math.pi - alpha)
        return -0.7 * cy, cx

    extension, bends = viterna(5, 0.006, math.radians(3), 0.32, 0.007)
    (path := tmp_path / "polar.txt").write_text(text)
    with pytest.warns(sweep.SweepWarning) as caught:
        result = wing("mu_max", path)
    assert result.mu_max.item() == pytest.approx(rigid_top_speed((coefficients, bends)), rel=1e-7)
    (notice,) = (str(warning.message) for warning in caught)
    for phrase in (f"covers {first}° to 3°", "Beyond 3°", "Viterna", "still rising"):
        assert phrase in notice
    assert ("mirror image" in notice) == (first == 0)


def test_a_whole_polar_in_bare_degrees(tmp_path):
    rows = "-180,0,.02 -160,.7,.25 -90,0,1.4 -15,-1.1,.06 0,0,.008 15,1.1,.06 90,0,1.4 160,-.7,.25"
    (path := tmp_path / "polar.csv").write_text("\n".join(f"Alpha,Cl,Cd {rows} 180,0,.02".split()))
    assert wing("v_max", path).v_max.item() == pytest.approx(3.01460204, abs=1e-8)


@pytest.mark.parametrize("model", ["wave_wing", "wave_glider"])
def test_the_detail_is_the_polar_in_use(model):
    polar = sweep.detail(model, "polar", 361, aspect_ratio=np.array([5.0, 8.0])).isel(point=0)
    expected = sampled(np.arange(-180, 181))
    np.testing.assert_allclose([polar.Cy, polar.Cx], [expected["Cy"], expected["Cx"]], atol=1e-12)
    assert polar.extended_from.item() == pytest.approx(viterna()[1][0])
    draw(polar, figure := Figure(layout="constrained"))
    np.testing.assert_array_equal(figure.axes[0].lines[0].get_ydata(), polar.Cy)
    cambered = sweep.detail(model, "polar", 361, polar=CAMBERED, theory="elastic")
    assert cambered.Cy[182].item() == pytest.approx(0.4) and "extended_from" not in cambered


@pytest.mark.parametrize(
    ("polar", "inputs", "message"),
    [
        (sampled([0, 10, 90]), {}, "covers 0° to 90°"),
        (naca([8, 10, 12]), {}, "no lift, here near 0°"),
        (naca([4]), {}, "only one angle"),
        (naca([0, 0.1]), {}, "too little"),
        (naca([0, 5]) | {"Cy": [0, -0.5]}, {}, "does not rise"),
        (naca([0, 5, 5]) | {"Cy": [0, 0.5, 0.4]}, {}, "rows at 5° that disagree"),
        (naca([0, 5]), {"Cym": 1}, "takes the place of Cym"),
        (naca([0, 55]), {"aspect_ratio": 1}, "must end below 90°"),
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
