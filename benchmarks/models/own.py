"""Users' models: integrals beside SciPy, scalar Numba and quadax, and the cost of one call."""

import importlib.util
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numba
import numpy as np
from scipy.integrate import cubature, quad

import sweep
from benchmarks.harness import Comparison, best_times
from kernels.quadrature import kronrod, tail
from sweep.core.declaration import Array

TOLERANCE = 1e-8
_COMPARED = 200
_SCALAR: Any = {"fastmath": {"contract", "reassoc"}, "error_model": "numpy"}


class Case(NamedTuple):
    name: str
    integrand: Callable[[Any], Callable[..., Any]]
    """From a module of functions: f(x, a, b, c), with a, b and c in (0, 1)."""
    end: float
    rate: Callable[..., float] = lambda a, b, c: 1.0
    """Of its decay towards an infinite end, which the product reads from the formula."""


CASES = (
    Case(
        "exp(−ax)·cos(bx)/√(1 + c·sin²x) on 0…1",
        lambda m: (
            lambda x, a, b, c: m.exp(-2 * a * x) * m.cos(5 * b * x) / m.sqrt(1 + c * m.sin(x) ** 2)
        ),
        1.0,
    ),
    Case(
        "the pendulum's elliptic integral",
        lambda m: lambda x, a, b, c: 1 / m.sqrt(1 - (m.sin(1.5 * a) * m.sin(x)) ** 2),
        math.pi / 2,
    ),
    Case(
        "a resonance peak, 0.01 to 0.1 wide",
        lambda m: lambda x, a, b, c: m.exp(-c * x) / ((x - a) ** 2 + (0.01 + 0.09 * b) ** 2),
        1.0,
    ),
    Case(
        "a singular end and an infinite one",
        lambda m: lambda x, a, b, c: x ** (a - 0.5) * m.exp(-(0.5 + b) * x) / (1 + c * x),
        math.inf,
        lambda a, b, c: 0.5 + b,
    ),
    Case(
        "Anger's oscillating integral",
        lambda m: lambda x, a, b, c: 1 + m.cos(4 * a * x - 10 * b * m.sin(x) + c),
        math.pi,
    ),
    Case(
        "a Gaussian through a saturating gain",
        lambda m: lambda x, a, b, c: m.exp(-(((x - a) / (0.1 + b)) ** 2)) * m.tanh((1 + c) * x),
        2.0,
    ),
)

Way = Callable[[Array], Array]
"""From the rows a, b and c to the integrals."""


def compare(quick: bool = False) -> list[Comparison]:
    scale = 0.1 if quick else 1.0
    found = [comparison for case in CASES for comparison in _integrals(case, scale)]
    return [*found, *_engine(scale), *_one_point(scale)]


def _model(case: Case) -> Any:
    f = case.integrand(np)
    return sweep.model(lambda a, b, c: sweep.integrate(lambda x: f(x, a, b, c), 0, case.end))


def _integrals(case: Case, scale: float) -> Iterator[Comparison]:
    points, model = np.random.default_rng(0).uniform(size=(3, int(2_000_000 * scale))), _model(case)

    def ours(points: Array) -> Array:
        result = sweep.evaluate(model, a=points[0], b=points[1], c=points[2], tolerance=TOLERANCE)
        assert not result.status.any()
        return result.formula.values

    peers: dict[str, tuple[Way, int]] = {
        "scipy quad": (_quad(case, np), _COMPARED),
        "scipy quad, rewritten with math": (_quad(case, math), _COMPARED),
        "scipy cubature, 1,000 points a call": (_cubature(case), 1000),
        "scipy cubature, 4,000 points a call": (_cubature(case), 4000),
        "the same rule in scalar Numba": (_scalar(case), 10_000),
    }
    if importlib.util.find_spec("quadax"):
        peers["quadax, under vmap and jit"] = (_quadax(case), 1000)
        # Its defaults cost several times what these integrands need. Only a singular end gains
        # from its extrapolation.
        lean = _quadax(case, max_ninter=16, extrapolate=case.end == math.inf)
        peers["quadax, tuned to the integrand"] = (lean, 1000)
    ways = [(ours, points), *((way, points[:, :count].copy()) for way, count in peers.values())]
    exact = _quad(case, math, 1e-11)(points[:, :_COMPARED])
    errors = [abs(way(some)[:_COMPARED] / exact - 1).max() for way, some in ways]
    assert max(errors) < 10 * TOLERANCE, errors
    times = best_times([lambda way=way, some=some: way(some) for way, some in ways], 3)
    for i, (name, (_, count)) in enumerate(peers.items(), 1):
        note = f"compiles in {_seconds_to_compile(case):.1f} s" if i == 1 else ""
        seconds = times[0] / points.shape[1], times[i] / count
        yield Comparison(case.name, name, *seconds, difference=max(errors[0], errors[i]), note=note)


def _seconds_to_compile(case: Case) -> float:
    """CPU time of the first call in a new process with an empty cache."""
    code = (
        "import sweep; from benchmarks.harness import elapsed; from benchmarks.models import own;"
        f"model = own._model(own.CASES[{CASES.index(case)}]);"
        "print(elapsed(lambda: sweep.function(model)(a=0.5, b=0.5, c=0.5)))"
    )
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        return float(subprocess.check_output([sys.executable, "-c", code], env=environment))


def _quad(case: Case, module: Any, tolerance: float = TOLERANCE) -> Way:
    f, settings = case.integrand(module), {"epsabs": 0, "epsrel": tolerance, "limit": 200}
    return lambda points: np.array(
        [quad(f, 0, case.end, tuple(point), **settings)[0] for point in points.T.tolist()]
    )


def _cubature(case: Case) -> Way:
    f = case.integrand(np)
    return lambda points: (
        cubature(lambda x: f(x, *points), [0], [case.end], rtol=TOLERANCE).estimate
    )


def _quadax(case: Case, **settings: Any) -> Way:
    import jax
    import quadax

    jax.config.update("jax_enable_x64", True)
    f, limits = case.integrand(jax.numpy), jax.numpy.array([0, case.end])

    def one(*point: Any) -> Any:
        return quadax.quadgk(f, limits, point, epsabs=0, epsrel=TOLERANCE, **settings)[0]

    many = jax.jit(jax.vmap(one))
    return lambda points: np.asarray(many(*points))


def _scalar_rule(f: Any, end: float, count: int) -> Any:
    rule = kronrod.table(count)
    places = rule.places
    rows = np.vstack([rule.weights, rule.coefficients, rule.to_start, rule.to_start[::-1]])

    @numba.njit(**_SCALAR)
    def over(side: float, start: float, width: float, point: Any, samples: Array) -> Any:
        for i in range(count):
            u = max(start + width * places[i], 1e-9 * width)
            if side < 0:
                x, slope = end * u, end
            elif end < math.inf:
                x, slope = abs(side * end - end / 2 * u * u), end * u
            else:
                x, slope = (1 / (u * u), 2 / u**3) if side else (u * u, 2 * u)
            samples[i] = f(x, *point) * slope
        value = c1 = c2 = c3 = c4 = first = last = 0.0
        for i in range(count - 2):
            y = samples[i + 1]
            value += rows[0, i] * y
            c1, c2 = c1 + rows[1, i] * y, c2 + rows[2, i] * y
            c3, c4 = c3 + rows[3, i] * y, c4 + rows[4, i] * y
            first, last = first + rows[5, i] * y, last + rows[6, i] * y
        highest = abs(c3) + abs(c4)
        error = min(2 * (abs(c1) + abs(c2) + highest), 8 * highest) * (count / kronrod.SHORT)
        error += places[1] * (
            abs(samples[count - 1] - last) + (start > 0 or side < 0) * abs(samples[0] - first)
        )
        return side, start, width, width * value, width * error

    return over


def _scalar_tail(f: Any, rate: Any) -> Any:
    nodes, places = tail.table()

    @numba.njit(**_SCALAR)
    def trapezoids(point: Any) -> Any:
        scale, total, first, second, start = 1 / rate(*point), 0.0, 0.0, 0.0, 0
        for stop in (len(nodes) // 2, len(nodes)):
            for i in range(start, stop):
                y = f(scale * places[i, 0], *point) * scale * places[i, 1]
                total, first, second = total + y, first + nodes[i, 1] * y, second + nodes[i, 2] * y
            start, error = stop, 12 * (abs(first) + abs(second))
            if error < TOLERANCE * abs(total):
                break
        return total * math.tau / start, error * math.tau / start

    return trapezoids


def _scalar(case: Case) -> Way:
    """kernels/quadrature/ for one point at a time, less its checks of what may hide."""
    f, end = numba.njit(case.integrand(math), fastmath=True), case.end
    over, over_long = (_scalar_rule(f, end, count) for count in (kronrod.SHORT, kronrod.LONG))
    trapezoids = _scalar_tail(f, numba.njit(case.rate))

    @numba.njit
    def integrals(points: Array) -> Array:
        found, samples, parts = (
            np.empty(points.shape[1]),
            np.empty(kronrod.LONG),
            np.empty((1000, 5)),
        )
        for k in range(found.size):
            point = points[0, k], points[1, k], points[2, k]
            if end < math.inf:
                value, error = over(-1.0, 0.0, 1.0, point, samples)[3:]
                if error > TOLERANCE * abs(value):
                    value, error = over_long(-1.0, 0.0, 1.0, point, samples)[3:]
            else:
                value, error = trapezoids(point)
            count, worst, halves = 1, 0, ((0.0, 0.0, 1.0), (1.0, 0.0, 1.0))
            while error > TOLERANCE * abs(value) and count < len(parts):
                for row, (side, start, width) in zip((worst, count), halves):  # noqa: B905
                    for column, x in enumerate(over(side, start, width, point, samples)):
                        parts[row, column] = x
                count, value, error = count + 1, 0.0, 0.0
                for row in range(count):
                    value, error = value + parts[row, 3], error + parts[row, 4]
                    worst = row if parts[row, 4] > parts[worst, 4] else worst
                side, start, width = parts[worst, 0], parts[worst, 1], parts[worst, 2]
                cut = width * (max(width / 2, 1 / 16) if start == 0 else 0.5)
                halves = ((side, start, cut), (side, start + cut, width - cut))
            found[k] = value
        return found

    return integrals


def _engine(scale: float) -> Iterator[Comparison]:
    if not importlib.util.find_spec("xyzpy"):
        return
    import xyzpy

    def plain(a: float = 1.0, b: float = 1.0) -> Any:
        return {"total": a + b}

    axes = {"a": np.linspace(0, 1, int(500 * scale)), "b": np.linspace(0, 1, 400)}
    config = {"model": sweep.model(plain, compiled=False), "parameters": axes}
    runner = xyzpy.Runner(lambda a, b: a + b, var_names="total")
    ways = [lambda: sweep.run(config), lambda: runner.run_combos(axes, verbosity=0)]
    difference = float(abs(ways[0]().total - ways[1]().total).max())
    ours, theirs = (seconds / (400 * axes["a"].size) for seconds in best_times(ways, 3))
    yield Comparison(
        "compiled=False, a + b on a grid", "xyzpy", ours, theirs, difference=difference
    )


def _one_point(scale: float) -> Iterator[Comparison]:
    own, foil = sweep.function(_model(CASES[0])), sweep.function("foil", "CT")
    scalar, point, calls = _scalar(CASES[0]), np.full((3, 1), 0.5), range(int(5000 * scale))
    ways = {
        "sweep.function, one integral": lambda: own(a=0.5, b=0.5, c=0.5),
        "sweep.function, the foil's CT": lambda: foil(Sh=0.6, theta0=0.5, phi=1.5, X=0.2),
        "": lambda: scalar(point),
    }
    for way in ways.values():
        way()
    *ours, theirs = best_times([lambda way=way: [way() for _ in calls] for way in ways.values()])
    for name, seconds in zip(ways, ours, strict=False):
        baseline = "one call of that integral in scalar Numba"
        yield Comparison(name, baseline, seconds / len(calls), theirs / len(calls), "call")
