"""[reduce] against `best` and `pareto` of the stored result."""

import shutil
from pathlib import Path

import pytest
import xarray as xr

import sweep
from sweep import InputError
from tests.support.sweeps import interrupt, toy_config

STEPS = {"steps": "min(f, 3)"}  # Most points tie in it.
SECTIONS = [
    {},
    {"maximize": "steps"},
    {"minimise": "twice", "where": "f * a >= 2 m", "allow": "long", "top": 7},
    {"output": "steps", "per": ["gain", "mirrored"], "top": 3},
    {"minimise": "a", "per": "angle", "where": ["f >= 4.5"]},
    {"pareto": ["steps", "a"], "minimise": "a"},
    {"pareto": "f,angle", "minimise": "angle", "allow": "all"},
]
DESIGNS = {
    "grid": {},
    "float32": {"storage": {"dtype": "float32"}},
    "sample": {
        "parameters": {"a": {"min": 0, "max": 3}, "angle": ["0 deg", "50 deg"], "gain": [1, 2]},
        "sample": {"count": 90},
    },
    "cases": {"parameters": {"angle": [0, 1], "gain": [1, 2]}, "points": {"file": "cases.csv"}},
}


def config(**changes):
    return toy_config(**{"derived": STEPS, "options": {"mirrored": [True, False]}} | changes)


def from_stored(result, section):
    if "pareto" not in section:
        return sweep.best(result, **section)
    pair = section["pareto"].split(",") if isinstance(section["pareto"], str) else section["pareto"]
    return sweep.pareto(result, *pair, **{k: v for k, v in section.items() if k != "pareto"})


def assert_same(found, expected):
    for data in (found, expected):
        data.attrs = {k: v for k, v in data.attrs.items() if k not in ("config", "history")}
    xr.testing.assert_identical(found, expected)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("section", SECTIONS)
def test_it_equals_the_stored_result_ties_included(toy, design, section):
    Path("cases.csv").write_text("name,a\n" + "".join(f"n{i % 4},{i % 7 / 2}\n" for i in range(30)))
    plain = config(**DESIGNS[design])
    assert_same(sweep.run(plain | {"reduce": section}), from_stored(sweep.run(plain), section))


@pytest.mark.parametrize(
    ("design", "section"),
    [
        ("cases", {"per": "name", "where": "name != n2"}),
        ("sample", {"per": "point", "allow": "all"}),
        ("sample", {"polish": True}),
    ],
)
def test_labels_points_and_polishing(toy, design, section):
    test_it_equals_the_stored_result_ties_included(toy, design, section)


def test_it_resumes_and_refuses_another_question(toy, cli):
    asked = config(reduce=SECTIONS[3])
    done = interrupt(toy, asked, "best.nc", after=6)
    assert "interrupted" in cli("status", "best.nc").out and not Path("best.nc").exists()
    with pytest.raises(InputError, match=r"\[reduce\]: was"):
        sweep.run(asked | {"reduce": {}}, "best.nc")
    found = sweep.run(asked, "best.nc")
    assert sum(toy.SIZES) <= 702 - done + 50 and [p.name for p in Path().iterdir()] == ["best.nc"]
    xr.testing.assert_equal(sweep.open("best.nc"), found)
    assert_same(found, sweep.best(sweep.run(config()), **SECTIONS[3]))


def test_a_released_checkpoint_goes_on(tmp_path, cli):
    shutil.copytree(Path(__file__).parents[1] / "data" / "winners-1", tmp_path, dirs_exist_ok=True)
    config, output = tmp_path / "config.toml", tmp_path / "stopped.nc"
    assert "resumed   3 points" in cli("run", config, "-o", output).out
    xr.testing.assert_allclose(sweep.open(output), sweep.run(config))


def test_nothing_that_qualifies_and_other_refusals(toy):
    with pytest.raises(sweep.SweepError, match="0 of 702 points qualify"):
        sweep.run(config(reduce={"where": "f > 99"}), "best.nc")
    for section, keywords, message in [
        ({"maximise": "ff"}, {}, "Did you mean 'f'"),
        ({"pareto": "f,a", "top": 2}, {}, "whole front"),
        ({}, {"shards": True}, "stores none"),
    ]:
        with pytest.raises(InputError, match=message):
            sweep.run(config(reduce=section), "best.nc", **keywords)
    assert not list(Path().iterdir())
