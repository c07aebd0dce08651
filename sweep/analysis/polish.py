"""Improving a grid's best point on the model itself."""

import contextlib
import logging
import math
import warnings
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import differential_evolution, minimize

from sweep.analysis.constraints import Mask
from sweep.analysis.display import in_words
from sweep.analysis.eligibility import ELIGIBLE, Screen
from sweep.analysis.goals import Goal
from sweep.analysis.grouping import Grouping, by_bins
from sweep.analysis.result import Result, model_of, parameters_of
from sweep.analysis.streaming import Arrays
from sweep.core.declaration import Array
from sweep.core.errors import InputError, SweepWarning
from sweep.engine.evaluation import evaluate
from sweep.models.requests import make_request
from sweep.store.provenance import posed_in, stored_config, stored_options

MAX_POLISHED = 200
_SECONDS_A_DESIGN = 10.0
_log = logging.getLogger(__name__)


class Polisher:
    """Moves the swept parameters within their ranges, under the tests that chose the design."""

    def __init__(self, screen: Screen, goal: Goal, held: Sequence[Grouping], top: int) -> None:
        if top > 1:
            raise InputError("The top points would all be polished into one. Leave out top.")
        if (count := math.prod(map(len, held))) > MAX_POLISHED:
            raise InputError(
                f"That is {count:,} designs to polish, and the limit is {MAX_POLISHED}. "
                "Select a slice."
            )
        self._screen, self._goal, self._result = screen, goal, screen.result
        self._model = posed_in(self._result.dataset, model_of(self._result))
        if any(isinstance(test.left, Mask) for test in screen.constraints):
            raise InputError('A mask holds on the grid alone. To polish, write it like "CT > 0.5".')
        self._options = stored_options(self._result.dataset)
        self._ranges = _free_ranges(screen, [grouping.name for grouping in held])
        seconds = self._model.cost(make_request(self._model, None, self._options).options)
        self._budget = int(np.clip(_SECONDS_A_DESIGN / seconds, 20 * len(self._ranges), 60_000))

    def improve(self, arrays: Arrays, found: Any) -> Arrays:
        """The designs after polishing. Labels go if the designs have left their cases."""
        better = {n: a.astype(float if a.dtype.kind == "f" else a.dtype) for n, a in arrays.items()}
        for index in map(tuple, np.argwhere(found)):
            for name, value in self._polished({n: a[index] for n, a in arrays.items()}).items():
                better[name][index] = value
        name, declared = self._goal.name, self._result.declared(self._goal.name)
        if found.size == 1:
            before, after = (in_words(declared, a[name].flat[0], 8) for a in (arrays, better))
            change = (
                f"took {name} from {before} to {after}" if after != before else "gained nothing"
            )
            _log.info("Polishing %s.", change)
        moved = {dim for name in self._ranges for dim in self._result.variables[name].dims}
        kept = {*parameters_of(self._result, arrays), *self._result.outputs, "status"}
        stale = {n for n in better if n not in kept and moved & set(self._result.variables[n].dims)}
        return {name: values for name, values in better.items() if name not in stale}

    def _polished(self, design: dict[str, Any]) -> dict[str, Any]:
        self._check_start(design)
        ranges = {n: bins for n, bins in self._ranges.items() if math.isfinite(design[n])}

        def judge(points: Array) -> Trials:
            moved = {n: bins.at(u) for (n, bins), u in zip(ranges.items(), points.T, strict=True)}
            arrays = self._evaluated(design | moved)
            smooth = [c for c in self._screen.constraints if c.comparison not in ("==", "!=")]
            margins = [np.broadcast_to(c.margin(arrays), len(points)) for c in smooth]
            admitted = self._screen.standings(arrays) == ELIGIBLE
            score = np.broadcast_to(self._goal.score(arrays), len(points))
            return Trials(score, np.reshape(margins, (len(smooth), len(points))).T, admitted)

        start = np.array([bins.fraction(design[name]) for name, bins in ranges.items()])
        point = search(judge, np.clip(start, 0.0, 1.0), self._budget) if ranges else None
        if point is None or np.array_equal(point, start):
            return design
        moved = {n: bins.at(point[[i]]) for i, (n, bins) in enumerate(ranges.items())}
        arrays = self._evaluated(design | moved)
        is_better = np.all(self._goal.score(arrays) > self._goal.score(design))
        if not is_better or self._screen.standings(arrays)[0] != ELIGIBLE:
            return design
        return {name: np.ravel(arrays[name])[0] for name in design}

    def _check_start(self, design: dict[str, Any]) -> None:
        """The model must give the stored values, or the search would answer another question."""
        again = self._evaluated(design)
        for name in self._result.outputs:
            if (
                name != "error"
                and not np.isclose(design[name], again[name], 1e-5, 1e-7, True).all()
            ):
                raise InputError(
                    f"This result has {name} = {design[name]:.8g} at its best point, and the model "
                    f"gives {again[name].item():.8g}: it was edited, interpolated, joined from "
                    "runs with other options, or computed by another version. Polish a result as "
                    "it was run: [derived] and lists under [options] make such changes in a run."
                )

    def _evaluated(self, design: dict[str, Any]) -> dict[str, Any]:
        inputs = parameters_of(self._result, design)
        inputs = {name: value for name, value in inputs.items() if name not in self._model.added}
        outputs = [o.name for o in self._model.outputs if o.name in self._result.outputs]
        if foreign := set(self._result.outputs) - set(outputs):
            raise InputError(f"{self._model.name} does not compute {min(foreign)}. Drop it first.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SweepWarning)  # Invalid trials are simply not admitted.
            values = evaluate(self._model, outputs, **self._options | inputs)
        return design | inputs | {str(name): array.values for name, array in values.items()}


def _free_ranges(screen: Screen, held: list[str]) -> dict[str, Grouping]:
    """The parameters that may move: axes, sampled ones, and a case's own if nothing else can."""
    result = screen.result
    tests = (*result.filters, *screen.constraints)
    held = held + [test.names[0] for test in tests if test.comparison == "=="]
    pinned = {dim for name in held if name in result.coordinates and not _is_parameter(result, name)
              for dim in result.variables[name].dims}  # fmt: skip
    free = [
        name
        for name in result.varying
        if _is_parameter(result, name)
        and name not in held
        and not pinned & set(result.variables[name].dims)
    ]
    ranges = {n: bins for n in free if (bins := by_bins(result, n, 1)).is_wide}
    axes = {name: bins for name, bins in ranges.items() if result.is_axis(name)}
    if not ranges:
        raise InputError("No parameter is free to vary, so there is nothing to polish.")
    return axes if axes and "sample" not in stored_config(result.dataset) else ranges


def _is_parameter(result: Result, name: str) -> bool:
    return any(parameter.name == name for parameter in model_of(result).parameters)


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
    """The best admitted point of the unit box near `start`, from about `budget` evaluations.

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
