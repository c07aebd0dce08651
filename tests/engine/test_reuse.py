from pathlib import Path

import pytest

import sweep
from tests.support.sweeps import assert_same, toy_config

OLD = {"a": [0, 1, 2, 3], "angle": [0.1, 0.2, 0.3], "gain": 2}


@pytest.mark.parametrize("shards", [False, True])
@pytest.mark.parametrize(
    ("new", "computed"),
    [
        (OLD, 0),
        (OLD | {"a": {"start": 0, "stop": 3, "step": 0.5}}, 9),
        (OLD | {"a": [0, 0.3, 1, 3, 4], "angle": [0, 0.1, 0.3]}, 9),
        ({"gain": [1, 2], "angle": [0.1, 0.2, 0.3, 0.4], "a": [1, 2]}, 10),
        (OLD | {"a": 2}, 0),
        ({"a": 1, "angle": 0.2, "gain": 2}, 0),
    ],
)
def test_only_new_points_are_computed(toy, new, computed, shards):
    sweep.run(toy_config(5, parameters=OLD), "old", shards=shards)
    toy.SIZES.clear()
    result = sweep.run(toy_config(8, parameters=new), "new.nc", reuse="old")
    assert sum(toy.SIZES) == computed
    assert_same(result, sweep.run(toy_config(parameters=new)))


def test_a_result_grows_in_place(toy):
    sweep.run(toy_config(parameters=OLD), "out.nc")
    new = toy_config(parameters=OLD | {"gain": [2, 3]})
    assert_same(sweep.run(new, "out.nc", reuse="out.nc", overwrite=True), sweep.run(new))


def test_a_longer_sobol_sample_reuses_the_shorter(toy):
    def config(count):
        parameters = {"a": {"min": 0, "max": 3}, "gain": [1, 2]}
        return toy_config(14, parameters=parameters, sample={"count": count})

    sweep.run(config(20), "old.nc")
    toy.SIZES.clear()
    result = sweep.run(config(50), reuse="old.nc")
    assert sum(toy.SIZES) == 60
    assert_same(result, sweep.run(config(50)))


def test_an_edited_case_is_computed_again(toy):
    config = toy_config(parameters={}, points={"file": "cases.csv"})
    Path("cases.csv").write_text("a,gain\n1,1\n2,1\n3,1\n")
    sweep.run(config, "old.nc")
    Path("cases.csv").write_text("a,gain\n1,1\n2,5\n3,1\n4,1\n")
    toy.SIZES.clear()
    result = sweep.run(config, reuse="old.nc")
    assert sum(toy.SIZES) == 2
    assert_same(result, sweep.run(config))


@pytest.mark.parametrize(
    ("old", "reason"),
    [
        ({"options": {"mirrored": True}}, "option mirrored is True"),
        ({"outputs": ["f"]}, "it holds f, status"),
        ({"storage": {"dtype": "float32"}}, "float32"),
        ({"parameters": OLD | {"gain": 3}}, "no value of gain"),
    ],
)
def test_a_different_sweep_is_refused(toy, old, reason):
    config = toy_config(parameters=OLD)
    sweep.run(config | old, "old.nc")
    with pytest.raises(sweep.InputError, match=reason):
        sweep.run(config, reuse="old.nc")
