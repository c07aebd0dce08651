import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sweep import InputError
from sweep.tables.writing import header, write_blocks, write_csv


def round_trip(columns):
    stream = io.StringIO(newline="")
    write_csv(columns, stream)
    return list(csv.reader(io.StringIO(stream.getvalue(), newline="")))


@given(st.lists(st.floats(allow_nan=False), min_size=1))
def test_numbers_round_trip(values):
    for column in (values, np.array(values)):
        assert [float(cell) for (cell,) in round_trip({"x": column})[1:]] == values


def test_single_precision_has_no_spurious_digits_and_nan_is_empty():
    assert round_trip({"x": np.float32([0.1, np.nan])}) == [["x"], ["0.1"], [""]]


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)", "  =1", "\tx", "-1+1"])
def test_text_never_starts_a_formula(text):
    assert round_trip({text: [text]}) == [[f"'{text}"], [f"'{text}"]]


@pytest.mark.parametrize("text", ["a,b", 'the "best"', "two\nlines", "-0.5", "a;b", "крыло"])
def test_other_text_is_kept(text):
    assert round_trip({"label": np.array([text]), "n": [1]})[1] == [text, "1"]


def test_only_a_file_beyond_ascii_is_marked_as_utf8(tmp_path):
    write_csv({header("theta0", "deg"): [1.5], header("X"): [2]}, tmp_path / "plain.csv")
    write_blocks([{"name": ["a"]}, {"name": ["θ"]}], tmp_path / "greek.csv")
    assert (tmp_path / "plain.csv").read_bytes() == b"theta0 [deg],X\n1.5,2\n"
    assert (tmp_path / "greek.csv").read_bytes() == "name\na\nθ\n".encode("utf-8-sig")


def test_a_file_is_replaced_only_when_asked_and_only_by_a_whole_table(tmp_path):
    path = tmp_path / "table.csv"
    write_csv({"x": [1]}, path)
    with pytest.raises(InputError, match="overwrite"):
        write_csv({"x": [2]}, path)
    with pytest.raises(ValueError, match="shorter"):
        write_csv({"x": [2, 3], "y": [4]}, path, overwrite=True)
    assert [p.read_text() for p in tmp_path.iterdir()] == ["x\n1\n"]
    write_csv({"x": [2]}, path, overwrite=True)
    assert path.read_text() == "x\n2\n"
