"""Resuming and reusing what the release of tests/data/format-1 computed."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import sweep
from sweep.config import loading
from sweep.core.declaration import Choice, Parameter
from sweep.models import get_model, source_fingerprint
from tests.support.sweeps import interrupt, toy_config

FORMAT_1 = Path(__file__).parents[1] / "data" / "format-1"
OLD = "21b5517bdcce9cf2-25a62341ed965350"
USES = {"resumed": ["-o", "stopped.nc"], "reused": ["-o", "stopped.nc", "--reuse", "file.nc"]}


@pytest.fixture(params=USES)
def command(request, tmp_path, monkeypatch):
    shutil.copytree(FORMAT_1, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    if request.param == "reused":
        shutil.rmtree("stopped.nc.partial")
    return request.param, ["run", "config.toml", *USES[request.param]]


def release(monkeypatch, **changes):
    model = replace(get_model("foil"), **changes)
    monkeypatch.setattr(loading, "get_model", lambda *_: model)


def test_points_that_agree_are_kept_and_both_versions_recorded(cli, command):
    run = cli(*command[1])
    assert run.code == 0 and "computed again, and agree" in run.err and command[0] in run.out
    result = sweep.open("stopped.nc")
    assert (result.earlier_kernels, result.kernels) == (OLD, source_fingerprint("foil"))
    np.testing.assert_array_equal(result.CT[0], sweep.open("file.nc").CT[0])
    np.testing.assert_allclose(result.CT, sweep.run("config.toml").CT, rtol=0, atol=1e-12)
    assert sweep.run("config.toml", reuse="stopped.nc").earlier_kernels == OLD


@pytest.mark.parametrize(("name", "change"), [("CT", 1e-6), ("status", 16)])
def test_other_values_or_flags_are_refused_with_the_difference(
    cli, command, monkeypatch, name, change
):
    def compute(values, options, out):
        get_model("foil").compute(values, options, out)
        out[name] += change

    release(monkeypatch, compute=compute)
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    run = cli(*command[1])
    assert run.code == 2 and f"{name} was " in run.err and "Sh = 0.5" in run.err
    assert {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()} == before
    if command[0] == "resumed":
        assert cli(*command[1], "--overwrite").code == 0
        assert "earlier_kernels" not in sweep.open("stopped.nc").attrs


@pytest.mark.parametrize(
    ("added", "code"), [("", 0), ("later = 3", 2), ("[options]\nnew = 'b'", 2)]
)
def test_names_that_a_release_adds_count_as_at_their_defaults(
    cli, command, monkeypatch, added, code
):
    foil = get_model("foil")
    release(
        monkeypatch,
        parameters=(*foil.parameters, Parameter("later", "added", default=2.0)),
        options=(*foil.options, Choice("new", "added", ("a", "b"))),
    )
    config = Path("config.toml")
    config.write_text(config.read_text().replace("[storage]", f"{added}\n[storage]"))
    assert cli(*command[1], "--quiet").code == code


def test_every_version_is_remembered_through_further_interruptions(toy):
    for version in ("first", "second"):
        interrupt(toy, toy_config(20), "out.nc", after=6)
        journal = Path("out.nc.partial/journal")
        journal.write_text(journal.read_text().replace(source_fingerprint("toy"), version))
    assert sweep.run(toy_config(20), "out.nc").earlier_kernels == "first second"
