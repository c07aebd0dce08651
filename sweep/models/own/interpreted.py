"""A user's function as plain Python, called once a point."""

import contextlib
import itertools
import numbers
import operator
import time
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from types import FunctionType
from typing import Any

import numpy as np

from sweep.core.declaration import NOT_CONVERGED, Choice, Flag, Model, Options, Results, Values
from sweep.core.errors import InputError, report_failure
from sweep.models.own.identity import Reach, digest
from sweep.models.own.integrals import within_point
from sweep.models.own.parcel import Parcel
from sweep.models.own.signature import NOT_FINITE, TOLERANCE, Signature

RAISED = Flag(32, "raised", "the function raised an exception; the outputs are NaN")
_LEAST_COST, _SECONDS_TO_MEASURE, _SURELY_SLOW = 1e-6, 0.05, 30.0
_USUAL = frozenset({float, np.float64, bool, np.bool_})


@dataclass
class _Trial:
    """What calling a function has shown."""

    keys: list[str] = field(default_factory=list)
    seconds: float = _LEAST_COST


_trials: dict[str, _Trial] = {}
"""By identity, so that a slow function is tried once."""


def declare(function: Callable[..., Any], signature: Signature) -> Model:
    if any(flag.bit == RAISED.bit for flag in signature.flags):
        raise InputError(f"{signature.name} has 4 flags, and compiled=False holds 3. Join some.")
    reach = Reach(function)
    if reach.inverts:
        function = partial(_on_numpys_floats, function)
    identity = digest(repr((signature.essence, reach.digest)))
    if identity not in _trials:
        _trials[identity] = _try(function, signature)
    trial = _trials[identity]
    return _model(Parcel(function, reach.modules), signature.returning(trial.keys), trial, identity)


def _on_numpys_floats(function: Callable[..., Any], /, **point: Any) -> Any:
    """With Python's floats, ~(x > 0) is −1 or −2, and so always true."""
    return function(**{n: np.float64(x) if type(x) is float else x for n, x in point.items()})


def _try(function: Callable[..., Any], signature: Signature) -> _Trial:
    """The outputs' names show only in a call: at the defaults, or if that fails near them."""
    failure = ""
    for factor in (1.0, 0.5, 2.0, 0.0, -1.0):
        point: dict[str, Any] = {choice.name: choice.choices[0] for choice in signature.choices}
        for p in signature.arguments:
            if not isinstance(p, Choice):
                value = np.clip(factor * (1.0 if p.default is None else p.default), *p.finite_ends)
                value = p.default if factor == 1 and p.default is not None else float(value)
                point[p.name] = _whole(value) if p.name in signature.whole else value
        start = time.perf_counter()
        try:
            with within_point(TOLERANCE.default):
                found = signature.named(function(**point))
        except (Exception, SystemExit) as error:
            failure = failure or _described(error, point)
            if signature.outputs:
                return _Trial(
                    [o.name for o in signature.outputs] + [f.name for f in signature.flags]
                )
        else:
            if found.get(signature.name, 0) is None or isinstance(found.get(signature.name), tuple):
                raise InputError(f'{signature.name} must return a dict, such as {{"lift": 1.2}}.')
            return _Trial(list(found), max(time.perf_counter() - start, _LEAST_COST))
    raise InputError(
        f"{signature.name} was called to learn its outputs, and failed {failure}\nGive it defaults "
        'that work, or name its outputs: @sweep.model(compiled=False, outputs=["lift"]).'
    )


def _whole(value: float) -> float:
    return int(value) if value.is_integer() else value


def _described(error: BaseException, point: Mapping[str, Any]) -> str:
    place = ", ".join(f"{name} = {value!r}" for name, value in point.items())
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if frame.filename != __file__]
    return f"at {place}:\n{''.join(report.format()).rstrip()}"


def _model(parcel: Parcel, signature: Signature, trial: _Trial, identity: str) -> Model:
    loop = _Loop(parcel.function, signature, trial)
    return signature.model(
        flags=(*signature.flags, RAISED, NOT_FINITE),
        compute=loop.compute,
        cost=lambda options: trial.seconds,
        measure=loop.measure,
        digest=identity,
        reload=(_model, (parcel, signature, trial, identity)),
    )


class _Loop:
    def __init__(self, function: Callable[..., Any], signature: Signature, trial: _Trial) -> None:
        self._function, self._signature, self._trial = function, signature, trial
        self._names = [argument.name for argument in signature.arguments]
        self._has_reported = False

    def _points(self, values: Values, options: Options, shape: tuple[int, ...]) -> Iterable[Any]:
        columns: list[Iterable[Any]] = []
        for name in self._names:
            value = np.asarray(values[name] if name in values else options[name])
            cells = np.broadcast_to(value, shape).ravel().tolist()
            columns.append(map(_whole, cells) if name in self._signature.whole else cells)
        return zip(*columns, strict=True) if columns else itertools.repeat((), int(np.prod(shape)))

    def measure(self, points: Iterable[Mapping[str, float]], options: Options) -> None:
        """By the wall clock, as the function may wait for another program.

        The slowest call is left out: it may have imported or compiled something.
        """
        parameters, times = self._signature.parameters, []
        solved = {p.name: 1.0 if p.default is None else p.default for p in parameters}
        with within_point(options[TOLERANCE.name]):
            for point in points if self._trial.seconds < _SURELY_SLOW else ():
                given = {**solved, **options, **point}
                given |= {name: _whole(given[name]) for name in self._signature.whole}
                start = time.perf_counter()
                with contextlib.suppress(Exception, SystemExit):
                    self._function(**{name: given[name] for name in self._names})
                times.append(time.perf_counter() - start)
                if sum(times) - max(times) > _SECONDS_TO_MEASURE or max(times) > _SURELY_SLOW:
                    break
        if kept := sorted(times)[:-1] or times:
            self._trial.seconds = max(sum(kept) / len(kept), _LEAST_COST)

    def _by_position(self) -> Callable[..., Any]:
        """Keywords cost as much as all the rest of the loop."""
        function, names = self._function, self._names
        if isinstance(function, FunctionType):
            code = function.__code__
            if list(code.co_varnames[: code.co_argcount]) == names:
                return function
        return lambda *point: function(**dict(zip(names, point, strict=True)))

    def compute(self, values: Values, options: Options, out: Results) -> None:
        function, flags = self._by_position(), self._signature.flags
        keys = [*(name for name in out if name != "status"), *(flag.name for flag in flags)]
        pick, blank = operator.itemgetter(*keys, keys[0]), (np.nan,) * (len(keys) + 1)
        status, rows = out["status"].reshape(-1), list[Any]()
        status[:] = 0
        most_names = len(self._trial.keys)
        with within_point(options[TOLERANCE.name]) as misses:
            for point in self._points(values, options, out["status"].shape):
                try:
                    found = function(*point)
                    found = found if type(found) is dict else self._signature.named(found)
                    if len(found) > most_names:
                        raise ValueError(
                            f"It returns {[*found]} here, and its outputs are {self._trial.keys}. "
                            "Return the same names at every point, with NaN for no value."
                        )
                    row = pick(found)
                    if not _USUAL.issuperset(map(type, row)):
                        row = tuple(map(_real, row, keys + keys))
                except (Exception, SystemExit) as error:
                    row, status[len(rows)] = blank, RAISED.bit
                    self._report(error, point)
                if misses:
                    status[len(rows)] |= NOT_CONVERGED.bit
                    misses.clear()
                rows.append(row)
        table = dict(zip(keys, np.array(rows, float).T, strict=False))
        finite = np.all([np.isfinite(table[name]) for name in out if name != "status"], axis=0)
        status[~finite & (status == 0)] = NOT_FINITE.bit
        for flag in flags:
            status[(table.pop(flag.name) != 0) & (status & RAISED.bit == 0)] |= flag.bit
        for name, column in table.items():
            out[name].reshape(-1)[:] = column

    def _report(self, error: BaseException, point: tuple[Any, ...]) -> None:
        if not self._has_reported:
            self._has_reported = True
            place = _described(error, dict(zip(self._names, point, strict=True)))
            report_failure(
                f"Points where {self._signature.name} fails get NaN and the flag {RAISED.name}. "
                f"The first is {place}"
            )


def _real(value: Any, name: str) -> float:
    """NumPy would read None as NaN, and drop an imaginary part."""
    value = (
        value.item() if isinstance(value, np.ndarray | np.generic) and value.size == 1 else value
    )
    if not isinstance(value, numbers.Real):
        raise TypeError(f"The output {name} is {value!r:.60}. Return one real number.")
    return float(value)
