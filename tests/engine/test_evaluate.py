import dask
import numpy as np
import pytest
import xarray as xr

import sweep


def test_scalars_give_a_point_with_its_inputs(toy):
    result = sweep.evaluate("toy", ["twice"], a=2, angle="30 deg")
    assert result.twice.item() == pytest.approx(9)
    assert list(result.data_vars) == ["twice", "status"]
    assert (result.angle_deg, result.gain, result.status.dtype) == (30, 1, np.uint8)


def test_arrays_of_any_layout_share_the_point_dimension(toy):
    a = np.linspace(0, 3, 200_002)[::2]
    angle = np.linspace(0, 1, a.size, dtype=np.float32)
    result = sweep.evaluate("toy", a=a, angle=angle, mirrored=True)
    assert len(toy.SIZES) > 1 and result.f.dims == ("point",)
    np.testing.assert_array_equal(result.f, -toy.exact(a, angle.astype(float), 1.0))
    np.testing.assert_array_equal(result.status, 4 * (a > 2.5))


def test_dataarrays_broadcast_by_name(toy):
    gain = xr.DataArray(np.linspace(0, 1, 70), dims="gain")
    a = xr.DataArray(np.random.default_rng(0).random((30, 40)), {"x": np.arange(30)}, ("x", "y"))
    angle = xr.DataArray(np.random.default_rng(1).random((40, 30)), dims=("y", "x"))
    result = sweep.evaluate("toy", gain=gain, a=a, angle=angle)
    assert result.f.dims == ("gain", "x", "y") and "x" in result.indexes
    np.testing.assert_array_equal(result.f, toy.exact(a, angle, gain).transpose(*result.f.dims))


def test_dask_inputs_stay_lazy(toy):
    def refuse(*_, **__):
        raise AssertionError("computed too soon")

    a = xr.DataArray(np.array([0, 1, -1, 3.0]), dims="i")
    angle = xr.DataArray([0.1, 0.2], dims="j")
    with dask.config.set(scheduler=refuse):
        result = sweep.evaluate("toy", a=a.chunk(3), angle=angle)
    assert result.f.chunks and not toy.SIZES
    np.testing.assert_array_equal(result.f, toy.exact(a.where(a >= 0), angle, 1).T)
    assert result.status.values[:, 0].tolist() == [0, 0, 1, 4]


def test_a_stale_coordinate_of_an_input_is_not_passed_on(toy):
    a = xr.DataArray([1.0, 2.0], {"angle": 1.2, "angle_deg": 69.0, "run": 7}, "i")
    result = sweep.evaluate("toy", a=a)
    assert (result.angle, result.run) == (0.5, 7) and "angle_deg" not in result.coords


def test_bad_points_are_nan_and_counted_in_one_warning(toy):
    a = np.ma.array([1, -1, np.nan, 2, np.inf, 9, 1], mask=[0, 0, 0, 0, 0, 0, 1])
    with pytest.warns(sweep.SweepWarning, match="5 of 7 points.*a must be 0 to 10") as caught:
        result = sweep.evaluate("toy", a=a, gain=6)
    assert len(caught) == 1
    assert result.status.values.tolist() == [0, 1, 1, 0, 1, 1, 1]
    np.testing.assert_array_equal(np.isnan(result.f), result.status == 1)
    np.testing.assert_array_equal(result.f[[0, 3]], toy.exact(np.array([1, 2]), 0.5, 6))


@pytest.mark.parametrize("bad", [np.nan, np.inf, -1e-300, np.nextafter(10, 11)])
def test_one_bad_point_is_found_in_a_long_array(toy, bad):
    a = np.linspace(0, 10, 4_000_001)
    a[-2] = bad
    with pytest.warns(sweep.SweepWarning, match="1 of 4,000,001"):
        result = sweep.evaluate("toy", a=a)
    assert np.flatnonzero(result.status & 1).tolist() == [a.size - 2]


def test_no_points_give_an_empty_result(toy):
    assert sweep.evaluate("toy", a=np.array([])).f.shape == (0,)


def test_a_table_is_read_from_a_file_or_a_mapping_and_stored(toy, tmp_path):
    from sweep.store.provenance import stored_options

    (tmp_path / "t.csv").write_text("x;y\n1,5;2\n3;4\n")
    options = stored_options(sweep.evaluate("toy", table="t.csv"))
    assert options == {"mirrored": False, "table": {"x": [1.5, 3], "y": [2, 4]}}
    assert stored_options(sweep.evaluate("toy", **options)) == options


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"angel": 1}, "Did you mean 'angle'"),
        ({"angle": 30}, '"30 deg"'),
        ({"a": True}, "not a number"),
        ({"a": 9, "gain": 9}, "a = 9, gain = 9: a·gain must be below 50"),
        ({"a": [1, 2], "gain": [1, 2, 3]}, "gain has 3 values and a has 2"),
        ({"a": np.ones((2, 2))}, "DataArray"),
        ({"a": np.ones(2, complex)}, "not a number"),
        ({"a": xr.DataArray([1, 2], dims="gain")}, "would hide"),
        ({"mirrored": "maybe"}, "false, true"),
        ({"outputs": ["twise"]}, "Did you mean 'twice'"),
        ({"outputs": []}, "names no output"),
        ({"table": {"x": [1]}}, "lacks y"),
        ({"angle": 1, "θ₀": 1}, "twice"),
        ({n: xr.DataArray([1], {"i": [x]}) for n, x in (("a", 0), ("gain", 1))}, "do not line up"),
        ({n: xr.DataArray(np.ones(10**5), dims=n) for n in ("a", "angle", "gain")}, "of memory"),
    ],
)
def test_bad_input_names_its_cause(toy, keywords, message):
    with pytest.raises(sweep.InputError, match=message):
        sweep.evaluate("toy", **keywords)
