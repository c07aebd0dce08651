"""A local search in the unit box, which returns only a point that it has seen to be admitted."""

import contextlib
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import differential_evolution, minimize

from sweep.declaration import Array

_STEP = 1e-5
"""Of the finite differences: well above the models' own tolerances."""
_CLEARANCE = 1e-9
"""SLSQP meets a constraint only to rounding, so it aims this far inside."""
_SPREAD = 0.05


class Trials(NamedTuple):
    """For each point: a score to raise, each constraint's margin, and whether it may be chosen."""

    scores: Array
    margins: Array
    admitted: NDArray[np.bool_]


Judge = Callable[[Array], Trials]
"""Takes an array of (point, coordinate)."""


class _Stop(Exception):
    """The budget is spent."""


class _Record:
    """Passes points on to the judge, and remembers the best that it admits."""

    def __init__(self, judge: Judge, budget: int) -> None:
        self._judge, self._budget = judge, budget
        self.point: Array | None = None
        self.score = -np.inf

    def __call__(self, points: Array) -> Trials:
        if self._budget <= 0:
            raise _Stop
        self._budget -= len(points)
        trials = self._judge(points)
        scores = np.where(trials.admitted, trials.scores, -np.inf)
        if scores.max() > self.score:
            self.point, self.score = points[scores.argmax()].copy(), scores.max()
        return trials


def search(judge: Judge, start: Array, budget: int) -> Array | None:
    """The best admitted point near `start`, from about `budget` evaluations at most.

    SLSQP follows smooth constraints in few steps. It cannot see flags, so where it ends on a
    point that is not admitted, differential evolution takes over.
    """
    record = _Record(judge, budget)
    with contextlib.suppress(_Stop):
        if _follow_gradient(record, start):
            return record.point
    with contextlib.suppress(_Stop):
        _evolve(record, start if record.point is None else record.point)
    return record.point


def _follow_gradient(record: _Record, start: Array) -> bool:
    @lru_cache(maxsize=1)
    def linearised(*point: float) -> tuple[Array, Array]:
        """The score and the margins, and their gradients as rows."""
        centre, steps = np.clip(point, 0.0, 1.0), _STEP * np.eye(len(point))
        above, below = np.minimum(centre + steps, 1.0), np.maximum(centre - steps, 0.0)
        trials = record(np.vstack([centre, above, below]))
        values = np.column_stack([trials.scores, np.clip(trials.margins, -1e100, 1e100)])
        rises = np.subtract(*np.split(values[1:], 2))
        return values[0], rises.T / (above - below).diagonal()

    values, slopes = linearised(*start)
    if not (np.isfinite(values).all() and np.isfinite(slopes).all()):
        return False
    scale = np.linalg.norm(slopes, axis=1) + 1e-3 * np.abs(values) + 1e-300
    inside = {
        "type": "ineq",
        "fun": lambda u: linearised(*u)[0][1:] / scale[1:] - _CLEARANCE,
        "jac": lambda u: linearised(*u)[1][1:] / scale[1:, None],
    }
    found = minimize(
        lambda u: np.nan_to_num(-linearised(*u)[0][0] / scale[0], nan=1e10),
        start,
        jac=lambda u: np.nan_to_num(-linearised(*u)[1][0] / scale[0]),
        method="SLSQP",
        bounds=[(0.0, 1.0)] * len(start),
        constraints=[inside] if len(values) > 1 else [],
        options={"maxiter": 100, "ftol": 1e-12},
    )
    end = record(np.clip(found.x, 0.0, 1.0)[None])
    return bool(found.success and end.admitted[0] and end.scores[0] >= values[0])


def _evolve(record: _Record, start: Array) -> None:
    def costs(points: Array) -> Array:
        trials = record(points.T)
        return np.where(trials.admitted, -trials.scores, np.inf)

    random = np.random.default_rng(0)
    spread = _SPREAD * random.standard_normal((30 * len(start), len(start)))
    population = np.clip(np.vstack([start, start + spread]), 0.0, 1.0)
    differential_evolution(
        costs,
        [(0.0, 1.0)] * len(start),
        init=population,
        recombination=0.9,
        tol=1e-8,
        seed=random,
        polish=False,
        updating="deferred",
        vectorized=True,
    )
