"""Tables as other programs write them."""

import datetime
import logging
import math

import numpy as np
import openpyxl
import pytest

import sweep
from sweep import InputError, SweepWarning
from sweep.core.declaration import Parameter
from sweep.models import get_model
from sweep.tables.reading import read_table

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")

FOIL = get_model("foil").parameters
POLAR = (
    Parameter("alpha", "", "rad", low=-3.142, high=3.142),
    Parameter("Cy", "", symbol="CL"),
    Parameter("Cx", "", symbol="CD"),
)
ROWS = "0.5 20 -0.25\n1.25 7.5 0\n"


@pytest.fixture
def read(tmp_path):
    def call(text, columns=FOIL, **keywords):
        (tmp_path / "table.dat").write_text(text, encoding="utf-8")
        return read_table(tmp_path / "table.dat", columns, **keywords)

    return call


def as_lists(table):
    return {name: values.tolist() for name, values in (table.numbers | table.degrees).items()}


PROGRAMS = {
    "write.csv": '"","Sh","theta0..deg.","X"\n"1",0.5,20,-0.25\n"2",1.25,7.5,0\n',
    "write.csv2": '"";"X..Sh";"theta0.deg.";"X"\n"1";0,5;20;-0,25\n"2";1,25;7,5;0\n',
    "write.table": '"Sh" "theta0 (deg)" "X"\n"1" 0.5 20 -0.25\n"2" 1.25 7.5 0\n',
    "R with a mark": "ï..Sh,Theta.0.in.degrees,X\n0.5,20,-0.25\n1.25,7.5,0\n",
    "writetable": "x_Sh,theta0_deg_,X\n0.5,20,-0.25\n1.25,7.5,0\n",
    "camel case": "Sh,theta0Deg,X\n0.5,20,-0.25\n1.25,7.5,0\n",
    "fprintf": "% made by runs.m\n%Sh theta0(deg) X\n" + ROWS + "% the end\n",
    "a terminal": "\x1b[1mSh theta0_deg X\x1b[0m\n" + ROWS,
    "savetxt": "# Sh,theta0 [deg],X\n" + ROWS,
    "gnuplot": "# Sh theta0 X\n# [-] [deg] [-]\n0.5 20 -0.25 # first\n#\n1.25 7.5 0\n",
    "commented units": "#Sh,theta0,X\n#-,deg,-\n0.5,20,-0.25\n1.25,7.5,0\n",
    "Fortran": "! Sh theta0 [deg] X\n 0.5D+00 2.0d1 -2.5D-01\n!9 9 9\n 0.125D1 7.5D0 0.D0 ! last\n",
    "Fortran 77": "C  Sh  theta0_deg  X\nC  two runs\n" + ROWS,
    "OpenFOAM": "# Runs\n# Sh   \ttheta0_deg \tX\n0.5 \t(20 -0.25)\n1.25 \t(7.5 0)\n",
    "OpenFOAM vector": "# Sh  \t(theta0_deg X)\n0.5 \t(20 -0.25)\n1.25 \t(7.5 0)\n",
    "OpenFOAM list": "/* runs */\n// (Sh theta0[deg] X)\n2\n(\n(0.5 20 -0.25)\n(1.25 7.5 0)\n);\n",
    "Tecplot": 'TITLE = "Sh, X"\nVARIABLES = "Sh", "theta0 [deg]", "X"\nZONE I=2, F=POINT\n' + ROWS,
    "Tecplot 360": 'VARIABLES = "Sh"\n"theta0 (deg)"\n"X"\nZONE T="a"\n I=2, J=1\n DT=(SINGLE)\n'
    + ROWS,
    "Tecplot zones": "variables=Sh,theta0_deg,X\nzone\n0.5,20,-0.25\nzone\n1.25, 7.5, 0\n",
    "a title with commas": "Runs over Sh, X, and pitch\nSh theta0_deg X\n" + ROWS,
}


@pytest.mark.parametrize("program", PROGRAMS)
def test_one_table_from_each_program(read, program):
    table = read(PROGRAMS[program])
    assert as_lists(table) == {"Sh": [0.5, 1.25], "theta0": [20, 7.5], "X": [-0.25, 0]}
    assert table.numbers["theta0"][0] == math.radians(20)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[
            (f"{name}\n125\n", 0.125)
            for name in ("chord [mm]", "chord..mm.", "chord_mm_", "chordMm")
        ],
        *[(f"{name}\n10\n", 0.254) for name in ("chord (in)", "chord..in.", "chord_in_")],
        *[(f"{name}\n9\n", 4.63) for name in ("speed [kn]", "speed_knots", "SPEED [KN]")],
        *[(f"{name}\n36\n", 10) for name in ("speed..km.h.", "speed_km_h", "speed, km/h")],
        *[(f"{name}\n2\n", 2) for name in ("speed..m.s.1.", "speed_mS_1_", "speed_m_per_s")],
        *[(f"{name}\n2\n", 2) for name in ("density..kg.m.3.", "density_kg_m3_", "area..m.2.")],
        *[(f"{name}\n2\n", 2) for name in ("frequency..1.s.", "frequency..s.1.", "aspect.ratio")],
        ("frequency [rpm]\n120\n", 2),
        ("flap_chord [%]\n25\n", 0.25),
        ("X\n-1/6\n", -1 / 6),
        ("chord\nmm\n125\n", 0.125),
        ("chord\n1 m\n12.5 cm\n", 0.125),
        ("chord [mm]\n1\n125 mm\n", 0.125),
        ("Sh speed\n(-) (km h-1)\n1 36\n", 10),
    ],
)
def test_units_of_a_column(read, text, value):
    assert [*read(text).numbers.values()][-1][-1] == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Sh,theta0....\n1,1\n", "has lost its unit"),
        ("Sh,theta0___\n1,1\n", "has lost its unit"),
        ("Sh,chord..kg.\n1,1\n", "chord cannot be in 'kg'"),
        ("Sh,chord [cubitz]\n1,1\n", "'cubitz' is unknown"),
        ("frequency [rad/s]\n1\n", "2π"),
        ("! Sh chord\n! (-) (kg)\n1 1\n", "row 2, column chord: chord cannot be in 'kg'"),
        ("chord\n5 cm\n10\n", "row 3, column chord: this cell has no unit"),
        ("chord [mm]\n5 cm\n", "the cell is in cm and the header in mm"),
        ("X,X.1\n1,0.5\n", "Did you mean 'X'"),
        ('VARIABLES = "Sh" "X"\nZONE I=2 DATAPACKING=BLOCK\n1 2\n3 4\n', "row 2: .*BLOCK"),
        ("Sh X\n0,5\n", "1 cells are under 2 names"),
        ("case\tSh\nrun 1\t\nrun 2\t1\n", "row 2, column Sh: the cell is empty"),
    ],
)
def test_what_cannot_be_known_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Sh,tilt [deg],lag,case,note\n1,20,90°,1,a\n",
            r"under 'tilt \[deg\]', 'lag' are not used",
        ),
        ("Sh;chord_max\n1;0,5\n1;n/a\n1;2\n", "under 'chord_max' are not used"),
        ("Sh....\n1\n", "lost its unit"),
        ("X,Sh\n1,1\n2,1\n3,1\n", "R's row numbers"),
        ("phi\n0\n1\n2\n3\n", "is read in radians"),
        ("# Sh phi\n# [deg]\n1 1\n", "Row 2 seems to hold units"),
    ],
)
def test_what_may_be_misread_warns(read, text, message):
    with pytest.warns(SweepWarning, match=message):
        read(text)


def test_a_spreadsheets_totals_are_no_case(read):
    with pytest.warns(SweepWarning, match="Row 4 holds totals"):
        assert as_lists(read("case,Sh\na,1\nb,2\nTotal,3\n,\n")) == {"Sh": [1, 2]}


def test_counters_text_and_expected_labels_do_not_warn(read):
    text = ",run_id,point,closure,Sh,thrust..N.,alpha_max_deg\n0,7,0,wake,1,2,3\n"
    assert read(text, labels=get_model("foil").outputs).labels["closure"] == ["wake"]


@pytest.mark.parametrize(
    ("text", "CT"),
    [
        ('"","Sh","theta0..deg.","X"\n"1",0.5,20,0.1\n"2",0.6,30,0.2\n', 0.382743),
        ("%Sh theta0 X\n0.5 0.3 0.1\n0.6 0.4 0.2\n", 0.438078),
    ],
)
def test_case_files_from_r_and_matlab(tmp_path, text, CT):
    (tmp_path / "cases").write_text(text)
    result = sweep.run({"model": "foil", "outputs": "CT", "points": {"file": tmp_path / "cases"}})
    assert result.CT[0].item() == pytest.approx(CT, abs=5e-7)


CIRCLE = """-180 0 0.02
-160 0.7 0.25
-90 0 1.4
-15 -1.1 0.06
0 0 0.008
15 1.1 0.06
90 0 1.4
160 -0.7 0.25
180 0 0.02
"""
AERODYN = """! A made-up wing, with Cl, Cd, and alpha
1.5   Re      ! millions
-3.2  alpha0  ! the alpha at which Cl is 0
9     NumAlf  ! rows
!  Alpha  Cl   Cd
!  (deg)  (-)  (-)
"""


@pytest.mark.parametrize("head", ["alpha [deg] Cy Cx\n", "Alpha Cl Cd\n", AERODYN])
def test_a_polar_of_the_whole_circle(tmp_path, head):
    (polar := tmp_path / "polar.dat").write_text(head + CIRCLE)
    result = sweep.evaluate("wave_wing", "v_max", theory="large_angle", polar=polar)
    assert result.v_max.item() == pytest.approx(3.01460204, abs=5e-9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "A wing.  Columns hold Cl, Cd, and Cm against the angle.\n0.0\n0.0\n" + CIRCLE,
            "no header",
        ),
        (AERODYN + CIRCLE + AERODYN + CIRCLE, "row 19: a second table"),
    ],
)
def test_a_polar_that_cannot_be_read(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, POLAR)


@pytest.mark.parametrize(
    ("head", "more", "separator"),
    [
        ("  alpha  CL  CD  CDp  CM  Top_Xtr  Bot_Xtr\n ------ ---- ---- ---- --- --- ---", 4, "  "),
        ("  alpha  CL  CD  CDp  Cm  Top Xtr Bot Xtr  Cpmin  Chinge  XCp\n ------- ---", 9, "  "),
        ("alpha,CL,CD,CDp,Cm,Top Xtr,Bot Xtr,Cpmin,Chinge,XCp", 9, ","),
    ],
)
def test_a_sections_polar_is_in_degrees_and_sorted(read, head, more, separator):
    runs = [(0, 0.1, 0.006), (3, 0.4, 0.007), (0, 0.11, 0.006), (-2, -0.1, 0.008)]
    rows = [separator.join(map(str, run + (0.5,) * more)) for run in runs]
    table = read("\n".join([" Mach = 0.000  Re = 1.000 e 6", "", head, *rows]), POLAR)
    assert as_lists(table) == {
        "alpha": [-2, 0, 3],
        "Cy": [-0.1, 0.11, 0.4],
        "Cx": [0.008, 0.006, 0.007],
    }
    assert table.numbers["alpha"].tolist() == np.radians([-2, 0, 3]).tolist()


def test_a_polar_in_radians_stays_so(read):
    assert read("alpha,CL,CD,CDp\n0,0,0,\n3.14,0,1,\n", POLAR).numbers["alpha"][1] == 3.14


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    book.active["A1"] = "Tank runs"
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_is_read_from_the_sheet_with_the_table(tmp_path, caplog):
    rows = [
        ["May"],
        [],
        [None, "Sh", "chord\n(mm)", "case"],
        [None, 1.234, 125, 'a "b"'],
        [None, "0.5", 50, 7],
    ]
    path = workbook(tmp_path / "runs.xlsx", May=rows)
    logger = logging.getLogger("sweep.tables.workbooks")
    logger.addHandler(caplog.handler)
    with caplog.at_level(logging.INFO, logger.name):
        table = read_table(path, FOIL)
    logger.removeHandler(caplog.handler)
    assert "the sheet 'May' is read" in caplog.text
    assert as_lists(table) == {"Sh": [1.234, 0.5], "chord": [0.125, 0.05]}
    assert table.labels == {"case": ['a "b"', "7"]} and table.lines.tolist() == [4, 5]


def test_one_of_several_sheets(tmp_path):
    path = workbook(tmp_path / "runs.xlsx", May=[["Sh"], [1]], June=[["Sh"], [2]])
    with pytest.warns(SweepWarning, match="'May' is read, and not 'June'.*runs.xlsx#June"):
        assert as_lists(read_table(path, FOIL)) == {"Sh": [1]}
    assert as_lists(read_table(tmp_path / "runs.xlsx#June", FOIL)) == {"Sh": [2]}
    with pytest.raises(InputError, match="Choose from: Notes, May, June"):
        read_table(tmp_path / "runs.xlsx#April", FOIL)


def test_bad_workbooks_name_the_cause(tmp_path):
    path = workbook(tmp_path / "runs.xlsx", May=[["Sh", "X"], [1, datetime.date(2024, 1, 6)]])
    with pytest.raises(
        InputError, match="sheet 'May', row 2, column X: '2024-01-06' is not a number"
    ):
        read_table(path, FOIL)
    book = openpyxl.load_workbook(path)
    book["May"]["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(InputError, match="stray cells"):
        read_table(path, FOIL)
    for data in path.read_bytes()[:500], b"\xd0\xcf\x11\xe0" + bytes(600):
        path.write_bytes(data)
        with pytest.raises(InputError, match="damaged"):
            read_table(path, FOIL)
