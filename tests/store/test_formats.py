"""CF compliance, and the stored forms of each format version, which must open for ever."""

import shutil
import subprocess
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest

import sweep
from sweep.store.provenance import stored_options

FORMAT_1 = Path(__file__).parents[1] / "data" / "format-1"


def test_results_pass_the_strict_cf_check(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("cases.csv").write_text("name,Sh\nslow,0.5\nfast,1\n")
    axes = {"theta0": ["10 deg", "20 deg"], "X": [0, 0.3], "phi": "80 deg"}
    grid = {"model": "foil", "outputs": ["CT", "efficiency", "error"], "parameters": axes}
    sample = {"parameters": axes | {"delta0": {"min": 0, "max": "9 deg"}}, "sample": {"count": 4}}
    sweep.run(grid, "grid.nc")
    sweep.run(grid | {"points": {"file": "cases.csv"}}, "cases.nc")
    sweep.run(grid | sample | {"storage": {"dtype": "float32", "compression": 1}}, "sample.nc")
    sweep.run(grid, "shards", shards=True)
    checker = Path(sys.executable).with_name("compliance-checker")
    files = ["grid.nc", "cases.nc", "sample.nc", "shards/block-0000000.nc"]
    run = subprocess.run([checker, "-t", "cf:1.11", "-c", "strict", *files], capture_output=True)
    assert run.stdout.count(b"All tests passed") == len(files), run.stdout.decode()


@pytest.mark.parametrize("name", ["file.nc", "folder.shards", "stopped.nc.partial"])
def test_format_1_opens_whole(name):
    result = sweep.open(FORMAT_1 / name)
    assert result.CT.dims == ("point", "theta0") and result.status.dtype == np.uint8
    assert result.name.values.tolist() == ["slow", "fast"]
    assert result.theta0_deg.values.tolist() == [10, 20, 30]
    fresh = sweep.evaluate("foil", Sh=result.Sh, theta0=result.theta0, **stored_options(result))
    done = result.status != 128
    assert done.sum() == (3 if name.endswith(".partial") else 6)
    np.testing.assert_allclose(result.CT, fresh.CT.where(done), rtol=0, atol=1e-7)


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    path = shutil.copy(FORMAT_1 / "file.nc", tmp_path)
    with netCDF4.Dataset(path, "a") as file:
        file.format_version = 99
    with pytest.raises(sweep.InputError, match="Upgrade"):
        sweep.open(path)
