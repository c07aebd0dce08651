import logging
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sweep import InputError, SweepWarning
from sweep.core.declaration import Parameter
from sweep.models import get_model, model_names
from sweep.tables import reading as tables
from sweep.tables.headers import check_label, read_heading
from sweep.tables.reading import read_table
from sweep.tables.writing import header, write_csv

COLUMNS = (
    Parameter("Sh", "", low=0, high=2000),
    Parameter("theta0", "", "rad", low=-1.5, high=1.5, symbol="θ₀"),
    Parameter("phi", "", "rad", symbol="φ"),
    Parameter("X", ""),
    Parameter("Cd", ""),
    Parameter("St", ""),
    Parameter("speed", "", "m s-1"),
    Parameter("rho", "", "kg m-3"),
)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "cases.csv"

    def call(text, **keywords):
        path.write_bytes(text.encode())
        return read_table(path, COLUMNS, **keywords)

    return call


@pytest.fixture
def notices(caplog):
    logger = logging.getLogger(tables.__name__)
    logger.addHandler(caplog.handler)
    with caplog.at_level(logging.INFO, logger.name):
        yield caplog
    logger.removeHandler(caplog.handler)


@pytest.mark.parametrize(
    "text",
    [
        "Sh,theta0 [deg],X\n0.5,20,-0.25\n1.25,7.5,0",
        "Sh;theta0_deg;X\r\n0,5;20;-0,25\r\n1,25;7,5;0\r\n",
        "\ufeffSH\tθ₀ (°)\tx\n0,5\t20\t−0,25\n1,25\t7,5\t0\n",
        'Sh,"θ₀, град",Х\n"0,5",20,"-0,25"\n"1,25","7,5",0\n',
        "Sh;θ₀, град;X\n0,5;20;-0,25\n1,25;7,5;0\n",
        " sh , Theta 0 deg , X ,\n\n 0.5 , 20 , -.25 ,\n,,,\n  \n1.25,7.5,0,\n,,,\n",
        'Sh and theta0, "new\n\nSh,theta0/deg,X\n5e-1,2E1,-0.25\n1.25,7.5,0\n',
        "sep=;\nX;\nDate;2024-05-01\nSh;theta0°;X\n0.5;20;-0.25\n1.25;7.5;0\n",
        "Sh,theta0,X\n0.5,20°,-0.25\n1.25,7.5 deg,0\n",
        "Sh,theta0,X\n-,[deg],1\n0.5,20,-0.25\n1.25,7.5,0\n",
        'Sh,"theta0\n(degrees)",X\n0.5,20,-0.25\n1.25,7.5,0\n',
        "# Sh theta0 [deg]  X\n --- --- ---\n  0.5  20 -0.25\n# a remark\n 1.25 7.5 0 \n",
        "```csv\nSh,theta0_in_degrees,X\n０．５,20,-0.25\n# a remark\n1.25,7.5,0\n```\n",
    ],
)
def test_one_table_as_people_save_it(read, text):
    table = read(text)
    assert {name: values.tolist() for name, values in table.numbers.items()} == {
        "Sh": [0.5, 1.25],
        "theta0": [math.radians(20), math.radians(7.5)],
        "X": [-0.25, 0],
    }
    assert list(table.numbers) == ["Sh", "theta0", "X"]
    assert {name: values.tolist() for name, values in table.degrees.items()} == {
        "theta0": [20, 7.5]
    }
    assert table.labels == {}


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("Sh\n0,5\n1,250\n", [0.5, 1.25]),
        ("Sh;X\n1,250;1\n", [1.25]),
        ("Sh,X\n1.250,1\n", [1.25]),
        ("Sh\tX\n1,250\t0,5\n", [1.25]),
        ("Sh;X\n0,5;1\n0.25;1\n", [0.5, 0.25]),
        ("Sh\n1\n2\n", [1, 2]),
        ("X,case\n-1,a\n", [-1]),
        ("speed_m_s\n2\n", [2]),
        ("speed (m/s)\n2 m/s\n3\n", [2, 3]),
        ("rho [kg/m³]\n1025\n", [1025]),
        ("phi\npi/2\n0\n", [math.pi / 2, 0]),
        ("phi\n0\n90 deg\n1 rad\n", [0, math.pi / 2, 1]),
    ],
)
def test_numbers_that_have_one_reading(read, text, values):
    assert next(iter(read(text).numbers.values())).tolist() == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("Sh,X\n\n", "row 1: nothing is below"),
        ("0.5,1\n", "no header names a known column"),
        ("Sh,X\n1,2\n\n3,\n", "row 4, column X: the cell is empty"),
        ("Sh,X\n1,2\n3\n", "row 3, column X: the cell is empty"),
        ("Sh,X\n1,nan\n", "row 2, column X: 'nan' is not a number"),
        ("Sh\n#DIV/0!\n1\n", "row 2, column Sh"),
        ("Sh\n1_0\n", "row 2, column Sh"),
        ("Sh\n1 000\n", "row 2, column Sh"),
        ("Sh;X\n1.000,5;1\n", "row 2, column Sh"),
        ("Sh\n1\nSh\n2\n", "row 3, column Sh"),
        ("Sh\n1\n-2\n", "row 3, column Sh: Sh = -2 is outside its range"),
        ("theta0\n30\n", "row 2, column theta0.*radians"),
        ("Sh\tX\n1,250\t1\n", "row 2, column Sh: '1,250' may mean 1250"),
        ('Sh,X\n1,0.5\n"1,250",1\n', "row 3, column Sh: '1,250' may mean"),
        ("Sh;X\n1.250;0,5\n", "row 2, column Sh: '1.250' may mean"),
        ("Sh;X\n1.250;1,250\n", "may mean 1250"),
        ("Sh,X\n0,5,1\n", "row 2: 3 cells are under 2 names.*semicolons"),
        ("Sh,X,\n0,5,1\n", "row 2: 3 cells"),
        ("phi\n1 deg\n1\n", "row 3, column phi: this cell has no unit"),
        ("phi [deg]\n1 rad\n", "row 2, column phi: the cell is in rad"),
        ("phi [deg]\nrad\n1\n", "row 2, column phi: the cell is in rad"),
        ("X,speed [kN]\n1,1\n", "row 1, column 2: speed cannot be in 'kN'"),
        ("X,speed_mm\n1,1\n", "row 1, column 2: speed cannot be in 'mm'"),
        ("X,Sh_deg\n1,1\n", "row 1, column 2: Sh cannot be in 'deg'"),
        ("speed\n5%\n", "row 2, column speed: speed cannot be in '%'"),
        ("theta0,θ₀ (°)\n0,0\n", "row 1, column 2: theta0 has two columns"),
        ("Sh,tetha0 [deg]\n1,1\n", "row 1, column 2: .*Did you mean 'theta0'"),
        ("Sh,theta_deg\n1,1\n", "Did you mean 'theta0'"),
        ("sped\n1\n", "row 1: .*Did you mean 'speed'"),
        ("Sh,?? (°)\n1,1\n", "row 1, column 2: .*lost its symbols"),
        ('Sh,case\n1,"a\n2,b\n3,c\n', "row 2: a quotation mark"),
        ('Sh,case\n1,"a', "row 2: a quotation mark"),
        ('Sh,case\n1,"a\n2,"b"\n', "row 2: a quotation mark"),
    ],
)
def test_errors_name_the_place(read, text, message):
    with pytest.raises(InputError, match=f"cases.csv.*{message}"):
        read(text)


def test_labels_and_lines(read, notices):
    with pytest.warns(SweepWarning, match="under 'CT' are not used"):
        table = read('Runs\n,Sh,case,CT,row,case\n0,1," a, ""b""\nc",0.1,007\n\n1,2,X,,8,z\n')
    assert table.labels == {
        "column 1": ["0", "1"],
        "case": ['a, "b"\nc', "X"],
        "CT": ["0.1", ""],
        "row": ["007", "8"],
        "case column 6": ["", "z"],
    }
    assert table.lines.tolist() == [3, 6]
    assert "the header is row 2" in notices.text
    assert "'case', 'row'" in notices.text


def test_expected_labels_get_no_notice_and_are_no_misspelling(read, notices):
    assert list(read("Sh,speeds [m s-1]\n1,2\n", labels=["speeds"]).labels) == ["speeds [m s-1]"]
    assert not notices.text


def test_bare_angles_that_look_like_degrees_warn(read):
    with pytest.warns(SweepWarning, match=r"phi \[deg\]"):
        assert read("phi\n90\n").numbers["phi"].tolist() == [90]


@pytest.mark.parametrize("name", model_names())
def test_every_heading_of_an_export_reads_back(name):
    model = get_model(name)
    for parameter in model.parameters:
        for unit in {parameter.unit, "deg" if parameter.is_angle else parameter.unit}:
            assert read_heading(header(parameter.name, unit), model.parameters)[0] == parameter
    outputs = [o for o in model.outputs if o.name not in {p.name for p in model.parameters}]
    for cell in [header(o.name, o.unit) for o in outputs] + ["status", "flags", "point"]:
        assert read_heading(cell, model.parameters) is None
        check_label(cell, model.parameters)


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1),
    st.text('ab ,;"\n\tθ#', max_size=6).map(str.strip),
)
def test_written_tables_read_back_exactly(tmp_path_factory, numbers, label):
    path = tmp_path_factory.getbasetemp() / "written.csv"
    write_csv({"case": [label] * len(numbers), "X": np.array(numbers)}, path, overwrite=True)
    table = read_table(path, COLUMNS)
    assert table.numbers["X"].tolist() == numbers
    assert table.labels == {"case": [label] * len(numbers)}


def test_a_long_table_keeps_its_rows_and_line_numbers(read):
    body = "".join(f"{i};{i}.5;r{i}\n" for i in range(2000))
    table = read("Sh;X;case\n" + body)
    assert np.array_equal(table.numbers["X"], np.arange(2000) + 0.5)
    assert table.labels["case"][-1] == "r1999"
    with pytest.raises(InputError, match="row 2002, column X"):
        read("Sh;X;case\n" + body + "1;1,234;late\n")


def test_too_many_rows_are_refused(read, monkeypatch):
    monkeypatch.setattr(tables, "MAX_ROWS", 2)
    assert read("X\n1\n2\n").lines.size == 2
    with pytest.raises(InputError, match="limit of 2 rows"):
        read("X\n1\n2\n3\n")
