"""The prescribed speed, and the turbulent boundary layer by Kochin and Loitsyansky's method.

With s measured from C, the speed is r on the plateau s ≤ l and r·[1 + C(s − l)]ⁿ beyond it.
"""

import math
from typing import NamedTuple

from kernels.jit import inline

LAYER_A = 1.17
LAYER_B = 4.75
SEPARATING_FORM = -2.0
"""f₀: the form parameter f = a·v′·v⁻ᵇ·∫vᵇ⁻¹ds at which the layer separates."""


class Law(NamedTuple):
    """The speed on the arc."""

    ratio: float
    """r, the plateau's speed."""
    plateau: float
    """l."""
    recovery: float
    """1 − l, the length of DE."""
    exponent: float
    """n."""


@inline
def speed_law(ratio: float, setting: float, unseparated: bool) -> Law:
    """The linear law with the plateau `setting`, or the unseparated law with that margin λ.

    The latter holds f at f* = λf₀: n = f*/(a − (b − 1)f*) and 1/l = 1 + (r^(−1/n) − 1)·n·a/f*.
    """
    if not unseparated:
        return Law(ratio, setting, 1.0 - setting, 1.0)
    form = setting * SEPARATING_FORM
    exponent = form / (LAYER_A - (LAYER_B - 1.0) * form)
    odds = math.expm1(-math.log(ratio) / exponent) * exponent * LAYER_A / form
    return Law(ratio, 1.0 / (1.0 + odds), odds / (1.0 + odds), exponent)


@inline
def gradient(law: Law) -> float:
    """C = (r^(−1/n) − 1)/(1 − l), which brings the speed to 1 at E."""
    return math.expm1(-math.log(law.ratio) / law.exponent) / law.recovery


@inline
def linear_separation(law: Law, run_up: float) -> float:
    """The s at which f reaches f₀ under the linear law, or 1 if it never does.

    `run_up` is J = ∫(v/r)ᵇ⁻¹ds over the face. There v/r = [a(1 − bC(l + J))/(a − b·f₀)]^(1/b).
    """
    slope = gradient(law)
    grown = LAYER_A * (1.0 - LAYER_B * slope * (law.plateau + run_up))
    speed = (grown / (LAYER_A - LAYER_B * SEPARATING_FORM)) ** (1.0 / LAYER_B)
    return min(law.plateau + (min(speed, 1.0) - 1.0) / slope, 1.0)


@inline
def unseparated_separation(law: Law, run_up: float, margin: float) -> float:
    """The same under the unseparated law, where f is worst at D: f*·(1 + J/l)."""
    return law.plateau if margin * (1.0 + run_up / law.plateau) >= 1.0 else 1.0
