"""What both wave models declare: the wing's section, the theory and the user's polar."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from sweep.core.declaration import (
    Choice,
    Flag,
    Options,
    Output,
    Parameter,
    Rule,
    TableOption,
    Values,
)
from sweep.core.errors import InputError

SOURCE = "M. D. Ageev, Concept of an autonomous underwater vehicle using solar and sea-wave energy"

ASPECT_RATIO = Parameter(
    "aspect_ratio", "span over chord of a wing", default=5.0, low=1, high=50, symbol="A"
)
SECTION = (
    Parameter("cx0", "section's drag coefficient at no lift", default=0.006, low=1e-6, high=10),
    Parameter(
        "alpha_m", "section's angle of stall", "rad",
        default=math.radians(15), low=math.radians(1e-4), high=math.pi / 2, open_high=True,
    ),
    Parameter("Cym", "section's lift coefficient at the stall", default=1.5, low=1e-6, high=10),
    Parameter("Cxm", "section's drag coefficient at the stall", default=0.023, low=1e-6, high=10),
)  # fmt: skip
SECTION_NAMES = frozenset(parameter.name for parameter in SECTION)

PERFORMANCE = (
    Output("thrust", "mean thrust less drag, at the speed", "N"),
    Output("power", "thrust times the speed", "W"),
    Output("q", "best share of the flow's angle for an elastic wing to keep; 1 if rigid"),
    Output("v_max", "top speed, at which the thrust vanishes", "m s-1"),
    Output("v_p", "speed of the greatest power", "m s-1"),
    Output("P_max", "greatest power", "W"),
)

LINEAR_ABOVE = 7.0
BEYOND_LINEAR = Flag(
    4, "beyond_linear", f"the linear theory is used at μ ≤ {LINEAR_ABOVE:g}, where a wing stalls"
)

# Rough seconds for a point, between that of the thrust alone and that of the best power.
COSTS = {"linear": 2e-8, "statistical": 2e-7, "large_angle": 2e-6, "elastic": 2e-5}
THEORY = Choice("theory", "how the thrust is averaged over the random flow", tuple(COSTS))

# The ends of a polar may be π as people round it.
_PI_BELOW, _PI_ABOVE = 3.14, 3.142


def _check_polar(table: Values) -> None:
    alpha, lift = table["alpha"], table["Cy"]
    if (falls := np.nonzero(np.diff(alpha) <= 0)[0]).size:
        raise InputError(
            f"The polar's alpha must rise from row to row, but row {falls[0] + 2} of its data has "
            f"{math.degrees(alpha[falls[0] + 1]):g}°. Sort the rows, and keep one for each angle."
        )
    if alpha[-1] < _PI_BELOW or not (alpha[0] == 0 or alpha[0] <= -_PI_BELOW):
        raise InputError(
            f"The polar covers {math.degrees(alpha[0]):g}° to {math.degrees(alpha[-1]):g}°, but at "
            "low speed a wing meets every angle. Give −180° to 180°, or 0° to 180° if symmetric."
        )
    if alpha[0] == 0 and lift[0] != 0:
        raise InputError(
            f"A polar that starts at 0° is mirrored, so Cy must be 0 there, not {lift[0]:g}. "
            "For a cambered wing give −180° to 180°."
        )


POLAR = TableOption(
    "polar",
    "the finite wing's own coefficients, in place of the section",
    columns=(
        Parameter("alpha", "angle of attack", "rad", low=-_PI_ABOVE, high=_PI_ABOVE, symbol="α"),
        Parameter("Cy", "lift coefficient", low=-100, high=100, symbol="CL"),
        Parameter("Cx", "drag coefficient", low=0, high=100, symbol="CD"),
    ),
    required=("alpha", "Cy", "Cx"),
    check=_check_polar,
)  # fmt: skip


def replaced_by_polar(given: frozenset[str], options: Options, names: frozenset[str]) -> set[str]:
    """`names` if there is a polar, with which none of them may be given."""
    if options["polar"] is None:
        return set()
    if options["theory"] not in ("large_angle", "elastic"):
        raise InputError(
            f"The {options['theory']} theory cannot use a polar. "
            'Set theory = "large_angle" or "elastic".'
        )
    if both := sorted(given & names):
        raise InputError(f"The polar takes the place of {', '.join(both)}. Give one or the other.")
    return set(names)


def section_rules(lowest_share: Callable[[Options], float]) -> tuple[Rule, ...]:
    """The conditions on the section, for wings that work at that share of their aspect ratio."""

    def stalls_below_right_angle(values: Values, options: Options) -> Any:
        from kernels.wave.section import stall_angle

        aspect_ratio = values["aspect_ratio"] * lowest_share(options)
        return stall_angle(values["alpha_m"], values["Cym"], aspect_ratio) < math.pi / 2

    return (
        Rule(
            ("cx0", "Cxm"),
            lambda values, options: values["Cxm"] >= values["cx0"],
            "The drag at the stall cannot be less than at no lift. Raise Cxm to cx0 or more.",
        ),
        Rule(
            ("alpha_m", "Cym", "aspect_ratio"),
            stalls_below_right_angle,
            "The finite wing must stall below 90°: alpha_m + Cym/(πA) < π/2, with A/3 for a long "
            "wing. Raise aspect_ratio, or lower alpha_m or Cym.",
        ),
    )
