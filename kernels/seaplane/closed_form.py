"""Closed-form sections: F = K·V² + A·V̇ + g·S + B·V, at the keel's depth h and V = ḣ.

Impacts follow Wagner's theory with the modified Logvinovich pressure. A floating section follows a
fit to the linear radiation of wedges. Sides are vertical above the chine.
"""

import math

from kernels.arrays import Array
from kernels.jit import inline
from kernels.seaplane.layout import CAVITY_DRAG, Record
from kernels.seaplane.plane import clip
from kernels.simd.elementary import arctan2, log_ratio, tangent

_FLATTEST, _STEEPEST = math.radians(10.0), math.radians(45.0)
_SLOWEST, _FASTEST = 0.2, 1.5
_DEEPEST_CHINE = 0.1
"""Times g/ω². The fits know no wet side, and at this depth they overstate B by up to a fifth."""

Coefficients = tuple[float, float, float, float]
"""K, A, S and B."""


@inline
def shape_wedge(section: Record, slope: float, half_beam: float) -> None:
    """Make `section` a wedge in still water. `half_beam` may be infinite."""
    section.rows = section.pieces = 1
    section.half_beam, section.chine_height = half_beam, half_beam * slope
    section.height[0, 2] = slope
    section.still[0, 1] = section.still[0, 2] = section.still[0, 3] = 1.0 / slope


@inline
def shape_flexing(section: Record) -> None:
    """Give a wedge the flexing's shape 4x(b − x)/b²."""
    section.mode[0, 1], section.mode[0, 2] = -4.0 / section.half_beam**2, 4.0 / section.half_beam


@inline
def wedge_ratios(deadrise: float) -> tuple[float, float, float]:
    """tan β, cos β and K/h, with no call and no branch.

    At x = c·sin θ the pressure P is a quadratic in sec θ, so its zero and integral are explicit.
    """
    slope = tangent(deadrise)
    spread, stretch = 0.5 * math.pi / slope, 1.0 + slope * slope
    secant = spread * stretch + math.sqrt((spread * stretch) ** 2 - slope * slope)
    edge = math.sqrt(secant * secant - 1.0)
    suction = log_ratio(secant + edge, 1.0) + slope * slope * edge / secant
    slamming = spread * (2.0 * spread * arctan2(edge, 1.0) - suction / stretch)
    return slope, 1.0 / math.sqrt(stretch), slamming


@inline
def shape_impact_wedge(
    section: Record, ratios: tuple[float, float, float], half_beam: float
) -> None:
    """`shape_wedge`, with the impact's row from `wedge_ratios`."""
    slope, cos, section.impact[0, 2] = ratios
    shape_wedge(section, slope, half_beam)
    spread = section.impact[0, 1] = section.impact[0, 4] = 0.5 * math.pi * section.still[0, 1]
    section.impact[0, 3] = spread * (spread * (0.5 * math.pi + slope) - 2.0)
    section.wetting_depth = section.chine_height * (2.0 / math.pi)
    section.cavity_drag = CAVITY_DRAG * half_beam * cos


@inline
def _locate(table: Array, rows: int, depth: float) -> tuple[int, float]:
    """The row at or below `depth`, and the fraction of the way to the next."""
    if rows == 1 or depth <= table[0, 0]:
        return 0, 0.0
    row, above = 0, rows - 1
    while above - row > 1:
        middle = (row + above) // 2
        row, above = (middle, above) if table[middle, 0] <= depth else (row, middle)
    return row, (depth - table[row, 0]) / (table[row + 1, 0] - table[row, 0])


@inline
def read(table: Array, row: int, fraction: float, column: int) -> float:
    return table[row, column] + fraction * (table[row + 1, column] - table[row, column])


@inline
def still_water(section: Record, depth: float) -> tuple[float, float, float]:
    """The waterline's half-width a, the area S below it, and da/dh."""
    dry = clip(depth, 0.0, section.chine_height)
    row, fraction = _locate(section.still, section.rows, dry)
    width = dry * read(section.still, row, fraction, 1)
    area = dry * dry * read(section.still, row, fraction, 2) + 2.0 * width * (depth - dry)
    return width, area, read(section.still, row, fraction, 3) if depth == dry else 0.0


@inline
def impact(section: Record, depth: float, speed: float) -> tuple[float, float, float, float]:
    """K, A, the wetted half-width c, and dc/dh. K is 0 during exit."""
    dry = clip(depth, 0.0, section.wetting_depth)
    row, fraction = _locate(section.impact, section.rows, dry)
    slamming = dry * read(section.impact, row, fraction, 2)
    added_mass = dry * dry * read(section.impact, row, fraction, 3)
    width = dry * read(section.impact, row, fraction, 1)
    spread = read(section.impact, row, fraction, 4)
    if depth >= section.wetting_depth:
        slamming, width, spread = section.cavity_drag, section.half_beam, 0.0
    return slamming if speed > 0.0 else 0.0, added_mass, width, spread


@inline
def floating(section: Record, depth: float, omega: float, gravity: float) -> Coefficients:
    """The coefficients of a section that oscillates at ω, with K = (dA/dh)/2.

    A/a² and B/√(ga³) are fitted in L = ln(ω√(a/g)) and the deadrise β of a wedge of equal area.
    """
    width, area, flare = still_water(section, depth)
    if not area > 0.0:
        return 0.0, 0.0, 0.0, 0.0
    scale, fullness = math.sqrt(width / gravity), area / (width * width)
    frequency, deadrise = omega * scale, arctan2(fullness, 1.0)
    L, beta = (
        log_ratio(clip(frequency, _SLOWEST, _FASTEST), 1.0),
        clip(deadrise, _FLATTEST, _STEEPEST),
    )
    by_beta = -0.752 + L * (-0.086 + 0.153 * L)
    by_L = -0.431 + L * (2 * 0.425 + 3 * 0.198 * L) + beta * (-0.086 + 2 * 0.153 * L)
    mass = math.exp(0.463 + L * (-0.431 + L * (0.425 + 0.198 * L)) + beta * by_beta)
    waves = 0.342 + L * (0.067 - L * (0.367 + 0.081 * L)) - beta * (0.332 + L * (0.567 + 0.239 * L))
    growth = 2.0 * flare
    if _SLOWEST < frequency < _FASTEST:
        growth += 0.5 * flare * by_L
    if beta == deadrise:
        growth += 2.0 * by_beta * (1.0 - fullness * flare) / (1.0 + fullness * fullness)
    damping = width * gravity * scale * math.exp(waves)
    return 0.5 * mass * width * growth, mass * width * width, area, damping


@inline
def is_fitted(section: Record, depth: float, omega: float, gravity: float, slow: bool) -> bool:
    """Whether a wet section lies in the range of the fits. `slow` admits lower frequencies too."""
    width, area, _ = still_water(section, depth)
    k, deadrise = omega * omega / gravity, arctan2(area, width * width)
    return (
        (0.0 if slow else 0.999 * _SLOWEST**2) <= k * width <= 1.001 * _FASTEST**2
        and 0.999 * _FLATTEST <= deadrise <= 1.001 * _STEEPEST
        and k * (depth - section.chine_height) <= _DEEPEST_CHINE
    )


@inline
def keel_pressure(section: Record, depth: float, gravity: float, force: float) -> float:
    """The fits give no pressure, so this is an estimate from the whole `force`.

    It is hydrostatic, plus the rest of the force spread evenly over the waterline.
    """
    width, area, _ = still_water(section, depth)
    return gravity * depth + 0.5 * (force - gravity * area) / width if width > 0.0 else 0.0


@inline
def station_pressure(section: Record, accelerations: tuple[float, float]) -> float:
    """`keel_pressure` at a hull's latest instant, when it has the `accelerations` Ḧ and θ̈."""
    rising = accelerations[0] + section.position * accelerations[1]
    force = section.force - section.added_mass * rising
    return keel_pressure(section, section.depth, section.gravity, force)


@inline
def steady_force(coefficients: Coefficients, speed: float, gravity: float) -> float:
    """F without its part in V̇."""
    slamming, _, area, damping = coefficients
    return (slamming * speed + damping) * speed + gravity * area
