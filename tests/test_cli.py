import json

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.config import examples
from sweep.config.loading import load_config, read_config
from sweep.models import get_model, model_names
from sweep.models.validation import Check


def test_eval_prints_one_flat_strict_json_object(cli):
    run = cli("eval", "foil", "theta0=80deg", "X=-0.5", "--outputs", "CT,efficiency", "--json")
    expected = sweep.evaluate("foil", ["CT", "efficiency"], theta0=np.radians(80), X=-0.5)
    values = {"CT": expected.CT.item(), "efficiency": None, "status": expected.status.item()}
    assert json.loads(run.out) == values


def test_eval_names_the_flags(cli, toy):
    assert "long" in cli("eval", "toy", "a=3").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["eval", "fol"], "Did you mean 'foil'"),
        (["eval", "foil", "Sh"], "name=value"),
        (["eval", "foil", "Sh=1", "Sh=2"], "twice"),
        (["eval", "foil", "Sh=0,5"], "0.5"),
        (["eval", "foil", "--nonsense"], "nonsense"),
        (["run"], "CONFIG"),
        (["run", "absent.toml"], "absent.toml"),
        (["run", examples.FOLDER / "thrust.toml", "-o", "absent/out.nc"], "does not exist"),
        (["info", "absent.nc"], "does not exist"),
        (["info", "."], "not one of shards"),
        (["info", __file__], "cannot be read as NetCDF"),
        (["status", "absent.nc"], "does not exist"),
        (["bench", "--seconds", "0"], "above 0"),
        (["validate", "fol"], "Did you mean 'foil'"),
    ],
)
def test_bad_input_exits_2(cli, toy, arguments, words):
    run = cli(*arguments)
    assert run.code == 2 and words.lower() in run.err.lower() and not run.out


def test_another_programs_file_is_not_taken_for_a_result(cli, toy):
    xr.Dataset({"CT": ("x", [1.0])}).to_netcdf("other.nc")
    assert "not a foil-sweep result" in cli("info", "other.nc").err


@pytest.mark.parametrize("name", model_names())
def test_models_shows_every_declared_name(cli, name):
    model, out = get_model(name), cli("models", name).out
    names = [item.name for item in (*model.parameters, *model.options, *model.outputs)]
    assert all(name in out for name in names)
    for group in (model.parameters + model.options, model.outputs + model.options):
        assert len({item.name for item in group}) == len(group)  # A parameter may be an output too.
    assert all(4 <= flag.bit <= 64 for flag in model.flags)


@pytest.mark.parametrize("path", sorted(examples.FOLDER.glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_config_is_valid(path):
    assert "lookup" in read_config(path)[0] or load_config(path).design.points > 1


def test_examples_never_replace_a_users_copy(cli, tmp_path):
    (tmp_path / "thrust.toml").write_text("mine")
    assert cli("examples", tmp_path).code == 0
    assert (tmp_path / "thrust.toml").read_text() == "mine" and (tmp_path / "cases.csv").exists()


def test_validate_exits_1_on_a_mismatch_alone(cli, monkeypatch):
    checks = [
        Check("T", "a", 1, 1, 0.1),
        Check("T", "b", 9, 2, 0.1, 2),
        Check("T", "c", 1, 5, None),
    ]
    monkeypatch.setattr("sweep.models.validation.checks_of", lambda source: checks)
    run = cli("validate", "foil")
    assert run.code == 0 and "1 ok, 1 misprint, 1 not reproduced" in run.out
    checks.append(Check("T", "d", 1, float("nan"), 0.1))
    assert cli("validate", "foil").code == 1


def test_bench_reports_each_config(cli):
    rows = json.loads(cli("bench", "--seconds", "0.01", "--threads", "1", "--json").out)
    assert [row["config"] for row in rows] == ["bench_grid.toml", "bench_scattered.toml"]
    assert all(row["cores"] == 1 and row["points_per_second"] > 0 for row in rows)
