"""Seeded points, from the usual range to the corners of the accepted one."""

import numpy as np
from numpy import pi


def usual(count, seed=0):
    u = _uniform(count, seed)
    Sh = u(0.2, 2)
    return {
        "Sh": Sh, "h0": pi * u(0.1, 0.45) / Sh, "theta0": u(0, 0.9), "phi": u(pi / 3, 2 * pi / 3),
        "X": u(-0.5, 0.5), "delta0": u(-0.3, 0.3), "phi_flap": u(-pi, pi),
        "flap_chord": u(0.1, 0.5),
    }  # fmt: skip


def large_angles(count, seed=0):
    u = _uniform(count, seed)
    Sh = u(0.01, 5)
    return {
        "Sh": Sh, "h0": u(0, 2) ** 2 / Sh, "theta0": u(-pi / 2, pi / 2), "phi": u(-2 * pi, 2 * pi),
        "X": u(-1.5, 1.5), "delta0": u(-pi / 2, pi / 2), "phi_flap": u(-2 * pi, 2 * pi),
        "flap_chord": u(0, 1), "Cd": u(0, 0.2),
    }  # fmt: skip


def extreme(count, seed=0):
    """Each size is drawn by its logarithm, up to the end of its range."""
    u = _uniform(count, seed + 1)

    def signed(high):
        return np.sign(u(-1, 1)) * high * 10 ** -(u(0, 1.7) ** 2)

    sizes = {"Sh": 10 ** u(-3, 3), "h0": 10 ** u(-3, 1.5), "theta0": signed(pi / 2)}
    return large_angles(count, seed) | sizes | {"X": signed(10)}


def near_standstill(count, seed=0):
    """The mid-chord almost stops against the flow at one phase: U falls to between 1e-7 and 0.3."""
    u = _uniform(count, seed + 1)
    tau, theta0, X = u(0.3, 1.3), u(0.3, pi / 2), u(0.3, 3)
    theta = theta0 * np.sin(tau)
    swing = (1 + np.sign(u(-1, 1)) * 10 ** u(-7, -0.5)) / np.sin(theta)
    Sh, lag = swing / (theta0 * X * np.cos(tau)), pi + u(-1.3, 1.3)
    h0 = -swing * np.cos(theta) / (Sh * np.cos(lag))
    stroke = {"Sh": Sh, "h0": h0, "theta0": theta0, "phi": tau - lag, "X": X}
    return large_angles(count, seed) | stroke


def near_reversal(count, seed=0):
    """The least ut is within 1e-5 to 0.3 of zero, on either side."""
    points, u = large_angles(count, seed), _uniform(count, seed + 1)
    theta0, phi = u(0.3, 1.5), u(-1.2, 1.2) + pi * (u(0, 1) < 0.5)
    tau = np.linspace(0, pi, 2000)[:, None]
    theta = theta0 * np.sin(tau + phi)
    critical = 1 / (-np.cos(tau) * np.tan(theta)).max(axis=0)
    heave = critical * (1 + np.sign(u(-1, 1)) * 10 ** u(-5, -0.5))
    return points | {"h0": heave / points["Sh"], "theta0": theta0, "phi": phi}


def as_attack(points, seed=0):
    """The same points under `harmonic_attack`, with total angles to within 1e-3 of ±π/2."""
    u = _uniform(points["Sh"].size, seed + 2)
    total = np.sign(u(-0.3, 1)) * pi / 2 * (1 - 10 ** -(u(0, 1.75) ** 2))
    alpha0 = np.clip(total - points["theta0"], -pi / 2, pi / 2)
    return {k: v for k, v in points.items() if k not in ("h0", "phi")} | {"alpha0": alpha0}


def _uniform(count, seed):
    generator = np.random.default_rng(seed)
    return lambda low, high: generator.uniform(low, high, count)
