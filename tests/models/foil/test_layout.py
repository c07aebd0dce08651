"""A point's value depends on the point alone: not on its neighbours, its block or its grid."""

import numpy as np
import pytest
import xarray as xr

from kernels.foil import grid
from tests.models.foil import samples
from tests.models.foil.helpers import assert_same, axes, foil

AXES = {
    "Sh": [0.0, 0.7, 6.0], "theta0": np.linspace(0, 1.3, 5), "X": [-0.5, 0.9],
    "flap_chord": [0.1, 0.3, 0.5], "delta0": np.linspace(-1.5, 1.5, 11), "phi_flap": [0.0, 2.0],
    "Cd": [0.0, 0.05],
}  # fmt: skip


@pytest.fixture
def as_grid(monkeypatch):
    """Evaluates DataArrays as a grid, and checks that their points give the same one by one."""
    calls, integrate = [], grid.integrate
    monkeypatch.setattr(grid, "integrate", lambda *given: calls.append(integrate(*given)))

    def check(inputs, **more):
        found = foil(inputs, **more)
        assert calls
        calls.clear()
        full = {k: v.broadcast_like(found["CT"]).values.ravel() for k, v in inputs.items()}
        assert_same(found, foil(full, **more))
        assert not calls

    return check


@pytest.mark.parametrize("last", range(len(AXES)), ids=list(AXES))
def test_a_grid_with_any_axis_last(as_grid, last):
    names = np.roll(list(AXES), -1 - last)
    as_grid(axes(**{name: AXES[name] for name in names}))


def test_a_grid_under_the_other_choices(as_grid):
    some = {name: AXES[name] for name in ("flap_chord", "delta0", "phi_flap", "Cd", "X")}
    inputs = axes(**some, alpha0=[-0.1, 0.2, 0.5], St=[0.1, 0.3, 0.6])
    as_grid(inputs, closure="wake", small_angle=False)


def test_a_grid_of_one_stroke(as_grid):
    flaps = axes(flap_chord=np.linspace(0, 1, 43), delta0=np.linspace(-1, 1, 51))
    as_grid(flaps | {"Sh": xr.DataArray(0.9)})


def test_a_grid_of_strokes_alone_in_several_calls(as_grid):
    as_grid(
        axes(Sh=np.linspace(0.2, 2, 31), theta0=np.linspace(0, 1, 37), X=np.linspace(-1, 1, 17))
    )


@pytest.mark.parametrize("crossed", ["delta0", "flap_chord", "Sh"])
def test_scattered_points_crossed_with_an_axis(as_grid, crossed):
    points = {
        k: xr.DataArray(v, dims="point") for k, v in samples.usual(301).items() if k != crossed
    }
    as_grid(points | axes(**{crossed: np.linspace(0.1, 0.5, 9)}))


def test_a_grid_of_finite_and_infinite_wings(as_grid):
    inputs = axes(**AXES | {"Sh": [0.3, 3.0]}, aspect_ratio=[2.0, 7.5, np.inf])
    as_grid(inputs)
    infinite = foil(inputs).isel(aspect_ratio_axis=-1)
    assert_same(infinite, foil({k: v for k, v in inputs.items() if k != "aspect_ratio"}))


@pytest.mark.parametrize("method", ["periodic", "newton_cotes"])
def test_neighbours_change_nothing(method):
    easy, hard = samples.usual(150) | {"Cd": np.full(150, 0.02)}, samples.extreme(150)
    points = {name: np.r_[easy[name], hard[name]] for name in easy}
    together = foil(points, method=method)
    for chosen in (
        np.random.default_rng(0).permutation(300),
        *(np.arange(n) * 17 for n in (1, 7, 9)),
    ):
        found = foil({name: value[chosen] for name, value in points.items()}, method=method)
        for name in together.data_vars:
            np.testing.assert_array_equal(found[name], together[name][chosen], err_msg=name)


def test_asking_for_more_outputs_keeps_the_thrust():
    points = samples.usual(2000)
    alone, among_all = foil(points, ["CT"])["CT"].values, foil(points)["CT"].values
    assert abs(alone - among_all).max() < 1e-8
    assert np.mean(abs(alone - among_all) < 1e-13) > 0.98


def test_the_inputs_are_left_as_they_were():
    points = samples.usual(3000)
    inputs = {k: xr.DataArray(v.copy(), dims="point") for k, v in points.items()}
    foil(inputs | axes(Cd=[0.0, 0.1]))
    for name, value in points.items():
        assert np.array_equal(inputs[name], value) and inputs[name].values.flags.writeable
