"""The flow as one analytic function, integrated off the airfoil.

The product integrates along the contour. This goes through the fluid and along the ground, so the
two share neither a path nor a principal value.
"""

import math

import numpy as np


def graded(levels=32):
    """Gauss panels on (0, 1) that shrink towards both ends: nodes, distances to 1, weights."""
    roots, weights = np.polynomial.legendre.leggauss(12)
    edges = np.append(0, 0.5 * 0.35 ** np.arange(levels)[::-1])
    half = (edges[:-1, None] + np.diff(edges)[:, None] * (roots + 1) / 2).ravel()
    weights = (np.diff(edges)[:, None] * weights / 2).ravel()
    return np.r_[half, 1 - half[::-1]], np.r_[1 - half, half[::-1]], np.r_[weights, weights[::-1]]


NODES, RESTS, WEIGHTS = graded()


class AnalyticFlow:
    def __init__(self, face_angle, speed_ratio, plateau=None, margin=None):
        self.alpha, self.ratio = face_angle / math.pi, speed_ratio
        n = 1 if margin is None else -2 * margin / (1.17 + 3.75 * 2 * margin)
        rise = math.expm1(-math.log(speed_ratio) / n)
        if margin is not None:
            plateau = 1 / (1 + rise * n * 1.17 / (-2 * margin))
        power = n / (n + 1)
        beyond = math.expm1(-math.log(speed_ratio) / power) * (1 - plateau) / rise / (n + 1)
        self.potential = plateau + beyond
        d, rest = plateau / self.potential, beyond / self.potential
        # τ = d + (1 − d)(1 − u²), which removes the weight's square root at the trailing edge.
        self.ahead, past = rest * NODES**2, RESTS * (1 + NODES)
        self.tau = d + rest * past
        log_speed = power * np.log(NODES**2 + speed_ratio ** (-1 / power) * past)
        self.sources = WEIGHTS * log_speed * 2 * np.sqrt(rest / self.tau) / math.pi
        self.close()

    def close(self):
        q = (self.sources @ (self.tau - 0.5) / (1 - self.alpha)) ** 2
        self.beta = 2 * q / (1 + math.sqrt(1 + 4 * q))
        turning = (math.sqrt(1 + self.beta) + math.sqrt(self.beta)) ** (2 - 2 * self.alpha)
        self.stream = math.exp(self.sources.sum()) / turning

    def regular(self, from_b, from_e):
        """The complex velocity over r·(ζ + β)^(1 − α), given ζ + β and ζ − 1."""
        root, root_e = np.sqrt(from_b - self.beta + 0j), np.sqrt(from_e + 0j)
        corner = root * math.sqrt(1 + self.beta) + root_e * math.sqrt(self.beta)
        induced = root * root_e * (1 / (from_e[:, None] + self.ahead) @ self.sources)
        return np.exp(induced - 2 * (1 - self.alpha) * np.log(corner))

    def at_b(self):
        return self.regular(np.zeros(1), np.array([-1 - self.beta]))[0]

    def sole(self):
        """−z at B, by a half circle from E. The singular term is integrated exactly."""
        width = 1 + self.beta
        turn = np.exp(0.5j * math.pi * NODES)
        from_b = width * np.sin(math.pi / 2 * RESTS) * turn
        from_e = 1j * width * np.sin(math.pi / 2 * NODES) * turn
        smooth = (1 / self.regular(from_b, from_e) - 1 / self.at_b()) * from_b ** (self.alpha - 1)
        path = WEIGHTS @ (smooth * 0.5j * math.pi * width * turn**2)
        return -self.potential * (path - width**self.alpha / self.alpha / self.at_b())

    def ground_force(self):
        """∫c_p·dx over the ground ahead of B and behind E."""
        width, power = 1 + self.beta, 1 - self.alpha
        speed_at_b = abs(self.at_b())
        total = 1 / (self.alpha * speed_at_b)
        # Up to a distance of 1 from each end, and beyond by the inverse distance, where the
        # integrand is smooth and a graded rule would only magnify the rounding of c_p.
        roots, weights = np.polynomial.legendre.leggauss(40)
        far = 2 / (roots + 1)
        distance, weights = np.r_[NODES, far], np.r_[WEIGHTS, weights / 2 * far**2]
        singular = np.where(distance <= 1, distance**-power / speed_at_b, 0)
        for from_b, from_e, less in (
            (-distance, -distance - width, singular),
            (distance + width, distance, 0),
        ):
            speed = abs(self.regular(from_b, from_e)) * abs(from_b) ** power
            total += weights @ (1 / speed - speed / self.stream**2 - less)
        return self.potential * total


class TabulatedFlow(AnalyticFlow):
    """For speeds joined by straight lines, between which v² is linear in the potential."""

    def __init__(self, face_angle, s, v):
        s, v = np.array(s, float), np.array(v, float)
        self.alpha, self.ratio = face_angle / math.pi, v[0] / v[-1]
        potential = np.append(0, np.cumsum(np.diff(s) * (v[1:] + v[:-1]) / (2 * v[0])))
        self.potential, knots = potential[-1], potential / potential[-1]
        to_go = np.arccos(np.sqrt(knots))
        widths = -np.diff(to_go)[:, None]
        angles = (to_go[1:, None] + widths * NODES).ravel()
        self.ahead, self.tau = np.sin(angles) ** 2, np.cos(angles) ** 2
        log_speed = np.log(np.interp(self.tau, knots, (v / v[0]) ** 2)) / 2
        self.sources = (widths * WEIGHTS).ravel() * log_speed * 2 / math.pi
        self.close()
