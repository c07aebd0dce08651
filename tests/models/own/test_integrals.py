"""Families with closed forms at random parameters: a clean point is within ten tolerances."""

import math

import numpy as np
import pytest
import xarray as xr
from scipy import special as sp

import sweep
from kernels.own import blocks
from sweep import integrate, mean

INF, PI = np.inf, np.pi


def gaussian(x, centre, width):
    return np.exp(-(((x - centre) / width) ** 2))


def hump(x, n):
    return np.minimum(x, 1e4) ** n * np.exp(-x) / sp.gamma(n + 1)


def width(v):
    return 10 ** (-6 * v)


def root_pi(u, w):
    return w * PI**0.5 / 2 * (sp.erf((1 - u) / w) + sp.erf(u / w))


def cap(level):
    return (np.sqrt(1 - level**2) - level * np.arccos(level)) / PI


# Of u and v in (0, 1): the integral, its value, and the share that may be flagged at 1e-10.
FAMILIES = {
    "waves": (
        lambda u, v: integrate(lambda x: np.exp(-5 * u * x) * np.cos(200 * v * x), 0, 1),
        lambda u, v: (np.expm1(z := -5 * u + 200j * v) / z).real,
        0,
    ),
    "lorentzian": (
        lambda u, v: integrate(lambda x: 1 / (width(v) ** 2 + (x - u) ** 2), 0, 1),
        lambda u, v: (np.arctan((1 - u) / width(v)) + np.arctan(u / width(v))) / width(v),
        0,
    ),
    "gaussian on a floor": (
        lambda u, v: integrate(lambda x: 1 + gaussian(x, u, width(v)) / width(v), 0, 1),
        lambda u, v: 1 + root_pi(u, width(v)) / width(v),
        0,
    ),
    "soliton": (
        lambda u, v: integrate(
            lambda x: 1 + (1 - np.tanh((x - u) / width(v)) ** 2) / width(v), -30, 30
        ),
        lambda u, v: 62,
        0,
    ),
    "spike": (
        lambda u, v: integrate(lambda x: 1 + np.exp(-abs(x - u) / width(v)) / width(v), -40, 40),
        lambda u, v: 82,
        0,
    ),
    "high power": (
        lambda u, v: mean(lambda t: 1 + (0.5 + 0.5 * np.cos(t - 7 * u)) ** (1 / width(v))),
        lambda u, v: 1 + sp.beta(1 / width(v) + 0.5, 0.5) / PI,
        0,
    ),
    "kink": (
        lambda u, v: integrate(lambda x: np.exp(x) + width(v) * abs(x - u), 0, 1),
        lambda u, v: np.e - 1 + width(v) * (u**2 + (1 - u) ** 2) / 2,
        0,
    ),
    "cusp": (
        lambda u, v: integrate(lambda x: abs(x - u) ** (3 * v), 0, 1),
        lambda u, v: (u ** (3 * v + 1) + (1 - u) ** (3 * v + 1)) / (3 * v + 1),
        0,
    ),
    "window": (
        lambda u, v: integrate(lambda x: np.where((x > u) & (x < u + width(v / 2)), x, 0), 0, 2),
        lambda u, v: width(v / 2) * (u + width(v / 2) / 2),
        0.7,
    ),
    "both ends": (
        lambda u, v: integrate(lambda x: x ** (2 * u - 0.9) * (1 - x) ** (2 * v - 0.9), 0, 1),
        lambda u, v: sp.beta(2 * u + 0.1, 2 * v + 0.1),
        0,
    ),
    "logarithm": (
        lambda u, v: integrate(lambda x: (x - v) ** (u - 0.8) * np.log(x - v), v + 1, v),
        lambda u, v: 1 / (u + 0.2) ** 2,
        0,
    ),
    "nearly singular": (
        lambda u, v: integrate(lambda x: 1 / np.sqrt(x + 10 ** (-20 * v)), 0, u),
        lambda u, v: 2 * u / (np.sqrt(u + 10 ** (-20 * v)) + 10 ** (-10 * v)),
        0,
    ),
    "turning point": (
        lambda u, v: integrate(
            lambda t: 1 / np.sqrt(np.cos(t) - np.cos(0.3 + 2 * u)), 0, 0.3 + 2 * u
        ),
        lambda u, v: 2**0.5 * sp.ellipk(np.sin(0.15 + u) ** 2),
        1,
    ),
    "gamma at any scale": (
        lambda u, v: integrate(
            lambda x: x ** (5 * u - 0.8) * np.exp(-x * 1e9 ** (2 * v - 1)), 0, INF
        ),
        lambda u, v: sp.gamma(5 * u + 0.2) / (1e9 ** (2 * v - 1)) ** (5 * u + 0.2),
        0,
    ),
    "two decays": (
        lambda u, v: integrate(
            lambda x: (
                np.exp(-x) + x**5 * np.exp(-x / width(2 * u - 1)) * width(v) / width(2 * u - 1) ** 6
            ),
            0,
            INF,
        ),
        lambda u, v: 1 + 120 * width(v),
        0,
    ),
    "two decays, one late": (
        lambda u, v: integrate(
            lambda x: np.exp(-x) + hump(x / width(2 * u - 1), 30 * v) / width(2 * u - 1), 0, INF
        ),
        lambda u, v: 2,
        0,
    ),
    "decay and a faint pole": (
        lambda u, v: integrate(
            lambda x: (1 + width(2 * v) * x ** (u / 2 - 0.9)) * np.exp(-x), 0, INF
        ),
        lambda u, v: 1 + width(2 * v) * sp.gamma(u / 2 + 0.1),
        0,
    ),
    "decay and a faint far shelf": (
        lambda u, v: integrate(
            lambda x: np.exp(-x) + width(2 * v) * width(u) / (1 + (x * width(u)) ** 2), 0, INF
        ),
        lambda u, v: 1 + width(2 * v) * PI / 2,
        0,
    ),
    "damped waves": (
        lambda u, v: integrate(lambda x: np.exp(v - x) * (2 + np.cos(20 * u * (x - v))), v, INF),
        lambda u, v: 2 + 1 / (1 + 400 * u * u),
        0,
    ),
    "resonance in a tail": (
        lambda u, v: integrate(lambda x: 1 / (width(v / 2) ** 2 + (x - 30 * u) ** 2), 0, INF),
        lambda u, v: (PI / 2 + np.arctan(30 * u / width(v / 2))) / width(v / 2),
        0,
    ),
    "kink that no comparison shows": (
        lambda u, v: integrate(
            lambda x: 2 + np.cos(20 * x) + width(v) * np.sqrt((x - u) ** 2), 0, 1
        ),
        lambda u, v: 2 + np.sin(20) / 20 + width(v) * (u**2 + (1 - u) ** 2) / 2,
        0,
    ),
    "faint pole inside": (
        lambda u, v: integrate(
            lambda x: 2 + np.cos(25 * x) + width(v) * ((x - u) ** 2) ** -0.15, 0, 1
        ),
        lambda u, v: 2 + np.sin(25) / 25 + width(v) * (u**0.7 + (1 - u) ** 0.7) / 0.7,
        0.02,
    ),
    "slow tail": (
        lambda u, v: integrate(lambda x: (-x) ** (-1.25 - 3 * u), -INF, -v),
        lambda u, v: v ** (-0.25 - 3 * u) / (0.25 + 3 * u),
        0,
    ),
    "far gaussian": (
        lambda u, v: integrate(lambda x: gaussian(x, 2000 * (u - 0.5), 0.1 + v), -INF, INF),
        lambda u, v: (0.1 + v) * PI**0.5,
        0,
    ),
    "poisson's kernel": (
        lambda u, v: mean(lambda t: 1 / (1 - 2 * u * np.cos(t - 7 * v) + u * u)),
        lambda u, v: 1 / (1 - u * u),
        0.01,
    ),
    "any harmonic": (
        lambda u, v: mean(lambda t: np.cos(np.floor(1 + 100 * u) * t + 7 * v) ** 2),
        lambda u, v: 0.5 + 0 * u,
        0,
    ),
    "brief stall": (
        lambda u, v: mean(lambda t: 0.001 + np.maximum(np.sin(t + 7 * u) - 1 + width(v), 0)),
        lambda u, v: 0.001 + cap(1 - width(v)),
        0,
    ),
    "nested": (
        lambda u, v: integrate(
            lambda x: integrate(lambda y: np.exp(-u * x) * y ** (v - 0.5), 0, x), 0, INF
        ),
        lambda u, v: sp.gamma(v + 0.5) / u ** (v + 1.5),
        0,
    ),
}
QUICK = {
    "gaussian on a floor",
    "soliton",
    "kink",
    "both ends",
    "gamma at any scale",
    "far gaussian",
}
QUICK |= {"brief stall", "any harmonic", "nested", "nearly singular", "window"}
QUICK |= {"two decays", "decay and a faint pole", "kink that no comparison shows"}


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[] if n in QUICK else pytest.mark.slow) for n in FAMILIES]
)
def test_a_clean_point_is_within_ten_tolerances(name):
    formula, exact, share = FAMILIES[name]
    u, v = np.random.default_rng(0).uniform(size=(2, 200 if name == "nested" else 4000))
    for tolerance in (1e-3, 1e-5, 1e-8, 1e-10):
        found = sweep.function(sweep.model(formula), tolerance=tolerance)(u=u, v=v)
        clean = found["status"] == 0
        errors = abs(found["formula"] / exact(u, v) - 1)[clean]
        assert errors.max(initial=0) < 10 * tolerance
        assert 1 - clean.mean() <= (share if tolerance < 1e-8 else 0)


def test_what_has_no_integral_is_flagged_and_flags_only_what_depends_on_it():
    @sweep.model
    def hard(p=1.0, b=sweep.Parameter(default=1.0, infinite=True)):
        found = integrate(lambda x: x**p / (1 + x * x), 0, b)
        return {"found": found, "guarded": np.where((p > -1) & (p < 1), found, 0), "other": 2 * p}

    points = {"p": [-1, -2, 1, 2, 0, 0], "b": [1, 1, INF, INF, INF, 0]}
    result = sweep.evaluate(hard, **points)
    assert result.status.values.tolist() == [2, 2, 2, 2, 0, 0]
    np.testing.assert_allclose(result.found[4:], [PI / 2, 0], rtol=1e-8)
    assert not sweep.evaluate(hard, ["guarded", "other"], **points).status.any()
    undefined = sweep.evaluate(hard, p=0.5, b=-1)
    assert undefined.status == 2 and np.isnan(undefined.found)


def test_an_inner_integral_that_diverges_flags_the_point():
    @sweep.model
    def nested(p=0.0):
        return integrate(lambda x: 1 / (1 + integrate(lambda y: x * y**p, 0, 1)), 0, 1)

    found = sweep.function(nested)(p=[0.0, -1.0])
    assert found["status"].tolist() == [0, 2] and found["nested"][0] == pytest.approx(math.log(2))


@sweep.model
def moments(a=1.0, shift=0.0, gain=1.0):
    zero, sinc, square = integrate(lambda x: (np.sin(a * x), np.sin(a * x) / x, x * x), -1, 1)
    return {"zero": zero, "total": gain * sinc + integrate(lambda x: square * x, 0, shift)}


def test_tuples_cancelling_integrals_and_a_removable_singularity():
    a = np.linspace(0, 40, 41)
    found = sweep.evaluate(moments, a=a, shift=3)
    assert not found.status.any() and abs(found.zero).max() < 1e-13
    np.testing.assert_allclose(found.total, 2 * sp.sici(a)[0] + 3, rtol=1e-9)


def test_a_grid_does_each_integral_once_and_gets_the_values_of_single_points(monkeypatch):
    sizes, run = [], blocks._run

    def counted(graph, tolerance, inputs, outputs):
        sizes.append((len(graph.integrals), outputs[-1].size))
        run(graph, tolerance, inputs, outputs)

    monkeypatch.setattr(blocks, "_run", counted)
    counts = {"gain": 5, "a": 11, "shift": 3}
    axes = {n: xr.DataArray(np.linspace(1, 30, count), dims=n) for n, count in counts.items()}
    grid = sweep.evaluate(moments, **axes)
    assert sizes == [(1, 11), (1, 33), (0, 165)]
    assert [p["cheap"] for p in sweep.describe(moments).parameters.values()] == [False, False, True]
    one = sweep.function(moments)
    for i in range(11):
        point = grid.isel(gain=i % 5, a=i, shift=i % 3)
        assert one(**{name: point[name].item() for name in axes})["total"] == point.total


def test_a_value_does_not_depend_on_the_efforts_that_its_neighbours_need():
    @sweep.model
    def mixed(k=1.0):
        waves = integrate(lambda x: 2 + np.cos(k * x), 0, 1)
        return waves + integrate(lambda x: np.exp(-x) * (2 + np.cos(k * x / 50)), 0, INF)

    k, one = 10 ** np.random.default_rng(0).uniform(-1, 2.5, 5000), sweep.function(mixed)
    together = one(k=k)
    assert not together["status"].any()
    assert [one(k=x)["mixed"] for x in k[:200]] == together["mixed"][:200].tolist()


def test_plain_calls_take_any_python_and_arrays():
    assert integrate(lambda x: 1 / math.sqrt(x * (1 - x)), 0, 1) == pytest.approx(PI, rel=1e-8)
    assert integrate(lambda x: integrate(math.log, 0, x), 0, 1) == pytest.approx(-0.75, rel=1e-8)
    rates = np.array([[1.0, 2.0], [3.0, 4.0]])
    np.testing.assert_allclose(integrate(lambda x: np.exp(-rates * x), 0, INF), 1 / rates)
    np.testing.assert_allclose(integrate(np.cos, 0, rates), np.sin(rates))
    with pytest.warns(sweep.SweepWarning, match="tolerance"):
        integrate(lambda x: 1 / x, 0, 1)
    with pytest.raises(ValueError, match="math domain"):
        integrate(lambda x: math.sqrt(0.9 - x), 0, 1)


def test_a_plain_integrand_is_found_on_any_scale():
    for kT in (4e-21, 1e-9):
        found = integrate(lambda E, kT=kT: math.sqrt(E) * math.exp(-E / kT), INF, 0)
        assert found / kT**1.5 == pytest.approx(-(PI**0.5) / 2, rel=1e-8)
    sizes = integrate(lambda d: (0, gaussian(np.log(d), -14, 0.04) / d), 0, INF)
    assert sizes == pytest.approx((0, 0.04 * PI**0.5), rel=1e-8)
    assert integrate(lambda x: 0 * math.exp(-x), 0, INF) == 0
    assert mean(lambda s: mean(lambda t: 0 * s * t)) == 0


def test_a_table_in_an_integrand_and_an_inner_integral_that_ignores_the_outer_one():
    places = np.linspace(0, 1, 41)
    heights = np.random.default_rng(0).uniform(size=41)

    @sweep.model
    def area(scale=1.0):
        return integrate(
            lambda x: np.interp(x / scale, places, heights) * mean(lambda t: scale + np.sin(t)),
            0,
            scale,
        )

    scales = np.linspace(1, 2, 300)
    found = sweep.function(area)(scale=scales)
    assert not found["status"].any()
    np.testing.assert_allclose(found["area"], scales**2 * np.trapezoid(heights, places), rtol=1e-8)
