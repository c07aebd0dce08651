"""Integrals in which each lane halves its own worst interval until its tolerance is met.

Most integrands are done by one rule over the whole range, short or long. For the others the range
is cut in two, and each half is measured from its own end by u in (0, 1). The distance from a finite
end goes as u², which makes a square root or its inverse smooth and keeps all its digits however
small it is. Towards an infinite end x goes as 1/u². A lane's result does not depend on the others.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from kernels.quadrature import kronrod
from kernels.quadrature.integrand import (
    Found,
    Integrand,
    Sample,
    allowed_error,
    every,
    may_hide_peak,
    may_hide_window,
)
from kernels.simd.control import Index, amend, each, fold, map_state, repeat, update
from kernels.simd.lanes import Lanes, Real
from kernels.simd.memory import Buffer, Rows

MOST_INTERVALS = 2000
_MOST_FOR_LONG = 8
"""Integrands. The long rule's sums are written out for each, and take long to compile."""
_FINEST_SEARCH = 1e-7
"""No narrower interval is halved for a switch alone."""
_FARTHEST = 1e-33
"""Beyond this u, x⁴ overflows, and a divergent integral could seem to end."""
_NARROW = 1e-3
"""A NaN that shows only in a narrower interval comes of rounding, and leaves an estimate."""


class _Interval(NamedTuple):
    is_upper: Real
    """1 in the half that ends at b, and 0 in the other."""
    start: Real
    width: Real


class _Part(NamedTuple):
    """Of one integrand over one interval, or over all."""

    value: Real
    error: Real
    mass: Real


class _Search(NamedTuple):
    rows: Index
    worst: Real
    """The row of the interval that was halved."""
    halves: list[_Interval]
    totals: list[_Part]
    unsure: list[Real]
    """The most that samples in doubt have added to one interval."""
    going: Real
    met: Real


def first_try(f: Integrand, a: Real, b: Real, tolerance: Real, wanted: Real) -> Found:
    """The integrals from a to b by one rule, in the `wanted` lanes with a finite range."""
    finite = wanted & np.isfinite(b - a) & (a != b)
    found: Found = ([np.where(a == b, 0.0, np.nan)] * f.values, a == b)
    return amend(finite, lambda: _at_once(f, a, b, tolerance, finite, kronrod.SHORT), found)


def second_try(
    f: Integrand, a: Real, b: Real, tolerance: Real, wanted: Real, found: Found
) -> Found:
    """`found`, with the long rule in the `wanted` lanes that it has not met.

    That does a smooth f in half the samples that halving takes. It is no use at a kink.
    """
    if f.switches or f.is_nested or f.values > _MOST_FOR_LONG:
        return found
    left = wanted & ~found[1] & np.isfinite(b - a) & np.isfinite(sum(found[0]))
    return amend(left, lambda: _at_once(f, a, b, tolerance, left, kronrod.LONG), found)


def finish(f: Integrand, a: Real, b: Real, tolerance: Real, wanted: Real, found: Found) -> Found:
    """`found`, with the `wanted` lanes that it has not met done by halving."""
    left = wanted & ~(found[1] | np.isnan(a) | np.isnan(b))
    return amend(left, lambda: _by_halving(f, a, b, tolerance, left), found)


def _sampled(
    f: Integrand, at: Callable[[Real, Index], tuple[Sample, Real]], count: int
) -> tuple[Sample, Any]:
    """For each of a sample's numbers, and for dx/du: its values at all of the rule's places."""
    places = Buffer.constant("kronrod", kronrod.table(count).places)
    rows = Rows.on_stack(count, f.columns + 1)
    for i in each(count):
        sample, stretch = at(places.repeated(i), i)
        rows[i] = [*sample.flat(), stretch]
    *columns, stretches = zip(*(rows[i] for i in range(count)), strict=True)
    return f.sample(columns), stretches


def _at_once(f: Integrand, a: Real, b: Real, tolerance: Real, wanted: Real, count: int) -> Found:
    length, gap = b - a, float(kronrod.table(count).places[1])

    def at(u: Real, node: Index) -> tuple[Sample, Real]:
        return f.at(a + length * u, length * u, length * (1 - u), wanted, (node, count)), 1.0

    samples, _ = _sampled(f, at, count)
    suspect = may_hide_window(samples.switches, f.levels) | may_hide_peak(
        samples.exponents, f.linear
    )
    values, tests = [], [~(wanted & suspect)]
    if f.is_nested:
        tests.append(sum(samples.doubt) == 0)
    for column in samples.values:
        value, error, (first, last) = kronrod.sums(column)
        error = error + gap * (abs(column[0] - first) + abs(column[-1] - last))
        allowed = allowed_error(length * value, abs(length) * kronrod.mass(column), tolerance)
        values.append(length * value)
        tests.append(abs(length) * error < allowed)
    return values, every(tests)


def _over(
    f: Integrand, a: Real, b: Real, interval: _Interval, wanted: Lanes
) -> tuple[list[_Part], list[Real]]:
    """Each integrand over the interval, and the share of it that samples in doubt gave."""
    is_upper, start, width = interval
    end, other = update(is_upper > 0, (b, a), (a, b))
    is_tail, has_other = ~np.isfinite(end), np.isfinite(other)
    anchor = np.where(is_tail, np.where(has_other, other, -np.copysign(1.0, end)), end)
    scale = np.where(has_other & ~is_tail, abs(b / 2 - a / 2), np.maximum(abs(anchor), 1.0))
    reach = np.copysign(scale, np.where(is_tail, end, other - end))
    least = np.where(is_tail, 1e-4 * width, 0.0)  # The probe stays short of infinity.

    def at(place: Real, _: Index) -> tuple[Sample, Real]:
        u = np.maximum(start + width * place, least)
        root, slope = amend(is_tail, lambda: (1 / u, (1 / u) ** 3), (u, u))
        step = reach * (root * root)
        return f.at(anchor + step, (anchor - a) + step, (b - anchor) - step, wanted, None), slope

    samples, stretches = _sampled(f, at, kronrod.SHORT)
    size, gap = 2 * scale * width, float(kronrod.table(kronrod.SHORT).places[1])
    window = (width > _FINEST_SEARCH) & may_hide_window(samples.switches, f.levels)
    peak = (width > 1e-12 * start + _FARTHEST) & may_hide_peak(samples.exponents, f.linear)
    parts, unsure = [], []
    for column in samples.values:
        stretched = [y * stretch for y, stretch in zip(column, stretches, strict=True)]
        value, error, (first, last) = kronrod.sums(stretched)
        at_end = stretches[1] * _end_error(column, stretched[1], first)
        misses = [
            np.where((start == 0) & ~is_tail, at_end, stretched[0] - first),
            stretched[-1] - last,
        ]
        for miss, doubt in zip(misses, (samples.doubt[0], samples.doubt[-1]), strict=True):
            error = error + np.where(np.isfinite(miss) & (doubt == 0), gap * abs(miss), 0.0)
        mass = size * kronrod.mass(stretched)
        # A tail may switch without end, so there suspicion counts only as far as f does.
        feared = np.where(peak | ~is_tail, np.inf, mass + 1e-290)
        part = _Part(size * value, size * error + np.where(window | peak, feared, 0.0), mass)
        parts.append(update(np.isfinite(part.value), part, _Part(0.0, np.inf, mass)))
        doubted = zip(stretched, samples.doubt, strict=True)
        shares = [np.where(doubt > 0, y, 0.0) for y, doubt in doubted] if f.is_nested else None
        unsure.append(size * kronrod.mass(shares) if shares else 0.0)
    return parts, unsure


def _end_error(column: Sequence[Real], nearest: Real, expected: Real) -> Real:
    """What may lie between a finite end and the first node, where dx/du hides f from the probe.

    If f goes as the inverse root of the distance, a finite value at the end says how far beyond
    the end its pole lies, as that of 1/√cos x lies beyond the double nearest to π/2.
    """
    is_root = abs(expected - nearest) < 0.1 * abs(nearest)
    share = np.where(is_root, np.minimum(1.0, (column[1] / column[0]) ** 2), 1.0)
    return share * (column[0] - column[1])


def _by_halving(f: Integrand, a: Real, b: Real, tolerance: Real, wanted: Real) -> Found:
    nothing, columns = [_Part(0.0, 0.0, 0.0)] * f.values, 3 + 3 * f.values
    halves, fresh = Rows.on_stack(2, 3), Rows.on_stack(2, columns + f.values)

    def parts_of(row: Sequence[Real]) -> list[_Part]:
        return [_Part(*row[i : i + 3]) for i in range(3, columns, 3)]

    def allowed(totals: Sequence[_Part]) -> list[Real]:
        return [allowed_error(total.value, total.mass, tolerance) for total in totals]

    def halve(old: _Search) -> tuple[_Search, Real]:
        halves[0], halves[1] = old.halves
        for i in each(2):
            parts, unsure = _over(f, a, b, _Interval(*halves[i]), old.going)
            fresh[i] = [*halves[i], *(x for part in parts for x in part), *unsure]
        first, second = fresh[0], fresh[1]
        rows[old.rows] = second[:columns]
        weights = [1 / error for error in allowed(old.totals)]

        def visit(i: Index, state: Any) -> Any:
            """The first half takes its parent's row. The totals are summed afresh."""
            number, totals, worst = state
            rows[i] = row = update(number == old.worst, first[:columns], rows[i])
            parts = parts_of(row)
            badness = sum(part.error * weight for part, weight in zip(parts, weights, strict=True))
            worst = update(badness > worst[0], [badness, number, *row[:3]], worst)
            return number + 1, map_state(np.add, totals, parts), worst

        count = old.rows + 1
        number, totals, (_, worst, *where) = fold(visit, (0.0, nothing, [-1.0] * 5), count)
        doubted = zip(old.unsure, first[columns:], second[columns:], strict=True)
        unsure = [np.maximum(x, np.maximum(y, z)) for x, y, z in doubted]
        sound = every([np.isfinite(total.mass) for total in totals])
        sure = every([x <= most for x, most in zip(unsure, allowed(totals), strict=True)])
        met = every([t.error <= most for t, most in zip(totals, allowed(totals), strict=True)])
        lost = update(old.halves[0].width < _NARROW, old.totals, [_Part(*[np.nan] * 3)] * f.values)
        interval = _Interval(*where)
        room = (number < MOST_INTERVALS) & _can_halve(interval, a, b)
        new = _Search(
            count, worst, _halves(interval), update(sound, totals, lost), unsure,
            sound & sure & room & ~met, sound & sure & met,
        )  # fmt: skip
        new = _Search(count, *update(old.going, new[1:], old[1:]))
        return new, new.going

    both = [_Interval(0.0, 0.0, 1.0), _Interval(1.0, 0.0, 1.0)]
    with Rows.on_heap(MOST_INTERVALS, columns) as rows:
        rows[0] = [0.0] * columns
        done = repeat(halve, _Search(Index(1), 0.0, both, nothing, [0.0] * f.values, wanted, False))
    return [np.where(b < a, -total.value, total.value) for total in done.totals], done.met


def _can_halve(interval: _Interval, a: Real, b: Real) -> Real:
    is_tail = ~np.isfinite(np.where(interval.is_upper > 0, b, a))
    return interval.width > np.maximum(1e-14 * interval.start, np.where(is_tail, _FARTHEST, 1e-150))


def _halves(interval: _Interval) -> list[_Interval]:
    """An end that stays bad has a singularity, so it is cut ever nearer to that."""
    is_upper, start, width = interval
    cut = width * np.where(start == 0, np.maximum(width / 2, 1 / 16), 0.5)
    return [_Interval(is_upper, start, cut), _Interval(is_upper, start + cut, width - cut)]
