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


SIZE = {"speed": 2.0, "chord": 0.2, "area": 0.2}
LOADS = ["side_force", "torque", "hinge_moment"]
VISCOUS = {"closure": "viscous"}


def rate(signal, frequency):
    harmonics = np.fft.rfft(signal)
    return np.fft.irfft(2j * np.pi * frequency * np.arange(harmonics.shape[-1]) * harmonics)


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"closure": "wake"},
        VISCOUS,
        VISCOUS | {"span": 1.0},
        VISCOUS | {"motion": "harmonic_attack", "alpha0": 0.3},
    ],
)
def test_the_drives_work_against_the_loads_is_the_power(more):
    point = SIZE | {"frequency": 1.5, "St": 0.3, "X": -0.2, "delta0": 0.2, "phi_flap": 1.0} | more
    cycle = sweep.history("foil", **point)
    pairs = zip(LOADS, ("heave", "theta", "delta"), strict=True)
    work = sum(cycle[load].values * rate(cycle[place].values, 1.5) for load, place in pairs)
    np.testing.assert_allclose(cycle["power"], -work, atol=1e-8)
    means = sweep.evaluate("foil", ["thrust", "power"], **point)
    for name in ("thrust", "power"):
        assert cycle[name].mean() == pytest.approx(means[name].item(), rel=1e-7)


@pytest.mark.parametrize("more", [{}, VISCOUS])
def test_the_peak_loads_are_the_peaks_of_the_history(more):
    points = samples.usual(40) | SIZE | more
    cycle = sweep.history("foil", samples=8192, **points)
    found = sweep.evaluate("foil", [f"peak_{name}" for name in LOADS], **points)
    for name in LOADS:
        assert found[f"peak_{name}"].values == pytest.approx(cycle[name].max("phase"), rel=1e-5)
        assert found[f"peak_{name}"].units == cycle[name].units


def test_slow_heave_has_no_torque_about_the_quarter_chord():
    cycle = sweep.history("foil", Sh=1e-9, St=0.05, theta0=0.0, pivot=[0.25, 0.5])
    assert abs(cycle["CM"][0]).max() < 1e-7
    np.testing.assert_allclose(cycle["CM"][1], cycle["CY"][1] / 4, atol=1e-7)


def test_what_has_no_value_is_left_out():
    assert not {"CP", "CM", "CH"} & {*sweep.history("foil", Cy_alpha=4.0)}
    with pytest.raises(InputError, match="peak_torque needs the moments"):
        sweep.evaluate("foil", "peak_torque", Cy_alpha=4.0, **SIZE)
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
