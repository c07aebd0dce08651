"""The bottom of a section, y = keel + f(x) + flex·mode(x), as it stands at one instant."""

import math

from kernels.jit import inline, kernel
from kernels.seaplane.layout import Record


@kernel
def bottom(section: Record, flow: Record, x: float) -> tuple[float, float, float]:
    """The bottom's height and slope at x, and the shape of the flexing there."""
    i, above = 0, section.pieces
    while above - i > 1:
        middle = (i + above) // 2
        i, above = (middle, above) if section.knots[middle] <= x else (i, middle)
    x -= section.knots[i]
    height = slope = mode = 0.0
    for power in range(4):
        slope = slope * x + height
        height = height * x + section.height[i, power] + flow.flex * section.mode[i, power]
        mode = mode * x + section.mode[i, power]
    return flow.keel + height, slope, mode


@kernel
def project(section: Record, flow: Record, z: complex) -> tuple[float, float, complex]:
    """The nearest point's x, the distance from it (positive in the water) and its unit tangent."""
    foot = min(z.real, 1.5 * flow.reach)
    slope = dx = dy = 0.0
    for _ in range(3):
        height, slope, _ = bottom(section, flow, foot)
        dx, dy = z.real - foot, z.imag - height
        foot += (dx + slope * dy) / (1.0 + slope * slope)
    cos = 1.0 / math.sqrt(1.0 + slope * slope)
    return foot, (slope * dx - dy) * cos, complex(cos, slope * cos)


@inline
def waterline(section: Record, flow: Record) -> float:
    """Where the bottom meets the calm level, by bisection."""
    wet, dry = 0.0, flow.reach
    for _ in range(56):
        middle = 0.5 * (wet + dry)
        wet, dry = (middle, dry) if bottom(section, flow, middle)[0] < 0.0 else (wet, middle)
    return wet
