import itertools
import math
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sweep
from benchmarks.models import ground as benchmark
from kernels.ground.laws import Family
from kernels.ground.points import ROWS, design
from kernels.quadrature.gauss import mapped_gauss, tanh_sinh
from sweep.models.ground.ground_airfoil import MODEL
from sweep.models.ground.solve import CLOSING_OUTPUTS, USUAL_RANGES
from sweep.models.ground.speeds import rules_of
from sweep.models.validation import checks_of
from tests.models.ground.reference import AnalyticFlow

SCALARS = [
    output.name for output in MODEL.outputs if output.name not in {*CLOSING_OUTPUTS, "speed_ratio"}
]
NOT_CONVERGED, SELF_CROSSING, NO_CLOSURE, SEPARATED = 2, 4, 8, 16


def airfoil(outputs=SCALARS, **inputs):
    law = "unseparated" if "margin" in inputs else "linear"
    return sweep.evaluate("ground_airfoil", outputs, law=law, **inputs)


@pytest.mark.parametrize(
    ("inputs", "last", "expected"),
    [
        ({}, "separation", [1.41212882, 0.78380652, 0.95117660, 1.49221572, 0.67973874]),
        (
            {"speed_ratio": 7},
            "separation",
            [3.62192242, 0.09521739, 0.81432711, 2.42531770, 0.52032632],
        ),
        ({"margin": 1}, "overshoot", [1.20901461, 0.68582461, 0.94784659, 1.49244338, 0.19709478]),
    ],
)
def test_values_of_an_independent_implementation(inputs, last, expected):
    result = airfoil(**inputs)
    computed = [result[name] for name in ("v_inf", "sole_over_chord", "chord", "Cy1", last)]
    np.testing.assert_allclose(computed, expected, rtol=0, atol=1e-8)
    assert result.status == SEPARATED


def test_the_tables_reproduce_but_for_the_known_columns():
    checks = checks_of("ground")
    assert [c for c in checks if c.verdict == "MISMATCH"] == []
    assert {(c.table, c.entry.split(": ")[1]) for c in checks if c.tolerance is None} == {
        ("Table 2", "Cy1"), ("Table 2", "Cy2"), ("Table 2", "Cy3"), ("Table 3", "overshoot"),
    }  # fmt: skip


def assert_matches_the_analytic_flow(**inputs):
    result, flow = airfoil(**inputs), AnalyticFlow(**inputs)
    assert not result.status & NOT_CONVERGED
    assert result.v_inf.item() == pytest.approx(flow.ratio * flow.stream, rel=1e-8)
    assert result.sole_length.item() == pytest.approx(flow.sole(), rel=2e-8, abs=2e-8)
    lift = (result.Cy2 * result.chord).item()
    assert lift == pytest.approx(flow.ground_force(), rel=2e-8, abs=2e-8)


@given(st.floats(0.03, math.pi / 2), st.floats(1.05, 10), st.floats(0.05, 0.9))
def test_the_lift_balances_the_pressure_on_the_ground(angle, ratio, plateau):
    assert_matches_the_analytic_flow(face_angle=angle, speed_ratio=ratio, plateau=plateau)


@pytest.mark.parametrize("angle", [1e-4, math.pi / 2])
@pytest.mark.parametrize(
    ("ratio", "setting"),
    [
        *itertools.product([1.001, 1000], [{"plateau": 1e-6}, {"plateau": 1 - 1e-6}]),
        *itertools.product([1.001, 2], [{"margin": 0.05}, {"margin": 1}]),
        (50, {"margin": 1}),
    ],
)
def test_extreme_designs_are_right(angle, ratio, setting):
    assert_matches_the_analytic_flow(face_angle=angle, speed_ratio=ratio, **setting)


@pytest.mark.parametrize("setting", ["plateau", "margin"])
def test_at_the_ends_of_the_ranges_a_point_is_sound_or_flagged(setting):
    ends = {
        "face_angle": xr.DataArray([5e-324, 1e-30, math.pi / 2], dims="a"),
        "speed_ratio": xr.DataArray([1 + 2**-52, 1e3, 1e6], dims="r"),
        setting: xr.DataArray([5e-324, 1e-30, 0.5, 1 - 2**-53], dims="s"),
    }
    for name in CLOSING_OUTPUTS:
        closing = airfoil(name, **ends)
        assert ((closing[name] > 0) | (closing.status != 0)).all()
    result = airfoil(**ends)
    converged = result.status & NOT_CONVERGED == 0
    assert converged.any() and not converged.all()
    sound = np.isfinite(result[SCALARS].to_array()).all("variable") & (result.error <= 1e-8)
    assert (sound & (result.chord > 0) & (result.chord <= 1 + 1e-8) | ~converged).all()


@pytest.mark.parametrize("law", USUAL_RANGES)
def test_one_rule_suffices_in_the_usual_ranges(law):
    corners = list(itertools.product(*USUAL_RANGES[law]))
    inside = np.random.default_rng(0).uniform(*USUAL_RANGES[law].T, (300, 3))
    points = np.ascontiguousarray(np.vstack([corners, inside]).T)
    coarse, fine = np.empty((2, len(ROWS), points.shape[1]))
    family = Family(law == "unseparated", np.empty((2, 0)))
    design(points, family, rules_of(mapped_gauss(40)), coarse)
    design(points, family, rules_of(tanh_sinh(128)), fine)
    assert np.max(abs(coarse - fine) / np.maximum(1, abs(fine))) < 1e-8


def test_the_benchmark_baseline_agrees():
    point = {"face_angle": 0.9, "speed_ratio": 3.5, "plateau": 0.25}
    computed = airfoil(benchmark.OUTPUTS, **point)[benchmark.OUTPUTS].to_array()
    np.testing.assert_allclose(computed, benchmark.PlainAirfoil(**point).outputs(), atol=1e-8)


def test_an_upright_face_puts_the_nose_above_the_stagnation_point():
    assert airfoil(face_angle="90 deg").sole_over_chord.item() == pytest.approx(1, abs=1e-12)


def test_an_output_does_not_depend_on_the_others_asked_for():
    ratios = np.array([2.0, 30.0])
    alone, together = airfoil("sole_length", speed_ratio=ratios), airfoil(speed_ratio=ratios)
    xr.testing.assert_equal(alone, together[["sole_length", "status"]])


def test_the_tail_cuts_the_face_just_before_the_sole_vanishes():
    by_angle = airfoil(face_angle=math.pi * np.array([0.022116, 0.022118]))
    by_ratio = airfoil(speed_ratio=np.array([8.4917, 8.4915]))
    for result in (by_angle, by_ratio):
        assert (result.sole_length > 0).all() and np.isfinite(result.Cy1).all()
        assert result.status.values.tolist() == [SELF_CROSSING | SEPARATED, SEPARATED]


def test_separation_is_where_the_form_parameter_reaches_its_limit():
    result = airfoil(speed_ratio=3.0, plateau=0.3)
    s = np.linspace(0.3, result.separation.item(), 20001)
    slope = (1 / 3 - 1) / 0.7
    speed = 1 + slope * (s - 0.3)
    grown = 0.3 * (1 + result.overshoot.item() / 100) + np.trapezoid(speed**3.75, s)
    assert 1.17 * slope * speed[-1] ** -4.75 * grown == pytest.approx(-2, abs=1e-7)


def test_separation_at_its_limits():
    assert airfoil(speed_ratio=1.1).separation == 1
    assert airfoil(speed_ratio=5, plateau=0.9).separation == 0.9
    limit = airfoil(margin=np.array([0.99, 1.0]))
    assert limit.separation.values.tolist() == [1, limit.plateau_length[1]]
    assert limit.plateau_length[1].item() == pytest.approx(0.278662, abs=1e-6)


def test_an_airfoil_that_separates_is_flagged_whatever_is_asked_for():
    ratios = np.linspace(1.1, 2, 10)
    separates = airfoil("separation", speed_ratio=ratios).separation < 1
    assert separates.any() and not separates.all()
    np.testing.assert_array_equal(airfoil("Cy3", speed_ratio=ratios).status, SEPARATED * separates)


def test_the_best_airfoil_of_the_example_stays_attached():
    result = sweep.run(Path(sweep.__file__).parents[1] / "configs" / "ground_airfoil.toml")
    assert result.margin == 0.94 and (result.status == 0).mean() > 0.8
    assert sweep.best(result, maximise="Cy3").separation == 1


@pytest.mark.parametrize("setting", [{"plateau": 0.3}, {"plateau": 0.01}, {"margin": 0.94}])
def test_a_given_free_stream_finds_its_speed_ratio(setting):
    inputs = {"face_angle": np.array([0.3, 0.9, 1.5]), **setting}
    forward = airfoil(speed_ratio=np.array([1.001, 1.2, 1.5]), **inputs)
    back = airfoil(["Cy3", "speed_ratio", "v_inf"], v_inf=forward.v_inf.values, **inputs)
    np.testing.assert_allclose(back.speed_ratio - 1, forward.speed_ratio - 1, rtol=1e-7)
    np.testing.assert_allclose(back.Cy3, forward.Cy3, rtol=1e-8)
    assert "v_inf" in back.coords and (back.status == forward.status).all()


def test_the_unseparated_law_reaches_only_so_fast_a_stream():
    ratios = np.linspace(1.4, 2, 121)
    streams = airfoil("v_inf", speed_ratio=ratios, margin=0.94).v_inf.values
    sought = np.array([streams.max() - 1e-5, streams.max() + 1e-4, 1, 0.9])
    result = airfoil("speed_ratio,Cy3", v_inf=sought, margin=0.94)
    assert 0 < ratios[streams.argmax()] - result.speed_ratio[0] < 0.02
    assert result.status.values.tolist() == [0, *[NO_CLOSURE] * 3] and result.Cy3[1:].isnull().all()


def test_an_exported_table_with_both_ratios_still_serves_as_cases(tmp_path, cli):
    config = {"model": "ground_airfoil", "parameters": {"speed_ratio": [1.2, 2.0]}}
    first = sweep.run(config, tmp_path / "first.nc")
    assert cli("export", tmp_path / "first.nc", "-o", tmp_path / "cases.csv").code == 0
    again = sweep.run({"model": "ground_airfoil", "points": {"file": str(tmp_path / "cases.csv")}})
    np.testing.assert_allclose(again.Cy3, first.Cy3, rtol=1e-12)


def test_the_closing_values_of_the_published_cases():
    result = airfoil(list(CLOSING_OUTPUTS))
    assert result.closing_angle.item() / math.pi == pytest.approx(0.022081, abs=5e-7)
    assert result.closing_speed_ratio.item() == pytest.approx(8.5325, abs=5e-5)


@pytest.mark.parametrize(
    ("output", "inputs"),
    [
        ("closing_angle", {"speed_ratio": 1.01, "plateau": 0.5}),
        ("closing_angle", {"speed_ratio": 300, "plateau": 0.01}),
        ("closing_angle", {"speed_ratio": 2, "margin": 0.8}),
        ("closing_speed_ratio", {"face_angle": 1e-4, "plateau": 0.5}),
        ("closing_speed_ratio", {"face_angle": 0.05, "margin": 1}),
    ],
)
def test_a_closing_value_leaves_no_sole(output, inputs):
    result = airfoil(output, **inputs)
    assert result.status == 0 and CLOSING_OUTPUTS[output] not in result.coords
    closed = AnalyticFlow(**inputs, **{CLOSING_OUTPUTS[output]: result[output].item()})
    assert abs(closed.sole()) < 2e-8


def test_the_lowest_closing_ratio_is_found_even_where_the_sole_barely_vanishes():
    ratios = np.linspace(2, 4, 101)
    angles = airfoil("closing_angle", speed_ratio=ratios, margin=1).closing_angle.values
    peak = angles.argmax()
    assert 0 < peak < 100
    around = angles[peak] * np.array([1 - 1e-4, 1 + 1e-4])
    result = airfoil("closing_speed_ratio", face_angle=around, margin=1)
    assert ratios[peak] - 0.1 < result.closing_speed_ratio[0] < ratios[peak]
    assert np.isnan(result.closing_speed_ratio[1])
    assert result.status.values.tolist() == [0, NO_CLOSURE]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"margin": 0.9}, 'set law = "unseparated"'),
        ({"plateau": 0.3, "law": "unseparated"}, 'set law = "linear"'),
        ({"v_inf": 1.3, "speed_ratio": 2}, "already fixes v_inf"),
        ({"v_inf": 1.3, "outputs": "closing_angle"}, "Give speed_ratio instead"),
        ({"face_angle": 18}, "18 deg"),
        ({"speed_ratio": 1}, "above 1"),
    ],
)
def test_bad_input_names_its_cure(inputs, message):
    with pytest.raises(sweep.InputError, match=message):
        sweep.evaluate("ground_airfoil", **inputs)
