import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import sweep
from scripts.doc_tables import DOCS, filled
from sweep.models import model_names

PAGES = [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_tables_are_current_and_links_lead_somewhere(page):
    text = page.read_text("utf-8")
    assert filled(text) == text, "run `make docs`"
    for link in re.findall(r"\]\((?!http|#)([\w./-]+\.\w+)", text):
        assert (page.parent / link).exists(), link


def test_every_model_and_page_is_reached_from_the_readme():
    everything = "".join(page.read_text("utf-8") for page in PAGES)
    assert all(f"<!-- declaration: {name} -->" in everything for name in model_names())
    assert all(f"docs/{page.name}" in PAGES[0].read_text("utf-8") for page in PAGES[1:])


def test_the_examples_of_sweeps_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for config in blocks("sweeps.md", "toml"):
        assert sweep.run(tomllib.loads(config)).CT.notnull().all()
    exec(*blocks("sweeps.md", "python"), {})
    assert Path("pivot.nc").exists()


@pytest.mark.slow
def test_the_commands_from_a_laptop_to_slurm_run(tmp_path):
    script = f'sweep() {{ "{sys.executable}" -m sweep "$@"; }}\n' + "".join(
        blocks("cluster.md", "sh")
    )
    out = subprocess.check_output(["sh", "-ec", script], cwd=tmp_path, text=True)
    assert "#SBATCH" in out and "reused" in out


@pytest.mark.slow
def test_the_readmes_commands_and_model_run(tmp_path, monkeypatch):
    shutil.copytree(DOCS.parent / "configs", tmp_path / "configs")
    monkeypatch.chdir(tmp_path)
    commands = "".join(blocks("../README.md", "sh")).replace("python -m pip install .", "")
    script = (
        f'sweep() {{ "{sys.executable}" -m sweep "$@"; }}\n{commands.replace("python -m ", "")}'
    )
    assert "CT          0.54" in subprocess.check_output(["sh", "-ec", script], text=True)
    Path("readme.py").write_text(*blocks("../README.md", "python"))
    subprocess.run([sys.executable, "readme.py"], check=True)
