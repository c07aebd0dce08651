import csv
import json
import math

import pytest

import sweep


def rows(text):
    return list(csv.DictReader(text.splitlines()))


@pytest.mark.parametrize("method", ["linear", "cubic"])
@pytest.mark.parametrize("point", [(0.2, 0.01), (0.61, 0.4), (0.65, math.radians(25)), (1, 0.87)])
def test_a_point_equals_the_whole_tables_answer(cli, foil_file, method, point):
    Sh, theta0 = point
    run = cli("lookup", foil_file, f"Sh={Sh}", f"theta0={theta0}", "--method", method, "--json")
    lookup = sweep.Lookup(foil_file, "CT", method)
    expected = {"CT": lookup(Sh=Sh, theta0=theta0), "status": lookup.status(Sh=Sh, theta0=theta0)}
    assert json.loads(run.out) == pytest.approx(expected, abs=1e-15)


def test_a_point_with_its_gradient_and_flags(cli, foil_file):
    run = cli("lookup", foil_file, "Sh=0.9", "θ₀=5°", "--method", "cubic", "--gradient")
    shown = {line.split()[0]: line.split()[1:] for line in run.out.splitlines()}
    thrust = sweep.evaluate("foil", Sh=[0.8999, 0.9001], theta0="5°", phi="80°", h0=1).CT.values
    assert float(shown["dCT/dSh"][0]) == pytest.approx((thrust[1] - thrust[0]) / 2e-4, rel=1e-3)
    assert shown["dCT/dtheta0"][1] == "1/rad"
    assert shown["status"] == ["4", "stalled"]


def test_a_table_of_points(cli, foil_file, tmp_path):
    (tmp_path / "in.csv").write_text("case;θ₀ (°);CT\n=A1;12,5;mine\nb;60;\n", "utf-16")
    arguments = "lookup", foil_file, "--points", tmp_path / "in.csv", "Sh=0.5"
    assert "in.csv, row 3, column theta0: theta0 = 60° is outside" in cli(*arguments).err

    run = cli(*arguments, "--outside", "nan")
    first, second = rows(run.out)
    assert float(first["CT"]) == sweep.Lookup(foil_file, "CT")(Sh=0.5, theta0_deg=12.5)
    assert (first["case"], first["theta0 [deg]"], first["given CT"]) == ("'=A1", "12.5", "mine")
    assert (second["CT"], second["flags"]) == ("", "invalid_input")
    assert "1 of 2 rows" in run.err


def test_an_export_looks_itself_up(cli, foil_file, tmp_path):
    sweep.export(foil_file, tmp_path / "all.csv", outputs="CT,h0")
    arguments = "lookup", foil_file, "--points", tmp_path / "all.csv", "-o", tmp_path / "out.csv"
    assert cli(*arguments).code == 0
    answers = rows((tmp_path / "out.csv").read_text("utf-8-sig"))
    assert len(answers) == 17 * 21
    assert all(r["CT"] == r["given CT"] and r["status"] == r["given status"] for r in answers)
    assert "exists" in cli(*arguments).err


def test_error(cli, foil_file):
    found = json.loads(cli("lookup", foil_file, "--error", "--samples", 500, "--json").out)["CT"]
    assert found["max_error"] == sweep.lookup_error(foil_file, samples=500).max_error.item()
    assert found["worst_point"].keys() == {"Sh", "theta0"}
    assert f"{found['max_error']:.3g}" in cli("lookup", foil_file, "--error", "--samples", 500).out


def test_building(cli, tmp_path):
    config = tmp_path / "grid.toml"
    ranges = "Sh = {min = 0.2, max = 1}\nX = {min = 0, max = 0.5}"
    config.write_text(f'model = "foil"\n[parameters]\n{ranges}\n[lookup]\nerror = 1e-4')
    run = cli("lookup", config, "-o", tmp_path / "grid.nc")
    result = sweep.open(tmp_path / "grid.nc")
    assert f"{result.CT.size} points" in run.err
    assert f"CT: largest {result.CT.lookup_max_error:.3g} (allowed 0.0001)" in run.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "No value for Sh, theta0"),
        (["Sh=3", "theta0=0"], "outside the grid (0.2 to 1)"),
        (["Sh=0.5", "theta0=0", "--outputs", "CP"], "Choose from: CT"),
        (["Sh=0.5", "--error"], "name=value does not go with --error"),
        (["Sh=0.5", "theta0=0", "-o", "out.csv"], "--output does not go with one point"),
        (["--error", "--samples", "0"], "samples = 0"),
    ],
)
def test_bad_input(cli, foil_file, arguments, message):
    run = cli("lookup", foil_file, *arguments)
    assert run.code == 2
    assert message in run.err
