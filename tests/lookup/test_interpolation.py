"""Most tests share two axes, as each number of axes is compiled on its own."""

import pickle

import numba
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import RegularGridInterpolator

import sweep
from sweep import InputError, Lookup
from sweep.lookup import gradient_at, value_at

UNEVEN = np.array([-1, -0.9, -0.2, 0, 0.001, 0.5, 2])
EVEN = np.linspace(0, 1, 9)


def plane(x, y):
    return 2 * x - 3 * y


def inside(grid, count=500):
    rng = np.random.default_rng(1)
    return {n: rng.uniform(grid[n].min().item(), grid[n].max().item(), count) for n in grid.f.dims}


def assert_equals_scipy(grid):
    points = inside(grid)
    for name, values in points.items():
        values[:100] = np.random.default_rng(2).choice(grid[name].values, 100)
    reference = RegularGridInterpolator([grid[name].values for name in points], grid.f.values)
    assert np.abs(Lookup(grid, "f")(**points) - reference(tuple(points.values()))).max() < 1e-12


def noise(*axes):
    return np.random.default_rng(0).normal(size=axes[0].shape)


def test_linear_equals_scipy_on_five_axes(tabulate):
    crowded = np.geomspace(1e-9, 1e3, 30)
    assert_equals_scipy(tabulate(noise, a=EVEN, b=UNEVEN, c=[3, 4], d=crowded, e=EVEN[::-1]))


@given(st.lists(st.integers(-(10**9), 10**9), min_size=2, max_size=30, unique=True))
def test_linear_equals_scipy_on_any_axis(knots):
    values = noise(np.empty((len(knots), 9)))
    axes = {"x": np.sort(knots) / 7, "y": EVEN}
    assert_equals_scipy(xr.Dataset({"f": (("x", "y"), values)}, axes))


def test_cubic_and_its_gradient_are_exact_for_cubics(tabulate):
    grid = tabulate(lambda x, y: x**3 * y**3 - x * y + y**2, x=UNEVEN, y=EVEN)
    lookup, (x, y) = Lookup(grid, "f", "cubic"), inside(grid).values()
    slopes = lookup.gradient(x=x, y=y)
    assert lookup(x=x, y=y) == pytest.approx(x**3 * y**3 - x * y + y**2, abs=1e-11)
    assert slopes["x"] == pytest.approx(3 * x**2 * y**3 - y, abs=1e-10)
    assert slopes["y"] == pytest.approx(3 * x**3 * y**2 - x + 2 * y, abs=1e-10)


@pytest.mark.parametrize("sizes", [(2, 3), (3, 2), (3, 9), (9, 2)])
def test_short_axes_take_the_degree_that_they_can(tabulate, sizes):
    def polynomial(x, y):
        return (x + 1) ** min(sizes[0] - 1, 3) * (y + 2) ** min(sizes[1] - 1, 3)

    grid = tabulate(polynomial, x=np.linspace(0, 1, sizes[0]), y=np.linspace(0, 1, sizes[1]))
    assert Lookup(grid, "f", "cubic")(**inside(grid)) == pytest.approx(polynomial(**inside(grid)))


@pytest.mark.parametrize(("method", "order"), [("linear", 2), ("cubic", 4)])
@pytest.mark.parametrize("stretch", [0, 0.5])
def test_order_up_to_the_edges(tabulate, method, order, stretch):
    def wave(x, y):
        return np.exp(x) * np.cos(y)

    def error(count):
        knots = np.linspace(0, 1, count) * np.linspace(1 - stretch, 1, count)
        x, y = np.linspace(0, 1, 997)[:, None], np.linspace(0, 1, 499)
        found = Lookup(tabulate(wave, x=knots, y=knots), "f", method)(x=x, y=y)
        return np.abs(found - wave(x, y)).max()

    assert np.log2(error(21) / error(41)) == pytest.approx(order, abs=0.15)


def test_cubic_thrust_on_sixteen_points_an_axis():
    ends = {"Sh": (0.2, 1), "theta0": (0, 0.8), "phi": (1, 2), "X": (-0.5, 0.5)}
    ends["delta0"] = (-0.3, 0.3)
    axes = {name: {"start": low, "stop": high, "num": 16} for name, (low, high) in ends.items()}
    grid = sweep.run({"model": "foil", "parameters": axes | {"h0": 1}})
    measured = sweep.lookup_error(grid, "CT", "cubic", samples=100_000)
    assert measured.compared.item() == 100_000
    assert measured.max_error.item() < 1e-4


@pytest.mark.parametrize(("method", "reach"), [("linear", 1), ("cubic", 2)])
@pytest.mark.parametrize(("value", "flag"), [(np.nan, 0), (np.inf, 0), (1, 1), (1, 2), (1, 128)])
def test_a_bad_node_blanks_just_the_answers_that_use_it(tabulate, method, reach, value, flag):
    grid = tabulate(plane, x=np.arange(11.0), y=np.arange(11.0))
    grid.f[5, 5], grid.status[5, 5] = value, flag
    x, y = np.meshgrid(np.arange(0, 10.1, 0.5), np.arange(0, 10.1, 0.5))
    uses = [(c == 5) | ((abs(c - 5) < reach) & (c % 1 != 0)) for c in (x, y)]
    lookup, spoilt = Lookup(grid, "f", method), uses[0] & uses[1]
    assert lookup(x=x, y=y) == pytest.approx(np.where(spoilt, np.nan, plane(x, y)), nan_ok=True)
    assert np.array_equal(lookup.status(x=x, y=y), spoilt * flag)
    assert grid.f[5, 5] == value or np.isnan(value)


def test_a_models_own_flags_keep_their_values(tabulate):
    grid = tabulate(plane, x=EVEN, y=EVEN)
    grid.status[0, 0], grid.status[1, 1] = 4, 16
    lookup = Lookup(grid, "f")
    assert lookup(x=0.1, y=0.1) == pytest.approx(-0.1)
    assert lookup.status(x=[0.1, 0.2, 0.9], y=0.1).tolist() == [20, 16, 0]


def test_outside(tabulate):
    grid, x = tabulate(plane, x=EVEN, y=EVEN), [-np.inf, 0.5, 1.5, np.nan]
    for point in (1.5, [0.5] * 9000 + [1.5]):
        with pytest.raises(InputError, match=r"x = 1.5 is outside the grid \(0 to 1\)"):
            Lookup(grid, "f")(x=point, y=0.0)
    with pytest.raises(InputError, match="outside"):
        Lookup(grid, "f", "cubic").gradient(x=np.nan, y=0)
    assert Lookup(grid, "f")(x=np.nextafter(1, 2), y=0.0) == 2

    blank, clamp = Lookup(grid, "f", outside="nan"), Lookup(grid, "f", "cubic", "clamp")
    assert blank(x=x, y=0) == pytest.approx([np.nan, 1, np.nan, np.nan], nan_ok=True)
    assert blank.status(x=x, y=0).tolist() == [1, 0, 1, 1]
    assert clamp(x=x, y=0) == pytest.approx([0, 1, 2, np.nan], nan_ok=True)
    assert clamp.gradient(x=1.5, y=0.3) == pytest.approx({"x": 0, "y": -3})


def test_shapes(tabulate):
    lookup = Lookup(tabulate(plane, x=EVEN, y=EVEN).transpose().astype("float32"), "f")
    assert lookup(x=0.5, y=0.25) == lookup(y=np.float32(0.25), x="0.5") == 0.25
    assert lookup(x=[], y=0).shape == (0,)
    assert lookup(x=EVEN[:, None], y=EVEN[::-2]) == pytest.approx(plane(EVEN[:, None], EVEN[::-2]))
    named = lookup(x=xr.DataArray([0, 1], dims="a"), y=xr.DataArray([0, 1], dims="b"))
    assert named.tolist() == [[0, -3], [2, -1]]
    assert pickle.loads(pickle.dumps(lookup))(x=1.0, y=1.0) == -1


def test_from_a_users_compiled_loop(tabulate):
    @numba.njit
    def descend(table, state):
        for _ in range(20):
            state -= 0.4 * np.array(gradient_at(table, state))
        return value_at(table, (state[0], 1))

    table = Lookup(tabulate(lambda x, y: (x - 0.3) ** 2 + y**2, x=EVEN, y=EVEN), "f", "cubic").table
    state = np.array([0.9, 0.9])
    assert descend(table, state) == pytest.approx(1)
    assert state == pytest.approx([0.3, 0], abs=1e-9)
    with pytest.raises(ValueError, match="outside"):
        descend(table, np.array([2.0, 0]))
    with pytest.raises(ValueError, match="one value for each"):
        descend(table, np.zeros(3))


def test_files_shards_slices_and_degrees(foil_file, foil_config, tmp_path):
    sweep.run(foil_config | {"storage": {"block_points": 100}}, tmp_path / "s", shards=True)
    node = sweep.open(foil_file).CT.sel(Sh=0.6).isel(theta0=-1).compute().item()
    for source in (foil_file, tmp_path / "s", sweep.open(foil_file).sel(Sh=slice(0.5, 0.7))):
        lookup = Lookup(source, "ct")
        assert lookup(Sh=0.6, theta0="50 deg") == lookup(sh=0.6, theta0_deg=50, h0=1) == node
    assert Lookup(sweep.open(foil_file).sel(Sh=[0.6]), "CT")(theta0="50°") == node


@pytest.mark.parametrize(
    ("point", "message"),
    [
        ({"Sh": 0.5}, "No value for theta0"),
        ({"Sh": 0.5, "theta": 0}, "Did you mean 'theta0'"),
        ({"Sh": 0.5, "theta0": 0, "theta0_deg": 1}, "twice"),
        ({"Sh": 0.5, "theta0": 0, "h0": 2}, "holds it at 1"),
        ({"Sh": 0.5, "theta0": 30}, "radians"),
        ({"Sh": [0.5] * 2, "theta0": [0] * 3}, "do not broadcast"),
        ({"Sh": None, "theta0": 0}, "not a number"),
    ],
)
def test_bad_points(foil_file, point, message):
    with pytest.raises(InputError, match=message):
        Lookup(foil_file, "CT")(**point)


def test_what_is_no_grid(tabulate):
    grid = tabulate(plane, x=EVEN, y=EVEN)
    for source, message in [
        (grid.rename(x="point"), "needs a grid"),
        (grid.isel(x=0, y=0), "has 0"),
        (grid.isel(x=[0, 1, 1]), "repeats"),
        (grid.isel(x=[]), "empty"),
        (grid.assign_coords(x=[*EVEN[:-1], np.inf]), "holds inf"),
        (grid.f, "whole dataset"),
    ]:
        with pytest.raises(InputError, match=message):
            Lookup(source, "f")


def test_a_table_too_large_for_memory_is_refused():
    axes = dict.fromkeys("abcd", np.arange(2000))
    grid = xr.Dataset({"f": (tuple(axes), np.broadcast_to(0.0, (2000,) * 4))}, axes)
    with pytest.raises(InputError, match=r"144 TB.*Slice it"):
        Lookup(grid, "f")
