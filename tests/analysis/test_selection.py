import csv
import io
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sweep
from sweep import InputError, SweepWarning
from sweep.analysis.constraints import parse_constraints
from sweep.analysis.result import Result
from tests.analysis.results import cases, frame, grid, sample


def exported(result, **arguments):
    stream = io.StringIO()
    count = sweep.export(result, stream, **arguments)
    rows = list(csv.DictReader(io.StringIO(stream.getvalue())))
    assert len(rows) == count
    return rows


def numbers(rows, heading):
    return np.array([float(row[heading] or "nan") for row in rows])


def test_a_whole_result_round_trips_in_order():
    rows, expected = exported(grid().chunk(angle=2, b=1), radians=True), frame(grid())
    assert list(rows[0]) == [
        "a",
        "angle [rad]",
        "b",
        "gain",
        "cost [N]",
        "tilt [rad]",
        "status",
        "flags",
    ]
    for heading in list(rows[0])[:-1]:
        np.testing.assert_array_equal(numbers(rows, heading), expected[heading.split()[0]])
    assert {row["flags"] for row in rows if row["status"] == "6"} == {"not_converged rough"}


def test_angles_are_the_degrees_that_were_typed():
    rows = exported(grid(), at={"a": 0.3, "b": 2}, outputs="tilt,k")
    assert [row["angle [deg]"] for row in rows] == [f"{5.0 * n}" for n in range(7)]
    np.testing.assert_allclose(numbers(rows, "tilt [deg]"), np.degrees(grid().tilt[2, :, 1]), 1e-15)
    assert rows[0]["k"] == "3.0"


@pytest.mark.parametrize(
    ("where", "query"),
    [
        ("gain ≥ 0.5", "gain >= 0.5"),
        ("-0.5<gain", "gain > -0.5"),
        ("tilt ≤ 20°", f"tilt <= {math.radians(20)}"),
        ("10 deg < θ <= 30deg", "0.2 < angle"),
        ("angle_deg >= 30", "angle > 0.5"),
        ("cost > 0.1 N and abs(gain) < 0.5", "cost > 0.1 and abs(gain) < 0.5"),
        ("|tilt| > gain, b = 2", "abs(tilt) > gain and b == 2"),
        ("gain != 5", "gain == gain"),
        (["a <= 0.30000000000000004", "a >= 0.30000000000000004", "k == 3"], "a == 0.3"),
        ("gain > 7", "gain > 7"),
        ("2 * cost - 0.1 N > 200 mN", "cost > 0.15"),
        (
            "max(gain, a) / b**2 <= sin(tilt), 1/2 > a",
            "a < 0.5 and gain / b**2 <= sin(tilt) and a / b**2 <= sin(tilt)",
        ),
        ("gain-a > 0", "gain > a"),
        ("tilt + angle < 20 deg", f"tilt + angle < {math.radians(20)}"),
        (grid().gain > 0.5, "gain > 0.5"),
        ([grid().b > 2, "a < 0.5"], "b > 2 and a < 0.5"),
    ],
)
def test_constraints_select_what_a_query_does(where, query):
    rows = exported(grid(), where=where)
    np.testing.assert_array_equal(numbers(rows, "cost [N]"), frame(grid()).query(query).cost)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("gain", "Cannot read"),
        ("gain >", "Cannot read"),
        ("gain + cost > 1", "mixes a pure number with N"),
        ("2 > 1", "names no variable"),
        ("__import__('os').getcwd() > 0", "Cannot read"),
        ("gain > 1/0", "not a number"),
        ("gain > 0,5", "not a number"),
        ("gain > 0 or cost > 0", "Cannot read|no unit"),
        ("gain > nan", "Unknown name"),
        ("cost > 3 deg", "give it in N"),
        ("tilt <= 20", '"20 deg"'),
        ("gian > 0", "Did you mean 'gain'"),
        ([lambda: True], "is text"),
    ],
)
def test_bad_constraints_are_explained(where, message):
    with pytest.raises(InputError, match=message):
        exported(grid(), where=where)


def test_a_bare_angle_that_looks_like_degrees_is_pointed_out():
    with pytest.warns(SweepWarning, match='"5 deg"'):
        exported(grid(), where="tilt < 5")
    for where in ("angle <= 6", "angle + tilt <= 6"):
        with pytest.warns(SweepWarning, match='"6 deg"'):
            exported(grid(), where=where)


@given(st.lists(st.sampled_from([*"<>=!|,&'\"()-. 1e*/^u", "gain", "name", "abs", " and ", "deg"])))
def test_any_text_is_either_understood_or_refused(pieces):
    try:
        constraints = parse_constraints("".join(pieces), Result.open(cases()))
    except InputError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert constraints


@pytest.mark.parametrize(
    ("at", "query"),
    [
        ({"a": "0.3", "θ": "30 deg"}, "a == 0.3 and angle > 0.5"),
        ({"a": "0.2:0.4", "b": "8,1"}, "0.2 <= a <= 0.4 and b in (1, 8)"),
        ({"angle_deg": ":10", "b": [2, 4], "k": 3}, "angle < 0.2 and b in (2, 4)"),
        ({"a": slice(0.8, None)}, "a >= 0.8"),
    ],
)
def test_slices_select_what_a_query_does(at, query):
    rows = exported(grid(), at=at)
    np.testing.assert_array_equal(numbers(rows, "gain"), frame(grid()).query(query).gain)


def test_a_value_between_grid_points_is_never_taken_silently():
    with pytest.warns(SweepWarning, match="angle = 12° is not on the grid.*nearest, 10°"):
        assert {row["angle [deg]"] for row in exported(grid(), at={"angle": "12deg"})} == {"10.0"}


@pytest.mark.parametrize(
    ("result", "at", "message"),
    [
        (grid, {"a": 2}, "runs from 0.1 to 0.9"),
        (grid, {"angle": 5}, "bare number is radians"),
        (grid, {"a": "0.31:0.32"}, "No value matches"),
        (grid, {"k": 4}, "fixed at 3"),
        (grid, {"gain": 0}, "Use a constraint"),
        (grid, {"a": 0.1, "A": 0.2}, "twice"),
        (sample, {"u": 0.5}, "u=LOW:HIGH"),
        (cases, {"name": "carp"}, "such as pike"),
    ],
)
def test_bad_slices_are_explained(result, at, message):
    with pytest.raises(InputError, match=message):
        exported(result(), at=at)


def test_labels_select_cases_and_stay_text():
    result = cases(b=[1.0, 2.0])
    assert [r["point"] for r in exported(result, at={"family": "robot", "b": 1})] == list("135")
    assert [r["name"] for r in exported(result, at={"name": "=1+1"})] == ["'=1+1"] * 2
    assert {r["point"] for r in exported(result, where="name == 'a, b and c'")} == {"4"}
    assert {r["point"] for r in exported(result, where="family != fish, u < 0.5")} == {"1"}


def test_flagged_rows_can_be_left_out():
    assert {row["flags"] for row in exported(grid(), allow="none")} == {""}
    assert {row["flags"] for row in exported(grid(), allow="rough")} == {"", "rough"}


def test_a_table_too_long_for_a_spreadsheet_is_announced(monkeypatch):
    monkeypatch.setattr("sweep.analysis.export.SPREADSHEET_ROWS", 100)
    with pytest.warns(SweepWarning, match="only the first 100 rows"):
        assert len(exported(grid())) == 252
