"""The closures `inviscid` and `viscous`."""

from pathlib import Path

import numpy as np
import pytest
from numpy import pi

import sweep
from kernels.foil import grid
from kernels.foil.losses import FITTED
from scripts import fit_closures
from scripts.doublet_lattice import Lattice
from sweep.core.errors import InputError
from sweep.models.foil.span import PLANFORMS, span_derivatives
from tests.models.foil import reference, samples
from tests.models.foil.helpers import (
    EDGE_STALL,
    IMBALANCE,
    NOT_CONVERGED,
    assert_same,
    axes,
    distance,
    flagged,
    foil,
)

MEANS = ["CT", "CP", "suction_kept"]
INVISCID = [*MEANS, "CT_inviscid", "CP_inviscid", "efficiency", "error"]
SLOW_AND_STALLED = {"Sh": 0.2, "St": 0.3, "theta0": 0.33, "phi": 1.47, "X": 0.45, "delta0": -0.26}


def viscous(points=None, Re=4e4, **more):
    return foil(points, [*INVISCID, "CT_band", "CP_band"], closure="viscous", Re=Re, **more)


def inviscid(points=None, **more):
    return foil(points, INVISCID, closure="inviscid", **more)


def no_drag(points):
    return {name: value for name, value in points.items() if name != "Cd"}


@pytest.mark.parametrize("family", [samples.usual, samples.large_angles, samples.extreme])
@pytest.mark.parametrize("tolerance", [1e-3, 1e-8, 1e-11])
def test_the_means_are_the_plain_formulas_within_the_error_given(family, tolerance):
    points, Re = no_drag(family(400)), np.geomspace(1e2, 1e9, 400)
    found, exact = viscous(points, Re, tolerance=tolerance), reference.nonlinear(points, Re)
    trusted = ~flagged(found, NOT_CONVERGED)
    assert trusted.mean() > (0.7 if family is samples.extreme else 0.95)
    error = distance(found, exact, MEANS)[trusted]
    slack = 1e-8 if family is samples.extreme else 1e-12  # SciPy's G has few digits at large Sh.
    assert (error <= found["error"].values[trusted] + slack).all()
    assert (found["error"].values[trusted] <= tolerance).all()
    assert np.array_equal(flagged(found, EDGE_STALL), exact["suction_kept"] < 0.5)


def test_the_bands_are_the_plain_formulas():
    points = no_drag(samples.usual(200))
    found, lossy = viscous(points), reference.nonlinear(points, 4e4)
    ideal = reference.nonlinear(points, 4e4, viscous=False)
    D = abs(ideal["CP"] - ideal["CT"]) + abs(lossy["CP"] - ideal["CP"])
    vortex = pi * ideal["Se"] * abs(ideal["CP"]) * ideal["edge"]
    assert found["CT_band"].values == pytest.approx(0.112 + 0.184 * D, abs=1e-8)
    assert found["CP_band"].values == pytest.approx(0.04 + 0.504 * (D + vortex), abs=1e-8)


def test_harmonic_attack_is_the_plain_formulas_too():
    points = samples.as_attack(samples.usual(200))
    found, exact = viscous(points), reference.nonlinear(points, 4e4, nodes=4096)
    trusted = ~flagged(found, NOT_CONVERGED)
    assert trusted.mean() > 0.95 and distance(found, exact, MEANS)[trusted].max() < 1e-8


def test_the_newton_cotes_rule_agrees():
    points = samples.large_angles(200)
    assert distance(viscous(points, method="newton_cotes"), viscous(points), MEANS).max() < 2e-8


def test_inviscid_has_no_drag_unless_it_is_given():
    points = samples.usual(100)
    found, lossy = inviscid(points, Re=4e4), viscous(points)
    assert distance(found, reference.nonlinear(points, 4e4, viscous=False), MEANS).max() < 1e-8
    for name in ("CT", "CP"):
        assert lossy[f"{name}_inviscid"].values == pytest.approx(found[name].values, abs=1e-9)
    at_rest = {"h0": 0.0, "theta0": 0.0}
    assert inviscid(at_rest)["CT"] == 0 and "Cd" not in found.coords
    for closure in (inviscid, viscous):
        assert closure(at_rest, Cd=0.03)["CT"] == pytest.approx(-0.03)
    assert viscous(at_rest, Re=1e4)["CT"] == pytest.approx(-0.0326)


def test_inviscid_is_garricks_theory_at_small_amplitude():
    points, size = samples.usual(100), 1e-5
    points |= {name: size * points[name] for name in ("h0", "theta0", "delta0")}
    found, garrick = inviscid(points), reference.means(points | {"Cd": 0.0}, closure="wake")[0]
    for name in ("CT", "CP"):
        assert found[name].values / size**2 == pytest.approx(garrick[name] / size**2, abs=1e-7)


def test_inviscid_follows_the_vortex_lattice_where_it_was_not_fitted():
    motion, exact = fit_closures.lattice("test")
    found = inviscid(motion)
    for name, values in zip(("CT", "CP"), exact, strict=True):
        assert fit_closures.rms(found[name].values - values) < 0.04


def test_viscous_never_gives_more_thrust_than_power_over_the_usual_range():
    Re = 10 ** np.random.default_rng(0).uniform(3, 10, 300_000)
    found = viscous(samples.usual(Re.size, seed=3), Re)
    assert (found["CT"] < found["CP"]).all() and not flagged(found, IMBALANCE | NOT_CONVERGED).any()


def test_a_slow_stalled_stroke_loses_most_of_its_thrust():
    found = viscous(SLOW_AND_STALLED, Re=[4e4, 1e6])
    assert (found["CT_inviscid"] > 1.6).all() and flagged(found, EDGE_STALL).all()
    assert 0.3 < found["CT"][0] < found["CT"][1] < 0.8
    assert flagged(inviscid(SLOW_AND_STALLED), EDGE_STALL)
    assert not flagged(foil(SLOW_AND_STALLED, ["CT"]), EDGE_STALL)


def test_zero_frequency_is_the_limit_of_slow_motion():
    found = viscous(Sh=[0.0, 1e-12], St=0.3, delta0=0.2)
    assert_same(found.isel(point=0), found.isel(point=1), 1e-9)


def test_speed_and_chord_give_the_reynolds_number():
    found = foil(outputs=INVISCID, closure="inviscid", speed=2.0, chord=0.1, viscosity=1e-5)
    assert_same(found, inviscid(Re=2e4))


STROKES = {"Sh": np.linspace(0, 3, 9), "theta0": np.linspace(0, 1.5, 11), "St": [0.1, 0.3, 0.9]}


@pytest.mark.parametrize(
    "others",
    [
        {"flap_chord": [0.2, 0.5], "Re": [1e3, 1e6], "delta0": np.linspace(-1, 1, 9)},
        {"delta0": [-0.4, 0.2], "phi_flap": [0.0, 2.0], "X": [-0.5, 0.3]},
        {"X": np.linspace(-1, 1, 7)},
    ],
)
def test_a_grid_is_its_points(others, monkeypatch):
    calls, integrate = [], grid.integrate
    monkeypatch.setattr(grid, "integrate", lambda *given: calls.append(integrate(*given)))
    inputs = axes(**STROKES, **others)
    found = foil({"Re": 4e4} | inputs, ["CT", "CP"], closure="viscous")
    full = {k: v.broadcast_like(found["CT"]).values.ravel() for k, v in inputs.items()}
    assert len(calls) == 1
    assert_same(found, foil({"Re": 4e4} | full, ["CT", "CP"], closure="viscous"), 1e-11)


def test_neighbours_change_nothing():
    easy, hard = samples.usual(100), samples.extreme(100)
    points, order = {k: np.r_[v, hard[k]] for k, v in easy.items()}, np.arange(200) * 67 % 200
    together, shuffled = viscous(points), viscous({k: v[order] for k, v in points.items()})
    for name in together.data_vars:
        np.testing.assert_array_equal(shuffled[name], together[name][order], err_msg=name)


def finite(**inputs):
    return sweep.evaluate("foil", ["CT", "CP"], closure="inviscid", **inputs)


@pytest.mark.parametrize("planform", PLANFORMS)
def test_slow_heave_of_a_finite_wing_has_prandtls_induced_drag(planform):
    ratio, V = np.array([1.0, 3.0, 12.0]), 1e-5
    found = finite(Sh=0.0, St=V / pi, theta0=0.0, aspect_ratio=ratio, planform=planform)
    slope = span_derivatives(planform, ratio, 0.0, 0.3)["Cy_alpha"]
    assert found["CP"].values / V**2 == pytest.approx(slope / 2, rel=1e-6)
    assert (found["CP"] - found["CT"]).values / V**2 == pytest.approx(slope**2 / (2 * pi * ratio))


@pytest.mark.parametrize("planform", PLANFORMS)
@pytest.mark.parametrize(("ratio", "Sh"), [(1.5, 0.5), (5.0, 2.0)])
def test_a_finite_wing_with_a_flap_meets_the_doublet_lattice(planform, ratio, Sh):
    """In its power, and in the part of it that the wake carries off."""
    h0, pitch, delta, X, small = 1 / Sh, 0.45 * np.exp(1.3j), 0.25 * np.exp(2j), -0.2, 1e-4
    rate = 1j * Sh
    modes = np.array([pitch - rate * (h0 + pitch * X), rate * pitch, delta])
    derivatives = np.array(list(span_derivatives(planform, ratio, Sh, 0.3).values()))
    loads = derivatives[:-1].reshape(3, 3, 2) @ [1, rate] @ modes
    power = -0.5 * np.vdot(rate * np.array([h0 + pitch * X, pitch, delta]), loads).real
    coarse, fine = (Lattice(planform, ratio, n, 12).wake_power(Sh, 0.3, modes) for n in (10, 20))
    motion = {"h0": small * h0, "theta0": small * abs(pitch), "delta0": small * abs(delta)}
    found = finite(
        Sh=Sh, X=X, phi=1.3, phi_flap=2.0, aspect_ratio=ratio, planform=planform, **motion
    )
    assert found["CP"].item() / small**2 == pytest.approx(power, rel=1e-6)
    assert found["CT"].item() / small**2 == pytest.approx(
        power - 2 * fine + coarse, abs=0.025 * power
    )


def test_a_finite_wing_approaches_the_infinite_one_at_large_amplitude():
    motion = {"Sh": 1.0, "St": 0.35, "theta0": 0.4, "X": 0.0, "delta0": -0.15}
    found, endless = finite(aspect_ratio=[2.5, 5, 10, 20, np.inf], **motion), inviscid(motion)
    for name in ("CT", "CP"):
        gaps = 1 - found[name].values / endless[name].item()
        assert np.all((gaps[1:-1] > 0) & (gaps[1:-1] < 0.65 * gaps[:-2]))
        assert gaps[-2] < 0.1 and abs(gaps[-1]) < 1e-9


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"outputs": "CT_band"}, 'Use closure = "viscous"'),
        ({"outputs": "CP_band", "closure": "inviscid"}, "has no CP_band"),
        ({"outputs": "suction_kept", "closure": "wake"}, "has no suction_kept"),
        ({"outputs": "CT7", "closure": "viscous"}, "has no CT7"),
        ({"closure": "viscous", "small_angle": False}, "Drop small_angle"),
        ({"closure": "viscous", "method": "series"}, "no closed formula"),
        ({"closure": "inviscid", "Cy_alpha": 4.0}, "contradicts Cy_alpha"),
        ({"closure": "viscous", "Re": 0.0}, "Re"),
    ],
)
def test_what_a_closure_cannot_honour_is_refused(inputs, words):
    with pytest.raises(InputError, match=words):
        sweep.evaluate("foil", **inputs)


def test_the_strong_wakes_constants_are_the_scripts():
    assert fit_closures.fit_strong_wake()[:2] == pytest.approx(FITTED[:2], abs=0.05)


def test_the_constants_and_the_manuals_scores_are_the_scripts(measured):
    data = fit_closures.read(measured)
    scores = fit_closures.score(data)
    assert np.hstack(scores.fitted) == pytest.approx(np.hstack(FITTED), rel=0.02)
    in_tanks = scores.errors["viscous"][0, np.isin(data.rig, fit_closures.TANKS)]
    assert in_tanks.size == 431 and np.median(abs(in_tanks)) < 0.08
    assert min(fit_closures.coverage(data, scores)) > 0.89
    manual = (Path(__file__).parents[3] / "docs" / "foil.md").read_text("utf-8")
    assert [row for row in fit_closures.table(data, scores) if row not in manual] == []
    assert "{:.0%} of CT and {:.0%} of CP".format(*fit_closures.coverage(data, scores)) in manual
