"""What the product writes, it accepts back."""

import json

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep import InputError, SweepWarning
from sweep.config.loading import load_config
from sweep.models import get_model, model_names

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    path = tmp_path_factory.mktemp("cases") / "cases.csv"
    path.write_text("name,Sh,theta0 [deg]\na,0.5,20\nb,0.6,30\nc,0.7,25\n")
    sections = {"points": {"file": path}, "options": {"closure": ["published", "wake"]}}
    return sweep.run({"model": "foil", "outputs": "CT", **sections})


def test_a_designs_coordinates_are_inputs(cases):
    design = sweep.best(cases, "CT", allow="all", at={"closure": "wake"})
    assert {"name", "point", "theta0_deg", "closure"} <= set(design.coords)
    assert sweep.evaluate("foil", "CT", **design.coords).CT.item() == pytest.approx(
        design.CT.item()
    )
    plain = {name: design[name].item() for name in ("Sh", "theta0", "closure")}
    history = sweep.history("foil", 8, **design.coords)
    xr.testing.assert_equal(history, sweep.history("foil", 8, **plain))


def test_ranked_designs_are_too(cases):
    designs = sweep.best(cases, "CT", allow="all", at={"closure": "wake"}, top=2)
    again = sweep.evaluate("foil", "CT", **designs.coords)
    np.testing.assert_allclose(again.CT, designs.CT)
    assert again["name"].values.tolist() == designs["name"].values.tolist()
    with pytest.raises(InputError, match="closure takes one value"):
        sweep.evaluate("foil", "CT", **cases.coords)


@pytest.mark.parametrize(
    "degrees", [[20, 30], np.array([20, 30]), xr.DataArray([20, 30], dims="point")]
)
def test_an_angle_in_degrees_by_its_name(degrees):
    right = sweep.evaluate("foil", "CT", theta0=["20 deg", "30 deg"])
    xr.testing.assert_equal(sweep.evaluate("foil", "CT", theta0_deg=degrees), right)
    assert right.CT[0] == sweep.evaluate("foil", "CT", theta0_deg=degrees[0]).CT


def test_a_twin_must_agree_and_a_stray_coordinate_is_named():
    with pytest.raises(InputError, match="theta0_deg does not agree"):
        sweep.evaluate("foil", "CT", theta0=0.3, theta0_deg=30)
    with pytest.raises(InputError, match="Unknown foil input 'Sh_deg'"):
        sweep.evaluate("foil", "CT", Sh_deg=30)
    with pytest.raises(InputError, match="Did you mean 'theta0'"):
        sweep.evaluate("foil", "CT", **xr.Dataset(coords={"thetaO": 0.3}).coords)
    with pytest.warns(SweepWarning, match="coordinate tilt is not an input"):
        sweep.evaluate("foil", "CT", **xr.Dataset(coords={"tilt": 0.3}).coords)


@pytest.mark.parametrize("radians", [False, True])
def test_an_export_is_a_case_file(cases, tmp_path, radians):
    first = cases
    for path in tmp_path / "once.csv", tmp_path / "twice.csv":
        sweep.export(first, path, radians=radians)
        first = sweep.run({"model": "foil", "outputs": "CT", "points": {"file": path}})
        np.testing.assert_allclose(first.CT.values, cases.CT.values.ravel(), rtol=1e-12)


def all_outputs(model, **sections):
    return set(load_config({"model": model, "outputs": "all", **sections}).request.outputs)


@pytest.mark.parametrize("model", model_names())
def test_all_outputs_hold_the_main_ones(model):
    main = load_config({"model": model}).request.outputs  # Less those that are inputs here.
    assert main and all_outputs(model) >= set(main)


def test_all_outputs_are_those_that_the_inputs_allow(tmp_path):
    (tmp_path / "cases.csv").write_text("speed,area,Sh,h0,theta0,X\n2,0.1,1,1,0.5,0\n")
    assert "thrust" not in all_outputs("foil")
    assert {"thrust", "power"} <= all_outputs("foil", points={"file": tmp_path / "cases.csv"})
    assert "CP" not in all_outputs("foil", options={"method": ["periodic", "series"]})
    with pytest.raises(InputError, match="frequency needs"):
        all_outputs("foil", parameters={"frequency": 1})


def test_all_outputs_at_one_point(cli):
    names = {output.name for output in get_model("wave_wing").outputs}
    assert set(sweep.evaluate("wave_wing", "all")) == names | {"status"}
    found = json.loads(cli("eval", "wave_wing", "alpha_m_deg=14", "--outputs", "all", "--json").out)
    assert found["v_max"] == sweep.evaluate("wave_wing", alpha_m="14 deg").v_max and names <= set(
        found
    )


def test_an_export_with_outputs_that_can_be_inputs_is_a_case_file(tmp_path):
    fixed = {"h0": 0.75, "X": 0.0}
    axes = {"St": [0.2, 0.3], "attack_max": ["15 deg", "20 deg"]}
    asked = {"model": "foil", "outputs": ["Sh", "CT", "theta0"]}
    result = sweep.run(asked | {"parameters": axes | fixed})
    sweep.export(result, tmp_path / "map.csv")
    again = sweep.run(asked | {"parameters": fixed, "points": {"file": tmp_path / "map.csv"}})
    for name in asked["outputs"]:
        np.testing.assert_allclose(again[name], result[name].values.ravel(), rtol=1e-12)
