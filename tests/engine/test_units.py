"""A unit is honoured at every place where a value enters."""

import json

import numpy as np
import pint
import pytest
import xarray as xr

import sweep
from sweep.config.loading import load_config

u = pint.UnitRegistry()


def centimetres(values):
    return xr.DataArray(values, dims=["run"][: np.ndim(values)], attrs={"units": "cm"})


@pytest.fixture(scope="module")
def wings():
    axes = {"sigma": [0.5, 1.0, 1.5], "area": [1.0, 2.0], "speed": 6.0}
    return sweep.run({"model": "wave_wing", "outputs": ["thrust"], "parameters": axes})


def test_evaluate_takes_quantities():
    result = sweep.evaluate("wave_wing", "thrust", area=5000 * u.cm**2, speed=[9, 18] * u.knot)
    plain = sweep.evaluate("wave_wing", "thrust", area=0.5, speed=[4.63, 9.26])
    xr.testing.assert_allclose(result, plain, rtol=1e-14)
    assert result.speed.units == "m s-1"


def test_a_lazy_input_stays_lazy(wings):
    sigma = xr.DataArray([50, 100, 150], dims="run", attrs={"units": "cm s-1"}).chunk(2)
    result = sweep.evaluate("wave_wing", "thrust", sigma=sigma, area=2, speed=6)
    assert result.thrust.chunks
    np.testing.assert_allclose(result.thrust, wings.thrust.sel(area=2), rtol=1e-14)


def test_a_results_own_degrees_are_degrees():
    headings = {"heading": ["0 deg", "30 deg", "60 deg"]}
    result = sweep.run({"model": "wave_glider", "outputs": ["sigma"], "parameters": headings})
    again = sweep.evaluate("wave_glider", "sigma", heading=result.heading_deg)
    np.testing.assert_allclose(again.sigma, result.sigma, rtol=1e-14)
    assert again.heading_deg.values.tolist() == [0, 30, 60]


def test_history_takes_quantities():
    found = sweep.history("foil", 8, theta0=20 * u.deg, X="-1/6")
    xr.testing.assert_equal(found, sweep.history("foil", 8, theta0="20 deg", X=-1 / 6))


@pytest.mark.parametrize(
    "depth",
    [
        ["10 cm", "200 mm", 0.3],
        [10, 20, 30] * u.cm,
        [10 * u.cm, 20 * u.cm, 0.3 * u.m],
        centimetres([30, 10, 20]),
        {"start": "10 cm", "stop": "0.3 m", "step": "100 mm"},
        {"start": 10 * u.cm, "stop": centimetres(30), "num": np.int64(3)},
    ],
)
def test_a_config_converts_and_records(depth):
    parameters = {"depth": depth, "deadrise": 20 * u.deg, "half_beam": centimetres(90)}
    config = load_config({"model": "hull_section", "parameters": parameters})
    recorded = json.loads(json.dumps(config.record["parameters"]))
    for design in (
        config.design,
        load_config({"model": "hull_section", "parameters": recorded}).design,
    ):
        assert design.parameters["depth"].values.tolist() == [0.1, 0.2, 0.3]
        assert design.parameters["half_beam"].values == 0.9
        assert design.degrees["deadrise"].values == 20


def test_bounds_steps_options_and_inline_tables():
    parameters = {
        "depth": {"min": 5 * u.cm, "max": "100 mm"},
        "speed": {"start": "9 kn", "stop": "27 kn", "step": 9 * u.kn},
    }
    offsets = {"half_breadth": [0, 50, 100] * u.cm, "height": centimetres([0, 10, 30])}
    sections = {"parameters": parameters, "sample": {"count": 2}, "options": {"offsets": offsets}}
    config = load_config({"model": "hull_section", **sections})
    assert config.design.sample.intervals["depth"][:2] == (0.05, 0.1)
    assert config.design.parameters["speed"].values.tolist() == [4.63, 9.26, 13.89]
    assert config.request.options["offsets"]["half_breadth"].tolist() == [0, 0.5, 1]
    assert config.request.options["offsets"]["height"].tolist() == [0, 0.1, 0.3]
    options = load_config({"model": "foil", "options": {"stall_angle": 20 * u.deg}}).request.options
    assert options["stall_angle"] == np.radians(20)


def test_lookups_constraints_and_slices(wings):
    lookup = sweep.Lookup(wings, "thrust")
    right = wings.thrust.sel(sigma=[0.5, 1.0], area=1).values
    for sigma in [50, 100] * u("cm/s"), xr.DataArray([50, 100], attrs={"units": "cm/s"}):
        assert lookup(sigma=sigma, area="10000 cm2").tolist() == right.tolist()
    with pytest.raises(sweep.InputError, match="sigma cannot be in 'centimeter'"):
        lookup(sigma=50 * u.cm, area=1.0)
    at = {"area": [10000] * u.cm**2}
    assert (
        sweep.best(wings, "thrust", where="sigma <= 100 cm/s", at=at, allow="all").thrust
        == right[1]
    )


def test_an_option_that_differs_between_points(tmp_path):
    (tmp_path / "cases.csv").write_text("Sh,stall_angle [deg]\n0.5,20\n0.5,25\n")
    listed = {"options": {"stall_angle": [20, 25] * u.deg}}
    for sections in listed, {"points": {"file": tmp_path / "cases.csv"}}:
        angles = load_config({"model": "foil", **sections}).design.parameters["stall_angle"]
        assert angles.values.tolist() == np.radians([20, 25]).tolist()
