import ast
import math

import numpy as np
import pytest
from scipy.special import j1

import sweep
from kernels.foil.series_attack import (
    HIGHEST_STROUHAL,
    attack_means,
    strouhal_of_total_angle,
    total_angle_of_strouhal,
)
from kernels.foil.series_heave import heave_means
from kernels.foil.series_means import SeriesMeans
from scripts import derive_series
from scripts.series_error import relative_errors, usual_points

OUTSIDE = 16
TERMS = [f"CT{n}" for n in range(1, 9)]
TAU = (np.arange(128) + 0.5) * math.pi / 128
SIN, COS = np.sin(TAU), np.cos(TAU)


def exact_means(Sh, theta0, X, V, V_prime, papers_steps=False):
    omega, omega_dot = Sh * theta0 * COS, -(Sh**2) * theta0 * SIN
    sin, cos = np.sin(theta0 * SIN), np.cos(theta0 * SIN)
    vn, ut, Vy = V * cos - sin + omega * X, cos + V * sin, V + omega * X * cos
    vn_dot = Sh * V_prime * cos - ut * omega + omega_dot * X
    U, alpha = np.hypot(vn, ut), np.arctan2(vn, ut)
    path, U2 = Vy / U, U**2
    if papers_steps:
        U = np.hypot(1, V)
        alpha, path = vn / U, sin + vn * cos / U
    integrands = [
        *(Vy * vn, path * vn_dot, Vy * omega, path * omega_dot),
        *(Vy * term for term in (U * SIN, U * COS, SIN, COS)),
        *(cos * term for term in (vn**2, U2, vn_dot * alpha, omega_dot * alpha, vn * omega)),
    ]
    return SeriesMeans(*np.mean(integrands, axis=1))


def heave_pair(Sh, theta0, X, V_cos, V_sin, papers_steps=False):
    V, V_prime = V_cos * COS + V_sin * SIN, V_sin * COS - V_cos * SIN
    exact = exact_means(Sh, theta0, X, V, V_prime, papers_steps)
    return heave_means(Sh, theta0, X, V_cos, V_sin), exact


def attack_pair(Sh, theta0, X, total):
    V = np.tan(total * SIN)
    return attack_means(Sh, theta0, X, total), exact_means(
        Sh, theta0, X, V, total * COS * (1 + V**2)
    )


def test_the_derived_formulas_are_current():
    written = derive_series.TARGET.read_text("utf-8")
    assert ast.dump(ast.parse(written)) == ast.dump(ast.parse(derive_series.module_text()))


@pytest.mark.parametrize("seed", range(5))
def test_each_mean_is_exact_at_small_amplitude(seed):
    Sh, X, *amplitudes = np.random.default_rng(seed).uniform([0.2, -1, -1, -1, -1], [2, 1, 1, 1, 1])
    theta0, first, second = 1e-3 * np.array(amplitudes)
    for series, exact in (
        heave_pair(Sh, theta0, X, first, second),
        attack_pair(Sh, theta0, X, first),
    ):
        np.testing.assert_allclose(series, exact, rtol=1e-4, atol=1e-11)


@pytest.mark.parametrize("phi", [0.3, 1.2, math.pi / 2, 2.5])
def test_heave_formulas_differ_from_the_papers_steps_only_by_truncation(phi):
    motion = 1.3, 0.25, 0.4, 0.5 * math.cos(phi), 0.5 * math.sin(phi)
    series, integrated = heave_pair(*motion, papers_steps=True)
    np.testing.assert_allclose(series, integrated, rtol=1e-3, atol=1e-5)


def test_attack_formulas_hold_at_large_angles_if_the_attack_is_small():
    """A misprint left in (26) or (32) would miss by far more than the coefficients' rounding."""
    series, exact = attack_pair(1.0, 0.78, 0.002, 0.8)
    np.testing.assert_allclose(series, exact, rtol=0.01)
    assert series.drag == pytest.approx(exact.drag, rel=2e-3)
    assert series.omegadot == pytest.approx(-0.78 * j1(0.8), rel=1e-4)


def test_the_four_term_relation_and_its_inverse():
    St = np.linspace(0, HIGHEST_STROUHAL - 1e-9, 500)
    (total,) = total_angle_of_strouhal(St)
    np.testing.assert_allclose(strouhal_of_total_angle(total), St, atol=1e-14)
    assert total_angle_of_strouhal(0.45)[0] == pytest.approx(1.042, abs=5e-4)
    assert np.isnan(total_angle_of_strouhal(1.2)[0])


def both_methods(outputs, **inputs):
    return [sweep.evaluate("foil", outputs, method=m, **inputs) for m in ("series", "periodic")]


def test_the_flap_gain_of_the_dolphin_is_the_printed_one():
    printed = {"Cy_delta": 3.2186, "Cy_deltadot": 0.5808, "delta0": -0.233, "lambda_p": 1.147}
    found = sweep.evaluate("foil", ["CT5", "CT6"], method="series", **printed)
    assert float(found["CT5"] + found["CT6"]) == pytest.approx(0.4182, rel=0.002)


def test_each_term_follows_the_quadrature_at_any_phases():
    phi, phi_flap = np.random.default_rng(0).uniform(-math.pi, math.pi, (2, 50))
    motion = {"Sh": 0.9, "h0": 0.05, "theta0": 0.03, "X": -0.3, "delta0": 0.1}
    series, exact = both_methods(["CT", *TERMS], phi=phi, phi_flap=phi_flap, **motion)
    for name in TERMS:
        assert abs(series[name] - exact[name]).max() < 3e-3 * abs(exact[name]).max()
    np.testing.assert_allclose(sum(series[name] for name in TERMS), series["CT"], atol=1e-15)


@pytest.mark.parametrize("limit", [{"theta0": 0.0}, {"h0": 0.0, "theta0": 0.2}, {"Sh": 0.0}])
def test_pure_heave_pure_pitch_and_no_frequency(limit):
    series, exact = both_methods(["CT"], **{"theta0": 0.3, "delta0": 0.1, "phi_flap": 1.0} | limit)
    assert float(series["CT"]) == pytest.approx(float(exact["CT"]), rel=0.01)
    assert not series["status"] & OUTSIDE


def test_heave_points_are_flagged_where_the_error_passes_a_tenth():
    series, exact = both_methods(["CT"], **usual_points("harmonic_heave", 5000))
    errors, flagged = relative_errors(series, exact, "CT"), series["status"].values & OUTSIDE > 0
    assert errors[~flagged].max() < 0.101
    assert errors[flagged].min() > 0.099
    assert np.median(errors) < 0.007
    assert np.mean(errors < 0.1) > 0.9


def test_attack_points_are_flagged_from_a_total_angle_of_one():
    theta0 = np.array([0.5, 0.749, 0.75, 1.1, -1.3])
    found = sweep.evaluate(
        "foil", ["CT", "CX"], method="series", motion="harmonic_attack", alpha0=0.25, theta0=theta0
    )
    assert list(found["status"].values & OUTSIDE > 0) == [False, False, True, True, True]


def test_most_attack_points_are_within_five_percent_below_stall():
    series, exact = both_methods(["CT", "CX"], **usual_points("harmonic_attack", 5000))
    clean = series["status"].values == 0
    for name in ("CT", "CX"):
        assert np.mean(relative_errors(series, exact, name)[clean] < 0.05) > 0.9


def test_attack_series_take_their_total_angle_from_the_four_terms():
    attack = {"method": "series", "motion": "harmonic_attack", "alpha0": 0.25}
    from_St = sweep.evaluate("foil", ["CT", "CX"], St=strouhal_of_total_angle(0.95), **attack)
    from_pitch = sweep.evaluate("foil", ["CT", "CX"], theta0=0.7, **attack)
    assert float(from_St["CT"]) == pytest.approx(float(from_pitch["CT"]), rel=1e-12)
