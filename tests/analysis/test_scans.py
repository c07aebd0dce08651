"""The compiled passes over a block, against plain NumPy on seeded blocks of awkward sizes."""

import numpy as np
import pytest

from kernels.scans import standings as s
from kernels.scans.leaders import hopeful_rows
from sweep.analysis.goals import Podium
from sweep.analysis.grouping import Grouping
from sweep.analysis.streaming import Block

SIZES = [1, 7, 255, 256, 257, 1000, 40_001]
BARRED = 0b0101


def drawn(size, seed):
    """Two columns with ties, trends and gaps, and flags that come in runs."""
    rng = np.random.default_rng([size, seed])
    trend = np.linspace(-1, 1, size) * rng.choice([-9, 0, 9])
    x = np.round(rng.normal(size=size) + trend, rng.choice([0, 9]))
    y = np.round(rng.normal(size=size) - x * rng.choice([0, 3]), rng.choice([0, 9]))
    for column in (x, y):
        spoilt = rng.random(size) < (0.05, 0.001)[seed % 2]
        column[spoilt] = rng.choice([np.nan, np.inf, -np.inf], spoilt.sum())
    run = rng.choice([1, 700])
    return x, y, rng.choice(np.uint8([0, 0, 1, 2, 6]), size // run + 1).repeat(run)[:size]


def surveyed(x, y, status, signs, skim):
    goals, room = list(zip((x, y), signs, strict=True)), np.empty(x.size, np.uint8)
    return s.survey(status, BARRED, s.Tests([x, y], [(x, -8, np.inf)]), goals, room, skim)


def is_eligible(x, y, status):
    return np.isfinite(x) & np.isfinite(y) & (x >= -8) & (status & BARRED == 0)


@pytest.mark.parametrize("size", [0, *SIZES])
def test_standings_and_their_counts(size):
    for seed in range(16):
        x, y, status = drawn(size, seed)
        kinds, high = np.uint8([0] * (12, 5000)[seed % 2] + [*range(8)]), (2, 9)[seed % 2]
        faults = np.random.default_rng(seed).choice(kinds, size)
        tests, by_bit = s.Tests([y], [(x, 1 - high, high)], [faults]), np.zeros(8, np.int64)
        found = s.survey(status, BARRED, tests, [], np.empty(size, np.uint8))
        undefined, flagged = ~np.isfinite(y) | (faults & s.NOT_FINITE > 0), status & BARRED > 0
        cases = {
            s.OUTSIDE: faults & s.FILTERED > 0,
            s.FLAGGED_AND_UNDEFINED: flagged & undefined,
            s.UNDEFINED: undefined,
            s.FLAGGED: flagged,
            s.INFEASIBLE: ~((x >= 1 - high) & (x <= high)) | (faults & s.UNMET > 0),
        }
        expected = np.select([*cases.values()], [*cases], s.ELIGIBLE)
        assert np.array_equal(found.standings, expected)
        assert found.counts == {standing: np.sum(expected == standing) for standing in s.COUNTED}
        s.count_flags(status, BARRED, by_bit)
        assert by_bit.tolist() == [np.sum(status & BARRED & 1 << bit > 0) for bit in range(8)]


@pytest.mark.parametrize("skim", [False, True])
@pytest.mark.parametrize("shape", [(1, 7), (3, 257), (5, 8001), (900, 3)])
def test_a_podium_is_a_stable_sort(shape, skim):
    for seed in range(24):
        x, y, status = drawn(np.prod(shape), seed)
        sign, top, labels = (-1.0) ** (seed // 2), 1 + seed % 3 * 2, np.arange(shape[0]) % 2
        found = surveyed(x, y, status, (sign, 1.0), skim)
        podium = Podium([Grouping("label", np.arange(2))], top, nearest=not skim)
        podium.offer(Block((*map(slice, (0, 0), shape),), {"label": labels[:, None]}), found, shape)
        assert found.counts[s.ELIGIBLE] == is_eligible(x, y, status).sum()
        for label, winners in enumerate(podium.winners()):
            rows = np.flatnonzero(is_eligible(x, y, status) & (labels.repeat(shape[1]) == label))
            best = rows[np.argsort(-sign * x[rows], kind="stable")][:top]
            assert winners.tolist() == [*best, *[-1] * (top - best.size)]


@pytest.mark.parametrize("size", SIZES)
def test_no_point_of_a_front_is_ruled_out(size):
    for seed in range(16):
        x, y, status = drawn(size, seed)
        signs, x = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)][seed % 3], x * 10.0 ** (seed // 14 * 307)
        found = surveyed(x, y, status, signs, skim=seed % 4 > 1)
        hopeful = hopeful_rows(found.standings, *found.scores)
        rows = np.flatnonzero(is_eligible(x, y, status))
        rows = rows[np.lexsort((rows, -signs[1] * y[rows], -signs[0] * x[rows]))]
        heights = signs[1] * y[rows]
        front = rows[heights > np.maximum.accumulate(np.append(-np.inf, heights))[:-1]]
        assert set(front) <= set(hopeful) <= set(rows) and len(set(hopeful)) == hopeful.size
