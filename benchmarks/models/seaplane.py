"""The hull section's two theories, beside the same mathematics in NumPy and SciPy."""

import math
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.linalg import lu_factor, lu_solve

import sweep
from benchmarks.harness import Comparison, best_times, elapsed
from sweep.core.declaration import Array

COEFFICIENTS = ["force_coefficient", "peak_pressure_coefficient"]


def wagner(deadrise: Any) -> tuple[Any, Any, Any]:
    """A wedge's K/h, A/h² and dc/dh, from the explicit integral of its pressure."""
    t = np.tan(deadrise)
    C, stretch = np.pi / 2 / t, 1 + t * t
    edge = np.arccos(1 / (C * stretch + np.sqrt((C * stretch) ** 2 - t * t)))
    suction = (np.arctanh(np.sin(edge)) + t * t * np.sin(edge)) / stretch
    return C * (2 * C * edge - suction), C * C * (np.pi / 2 + t) - 2 * C, C


def plain_entry(
    deadrise: Array, b: float = 1.0, V: float = 5.0, h: float = 0.1, g: float = 9.81
) -> list[Array]:
    """The two coefficients and the added mass of wedges with a chine, in whole arrays."""
    (K, A, C), t = wagner(deadrise), np.tan(deadrise)
    wet, a = C * h >= b, np.minimum(h / t, b)
    force = np.where(wet, 0.88 * b * np.cos(deadrise), K * h) * V**2 + g * a * (2 * h - a * t)
    pressure = np.maximum(np.where(wet, 0, C * C), 1 + 2 * g * h / V**2)
    return [force / (V**2 * h), pressure, 1000 * A * np.minimum(h, b / C) ** 2]


def peak_deceleration(deadrise: float, mass: float = 0.1, speed: float = 5.0) -> float:
    """A drop without gravity, by SciPy's Runge–Kutta pair. `mass` is per unit density."""
    K, A, _ = wagner(deadrise)

    def braking(depth: Any, speed: Any) -> Any:
        return K * depth * speed**2 / (mass + A * depth**2)

    fall = solve_ivp(
        lambda _, y: (y[1], -braking(*y)), (0, 0.05), (0, speed), rtol=1e-5, dense_output=True
    )
    return float(braking(*fall.sol(np.geomspace(1e-4, 0.05, 400))).max())


class PlainWedge:
    """The nonlinear entry at unit speed without gravity, from depth 0.1 to 1, in whole arrays."""

    def __init__(self, deadrise: float, resolution: float) -> None:
        self.along, self.resolution = np.exp(1j * deadrise), resolution
        self.widest, self.depth = math.pi / 2 / math.tan(deadrise), 0.1
        edge = self.depth / math.tan(deadrise)
        spacing = self.spacing(edge)
        arcs = self.graded(60 * self.widest - edge, spacing, 8 * spacing * resolution)
        self.z, self.phi = edge + arcs + 0j, 0 * arcs
        self.remesh(0.0)

    def spacing(self, tip: float) -> float:
        return tip * np.clip(self.along.imag**2 / (8 * math.pi), 3e-4, 0.01) / self.resolution

    def graded(self, total: float, spacing: float, level: float, bottom: bool = False) -> Array:
        growth, widest = (0.12, total / 20) if bottom else (0.1, math.inf)
        marks = [0.0]
        while (arc := marks[-1]) < total:
            step = spacing + growth / self.resolution * max(arc - level, 0)
            far = 0.3 * max(arc - 5 * self.widest, 0)
            marks.append(arc + min(step, widest / self.resolution) + far)
        numbers = np.arange(len(marks))
        return np.interp(
            np.linspace(0, np.interp(total, marks, numbers), len(marks)), numbers, marks
        )

    def remesh(self, fraction: float) -> None:
        local = (self.z + 1j * self.depth) / self.along
        spacing = self.spacing(local[0].real * self.along.real)
        arcs = np.append(0, np.cumsum(abs(np.diff(local))))
        heading, gap = np.diff(local) / np.diff(arcs), -local.imag
        cut = root = -min((gap[0] - spacing / 2) / max(-heading[0].imag, 0.05), spacing / 2)
        if (thin := np.flatnonzero(gap < spacing / 2)).size:
            cut = root = np.interp(spacing / 2, gap[thin[-1] :][:2], arcs[thin[-1] :][:2])
        if (back := np.flatnonzero(heading.real < 0)).size:
            middles = (arcs[1:] + arcs[:-1])[back[-1] :][:2] / 2
            root = np.interp(0, heading.real[back[-1] :][:2], middles)
            cut = max(cut if thin.size else 0, root - 2 * np.interp(root, arcs, gap))
        level = max(root - cut, 0) + 4 * spacing * self.resolution
        new = cut + self.graded(arcs[-1] - cut, spacing, level)
        nodes = smoothed(new, CubicSpline(arcs, np.c_[self.z, self.phi])(new), fraction, spacing)
        self.z, self.phi = nodes[:, 0], nodes[:, 1].real
        girth = ((self.z[0] + 1j * self.depth) / self.along).real
        self.fractions = 1 - self.graded(girth, spacing, level, bottom=True)[::-1] / girth

    def solve(self, z: Array, phi: Array, depth: float) -> tuple[Array, Array, Array]:
        """The surface's velocities, and the bottom's x and pressure."""
        first = (z[0] + 1j * depth) / self.along
        bottom = first.real * self.fractions * self.along - 1j * depth
        tank = z[-1].real * np.r_[1, 1, 1, 1, 2 / 3, 1 / 3, 0]
        tank = tank - 60j * self.widest * np.r_[0.25, 0.5, 0.75, 1, 1, 1, 1]
        free = np.r_[[False] * len(bottom), [True] * len(z), [False] * 7]
        of_phi, of_psi = influence(np.r_[bottom, z, tank], free)
        tip, top = len(bottom) - 1, len(free) - 8
        unknown = np.delete(np.arange(len(free)), [tip, top])
        factors = lu_factor(np.where(free, of_psi, of_phi)[np.ix_(unknown, unknown)])

        def completed(psi: Array, at_tip: float, on_surface: Array) -> Array:
            w = np.r_[1j * psi, on_surface, np.zeros(7)]
            w[tip] += at_tip
            found = lu_solve(factors, -(of_phi @ w.real + of_psi @ w.imag)[unknown])
            w[unknown] += np.where(free, 1j, 1)[unknown] * found
            return w

        w = completed(bottom.real, phi[0] + first.imag * self.along.real, phi)
        outer, inner = derivative(w[free], z), derivative(w[: tip + 1], bottom)
        outer[-1], inner[0] = 1j * outer[-1].imag, 1j
        head = outer.imag - abs(outer) ** 2 / 2
        rate = completed(0 * bottom.real, head[0], head)[: tip + 1].real
        return outer.conj(), bottom.real, inner.imag - abs(inner) ** 2 / 2 - rate

    def coefficients(self) -> tuple[float, float]:
        while True:
            velocity, x, pressure = self.solve(self.z, self.phi, self.depth)
            if self.depth >= 1 - 1e-12:
                return 2 * np.trapezoid(pressure, x), 2 * pressure.max()
            speed = np.maximum(abs(velocity[1:]), abs(velocity[:-1]))
            stable = (abs(np.diff(self.z)) / (speed + 1)).min()
            dt = min(stable, 1 - self.depth)
            z, phi = self.z + dt / 2 * velocity, self.phi + dt / 4 * abs(velocity) ** 2
            velocity = self.solve(z, phi, self.depth + dt / 2)[0]
            self.z, self.phi = self.z + dt * velocity, self.phi + dt / 2 * abs(velocity) ** 2
            self.depth += dt
            self.remesh(dt / stable)


def derivative(w: Array, z: Array) -> Array:
    """dw/dZ from complex parabolas."""
    slopes, j = np.diff(w) / np.diff(z), np.clip(np.arange(len(z)), 1, len(z) - 2)
    bends = (slopes[j] - slopes[j - 1]) / (z[j + 1] - z[j - 1])
    return slopes[j - 1] + bends * (2 * z - z[j - 1] - z[j])


def influence(z: Array, free: Array) -> tuple[Array, Array]:
    """The factors of φ and ψ at each node in each node's Cauchy integral, images included."""
    weights, sums = [], []
    for centres in (z, -z.conj()):
        r = z - centres[:, np.newaxis]
        with np.errstate(all="ignore"):
            ratio = r[:, 1:] / r[:, :-1]
            log = np.log(abs(ratio)) + 1j * np.angle(ratio)
        log[~np.isfinite(log)] = 0
        far = -r[:, :-1] * log / np.diff(z)
        weights.append(np.pad(log - far, ((0, 0), (0, 1))) + np.pad(far, ((0, 0), (1, 0))))
        sums.append(log.sum(axis=1))
    free = free[:, np.newaxis]
    rows = weights[0] + np.where(free, -1, 1) * weights[1] - np.diag(sums[0] - sums[1].conj())
    return np.where(free, rows.real, rows.imag), np.where(free, -rows.imag, rows.real)


def smoothed(arcs: Array, nodes: Array, fraction: float, spacing: float) -> Array:
    """The filter and then the limiter, on columns of position and φ."""
    k, shifts = np.arange(2, len(arcs) - 2), (-2, -1, 1, 2)
    change = -nodes[k]
    for i in shifts:
        ratios = [(arcs[k] - arcs[k + j]) / (arcs[k + i] - arcs[k + j]) for j in shifts if j != i]
        change += np.prod(ratios, axis=0)[:, np.newaxis] * nodes[k + i]
    local = np.minimum(2 * spacing / (arcs[k + 1] - arcs[k - 1]), 1) ** 0.5
    nodes[k] += 0.15 * fraction * local[:, np.newaxis] * change
    for _ in range(50):
        elements = np.diff(nodes[:, 0])
        k = 1 + np.flatnonzero(abs(np.angle(elements[1:] / elements[:-1])) > math.pi / 6)
        if not k.size:
            break
        nodes[k] = 0.8 * nodes[k] + 0.1 * (nodes[k - 1] + nodes[k + 1])
    return nodes


def _compared(case: str, baseline: str, calls: list[Any], points: int, repeats: int) -> Comparison:
    """`calls` are the product and the baseline, which return the same numbers."""
    found: dict[int, Any] = {}
    first = elapsed(calls[0])
    keeping = [lambda i=i: found.update({i: calls[i]()}) for i in range(2)]
    ours, theirs = best_times(keeping, repeats)
    return Comparison(
        case,
        baseline,
        ours / points,
        theirs / points,
        difference=float(np.max(abs(np.divide(found[0], found[1]) - 1))),
        note=f"relative difference; the first call took {max(first - ours, 0):.1f} s more",
    )


def _outputs(names: list[str], **inputs: Any) -> list[Array]:
    result = sweep.evaluate("hull_section", names, **({"gravity": 0} | inputs))
    return [result[name].values for name in names]


def compare(quick: bool = False) -> list[Comparison]:
    twenty, resolution = math.radians(20), 0.5 if quick else 1.0
    many, few = (np.radians(np.linspace(5, 45, n)) for n in (1_000_000, 200 if quick else 1000))

    nonlinear = [
        lambda: _outputs(COEFFICIENTS, theory="nonlinear", deadrise=twenty, resolution=resolution),
        lambda: PlainWedge(twenty, resolution).coefficients(),
    ]
    entries = [
        lambda: _outputs([*COEFFICIENTS, "added_mass"], deadrise=many, half_beam=1, gravity=9.81),
        lambda: plain_entry(many),
    ]
    drops = [
        lambda: _outputs(["peak_deceleration"], motion="drop", deadrise=few),
        lambda: [[peak_deceleration(deadrise) for deadrise in few]],
    ]
    wedge = f"hull_section, nonlinear 20° wedge at resolution {resolution:g}"
    return [
        _compared(wedge, "NumPy and LAPACK", nonlinear, 1, 1 if quick else 2),
        _compared("hull_section, closed-form entry", "NumPy formula", entries, len(many), 5),
        _compared("hull_section, closed-form drop", "solve_ivp", drops, len(few), 2),
    ]
