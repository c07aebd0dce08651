from pathlib import Path

import numpy as np
import pytest

import sweep
from sweep import InputError, Lookup, SweepWarning
from sweep.lookup import building

RANGES = {"Sh": {"min": 0.05, "max": 2}, "theta0": {"min": "0 deg", "max": "40 deg"}, "h0": 1}


def config(parameters=RANGES, **lookup):
    return {"model": "foil", "parameters": parameters, "lookup": {"error": 1e-4} | lookup}


def true_error(result, output="CT", **fixed):
    """Independent of `lookup_error`, and with more points than the builder takes."""
    lookup, rng = Lookup(result, output), np.random.default_rng(99)
    points = {name: rng.uniform(x[0], x[-1], 100_000) for name, x in lookup.axes.items()}
    truth = sweep.evaluate("foil", output, h0=1, **points, **fixed)[output].values
    return np.abs(lookup(**points) - truth).max()


@pytest.mark.parametrize(("method", "error"), [("linear", 1e-3), ("cubic", 1e-6)])
def test_the_error_is_met_without_waste(method, error):
    result = sweep.build_lookup(config(method=method, error=error))
    assert error / 10 < true_error(result) < error
    assert result.CT.lookup_max_error == pytest.approx(true_error(result), rel=0.4)


def test_axes_are_refined_where_they_need_it():
    result = sweep.build_lookup(config(error=1e-6))
    assert np.diff(result.Sh).max() > 2 * np.diff(result.Sh).min()
    even = {name: np.linspace(x[0], x[-1], x.size) for name, x in result.indexes.items()}
    plain = sweep.run({"model": "foil", "parameters": even | {"h0": 1}})
    assert sweep.lookup_error(plain, method="cubic").max_error > 3e-6


def test_an_axis_that_is_linear_gets_two_values():
    ranges = RANGES | {"theta0": 0.3, "Cd": {"min": 0, "max": 0.1}}
    assert sweep.build_lookup(config(ranges, method="linear")).sizes["Cd"] == 2


def test_a_grid_that_misses_is_refined_again(monkeypatch):
    def one_line(target):
        return {"Sh": np.array([0.05]), "theta0": np.array([0.0])}

    monkeypatch.setattr(building, "probe_lines", one_line)
    assert true_error(sweep.build_lookup(config(error=1e-5))) < 1e-5


def test_the_file_records_the_error_and_the_options(tmp_path):
    given = config(error={"CT": 1e-4}) | {"options": {"closure": "wake"}}
    result = sweep.run(given | {"storage": {"dtype": "float32"}}, tmp_path / "grid.nc")
    assert result.lookup_method == Lookup(tmp_path / "grid.nc", "CT").method == "cubic"
    assert result.CT.dtype == "float32"
    assert result.CT.lookup_rms_error < result.CT.lookup_max_error < result.CT.lookup_allowed_error
    assert result.theta0_deg[-1] == 40
    assert true_error(result, closure="wake") < 1e-4
    with pytest.raises(InputError, match="exists"):
        sweep.run(given, tmp_path / "grid.nc")


def test_a_nan_region_is_reported_and_its_rim_is_narrow():
    given = config(RANGES | {"Sh": {"min": 0.3, "max": 1}}, error={"efficiency": 1e-2})
    with pytest.warns(SweepWarning, match="error of efficiency is unknown at"):
        result = sweep.build_lookup(given | {"outputs": ["CT", "efficiency"]})
    assert 0 < result.efficiency.lookup_unanswered < 0.1 * result.efficiency.lookup_compared


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (config(error=0), "outside its range"),
        (config(error={"CT": 1, "CP": 1}) | {"outputs": ["CT"]}, "not in `outputs`"),
        (config(method="spline"), "Choose from: linear, cubic"),
        (config(eror=1), "Did you mean 'error'"),
        (config(max_points=50), "needs Sh .* points, and lookup.max_points is 50"),
        (config(error=1e-20), "No axis Sh"),
        (config({"Sh": 0.5}), "no range"),
        (config(RANGES | {"X": [0, 0.1]}), "X: .*finds the axes"),
        (config() | {"sample": {"count": 5}}, "Remove"),
        (config() | {"lookup": {}}, "lacks lookup.error"),
        ({"model": "foil"}, r"no \[lookup\]"),
    ],
)
def test_refusals_write_nothing(tmp_path, given, message):
    with pytest.raises(InputError, match=message):
        sweep.build_lookup(given, tmp_path / "grid.nc")
    assert not list(tmp_path.iterdir())


def test_measured_error_is_the_error_at_the_place_that_it_names(foil_file):
    row = sweep.lookup_error(foil_file, samples=2000).sel(output="CT")
    point = {"Sh": row.Sh.item(), "theta0": row.theta0.item()}
    truth = sweep.evaluate("foil", h0=1, phi="80 deg", **point).CT.item()
    assert abs(Lookup(foil_file, "CT")(**point) - truth) == pytest.approx(row.max_error.item())
    assert row.max_error == pytest.approx(true_error(foil_file, phi="80 deg"), rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted((Path(__file__).parents[2] / "configs").glob("lookup*")))
def test_the_shipped_configs_meet_their_errors(path):
    result = sweep.run(path)
    measured = sweep.lookup_error(result, samples=200_000, seed=77)
    for name, error in measured.max_error.to_series().items():
        assert error < result[name].lookup_allowed_error
