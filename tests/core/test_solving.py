import numpy as np
import pytest

from sweep.core.solving import SCAN_POINTS, lowest_roots

TRUE = np.random.default_rng(0).uniform(0.6, 4.9, 500)


def solved(formula, low=0.5, high=5.0):
    calls = []

    def function(x, places):
        calls.append(len(roots := TRUE if places is None else TRUE[places]))
        with np.errstate(all="ignore"):
            return formula(x, roots)

    return *lowest_roots(function, low, high), sum(calls) / TRUE.size - SCAN_POINTS


@pytest.mark.parametrize(
    "formula",
    [
        lambda x, r: x**3 - r**3,
        lambda x, r: np.exp(-5 * x) - np.exp(-5 * r),
        lambda x, r: r / x - 1,
    ],
)
@pytest.mark.parametrize("low", [0.5, 1e-3])
def test_roots_are_found_to_1e_9_in_few_steps(formula, low):
    roots, counts, steps = solved(formula, low)
    np.testing.assert_allclose(roots, TRUE, rtol=1e-9)
    assert (counts == 1).all() and steps < 10


def test_the_lowest_of_several_is_taken_and_a_pole_or_a_jump_is_none():
    roots, counts, _ = solved(lambda x, r: (x - r) * (x - 6) * (x + 1), high=7)
    np.testing.assert_allclose(roots, TRUE, rtol=1e-9)
    assert (counts == 2).all()
    np.testing.assert_allclose(solved(lambda x, r: (x - 6) / (x - r), high=7)[0], 6, rtol=1e-9)
    assert np.isnan(solved(lambda x, r: np.where(x > r, 1.0, -1.0))[0]).all()


@pytest.mark.parametrize("root", [-1.0, 0.0, 1e-12, 3.0])
def test_a_root_at_an_end_or_at_zero(root):
    np.testing.assert_allclose(solved(lambda x, r: r * np.sinh(x - root), -1, 3)[0], root, 0, 1e-14)
