import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sweep import InputError
from sweep.core.declaration import Parameter
from sweep.core.quantities import describe_range, parse_value

ANGLE = Parameter("phi", "", "rad", low=-math.pi, high=math.pi)
NUMBER = Parameter("X", "")


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("90 deg", math.pi / 2),
        ("−90°", -math.pi / 2),
        ("9e1\u00a0Degrees", math.pi / 2),
        ("1.5rad", 1.5),
        ("pi/2", math.pi / 2),
        ("-0.5*π", -math.pi / 2),
        (1, 1.0),
    ],
)
def test_angles(typed, value):
    assert parse_value(typed, ANGLE) == value


@pytest.mark.parametrize(
    ("unit", "typed"),
    [
        *[("kg m-3", typed) for typed in ("kg/m3", "kg/m^3", "kg·m⁻³", "кг/м³", "kg m-3")],
        *[("s-1", typed) for typed in ("Hz", "1/s")],
        ("Hz", "1/s"),
        ("N m", "N·m"),
    ],
)
def test_spellings_of_a_unit(unit, typed):
    assert parse_value(f"2 {typed}", Parameter("p", "", unit)) == 2


@pytest.mark.parametrize(
    ("unit", "typed"), [("m", "2 kg"), ("m s-1", "2 m"), ("m s-1", "2 ms"), ("Hz", "2 rad/s")]
)
def test_other_units_are_refused(unit, typed):
    with pytest.raises(InputError, match=f"give it in {unit}"):
        parse_value(typed, Parameter("p", "", unit))


@pytest.mark.parametrize(
    "typed",
    [
        "10^2",
        "10²",
        "1,5",
        "1 1",
        "1/0",
        "1/2/3",
        "1-",
        "1.2.3",
        "1½",
        "pi/0",
        "",
        "nan",
        True,
        None,
        [1],
    ],
)
def test_what_is_not_a_number(typed):
    with pytest.raises(InputError, match="is not a number"):
        parse_value(typed, NUMBER)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_reads_back(number):
    assert parse_value(repr(number), NUMBER) == number


def test_degrees_are_suggested_only_where_they_would_fit():
    with pytest.raises(InputError, match='write "90 deg"'):
        parse_value(90, ANGLE)
    with pytest.raises(InputError, match="Give a value in that range"):
        parse_value(900, ANGLE)


@pytest.mark.parametrize(
    ("bounds", "words"),
    [
        ({}, "any finite number"),
        ({"low": 0, "open_low": True, "infinite": True}, "above 0, or inf"),
        ({"high": 1, "open_high": True}, "below 1"),
        ({"high": 1}, "up to 1"),
        ({"low": 0, "high": math.pi, "unit": "rad"}, "0° to 180°"),
    ],
)
def test_ranges_in_words(bounds, words):
    assert describe_range(Parameter("p", "", **bounds)) == words
