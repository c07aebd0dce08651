"""The building blocks, against NumPy and exact answers."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import j0, struve, y0

from benchmarks.models.seaplane import influence
from kernels.seaplane import cauchy, curves, dense, finite_length, layout, motion
from kernels.seaplane.summary import summit
from kernels.simd import elementary

positive = st.floats(1e-100, 1e100)
signed = st.floats(-1e6, 1e6).filter(lambda x: abs(x) > 1e-100)


@given(positive, positive)
def test_log_ratio(a, b):
    assert elementary.log_ratio(a, b) == pytest.approx(math.log(a / b), rel=4e-12, abs=3e-16)


def test_log_ratio_keeps_its_digits_near_one():
    assert elementary.log_ratio(3 + 3 * 2.0**-40, 3.0) == pytest.approx(2.0**-40, rel=1e-11, abs=0)


@given(signed, signed)
def test_angle(y, x):
    assert elementary.arctan2(y, x) == pytest.approx(math.atan2(y, x), rel=4e-12, abs=0)


def test_tangent():
    x = np.linspace(1e-3, math.pi / 3, 500)
    np.testing.assert_allclose(elementary.tangent(x), np.tan(x), rtol=4e-12)


@pytest.mark.parametrize("size", [8, 24, 72])
def test_lu_solves_a_matrix_that_needs_pivots(size):
    rng = np.random.default_rng(size)
    matrix, rhs = rng.normal(size=(size, size)), rng.normal(size=size)
    np.fill_diagonal(matrix, 0)
    columns, pivots, found = matrix.T.copy(), np.zeros(size, np.int64), rhs.copy()
    dense.factorise(columns, pivots)
    dense.substitute(columns, pivots, found)
    np.testing.assert_allclose(found, np.linalg.solve(matrix, rhs), rtol=1e-8)


def test_the_influence_matrix_is_that_of_complex_logarithms():
    bottom, x = np.linspace(0, 1, 12) * (1 + 0.4j) - 0.4j, np.geomspace(1.05, 20, 30)
    tank = np.r_[20 - 5j * np.arange(1, 5), np.array([13, 7, 0]) - 20j]
    z = np.r_[bottom, x - 0.03j * np.sin(x), tank]
    free = (np.arange(49) >= 12) & (np.arange(49) < 42)
    work = layout.zeros(1, layout.WORK)[0]
    work.z[:49], work.side[:49] = z, np.where(free, -1, 1)
    work["count"], work.padded, work.tip, work.wall_top = 49, 56, 11, 41
    unknown, known = np.zeros((2, 56, 56))
    cauchy.assemble(work, unknown, known)
    of_phi, of_psi = influence(z, free)
    solved = np.ix_(*[np.delete(np.arange(49), [11, 41])] * 2)
    np.testing.assert_allclose(known.T[:49, :49], np.where(free, of_phi, of_psi), atol=1e-10)
    np.testing.assert_allclose(
        unknown.T[solved], np.where(free, of_psi, of_phi)[solved], atol=1e-10
    )


def test_a_separated_tip_gathers_no_error():
    """A multipole above a surface that runs straight on from the bottom."""
    along = np.exp(0.5j)
    arcs = 0.01 * (1.1 ** np.arange(70) - 1) / 0.1
    bottom = (1 - arcs[25::-1] / arcs[25]) * along - 1j
    surface = bottom[-1] + arcs[1:] * along.real + 1j * along.imag * np.tanh(arcs[1:])
    tank = surface[-1].real * np.r_[1 - 0.25j * np.arange(1, 5), np.array([2, 1, 0]) / 3 - 1j]
    z = np.r_[bottom, surface, tank]
    exact, errors = 1j / (z + 0.3j) ** 3, []
    for separated in (0, 1):
        work, (unknown, known) = layout.zeros(1, layout.WORK)[0], np.zeros((2, 104, 104))
        work.z[:102], work.w[:102], work.side[:104], work.side[26:95] = z, exact, 1, -1
        work["count"], work.padded, work.tip, work.wall_top, work.separated = (
            102,
            104,
            25,
            94,
            separated,
        )
        cauchy.assemble(work, unknown, known)
        dense.factorise(unknown, work.pivots)
        cauchy.complete(work, unknown, known)
        errors.append(abs(work.w[22:29] - exact[22:29]).max())
    assert errors[1] < errors[0] / 5


@pytest.mark.parametrize("t", [0.3, 4.0, 19.0])
def test_the_slender_body_kernel_is_that_of_bessels_and_struves_functions(t):
    waves = quad(lambda s: (t - s) * (y0(s) + 2j * j0(s) + struve(0, s)), 0, t, complex_func=True)[
        0
    ]
    exact = (np.euler_gamma + math.pi * 1j + math.log(2 * t) - 1) * t / 2 - math.pi / 4 * waves
    assert finite_length._twice_integrated(t, 0.0) == pytest.approx(exact * 1j / math.pi, abs=1e-7)


def test_the_spline_follows_a_parabola_and_the_filter_leaves_it():
    work = layout.zeros(1, layout.WORK)[0]
    old, new = np.geomspace(1, 9, 12) - 1, np.linspace(0, 7, 9) ** 1.05
    work.arc[:12], work.new_arc[:9], work.values[:12] = old, new, np.vander(old, 3)
    curves.resample(work, 12, 9, 0.1)
    curves.smooth(work, 9, 0.15, 1.0)
    np.testing.assert_allclose(work.nodes[:9], np.vander(new + 0.1, 3), atol=1e-12)


def test_the_limiter_rounds_only_sharp_turns():
    work = layout.zeros(1, layout.WORK)[0]
    work.nodes[:9, 0], work.nodes[4, 1] = np.arange(9), 0.2
    assert not curves.limit_turns(work, 9)
    work.nodes[4, 1] = 2.0
    assert curves.limit_turns(work, 9)
    elements = np.diff(work.nodes[:9, 0] + 1j * work.nodes[:9, 1])
    assert abs(np.angle(elements[1:] / elements[:-1])).max() <= math.pi / 6


def test_a_loop_crosses_itself_and_an_overhang_does_not():
    assert curves.crosses_itself(np.array([0, 2, 2 + 1j, 1 + 1j, 1 - 1j, 3 - 1j, 4]), 7)
    assert not curves.crosses_itself(np.array([2 + 2j, 1 + 1j, 2, 3, 4]), 5)


def test_summit_finds_a_parabolas_top_between_uneven_samples():
    x = np.array([0.0, 0.3, 1.0, 1.2, 2.5])
    assert summit(x, 5 - (x - 0.9) ** 2) == pytest.approx((2, 0.9, 5))


@pytest.mark.parametrize("time", [0.4, 3.0, 9.0])
def test_the_cycles_derivatives_include_the_ramp(time):
    before, now, after = (np.array(motion.cycle_at(2.0, time + dt)) for dt in (-1e-5, 0, 1e-5))
    np.testing.assert_allclose((after - before)[:2] / 2e-5, now[1:], atol=1e-8)
