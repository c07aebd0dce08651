"""The wheel outside the checkout, and the compile cache."""

import errno
import json
import os
import shutil
import subprocess
import sys
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest

import sweep
from kernels.cache import attach_cache
from sweep.models import model_names
from tests.system.lockless import without_locks

ROOT = Path(__file__).parents[1]
CALLER = """from kernels.below.formula import formula
from kernels.jit import kernel
@kernel
def twice(x):
    return 2 * formula(x)
"""
CALLEE = """from kernels.jit import inline
@inline
def formula(x):
    return x + {}
"""
CALL = """import logging, sys
logging.basicConfig(level="INFO")
from kernels.demo.caller import twice
print(twice(eval(sys.argv[1])))
"""


def python(folder, *arguments, **environment):
    kept = {k: v for k, v in os.environ.items() if k not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    env = kept | {"PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": "1"} | environment
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, *arguments], cwd=folder, env=env, text=True, **pipes)


def finished(process):
    out, err = process.communicate(timeout=300)
    assert process.returncode == 0, err
    return out.strip(), err


def test_the_wheel_runs_its_examples_with_nowhere_to_cache(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site, home = tmp_path / "site", tmp_path / "home"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    home.touch()  # Not even root can make a folder in a file.
    before = set(site.rglob("*"))
    script = f"""
import os, sweep, sweep.cli
assert sweep.__file__.startswith({str(site)!r})
os.chdir({str(tmp_path)!r})
assert sweep.cli.main(["examples", "copies"]) == 0
assert sweep.cli.main(["run", "copies/finite_wing.toml"]) == 0
"""
    out, err = finished(python(site, "-c", script, HOME=str(home)))
    assert "finite_wing.nc" in out and "Compiling the foil" in err and "NUMBA_CACHE_DIR" in err
    assert "ground" not in err and set(site.rglob("*")) == before


@pytest.fixture
def demo(tmp_path):
    """The compile policy, with a kernel whose formula is in another package."""
    package = tmp_path / "kernels" / "demo"
    package.mkdir(parents=True)
    for shared in (ROOT / "kernels").glob("*.py"):
        shutil.copy(shared, package.parent)
    (package / "caller.py").write_text(CALLER)
    (package.parent / "below").mkdir()
    (package.parent / "below" / "formula.py").write_text(CALLEE.format(1))
    return lambda x, **more: python(tmp_path, "-c", CALL, x, HOME=str(tmp_path), **more)


def test_processes_that_race_to_fill_the_cache_agree(demo):
    arguments = ["1", "1.5", "1", "1.5"]
    for warm in (False, True):
        runs = [finished(process) for process in [demo(x) for x in arguments]]
        assert [out for out, _ in runs] == ["4", "5.0", "4", "5.0"]
        assert any("Compiling" in err for _, err in runs) != warm


def test_an_edit_to_a_callee_takes_effect_and_a_damaged_cache_is_passed_over(demo, tmp_path):
    assert finished(demo("1"))[0] == "4"
    (tmp_path / "kernels/below/formula.py").write_text(CALLEE.format(2))
    assert finished(demo("1"))[0] == "6"
    entries = list(tmp_path.glob(".cache/**/*.nbc"))
    for entry in entries:
        entry.write_bytes(entry.read_bytes()[:50])
    assert entries and finished(demo("1"))[0] == "6"


def test_a_warm_cache_is_used_without_locks(demo, tmp_path):
    runs = [finished(demo("1", **without_locks(tmp_path, errno.ENOSYS))) for _ in range(2)]
    assert [(out, "Compiling" in err) for out, err in runs] == [("4", True), ("4", False)]


def test_a_numba_that_would_not_cache_says_so(demo, tmp_path):
    finished(demo("1"))
    broken = "from numba.core import caching\ndel caching.CompileResultCacheImpl.rebuild\n"
    out, err = finished(python(tmp_path, "-c", broken + CALL, "1", HOME=str(tmp_path)))
    assert out == "4" and "cannot keep compiled code" in err
    with pytest.raises(ImportError, match="earlier Numba"):
        attach_cache(object(), finished, "demo")


def test_the_fingerprint_ignores_line_ends_and_litter(demo, tmp_path):
    script = "from kernels.source import fingerprint; print(fingerprint('demo'))"
    before = finished(python(tmp_path, "-c", script))
    for file in list(tmp_path.rglob("*.py")):
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
        for litter in (f"._{file.name}", ".DS_Store"):
            file.with_name(litter).write_bytes(b"\0\5")
    assert finished(python(tmp_path, "-c", script)) == before


@pytest.mark.slow
def test_the_main_job_runs_at_the_lowest_versions(tmp_path):
    """This downloads each dependency at its lower bound in pyproject.toml."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    bounds = [*project["dependencies"], *project["optional-dependencies"]["cluster"]]
    assert all(">=" in bound for bound in bounds)
    venv.create(tmp_path / "venv")
    lowest = tmp_path / "venv/bin/python"
    pins = [bound.replace(">=", "==") for bound in bounds]
    install = ["-m", "pip", "--python", lowest, "install", "--no-compile", "--only-binary=:all:"]
    subprocess.run([sys.executable, *install, *pins], check=True)
    env = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    job = [ROOT / "scripts/main_job.py", tmp_path / "results"]
    subprocess.run([lowest, *job], env=env, check=True)
    subprocess.run([sys.executable, *job, "--compare"], env=env, check=True)


def test_every_model_loads_from_the_cache_with_no_compiler_or_xarray():
    names = model_names()
    expected = [sweep.evaluate(name) for name in names]
    script = f"""
import json, sys, sweep.cli
for name in {names}:
    sweep.cli.main(["eval", name, "--json"])
assert not {{"xarray", "dask", "filelock", "numba.np.arraymath"}} & sys.modules.keys()
for result in map(sweep.evaluate, {names}):
    print(json.dumps({{name: array.item() for name, array in result.variables.items()}}))
"""
    out = subprocess.check_output([sys.executable, "-c", script], text=True)
    lines = list(map(json.loads, out.splitlines()))
    for printed, evaluated, result in zip(
        lines[: len(names)], lines[len(names) :], expected, strict=True
    ):
        # An output that is also an input is a coordinate in `result`.
        assert printed == {name: evaluated[name] for name in {*result.data_vars, *printed}}
        # The process that compiles a kernel calls its callees' first machine code. A cached kernel
        # brings copies that were optimised with it, and may fuse other multiplications.
        assert printed == pytest.approx(
            {name: result[name].item() for name in printed}, rel=1e-12, abs=1e-15
        )


def test_help_imports_no_heavy_library():
    _, imports = finished(python(ROOT, "-X", "importtime", "-m", "sweep", "--help"))
    modules = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "cyclopts" in modules and not modules & {"numba", "xarray", "dask", "numpy"}
