import csv
import io
import json

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.cli.detail_files import write_detail
from sweep.core.declaration import Detail

CONFIG = {
    "model": "foil",
    "outputs": ["CT", "CP", "efficiency", "alpha_max"],
    "parameters": {"St": [0.2, 0.3, 0.4], "theta0": ["20 deg", "30 deg", "40 deg"], "X": 0.0},
}


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("results") / "grid.nc"
    sweep.run(CONFIG, path)
    return path


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_best_prints_degrees_and_counts_what_it_left_out(cli, file):
    done = cli("best", file, "efficiency", "--where", "CT >= 0.5", "alpha_max ≤ 20°")
    result = sweep.open(file).load()
    fits = (result.CT >= 0.5) & (result.alpha_max <= np.radians(20)) & (result.status == 0)
    printed = dict(line.rsplit(maxsplit=1) for line in done.out.splitlines())
    assert float(printed["efficiency"]) == pytest.approx(
        result.efficiency.where(fits).max().item(), 1e-5
    )
    assert printed["theta0 [deg]"] in ("20", "30", "40")
    assert f"stalled {np.count_nonzero(result.status & 4)}" in done.err


def test_the_model_says_which_way_is_better(cli, file):
    def power(*arguments):
        return json.loads(cli("best", file, *arguments, "--allow", "all", "--json").out)[0]["CP"]

    values = sweep.open(file).CP.values
    assert (power("CP"), power("--maximize", "CP")) == (values.min(), values.max())


def test_designs_are_written_to_files(cli, file, tmp_path):
    for name in ("front.csv", "front.nc"):
        assert cli("best", file, "--pareto", "CT,CP", "-o", tmp_path / name).code == 0
    front = sweep.pareto(file, "CT", "CP")
    assert [float(r["CT"]) for r in table((tmp_path / "front.csv").read_text())] == [*front.CT]
    xr.testing.assert_equal(sweep.open(tmp_path / "front.nc"), front)
    assert cli("best", file, "-o", tmp_path / "front.csv").code == 2


def test_a_long_list_reads_as_a_short_one(cli, file, monkeypatch):
    arguments = ("best", file, "--per", "St", "--top", 2, "--allow", "stalled")
    typeset = cli(*arguments).out
    monkeypatch.setattr("sweep.cli.designs._MOST_TYPESET", 0)
    assert cli(*arguments).out.split() == typeset.split()


def test_shards_give_the_same_answers_as_a_file(cli, file, tmp_path):
    (tmp_path / "grid.toml").write_text(
        f'model = "foil"\noutputs = {json.dumps(CONFIG["outputs"])}\n[parameters]\n'
        + "".join(f"{name} = {json.dumps(v)}\n" for name, v in CONFIG["parameters"].items())
    )
    assert cli("run", tmp_path / "grid.toml", "--shards", "-o", tmp_path / "shards").code == 0
    for command, *rest in (["best", "--top", "3"], ["export", "theta0=30deg"]):
        assert cli(command, tmp_path / "shards", *rest).out == cli(command, file, *rest).out != ""


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["best", "CX"], 2, "Add CX to `outputs`"),
        (["best", "--pareto", "CT"], 2, "two outputs"),
        (["best", "--pareto", "CT,CP", "--polish"], 2, "Leave out"),
        (["best", "--where", "CT > 99"], 1, "0 meet CT > 99"),
        (["best", "-o", "best.txt"], 2, ".csv, .json or .nc"),
        (["export", "theta0=30"], 2, '"30 deg"'),
        (["export", "-o", "table.xlsx"], 2, "End its name with .csv"),
    ],
)
def test_errors_name_the_cure(cli, file, arguments, code, message):
    done = cli(arguments[0], file, *arguments[1:])
    assert (done.code, done.out) == (code, "")
    assert message in done.err


def test_a_history_is_printed_as_csv_whose_mean_is_the_output(cli):
    done = cli("history", "foil", "theta0=30deg", "--samples", 64)
    assert done.out == cli("detail", "foil", "history", "theta0=30deg", "--samples", 64).out
    rows = table(done.out)
    assert rows[16]["phase [deg]"] == "90.0"
    mean = np.mean([float(row["CT"]) for row in rows])
    assert mean == pytest.approx(sweep.evaluate("foil", theta0="30 deg").CT.item(), abs=1e-7)


def test_the_history_of_a_flagged_point_says_so(cli):
    assert "Flagged stalled" in cli("history", "foil", "theta0=0").err
    assert "Flagged" not in cli("history", "foil").err


def test_a_detail_is_written_by_its_suffix(cli, tmp_path):
    assert cli("history", "foil", "--outputs", "CT", "-o", tmp_path / "cycle.nc").code == 0
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "cycle.nc"), sweep.history("foil")[["CT"]])
    assert cli("detail", "ground_airfoil", "--samples", 21, "-o", tmp_path / "a.dat").code == 0
    assert np.loadtxt(tmp_path / "a.dat", skiprows=1).shape[1] == 2
    assert "--overwrite" in cli("detail", "ground_airfoil", "-o", tmp_path / "a.dat").err
    assert ".csv, .nc, .png" in cli("history", "foil", "-o", tmp_path / "b.dat").err
    assert "Did you mean 'history'" in cli("detail", "foil", "histroy").err


def test_a_detail_with_two_kinds_of_row_is_never_crossed(capsys):
    data = {
        "f": ("t", [1.0, 2.0]),
        "g": ("t", [3.0, 4.0]),
        "p": (("t", "s"), np.eye(2)),
        "z": ("n", [5.0]),
    }
    detail, declared = xr.Dataset(data, {"t": [0.0, 0.5]}), Detail("d", "", None, 4)
    write_detail(declared, detail, None, None, False, False)
    write_detail(declared, detail, None, "f,p", False, False)
    assert capsys.readouterr().out.split() == [
        "t,f,g", "0.0,1.0,3.0", "0.5,2.0,4.0",
        "t,f,p", "0.0,1.0,1.0", "0.0,1.0,0.0", "0.5,2.0,0.0", "0.5,2.0,1.0",
    ]  # fmt: skip
    with pytest.raises(sweep.InputError, match="different rows"):
        write_detail(declared, detail, None, "f,z", False, False)
