"""Values against independent integrals, and error control at hard points."""

import csv
from functools import cache
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest

from tests.models.foil import reference, samples
from tests.models.foil.helpers import (
    EVERYTHING,
    NOT_CONVERGED,
    REVERSED,
    STALLED,
    axes,
    distance,
    flagged,
    foil,
)

METHODS = ["periodic", "newton_cotes"]
HEAVE = ["usual", "large_angles", "extreme", "near_standstill", "near_reversal"]
ATTACK = ["usual attack", "large_angles attack", "extreme attack"]
CLOSURES = {"published": {}, "wake": {"closure": "wake"}, "any angle": {"small_angle": False}}


def draw(family, count, seed=0):
    name, _, attack = family.partition(" ")
    points = getattr(samples, name)(count, seed)
    return samples.as_attack(points, seed) if attack else points


def subset(points, kept):
    return {name: value[kept] for name, value in points.items()}


@pytest.mark.parametrize("method", METHODS)
def test_every_row_and_column_of_the_check_table(method):
    def options(row):
        return row["motion"], row["closure"], row["small_angle"]

    with (Path(__file__).parents[2] / "data" / "foil.csv").open() as file:
        rows = sorted(csv.DictReader(file), key=options)
    assert len(rows) == 36
    for (_, closure, small_angle), group in groupby(rows, options):
        cases = list(group)
        numbers = [name for name in list(cases[0])[3:] if cases[0][name]]
        table = {name: np.array([float(case[name]) for case in cases]) for name in numbers}
        expected = {name: table.pop(name) for name in (*reference.MEANS, "alpha_max")}
        found = foil(
            table,
            [*EVERYTHING, "alpha_max"],
            closure=closure,
            small_angle=small_angle,
            method=method,
        )
        assert distance(found, expected).max() < 1e-9
        assert found["alpha_max"].values == pytest.approx(expected["alpha_max"], abs=1e-6)


@cache
def solved(family, closure, count):
    """Points where the closure has a value, their means, and the rounding error of those."""
    points = draw(family, count)
    if closure == "any angle":
        points = subset(points, reference.least_ut(points) > 1e-12)
    return points, *reference.means(points, **CLOSURES[closure])


@pytest.mark.parametrize("count", [250, pytest.param(5000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("closure", CLOSURES)
@pytest.mark.parametrize("family", HEAVE + ATTACK)
def test_an_unflagged_point_meets_the_tolerance(family, closure, count):
    points, exact, rounding = solved(family, closure, count)
    for method in METHODS:
        for tolerance in (1e-4, 1e-8):
            found = foil(points, method=method, tolerance=tolerance, **CLOSURES[closure])
            trusted = ~flagged(found, NOT_CONVERGED)
            error = distance(found, exact, slack=rounding)[trusted]
            assert trusted.mean() > 0.9
            assert error.max() < tolerance
            assert (error < 10 * found["error"].values[trusted] + 1e-11).all()
            assert (found["error"].values[trusted] <= tolerance).all()


@pytest.mark.parametrize("count", [6000, pytest.param(200_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("closure", CLOSURES)
@pytest.mark.parametrize("family", ["usual", "large_angles", "extreme", "large_angles attack"])
def test_no_accident_fools_the_periodic_estimate(family, closure, count):
    """Accidents are rare, so this takes more points than the plain reference could."""
    points = draw(family, count, seed=1)
    exact = foil(points, method="newton_cotes", tolerance=1e-10, **CLOSURES[closure])
    for tolerance in (1e-2, 1e-5, 1e-8):
        found = foil(points, tolerance=tolerance, **CLOSURES[closure])
        trusted = ~flagged(found, NOT_CONVERGED) & np.isfinite(found["CT"].values)
        error = distance(found, exact) - exact["error"].values
        assert error[trusted].max() < tolerance


@pytest.mark.parametrize("closure", ["published", "wake"])
def test_the_usual_range_always_converges(closure):
    assert not flagged(foil(samples.usual(50_000), closure=closure), NOT_CONVERGED).any()


def test_efficiency_meets_the_tolerance_where_the_power_is_small():
    points = samples.usual(300) | {"Cd": 0.0}
    points |= {name: 1e-4 * points[name] for name in ("h0", "theta0", "delta0")}
    exact, _ = reference.means(points, closure="wake")
    found = foil(points, closure="wake")
    propels = (exact["CT"] > 0) & (exact["CP"] > 0) & ~flagged(found, NOT_CONVERGED)
    assert propels.sum() > 150
    expected = (exact["CT"] / exact["CP"])[propels]
    assert found["efficiency"].values[propels] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("method", METHODS)
def test_what_cannot_be_met_is_flagged(method):
    assert flagged(foil(Sh=500.0, X=10.0, tolerance=1e-15, method=method), NOT_CONVERGED)
    overflowing = foil(h0=[1.0, 1e200, 1.7e308], Sh=2.0, method=method)
    assert flagged(overflowing, NOT_CONVERGED).tolist() == [False, True, True]


@pytest.mark.parametrize("method", METHODS)
def test_a_brief_reversal_between_the_nodes_is_found(method):
    points = samples.near_reversal(1000)
    found = foil(points, small_angle=False, method=method)
    reversed_flow = reference.least_ut(points) <= 0
    assert 400 < reversed_flow.sum() < 600
    assert np.array_equal(flagged(found, REVERSED), reversed_flow)
    assert np.array_equal(np.isnan(found["CT"].values), reversed_flow)


@pytest.mark.parametrize("family", HEAVE + ATTACK)
def test_the_peak_angle_of_attack(family):
    points = draw(family, 1000)
    found = foil(points, [*EVERYTHING, "alpha_max"])["alpha_max"].values
    assert abs(found - reference.alpha_max(points)).max() < 1e-6


@pytest.mark.parametrize("skew", [0, 1e-5, 1e-3])
def test_the_peak_angle_where_one_hump_is_parting_into_two(skew):
    """That is where ϑ0 is about V/(1 + V²), and where the most efficient strokes lie."""
    V, random = np.linspace(0.8, 1.6, 2000), np.random.default_rng(0)
    points = samples.usual(V.size) | {"Sh": np.ones(V.size), "h0": V, "X": np.zeros(V.size)}
    points["theta0"] = V / (1 + V * V) * random.uniform(1, 1.03, V.size)
    points["phi"] = np.pi / 2 + skew * random.uniform(-1, 1, V.size)
    found = foil(points, ["alpha_max"])["alpha_max"].values
    assert abs(found - reference.alpha_max(points)).max() < 1e-6


@pytest.mark.parametrize("family", HEAVE + ATTACK)
@pytest.mark.parametrize("options", [{}, {"method": "series"}, {"closure": "viscous", "Re": 1e4}])
def test_the_flags_agree_with_the_peak_angle_between_any_nodes(family, options):
    points = draw(family, 10_000, seed=2)
    for stall_angle in (0.1, np.radians(25), 1.0, 2.5):
        found = foil(points, ["alpha_max"], stall_angle=stall_angle, **options)
        assert np.array_equal(flagged(found, STALLED), found["alpha_max"] > stall_angle)
        assert np.array_equal(flagged(found, REVERSED), found["alpha_max"] >= np.pi / 2)
        assert (found["status"] < 128).all()


def test_the_stall_flag_of_a_grid_agrees_with_the_peak_angle():
    """These strokes all peak just about the stall angle."""
    grid = axes(delta0=[0.0, 0.1, 0.2], St=np.linspace(0.1, 0.4, 301), flap_chord=[0.2, 0.3, 0.4])
    inputs = grid | {"Sh": 1.0, "X": -0.1667, "alpha0": np.radians(24.95)}
    stalled = foil(inputs, ["alpha_max"])["alpha_max"].values > np.radians(25)
    assert 0.1 < stalled.mean() < 0.9 and np.array_equal(flagged(foil(inputs), STALLED), stalled)
