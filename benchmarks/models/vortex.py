"""The vortex lattice beside the textbook method in plain Numba, whose error is of first order."""

import math
import tracemalloc
from typing import Any

import numpy as np
from numba import njit

import sweep
from benchmarks.harness import Comparison, best_times

USUAL_RANGE = {
    "Sh": (0.2, 2.0),
    "St": (0.1, 0.45),
    "theta0": (0.0, 0.9),
    "phi": (math.pi / 3, 2 * math.pi / 3),
    "X": (-0.5, 0.5),
    "delta0": (-0.3, 0.3),
    "phi_flap": (0.0, 2 * math.pi),
    "flap_chord": (0.1, 0.5),
}
SETTINGS = {
    "coarse": {"panels": 4, "tolerance": 0.05},
    "default": {},
}
REFERENCE = {"panels": 32, "tolerance": 0.004}

plain = njit(fastmath=True, error_model="numpy")


@plain
def _velocity(at: Any, vortices: Any, strengths: Any, core: float) -> Any:
    """Positions and velocities are rows of x and y."""
    induced = np.zeros(at.shape)
    for j in range(len(strengths)):
        x, y, strength = vortices[0, j], vortices[1, j], strengths[j] / (2 * math.pi)
        for i in range(at.shape[1]):
            dx, dy = at[0, i] - x, at[1, i] - y
            swirl = strength / math.sqrt((dx * dx + dy * dy) ** 2 + core**4)
            induced[0, i] += swirl * dy
            induced[1, i] -= swirl * dx
    return induced


@plain
def _merged(wake: Any, strengths: Any, old: Any, count: int, middle: Any) -> int:
    kept = 0
    for j in range(1, count):
        reach = 0.05 * (
            math.sqrt((wake[0, j] - middle[0]) ** 2 + (wake[1, j] - middle[1]) ** 2) - 0.5
        )
        apart = math.sqrt((wake[0, j] - wake[0, kept]) ** 2 + (wake[1, j] - wake[1, kept]) ** 2)
        joins = apart < reach and strengths[j] * strengths[kept] > 0
        total = strengths[j] + (strengths[kept] if joins else 0.0)
        share = strengths[j] / total if joins else 1.0
        kept += 0 if joins else 1
        for axis in range(2):
            wake[axis, kept] += share * (wake[axis, j] - wake[axis, kept])
            old[axis, kept] += share * (old[axis, j] - old[axis, kept])
        strengths[kept] = total
    return kept + 1


@plain
def _march(
    steps: Any, nodes: Any, speeds: Any, controls: Any, normals: Any, upwash: Any, cycles: int
) -> Any:
    """The last cycle's thrust and work. Each array has a row for each step of a cycle."""
    n, room = controls.shape[2], cycles * len(steps)
    wake, old, shed = np.zeros((2, room)), np.zeros((2, room)), np.zeros(room)
    matrix, rhs, jumps = np.ones((n + 1, n + 1)), np.zeros(n + 1), np.zeros(n)
    count, totals = 0, np.zeros(2)
    for step in range(room):
        k = step % len(steps)
        here, normal, dt, next_dt = nodes[k], normals[k], steps[k], steps[(k + 1) % len(steps)]
        if k == 0:
            totals[:] = 0.0
        felt = _velocity(controls[k], wake, shed[:count], 0.1 / n)
        for i in range(n):
            rhs[i] = upwash[k, i] - felt[0, i] * normal[0, i] - felt[1, i] * normal[1, i]
            for j in range(n + 1):
                dx, dy = controls[k, 0, i] - here[0, j], controls[k, 1, i] - here[1, j]
                matrix[i, j] = (dy * normal[0, i] - dx * normal[1, i]) / (
                    2 * math.pi * (dx * dx + dy * dy)
                )
        rhs[n] = -shed[:count].sum()
        solved = np.linalg.solve(matrix, rhs)
        wake[0, count], wake[1, count], shed[count] = here[0, n], here[1, n], solved[n]
        count += 1
        flow = _velocity(here, wake, shed[:count], 0.1 / n) + _velocity(
            here, here, solved[:n], 1e-8
        )
        jump = 0.0
        for j in range(n):
            u, v, impulse = speeds[k, 0, j], speeds[k, 1, j], solved[j] * (dt + next_dt) / 2
            fx, fy = -impulse * (flow[1, j] - v), impulse * (1 + flow[0, j] - u)
            totals[0] -= fx
            totals[1] -= fx * u + fy * v
            jump += solved[j]
            for at in (k, k - 1):
                fx = -(jump - jumps[j]) / 2 * (nodes[at, 1, j + 1] - nodes[at, 1, j])
                fy = (jump - jumps[j]) / 2 * (nodes[at, 0, j + 1] - nodes[at, 0, j])
                totals[0] -= fx
                totals[1] -= fx * (speeds[at, 0, j] + speeds[at, 0, j + 1]) / 2
                totals[1] -= fy * (speeds[at, 1, j] + speeds[at, 1, j + 1]) / 2
            jumps[j] = jump
        free = wake[:, :count].copy()
        moving = _velocity(free, wake, shed[:count], 0.1) + _velocity(
            free, here, solved[:n], 0.1 / n
        )
        for axis in range(2):
            for j in range(count):
                now = moving[axis, j] + 1 - axis
                change = now - old[axis, j] if j < count - 1 else 0.0
                wake[axis, j] += next_dt * (now + change * next_dt / (2 * dt))
                old[axis, j] = now
        count = _merged(wake, shed, old, count, here[:, n // 2])
    return totals


def plain_means(p: dict[str, float], panels: int) -> Any:
    """CT and CP without friction, with a panel's edge at the hinge. Points are x + iy."""
    hinge = 1 - p["flap_chord"] if p["delta0"] else 1 - 1 / panels
    ahead = min(round(panels * hinge), panels - 1)
    edges = np.r_[np.linspace(0, hinge, ahead + 1), np.linspace(hinge, 1, panels - ahead + 1)[1:]]
    widths = np.diff(edges)

    def plate(s: Any, tau: Any) -> Any:
        """Position, velocity and normal, with a row for each phase."""
        heave, pitch, flap = (
            amplitude * np.exp(1j * (tau[:, None] + phase))
            for amplitude, phase in (
                (math.pi * p["St"] / p["Sh"], 0),
                (p["theta0"], p["phi"]),
                (p["delta0"], p["phi_flap"]),
            )
        )
        front, rear = np.exp(-1j * pitch.imag), np.exp(-1j * (pitch + flap).imag)
        arm, tail = (np.minimum(s, hinge) - 0.5 - p["X"]) * front, np.maximum(s - hinge, 0) * rear
        velocity = 1j * p["Sh"] * (heave.real - pitch.real * (arm + tail) - flap.real * tail)
        return 1j * heave.imag + arm + tail, velocity, 1j * np.where(s > hinge, rear, front)

    fine = np.linspace(0, 2 * math.pi, 257)
    _, velocity, normal = plate(np.ones(1), fine)
    outflow = np.maximum(((1 - velocity) * np.conj(-1j * normal)).real[:, 0], 0.5)
    path = np.r_[0, np.cumsum(outflow[1:] + outflow[:-1])] * fine[1] / (2 * p["Sh"])
    count = max(2 * round(path[-1] / widths[-1] / 2), 8)
    tau = np.interp(np.linspace(0, path[-1], count + 1), path, fine)
    nodes, speeds, _ = plate(np.r_[edges[:-1] + widths / 4, 1 + widths[-1] / 4], tau[1:])
    controls, velocity, normals = plate(edges[:-1] + 0.75 * widths, tau[1:])
    upwash = ((velocity - 1) * np.conj(normals)).real.copy()
    rows = [np.stack([z.real, z.imag], axis=1) for z in (nodes, speeds, controls, normals)]
    return (
        _march(np.diff(tau) / p["Sh"], *rows, upwash, 1 + math.ceil(2 * p["Sh"]))
        * p["Sh"]
        / math.pi
    )


def usual_points(count: int) -> dict[str, Any]:
    """Every second one is rigid."""
    random = np.random.default_rng(0)
    points = {name: random.uniform(*limits, count) for name, limits in USUAL_RANGE.items()}
    points["delta0"][::2] = 0
    return points


def product(points: dict[str, Any], **options: Any) -> Any:
    found = sweep.evaluate("foil_vortex", ["CT", "CP"], Cd=0, **points, **options)
    return np.stack([found["CT"], found["CP"]], axis=1)


def baseline(points: dict[str, Any]) -> Any:
    """From 10 and 20 panels, extrapolated."""
    each = [dict(zip(points, row, strict=True)) for row in zip(*points.values(), strict=True)]
    return np.array([2 * plain_means(point, 20) - plain_means(point, 10) for point in each])


def _peak_bytes(cycles: int) -> int:
    """Of a lightly damped spring, which does not settle in so many cycles."""
    tracemalloc.start()
    sweep.evaluate(
        "foil_vortex", h0=0.01, Sh=2, X=-0.3, stiffness=4e4, inertia=1e4, max_cycles=cycles
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def compare(quick: bool = False) -> list[Comparison]:
    """Scattered points. Errors are RMS, over max(1, |value|), from a run on far finer meshes."""
    points = usual_points(count := 6 if quick else 48)
    reference = product(points, **REFERENCE)

    def error(means: Any) -> float:
        return float(np.sqrt(np.mean(((means - reference) / np.maximum(1, abs(reference))) ** 2)))

    theirs, found = error(baseline(points)), []
    for name, options in SETTINGS.items():
        if not (ours := error(product(points, **options))) <= theirs < 0.03:
            raise AssertionError(f"foil_vortex is {ours:.4f} off, and its baseline {theirs:.4f}")
        calls = [lambda o=options: product(points, **o), lambda: baseline(points)]
        seconds = [time / count for time in best_times(calls, repeats=3)]
        note = f"RMS error {ours:.2%} against {theirs:.2%}"
        if not options:
            _, few, many = (_peak_bytes(cycles) / 1e6 for cycles in (3, 10, 1000))
            note += f"; {few:.2f} MB for 10 cycles, {many:.2f} for 1000"
        found.append(
            Comparison(
                f"foil_vortex: {name} meshes", "plain Numba, first order", *seconds,
                difference=theirs, note=note,
            )
        )  # fmt: skip
    return found
