"""The pages' commands and code run as written, and print what the pages say."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
NUMBER = re.compile(r"-?\d+\.?\d*")


def assert_same(printed, expected):
    """An optimum is flat, so its place varies in the last digits from one machine to another."""
    assert NUMBER.sub("#", printed).split() == NUMBER.sub("#", expected).split()
    numbers = [[float(number) for number in NUMBER.findall(t)] for t in (printed, expected)]
    assert numbers[0] == pytest.approx(numbers[1], rel=1e-3)


@pytest.mark.parametrize(
    "page",
    [
        "tutorial.md",
        *(pytest.param(p, marks=pytest.mark.slow) for p in ("analysis.md", "pictures.md")),
    ],
)
def test_the_page_runs(page, cli, capsys, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    monkeypatch.chdir(tmp_path)
    configs = [tomllib.loads(path.read_text("utf-8")) for path in Path("configs").glob("vehicle*")]
    text, printed = (ROOT / "docs" / page).read_text("utf-8"), None
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.S):
        if language == "toml":
            assert any(tomllib.loads(block).items() <= config.items() for config in configs)
        elif language == "text":
            assert_same(printed, block)
        elif language == "python":
            exec(block, {})
            printed = capsys.readouterr().out
        else:
            for program, *arguments in map(shlex.split, block.splitlines()):
                done = cli(*arguments)
                assert (program, done.code) == ("sweep", 0), done.err
                assert "-o" not in arguments or Path(arguments[-1]).stat().st_size > 100
                printed = done.out
    assert printed is not None
