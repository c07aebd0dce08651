import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sweep
from sweep import InputError, SweepWarning
from sweep.core.declaration import Output
from tests.support.toy import exact

A = np.array([0.5, 1.0, 2.0, 3.0, 2.2])
ERRORS = np.array([0.1, -0.3, np.nan, 0.8, -0.05])
F = exact(A, 0.5, 1.0) - ERRORS


@pytest.fixture
def banded(toy, monkeypatch):
    """The toy with a band that it refuses when mirrored, a phase, and `gain` as an output too."""

    def compute(values, options, out):
        extra = {"f_band": 0.2, "phase": np.radians(179), "gain": values["gain"]}
        toy.compute(values, options, {n: a for n, a in out.items() if n not in extra})
        for name in extra.keys() & out.keys():
            out[name][...] = extra[name]

    def unused(given, options, outputs):
        if options["mirrored"] and "f_band" in outputs:
            raise InputError("No band.")
        return set()

    more = (Output("f_band", ""), Output("phase", "", "rad"), Output("gain", ""))
    model = replace(toy.MODEL, outputs=toy.MODEL.outputs + more, compute=compute, unused=unused)
    for module in ("analysis.compare", "engine.evaluation"):
        monkeypatch.setattr(f"sweep.{module}.get_model", lambda _: model)


def written(tmp_path, text):
    (tmp_path / "tank.csv").write_text(text)
    return tmp_path / "tank.csv"


def test_the_scores_are_those_of_the_errors(banded):
    scores = sweep.compare("toy", {"a": A, "f": F}).sel(output="f")
    expected = {
        "compared": 4, "flagged": 1, "unanswered": 0, "bias": 0.1375, "median_error": 0.2,
        "rms_error": np.sqrt(0.7425 / 4), "clean_median_error": 0.1, "within_band": 0.5,
    }  # fmt: skip
    assert {name: scores[name].item() for name in expected} == pytest.approx(expected)
    assert sweep.compare("toy", {"a": A, "f": F}, mirrored=True).within_band.isnull().all()


def test_a_file_has_units_and_gaps_and_reads_as_a_frame_does(toy, tmp_path):
    text = "run;a [cm];twice [ms];f\nA;100;7000,5;\nB;200;NA;4,5\nC;300;;-\n"
    found = sweep.compare("toy", written(tmp_path, text))
    np.testing.assert_allclose(found.measured, [[7.0005, np.nan, np.nan], [np.nan, 4.5, np.nan]])
    np.testing.assert_allclose(found.predicted[1], exact(np.arange(1, 4), 0.5, 1))
    frame = pd.read_csv(tmp_path / "tank.csv", sep=";", decimal=",", na_values="-")
    with pytest.warns(SweepWarning, match="not used: run"):
        np.testing.assert_allclose(sweep.compare("toy", frame.set_index("a [cm]")).bias, found.bias)
    assert found.run.values.tolist() == ["A", "B", "C"]


def test_a_name_that_may_be_either_is_an_input_and_an_option_may_be_a_column(banded, tmp_path):
    table = written(tmp_path, "gain,mirrored,f\n2,true,0\n3,false,0\n4,true,0\n")
    found = sweep.compare("toy", table, a=1)
    assert found.output.values.tolist() == ["f"]
    np.testing.assert_allclose(found.predicted[0], exact(1, 0.5, np.arange(2, 5)) * [-1, 1, -1])


def test_a_phase_is_compared_round_the_circle(banded):
    assert np.degrees(sweep.compare("toy", {"phase [deg]": [-179]}).bias) == pytest.approx(-2)


def test_points_without_an_answer_are_counted_and_not_scored(toy):
    with pytest.warns(SweepWarning, match="invalid input"):
        scores = sweep.compare("toy", {"gain": [1, 60], "f": [0, 0]})
    assert (scores.compared, scores.unanswered, scores.bias) == (1, 1, exact(1, 0.5, 1))


def test_the_parity_plot_has_every_point_and_its_band(banded):
    axes = sweep.plot(sweep.compare("toy", {"a": A, "f": F}).sel(output="f")).axes[0]
    flagged, clean, diagonal = axes.lines
    np.testing.assert_allclose(clean.get_xydata().T, np.array([F, F + ERRORS])[:, [0, 1, 4]])
    np.testing.assert_allclose(flagged.get_xydata(), [[F[3], F[3] + 0.8]])
    np.testing.assert_allclose(np.ptp(axes.collections[0].get_segments(), axis=1), [[0, 0.4]] * 4)
    assert axes.get_xlim() == axes.get_ylim() == tuple(diagonal.get_ydata())
    assert "50% within the band" in axes.get_title()


def test_the_command_prints_scores_and_draws(cli, toy, tmp_path):
    table = written(tmp_path, f"a,f,twice\n1,{exact(1, 0, 1) - 0.25},\n")
    done = cli("compare", "toy", table, "angle=0", "--json", "-o", "parity.png")
    scores = json.loads(done.out)["f"]
    assert (scores["bias"], scores["compared"], scores["within_band"]) == (0.25, 1, None)
    assert "twice is empty" in done.err and (tmp_path / "parity.png").stat().st_size > 1000
    assert "0.25" in cli("compare", "toy", table, "angle=0").out
    assert cli("compare", "toy", table, "-o", "parity.png").code == 2


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("a,gain\n1,2\n", {}, "column named: f, twice"),
        ("a,f\n1,2\n", {"a": 1}, "Keep one"),
        ("a,f\n1,2\n", {"gain": [1, 2]}, "Make it a column"),
        ("a,f\n1,2\n", {"outputs": "twice"}, "Choose from: f"),
        ("a,f\n1,2\n,3\n", {}, "row 3, column a: the cell is empty"),
        ("a,f\n1,high\n", {}, "not a number"),
        ("a,twice [m]\n1,2\n", {}, "twice cannot be in"),
    ],
)
def test_bad_input_is_explained(toy, tmp_path, text, arguments, message):
    with pytest.raises(InputError, match=message):
        sweep.compare("toy", written(tmp_path, text), **arguments)


@pytest.mark.filterwarnings("ignore:.*not used as inputs")
@pytest.mark.parametrize(
    ("closure", "rms"), [("published", [0.119, 0.070]), ("wake", [0.154, 0.064])]
)
def test_andersons_tank_scores_as_with_a_plain_implementation(measured, closure, rms):
    scores = sweep.compare("foil", measured / "anderson-1998.csv", X=-1 / 6, closure=closure)
    np.testing.assert_allclose(scores.rms_error, rms, atol=5e-4)
