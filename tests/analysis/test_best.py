import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sweep
from sweep import InputError, SweepError, SweepWarning
from tests.analysis.results import cases, frame, grid, sample


def clean(result):
    return frame(result).query("status == 0").dropna(subset="gain")


@settings(max_examples=15)
@given(st.integers(0, 999), st.integers(1, 30), st.booleans(), st.integers(1, 5))
def test_the_top_points_are_those_of_a_stable_sort_whatever_the_chunks(seed, top, lowest, chunk):
    result = grid(seed, digits=1)
    goal = {"minimise" if lowest else "maximise": "gain"}
    found = sweep.best(result.chunk(angle=chunk, b=3), **goal, top=top, where="cost < 0.5")
    rows = clean(result).query("cost < 0.5").sort_values("gain", ascending=lowest, kind="stable")
    for name in ("a", "angle", "b", "gain", "cost"):
        np.testing.assert_array_equal(found[name], rows[name][:top])
    assert found["rank"].values.tolist() == list(range(1, top + 1))


def test_one_best_point_has_scalars_and_keeps_fixed_parameters():
    found = sweep.best(grid())
    assert not found.sizes
    assert (found.gain, found.k, found.cost.units) == (clean(grid()).gain.max(), 3.0, "N")


def test_every_point_is_counted_once():
    rows = frame(grid())
    counts = sweep.best(grid(), "gain", where="cost >= 0", allow="rough").attrs
    kept = rows[rows.status & 2 == 0]
    assert counts["points"] == len(rows)
    assert counts["points_flagged"] == counts["flagged_not_converged"] == len(rows) - len(kept)
    assert counts["points_undefined"] == kept.gain.isna().sum()
    assert counts["points_eligible"] == (kept.gain.notna() & (kept.cost >= 0)).sum()
    assert counts["points_infeasible"] == (kept.gain.notna() & ~(kept.cost >= 0)).sum()


@pytest.mark.parametrize(
    ("allow", "statuses"), [(None, {0}), ("rough", {0, 4}), ("all", {0, 2, 4, 6})]
)
def test_flags_are_allowed_by_name(allow, statuses):
    assert set(sweep.best(grid(), top=1000, allow=allow).status.values) == statuses


def test_the_best_for_each_value_is_nan_where_none_qualifies():
    result = grid()
    found = sweep.best(result, "gain", per=["b", "a"], where="cost > 0.3")
    expected = result.gain.where((result.status == 0) & (result.cost > 0.3)).max("angle")
    np.testing.assert_array_equal(found.gain, expected.transpose("b", "a"))
    assert found.gain.isnull().any()
    assert ((found.status == 128) == found.angle.isnull()).all()


def test_the_best_for_each_label_of_cases_crossed_with_an_axis():
    result = cases(b=np.arange(20.0))
    found = sweep.best(result, "gain", per="family", top=2)
    for family, rows in clean(result).groupby("family"):
        expected = rows.nlargest(2, "gain")
        for name in ("name", "point", "b", "gain"):
            assert found[name].sel(family=family).values.tolist() == expected[name].tolist()


def test_a_point_keeps_its_number_in_a_slice():
    result = sample()
    found = sweep.best(result.chunk(point=64), at={"u": "0.4:0.5", "point": "100:"})
    rows = clean(result).query("0.4 <= u <= 0.5 and point >= 100")
    assert found.point == rows.point[rows.gain.idxmax()]
    assert found.attrs["points"] == len(frame(result).query("0.4 <= u <= 0.5 and point >= 100"))


def test_a_parameter_can_be_the_goal():
    found = sweep.best(sample(), minimise="u", where="gain > 0.5")
    assert found.u == clean(sample()).query("gain > 0.5").u.min()


def test_failure_says_which_constraint_is_not_met():
    with pytest.raises(SweepError, match=r"(?s)0 of 252 points qualify.* 0 meet cost > 5"):
        sweep.best(grid(), where=["gain > 0", "cost > 5"])


def test_an_unfinished_sweep_is_never_passed_off_as_whole():
    result = grid()
    result.status[0], result.gain[0] = 128, 9.0
    with pytest.warns(SweepWarning, match="unfinished: 28 "):
        assert sweep.best(result, allow="all").gain < 9


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"output": "gian"}, "Did you mean 'gain'"),
        ({"maximise": "gain", "minimise": "cost"}, "2 goals"),
        ({"maximise": "gain", "minimise": "gain"}, "both"),
        ({"top": 0}, "1 or more"),
        ({"per": "cost"}, "is an output"),
        ({"per": "k"}, "is fixed"),
        ({"allow": "ruogh"}, "Did you mean 'rough'"),
        ({"polish": True}, "names no built-in model"),
        ({"polish": True, "top": 2}, "Leave out top"),
    ],
)
def test_bad_input_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        sweep.best(grid(), **arguments)


def test_too_many_designs_are_refused(monkeypatch):
    monkeypatch.setattr("sweep.analysis.best.MAX_DESIGNS", 20)
    with pytest.raises(InputError, match="63 designs"):
        sweep.best(grid(), per="a,angle")


@settings(max_examples=15)
@given(st.integers(0, 999), st.sampled_from([1, 12]), st.sampled_from([None, "gain", "cost"]))
def test_the_front_is_exactly_the_undominated_points(seed, digits, minimise):
    result = grid(seed, digits)
    found = sweep.pareto(result.chunk(angle=2), "gain", "cost", minimise=minimise, where="a > 0.1")
    rows = clean(result).query("a > 0.1").dropna(subset="cost").drop_duplicates(["gain", "cost"])
    scores = rows[["gain", "cost"]].values * [-1 if n == minimise else 1 for n in ("gain", "cost")]
    matched_by = (scores[:, None] <= scores).all(axis=2).sum(axis=1)
    expected = rows[matched_by == 1].sort_values("gain")
    for name in ("gain", "cost", "a", "angle", "b"):
        np.testing.assert_array_equal(found[name], expected[name])


def test_a_front_needs_two_outputs():
    with pytest.raises(InputError, match="two different"):
        sweep.pareto(grid(), "gain", "gain")


@pytest.mark.parametrize(
    "where", ["cost > 0.5", "cost >= 0.5, cost < 0.9, tilt <= 0", "gain < 0.3"]
)
def test_the_compiled_tests_of_long_blocks_agree_with_a_query(where, monkeypatch):
    monkeypatch.setattr("sweep.analysis.streaming.BLOCK_POINTS", 10_000)
    result = grid(digits=1)
    rows = frame(result).query(f"status == 0 and gain == gain and {where.replace(',', ' and')}")
    designs = sweep.best(result, "gain", where=where, top=3)
    assert designs.points_eligible == len(rows)
    assert designs.gain.values.tolist() == rows.gain.nlargest(3).tolist()
