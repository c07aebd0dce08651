"""Results after ordinary steps in xarray."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep import InputError, SweepWarning

AXES = {"Sh": [0.3, 0.5, 0.7, 0.9], "theta0": ["10 deg", "20 deg", "30 deg"], "St": 0.3}
CONFIG = {"model": "foil", "outputs": ["efficiency", "CT"], "parameters": AXES}


def as_netcdf3(result):
    result.to_netcdf("three.nc", format="NETCDF3_64BIT")
    return "three.nc"


@pytest.fixture
def result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return sweep.run(CONFIG, "small.nc")


@pytest.mark.filterwarnings("error::sweep.SweepWarning")
@pytest.mark.parametrize(
    "step",
    [
        lambda r: r.where(r.status == 0),
        lambda r: r.reindex(Sh=[0.1, 0.3, 0.5, 0.7, 0.9]),
        lambda r: r.swap_dims(theta0="theta0_deg"),
        lambda r: xr.concat([r.isel(Sh=[2, 3]), r.isel(Sh=[0, 1])], "Sh", data_vars="all"),
        lambda r: r.assign(twice=2 * r.CT).transpose(),
        lambda r: r.stack(case=["Sh", "theta0"]),
        lambda r: r.set_coords("status"),
        lambda r: as_netcdf3(r.compute()),
    ],
)
def test_the_best_point_stays_the_best(result, step):
    clean = result.CT.where(result.status == 0).compute()
    changed, top = step(result), clean.isel(clean.argmax(...))
    assert clean.max() < result.CT.max()
    for design in (
        sweep.best(changed, "CT"),
        sweep.pareto(changed, "CT", "efficiency").isel(design=-1),
    ):
        assert (design.CT, design.Sh, design.theta0) == (top, top.Sh, top.theta0)
    assert sweep.export(changed, io.StringIO(), allow="none") == clean.count()
    assert sweep.plot(changed, outputs="CT").axes


def test_interpolated_points_beside_a_flag_are_not_clean(result):
    between = result.interp(theta0=np.radians([13, 29, 50]))
    with pytest.warns(SweepWarning, match="interpolated"):
        designs = sweep.best(between, "CT", top=12)
    assert designs.CT.size == (between.status == 0).sum() < between.CT.count()


def test_one_variable_is_searched_with_a_warning(result):
    with pytest.warns(SweepWarning, match="without its `status`"):
        assert sweep.best(result.efficiency).efficiency == result.efficiency.max()
    with pytest.raises(InputError, match="not a DataFrame"):
        sweep.best(result.to_dataframe())
    with pytest.raises(InputError, match="does not line up"):
        sweep.best(result, where=result.CT.isel(Sh=[0, 1]) > 0)


def test_polishing_refuses_values_that_the_model_does_not_give(result):
    wake = sweep.run(CONFIG, closure="wake")
    for changed in (result.assign(CT=0.8 * result.CT), xr.concat([result, wake], "run")):
        with pytest.raises(InputError, match="edited, interpolated, joined"):
            sweep.best(changed, "CT", polish=True)
    named = xr.concat([result, wake], xr.DataArray(["published", "wake"], dims="closure"))
    assert sweep.best(named, "CT", polish=True).CT >= sweep.best(wake, "CT").CT


def test_one_rule_chooses_the_goal_and_it_is_printed(result, cli):
    Path("c.toml").write_text(
        'model = "foil"\noutputs = ["error", "CP", "CT"]\n[parameters]\nSh = [0.6, 0.7]'
    )
    assert "least CP" in cli("run", "c.toml").out
    assert "Goal: lowest CP." in cli("best", "c.nc", "-o", "b.json").err
    assert json.loads(Path("b.json").read_text())[0]["CP"] == sweep.open("c.nc").CP.min()
    assert sweep.best(result).goal == "highest efficiency"
    assert "is a config, not a result" in cli("best", "c.toml").err
    with pytest.raises(InputError, match="overwrite=True"):
        sweep.run(CONFIG, "small.nc")
