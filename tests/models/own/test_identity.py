"""Files, edits, workers and stored results."""

import functools
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep import InputError, SweepWarning
from sweep.config import examples
from sweep.engine import interpreted, runner
from sweep.models import get_model

MODEL = """
import numpy as np, sweep
from helper import bump
open("ran", "a").close()

@sweep.model(compiled={}, outputs={{"height": "m"}})
def hill(x=0.0):
    return {{"height": bump(x) - (x - 0.33) ** 2}}
"""
HELPER = "TOP = {}\ndef bump(x):\n    return TOP * (x > 99)\n"
CONFIG = """model = "hill.py:hill"
parameters.x = { start = 0, stop = 1, num = 11 }
storage.block_points = 2
"""


@pytest.fixture(params=[True, False], ids=["traced", "python"])
def project(request, tmp_path, monkeypatch):
    """A config with its model and a helper, in a folder other than the working one."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (folder := tmp_path / "project").mkdir()
    (folder / "hill.py").write_text(MODEL.format(request.param))
    (folder / "helper.py").write_text(HELPER.format(1.0))
    (folder / "hill.toml").write_text(CONFIG)
    return folder


def test_an_edit_that_changes_no_stored_point_still_stops_resuming_and_reuse(project, monkeypatch):
    config, blocks, compute = project / "hill.toml", [], runner.compute_block

    def counted(job, task):
        if len(blocks) == 3:
            blocks.append(None)
            raise KeyboardInterrupt
        blocks.append(task.index)
        return compute(job, task)

    whole = sweep.run(config, "whole.nc")
    monkeypatch.setattr(runner, "compute_block", counted)
    with pytest.raises(KeyboardInterrupt):
        sweep.run(config, "out.nc", threads=1)
    (project / "helper.py").write_text(HELPER.format(2.0))
    assert sweep.evaluate("project/hill.py:hill", x=100).height == 2 - (100 - 0.33) ** 2
    with pytest.raises(InputError, match="the model's formula: was"):
        sweep.run(config, "out.nc")
    with pytest.raises(InputError, match="has changed since"):
        sweep.run(config, reuse="whole.nc")
    (project / "helper.py").write_text("# A comment.\n" + HELPER.format(1.0))
    xr.testing.assert_equal(sweep.run(config, "out.nc", threads=1), whole)
    assert blocks.count(0) == 1
    xr.testing.assert_equal(sweep.run(config, reuse="whole.nc"), whole)


def test_a_result_needs_no_source_and_never_runs_any(project, cli):
    result = sweep.run(project / "hill.toml").assign_attrs(model="project/hill.py:hill")
    result.to_netcdf("named.nc")
    sweep.run(project / "hill.toml", "out.nc")
    os.remove("ran")
    for path in ("out.nc", "named.nc"):
        assert sweep.best(path).x == pytest.approx(0.3)
        assert sweep.Lookup(path, "height")(x=0.3) == pytest.approx(-0.0009)
        assert cli("info", path).code == 0
        for again in (functools.partial(sweep.best, polish=True), sweep.lookup_error):
            with pytest.raises(InputError, match='model="FILE'):
                again(path)
    assert not Path("ran").exists()
    model = "project/hill.py:hill"
    assert sweep.best("out.nc", polish=True, model=model).x == pytest.approx(0.33, abs=1e-4)
    assert sweep.lookup_error("out.nc", model=model, samples=200).max_error < 0.0026
    assert cli("best", "out.nc", "--polish", "--model", "foil").code == 2
    (project / "helper.py").write_text(HELPER.format(2.0))
    assert "has been edited" in cli("lookup", "out.nc", "--error", "--model", model).err


def test_a_users_model_named_foil_is_not_taken_for_the_built_in_one():
    @sweep.model(compiled=False)
    def foil(Sh=0.5):
        return {"CT": Sh}

    result = sweep.run({"model": foil, "parameters": {"Sh": [0.4, 0.6]}})
    for model in (None, "foil"):
        with pytest.raises(InputError, match="model"):
            sweep.best(result, polish=True, model=model)


NOTEBOOK = """
import dataclasses, functools, numpy as np, sweep
TABLE, NAMES = np.array([1.0, 2.0]), {"a", "b", "c"}
@dataclasses.dataclass
class Fluid:
    density: float
    def weight(self): return self.density * 9.81
WATER = Fluid(1000.0)
@functools.lru_cache
def cached(): return 4.0
def helper(x, power=2): return x**power
def formula(x=1.0): return helper(x) * TABLE[1] * WATER.weight() * cached() * len(NAMES)
"""


@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.parametrize(
    "edit",
    [
        "TABLE[1] = 3",
        "WATER.density = 1025.0",
        "Fluid.weight = lambda self: self.density",
        "def helper(x, power=3): return x**power",
        "cached = functools.lru_cache(lambda: 5.0)",
        "NAMES.add('d')",
    ],
)
def test_a_later_cell_changes_the_identity(edit, compiled):
    exec(NOTEBOOK, cells := {"__name__": "__main__"})
    model = sweep.model(cells["formula"], compiled=compiled)
    before = get_model(model).identity
    exec(NOTEBOOK, cells)
    assert get_model(model).identity == before
    exec(edit, cells)
    assert get_model(model).identity != before


def test_the_identity_is_the_same_in_another_process():
    code = NOTEBOOK + "from sweep.models import get_model\n"
    code += "print([get_model(sweep.model(formula, compiled=c)).identity for c in (0, 1)])"
    runs = [os.environ | {"PYTHONHASHSEED": seed} for seed in "12"]
    assert len({subprocess.check_output([sys.executable, "-c", code], env=e) for e in runs}) == 1


@sweep.model(compiled=False, flags={"large": "x is above 2"})
def brittle(x=1.0, count=2):
    found = {1.5: None, 2.5: np.emath.sqrt(-1)}.get(x, 1 / x * len(range(count)))
    return {
        "y": found,
        "large": x > 2,
        "area": sweep.integrate(lambda t: t ** (x - 5), 0, 1) if x > 3 else 0,
    }


def test_points_that_raise_are_flagged_and_the_first_is_shown():
    config = {"model": brittle, "parameters": {"x": [0, 1, 1.5, 2.5, 4, 5]}}
    with pytest.warns(SweepWarning, match=r"(?s)x = 0.0, count = 2.*1 / x.*ZeroDivision") as caught:
        result = sweep.run(config | {"storage": {"block_points": 1}})
    assert len(caught) == 1 and result.status.values.tolist() == [32, 0, 32, 32, 6, 4]
    np.testing.assert_array_equal(result.y, [np.nan, 2, np.nan, np.nan, 0.5, 0.4])
    with pytest.warns(SweepWarning, match="The output y is None"):
        assert sweep.function(brittle)(x=1.5)["status"] == 32


def test_a_name_that_only_some_points_return_is_not_dropped():
    @sweep.model(compiled=False)
    def uneven(x=1.0):
        return {"y": x, "stalled": True} if x > 2 else {"y": x}

    with pytest.warns(SweepWarning, match=r"(?s)x = 3.0.*'stalled'.*same names"):
        assert sweep.evaluate(uneven, x=[1, 3]).status.values.tolist() == [0, 32]


def test_slow_python_goes_to_processes_and_brings_its_traceback_back(monkeypatch):
    @sweep.model(compiled=False)
    def slow(x=0.0):
        time.sleep(0.01 * (x > 0))
        return {"process": os.getpid(), "y": 1 / (x - 7)}

    monkeypatch.setattr(interpreted, "_SECONDS_TO_START", 0.2)
    monkeypatch.setattr("dask.system.cpu_count", lambda: 2)
    assert (sweep.evaluate(slow, x=[1, 2]).process == os.getpid()).all()
    with pytest.warns(SweepWarning, match="x = 7.0"):
        found = sweep.evaluate(slow, x=np.arange(100))
    processes = set(found.process.dropna("point").values)
    assert os.getpid() not in processes and found.status.sum() == 32 and found.y[8] == 1


@pytest.mark.slow
def test_models_reach_workers_that_lack_their_source(project):
    from distributed import Client

    from sweep.engine.executors import local_cluster

    exec(NOTEBOOK, cells := {"__name__": "__main__"})
    with local_cluster(1) as cluster, Client(cluster) as client:
        config = project / "hill.toml"
        xr.testing.assert_equal(sweep.run(config, client=client), sweep.run(config))
        for compiled in (True, False):
            model = sweep.model(cells["formula"], compiled=compiled)
            found = sweep.run({"model": model, "parameters": {"x": [1, 2]}}, client=client)
            assert found.formula.values.tolist() == [model(1), model(2)]


def test_packages_register_short_names(project, monkeypatch, cli):
    (info := project / "hills-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: hills\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[foil_sweep.models]\nmound = hill:hill\n")
    monkeypatch.syspath_prepend(project)
    try:
        assert "mound" in cli("models").out and "height" in cli("models", "mound").out
        assert cli("eval", "mound", "x=0.33").out == cli("eval", "hill:hill", "x=0.33").out != ""
    finally:
        sys.modules.pop("hill"), sys.modules.pop("helper")


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        ("", "absent.py:f", "does not exist"),
        ("def f(x): return x", "own.py:f", "Put @sweep.model"),
        ("x = (", "own.py:f", "SyntaxError"),
        ("\n1 / 0", "own.py:f", "line 2"),
        ("import sweep\nhill = sweep.model(lambda x: x)", "own.py:hil", "Did you mean 'hill'"),
        ("", "no_such_package:f", "No module named"),
    ],
)
def test_a_model_that_cannot_be_loaded(text, name, words, tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    Path("own.py").write_text(text)
    found = cli("eval", name)
    assert found.code == 2 and words in found.err


def test_the_example_closure_has_the_small_amplitude_limit_and_loses_by_stalling():
    foil = sweep.function(f"{examples.FOLDER}/own_closure.py:stalling_foil")
    small = foil(St=1e-3, theta0=0.0, Cd=0.0)
    assert small["CT"] == pytest.approx(4 * np.pi / 9 * (np.pi * 1e-3) ** 2, rel=1e-5)
    assert small["efficiency"] == pytest.approx(
        2 / 3, rel=1e-4
    )  # AR/(AR + 2), by lifting-line theory.
    assert 0 < foil(theta0=0.2)["efficiency"] < foil(theta0=0.2, stall=0.6)["efficiency"] < 1


def test_lookups_solving_and_shards_take_a_users_model(project):
    model, free = "project/hill.py:hill", {"x": {"min": 0, "max": 1}}
    grid = sweep.run({"model": model, "parameters": free, "lookup": {"error": 1e-4}}, "grid.nc")
    assert sweep.Lookup(grid, "height")(x=0.5) == pytest.approx(-0.0289, abs=1e-4)
    solved = sweep.run({"model": model, "solve": {"x": free["x"] | {"where": "height == -0.25 m"}}})
    assert solved.x.item() == pytest.approx(0.83)
    assert sweep.run(project / "hill.toml", "shards", shards=True).height.units == "m"
