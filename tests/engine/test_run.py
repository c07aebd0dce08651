import itertools
import json
import os
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweep
from tests.support.sweeps import assert_same, toy_config

FORMS = [{}, {"shards": True}]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("order", list(itertools.permutations(["gain", "a", "angle"])))
def test_stored_values_land_in_their_places_in_any_order_of_axes(toy, order, form):
    axes = toy_config()["parameters"]
    config = toy_config(20, parameters={name: axes[name] for name in order})
    result = sweep.run(config, "out", **form)
    assert result.f.dims == order and result.f.chunks
    expected = toy.exact(result.a, result.angle, result.gain).transpose(*order)
    np.testing.assert_array_equal(result.f, expected)
    assert_same(result, sweep.run(config))
    assert os.listdir() == ["out"]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("parameters", [{}, {"a": [1]}, {"angle": "5 deg"}])
def test_a_single_point_is_a_sweep(toy, parameters, form):
    config = toy_config(parameters=parameters)
    assert_same(sweep.run(config, "out", **form), sweep.run(config))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("method", ["sobol", "lhs"])
def test_a_sample_crosses_axes_and_ignores_the_blocks(toy, method, form):
    parameters = {
        "gain": [1, 2, 3],
        "a": {"min": 0.1, "max": 3, "scale": "log"},
        "angle": {"min": 0, "max": "64 deg"},
    }
    sample = {"method": method, "count": 64, "seed": 3}
    result = sweep.run(toy_config(2, parameters=parameters, sample=sample), "out", **form)
    assert_same(result, sweep.run(toy_config(500, parameters=parameters, sample=sample), threads=1))
    assert result.f.dims == ("point", "gain")
    assert sorted(result.angle_deg.values.astype(int)) == list(range(64))
    np.testing.assert_array_equal(result.f, toy.exact(result.a, result.angle, result.gain).T)


@pytest.mark.parametrize("form", FORMS)
def test_cases_keep_their_order_and_their_labels_as_text(toy, form):
    Path("in").mkdir()
    Path("in/cases.csv").write_text("θ₀ [deg],a,my/name,twice\n30,2,=кит,1\n10,1,,2\n", "utf-8")
    Path("in/c.toml").write_text(
        'model = "toy"\n[points]\nfile = "cases.csv"\n[parameters]\ngain = [1, 2]\n'
    )
    result = sweep.run("in/c.toml", "out", **form)
    np.testing.assert_allclose(result.f[0], [4.5, 5])
    assert result.my_name.values.tolist() == ["=кит", ""]
    assert result.my_name.attrs["long_name"] == "my/name"
    assert result.twice_label.values.tolist() == ["1", "2"]


@pytest.mark.parametrize("form", FORMS)
def test_float32_and_compression(toy, form):
    axes = {"a": [1, 2], "gain": np.arange(20_000) // 1 * 1e-30}
    storage = {"dtype": "float32", "compression": True}
    result = sweep.run(toy_config(20_000, storage, axes), "out", **form)
    expected = sweep.run(toy_config(20_000, parameters=axes))
    assert result.f.dtype == np.float32 and result.gain.dtype == np.float64
    np.testing.assert_array_equal(result.f, expected.f.astype("float32"))
    with xr.open_dataset(next(Path("out").glob("*.nc")) if form else "out") as file:
        assert file.f.encoding["zlib"]


def test_shards_merge_into_the_file_that_a_plain_run_writes(toy, cli):
    sweep.run(toy_config(), "out.shards", shards=True)
    assert cli("merge", "out.shards", "-o", "merged.nc").code == 0
    assert_same(sweep.open("merged.nc"), sweep.run(toy_config(), "plain.nc"))
    assert cli("merge", "out.shards", "-o", "merged.nc").code == 2


def test_opening_shards_reads_none_of_them(toy, monkeypatch):
    sweep.run(toy_config(), "out", shards=True)
    monkeypatch.setattr("sweep.store.shards.read_shard", None)
    assert sweep.open("out").f.shape == (3, 13, 9)


@pytest.mark.parametrize(("first", "second"), list(itertools.product(FORMS, FORMS)))
def test_a_result_is_replaced_only_when_asked(toy, first, second):
    sweep.run(toy_config(), "out", **first).load()
    other = toy_config(parameters={"a": [1, 2]})
    with pytest.raises(sweep.InputError, match="overwrite=True"):
        sweep.run(other, "out", **second)
    assert sweep.open("out").f.ndim == 3
    assert_same(sweep.run(other, "out", overwrite=True, **second), sweep.run(other))
    assert os.listdir() == ["out"]


def test_a_folder_of_other_files_is_never_replaced(toy):
    Path("mine").mkdir()
    Path("mine/notes.txt").write_text("dear")
    with pytest.raises(sweep.InputError, match=r"notes\.txt"):
        sweep.run(toy_config(), "mine", shards=True, overwrite=True)
    assert os.listdir("mine") == ["notes.txt"]


def test_the_recorded_config_runs_again(toy):
    result = sweep.run(toy_config(options={"mirrored": True}), "out.nc")
    assert_same(sweep.run(json.loads(result.attrs["config"])), result)


def test_the_summary_gives_size_rate_flags_and_the_best_clean_point(toy, cli):
    Path("c.toml").write_text(
        'model = "toy"\n[parameters]\na = [0, 1, 2.6]\nangle = ["0 deg", "30 deg"]\n'
        "[storage]\nblock_points = 2"
    )
    run = cli("run", "c.toml")
    assert run.code == 0 and "100% of 6 points" in run.err
    for words in ("c.nc", "kB", "points/s", "2 (33.3%)", "f = 3.5 at a = 1 m, angle = 30°"):
        assert words in run.out
    info = cli("info", "c.nc")
    assert "0° to 30°" in info.out and "0 to 4.14" in info.out and "2 (33.3%)" in info.out
    quiet = cli("run", "c.toml", "--overwrite", "--quiet")
    assert (quiet.code, quiet.out, quiet.err) == (0, "", "")


def test_plan_writes_nothing_and_computes_a_sliver(toy, cli):
    axes = "\n".join(f"{n} = {{ start = 0, stop = 1, num = 1e5 }}" for n in ("a", "angle"))
    Path("c.toml").write_text(f'model = "toy"\n[parameters]\n{axes}')
    plan = cli("plan", "c.toml")
    assert "10,000,000,000" in plan.out and "90 GB" in plan.out and "about" in plan.out
    assert sum(toy.SIZES) < 1e7 and os.listdir() == ["c.toml"]
