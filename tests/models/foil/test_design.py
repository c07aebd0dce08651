"""The designer's quantities, as inputs and as outputs, against positions sampled over a cycle."""

import numpy as np
import pytest
from numpy import pi

import sweep
from sweep.core.errors import InputError, SweepWarning
from sweep.models.foil.design import Design
from tests.models.foil import samples
from tests.models.foil.helpers import INVALID, axes, flagged

TAU = np.linspace(0, 2 * pi, 20_001)[:, None]


def height(p, place, heave=None):
    theta, delta = p["theta0"] * np.sin(TAU + p["phi"]), p["delta0"] * np.sin(TAU + p["phi_flap"])
    on_flap = np.maximum(place - 1 + p["flap_chord"], 0)
    heave = p["h0"] * np.sin(TAU) if heave is None else heave
    arm = place - on_flap - 0.5 - p["X"]
    return heave - arm * np.sin(theta) - on_flap * np.sin(theta + delta)


def attack(p):
    inflow = np.arctan(p["Sh"] * p["h0"] * np.cos(TAU))
    return abs(inflow - p["theta0"] * np.sin(TAU + p["phi"])).max(axis=0)


def without(points, *names):
    return {name: value for name, value in points.items() if name not in names}


@pytest.mark.parametrize("points", [samples.usual(100), samples.large_angles(100)])
def test_the_outputs_are_those_of_the_sampled_motion(points):
    found = sweep.evaluate("foil", ["k", "St", "St_te", "attack_max", "pivot"], **points)
    Sh, tail = points["Sh"], height(points, 1.0).max(axis=0)
    assert found["k"].values == pytest.approx(Sh / 2)
    assert found["pivot"].values == pytest.approx(points["X"] + 0.5)
    assert found["St"].values == pytest.approx(Sh * points["h0"] / pi)
    assert found["St_te"].values == pytest.approx(Sh * tail / pi, rel=1e-6)
    assert found["attack_max"].values == pytest.approx(attack(points), abs=1e-6)
    swept = np.max([height(points, x) for x in (0.0, 1 - points["flap_chord"], 1.0)], axis=(0, 1))
    assert Design(points, {}).swept_height == pytest.approx(2 * swept, rel=1e-6)


def test_the_outputs_under_harmonic_attack():
    points = samples.usual(40) | {"phi": pi / 2, "alpha0": np.linspace(-0.7, 0.6, 40)}
    V = np.tan((points["theta0"] + points["alpha0"]) * np.cos(TAU))
    heave = (np.cumsum(V, axis=0) - (V + V[0]) / 2) * TAU[1] / points["Sh"]
    outputs = ["h0", "St", "St_te", "attack_max"]
    found = sweep.evaluate("foil", outputs, motion="harmonic_attack", **without(points, "h0"))
    assert found["h0"].values == pytest.approx(heave.max(axis=0), rel=1e-6)
    assert found["St"].values == pytest.approx(points["Sh"] * heave.max(axis=0) / pi, rel=1e-6)
    tail = height(points, 1.0, heave).max(axis=0)
    assert found["St_te"].values == pytest.approx(points["Sh"] * tail / pi, rel=1e-6)
    assert found["attack_max"].values == pytest.approx(abs(points["alpha0"]))


@pytest.mark.parametrize(
    "names",
    [
        "k h0 theta0 pivot", "St h0 theta0 X", "St_te h0 theta0 X", "St_te Sh theta0 pivot",
        "St h0 attack_max X", "Sh h0 attack_max X", "St_te h0 attack_max X", "St_te k attack_max X",
    ],
)  # fmt: skip
def test_each_form_gives_the_same_stroke(names):
    points = samples.usual(50)
    points["theta0"] = np.arctan(points["Sh"] * points["h0"]) * np.linspace(0, 0.35, 50)
    design, stroke = Design(points, {}), ("Sh", "h0", "theta0")
    given = without(points, *stroke, "X") | {name: getattr(design, name) for name in names.split()}
    lacking = [name for name in stroke if name not in given]
    found = sweep.evaluate("foil", ["CT", *lacking], **given)
    for name in lacking:
        assert found[name].values == pytest.approx(points[name], rel=1e-5, abs=1e-6)
    assert found["CT"].values == pytest.approx(sweep.evaluate("foil", **points)["CT"], abs=1e-5)


def test_attack_max_takes_the_smallest_pitch_and_marks_what_none_gives():
    points = without(samples.large_angles(60), "theta0")
    wanted = np.linspace(0.05, 1.5, 60)
    with pytest.warns(SweepWarning, match="no pitch amplitude"):
        found = sweep.evaluate("foil", "theta0", attack_max=wanted, **points)
    theta0, met = found["theta0"].values, ~flagged(found, INVALID)
    assert 15 < met.sum() < 50
    assert attack(points | {"theta0": theta0})[met] == pytest.approx(wanted[met], abs=1e-6)
    ends = np.where(met, 0.99 * abs(theta0), pi / 2)
    excess = [attack(points | {"theta0": t * ends}) - wanted for t in np.linspace(-1, 1, 15)]
    assert (np.ptp(np.sign(excess), axis=0) == 0).all()


def test_the_classic_map_is_a_grid():
    grid = axes(St=np.linspace(0.1, 0.35, 50), attack_max=np.radians(np.linspace(15, 35, 50)))
    found = sweep.evaluate("foil", ["CT", "theta0", "Sh"], h0=0.75, pivot=1 / 3, **grid)
    corner = found.isel(St_axis=0, attack_max_axis=0)
    assert corner["theta0"] == pytest.approx(np.arctan(0.1 * pi) - np.radians(15))
    plain = {name: found[name].values.ravel() for name in ("Sh", "theta0")}
    expected = sweep.evaluate("foil", h0=0.75, X=-1 / 6, **plain)["CT"]
    assert found["CT"].values.ravel() == pytest.approx(expected, abs=1e-8)


def test_st_and_h0_give_the_frequency_under_harmonic_attack():
    common = {"motion": "harmonic_attack", "alpha0": 0.3, "St": 0.3}
    found = sweep.evaluate("foil", h0=0.75, **common)
    assert found["CT"] == pytest.approx(sweep.evaluate("foil", Sh=0.4 * pi, **common)["CT"])


@pytest.mark.parametrize(("planform", "area"), [("rectangular", 0.1), ("triangular", 0.05)])
def test_span_and_chord_give_the_aspect_ratio_and_the_area(planform, area):
    common = {"planform": planform, "chord": 0.125, "speed": 2.0, "St": 0.3}
    found = sweep.evaluate("foil", "thrust", span=0.8, **common)
    other = sweep.evaluate("foil", "thrust,span", aspect_ratio=0.64 / area, area=area, **common)
    assert found["thrust"] == pytest.approx(other["thrust"]) and other["span"] == pytest.approx(0.8)


def test_the_reynolds_number_and_the_viscosity_give_each_other():
    size = {"speed": 2.0, "chord": 0.1}
    assert sweep.evaluate("foil", "Re", **size)["Re"] == pytest.approx(2e5)
    assert sweep.evaluate("foil", "Re", viscosity=2e-5, **size)["Re"] == pytest.approx(1e4)
    assert sweep.evaluate("foil", "viscosity", Re=1e4, **size)["viscosity"] == pytest.approx(2e-5)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"Sh": 1.0, "k": 0.5}, "Sh and k"),
        ({"St": 0.3, "St_te": 0.3}, "St and St_te"),
        ({"theta0": 0.3, "attack_max": 0.3}, "theta0 and attack_max"),
        ({"X": 0.0, "pivot": 0.5}, "X and pivot"),
        ({"Re": 1e4, "viscosity": 1e-6}, "Re and viscosity"),
        ({"span": 1.0, "chord": 0.2, "aspect_ratio": 5.0}, "aspect_ratio and span"),
        ({"span": 1.0}, "span needs chord"),
        ({"span": 10.0, "chord": 0.1}, "aspect ratios 1 to 20"),
        ({"span": 1.0, "chord": 0.2, "St": 0.4, "h0": 0.2}, "ends at Sh = 4"),
        ({"span": 1.0, "chord": 0.2, "closure": "wake"}, "infinite span"),
        ({"viscosity": 1e-6, "chord": 0.2}, "viscosity needs speed"),
        ({"viscosity": 1.0, "chord": 0.2, "speed": 1.0}, "kinematic"),
        ({"St": 0.3, "h0": 0.0}, "Raise the heave"),
        ({"St": 0.0, "h0": 0.0}, "Raise the heave"),
        ({"St": 0.6, "attack_max": 0.02}, "no pitch amplitude"),
        ({"St_te": 0.01, "X": -0.5}, "no stroke has this St_te"),
        ({"St_te": 0.9, "h0": 0.75, "attack_max": 0.02}, "no stroke has this St_te"),
        ({"motion": "harmonic_attack", "attack_max": 0.2}, "is alpha0"),
        ({"motion": "harmonic_attack", "alpha0": 0.2, "St_te": 0.3}, "St_te cannot be given"),
    ],
)
def test_what_has_no_meaning_is_refused(inputs, words):
    with pytest.raises(InputError, match=words):
        sweep.evaluate("foil", **inputs)


def test_a_turbines_extraction_is_its_power_over_the_swept_height():
    """Kinsey and Dumas's stroke, which sweeps 2.56 chords."""
    stroke = {"k": 0.14 * pi, "h0": 1.0, "theta0": np.radians(76.33), "pivot": 1 / 3}
    found = sweep.evaluate("foil", ["CP", "extraction"], **stroke)
    assert found["CP"] < 0 and -found["CP"] / found["extraction"] == pytest.approx(2.56, abs=0.01)
    assert sweep.evaluate("foil", "extraction", h0=0.0, theta0=0.0)["extraction"] == 0
