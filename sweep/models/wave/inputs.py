"""What both wave models declare: the wing's section, the water, the theory and the flags."""

import math
from collections.abc import Callable
from typing import Any

from sweep.core.declaration import (
    Choice,
    Flag,
    Options,
    Output,
    Parameter,
    Rule,
    Values,
)
from sweep.core.errors import InputError
from sweep.models.wave.polar_inputs import is_section, section_of

SOURCE = "M. D. Ageev, Concept of an autonomous underwater vehicle using solar and sea-wave energy"

ASPECT_RATIO = Parameter(
    "aspect_ratio", "span over chord of a wing", default=5.0, low=1, high=50, symbol="A"
)
DENSITY = Parameter(
    "density", "density of the water", "kg m-3",
    default=1000.0, low=0, open_low=True, high=1e5, symbol="ρ", cheap=True,
)  # fmt: skip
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

POLAR_DEVIATIONS = 2.5
"""A polar should cover this many RMS angles of the flow, 1/μ each: nine tenths of the thrust."""
BEYOND_POLAR = Flag(64, "beyond_polar", "the flow's angles pass a polar that ends before the stall")

# Rough seconds for a point, between that of the thrust alone and that of the best power.
COSTS = {"linear": 2e-8, "statistical": 2e-7, "large_angle": 2e-6, "elastic": 2e-5}
THEORY = Choice("theory", "how the thrust is averaged over the random flow", tuple(COSTS))


def replaced_by_polar(given: frozenset[str], options: Options, by_wing: set[str]) -> set[str]:
    """What may not be given beside a polar: the section, and `by_wing` if it is a wing's."""
    if options["polar"] is None:
        return set()
    if options["theory"] not in ("large_angle", "elastic"):
        raise InputError(
            f"The {options['theory']} theory cannot use a polar. "
            'Set theory = "large_angle" or "elastic".'
        )
    names = SECTION_NAMES | (set() if is_section(options["polar"]) else by_wing)
    if both := sorted(given & names):
        raise InputError(f"The polar takes the place of {', '.join(both)}. Give one or the other.")
    return set(names)


def section_rules(lowest_share: Callable[[Options], float]) -> tuple[Rule, ...]:
    """The conditions on the section, for wings that work at that share of their aspect ratio."""

    def stalls_below_right_angle(values: Values, options: Options) -> Any:
        from kernels.wave.section import stall_angle

        aspect_ratio = values["aspect_ratio"] * lowest_share(options)
        return stall_angle(values["alpha_m"], values["Cym"], aspect_ratio) < math.pi / 2

    def ends_below_right_angle(values: Values, options: Options) -> Any:
        if not is_section(options["polar"]):
            return True
        aspect_ratio = values["aspect_ratio"] * lowest_share(options)
        return section_of(options["polar"]).last_angle(aspect_ratio) < math.pi / 2

    return (
        Rule(
            ("aspect_ratio",),
            ends_below_right_angle,
            "The finite wing's polar must end below 90°: alpha + Cl/(πA) < π/2, with A/3 for a "
            "long wing. Raise aspect_ratio, or drop the polar's last rows.",
        ),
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
