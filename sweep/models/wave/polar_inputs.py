"""The user's polar: a finite wing's round the whole circle, or a section's over a few degrees."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from sweep.core.declaration import Array, Options, Parameter, TableOption, Values
from sweep.core.errors import InputError

# The ends of a polar may be π as people round it.
_PI_BELOW, _PI_ABOVE = 3.14, 3.142
_WIDEST_SECTION = math.radians(60)
_LONGEST_GAP = math.radians(5)
"""From a section's first row to no lift, over which its lift may be taken as linear."""
_NARROWEST_SECTION = math.radians(0.5)
_REPEATS_WITHIN = {"Cy": 0.02, "Cx": 0.002}
_STALLED_SLOPE = 0.25
"""A section has stalled if its lift at last grows by less than this share of its mean slope."""


class Section(NamedTuple):
    """A section's polar as the mean thrust feels it."""

    rows: Array
    """The angle from no lift, the odd part of the lift and the even part of the drag."""
    no_lift: float
    """The table's angle of no lift."""
    reaches_stall: bool

    def last_angle(self, aspect_ratio: Any) -> Any:
        """The finite wing's angle at which the extension takes over."""
        from kernels.wave.section import stall_angle

        angles = stall_angle(self.rows[:, 0], self.rows[:, 1], np.asarray(aspect_ratio)[..., None])
        return angles.max(axis=-1)


def is_section(table: Values | None) -> bool:
    return table is not None and bool(np.abs(table["alpha"]).max() <= _WIDEST_SECTION)


def section_of(table: Values) -> Section:
    """The wing is set at no lift, as one that moves freely carries no mean load.

    The flow's angle is then as often positive as negative, so the two sides are averaged. Beyond
    its end, the shorter side changes as the longer does, but gains no lift once it has stalled.
    """
    alpha, lift, drag = _sorted(table)
    no_lift = _no_lift(alpha, lift)
    at_no_lift, sides = [0.0, 0.0, np.interp(no_lift, alpha, drag)], []
    for sign in (1, -1):
        rows = np.column_stack([sign * (alpha - no_lift), sign * lift, drag])[::sign]
        sides.append(np.vstack([at_no_lift, rows[rows[:, 0] > 1e-9]]))
    short, long = sorted(sides, key=lambda side: side[-1, 0])
    if long[-1, 0] < _NARROWEST_SECTION or not long[:, 1].max() > 0:
        raise InputError(f"{_covers(alpha)}, too little to show its lift. Give more angles.")
    angles = np.union1d(short[:, 0], long[:, 0])
    angles = angles[np.append(True, np.diff(angles) > 1e-9)]
    columns = [angles]
    for k in (1, 2):
        longer = np.interp(angles, long[:, 0], long[:, k])
        beyond = longer - np.interp(np.minimum(angles, short[-1, 0]), long[:, 0], long[:, k])
        if k == 1 and _has_stalled(short):
            beyond = np.minimum(beyond, 0.0)
        shorter = np.interp(angles, short[:, 0], short[:, k]) + beyond
        columns.append((longer + (shorter if k == 1 else shorter.clip(0))) / 2)
    return Section(np.column_stack(columns), no_lift, _has_stalled(long))


def _has_stalled(side: Array) -> bool:
    """Judged over the last degree, or the last step if that is longer."""
    if side[-1, 0] < _LONGEST_GAP:
        return False
    angle, lift = side[-1, :2]
    earlier = min(side[-2, 0], angle - math.radians(1))
    slope = (lift - np.interp(earlier, side[:, 0], side[:, 1])) / (angle - earlier)
    return bool(slope < _STALLED_SLOPE * lift / angle or lift < 0.98 * side[:, 1].max())


def _sorted(table: Values) -> tuple[Array, Array, Array]:
    """One row for each angle. XFOIL lists the angles as they were run, and may repeat one."""
    alpha, places, counts = np.unique(table["alpha"], return_inverse=True, return_counts=True)
    means = {name: np.bincount(places, table[name]) / counts for name in _REPEATS_WITHIN}
    for name, tolerance in _REPEATS_WITHIN.items():
        if (apart := np.abs(table[name] - means[name][places]) > tolerance).any():
            raise InputError(
                f"The polar has rows at {math.degrees(table['alpha'][apart.argmax()]):g}° that "
                "disagree. Keep one row for each angle, all of one Reynolds number."
            )
    if len(alpha) < 2:
        raise InputError("The polar has only one angle. Give two or more.")
    return alpha, means["Cy"], means["Cx"]


def _no_lift(alpha: Array, lift: Array) -> float:
    """The angle nearest 0 at which the lift rises through zero, in the table or just outside."""
    (steps,) = np.nonzero((lift[:-1] <= 0) & (lift[1:] >= 0) & (np.diff(lift) > 0))
    if steps.size:
        first = steps[np.abs(alpha[steps]).argmin()]
        second = first + 1
    elif lift[0] > 0:  # The slope is taken over two degrees, as single steps are noisy.
        first, second = 0, min(np.searchsorted(alpha, alpha[0] + math.radians(2)), len(alpha) - 1)
    else:
        first, second = -1, max(np.searchsorted(alpha, alpha[-1] - math.radians(2)) - 1, 0)
    slope = (lift[second] - lift[first]) / (alpha[second] - alpha[first])
    if not slope > 0:
        raise InputError(
            f"{_covers(alpha)}, and its lift does not rise with the angle there. "
            "Check the columns, and give angles below the stall."
        )
    no_lift = float(alpha[first] - lift[first] / slope)
    if not alpha[0] - _LONGEST_GAP <= no_lift <= alpha[-1] + _LONGEST_GAP:
        raise InputError(
            f"{_covers(alpha)}, but a wing in waves works about its angle of no lift, here near "
            f"{math.degrees(no_lift):.0f}°. Add angles on both sides of that."
        )
    return no_lift


def _covers(alpha: Array) -> str:
    return f"The polar covers {math.degrees(alpha.min()):g}° to {math.degrees(alpha.max()):g}°"


def _check_polar(table: Values) -> None:
    alpha, lift = table["alpha"], table["Cy"]
    if is_section(table):
        section_of(table)
        return
    if alpha.max() < _PI_BELOW or not (alpha.min() == 0 or alpha.min() <= -_PI_BELOW):
        raise InputError(
            f"{_covers(alpha)}. Give a section's within ±60°, which is then extended, or a finite "
            "wing's from −180° to 180°, or from 0° if symmetric. If the angles are meant as "
            "degrees, name the column alpha [deg]."
        )
    if (falls := np.nonzero(np.diff(alpha) <= 0)[0]).size:
        raise InputError(
            f"The polar's alpha must rise from row to row, but row {falls[0] + 2} of its data has "
            f"{math.degrees(alpha[falls[0] + 1]):g}°. Sort the rows, and keep one for each angle."
        )
    if alpha[0] == 0 and lift[0] != 0:
        raise InputError(
            f"A polar that starts at 0° is mirrored, so Cy must be 0 there, not {lift[0]:g}. "
            "For a cambered wing give −180° to 180°."
        )


ALPHA = Parameter("alpha", "angle of attack", "rad", low=-_PI_ABOVE, high=_PI_ABOVE, symbol="α")
POLAR = TableOption(
    "polar",
    "your section's or wing's coefficients",
    columns=(
        ALPHA,
        Parameter("Cy", "lift coefficient", low=-100, high=100, symbol="CL", aliases=("Cl",)),
        Parameter("Cx", "drag coefficient", low=0, high=100, symbol="CD", aliases=("Cd",)),
    ),
    required=("alpha", "Cy", "Cx"),
    check=_check_polar,
)


def cautions(
    fixed: Values, given: frozenset[str], options: Options, outputs: tuple[str, ...]
) -> Iterator[str]:
    """What a section's polar covers, and what is assumed beyond it."""
    if not is_section(options["polar"]):
        return
    alpha, section = options["polar"]["alpha"], section_of(options["polar"])
    reach, zero = section.rows[-1, 0], round(math.degrees(section.no_lift), 2) + 0.0
    shorter = min(section.no_lift - alpha.min(), alpha.max() - section.no_lift)
    yield (
        f"{_covers(alpha)}, so it is taken as a section's: corrected for aspect_ratio, and set at "
        f"its angle of no lift, {zero:g}°. "
        + "The shorter side is completed as the mirror image of the longer. "
        * bool(shorter < 0.99 * reach)
        + f"Beyond {math.degrees(reach):.3g}° from there it is taken as stalled, by Viterna's "
        "extension."
        + " Its lift is still rising there, so the speeds come out too low: add angles up to the "
        "stall." * (not section.reaches_stall)
    )
