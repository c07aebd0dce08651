"""A section at one instant: the bottom y = keel + f(x) + flex·mode(x), and a vertical side."""

import math

from kernels.jit import inline, kernel
from kernels.seaplane.layout import Record
from kernels.seaplane.plane import length, scaled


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


@inline
def chine(section: Record, flow: Record) -> complex:
    return complex(section.half_beam, bottom(section, flow, section.half_beam)[0])


@kernel
def project(section: Record, flow: Record, z: complex) -> tuple[float, float, complex]:
    """The nearest point's x, the distance from it (positive in the water) and its unit tangent.

    That point is on the bottom, at the chine or on the side.
    """
    foot = min(z.real, 1.5 * flow.reach)
    slope = dx = dy = 0.0
    for _ in range(3):
        height, slope, _ = bottom(section, flow, foot)
        dx, dy = z.real - foot, z.imag - height
        foot += (dx + slope * dy) / (1.0 + slope * slope)
    if foot >= section.half_beam:
        away = z - chine(section, flow)
        if away.imag >= 0.0:
            return section.half_beam, away.real, 1j
        return section.half_beam, length(away), scaled(1j * away, 1.0 / length(away))
    cos = 1.0 / math.sqrt(1.0 + slope * slope)
    return foot, (slope * dx - dy) * cos, complex(cos, slope * cos)


@inline
def waterline(section: Record, flow: Record) -> float:
    """Where the section meets the calm level, by bisection."""
    wet, dry = 0.0, flow.reach
    for _ in range(56):
        middle = 0.5 * (wet + dry)
        wet, dry = (middle, dry) if bottom(section, flow, middle)[0] < 0.0 else (wet, middle)
    return min(wet, section.half_beam)
