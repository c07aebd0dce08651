"""Options that vary, and the designs that `best`, `pareto` and [reduce] give."""

import numpy as np
import pytest

import sweep
from sweep.analysis.result import Result
from sweep.plots.layout import Layout, choose_layout
from tests.analysis.results import grid
from tests.plots.reading import caption, contours, curves, star, words

CLOSURES = ["published", "wake"]
AXES = {"St": np.linspace(0.2, 0.4, 7), "theta0": np.linspace(0.4, 0.7, 6)}


@pytest.fixture(scope="module")
def two():
    config = {"model": "foil", "options": {"closure": CLOSURES}, "parameters": AXES}
    return sweep.run(config | {"outputs": ["CT", "efficiency"]})


@pytest.mark.parametrize(
    ("sides", "room", "layout"),
    [
        ((None, None, None), 9, Layout("St", "theta0", None, ("closure",))),
        (("theta0", "St", "closure"), 9, Layout("theta0", "St", None, ("closure",))),
        (("St", None, None), 9, Layout("St", None, "theta0", ("closure",))),
        (("St", None, "closure"), 9, Layout("St", None, "closure")),
        ((None, None, None), 1, Layout("St", "theta0")),
    ],
)
def test_an_option_that_varies_is_shown_at_every_value(two, sides, room, layout):
    assert choose_layout(Result.open(two), *sides, room) == layout


def test_two_closures_get_a_map_each_on_one_colour_scale(two):
    unequal = two.assign(CT=two.CT.where(two.closure == "wake", two.CT / 2))
    *maps, _ = sweep.plot(unequal).axes
    assert [axes.get_title() for axes in maps] == [f"closure = {name}" for name in CLOSURES]
    first, second = (contours(axes, filled=True)[0] for axes in maps)
    np.testing.assert_array_equal(first.levels, second.levels)
    assert [first.zmax, second.zmax] == unequal.CT.max(["St", "theta0"]).values.tolist()
    assert (len(maps[0].lines), len(maps[1].lines)) == (0, 1)


def test_two_closures_get_a_curve_each(two):
    line = two.isel(theta0=5)
    solid, _ = curves(sweep.plot(line, allow="all").axes[0])
    np.testing.assert_array_equal(solid, line.CT.transpose("closure", "St"))


def test_two_closures_get_a_front_each(two):
    axes = sweep.plot(two, pareto="CT,efficiency").axes[0]
    for name, line in zip(CLOSURES, axes.lines, strict=False):
        front = sweep.pareto(two, "CT", "efficiency", at={"closure": name})
        np.testing.assert_array_equal(line.get_xydata().T, [front.CT, front.efficiency])


def test_a_column_of_closures_colours_the_cases(tmp_path):
    rows = [f"{n},{c},{Sh}" for n, Sh in (("slow", 0.5), ("fast", 0.6)) for c in CLOSURES]
    (tmp_path / "cases.csv").write_text("\n".join(["name,closure,Sh", *rows]))
    result = sweep.run({"model": "foil", "points": {"file": str(tmp_path / "cases.csv")}})
    assert choose_layout(Result.open(result), None, None, None) == Layout("name", by="closure")
    history = sweep.plot(result, "CT,CT", detail="history", at={"point": 1}).axes[0].lines[0]
    assert history.get_ydata().mean() == pytest.approx(result.CT[1].item(), abs=1e-7)


def test_designs_are_drawn_for_their_own_goal_and_constraints():
    designs = sweep.best(grid(), minimise="cost", where="gain >= 0.9", per="a")
    assert designs.cost.isnull().any()
    figure = sweep.plot(designs)
    np.testing.assert_array_equal(curves(figure.axes[0])[0][0], designs.cost)
    assert star(figure.axes[0])[1] == designs.cost.min()
    assert "designs of lowest cost over θ, b" in caption(figure)
    assert "gain ≥ 0.9" in caption(figure) and "not computed" not in words(figure)


def test_a_front_is_drawn_as_a_front():
    front = sweep.pareto(grid(), "gain", "cost", minimise="cost")
    (line,) = sweep.plot(front).axes[0].lines
    np.testing.assert_array_equal(line.get_xydata().T, [front.gain, front.cost])


def test_a_reduced_sweep_is_drawn_from_its_file(tmp_path):
    config = {"model": "foil", "parameters": AXES, "derived": {"twice": "2 * CT"}}
    designs = sweep.run(
        config | {"reduce": {"maximise": "twice", "per": ["St"]}}, tmp_path / "r.nc"
    )
    axes = sweep.plot(tmp_path / "r.nc").axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("St", "twice")
    np.testing.assert_array_equal(curves(axes)[0][0], designs.twice)
