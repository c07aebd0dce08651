"""Limits, identities and flags."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import pi

from tests.models.foil import reference, samples
from tests.models.foil.helpers import (
    EVERYTHING,
    IMBALANCE,
    REVERSED,
    STALLED,
    assert_same,
    distance,
    flagged,
    foil,
)  # fmt: skip


def test_the_default_is_the_dolphin():
    assert foil(outputs=None)["CT"] == pytest.approx(0.192, abs=5e-4)


@pytest.mark.parametrize(
    ("closure", "CT", "efficiency"), [("published", 0.649, 0.93), ("wake", 0.584, 0.81)]
)
def test_the_dolphin_with_a_flap(closure, CT, efficiency):
    found = foil(lambda_p=1.147, flap_chord=0.5, delta0=-0.233, closure=closure)
    assert found["CT"] == pytest.approx(CT, abs=5e-4)
    assert found["efficiency"] == pytest.approx(efficiency, abs=5e-3)


def test_the_wake_closure_is_garricks_theory_at_small_amplitude():
    size = 1e-5
    amplitudes = {"h0": 0.7 * size, "theta0": 0.3 * size, "delta0": 0.4 * size}
    found = foil(amplitudes, Sh=0.9, X=0.2, phi=1.1, phi_flap=2.0, Cd=0.0, closure="wake")
    assert found["CT"] / size**2 == pytest.approx(0.14159106, abs=1e-8)
    assert found["CP"] / size**2 == pytest.approx(0.15465506, abs=1e-8)


def test_small_pure_heave():
    Sh = np.geomspace(0.01, 100, 30)
    F, G = reference.theodorsen(Sh)
    found = foil(Sh=Sh, St=1e-6 / pi, theta0=0.0, Cd=0.0, closure="wake")
    assert found["CT"].values / 1e-12 == pytest.approx(pi * (F**2 + G**2), rel=1e-9)
    assert found["CP"].values / 1e-12 == pytest.approx(pi * F, rel=1e-9)


def test_the_wake_closure_conserves_energy_over_the_usual_range():
    assert not flagged(foil(samples.usual(200_000, seed=7), closure="wake"), IMBALANCE).any()


@given(
    Sh=st.floats(0.2, 2), St=st.floats(0.1, 0.45), theta0=st.floats(0, 0.9),
    phi=st.floats(pi / 3, 2 * pi / 3), X=st.floats(-0.5, 0.5), delta0=st.floats(-0.3, 0.3),
    phi_flap=st.floats(-pi, pi), flap_chord=st.floats(0.1, 0.5),
)  # fmt: skip
def test_the_wake_closure_conserves_energy_at_the_edges_too(**point):
    found = foil(point, closure="wake")
    assert found["CT"] <= found["CP"] and not flagged(found, IMBALANCE)


@pytest.mark.parametrize("options", [{}, {"closure": "wake"}, {"small_angle": False}])
def test_the_terms_add_up_to_the_thrust(options):
    found = foil(samples.usual(100), **options)
    total = sum(found[f"CT{i}"] for i in range(1, 9))
    assert total.values == pytest.approx(found["CT"].values, abs=1e-13)


def test_the_wake_closure_at_any_angle():
    points, options = samples.usual(40), {"closure": "wake", "small_angle": False}
    assert distance(foil(points, **options), reference.means(points, **options)[0]).max() < 1e-8


def test_a_negative_amplitude_is_half_a_period_of_phase():
    points = samples.usual(50)
    turned = {"theta0": -points["theta0"], "phi": points["phi"] - pi}
    turned |= {"delta0": -points["delta0"], "phi_flap": points["phi_flap"] + pi}
    assert_same(foil(points | turned), foil(points))


def test_a_flap_of_no_length_does_nothing():
    for closure in ("published", "wake"):
        assert_same(foil(delta0=0.3, flap_chord=0.0, closure=closure), foil(closure=closure))


@pytest.mark.parametrize("method", ["periodic", "newton_cotes"])
def test_zero_frequency_is_the_limit_of_slow_motion(method):
    found = foil(Sh=[0.0, 1e-12], St=0.3, delta0=0.2, closure="wake", method=method)
    assert_same(found.isel(point=0), found.isel(point=1), 1e-9)


def test_a_wing_at_rest_has_only_drag():
    found = foil(h0=0.0, theta0=0.0, outputs=[*EVERYTHING, "alpha_max"])
    assert (found["CT"], found["CP"], found["alpha_max"], found["status"]) == (-0.02, 0, 0, 0)
    assert np.isnan(found["efficiency"])


def test_the_stall_flag_follows_the_peak_angle():
    for stall_angle in (0.3, np.radians(25)):
        found = foil(samples.usual(2000), [*EVERYTHING, "alpha_max"], stall_angle=stall_angle)
        excess, stalled = found["alpha_max"].values - stall_angle, flagged(found, STALLED)
        assert np.array_equal(stalled, excess > 0)
        assert 0.3 < stalled.mean() < 0.8


def test_reversed_flow_keeps_its_values_only_at_small_angle():
    point = {"Sh": 1.0, "h0": [0.2, 3.0], "theta0": 1.0, "phi": -pi / 2}
    kept, lost = (foil(point, [*EVERYTHING, "alpha_max"], small_angle=s) for s in (True, False))
    for found in (kept, lost):
        assert flagged(found, REVERSED).tolist() == [False, True]
    assert lost["status"][1] == STALLED | REVERSED
    for name in (*reference.MEANS, "alpha_max", "error"):
        assert np.isfinite(kept[name]).all()
        assert np.isnan(lost[name].values).tolist() == [False, True]


def test_efficiency_exists_only_where_the_wing_propels_and_energy_balances():
    found = foil(samples.large_angles(3000) | {"Cd": 0.0})
    CT, CP, efficiency = (found[name].values for name in ("CT", "CP", "efficiency"))
    assert np.array_equal(flagged(found, IMBALANCE), CT > CP) and (CT > CP).sum() > 30
    expected = np.where((CT > 0) & (CT <= CP), CT / CP, np.nan)
    np.testing.assert_allclose(efficiency, expected, rtol=1e-14)


def test_no_imbalance_is_flagged_without_the_power():
    assert not flagged(foil(samples.large_angles(3000) | {"Cd": 0.0}, ["CT"]), IMBALANCE).any()
