"""The sliding airfoil beside its equations written plainly with SciPy, for the linear law."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

import sweep
from benchmarks.harness import Comparison, best_times

OUTPUTS = ["v_inf", "sole_length", "chord", "Cy1"]
ACCURACY = 1e-8


def _integral(function: Callable[[float], Any], start: float, stop: float, **options: Any) -> Any:
    return quad(function, start, stop, epsabs=ACCURACY, epsrel=ACCURACY, **options)[0]


class PlainAirfoil:
    """Nested adaptive quadratures, in the symbols of kernels/ground."""

    def __init__(self, face_angle: float, speed_ratio: float, plateau: float) -> None:
        self.alpha, self.ratio = face_angle / math.pi, speed_ratio
        self.kappa = speed_ratio**-2 - 1
        self.phi = plateau + (1 - plateau) * (1 + 1 / speed_ratio) / 2
        self.d = plateau / self.phi
        self.gamma_d = 2 * math.asin(math.sqrt(self.d))
        q = (self.mean(lambda s, tau: s * (tau - 0.5)) / (1 - self.alpha)) ** 2
        self.beta = 2 * q / (1 + math.sqrt(1 + 4 * q))
        self.known: dict[float, float] = {}

    def log_speed(self, xi: float) -> float:
        return 0.5 * math.log1p(self.kappa * (xi - self.d) / (1 - self.d)) if xi > self.d else 0.0

    def mean(self, function: Callable[[float, float], float]) -> float:
        def integrand(sigma: float) -> float:
            tau = math.sin(sigma / 2) ** 2
            return function(self.log_speed(tau), tau)

        return _integral(integrand, self.gamma_d, math.pi) / math.pi

    def theta(self, gamma: float) -> float:
        """Remembered, as the three integrals along the arc ask for it at the same nodes."""
        if gamma not in self.known:
            sin, cos = math.sin(gamma / 2), math.cos(gamma / 2)
            xi, here = sin**2, self.log_speed(sin**2)
            turn = math.atan2(math.sqrt(self.beta) * cos, math.sqrt(1 + self.beta) * sin)
            slope = 0.5 * self.kappa / (1 - self.d + self.kappa * (xi - self.d))
            mean = self.mean(lambda s, tau: (s - here) / (tau - xi) if tau != xi else slope)
            angle = 2 * (1 - self.alpha) * turn + sin * cos * mean
            if gamma > self.gamma_d:
                far, near = (math.sin((gamma + sign * self.gamma_d) / 2) for sign in (1, -1))
                angle += here / math.pi * math.log(far / near)
            self.known[gamma] = angle
        return self.known[gamma]

    def run(self, start: float, stop: float, power: int = 0) -> float:
        """∫(v/r)^power·dx along the arc."""

        def integrand(gamma: float) -> float:
            speed = math.exp((power - 1) * self.log_speed(math.sin(gamma / 2) ** 2))
            return self.phi / 2 * math.sin(gamma) * speed * math.cos(self.theta(gamma))

        return _integral(integrand, start, stop)

    def face_factor(self, w: float) -> float:
        m = self.beta * w**2
        corner = (1 + w) / (w * math.sqrt(1 + self.beta) + math.sqrt(1 + m)) ** 2
        mean = self.mean(lambda s, tau: s / (tau + m))
        return math.exp(math.sqrt(m * (1 + m)) * mean) * corner ** (1 - self.alpha)

    def along_face(self, power: int) -> float:
        """∫(v/r)^(power + 1)·dx along the face."""
        weight = {"weight": "alg", "wvar": (0, power * (1 - self.alpha))}
        total = _integral(lambda w: w * self.face_factor(w) ** power, 0, 1, **weight)
        return 2 * self.beta * self.phi * total * math.cos(math.pi * self.alpha)

    def outputs(self) -> list[float]:
        turning = (math.sqrt(1 + self.beta) + math.sqrt(self.beta)) ** (2 - 2 * self.alpha)
        v_inf = self.ratio * math.exp(self.mean(lambda s, tau: s)) / turning
        pieces = (0, self.gamma_d), (self.gamma_d, math.pi)
        extent = sum(self.run(*piece) for piece in pieces)
        suction = sum(self.run(*piece, power=2) for piece in pieces) - self.along_face(1)
        nose = brentq(lambda gamma: self.theta(gamma) - math.pi / 2, 0, self.gamma_d, xtol=1e-6)
        chord = extent - self.run(0, nose)
        lift = (self.ratio / v_inf) ** 2 * suction / chord
        return [v_inf, extent - self.along_face(-1), chord, lift]


def compare(quick: bool = False) -> list[Comparison]:
    """Scattered designs: the free stream, the sole, the chord and the lift of each."""
    few = 5 if quick else 30
    points = np.random.default_rng(0).uniform((0.1, 1.2, 0.1), (1.5, 8, 0.8), (400 * few, 3))
    inputs = dict(zip(("face_angle", "speed_ratio", "plateau"), points.T, strict=True))

    def product() -> Any:
        return sweep.evaluate("ground_airfoil", OUTPUTS, **inputs)

    def baseline() -> Any:
        return np.array([PlainAirfoil(*point).outputs() for point in points[:few].tolist()])

    difference = float(np.abs(product()[OUTPUTS].to_array().values.T[:few] - baseline()).max())
    if not difference < 10 * ACCURACY:
        raise AssertionError(f"ground_airfoil differs from SciPy by {difference:.1e}")
    ours, theirs = best_times([product, baseline], repeats=3)
    return [
        Comparison(
            "ground_airfoil: shape and lift", "SciPy, nested quad", ours / len(points),
            theirs / few, difference=difference,
        )
    ]  # fmt: skip
