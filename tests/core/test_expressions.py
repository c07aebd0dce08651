import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sweep import InputError
from sweep.core.declaration import Parameter
from sweep.core.expressions import parse, unit_of
from sweep.core.names import match_name

UNITS = {"a": "1", "b": "1", "speed": "m s-1", "rho": "kg m-3", "area": "m2", "tilt": "rad"}
VALUES = {"a": 1.5, "b": -0.25, "speed": 2.0, "rho": 1000.0, "area": 0.1, "tilt": 0.5}


def read(text):
    def resolve(typed):
        name = match_name(typed.removesuffix("_deg"), UNITS, "name")
        return Parameter(name, "", UNITS[name])

    return parse(text, resolve)


def joined(parts):
    return st.tuples(parts, st.sampled_from("+-*/"), parts).map(" ".join) | parts.map(
        "-({})".format
    )


@given(st.recursive(st.sampled_from(["a", "b", "3.0", "a**2", "-b ** 2", "abs(b)"]), joined))
def test_the_order_of_operations_is_pythons(text):
    try:
        expected = eval(text, dict(VALUES))
    except ZeroDivisionError:
        return
    assert read(text)(VALUES) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("rho * area * speed^2", 400, "N"),
        ("rho * area * speed**3", 800, "W"),
        ("0.5 * rho * 0.05 * speed**2", 100, ""),
        ("1025 kg/m^3 * 500 cm2 * speed × speed", 205, "N"),
        ("3 m/speed", 1.5, "s"),
        ("speed - 1 m s-1", 1, "m s-1"),
        ("sqrt(area) + 20 mm", math.sqrt(0.1) + 0.02, "m"),
        ("tilt − 30°", 0.5 - math.pi / 6, "rad"),
        ("tilt_deg", math.degrees(0.5), ""),
        ("atan2(speed, 2 m/s) / pi", 0.25, "rad"),
        ("2**-a**2", 2**-2.25, ""),
        ("max(a, |b|) * 10 %", 0.15, "1"),
    ],
)
def test_values_and_units(text, value, unit):
    expression = read(text)
    assert (expression(VALUES), unit_of(expression.kind)) == (pytest.approx(value), unit)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("speed + area", "mixes m s-1 with m2"),
        ("a.real", "Cannot read"),
        ("[a][0]", "Cannot read"),
        ("open('x')", "Cannot read"),
        ("sqr(a)", "Did you mean 'sqrt'"),
        ("min(a)", "takes 2 values"),
        ("(a", "at its end"),
        ("2 sped", "sped"),
        ("a + " * 300 + "a", "over 1,000 characters"),
        ("(" * 60 + "a" + ")" * 60, "over 50 operations deep"),
        ("a+" * 60 + "a", "over 50 operations deep"),
    ],
)
def test_anything_else_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_huge_power_costs_nothing():
    assert read("9**9**9**9")({}) == math.inf
