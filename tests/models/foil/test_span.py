import math

import numpy as np
import pytest
from scipy.special import hankel2

import sweep
from kernels.foil import span_table
from kernels.foil.loads import Loads
from kernels.foil.motion import Flap, Flow
from kernels.foil.wing import kussner, wing
from scripts.doublet_lattice import Lattice
from scripts.span_table import entries, extrapolated
from sweep.core.errors import InputError
from sweep.models.foil import span
from sweep.models.foil.span import COLUMNS, PLANFORMS, span_derivatives


def table(planform, aspect_ratio, Sh, flap_chord):
    found = span_derivatives(planform, aspect_ratio, Sh, flap_chord)
    return np.stack([found[name] for name in COLUMNS], axis=-1)


def theodorsens(Sh, flap_chord):
    """The 18 derivatives at infinite span: the model's loads on each mode, in complex form."""
    C = hankel2(1, Sh / 2) / (hankel2(1, Sh / 2) + 1j * hankel2(0, Sh / 2))
    infinite = wing(Sh, C.real, C.imag / Sh, kussner(np.array(flap_chord)), {})
    (vn, omega, delta), rate = np.diag([-1.0, 1.0, 1.0]), 1j * Sh
    flow = Flow(0.0, 1.0, omega, rate * omega, vn, rate * vn, 1.0, vn, 1.0, vn)
    flap = Flap(delta, rate * delta, rate**2 * delta)
    loads = Loads(flow, flap, infinite, 0.0, wake=False, small_angle=True)
    modes = np.array([loads.normal, loads.moment, loads.hinge_moment])
    return np.stack([modes.real, modes.imag / Sh], axis=-1).ravel()


def test_the_declared_ranges_are_the_kernels():
    for name in ("ASPECT_RATIO_RANGE", "SH_RANGE", "FLAP_CHORD_RANGE"):
        assert getattr(span, name) == getattr(span_table, name)
    assert len(COLUMNS) == span_table.COLUMNS


def test_an_entry_is_what_the_script_computes():
    ratio, Sh, flap_chord = span_table.node_values(np.array(4), np.array(13), np.array(3))
    fresh = entries("rectangular", float(ratio), Sh, flap_chord)[0, 0]
    np.testing.assert_allclose(table("rectangular", ratio, Sh, flap_chord), fresh, atol=1e-6)


@pytest.mark.parametrize("planform", PLANFORMS)
def test_a_coarser_lattice_agrees_between_the_nodes(planform):
    fresh = entries(planform, 3.7, [0.03, 3.6], 0.25, refinements=(1, 2))[:, 0]
    found = table(planform, 3.7, [0.03, 3.6], 0.25)
    np.testing.assert_allclose(found[:, :12], fresh[:, :12], rtol=0.01, atol=3e-3)
    np.testing.assert_allclose(found[:, 12:], fresh[:, 12:], rtol=0.01, atol=3e-4)


@pytest.mark.parametrize("planform", PLANFORMS)
def test_the_spline_passes_through_every_node(planform):
    nodes = span_table.node_values(*(np.arange(count) for count in span_table.NODES))
    with span.TABLE.open("rb") as file, np.load(file) as stored:
        np.testing.assert_allclose(table(planform, *np.ix_(*nodes)), stored[planform], atol=1e-12)


@pytest.mark.parametrize(("Sh", "flap_chord"), [(0.3, 0.5), (1.0, 0.25), (4.0, 0.1)])
def test_a_lattice_of_huge_span_is_theodorsens_wing(Sh, flap_chord):
    def on_mesh(factor):
        return Lattice("rectangular", 1e5, 20 * factor, 4).derivatives(Sh, flap_chord).ravel()

    found, exact = extrapolated(on_mesh, 2, 4), theodorsens(Sh, flap_chord)
    np.testing.assert_allclose(found[:12], exact[:12], atol=5e-4)
    np.testing.assert_allclose(found[12:], exact[12:], atol=5e-5)


@pytest.mark.parametrize(("Sh", "flap_chord"), [(0.6, 0.3), (1.5, 0.5), (3.0, 0.15)])
def test_the_table_approaches_theodorsens_as_one_over_the_span(Sh, flap_chord):
    exact = np.append(theodorsens(Sh, flap_chord), math.pi / 2)
    gaps = table("rectangular", [2.5, 5, 10, 20], Sh, flap_chord) - exact
    for load in (slice(0, 6), slice(6, 12), slice(12, 18), slice(18, 19)):
        sizes = np.linalg.norm(gaps[:, load], axis=1) / np.linalg.norm(exact[load])
        assert np.all(sizes[1:] < 0.62 * sizes[:-1])
        assert sizes[-1] < 0.07


def test_exact_results_for_the_disc():
    disc = span_derivatives("elliptic", 4 / math.pi, 0.0, 0.3)
    assert disc["added_mass"] == pytest.approx(8 / (3 * math.pi), rel=2e-3)
    assert disc["Cy_alpha"] == pytest.approx(1.790, rel=1e-3)


def test_a_long_ellipse_is_a_lifting_line():
    helmbold = 2 * math.pi * 20 / (2 + math.hypot(20, 2))
    assert span_derivatives("elliptic", 20, 0, 0.3)["Cy_alpha"] == pytest.approx(helmbold, rel=0.01)


@pytest.mark.parametrize("planform", ["rectangular", "elliptic"])
def test_reverse_flow_theorem_for_wings_symmetric_fore_and_aft(planform):
    ratio, Sh = np.random.default_rng(1).uniform([1, 0], [20, 4], (200, 2)).T
    found = span_derivatives(planform, ratio, Sh, 0.3)
    np.testing.assert_allclose(found["Cm_alpha"], found["Cy_omega"], atol=1e-3)
    np.testing.assert_allclose(found["Cm_alphadot"], found["Cy_omegadot"], atol=1e-3)


def test_points_outside_the_table_are_nan():
    ratio = [0.99, 20.01, math.inf, math.nan, 5, 5, 5, 5]
    Sh, flap_chord = [1, 1, 1, 1, -0.01, 4.01, 1, 1], [0.3] * 6 + [0.09, 0.51]
    assert np.isnan(table("elliptic", ratio, Sh, flap_chord)).all()
    assert np.isfinite(table("elliptic", *np.ix_([1, 20], [0, 4], [0.1, 0.5]))).all()


def test_thrust_and_power_approach_those_of_infinite_span():
    ratio = np.array([2.5, 5, 10, 20, math.inf])
    motion = {"Sh": 1.0, "St": 0.25, "theta0": 0.4, "X": 0.0, "delta0": -0.15}
    found = sweep.evaluate("foil", ["CT", "CP"], aspect_ratio=ratio, **motion)
    for name in ("CT", "CP"):
        gaps = 1 - found[name].values[:-1] / found[name].values[-1]
        assert np.all((gaps[1:] > 0) & (gaps[1:] < 0.62 * gaps[:-1]))
        assert gaps[-1] < 0.05


@pytest.mark.parametrize("planform", PLANFORMS)
def test_small_motions_take_the_power_of_the_lattices_loads(planform):
    """⟨load × velocity⟩ in complex amplitudes, with the pivot at mid-chord."""
    Sh, h0, theta0, phi, delta0, phi_flap, small = 1.3, 0.7, 0.3, 1.1, 0.4, 2.0, 1e-4
    rate, pitch, delta = 1j * Sh, theta0 * np.exp(1j * phi), delta0 * np.exp(1j * phi_flap)
    derivatives = table(planform, 3.0, Sh, 0.25)[:-1].reshape(3, 3, 2) @ [1, rate]
    loads = derivatives @ [pitch - rate * h0, rate * pitch, delta]
    power = -0.5 * np.vdot(rate * np.array([h0, pitch, delta]), loads).real
    amplitudes = {"h0": small * h0, "theta0": small * theta0, "delta0": small * delta0}
    its_wing = {"planform": planform, "aspect_ratio": 3.0, "flap_chord": 0.25}
    found = sweep.evaluate(
        "foil", ["CT", "CP"], Sh=Sh, phi=phi, phi_flap=phi_flap, X=0, Cd=0, **amplitudes, **its_wing
    )
    assert float(found["CP"]) / small**2 == pytest.approx(power, rel=1e-6)


@pytest.mark.parametrize("outside", [{"aspect_ratio": 25}, {"Sh": 4.5}, {"flap_chord": 0.6}])
def test_a_sweep_outside_the_table_is_refused(outside):
    with pytest.raises(InputError, match=next(iter(outside))):
        sweep.run({"model": "foil", "parameters": {"aspect_ratio": 5} | outside})
