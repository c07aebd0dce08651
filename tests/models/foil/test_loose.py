"""A loose tolerance, at which the first nodes are in single precision."""

import numpy as np
import pytest

from tests.models.foil import samples
from tests.models.foil.helpers import (
    NOT_CONVERGED,
    REVERSED,
    STALLED,
    axes,
    distance,
    flagged,
    foil,
)
from tests.models.foil.test_accuracy import HEAVE, draw

MEANS = ["CT", "CP", "efficiency"]
LOOSE = {"outputs": [*MEANS, "error"], "tolerance": 1e-4}


def assert_within_the_estimate(points, factor=1, **options):
    found, exact = foil(points, **LOOSE, **options), foil(points, tolerance=1e-11, **options)
    trusted = ~flagged(found, NOT_CONVERGED) & ~flagged(exact, NOT_CONVERGED)
    error = np.fmax(distance(found, exact, MEANS[:2]), distance(found, exact, MEANS[2:]))
    assert trusted.mean() > 0.9 and error[trusted].max() < 1e-4
    assert (error < factor * found["error"].values + 1e-10)[trusted].all()
    for bit in (STALLED, REVERSED):
        assert np.array_equal(flagged(found, bit), flagged(exact, bit))
    return error


def test_the_estimate_bounds_the_rounding():
    error = assert_within_the_estimate(samples.usual(50_000))
    assert np.median(error) > 1e-9  # So single precision did serve.


@pytest.mark.parametrize("family", HEAVE[1:])
def test_hard_points(family):
    assert_within_the_estimate(draw(family, 2000, seed=3), factor=4)


@pytest.mark.parametrize("scale", [1e-4, 1e-8, 1e-25])
def test_the_efficiency_of_motions_whose_squares_underflow(scale):
    points = samples.usual(300) | {"Cd": 0.0}
    assert_within_the_estimate(points | {n: scale * points[n] for n in ("h0", "theta0", "delta0")})


def test_what_overflows_single_precision_is_done_in_double():
    points = {"h0": 10.0 ** np.arange(3, 45), "theta0": 0.0}
    found, in_double = foil(points, **LOOSE), foil(points, tolerance=0.999e-4)
    assert np.array_equal(found["status"], in_double["status"] & ~np.uint8(NOT_CONVERGED))
    assert distance(found, in_double, MEANS[:2]).max() < 1e-4


def test_a_term_whose_derivative_vanishes():
    """Cδ passes through zero near this frequency, and the fast heave magnifies what is left."""
    points = {"Sh": np.linspace(3.46, 3.49, 301), "h0": 6.0, "theta0": 0.067, "phi": 5.97}
    points |= {"flap_chord": 0.631, "delta0": 1.4, "phi_flap": -1.8, "small_angle": False}
    found, exact = foil(points, tolerance=1e-4), foil(points, tolerance=1e-11)
    assert exact["CT5"].min() < 0 < exact["CT5"].max()
    assert (distance(found, exact) < found["error"].values + 1e-10).all()


def test_the_stall_flag_within_rounding_of_the_limit():
    """The peak is at a node, so that the node alone would decide."""
    alpha = np.radians(25) + np.linspace(-3e-7, 3e-7, 60)
    phase = np.pi / 32
    points = {"Sh": 1.0, "h0": np.tan(alpha), "theta0": 0.0, "phi": phase}
    assert np.array_equal(flagged(foil(points, **LOOSE), STALLED), alpha > np.radians(25))


def test_neighbours_change_nothing():
    easy, hard = samples.usual(150) | {"Cd": np.full(150, 0.02)}, samples.extreme(150)
    points = {name: np.r_[easy[name], hard[name]] for name in easy}
    order = np.random.default_rng(0).permutation(300)
    together = foil(points, **LOOSE)
    shuffled = foil({name: value[order] for name, value in points.items()}, **LOOSE)
    for name in together.data_vars:
        np.testing.assert_array_equal(shuffled[name], together[name][order], err_msg=name)


def test_a_grid():
    grid = axes(Sh=np.linspace(0, 5, 30), theta0=np.linspace(0, 1.5, 20), delta0=[-0.3, 0, 0.1, 1])
    assert_within_the_estimate(grid | {"St": 0.3, "X": -0.3}, factor=4)
