import importlib
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

import sweep.models
from sweep.cli import main

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


@pytest.fixture
def cli(capsys):
    """Run `sweep …` in this process: `cli("eval", "foil")` has `.code`, `.out` and `.err`."""

    def call(*arguments):
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return call


@pytest.fixture
def measured():
    """The folder of other people's data, which the project does not ship."""
    folder = Path(__file__).parents[2] / "shared" / "measured"
    if not folder.is_dir():
        pytest.skip("the measured data is not beside the checkout")
    return folder


@pytest.fixture
def toy(monkeypatch, tmp_path):
    """Adds the model `toy` to this process, and works in an empty folder."""
    module = importlib.import_module("tests.support.toy")
    monkeypatch.setitem(sweep.models.FAMILIES, "toy", "toys")
    monkeypatch.setitem(sys.modules, "sweep.models.toys.toy", module)
    monkeypatch.chdir(tmp_path)
    yield module
    module.SIZES.clear()
    module.HOOKS.clear()
