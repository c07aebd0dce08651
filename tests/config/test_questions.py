"""Options as axes, [derived], [solve], normal samples, and values that replace a config's."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import brentq

import sweep
from sweep import InputError, SweepWarning
from tests.support.sweeps import assert_same, interrupt, toy_config

FIN = {"chord": 0.125, "area": 0.1, "heave": 0.15, "X": 0.0, "theta0": "30 deg"}
CRUISE = {
    "model": "foil",
    "outputs": ["efficiency", "power"],
    "parameters": FIN | {"frequency": [1.5, 2.0, 2.5]},
    "derived": {"drag": "0.5 * density * 0.05 * speed**2", "cost": "power / speed"},
    "solve": {"speed": {"min": 0.5, "max": "10 kn", "where": "thrust == drag"}},
}


@pytest.mark.parametrize("block_points", [1, 5, 1000])
@pytest.mark.parametrize("shards", [False, True])
def test_options_as_axes_give_each_option_its_own_run(tmp_path, block_points, shards):
    options = {"closure": ["wake", "Published"], "small_angle": [True, False]}
    config = {"model": "foil", "parameters": {"Sh": [0.4, 0.8], "X": [0, 0.2, 0.3]}}
    storage = {"block_points": block_points}
    result = sweep.run(
        config | {"options": options, "storage": storage}, tmp_path / "o", shards=shards
    )
    assert result.CT.dims == ("closure", "small_angle", "Sh", "X")
    assert result.closure.values.tolist() == ["wake", "published"]
    for closure in result.closure.values:
        for small in ("true", "false"):
            alone = sweep.run(config, closure=closure, small_angle=small)
            np.testing.assert_allclose(
                result.CT.sel(closure=closure, small_angle=small), alone.CT, 1e-12
            )
    design = sweep.best(
        result, at={"closure": "wake", "small_angle": False}, allow="all", polish=True
    )
    again = sweep.evaluate("foil", Sh=design.Sh, X=design.X, closure="wake", small_angle=False)
    assert design.CT.item() == pytest.approx(again.CT.item(), rel=1e-12)


def test_a_numeric_option_is_an_axis():
    result = sweep.run({"model": "foil", "options": {"stall_angle": ["40 deg", "1 deg"]}})
    assert result.status.values.tolist() == [4, 0] and result.stall_angle.units == "rad"


def test_a_column_of_cases_may_be_an_option(toy):
    Path("cases.csv").write_text("name,a,Mirrored\nx,1,TRUE\ny,2,false\nz,0.5,true\n")
    config = toy_config(2, parameters={"gain": [1, 2]}, points={"file": "cases.csv"})
    result = sweep.run(config, "out.nc")
    expected = toy.exact(result.a, 0.5, result.gain) * np.array([-1, 1, -1])
    np.testing.assert_allclose(result.f, expected.T)
    assert result.mirrored.values.tolist() == ["true", "false", "true"]
    with pytest.raises(InputError, match=r"both under \[options\] and in the cases"):
        sweep.run(config, mirrored=True)
    Path("cases.csv").write_text("a,mirrored\n1,maybe\n")
    with pytest.warns(SweepWarning, match="only a label"):
        assert sweep.run(config).mirrored_label.item() == "maybe"
    Path("cases.csv").write_text("a,mirrored\n1,maybe\n2,true\n")
    with pytest.raises(InputError, match="Unknown value of mirrored 'maybe'"):
        sweep.run(config)


def test_questions_resume_and_are_reused_only_as_they_were_asked(toy):
    config = toy_config(options={"mirrored": [False, True]}, derived={"g": "f * a"})
    interrupt(toy, config, "out.nc")
    for change in ({"derived": {"g": "f + gain"}}, {"options": {"mirrored": [True, False]}}):
        with pytest.raises(InputError, match="different sweep"):
            sweep.run(config | change, "out.nc")
    result = sweep.run(config, "out.nc")
    np.testing.assert_array_equal(result.g, result.f * result.a)
    assert result.g.units == "m"
    expected = sweep.run(config, mirrored=[True, False], gain=[2, 3])
    toy.SIZES.clear()
    assert_same(sweep.run(config, reuse="out.nc", mirrored=[True, False], gain=[2, 3]), expected)
    assert sum(toy.SIZES) == expected.f.size / 2
    with pytest.raises(InputError, match=r"its \[derived\] differs"):
        sweep.run(config | {"derived": {"g": "f"}}, reuse="out.nc")


def test_the_cruise_speed_is_where_thrust_meets_drag(tmp_path):
    result = sweep.run(CRUISE, tmp_path / "cruise.nc").load()
    assert list(result) == ["efficiency", "power", "speed", "drag", "cost", "roots", "status"]
    assert (result.drag.units, result.cost.units, result.speed.units) == ("N", "N", "m s-1")

    def excess(speed, frequency):
        thrust = sweep.evaluate("foil", "thrust", speed=speed, frequency=frequency, **FIN).thrust
        return thrust.item() - 25 * speed**2

    expected = [brentq(excess, 0.5, 5, (f,), xtol=1e-13) for f in result.frequency.values]
    np.testing.assert_allclose(result.speed, expected, rtol=1e-9)
    design = sweep.best(result, minimise="cost", where="speed >= 1.9 m/s", allow="all", polish=True)
    assert design.speed.item() == pytest.approx(1.9, rel=1e-7)
    assert excess(design.speed.item(), design.frequency.item()) == pytest.approx(0, abs=1e-6)
    assert sweep.plot(result, detail="history", allow="all").axes


def test_a_solved_table_is_built_to_an_accuracy():
    ranged = {"parameters": FIN | {"frequency": {"min": 1.5, "max": 2.5}}}
    grid = sweep.run(
        CRUISE | ranged | {"lookup": {"error": {"speed": 1e-6}, "samples": 200}}, threads=1
    )
    exact = sweep.run(CRUISE, frequency=1.77).speed.item()
    assert sweep.Lookup(grid, "speed")(frequency=1.77) == pytest.approx(exact, abs=1e-6)


def test_no_root_is_flagged_and_counted_and_several_are_warned_of(toy, cli):
    Path("c.toml").write_text(
        'model = "toy"\n[parameters]\nangle = 0\ngain = [1, 3, 5]\n'
        '[solve]\na = { min = 0, max = 9, where = "f == gain" }\n'
    )
    with pytest.warns(SweepWarning, match="several roots at 2 points"):
        result = sweep.run("c.toml")
    np.testing.assert_allclose(result.a, [2 - np.sqrt(3), 1, np.nan], rtol=1e-9)
    assert result.status.values.tolist() == [0, 0, 2] and result.roots.values.tolist() == [2, 2, 0]
    run = cli("run", "c.toml")
    assert "not_converged  1 (33.3%)" in run.out and "took the lowest" in run.err


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"derived": {"CT": "2"}}, "taken, by CT"),
        ({"derived": {"a b": "2"}}, "a name is"),
        ({"derived": {"drag": 3}}, "formula in quotes"),
        ({"derived": {"drag": "later", "later": "1"}}, "derived.drag: Unknown name 'later'"),
        ({"derived": {"drag": "2 * alpha0"}}, "reads alpha0, which has no value"),
        ({"derived": {"drag": "power"}}, "mixes N with W"),
        ({"derived": {"drag": {"formula": "2 * speed", "unit": "kN"}}}, "write unit = 'N'"),
        ({"derived": {"drag": {"formula": "speed", "unit": "N"}}}, "mixes m s-1 with N"),
        ({"solve": {"speed": {"min": 1, "max": 2, "where": "thrust >= 1"}}}, "one equation"),
        ({"solve": {"speed": {"min": 2, "max": 1, "where": "thrust == 1"}}}, "min first"),
        ({"solve": {"speed": {"min": 1, "max": 2, "where": "alpha_max == 20"}}}, "radians"),
        ({"solve": {"X": {"min": 0, "max": 1, "where": "CT == 1"}}}, "Take it out of"),
        ({"options": {"closure": ["wake", "WAKE"]}}, "a value twice"),
        ({"options": {"closure": []}}, "a list of values"),
        ({"options": {"derivatives": ["a.csv", "b.csv"]}}, "one table"),
    ],
)
def test_bad_questions_are_explained(change, message):
    with pytest.raises(InputError, match=message):
        sweep.run(CRUISE | change)


def test_samples_follow_their_distributions(toy):
    parameters = {
        "angle": {"mean": "20 deg", "sd": "2 deg"},
        "a": {"distribution": "log-normal", "mean": "80 cm", "sd": 0.2},
        "gain": {"mean": 1, "sd": 0.5, "min": 0.5, "max": 3},
    }
    result = sweep.run(toy_config(1000, parameters=parameters, sample={"count": 4096}))
    shape = np.sqrt(np.log(1 + 0.25**2))
    lognormal = stats.lognorm(shape, scale=0.8 / np.sqrt(1 + 0.25**2))
    assert (lognormal.mean(), lognormal.std()) == pytest.approx((0.8, 0.2))
    laws = {"angle_deg": stats.norm(20, 2), "a": lognormal, "gain": stats.truncnorm(-1, 4, 1, 0.5)}
    for name, law in laws.items():
        assert stats.kstest(result[name], law.cdf).statistic < 2 / 4096
    with pytest.raises(InputError, match="sd has no unit"):
        sweep.run(toy_config(parameters={"angle": {"mean": "9 deg", "sd": 1}}, sample={"count": 4}))


def test_the_command_replaces_values_and_shows_the_defaults(toy, cli):
    Path("c.toml").write_text('model = "toy"\n[parameters]\nA = [1, 2]\n"θ₀" = 0.1\n')
    run = cli("run", "c.toml", "angle=10deg,20deg,30deg", "a=50cm", "mirrored=true")
    result = sweep.open("c.nc")
    np.testing.assert_allclose(result.f, -toy.exact(0.5, np.radians([10, 20, 30]), 1))
    assert (
        json.loads(result.config)["parameters"]["a"] == "50cm" and "defaults  gain = 1" in run.out
    )
    assert "For a decimal" in cli("run", "c.toml", "a=1,5", "--overwrite").err
    assert "Did you mean 'gain'" in cli("run", "c.toml", "gian=1").err
    assert "Defaults: angle = 28.6479°, gain = 1." in cli("eval", "toy", "a=1").err


def test_commands_select_on_an_axis_of_labels_and_take_all_outputs(toy, cli):
    sweep.run(toy_config(parameters={"a": [1, 2]}, options={"mirrored": [False, True]}), "o.nc")
    assert "mirrored=false in a command" in cli("lookup", "o.nc", "a=1").err
    found = json.loads(cli("lookup", "o.nc", "a=1", "Mirrored=TRUE", "--json").out)
    assert found["f"] == pytest.approx(-toy.exact(1, 0.5, 1))
    assert cli("export", "o.nc", "--outputs", "all").out == cli("export", "o.nc").out != ""
