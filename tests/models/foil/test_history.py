"""One cycle's loads."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import sweep
from sweep.core.errors import InputError
from sweep.models.foil.history import HISTORY
from tests.models.foil import reference, samples
from tests.models.foil.helpers import foil

CASES = [{}, {"closure": "wake"}, {"small_angle": False}]


@pytest.mark.parametrize("options", CASES)
def test_each_instant_is_as_the_sources_have_it(options):
    points = samples.usual(200)
    cycle = sweep.history("foil", **points, **options)
    columns = {name: value[:, None] for name, value in reference.prepared(points).items()}
    expected = reference.instant(columns, cycle["phase"].values, **options)
    for name in ("CT", "CY", "CP", "alpha"):
        np.testing.assert_allclose(cycle[name], expected[name], atol=1e-12, err_msg=name)
    pitch = cycle["theta0"] * np.sin(cycle["phase"] + cycle["phi"])
    np.testing.assert_allclose(cycle["theta"], pitch, atol=1e-15)


@pytest.mark.parametrize("more", [*CASES, {"aspect_ratio": 4.0}, {"alpha0": 0.3}])
def test_the_mean_of_a_history_is_the_output(more):
    point = {"St": 0.3, "delta0": [-0.2, 0.1], "phi_flap": 1.0} | more
    motion = "harmonic_attack" if "alpha0" in more else "harmonic_heave"
    means, expected = sweep.history("foil", motion=motion, **point).mean("phase"), foil(point)
    for name in ("CT", "CP"):
        assert means[name].values == pytest.approx(expected[name].values, abs=1e-8)
    assert means["CY"].values == pytest.approx(0, abs=1e-13)


def test_physical_units_add_newtons_and_watts():
    cycle = sweep.history("foil", speed=2.0, area=0.5)
    np.testing.assert_allclose(cycle["thrust"], 1000 * cycle["CT"])
    np.testing.assert_allclose(cycle["side_force"], 1000 * cycle["CY"])
    np.testing.assert_allclose(cycle["power"], 2000 * cycle["CP"])


def test_what_has_no_value_is_left_out():
    assert "CP" not in sweep.history("foil", Cy_alpha=4.0)
    cycle = sweep.history("foil", h0=[0.2, 5.0], theta0=1.0, phi=-1.5, small_angle=False)
    assert np.isnan(cycle["CT"]).mean("phase").values.tolist() == [0, 1]
    with pytest.raises(InputError, match="means only"):
        sweep.history("foil", method="series")


def test_the_drawing_closes_the_cycle_and_states_the_mean():
    figure = Figure()
    HISTORY.draw(sweep.history("foil"), figure)
    thrust = figure.axes[0].lines[0]
    assert "mean 0.1918" in thrust.get_label()
    assert thrust.get_xdata()[-1] == 360 and thrust.get_ydata()[-1] == thrust.get_ydata()[0]
