"""A traced formula against the same function run on NumPy's arrays."""

import itertools
import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import special

import sweep
from sweep.models import get_model
from tests.models.foil.test_machine_code import AVX2, has_avx2

EDGES = [0.0, 5e-324, 1e-310, 1e-200, 0.5, 1.0, 2.0, 3.0, 709.7, 710.3, 745.0, 1e22, 1e200, 1.7e308]
EDGES = [np.nan, np.inf, -np.inf, *EDGES, *np.negative(EDGES)]
ONE = [
    *(np.sin, np.cos, np.tan, np.arcsin, np.arccos, np.arctan, np.sinh, np.cosh, np.tanh),
    *(np.arcsinh, np.arccosh, np.arctanh, np.exp, np.exp2, np.expm1, np.log, np.log2, np.log10),
    *(np.log1p, np.cbrt, special.erf),
]


def numbers(seed, count=20_000):
    """Of every size, and crowded where the functions turn or change their method."""
    draw = np.random.default_rng(seed)
    near = draw.choice([1, -1], count) * 10 ** draw.uniform(-17, 0, count)
    sizes = [10 ** draw.uniform(*ends, count) for ends in ((-323, 308), (-3, 3), (0, 10))]
    turns = np.pi / 2 * draw.integers(1, 10**6, count)
    found = np.concatenate(
        [*sizes, 1 + near, turns, *draw.uniform(0, [[2], [8], [750]], (3, count))]
    )
    return found * draw.choice([1, -1], found.size)


def both_ways(formula, x, y):
    """The kernel itself, as the engine would keep NaN and infinity from it."""
    edges = np.array([*itertools.product(EDGES, EDGES)]).T
    values = {"x": np.r_[edges[0], x], "y": np.r_[edges[1], y]}
    with np.errstate(all="ignore"):
        expected = {name: np.asarray(v, float) for name, v in formula(**values).items()}
    found = {name: np.empty(values["x"].size) for name in expected}
    status = np.empty(values["x"].size, np.uint8)
    get_model(sweep.model(formula)).compute(values, {"tolerance": 1e-8}, found | {"status": status})
    finite = np.all([np.isfinite(column) for column in found.values()], axis=0)
    np.testing.assert_array_equal(status, np.where(finite, 0, 64))
    return {name: (found[name], expected[name], values) for name in found}


def assert_within(name, found, expected, values, units):
    with np.errstate(all="ignore"):
        same = (found == expected) | (np.isnan(found) & np.isnan(expected))
        wrong = ~(same | (abs(found - expected) <= units * np.spacing(abs(expected))))
    wrong |= (found == 0) & (expected == 0) & (np.signbit(found) != np.signbit(expected))
    at = wrong.argmax()
    assert not wrong.any(), (
        name,
        wrong.sum(),
        values["x"][at],
        values["y"][at],
        found[at],
        expected[at],
    )


def test_functions_of_one_number_hold_to_four_units_in_the_last_place():
    found = both_ways(lambda x, y: {f.__name__: f(x) for f in ONE}, numbers(0), numbers(0))
    for name, arrays in found.items():
        assert_within(name, *arrays, 4)
    assert (
        max(abs(np.nan_to_num(found[name][0])).max() for name in ("sin", "cos", "tanh", "erf")) == 1
    )


def test_functions_of_two_numbers_and_powers():
    def formula(x, y):
        powers = {
            f"to_{i}": x**n for i, n in enumerate([0, 1, 2, 3, 6, -1, 7, -9, 0.5, 1 / 3, -2.5])
        }
        return powers | {
            "power": x**y,
            "ten": 10**y,
            "angle": np.arctan2(y, x),
            "h": np.hypot(x, y),
        }

    draw = np.random.default_rng(3)
    x, y = numbers(1), draw.permutation(numbers(2))
    x, y = np.r_[x, draw.uniform(0, 3, 50_000)], np.r_[y, draw.uniform(-70, 70, 50_000)]
    for name, arrays in both_ways(formula, x, y).items():
        assert_within(name, *arrays, 4)


def test_arithmetic_and_choices_are_numpys_bit_for_bit():
    def formula(x, y):
        with_sum = x * 1
        with_sum += y
        found = [
            x * 0, x + 0, 0 - x, -x, x / y, x / 3, x * y - y * x, x * y + x, with_sum, abs(x),
            np.maximum(x, y) + 0.0, np.minimum(x, y) + 0.0, np.fmax(x, y) + 0.0, np.clip(x, -1, 2),
            np.clip(x, None, y) + 0.0, np.sqrt(x), np.sign(x), np.copysign(x, y), np.rint(x),
            np.floor(x), np.ceil(x), np.trunc(x), x % y, np.fmod(x, y), np.heaviside(x, 0.5),
            np.where(x > y, x, y), np.where(x, 1, 2), (x <= 1) & (y < 2) | ~(x >= y),
            x != y, np.isnan(x), np.isinf(x), np.isfinite(x), (x > 0) * y, (x > 0) + (y > 0),
            np.logical_and(x, y > 0), np.select([x < 0, y < 0], [x, y], 5), np.radians(x),
            np.polyval([1, -2, 3], x), np.round(np.clip(x, -1e9, 1e9), 2), x == y,
            np.clip(x, -99, 99) // 0.7,
            np.interp(x, [-1, 0.5, 2, 7], [3, -1, 4, 4.5]), np.square(x), np.zeros_like(x) + y,
        ]  # fmt: skip
        return {f"f{i}": value for i, value in enumerate(found)}

    x, y = numbers(4, 500), np.random.default_rng(0).permutation(numbers(5, 500))
    for name, arrays in both_ways(formula, x, y).items():
        assert_within(name, *arrays, 0)


def test_whole_powers_and_their_logarithms_are_exact():
    @sweep.model
    def exact(n=0.0):
        return {"ten": 10**n, "back": np.log10(10**n), "two": np.log2(2**n), "one": 1**n}

    n = np.arange(23.0)
    found = sweep.function(exact)(n=n)
    np.testing.assert_allclose(found["ten"], 10**n, rtol=3e-16)
    assert (found["back"] == n).all() and (found["two"] == n).all() and (found["one"] == 1).all()


def test_helpers_constants_and_small_arrays_just_work():
    harmonics, weights = np.arange(1, 4), np.array([1.0, 0.5, 0.25])

    def series(t):
        return np.sum(weights * np.sin(harmonics * t))

    @sweep.model
    def formula(x=0.3):
        return {
            "total": series(x) + sum(x**k for k in range(3)),
            "others": np.sinc(x) + np.logaddexp(x, 1) + special.gamma(x) + special.erfc(x),
        }

    found = sweep.function(formula)(x=0.7)
    assert found == pytest.approx(formula(0.7) | {"status": 0}, rel=1e-14)


@pytest.mark.slow
@pytest.mark.parametrize(
    "processor", [{"NUMBA_CPU_NAME": "generic"}, AVX2], ids=["generic", "avx2"]
)
def test_other_processors_are_as_accurate(processor):
    if processor is AVX2 and not has_avx2():
        pytest.skip("needs a processor with AVX2")
    command = [sys.executable, "-m", "pytest", "-q", __file__]
    subprocess.run(command, env=os.environ | processor, check=True)
