"""A wing's coefficients below the stall, and the linear theory. All work on arrays too."""

import math
from typing import Any

import numpy as np

from kernels.jit import inline


@inline
def stall_angle(alpha_m: Any, lift: Any, aspect_ratio: Any) -> Any:
    """αm′ = αm + Cym/(πA): where a finite wing reaches its section's greatest lift Cym."""
    return alpha_m + lift / (math.pi * aspect_ratio)


@inline
def stall_drag(drag: Any, lift: Any, aspect_ratio: Any) -> Any:
    """Cxm′ = Cxm + Cym²/(πA)."""
    return drag + lift**2 / (math.pi * aspect_ratio)


@inline
def slopes(cx0: Any, stall: Any, lift: Any, drag: Any) -> tuple[Any, Any]:
    """cy and cx1 of Cy = cy·α and Cx = cx0 + cx1·α², from αm′, Cym and Cxm′."""
    return lift / stall, (drag - cx0) / stall**2


@inline
def linear_thrust(gain: Any, friction: Any, mu: Any) -> Any:
    """r = K − cx0·μ², where `gain` is K = cy − cx1 and `friction` includes the hull."""
    return gain - friction * mu**2


@inline
def linear_top_speed(gain: Any, friction: Any) -> Any:
    """μmax = √(K/cx0), or 0 if K ≤ 0."""
    return np.sqrt(np.maximum(gain, 0.0) / friction)
