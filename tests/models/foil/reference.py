"""The model as its sources print it, in NumPy and SciPy. It shares no code with the product."""

import numpy as np
from numpy import pi
from scipy.special import hankel2

DEFAULTS = {
    "Sh": 0.62, "theta0": 0.665, "phi": pi / 2, "X": 0.5,
    "delta0": 0.0, "phi_flap": pi / 2, "flap_chord": 0.3, "Cd": 0.02,
}  # fmt: skip
MODES = ("alpha", "alphadot", "omega", "omegadot", "delta", "deltadot")
MEANS = ("CT", "CP", "CX", *(f"CT{i}" for i in range(1, 9)))


def theodorsen(Sh):
    H0, H1 = hankel2(0, Sh / 2), hankel2(1, Sh / 2)
    C = H1 / (H1 + 1j * H0)
    return C.real, C.imag


def prepared(points):
    """The points as arrays of one length, with Theodorsen's derivatives for those not given."""
    x = DEFAULTS | points
    x = dict(zip(x, np.broadcast_arrays(*map(np.atleast_1d, x.values())), strict=True))
    Sh, p = x["Sh"], np.arccos(1 - 2 * x["flap_chord"])
    (F, G), s, c = theodorsen(Sh), np.sin(p), np.cos(p)
    P1, P2 = p + s, p * (1 - 2 * c) + s * (2 - c)
    long = p.astype(np.longdouble)  # The terms of Φ4 cancel for a short flap.
    P4 = -2 * long * np.cos(long) + 2 * np.sin(long) * (2 + np.cos(long) ** 2) / 3
    P3, P4 = p - s * c, P4.astype(float)
    return {
        "F": F, "G": G, "p": p, "P1": P1, "P2": P2, "added_mass": np.full_like(F, pi / 2),
        "Cy_alpha": 2 * pi * F, "Cy_alphadot": pi / 2 + 2 * pi * G / Sh,
        "Cy_omega": pi * F / 2, "Cy_omegadot": pi * G / (2 * Sh),
        "Cy_delta": 2 * P1 * F - Sh**2 * (P4 / 8 + P2 * G / (2 * Sh)),
        "Cy_deltadot": P3 / 2 + 2 * P1 * G / Sh + P2 * F / 2,
    } | x  # fmt: skip


def kinematics(x, tau):
    Sh, X = x["Sh"], x["X"]
    theta = x["theta0"] * np.sin(tau + x["phi"])
    w, wd = Sh * x["theta0"] * np.cos(tau + x["phi"]), -(Sh**2) * theta
    if "alpha0" in x:
        total = x["theta0"] + x["alpha0"]
        V = np.tan(total * np.cos(tau))
        Vd = -Sh * total * np.sin(tau) * (1 + V**2)
    else:
        V, Vd = Sh * x["h0"] * np.cos(tau), -(Sh**2) * x["h0"] * np.sin(tau)
    sin, cos = np.sin(theta), np.cos(theta)
    vn, ut = V * cos - sin + w * X, cos + V * sin
    return sin, cos, w, wd, vn, Vd * cos - ut * w + wd * X, ut, V + w * X * cos


def instant(x, tau, closure="published", small_angle=True):
    """Every integrand at the phases `tau`, for `prepared` points."""
    sin, cos, w, wd, vn, vnd, ut, Vy = kinematics(x, tau)
    Sh, m, p, P1, P2 = (x[name] for name in ("Sh", "added_mass", "p", "P1", "P2"))
    U, alpha, s, c = np.hypot(vn, ut), np.arctan2(vn, ut), np.sin(p), np.cos(p)
    d, dd = (
        x["delta0"] * np.sin(tau + x["phi_flap"]),
        Sh * x["delta0"] * np.cos(tau + x["phi_flap"]),
    )
    ddd = -(Sh**2) * d
    causes = dict(zip(MODES, (vn, vnd / U, -w, -wd / U, -d * U, -dd), strict=True))
    terms = [(x[f"Cy_{k}"] - m * (k == "alphadot")) * cause for k, cause in causes.items()]
    terms = terms if small_angle else [term * U / ut for term in terms]
    Y = -m * vnd - ut * sum(terms)
    Xt = m * vn * w + vn * sum(terms) - pi / 2 * vn**2 - x["Cd"] * U**2

    wake = vn - w / 4 - P1 * U * d / pi - P2 * dd / (4 * pi)
    q = x["F"] * wake + x["G"] / Sh * (vnd - wd / 4 - P1 * U * dd / pi - P2 * ddd / (4 * pi)) / U
    T1, T2 = c * p - s * (2 + c**2) / 3, c * s**2 - s * (1 + c**2) * p + c * p**2
    T3 = -(1 / 8 + c**2) * p**2 + c * s * p * (7 + 2 * c**2) / 4 - s**2 * (5 * c**2 + 4) / 8
    T4, T5 = c * s - p, 2 * c * s * p - s**2 - p**2
    T7, T8 = c * s * (7 + 2 * c**2) / 8 - (1 / 8 + c**2) * p, c * p - s * (2 * c**2 + 1) / 3
    T9, T12, T13 = s**3 / 6, s * (2 + c) - p * (2 * c + 1), -(T7 + c * T1) / 2
    M = -pi / 2 * ut * (w / 4 + q) - pi * wd / 64 - T13 * ddd / 4
    M -= ut * ((T4 + P1) * U * d / 2 + (T1 - T8 - c * T4 + P2 / 2) * dd / 4)
    H = T12 * ut * q / 2 + (2 * T9 + T4 / 2) * ut * w / 4 - T13 * wd / 4 - T1 * vnd / 4
    H += -(T5 - T4 * P1) * ut * U * d / (2 * pi) + (T4 * P2 * ut * dd + T3 * ddd) / (8 * pi)
    if "Cm_alpha" in x:
        M, H = (-ut * sum(x[f"{a}_{k}"] * v for k, v in causes.items()) for a in ("Cm", "Ch"))
    if closure == "wake":
        Yf = T4 * vnd / 2 + T9 * wd / 2 - T5 * ut * dd / (2 * pi) - T2 * ddd / (4 * pi)
        Yf += 2 * s * ut * ((1 - c) * w / 4 + s * U * d / pi + (1 - c) * P1 * dd / (4 * pi))
        Yf -= 2 * (p - s) * ut * q
        edge = vn - wake + q - p * U * d / pi - (s - c * p) * dd / (2 * pi)
        Xt = 2 * pi * edge**2 - d * Yf - x["Cd"] * U**2

    Fx = Xt * cos - Y * sin
    found = {f"CT{i + 1}": Vy * term for i, term in enumerate(terms)}
    found["CT8"] = -x["Cd"] * U**2 * cos
    found["CT7"] = Fx - sum(found.values()) if closure == "wake" else -pi / 2 * vn**2 * cos
    unsteady = (x["Cy_alphadot"] - m) * vnd - x["Cy_omegadot"] * wd
    CX = cos * (x["Cy_alpha"] * vn**2 + unsteady * alpha + (m - x["Cy_omega"]) * vn * w)
    CP = Fx - (Y * vn + Xt * ut + M * w + H * dd)
    return found | {"CT": Fx, "CP": CP, "CX": CX, "CY": Xt * sin + Y * cos, "alpha": alpha}


def means(points, **options):
    """By Gauss's rule on panels graded towards every dip of |vn|, ut and U, and towards τ = 0.

    Those are all the places where an integrand can jump or peak. Also the rounding error of each.
    """
    x = {name: value[:, None] for name, value in prepared(points).items()}
    nodes, weights = np.polynomial.legendre.leggauss(10)
    grades = np.r_[0, 2.5 ** -np.arange(2.0, 30), -(2.5 ** -np.arange(2.0, 30))]
    dips = _dips(x)
    found = {name: np.zeros((2, len(dips))) for name in MEANS}
    for i, places in enumerate(dips):
        edges = np.unique(np.r_[np.linspace(0, pi, 25), (places[:, None] + grades).ravel() % pi])
        widths = np.diff(edges)[:, None]
        tau, weight = edges[:-1, None] + widths * (nodes + 1) / 2, widths * weights / (2 * pi)
        values = instant({name: value[i] for name, value in x.items()}, tau, **options)
        for name in MEANS:
            found[name][:, i] = (weight * values[name]).sum(), (weight * abs(values[name])).sum()
    return {k: v[0] for k, v in found.items()}, {k: 1e-14 * v[1] for k, v in found.items()}


def _lowest(measure, x, tau, spacing):
    """Close in on the minimum of `measure` that lies within `spacing` of each row's `tau`."""
    while spacing > 1e-16:
        tau = tau + spacing * np.linspace(-1, 1, 17)
        tau = np.take_along_axis(tau, measure(x, tau).argmin(axis=1)[:, None], axis=1)
        spacing /= 8
    return tau


def _minima(measure, x, nodes=1024):
    """The point, phase and value of every local minimum of `measure` over the half period."""
    tau = np.arange(nodes) * pi / nodes
    values = measure(x, tau)
    dip = (values < np.roll(values, 1, axis=1)) & (values <= np.roll(values, -1, axis=1))
    dip[np.arange(len(dip)), values.argmin(axis=1)] = True
    point, node = np.nonzero(dip)
    own = {name: value[point] for name, value in x.items()}
    tau = _lowest(measure, own, tau[node, None], pi / nodes)
    return point, tau[:, 0], measure(own, tau)[:, 0]


def _of_flow(formula):
    def measure(x, tau):
        *_, vn, _, ut, _ = kinematics(x, tau)
        return formula(vn, ut)

    return measure


def _dips(x):
    formulas = (lambda vn, ut: abs(vn), lambda vn, ut: ut, np.hypot)
    point, tau, _ = np.concatenate([_minima(_of_flow(formula), x) for formula in formulas], axis=1)
    return [np.r_[0, tau[point == i]] for i in range(len(x["Sh"]))]


def _least(formula, points):
    x = {name: value[:, None] for name, value in prepared(points).items()}
    point, _, values = _minima(_of_flow(formula), x)
    least = np.full(len(x["Sh"]), np.inf)
    np.minimum.at(least, point, values)
    return least


def alpha_max(points):
    """It is π where vn has a root in reversed flow, however briefly."""
    x = {name: value[:, None] for name, value in prepared(points).items()}
    peak = -_least(lambda vn, ut: -abs(np.arctan2(vn, ut)), points)
    point, tau, _ = _minima(_of_flow(lambda vn, ut: abs(vn)), x)
    own = {name: value[point] for name, value in x.items()}
    *_, vn, _, ut, _ = kinematics(own, tau[:, None] + [-1e-12, 1e-12])
    peak[point[(vn.prod(axis=1) < 0) & (ut[:, 0] < 0)]] = pi
    return peak


def least_ut(points):
    return _least(lambda vn, ut: ut, points)


def nonlinear(points, Re, viscous=True, nodes=512):
    """The closures of large amplitude at infinite span, from the manual's formulas."""
    x = {name: value[:, None] for name, value in prepared(points).items()}
    tau = np.arange(nodes) * pi / nodes
    sin, cos, om, omd, vn, vnd, ut, Vy = kinematics(x, tau)
    Sh, p, P1, P2 = (x[name] for name in ("Sh", "p", "P1", "P2"))
    s, c = np.sin(p), np.cos(p)

    def mean(values):
        return values.mean(axis=1, keepdims=True)

    U = np.sqrt(1 + mean((Vy - om * x["X"] * cos) ** 2))
    Se = Sh / U
    F, G = theodorsen(Se)
    d, dd = (x["delta0"] * wave(tau + x["phi_flap"]) for wave in (np.sin, lambda t: Sh * np.cos(t)))
    ddd = -(Sh**2) * d
    T1, T2 = c * p - s * (2 + c**2) / 3, c * s**2 - s * (1 + c**2) * p + c * p**2
    T4, T5 = c * s - p, 2 * c * s * p - s**2 - p**2
    T7, T8 = c * s * (7 + 2 * c**2) / 8 - (1 / 8 + c**2) * p, c * p - s * (2 * c**2 + 1) / 3
    T9, T12, T13 = s**3 / 6, s * (2 + c) - p * (2 * c + 1), -(T7 + c * T1) / 2
    w = vn - om / 4 - P1 * ut * d / pi - P2 * dd / (4 * pi)
    q = F * w + G / Sh * (2 - ut / U) * (vnd - omd / 4 - P1 * ut * dd / pi - P2 * ddd / (4 * pi))
    A = q + vn - w - p * ut * d / pi - (s - c * p) * dd / (2 * pi)
    Y = -pi / 2 * vnd - 2 * pi * ut * q - T4 * ut * dd / 2 - T1 * ddd / 4
    Y += mean((w - q) ** 2) / U**2 * ut * (6.3 * Vy - 18.9 * w)
    M = -pi / 2 * ut * (om / 4 + q) - T13 * ddd / 4
    M -= ut * ((T4 + P1) * ut * d / 2 + (T1 - T8 - c * T4 + P2 / 2) * dd / 4)
    H = T12 * ut * q / 2 + (2 * T9 + T4 / 2) * ut * om / 4 - T13 * omd / 4 - T1 * vnd / 4
    H += -(T5 - T4 * P1) * ut**2 * d / (2 * pi) + T4 * P2 * ut * dd / (8 * pi)
    Yf = T4 * vnd / 2 + T9 * omd / 2 - T5 * ut * dd / (2 * pi) - T2 * ddd / (4 * pi)
    Yf += 2 * s * ut * ((1 - c) * om / 4 + s * ut * d / pi + (1 - c) * P1 * dd / (4 * pi))
    Yf -= 2 * (p - s) * ut * q

    Re = np.reshape(Re, (-1, 1))
    u = Se**2 / (Se**2 + 0.24**2)
    limit = 0.068 * (np.minimum(Re, 2e6) / 1e4) ** 0.25 + 0.91 * u * Se
    kept = 1 / (1 + (np.sqrt(mean(A**2)) / U / limit) ** 4)
    Xt = 2 * pi * A**2 * (kept if viscous else 1) - d * Yf
    if viscous:
        Xt -= (2.66 / np.sqrt(Re) + 0.006 + 0.70 * u * mean(w**2) / U**2) * ut * U
        lost = 0.73 * (1 - u) * (1 - kept) * 2 * pi * ut * A
        Y, M = Y + lost, M + lost / 4
    Fx = Xt * cos - Y * sin
    CP = Fx - (Y * vn + Xt * ut + M * om + H * dd)
    means = {"CT": Fx, "CP": CP, "suction_kept": kept, "Se": Se, "edge": (A / U) ** 2}
    return {name: values.mean(axis=1) for name, values in means.items()}
