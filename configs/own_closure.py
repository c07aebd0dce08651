"""A foil closure of one's own: a finite wing's quasi-steady lift, which levels off at stall."""

from typing import Any

import numpy as np

import sweep
from sweep import Output, Parameter

ASPECT_RATIO = 4.0
LIFT_SLOPE = 2 * np.pi / (1 + 2 / ASPECT_RATIO)


def polar(alpha: Any, stall: Any, Cd: Any) -> tuple[Any, Any]:
    """The coefficients of lift and drag. Past stall the lift holds, and the drag grows."""
    attached = np.clip(alpha, -stall, stall)
    lift = LIFT_SLOPE * np.sin(attached)
    return lift, Cd + lift**2 / (np.pi * ASPECT_RATIO) + 2 * np.sin(alpha - attached) ** 2


@sweep.model(
    outputs={
        "efficiency": Output(meaning="propulsive efficiency CT/CP", symbol="η"),
        "CT": Output(meaning="mean thrust coefficient"),
        "CP": Output(meaning="mean power coefficient"),
    },
    flags={"drags": "the foil gives no thrust; efficiency is NaN"},
    minimised="CP",
)
def stalling_foil(
    St: Any = Parameter(meaning="Strouhal number 2·f·y0/U0", default=0.3, low=0),
    theta0: Any = Parameter(meaning="pitch amplitude", unit="rad", default=0.5),
    stall: Any = Parameter(meaning="stall angle", unit="rad", default=0.25, low=0),
    Cd: Any = Parameter(meaning="drag coefficient before stall", default=0.02, low=0),
) -> dict[str, Any]:
    """Thrust and power of a slowly heaving and pitching foil that stalls."""

    def loads(phase: Any) -> tuple[Any, Any]:
        heave_velocity = np.pi * St * np.cos(phase)
        speed = np.hypot(1, heave_velocity)
        lift, drag = polar(np.arctan(heave_velocity) - theta0 * np.cos(phase), stall, Cd)
        thrust = speed * (lift * heave_velocity - drag)
        return thrust, speed * (lift + drag * heave_velocity) * heave_velocity

    CT, CP = sweep.mean(loads)
    return {"efficiency": np.where(CT > 0, CT / CP, np.nan), "CT": CT, "CP": CP, "drags": CT <= 0}
