import tomllib
from pathlib import Path

import pytest

import sweep
from tests.support.processes import CONFIG


@pytest.fixture(scope="session")
def expected():
    """The sweep of `c.toml` without interruption."""
    return sweep.run(tomllib.loads(CONFIG))


@pytest.fixture(autouse=True)
def config(tmp_path, monkeypatch, expected):
    monkeypatch.chdir(tmp_path)
    Path("c.toml").write_text(CONFIG)
    return "c.toml"
