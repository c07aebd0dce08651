import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare, qmc

from kernels.sampling.sobol import direction_numbers, fill_sobol
from sweep import InputError
from sweep.core.sampling import MAX_COUNT, MAX_DIMENSIONS, METHODS, unit_sample


def whole(method, count, seed=0, dimensions=MAX_DIMENSIONS):
    return unit_sample(method, count, seed, dimensions, 0, count)


@pytest.mark.parametrize("start", [0, 2**18 - 300])
def test_unscrambled_sobol_points_are_scipys(start):
    engine = qmc.Sobol(MAX_DIMENSIONS, scramble=False)
    expected = engine.random(2**19)[start : start + 1000].T if start else engine.random(1024).T
    found = np.empty(expected.shape)
    for directions, row in zip(direction_numbers(), found, strict=True):
        fill_sobol(directions, np.uint64(0), start, row)
    assert np.array_equal(found, expected)


@pytest.mark.parametrize("start", [0, 2**39])
def test_scrambling_keeps_the_balance(start):
    sample = unit_sample("sobol", MAX_COUNT, 5, MAX_DIMENSIONS, start, start + 1024)
    assert (np.sort((sample * 1024).astype(int)) == np.arange(1024)).all()
    for bits in range(11):  # The first two dimensions fill every dyadic box of area 1/1024.
        boxes = (sample[:2] * [[2**bits], [2 ** (10 - bits)]]).astype(int)
        assert np.unique(boxes, axis=1).shape[1] == 1024


def test_sobol_is_as_even_as_scipys():
    ours = [qmc.discrepancy(whole("sobol", 512, seed, 6).T) for seed in range(8)]
    theirs = [qmc.discrepancy(qmc.Sobol(6, seed=seed).random(512)) for seed in range(8)]
    assert np.mean(ours) < 1.15 * np.mean(theirs)


def test_a_longer_sobol_sample_begins_with_the_shorter():
    assert np.array_equal(whole("sobol", 1000)[:5, :300], whole("sobol", 300, dimensions=5))


@pytest.mark.parametrize("count", [1, 2, 3, 255, 256, 257, 5000, 65_537])
def test_a_latin_hypercube_has_one_point_in_each_stratum(count):
    assert (np.sort((whole("lhs", count) * count).astype(int)) == np.arange(count)).all()


def test_latin_columns_are_as_uncorrelated_as_random_ones():
    sample = whole("lhs", 10_000)
    series = np.vstack([sample, np.roll(sample, 1, axis=1), np.arange(10_000)])
    scores = 100 * np.corrcoef(series)[np.triu_indices(len(series), 1)]
    assert scores.std() == pytest.approx(1, abs=0.1)
    assert np.abs(scores).max() < 4.5


def test_every_small_permutation_is_equally_likely():
    orders = [tuple(row) for seed in range(100) for row in (4 * whole("lhs", 4, seed)).astype(int)]
    assert chisquare([orders.count(p) for p in itertools.permutations(range(4))]).pvalue > 1e-3


@pytest.mark.parametrize("method", METHODS)
@given(st.integers(5000, MAX_COUNT), st.integers(), st.integers(0, 5000))
def test_values_do_not_depend_on_the_block(method, count, seed, cut):
    ends = count - 5000, count - cut, count
    sample = unit_sample(method, count, seed, 2, ends[0], count)
    parts = [unit_sample(method, count, seed, 2, *pair) for pair in itertools.pairwise(ends)]
    assert np.array_equal(np.hstack(parts), sample)
    assert 0 <= sample.min() <= sample.max() < 1
    assert not np.isin(unit_sample(method, count, seed + 1, 2, ends[0], count), sample).all()


@pytest.mark.parametrize(
    ("method", "values"),
    [
        ("sobol", [0.4612108122379006, 0.5196033447084526]),
        ("lhs", [0.6407595398937193, 0.2321273459609878]),
    ],
)
def test_values_never_change(method, values):
    """A stored config must give the same points in every version."""
    last = unit_sample(method, MAX_COUNT, 7, MAX_DIMENSIONS, MAX_COUNT - 1, MAX_COUNT)
    assert last[[0, -1], 0].tolist() == values


@pytest.mark.parametrize(
    "arguments",
    [
        ("halton", 8, 0, 1, 0, 8),
        ("lhs", MAX_COUNT + 1, 0, 1, 0, 8),
        ("sobol", 8, 0, MAX_DIMENSIONS + 1, 0, 8),
        ("lhs", 8, 0, 1, 0, 9),
    ],
)
def test_limits(arguments):
    with pytest.raises(InputError):
        unit_sample(*arguments)
