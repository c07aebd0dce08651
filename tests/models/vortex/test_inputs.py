"""The foil's inputs, motion tables, the details and the examples."""

import re
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sweep
from sweep.config.examples import FOLDER
from sweep.core.errors import InputError, SweepWarning
from sweep.models import get_model
from tests.models.vortex.helpers import FLAGS, SIZE, STROKE, flags, means, uneven_phases, vortex

TAU = uneven_phases(24)
SINES = {"phase": TAU, "h": 0.8 * np.sin(TAU), "theta": 0.4 * np.sin(TAU + 1.4)}
PACE = {"Sh": 1.0, "X": -0.2}


def test_it_knows_every_input_of_the_foil():
    foil, lattice = (
        {item.name for item in (*model.parameters, *model.options)}
        for model in map(get_model, ("foil", "foil_vortex"))
    )
    assert foil < lattice


def test_other_forms_of_a_design_give_the_same_answer():
    stated = vortex(["k", "St", "St_te", "attack_max", "pivot", "extraction"], **STROKE)
    foil = sweep.evaluate("foil", ["St_te", "attack_max", "extraction", "CP"], **STROKE)
    for name in ("St_te", "attack_max"):
        assert_allclose(stated[name], foil[name], rtol=1e-4)  # A parabola through 128 phases.
    expected = means(**STROKE)
    assert_allclose(stated["extraction"] / expected[1], foil["extraction"] / foil["CP"], rtol=1e-5)
    for names in (("k", "St", "attack_max"), ("St_te", "k", "attack_max")):
        given = {name: float(stated[name]) for name in (*names, "pivot")}
        assert_allclose(means(phi=1.4, **given), expected, rtol=1e-3)
    physical = {"frequency": 4 / np.pi, "heave": 0.2, "theta0": 0.4, "phi": 1.4, "X": -0.2}
    found = vortex(["thrust", "power", "Re"], **physical, **SIZE)
    assert_allclose([found["thrust"] / 200, found["power"] / 400], expected, rtol=1e-6)
    assert found["Re"] == pytest.approx(5e5)


def test_harmonic_attack_keeps_its_angle_a_cosine():
    inputs = {"motion": "harmonic_attack", "alpha0": 0.25, "St": 0.35, "Sh": 0.8, "X": 0.0}
    cycle = sweep.history("foil_vortex", **inputs)
    assert_allclose(cycle["alpha"], 0.25 * np.cos(cycle["phase"]), atol=1e-3)
    assert_allclose(cycle["h"].max(), 0.35 * np.pi / 0.8, rtol=1e-6)


def test_a_point_does_not_depend_on_its_neighbours():
    frequencies = np.random.default_rng(0).uniform(0.8, 1.5, 70)
    inputs = {"h0": 0.3, "X": -0.5, "stiffness": 1.0, "panels": 4}
    together = means(Sh=frequencies, **inputs)
    assert_allclose(together[[5, 69]], means(Sh=frequencies[[69, 5]], **inputs)[::-1], rtol=1e-12)


def test_a_still_foil_has_only_its_friction():
    found = vortex(["CT", "CP", "extraction", "phi"], h0=0, stiffness=10)
    assert found["CT"] == pytest.approx(-0.02) and found["CP"] == 0 and not flags(found)


def test_a_flap_of_no_length_does_nothing():
    assert_array_equal(means(**STROKE, delta0=0.3, flap_chord=0), means(**STROKE))


def test_the_inviscid_closure_has_no_friction_and_the_others_are_remarked_on():
    with warnings.catch_warnings(action="error"):
        assert_array_equal(means(**STROKE, closure="inviscid"), means(**STROKE, Cd=0))
    with pytest.warns(SweepWarning, match="closure has no effect"):
        assert_array_equal(means(**STROKE, closure="wake"), means(**STROKE))


@pytest.mark.parametrize(
    "inputs, message",
    [
        ({"aspect_ratio": 5}, "two-dimensional"),
        ({"span": 1, "chord": 0.2}, "two-dimensional"),
        ({"planform": "elliptic"}, "two-dimensional"),
        ({"Cy_alpha": 5}, "uses no derivatives"),
        ({"derivatives": {"Sh": [0, 1], "Cy_alpha": [6, 5]}}, "uses no derivatives"),
        ({"closure": "viscous"}, "stays attached"),
        ({"Sh": 0}, "0.02"),
        ({"frequency": 100, "chord": 1, "speed": 1, "h0": 0.001}, "covers Sh"),
        ({"Sh": 5, "h0": 5}, "times the forward speed"),
        ({"motion": "harmonic_attack", "alpha0": 0.7, "theta0": 0.85}, "times the forward speed"),
        ({"delta0": 0.1, "flap_chord": 0.01}, "so short a flap"),
        ({"panels": 6.5}, "whole number"),
        ({"damping": 1}, "Give stiffness too"),
        ({"stiffness": 5, "theta0": 0.3}, "the pitch is free"),
        ({"attack_max": 0.3, "theta_mean": 0.1}, "level chord"),
        ({"outputs": ["lift"]}, "lift needs area and speed"),
        ({"motion_table": SINES, "St": 0.3}, "column h sets that motion"),
        ({"motion_table": SINES, "stiffness": 1}, "column theta sets that motion"),
        ({"motion_table": {"phase": TAU, "h": TAU * 0}, "phi": 1}, "has no pitch"),
        ({"motion_table": {"phase": TAU}}, "has no motion"),
        ({"motion_table": SINES | {"heave": TAU}}, "Keep one"),
        ({"motion_table": SINES | {"phase": 2 * TAU}}, "Give one cycle"),
        ({"motion_table": SINES | {"phase": TAU / (2 * np.pi)}}, "Cover a whole cycle"),
        ({"motion_table": {n: column[::3] for n, column in SINES.items()}}, "harmonics = 3"),
        ({"motion_table": SINES | {"h": 100 * np.sin(TAU)}}, "times the forward speed"),
    ],
)
def test_what_it_cannot_honour_is_refused_with_the_reason(inputs, message):
    with pytest.raises(InputError, match=message):
        vortex(**inputs)


def test_a_point_outside_its_range_is_flagged_among_good_ones():
    with pytest.warns(SweepWarning, match="2 of 3 points"):
        found = vortex(St=[0.2, 50.0, 0.2], h0=[1.0, 1.0, 1000.0])
    assert list(found["status"].values & FLAGS["invalid_input"]) == [0, 1, 1]


def test_a_table_of_sines_gives_the_sines_result():
    table = SINES | {"delta": 0.1 * np.sin(TAU + 2)}
    expected = means(**STROKE, delta0=0.1, phi_flap=2)
    assert_allclose(means(motion_table=table, **PACE), expected, rtol=1e-6)
    shifted = table | {"phase": TAU - 2}
    assert_allclose(means(motion_table=shifted, **PACE), expected, rtol=3e-3)
    stated = vortex(["h0", "theta0", "phi"], motion_table=shifted, **PACE)
    assert_allclose(stated[["h0", "theta0", "phi"]].to_array(), [0.8, 0.4, 1.4], rtol=1e-6)


def test_a_motion_that_the_table_lacks_is_still_unless_it_is_given():
    heave = {"phase": TAU, "h": SINES["h"]}
    plain = PACE | {"h0": 0.8}
    assert_allclose(means(motion_table=heave, **PACE), means(**plain, theta0=0), rtol=1e-6)
    for more in ({"theta0": 0.4}, {"stiffness": 2.0}):
        assert_allclose(means(motion_table=heave, **PACE, **more), means(**plain, **more), 1e-5)


def test_a_file_in_degrees_and_metres_with_a_repeated_end_and_shuffled_rows(tmp_path):
    tau = np.random.default_rng(0).permutation(np.r_[0, TAU, 2 * np.pi])
    rows = np.c_[np.degrees(tau), 0.2 * np.sin(tau), np.degrees(0.4 * np.sin(tau + 1.4))]
    path = tmp_path / "stroke.csv"
    np.savetxt(path, rows, delimiter=",", header="phase (deg),heave (m),theta (deg)", comments="")
    assert_allclose(means(motion_table=path, chord=0.25, **PACE), means(**STROKE), rtol=1e-6)
    with pytest.warns(SweepWarning, match="taken in chords"):
        assert vortex(["h0"], motion_table=path, **PACE)["h0"] == pytest.approx(0.2)


def test_smoothing_keeps_the_stated_harmonics_and_says_what_it_removes():
    tau = uneven_phases(200)
    table = {"phase": tau, "h": 0.3 * np.sin(tau) + 0.06 * np.sin(4 * tau)}
    with pytest.warns(SweepWarning, match="removes 20% of the motion_table's h"):
        smooth = sweep.evaluate("foil_vortex", "h0", motion_table=table, harmonics=3)
    assert smooth["h0"] == pytest.approx(0.3, rel=1e-3)
    whole = sweep.history("foil_vortex", motion_table=table, harmonics=4)
    assert_allclose(whole["h"], 0.3 * np.sin(whole.phase) + 0.06 * np.sin(4 * whole.phase), 0, 1e-9)


@pytest.mark.parametrize("samples", [50, 128, 1000])
def test_the_history_has_the_foils_variables_and_the_outputs_means(samples):
    cycle = sweep.history("foil_vortex", samples, **STROKE, **SIZE)
    foil = sweep.history("foil", samples, **STROKE, **SIZE)
    assert {*cycle.data_vars} == {*foil.data_vars, "status"}
    assert_allclose([cycle["CT"].mean(), cycle["CP"].mean()], means(**STROKE), rtol=1e-3)
    for name in ("theta", "heave", "alpha"):
        assert_allclose(cycle[name], foil[name], atol=1e-3)


def test_a_thrusting_wake_is_a_reversed_street(cli, tmp_path):
    wake = sweep.detail("foil_vortex", "wake", **STROKE)
    free = wake.where((wake["bound"] == 0) & (wake["x"] < 14), drop=True)
    above, below = (free["y"].weighted((s * free["circulation"]).clip(0)).mean() for s in (-1, 1))
    assert above > 0.2 and below < -0.2 and wake["bound"].sum() == 12
    assert sweep.detail("foil_vortex", "wake", 20, Sh=[1, 2], h0=0.1).sizes["vortex"] == 20
    for name in ("wake", "history"):
        assert cli("detail", "foil_vortex", name, "-o", tmp_path / f"{name}.png").code == 0
    diverged = cli("detail", "foil_vortex", "wake", "stiffness=1", "-o", tmp_path / "none.png")
    assert diverged.code != 0 and "no steady cycle" in diverged.err


def test_the_stroke_example_runs(cli, tmp_path):
    assert cli("run", FOLDER / "vortex_stroke.toml", "-o", tmp_path / "stroke.nc").code == 0
    result = sweep.open(tmp_path / "stroke.nc")
    assert (result["thrust"].diff("frequency") > 0).all() and 0.6 < result["efficiency"].max() < 0.9


@pytest.mark.slow
def test_the_lookup_example_builds_on_workers(cli, tmp_path):
    path, point = tmp_path / "fin.nc", {"Sh": 0.9, "h0": 0.8, "stiffness": 1.5, "pivot": 0.0}
    assert cli("run", FOLDER / "vortex_lookup.toml", "-o", path, "--workers", 2).code == 0
    assert sweep.Lookup(path, "CT")(**point) == pytest.approx(means(**point)[0], abs=0.005)


@pytest.mark.slow
def test_the_benchmark_agrees_with_its_baseline():
    from benchmarks.models.vortex import compare

    assert all(comparison.difference < 0.03 for comparison in compare(quick=True))


def test_the_induction_sums_are_vector_instructions():
    from numba import njit

    from kernels.vortex.induction import induce

    fresh, column = njit(induce.py_func), np.ones(8)
    fresh(((column,) * 3, 8, (column,) * 4, 0, 8, (np.empty(8), np.empty(8))))
    arithmetic = re.findall(
        r"= f(?:add|sub|mul|div) [a-z ]*(<\d+ x )?double", fresh.inspect_llvm(fresh.signatures[0])
    )
    assert len(arithmetic) >= 12 and all(arithmetic)
