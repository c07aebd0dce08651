"""Peaks over the cycle: a scan for the humps, then a climb up each of the highest.

The search follows a direction, such as the flow's, which is mirrored after half a period.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kernels.foil.gentle_peak import gentle_peak
from kernels.foil.motion import Stroke, flow
from kernels.simd.control import choose, repeat, update
from kernels.simd.elementary import angle, sincos_acute
from kernels.simd.lanes import Real

_STEPS = 24
"""Of the scan, in a half period. They shorten where the flow turns fast, as it does near U = 0."""
_SHORTEST_STEP = 2.0**-44
_LARGEST_TURN = 0.35
"""Of αc in one step, in radians."""
_HUMPS = 3
_MOST_TRIES = 2000
_STEEPEST, _SHARPEST = 4.0, 12.0
"""The tan αc and the `curvature` up to which a peak counts as gentle."""


class _Sample(NamedTuple):
    place: Real
    """In whole steps, from τ = −π/2."""
    sin: Real
    """sin αc."""
    cos: Real
    length: Real
    """U. Where it changes fast it may be near zero, and the direction swing out and back."""

    def distance(self, sin: Real, cos: Real) -> Real:
        """The squared chord between two directions."""
        return (self.sin - sin) ** 2 + (self.cos - cos) ** 2

    @property
    def height(self) -> Real:
        """4·sin²(αc/2), which rises with |αc| and is smooth through 0 and ±π."""
        return self.distance(0.0, 1.0)


Signal = Callable[[Real, Real], Real]
"""A function of sin τ and cos τ that changes its sign after half a period."""
Sampler = Callable[[Real], _Sample]
Hump = tuple[_Sample, _Sample, _Sample]
"""Samples in order of place, of which the middle one is the highest."""


def peak_angle(stroke: Stroke) -> Real:
    """The peak of |αc|. Where it is gentle, as it nearly always is, a quicker search serves."""

    def tangent(s: Real, c: Real) -> Real:
        here = flow(stroke, s, c)
        return abs(here.vn) / np.maximum(here.ut, 1e-30)

    def direction(s: Real, c: Real) -> tuple[Real, Real, Real]:
        here = flow(stroke, s, c)
        return here.vn / here.U, here.ut / here.U, here.U

    def careful() -> tuple[Real, Real]:
        top, passes_behind = _highest(direction)
        return update(passes_behind, (0.0, -1.0), (top.sin, top.cos))

    height, trusted = gentle_peak(tangent)
    trusted = trusted & (height < _STEEPEST) & (curvature(stroke) < _SHARPEST)
    cos = 1 / np.sqrt(1 + height * height)
    return abs(angle(*choose(trusted, lambda: (height * cos, cos), careful)))


def curvature(stroke: Stroke) -> Real:
    """How much sharper than a sinusoid's a peak of |αc| can be, or infinity if the flow may stop.

    That is a bound on αc + d²αc/dτ². The pitch cancels there, which leaves what is not harmonic
    in the direction of mid-chord's path. The factors are set by measurement, and
    tests/models/foil/test_accuracy.py holds the flags to them.
    """
    theta, V = abs(stroke.theta0), abs(stroke.heave)
    swing = stroke.Sh * theta * abs(stroke.X)
    slowest = 1 - swing * theta / 2
    if stroke.harmonic_attack:
        bend = swing * (1 + V + theta + swing) ** 2
    else:
        bend = 0.7 * (V + swing) ** 2 + 2 * swing * theta * (1 + theta)
    return np.where(slowest > 0.4, bend / slowest**2, np.inf)


def crest(signal: Signal, scale: Real) -> tuple[Real, Real, Real]:
    """The value of greatest size, and sin τ and cos τ there. `scale` is a rough size."""
    scale = np.maximum(scale, 1e-100)

    def direction(s: Real, c: Real) -> tuple[Real, Real, Real]:
        value = signal(s, c)
        length = np.sqrt(value * value + scale * scale)
        return value / length, scale / length, length

    where = _phase(_highest(direction)[0].place)
    return signal(*where), *where


def _phase(place: Real) -> tuple[Real, Real]:
    within = np.where(place > _STEPS, place - _STEPS, place)
    return sincos_acute((within - _STEPS / 2) * (math.pi / _STEPS))


def _highest(direction: Callable[[Real, Real], tuple[Real, ...]]) -> tuple[_Sample, Real]:
    def sample(place: Real) -> _Sample:
        return _Sample(place, *direction(*_phase(place)))

    humps, passes_behind = _scan(sample)
    top = humps[0][1]
    for hump in humps:
        found = _climb(sample, hump)
        top = update(found.height > top.height, found, top)
    return top, passes_behind


def _scan(sample: Sampler) -> tuple[list[Hump], Real]:
    """The highest humps of the half period, and whether αc passes through ±π."""

    def advance(old: tuple) -> tuple[tuple, Real]:
        before, middle, second, humps, behind, step, tries = old
        after = sample(middle.place + step)
        abrupt = after.distance(middle.sin, middle.cos) > _LARGEST_TURN**2
        abrupt = abrupt | (abs(after.length - middle.length) > (after.length + middle.length) / 4)
        abrupt = abrupt & (step > _SHORTEST_STEP) & (tries < _MOST_TRIES)
        at_start = middle.place == 0
        moved = (
            middle,
            after,
            update(at_start, after, second),
            _ranked(humps, (before, middle, after), ~at_start),
            behind | ((middle.cos < 0) & (middle.sin * after.sin <= 0)),
            np.minimum(np.minimum(2 * step, 1.0), _STEPS - after.place),
        )
        new = (*update(abrupt, (*old[:-2], step / 2), moved), tries + 1)
        new = update(middle.place < _STEPS, new, old)
        return new, new[1].place < _STEPS

    first = sample(0.0)
    flat = (_Sample(0.0, 0.0, 1.0, 1.0),) * 3
    before, _, second, humps, behind, *_ = repeat(
        advance, (first, first, first, [flat] * _HUMPS, False, 1.0, 0.0)
    )
    seam = (before, sample(float(_STEPS)), second._replace(place=second.place + _STEPS))
    return _ranked(humps, seam, True), behind


def _ranked(humps: list[Hump], new: Hump, allowed: Real) -> list[Hump]:
    """The humps in order of height, with `new` among them if it is one."""
    before, middle, after = (sample.height for sample in new)
    is_hump = (middle >= before) & (middle >= after) & allowed
    ranked = []
    for hump in humps:
        higher = is_hump & (middle > hump[1].height)
        ranked.append(update(higher, new, hump))
        new = update(higher, hump, new)
    return ranked


def _climb(sample: Sampler, hump: Hump) -> _Sample:
    """Try the top of the parabola, then cut the wider side, until the hump is level."""

    def is_steep(hump: Hump, tries: Real) -> Real:
        before, middle, after = (sample.height for sample in hump)
        return (2 * middle - before - after > 1e-8 * middle * (4 - middle) + 1e-30) & (tries < 60)

    def narrower(state: tuple[Hump, Real]) -> tuple[tuple[Hump, Real], Real]:
        old, tries = state
        before, middle, after = hump = _inserted(old, sample(_vertex(old)))
        left, right = before.place - middle.place, after.place - middle.place
        cut = middle.place + np.where(right > -left, right, left) * np.where(tries < 6, 0.05, 0.4)
        hump = update(is_steep(old, tries), _inserted(hump, sample(cut)), old)
        return (hump, tries + 1), is_steep(hump, tries + 1)

    return repeat(narrower, (hump, 0.0), is_steep(hump, 0.0))[0][1]


def _vertex(hump: Hump) -> Real:
    """The place of the top of the parabola through a hump, kept off its middle sample."""
    before, middle, after = hump
    left, right = middle.place - before.place, after.place - middle.place
    rise, fall = right * (middle.height - before.height), left * (middle.height - after.height)
    shift = (right * rise - left * fall) / (2 * (rise + fall) + 1e-300)
    return middle.place + np.copysign(np.maximum(abs(shift), 1e-4 * np.minimum(left, right)), shift)


def _inserted(hump: Hump, new: _Sample) -> Hump:
    before, middle, after = hump
    is_left = new.place < middle.place
    as_top = update(is_left, (before, new, middle), (middle, new, after))
    as_side = update(is_left, (new, middle, after), (before, middle, new))
    return update(new.height > middle.height, as_top, as_side)
