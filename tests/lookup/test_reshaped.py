"""A lookup in a result that has been through xarray."""

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep import InputError, Lookup, SweepWarning

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
POINT = {"Sh": 0.52, "theta0": "21 deg"}


@pytest.fixture(scope="module")
def grid(foil_file):
    return sweep.open(foil_file).load()


STEPS = {
    "where": lambda r: r.where(r.Sh < 0.8),
    "where, dropping": lambda r: r.where(r.Sh < 0.8, drop=True),
    "interp": lambda r: r.assign(status=r.status * 0).interp(Sh=[0.5, 0.51, 0.54]),
    "reindex": lambda r: r.reindex(theta0=[*r.theta0.values, 1.0]),
    "swap_dims": lambda r: r.swap_dims(theta0="theta0_deg"),
    "only degrees": lambda r: r.swap_dims(theta0="theta0_deg").drop_vars("theta0"),
    "sortby": lambda r: r.sortby(["Sh", "theta0"], ascending=False).transpose(),
    "concat": lambda r: xr.concat(
        [r.isel(Sh=slice(7, None)), r.isel(Sh=slice(7))], "Sh", coords="all"
    ),
    "no attributes": lambda r: r.assign_coords(theta0=r.theta0.values),
    "float32": lambda r: r.astype(np.float32),
}


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("step", STEPS)
def test_the_answer_survives(grid, step, lazy):
    changed = STEPS[step](grid.chunk(Sh=5) if lazy else grid)
    right = Lookup(grid, "CT")(**POINT)
    lookup = Lookup(changed, "CT")
    assert lookup(**POINT, phi="80 deg") == pytest.approx(right, rel=1e-6)
    assert lookup(Sh=0.52, theta0_deg=21) == pytest.approx(right, rel=1e-6)
    with pytest.raises(InputError, match="holds it at 1"):
        lookup(**POINT, h0=2)


def test_a_masked_node_gives_nan(grid):
    lookup = Lookup(grid.where(grid.Sh < 0.51), "CT")
    assert np.isnan(lookup(**POINT)) and lookup.status(**POINT) & 128


def test_a_result_saved_as_netcdf_3(grid, tmp_path, cli):
    grid.drop_encoding().to_netcdf(tmp_path / "old.nc", format="NETCDF3_64BIT")
    lookup, first = Lookup(tmp_path / "old.nc", "CT"), Lookup(grid, "CT")
    stalled = {"Sh": 0.92, "theta0": "3 deg"}
    assert lookup(**stalled) == first(**stalled)
    assert lookup.status(**stalled) == first.status(**stalled) != 0
    assert "stalled" in cli("lookup", tmp_path / "old.nc", "Sh=0.92", "theta0=3deg").out


@pytest.mark.parametrize("dim", ["h0", "run"])
def test_results_joined_along_a_fixed_parameter(grid, dim):
    other = grid.assign(CT=2 * grid.CT).assign_coords(h0=2.0)
    lookup = Lookup(xr.concat([grid, other], dim, coords="different", compat="equals"), "CT")
    assert lookup(**POINT, h0=1.5) == pytest.approx(1.5 * Lookup(grid, "CT")(**POINT))


def test_joins_that_make_no_grid_name_the_cause(grid):
    def joined(parts, dim):
        return Lookup(xr.concat(parts, dim, coords="different", compat="equals"), "CT")

    with pytest.raises(InputError, match="Sh is empty or repeats"):
        joined([grid, grid], "Sh")
    with pytest.warns(SweepWarning, match="h0 changes along Sh"):
        joined([grid.isel(Sh=slice(7)), grid.isel(Sh=slice(7, None)).assign_coords(h0=2.0)], "Sh")
    labels = xr.DataArray(["published", "wake"], dims="closure", name="closure")
    with pytest.raises(InputError, match=r"labels \(published, wake\).*sel\(closure='published'\)"):
        joined([grid, grid], labels)


def test_a_designs_coordinates_are_a_point(grid):
    designs = sweep.best(grid, "CT", allow="all", top=2)
    np.testing.assert_allclose(Lookup(grid, "CT")(**designs.coords), designs.CT)


def test_a_selected_label_must_be_the_one_asked_for(grid):
    lookup = Lookup(grid.assign_coords(closure="wake"), "CT")
    assert lookup(**POINT, closure="wake") == lookup(**POINT)
    with pytest.raises(InputError, match="holds it at wake"):
        lookup(**POINT, closure=grid.assign_coords(closure="published").closure)
