"""A speed law from a table."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sweep
from tests.models.ground.reference import TabulatedFlow

OUTPUTS = ["Cy1", "Cy2", "v_inf", "chord", "sole_length", "face_length", "separation"]
NOT_CONVERGED, SELF_CROSSING, SEPARATED = 2, 4, 16
LINEAR = {"s": [0, 0.4, 1], "v": [2, 2, 1]}


def airfoil(outputs=OUTPUTS, **inputs):
    return sweep.evaluate("ground_airfoil", outputs, **inputs)


def assert_same(first, second, tolerance):
    for name in first.data_vars:
        np.testing.assert_allclose(first[name], second[name], rtol=0, atol=tolerance, err_msg=name)


def unseparated(rows, margin):
    form, s = -2 * margin, np.linspace(0, 1, rows)
    n = form / (1.17 - 3.75 * form)
    rise = 2 ** (-1 / n) - 1
    plateau = 1 / (1 + rise * n * 1.17 / form)
    return {"s": s, "v": 2 * (1 + rise * np.maximum(s - plateau, 0) / (1 - plateau)) ** n}


@pytest.mark.parametrize("s", [LINEAR["s"], np.linspace(0, 1, 6), np.linspace(0, 1, 201)])
def test_a_table_of_the_linear_law_gives_its_airfoil(s):
    table = {"s": s, "v": np.interp(s, *LINEAR.values())}
    inputs = {"outputs": [*OUTPUTS, "overshoot"], "face_angle": np.array([0.05, 0.3, math.pi / 2])}
    assert_same(airfoil(speeds=table, **inputs), airfoil(**inputs), 1e-8)


@pytest.mark.parametrize("rows", [51, 201, 1001])
def test_a_table_of_the_unseparated_law_tends_to_its_airfoil(rows):
    built_in = airfoil(law="unseparated", margin=0.94)
    assert_same(airfoil(speeds=unseparated(rows, 0.94)), built_in, 2 / rows**2)
    assert airfoil(speeds=unseparated(rows, 1.03)).status == SEPARATED


def test_a_file_in_any_units_is_scaled(tmp_path):
    (path := tmp_path / "law.csv").write_text("s [mm],v [km/h]\n100,72\n300,72\n600,36\n")
    assert_same(airfoil(speeds=path), airfoil(), 1e-8)
    with pytest.warns(sweep.SweepWarning, match="ratio to the table's last speed, 10"):
        airfoil(speeds=path, v_inf=1.2)


@pytest.mark.parametrize("inputs", [{"speed_ratio": 3.5}, {"v_inf": 1.2}])
def test_a_table_is_stretched_to_a_given_ratio(inputs):
    assert_same(airfoil(speeds=LINEAR, **inputs), airfoil(**inputs), 1e-8)


def test_a_table_has_the_closing_values_of_its_law():
    outputs = ["closing_angle", "closing_speed_ratio"]
    assert_same(airfoil(outputs, speeds=LINEAR), airfoil(outputs), 1e-7)


@settings(max_examples=15)
@given(
    st.floats(0.1, math.pi / 2),
    st.lists(st.floats(0.1, 1), min_size=4, max_size=4),
    st.tuples(st.floats(1.5, 3), st.floats(2, 3), st.floats(1, 2.2), st.floats(0.9, 1.4)),
)
def test_any_law_matches_the_flow_through_the_fluid(angle, lengths, speeds):
    s, v = np.append(0, np.cumsum(lengths)) / sum(lengths), [*speeds, 1]
    result, flow = airfoil(speeds={"s": s, "v": v}, face_angle=angle), TabulatedFlow(angle, s, v)
    assert not result.status & NOT_CONVERGED
    expected = [flow.ratio * flow.stream, flow.sole().real, flow.ground_force()]
    computed = [result.v_inf, result.sole_length, result.Cy2 * result.chord]
    np.testing.assert_allclose(computed, expected, rtol=2e-8, atol=2e-8)


def test_the_contour_has_the_tabulated_speed_and_separates_where_it_says():
    table = {"s": [0, 0.1, 0.3, 0.5, 1], "v": [1.8, 2.2, 2.0, 2.0, 1]}
    contour = sweep.detail("ground_airfoil", "contour", 3001, speeds=table)
    arc = contour.isel(node=contour.part.values < 2)
    s = 1 - np.append(0, np.hypot(np.diff(arc.x), np.diff(arc.y)).cumsum()) * arc.chord.item()
    speed = arc.v_inf * np.sqrt(1 - arc.cp)
    np.testing.assert_allclose(speed, np.interp(s, *table.values()), atol=1e-4)
    crossing = np.interp(-2, arc.form_parameter[s > 0.51], s[s > 0.51])
    assert crossing == pytest.approx(arc.separation.item(), abs=1e-5)


def test_a_tail_under_the_ground_is_flagged():
    for dip, is_under in ((1.0, False), (0.7, True)):
        contour = sweep.detail(
            "ground_airfoil", speeds={"s": [0, 0.3, 0.8, 1], "v": [2, 2, dip, 1]}
        )
        assert (contour.y.min() < 0) == bool(contour.status & SELF_CROSSING) == is_under


@pytest.mark.parametrize(
    ("speeds", "inputs", "message"),
    [
        ({"s": [0], "v": [2]}, {}, "has 1 rows"),
        (unseparated(2002, 0.9), {}, "2 to 2,001"),
        ({"s": [0, 0.5, 0.5, 1], "v": [2, 2, 1.5, 1]}, {}, "0.5 follows 0.5"),
        ({"s": [0, 1], "v": [1, 2]}, {}, "No airfoil has these speeds"),
        ({"s": [0, 0.9, 1], "v": [0.3, 1.1, 1]}, {}, "No airfoil has these speeds"),
        ({"s": [0, 1], "v": [2, 0]}, {}, "v = 0"),
        (LINEAR, {"plateau": 0.3}, "takes the place of plateau"),
        (LINEAR, {"law": "unseparated"}, "takes the place of law"),
        ({"s": [0, 1], "v": [2, 1]}, {"outputs": "overshoot"}, "needs a plateau"),
    ],
)
def test_a_bad_table_names_its_cure(speeds, inputs, message):
    with pytest.raises(sweep.InputError, match=message):
        airfoil(speeds=speeds, **inputs)
