"""CF compliance, and the stored forms of each format version, which must open for ever."""

import shutil
import subprocess
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.store.lazy import open_lazily
from sweep.store.provenance import stored_options
from sweep.store.saving import save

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


LABELS = ["Ångström 1", "", "быстро "]


@pytest.fixture(scope="module")
def labelled(tmp_path_factory):
    """A file from each of the three writers, with text that is not ASCII."""
    folder = tmp_path_factory.mktemp("labelled")
    rows = "".join(f'"{label}",{i + 1}\n' for i, label in enumerate(LABELS))
    (folder / "cases.csv").write_text("name,Sh\n" + rows, "utf-8")
    config = {"model": "foil", "points": {"file": folder / "cases.csv"}}
    config["parameters"] = {"theta0": ["10 deg", "20 deg"]}
    sweep.run(config, folder / "plain.nc")
    sweep.run(config | {"storage": {"block_points": 6}}, folder / "shards", shards=True)
    sweep.merge(folder / "shards", folder / "packed.nc", compression=1)
    names = ("plain.nc", "packed.nc", "shards/block-0000000.nc")
    return sweep.run(config), [folder / name for name in names]


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_xarray_reads_the_text_back(labelled, engine):
    if engine == "h5netcdf":
        pytest.importorskip("h5netcdf")
    expected, files = labelled
    assert expected.theta0.symbol == "θ₀" and expected.name[0] == LABELS[0]
    for path in files:
        found = xr.load_dataset(path, engine=engine)
        xr.testing.assert_identical(found.drop_attrs(deep=False), expected.drop_attrs(deep=False))
        assert found.references == expected.references


def test_octave_lists_and_reads_a_result(labelled):
    octave = ["octave", "--no-gui", "--quiet", "--eval"]
    if not shutil.which("octave") or subprocess.run([*octave, "pkg load netcdf"]).returncode:
        pytest.skip("needs Octave and its package netcdf")
    expected, files = labelled
    script = "".join(
        f"ncdisp('{path}'); printf('CT=%.17g\\n', ncread('{path}', 'CT')(1));" for path in files
    )
    out = subprocess.check_output([*octave, f"pkg load netcdf; {script}"], encoding="utf-8")
    assert out.count(f"CT={expected.CT[0, 0].item():.17g}") == len(files) and "θ₀" in out


def test_one_long_label_does_not_pad_all_the_others(tmp_path):
    notes = np.array(["long " * 2000, *["short"] * 5000], object)
    save(xr.Dataset(coords={"note": ("point", notes)}), tmp_path / "notes.nc")
    assert (tmp_path / "notes.nc").stat().st_size < 10**6
    assert (xr.load_dataset(tmp_path / "notes.nc").note == notes).all()


def test_an_axis_of_labels_reads_back(tmp_path):
    data = xr.Dataset({"f": ("closure", [1.0, 2.0])}, {"closure": ["wake", "θ"], "kind": "one"})
    save(data, tmp_path / "axis.nc")
    for found in (xr.load_dataset(tmp_path / "axis.nc"), open_lazily(tmp_path / "axis.nc")):
        xr.testing.assert_identical(found.compute(), data)
        assert found.f.sel(closure="θ") == 2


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
