"""`sweep.integrate` and `sweep.mean`: recorded while a model is traced, and else done at once."""

import contextlib
import functools
import math
import warnings
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from itertools import pairwise
from typing import Any

import numpy as np

from kernels.own.tracing import TRACE
from sweep.core.errors import InputError, SweepWarning
from sweep.models.own.signature import TOLERANCE

_MOST_POINTS, _KEPT_NUMBERS = 100_000, 2**24
_STEPS = [sign * 10 ** (n / 4) for n in range(-160, 161) for sign in (1, -1)]
_POINT: ContextVar[tuple[Any, list[bool]] | None] = ContextVar("point", default=None)
_SEARCHING = ContextVar("searching", default=False)
"""Searches do not nest, as their costs would multiply."""


def integrate(f: Callable[[Any], Any], a: Any, b: Any) -> Any:
    """The integral of f from a to b, adaptive for each point, to the model's option `tolerance`.

    f: a function of one number. If it returns a tuple, so does this.
    a, b: the limits, which may depend on parameters or be infinite. f may be singular there.

    A point that misses the tolerance gets the flag `not_converged`. Outside a sweep the tolerance
    is 1e-8, and a miss gives a SweepWarning.

    >>> round(sweep.integrate(lambda x: np.exp(-x) / np.sqrt(x), 0, np.inf) ** 2, 7)
    3.1415927
    """
    trace = TRACE.get()
    return trace.integrate(f, a, b, is_mean=False) if trace else _at_once(f, a, b, is_mean=False)


def mean(f: Callable[[Any], Any]) -> Any:
    """The mean of f, a function of a phase in radians with period 2π. Otherwise as `integrate`.

    >>> round(sweep.mean(lambda t: np.sin(t) ** 2), 9)
    0.5
    """
    trace = TRACE.get()
    return (
        trace.integrate(f, 0, math.tau, is_mean=True) if trace else _at_once(f, 0, math.tau, True)
    )


@contextlib.contextmanager
def within_point(tolerance: Any) -> Iterator[list[bool]]:
    """Integrals take this tolerance, and each that misses it adds to the list."""
    misses: list[bool] = []
    token = _POINT.set((min(max(tolerance, TOLERANCE.low), TOLERANCE.high), misses))
    try:
        yield misses
    finally:
        _POINT.reset(token)


@np.errstate(all="ignore")  # The rule samples the ends, where f may have no value.
def _at_once(f: Callable[[Any], Any], a: Any, b: Any, is_mean: bool) -> Any:
    outside: Any = (TOLERANCE.default, None)
    tolerance, outer_misses = _POINT.get() or outside
    with within_point(tolerance / 16) as misses:
        first = f(_inside(float(np.ravel(a)[0]), float(np.ravel(b)[0])))
        several = isinstance(first, tuple | list)
        parts = first if several else [first]
        shape = np.broadcast_shapes(*map(np.shape, (a, b, *parts)))
        if math.prod(shape) > _MOST_POINTS or any(map(np.iscomplexobj, parts)):
            raise InputError(
                f"A plain call integrates real numbers, at up to {_MOST_POINTS:,} points. "
                "For more, give the model to sweep.evaluate."
            )

        @functools.lru_cache(_KEPT_NUMBERS // max(1, math.prod(shape)))  # Points share most nodes.
        def spread(x: float) -> list[np.ndarray]:
            return [np.broadcast_to(y, shape) for y in (f(x) if several else [f(x)])]

        def sample(index: tuple[int, ...], low: float, high: float, x: float) -> Any:
            count, x = len(misses), np.float64(x)  # So that ~(x > 0) is a truth value.
            try:
                found = [y[index] for y in spread(x)] if shape else f(x)
            except Exception as error:
                if low < x < high and not isinstance(error, ZeroDivisionError):
                    raise
                return np.nan
            if not low < x < high and (len(misses) > count or np.iscomplexobj(found)):
                del misses[count:]
                return np.nan
            return found

        values = np.empty((*shape, len(parts)))
        for index in np.ndindex(shape):
            limits = (
                float(np.broadcast_to(a, shape)[index]),
                float(np.broadcast_to(b, shape)[index]),
            )
            at = functools.partial(sample, index, min(limits), max(limits))
            values[index], met = _searching(at, len(parts), limits, is_mean, tolerance)
            misses += [] if met else [True]
    if outer_misses is not None:
        outer_misses += misses
    elif misses:
        warnings.warn("An integral did not meet its tolerance.", SweepWarning, stacklevel=4)
    found = tuple(np.moveaxis(values, -1, 0)) if shape else tuple(values.tolist())
    return found if several else found[0]


def _searching(
    f: Callable[[float], Any],
    count: int,
    limits: tuple[float, float],
    is_mean: bool,
    tolerance: float,
) -> tuple[list[float], bool]:
    """`integrate_python`. Where that saw only zeros, f may live on another scale, as in joules.

    Then it is sought at all distances from the ends and from 0, and the range is cut where it is.
    """
    from kernels.own.blocks import integrate_python

    seen: list[Any] = []

    def watched(x: float) -> Any:
        seen.append(y := f(x))
        return y

    values, met = integrate_python(watched, count, limits, is_mean, tolerance)
    if any(values) or not met or _SEARCHING.get() or any(map(_is_alive, seen)):
        return values, met
    low, high = sorted(limits)
    centres = {x for x in (low, high, 0.0) if math.isfinite(x) and low <= x <= high}
    near = {centre + step for centre in centres for step in _STEPS}
    places = sorted(x for x in near if low < x < high)
    alive, token = [], _SEARCHING.set(True)
    try:
        with within_point(tolerance):  # What integrals within miss at these places is no fault.
            for i, x in enumerate(places):
                with contextlib.suppress(Exception):  # So far out, it may overflow.
                    alive += [i] * _is_alive(f(x))
    finally:
        _SEARCHING.reset(token)
    if not alive:
        return values, met
    cuts = sorted({low, high, *places[max(alive[0] - 1, 0) : alive[-1] + 2]})
    pieces = [integrate_python(f, count, ends, False, tolerance) for ends in pairwise(cuts)]
    factor = math.copysign(1 / math.tau if is_mean else 1.0, limits[1] - limits[0])
    sums = factor * np.sum([piece[0] for piece in pieces], axis=0)
    return sums.tolist(), all(piece[1] for piece in pieces)


def _is_alive(found: Any) -> bool:
    if isinstance(found, tuple | list):
        return any(map(_is_alive, found))
    return bool(0 < abs(found) < math.inf)


def _inside(a: float, b: float) -> float:
    """A place between the limits where nothing special is likely to happen."""
    low, high = sorted((a, b))
    if math.isfinite(high - low):
        return low + 0.382 * (high - low)
    return min(max(0.382, low + 0.382), high - 0.382)
