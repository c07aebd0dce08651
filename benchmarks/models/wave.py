"""The wave models beside their equations written plainly with SciPy, which the tests use too."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

import sweep
from benchmarks.harness import Comparison, best_times

Polar = tuple[Callable[[float], tuple[float, float]], Sequence[float]]
"""(Cy, Cx) against the angle, and the angles at which they bend."""

G = 9.81
ACCURACY = 1e-8


def sea_rms(
    transfer: Callable[[float], float],
    wind: float,
    depth: float = 0.0,
    cutoff: float = 6.0,
    tolerance: float = ACCURACY,
) -> float:
    """The RMS response with the amplitude `transfer(ω)` for a wave of unit amplitude."""
    variance = 1e-8 * (45 * wind + 11 * wind**2 + 7.8 * wind**3 - 0.15 * wind**4) ** 2
    peak = 0.058 + 5.38 / wind + 16 / wind**2

    def density(omega: float) -> float:
        decay = math.exp(-1.5 * (peak / omega) ** 4 - 2 * omega**2 / G * depth)
        return transfer(omega) ** 2 * 7.263 * variance / peak * (peak / omega) ** 6 * decay

    return math.sqrt(quad(density, 0, cutoff, epsabs=0, epsrel=tolerance, limit=2000)[0])


def three_wing_sigma(wind: float, spacing: float, depth: float) -> float:
    return sea_rms(lambda omega: omega * math.sin(omega**2 / G * spacing / 2) ** 2, wind, depth)


def jonswap_sigma(Hs: float, Tp: float, spacing: float, depth: float) -> float:
    """Of three wings, for γ = 3.3."""
    peak = 2 * math.pi / Tp

    def density(omega: float) -> float:
        transfer = omega * math.sin(omega**2 / G * spacing / 2) ** 2
        return transfer**2 * _jonswap(omega / peak) * math.exp(-2 * omega**2 / G * depth)

    total = quad(density, 0, 6, points=[peak], epsabs=0, epsrel=ACCURACY, limit=2000)[0]
    return Hs / 4 * math.sqrt(total / (peak * _jonswap_area()))


def _jonswap(x: float) -> float:
    raised = math.exp(-0.5 * ((x - 1) / (0.07 if x < 1 else 0.09)) ** 2)
    return x**-5 * math.exp(-1.25 / x**4) * 3.3**raised


@cache
def _jonswap_area() -> float:
    return sum(quad(_jonswap, *ends, epsrel=1e-11)[0] for ends in ((0, 1), (1, 2), (2, np.inf)))


def viterna(
    aspect_ratio: float = 5.0,
    cx0: float = 0.006,
    alpha_m: float = math.radians(15),
    Cym: float = 1.5,
    Cxm: float = 0.023,
) -> Polar:
    stall = alpha_m + Cym / (math.pi * aspect_ratio)
    drag, plate = Cxm + Cym**2 / (math.pi * aspect_ratio), 1.11 + 0.018 * aspect_ratio
    a2 = (Cym - plate * math.sin(stall) * math.cos(stall)) * math.sin(stall) / math.cos(stall) ** 2
    b2 = (drag - plate * math.sin(stall) ** 2) / math.cos(stall)

    def coefficients(alpha: float) -> tuple[float, float]:
        if alpha <= stall:
            return Cym * alpha / stall, cx0 + (drag - cx0) * (alpha / stall) ** 2
        if alpha <= math.pi / 2:
            sin, cos = math.sin(alpha), math.cos(alpha)
            return plate * sin * cos + a2 * cos**2 / sin, plate * sin**2 + b2 * cos
        cy, cx = coefficients(math.pi - alpha)
        return -0.7 * cy, cx

    return coefficients, (stall, math.pi / 2, math.pi - stall)


def large_angle_thrust(
    mu: float, polar: Polar, q: float = 1.0, tolerance: float = ACCURACY
) -> float:
    """r(μ) of a symmetric wing."""
    coefficients, bends = polar

    def push(alpha: float) -> float:
        cy, cx = coefficients(q * alpha)
        return (cy * math.sin(alpha) - cx * math.cos(alpha)) * math.exp(-((mu * alpha) ** 2) / 2)

    reach = min(math.pi, 9 / mu) if mu else math.pi
    spread = math.sqrt(math.pi / 2) * math.erf(math.pi * mu / math.sqrt(2)) / mu if mu else math.pi
    scale = (2 + mu**2) / spread
    points = [bend / q for bend in bends if bend < q * reach] or None
    return scale * quad(
        push, 0, reach, points=points, epsabs=tolerance / scale, epsrel=tolerance, limit=500
    )[0]  # fmt: skip


def greatest(function: Callable[[float], float], grid: Any) -> tuple[float, float]:
    """The place and height of the maximum: a scan, refined round its best point."""
    values = [function(x) for x in grid]
    best = int(np.argmax(values))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    found = minimize_scalar(
        lambda x: -function(x), bounds=bounds, options={"xatol": 1e-6 * bounds[1]}
    )
    return (found.x, -found.fun) if -found.fun > values[best] else (grid[best], values[best])


def elastic_thrust(mu: float, polar: Polar) -> float:
    return greatest(lambda q: large_angle_thrust(mu, polar, q), np.linspace(0, 1, 21).tolist())[1]


def rigid_top_speed(polar: Polar) -> float:
    return brentq(large_angle_thrust, 5, 50, args=(polar,), xtol=ACCURACY)


def _comparison(
    case: str,
    call: tuple[str, str, dict[str, str]],
    plain: Callable[..., float],
    points: dict,
    few: int,
) -> Comparison:
    """Time `sweep.evaluate` at all the points, and `plain` at the first few."""
    model, output, options = call
    rows = np.column_stack(list(points.values()))

    def product() -> Any:
        return sweep.evaluate(model, output, **options, **points)[output].values

    def baseline() -> Any:
        return np.array([plain(*row) for row in rows[:few].tolist()])

    expected = baseline()
    difference = float(np.max(np.abs(product()[:few] - expected) / np.maximum(abs(expected), 0.01)))
    if not difference < 10 * ACCURACY:
        raise AssertionError(f"{case}: differs from SciPy by {difference:.1e}")
    ours, theirs = best_times([product, baseline], repeats=3)
    return Comparison(
        f"{model}: {case}", "SciPy, quad in a loop", ours / len(rows), theirs / few,
        difference=difference,
    )  # fmt: skip


def compare(quick: bool = False) -> list[Comparison]:
    """Scattered points, so that no work is shared between them."""
    random, few = np.random.default_rng(0), 20 if quick else 100

    def scatter(count: int, **ranges: tuple[float, float]) -> dict[str, Any]:
        return {name: random.uniform(*ends, count * few) for name, ends in ranges.items()}

    return [
        _comparison(
            "relative velocity in a wind sea",
            ("wave_glider", "sigma", {}),
            three_wing_sigma,
            scatter(3000, wind=(3, 20), spacing=(0.5, 10), depth=(0, 1)),
            5 * few,
        ),
        _comparison(
            "relative velocity in a JONSWAP sea",
            ("wave_glider", "sigma", {}),
            jonswap_sigma,
            scatter(3000, Hs=(0.5, 3), Tp=(4, 14), spacing=(0.5, 10), depth=(0, 1)),
            5 * few,
        ),
        _comparison(
            "large-angle thrust",
            ("wave_wing", "thrust_coefficient", {"theory": "large_angle"}),
            lambda mu, aspect_ratio: large_angle_thrust(mu, viterna(aspect_ratio)),
            scatter(3000, mu=(0, 15), aspect_ratio=(3, 12)),
            5 * few,
        ),
        _comparison(
            "thrust with the best elastic mount",
            ("wave_wing", "thrust_coefficient", {"theory": "elastic"}),
            lambda mu, aspect_ratio: elastic_thrust(mu, viterna(aspect_ratio)),
            scatter(300, mu=(0, 15), aspect_ratio=(3, 12)),
            few,
        ),
        _comparison(
            "large-angle top speed",
            ("wave_wing", "mu_max", {"theory": "large_angle"}),
            lambda aspect_ratio: rigid_top_speed(viterna(aspect_ratio)),
            scatter(1000, aspect_ratio=(3, 12)),
            few,
        ),
    ]
