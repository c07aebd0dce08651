"""Where each axis needs its knots.

A grid's error is close to the sum of the errors of interpolating along each axis alone. So each
axis gets a share of the allowed error, and is fitted to it on lines that cross the ranges in its
direction. That takes thousands of model evaluations, where a trial grid could take millions.
"""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from kernels.lookup.table import line_weights
from sweep.core.declaration import Array
from sweep.core.sampling import unit_sample
from sweep.lookup.target import Target

MAX_KNOTS = 10_000

_PROBES = np.array([0.2, 0.5, 0.8])  # In each cell. The middle alone misses an odd error.
_FIRST_KNOTS = 9
_RESPACINGS = 6
_SPLITS = 12
_AIM = 0.85  # Of the share: respacing to exactly the share would miss it half of the time.
_NEGLIGIBLE = 1e-3
_RIM_CELLS, _RIM_POINTS = 100, 250_000  # The most that a rim asks of an axis, and of the grid.


def probe_lines(target: Target) -> dict[str, Array]:
    """Points for the lines to pass through, many on faces and corners, where errors peak."""
    request, axes = target.config.request, len(target.intervals)
    affordable = 1 / (500 * axes * request.model.cost(request.options))
    count = int(min(max(affordable, 16), 256)) if axes > 1 else 1
    unit = unit_sample("sobol", count, target.settings.seed, axes, 0, count)
    unit[:, : count // 2] = np.clip(4 * unit[:, : count // 2] - 1.5, 0, 1)
    return {n: span.scale(u) for (n, span), u in zip(target.intervals.items(), unit, strict=True)}


def curved_axes(target: Target, lines: Mapping[str, Array]) -> int:
    """How many axes share the error. One along which the method is exact needs no share."""
    errors = (
        _cell_errors(target, lines, name, _even(target, name, target.width))[0]
        for name in target.intervals
    )
    return max(sum(int(error.max() > _NEGLIGIBLE) for error in errors), 1)


def fit_axis(target: Target, lines: Mapping[str, Array], name: str, share: float) -> Array | None:
    """Few knots that keep the error on the lines within `share`, or None if none are found."""
    knots, best = _even(target, name, _FIRST_KNOTS), None
    for attempt in range(_RESPACINGS + _SPLITS):
        errors, blanked = _cell_errors(target, lines, name, knots)
        excess = np.maximum(errors / share, blanked * _coarseness(target, knots) ** target.width)
        if excess.max() <= 1 and (best is None or knots.size < best.size):
            best = knots
        if attempt < _RESPACINGS:
            knots = _rounded(_respaced(knots, excess, target.width))
        elif best is None:
            middles = (knots[:-1] + knots[1:]) / 2
            knots = _rounded(np.union1d(knots, middles[excess > 1]))
        else:
            break
        if knots.size > MAX_KNOTS or np.diff(knots).min() <= 1e-12 * np.abs(knots).max():
            break
    return best


def _even(target: Target, name: str, count: int) -> Array:
    interval = target.intervals[name]
    knots = interval.scale(np.linspace(0, 1, count))
    knots[[0, -1]] = interval.low, interval.high
    return _rounded(knots)


def _cell_errors(
    target: Target, lines: Mapping[str, Array], name: str, knots: Array
) -> tuple[Array, NDArray[np.bool_]]:
    """Each cell's largest error, over that allowed, and whether a NaN node blanks good points."""
    distances = np.diff(knots)[:, None] * _PROBES
    places = np.concatenate([knots, knots[:-1, None] + distances], axis=None)
    crossed = np.broadcast_arrays(*(x[:, None] if n != name else places for n, x in lines.items()))
    values = target.scaled_outputs({n: x.flatten() for n, x in zip(lines, crossed, strict=True)})
    at_knots, at_probes = np.split(values.reshape(-1, places.size), [knots.size], axis=1)
    nodes, weights = line_weights(knots, distances, target.width)
    found = np.einsum("lcn,cpn->lcp", at_knots[:, nodes], weights)
    truth = at_probes.reshape(found.shape)
    blanked = np.isnan(found) & ~np.isnan(truth)
    return np.nan_to_num(np.abs(found - truth)).max(axis=(0, 2)), np.any(blanked, axis=(0, 2))


def _coarseness(target: Target, knots: Array) -> Array:
    """Each cell's length over that wanted at the rim of a NaN region, to keep the rim narrow."""
    affordable = min(_RIM_POINTS, target.settings.max_points / 10) ** (1 / len(target.intervals))
    return np.asarray(np.diff(knots) / (knots[-1] - knots[0]) * min(affordable, _RIM_CELLS))


def _respaced(knots: Array, excess: Array, order: int) -> Array:
    """Knots that would give every cell the same error, if that goes as its length to `order`."""
    needed = np.clip((excess / _AIM) ** (1 / order), 0.4, 5)
    position = np.concatenate([[0], np.cumsum(needed)])
    count = max(math.ceil(position[-1]) + 1, order)
    return np.interp(np.linspace(0, position[-1], count), position, knots)


def _rounded(knots: Array) -> Array:
    """Inner knots as short decimals, moved by under 1% of a cell."""
    gaps = np.minimum(np.diff(knots)[:-1], np.diff(knots)[1:])
    digits = np.ceil(-np.log10(np.maximum(gaps / 50, 1e-300))).astype(int)
    inner = map(round, knots[1:-1].tolist(), digits.tolist())
    return np.array([knots[0], *inner, knots[-1]]) + 0.0  # Without negative zeros.
