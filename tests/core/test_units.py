import math
import subprocess
import sys

import dask.array as da
import numpy as np
import pint
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from sweep import InputError, SweepWarning
from sweep.core.declaration import Parameter
from sweep.core.quantities import kind_of, parse_quantities, parse_quantity, parse_value, to_si

u = pint.UnitRegistry()
LENGTH, ANGLE = Parameter("chord", "", "m"), Parameter("phi", "", "rad")


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [
        *[(t, "m", 0.125) for t in ("125 mm", "125mm", "12.5 cm", "125 MM", "125 мм", "1/8 m")],
        ("12.3 mm", "m", 0.0123),
        ("1/2 in", "m", 0.0127),
        ("10 Feet", "m", 3.048),
        *[(f"9 {unit}", "m s-1", 4.63) for unit in ("kn", "knots", "kts", "KN", "Kn", "уз")],
        *[(f"36 {unit}", "m s-1", 10) for unit in ("km/h", "km h-1", "kph", "km per hour")],
        *[(f"2 {unit}", "m s-1", 2) for unit in ("M/S", "ms-1", "ms⁻¹", "meter / second", "m.s-1")],
        *[(f"500 {unit}", "m2", 0.05) for unit in ("cm2", "cm²", "cm^2", "centimeter ** 2")],
        ("1.025 g/cm3", "kg m-3", 1025),
        ("1.025 t m-3", "kg m-3", 1025),
        ("3 kg/(m s)", "kg m-1 s-1", 3),
        ("1 cSt", "m2 s-1", 1e-6),
        ("2 kN", "N", 2000),
        ("2 Nm", "N m", 2),
        ("2 kW", "W", 2000),
        ("2 g", "m s-2", 19.6133),
        ("2 g", "kg", 0.002),
        *[(f"120 {unit}", "Hz", 2) for unit in ("rpm", "RPM", "rev/min", "1/min", "об/мин")],
        ("60 rpm", "rad s-1", 2 * math.pi),
        ("180 deg/s", "rad s-1", math.pi),
        ("0.25 turn", "rad", math.pi / 2),
        ("pi/2 rad", "rad", math.pi / 2),
        ("25%", "1", 0.25),
        ("25 %", "percent", 25),
        ("-1/6", "1", -1 / 6),
        ("1.5D-3", "1", 0.0015),
        ("20 °C", "K", 293.15),
        ("212 degF", "degC", 100),
        ("2 W/°C", "W K-1", 2),
        ("2 m", "mm", 2000),
        ("3 USD", "USD", 3),
    ],
)
def test_conversions_are_exact(typed, unit, value):
    assert parse_value(typed, Parameter("p", "", unit)) == value


@pytest.mark.parametrize(
    ("typed", "unit", "reason"),
    [
        ("3 kN", "m s-1", "A knot is kn"),
        ("3 kn", "N", "a kilonewton kN"),
        ("6 rad/s", "Hz", "2π"),
        ("1 Hz", "rad s-1", "2π"),
        ("1 1/s", "rad s-1", "2π"),
        (2 * math.pi * u.Hz, "rad s-1", "2π"),
        (6 * u.rad / u.s, "Hz", "2π"),
        *[
            (typed, "1", "has no unit")
            for typed in ("5 deg", "1 rad", 5 * u.deg, "3 dB", "2 alpha")
        ],
        ("5 %", "rad", "deg or rad"),
        ("5 %", "m", "give it in m"),
        (u.Quantity(5), "m", "give it in m"),
        ("2 tons", "kg", "three sizes"),
        ("20 Grad", "rad", "gon"),
        ("0.5 c", "m s-1", "unknown"),
        ("2 cubitz", "m", "unknown"),
        ("5 ft 3 in", "m", "unknown"),
        ("2 m**9**9**9", "m", "unknown"),
        ("2 m/", "m", "unknown"),
    ],
)
def test_the_wrong_kind_or_an_unknown_unit_is_refused(typed, unit, reason):
    with pytest.raises(InputError, match=f"p cannot be in .*{reason}"):
        parse_value(typed, Parameter("p", "", unit))


@given(st.text("mskgNPa°%/^*-.() 12π", max_size=12))
def test_any_text_is_a_number_or_an_input_error(text):
    try:
        assert isinstance(parse_quantity(f"1{text}", LENGTH).number, float)
    except InputError as error:
        assert "chord" in str(error)


def test_kinds_for_arithmetic():
    assert to_si(2, "kN") == (2000, kind_of("N")) == (2000, {"kg": 1, "m": 1, "s": -2})
    assert to_si(180, "deg") == (math.pi, {"rad": 1})
    assert to_si(5, "%") == (0.05, {}) and to_si(5, "") == (5, kind_of("1"))
    assert kind_of("rad s-1") != kind_of("Hz") == {"s": -1}
    with pytest.raises(InputError, match="'furlongz' is unknown"):
        to_si(1, "furlongz")


def test_a_step_in_celsius_takes_no_offset():
    assert parse_quantity("5 degC", Parameter("T", "", "K"), difference=True).number == 5


@pytest.mark.parametrize(
    "value",
    [
        [5, 10] * u.cm,
        [5 * u.cm, 100 * u.mm],
        ("5 cm", 0.1),
        np.array(["5 cm", "100 mm"]),
        pint.Quantity(np.array([50, 100]), "mm"),
        u.Quantity(da.from_array([5, 10]), "cm"),
        xr.DataArray([5, 10], attrs={"units": "cm"}),
        xr.DataArray([5, 10], attrs={"units": "cm"}).chunk(),
        xr.DataArray(np.array([5, 10]) * u.cm),
        xr.Variable("x", [5, 10], {"units": "centimeters"}),
        list(xr.DataArray([5, 10], attrs={"units": "cm"})),
    ],
)
def test_whatever_carries_a_unit(value):
    assert np.asarray(parse_quantities(value, LENGTH).si).tolist() == [0.05, 0.1]


def test_nested_lists_keep_their_units_and_shape():
    assert parse_quantities([[5, 10] * u.cm, [1, "2 m"]], LENGTH).si.tolist() == [
        [0.05, 0.1],
        [1, 2],
    ]
    with pytest.raises(InputError, match="is not a number"):
        parse_quantities([[1, 2], [3]], LENGTH)


def test_a_registry_with_its_own_units_and_format():
    own = pint.UnitRegistry()
    own.define("smoot = 1.7018 m")
    own.formatter.default_format = "~L"
    assert parse_value(2 * own.smoot, LENGTH) == 3.4036
    assert parse_quantity(30 * own.deg, ANGLE) == (30, True, False)


def test_a_time_span_is_in_seconds():
    assert parse_value(np.timedelta64(1500, "ms"), Parameter("duration", "", "s")) == 1.5


def test_an_attribute_that_arithmetic_has_outdated_warns():
    degrees = xr.DataArray([0.0, 1.0, 22.5], attrs={"units": "degree"})
    radians = np.radians(degrees.values)
    assert parse_quantities(degrees, ANGLE).si.tolist() == radians.tolist()
    with pytest.warns(SweepWarning, match="phi is read in rad"):
        assert parse_quantities(degrees.copy(data=radians), ANGLE).si.tolist() == radians.tolist()
    with pytest.warns(SweepWarning, match="phi is read in deg"):
        found = parse_quantities(degrees.assign_attrs(units="rad"), ANGLE, in_degrees=True)
    assert found.si.tolist() == radians.tolist()
    with pytest.warns(SweepWarning, match="chord is read in m"):
        assert parse_value(xr.DataArray(2.0, attrs={"units": "1"}), LENGTH) == 2
    with pytest.raises(InputError, match=r"cannot be in 'kg'.*attribute"):
        parse_value(xr.DataArray(2.0, attrs={"units": "kg"}), LENGTH)


def test_the_models_own_units_need_no_pint():
    script = """
import sys
from sweep.core.quantities import kind_of, parse_value
from sweep.models import get_model, model_names
for model in map(get_model, model_names()):
    for declared in model.parameters + model.outputs:
        kind_of(declared.unit)
foil = get_model("foil")
parse_value("30 deg", foil.parameter("theta0")), parse_value("2 m/s", foil.parameter("speed"))
assert "pint" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
