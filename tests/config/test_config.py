import math
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sweep
from sweep.config.axes import read_axis
from sweep.core.declaration import Parameter
from tests.support.sweeps import assert_same

X = Parameter("x", "anything")


@given(st.integers(-500, 500), st.integers(1, 300), st.integers(2, 60))
def test_ranges_hold_the_decimals_that_a_person_types(start, step, count):
    typed = [float(f"{start + i * step}e-2") for i in range(count)]
    ends = {"start": typed[0], "stop": typed[-1]}
    assert read_axis(ends | {"num": count}, X).values.tolist() == typed
    assert read_axis(ends | {"step": step / 100}, X).values.tolist() == typed


@pytest.mark.parametrize(
    ("axis", "values"),
    [
        ({"start": 0.001, "stop": 10, "num": 5, "scale": "log"}, [0.001, 0.01, 0.1, 1, 10]),
        ({"start": 1, "stop": 16, "num": 5, "scale": "LOG"}, [1, 2, 4, 8, 16]),
        ({"start": 1, "stop": 0, "step": -0.5}, [0, 0.5, 1]),
        ({"start": 0, "stop": 1, "step": 0.3}, [0, 0.3, 0.6, 0.9]),
        ({"start": 0, "stop": math.pi, "step": math.pi / 2}, [0, math.pi / 2, math.pi]),
        ([3, "1", 2.5], [1, 2.5, 3]),
    ],
)
def test_axes_are_exact_and_ascending(axis, values):
    assert read_axis(axis, X).values.tolist() == values


CLEAN = """model = "toy"
[options]
mirrored = true
[parameters]
angle = ["-10 deg", "30 deg"]
gain = -0.5
a = { start = 0, stop = 1, num = 3 }
"""
TYPED = """Model = “toy”   # θ₀ − a comment's “text”
[Options]
mirrored = TRUE
[ parameters ]
θ₀ = [−10°, 30 deg]
GAIN\u00a0= −0.5
 A = { Start = 0, stop = "1 m", num = 3 }
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_config_as_people_save_it_reads_like_a_clean_one(toy, encoding):
    Path("clean.toml").write_text(CLEAN)
    Path("typed.toml").write_text(TYPED, encoding, newline="\r\n")
    result = sweep.run("typed.toml")
    assert result.f.dims == ("angle", "a") and result.angle_deg.values.tolist() == [-10, 30]
    assert_same(result, sweep.run("clean.toml"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[parameters]\nthetaO = 0.3", ["thetaO", "Did you mean 'theta0'"]),
        ("[parameters]\ntheta0 = 30", ["theta0 = 30", '"30 deg"']),
        ("[parameters]\nphi = [1, 90]", ["phi = 90", '"90 deg"']),
        ("[parameters]\nphi = { start = 60, stop = 120, num = 3 }", ['"60 deg"']),
        ("[parameters]\nphi = { start = '0 deg', stop = '90 deg', step = 1 }", ['"1 deg"']),
        ("[parameters]\nSh = -0.5", ["Sh = -0.5", "0 to 1000"]),
        ("[parameters]\nSh = nan", ["Sh = nan"]),
        ("[parameters]\nSh = 0,5", ["line 3", "with a point"]),
        ("[parameters]\nSh = [0,5, 0,7]", ["0 twice", "with a point"]),
        ("[parameters]\nSh = [[1]]", ["not a number"]),
        ("[parameters]\nSh = '3 deg'", ["Sh", "no unit"]),
        ("[parameters]\nSh = 1\nh0 = 1\nSt = 0.3", ["h0", "St"]),
        ("[parameters]\nSh = []", ["Sh", "empty axis"]),
        ("[parameters]\nSh = { start = 0, stop = 1, step = 0 }", ["Sh", "step = 0"]),
        ("[parameters]\nSh = { start = 1, stop = 0, step = 0.1 }", ["empty axis"]),
        ("[parameters]\nSh = { start = 0, stop = 1, step = 1e-300 }", ["at most 10,000,000"]),
        ("[parameters]\nSh = { start = 0, stop = 1, num = 10000001 }", ["10,000,001"]),
        ("[parameters]\nSh = { start = 0, stop = 1, num = 2.5 }", ["Sh.num = 2.5"]),
        ("[parameters]\nSh = { start = 0, stop = 1 }", ["num or step"]),
        ("[parameters]\nSh = { start = 0, stopp = 1, num = 2 }", ["Did you mean 'stop'"]),
        ("[parameters]\nSh = { start = 0, stop = 1, num = 2, scale = 'log' }", ["above zero"]),
        ("[parameters]\nSh = { min = 0, max = 1 }", ["[sample]"]),
        ("[parameters]\nclosure = 'wake'", ["under [options]"]),
        ("[parameters]\noutputs = ['CT']", ["above the first section"]),
        ("Sh = 1", ["under [parameters]"]),
        ("[parameter]\nSh = 1", ["Did you mean 'parameters'"]),
        ("[options]\nclosure = 'wak'", ["Did you mean 'wake'"]),
        ("outputs = ['thrusts']", ["Did you mean 'thrust'"]),
        ("[sample]\ncount = 5", ["nothing to draw"]),
        ("[sample]\nmethod = 'sobol'", ["lacks sample.count"]),
        ("[sample]\ncount = 5\n[parameters]\nSh = { min = 2, max = 1 }", ["Swap"]),
        ("[points]\nfile = 'none.csv'", ["none.csv"]),
        ("[storage]\ndtype = 'float16'", ["storage.dtype", "float32"]),
        ("[cluster]\ncores = 2", ["lacks memory"]),
        (
            "[parameters]\nSh = { start = 0, stop = 1, num = 1e7 }\n"
            "X = { start = 0, stop = 1, num = 1e7 }",
            ["900 TB of disk"],
        ),
    ],
)
def test_bad_input_exits_2_and_leaves_no_file(cli, tmp_path, monkeypatch, text, words):
    monkeypatch.chdir(tmp_path)
    Path("bad.toml").write_text(f'model = "foil"\n{text}\n')
    run = cli("run", "bad.toml")
    assert (run.code, run.out, os.listdir()) == (2, "", ["bad.toml"])
    assert all(word in run.err for word in words), run.err


def test_a_result_larger_than_memory_is_refused(toy):
    axes = {name: np.linspace(0, 1, 10**6) for name in ("a", "angle")}
    with pytest.raises(sweep.InputError, match="9 TB of memory"):
        sweep.run({"model": "toy", "parameters": axes})


def test_a_strict_rule_refuses_a_config_and_another_flags_points(toy):
    with pytest.raises(sweep.InputError, match="gain = -200"):
        sweep.run({"model": "toy", "parameters": {"gain": [-200, 1]}})
    result = sweep.run({"model": "toy", "parameters": {"gain": [1, 30], "a": [1, 2]}})
    assert result.status.values.tolist() == [[0, 0], [0, 1]] and np.isnan(result.f[1, 1])
