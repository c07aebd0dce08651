"""File systems without locks or holes, other programs' litter, and odd names."""

import errno
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import filelock
import pytest

import sweep
from sweep.store.image import Image
from sweep.system import native
from sweep.system.lock import holder, locked
from tests.support.processes import CONFIG, SWEEP, started, wait_for_blocks
from tests.support.sweeps import assert_same, interrupt, toy_config
from tests.system.lockless import ERRORS, without_locks

LITTER = ["._journal", "._block-0000000.nc", ".nfs0001", "desktop.ini", "Thumbs.db", ".DS_Store"]
both_forms = pytest.mark.parametrize("shards", [False, True])
WITHOUT_LOCKS = """
import sweep
assert sweep.run("c.toml", "out").CT.equals(sweep.merge("out", "packed.nc", compression=1).CT)
small = {"model": "foil", "parameters": {"Sh": [1, 2]}}
assert sweep.run(small, "shards", shards=True).CT.equals(sweep.run(small).CT)
"""


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HDF5_USE_FILE_LOCKING", raising=False)


def python(script, env=None):
    return subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, text=True)


@pytest.mark.parametrize(
    "kind", ["NFS", *(pytest.param(kind, marks=pytest.mark.slow) for kind in ("Lustre", "Cray"))]
)
def test_without_locks_a_sweep_runs_resumes_and_reads(tmp_path, kind):
    env = os.environ | without_locks(tmp_path, ERRORS[kind])
    Path("c.toml").write_text(CONFIG)
    with started(*SWEEP, "run", "c.toml", "-o", "out", env=env) as process:
        wait_for_blocks(process, "out")
    run = python(WITHOUT_LOCKS, env)
    assert run.returncode == 0 and "has no file locks" in run.stderr, run.stderr
    assert_same(sweep.open("out"), sweep.run(tomllib.loads(CONFIG)))


def test_where_hdf5_insists_on_locks_results_are_read_and_the_cure_is_named(toy, tmp_path):
    total = sweep.run(toy_config(), "out").f.values.sum()
    script = (
        "import netCDF4, sweep; print(sweep.open('out').f.values.sum()); sweep.merge('out', 'b')"
    )
    run = python(script, os.environ | without_locks(tmp_path, errno.ENOLCK))
    assert float(run.stdout) == total and "HDF5_USE_FILE_LOCKING=FALSE" in run.stderr


def test_a_result_that_another_program_holds_is_read(toy):
    expected = sweep.run(toy_config(), "out").compute()
    script = "import netCDF4; f = netCDF4.Dataset('out', 'a'); print(flush=True); input()"
    with started(sys.executable, "-c", script, stdin=subprocess.PIPE) as process:
        process.stdout.readline()
        assert_same(sweep.open("out"), expected)


@pytest.mark.filterwarnings("ignore:.*no file locks")
def test_without_locks_a_live_run_is_still_known(monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(filelock, "lock_descriptor", refuse)
    output = Path("out")
    with locked(output):
        note = Path("out.lock").read_text()
        assert holder(output).certain
        with pytest.raises(sweep.InputError, match=f"process {os.getpid()}"), locked(output):
            pass
    Path("out.lock").write_text(note.rpartition("\n")[0] + "\n12345")  # The number, used again.
    assert holder(output) is None
    Path("out.lock").write_text(note.replace(" on ", " on other-"))
    assert not holder(output).certain
    with pytest.warns(sweep.SweepWarning, match="make sure that process"), locked(output):
        pass


def test_no_file_but_the_data_is_as_long_as_the_result(toy):
    """Without holes, a file takes all its length. The run here may make none that long."""
    resource = pytest.importorskip("resource")
    config = toy_config(50_000, parameters={"a": {"start": 0, "stop": 3, "num": 1000}})
    config["parameters"]["angle"] = {"start": 0, "stop": 1, "num": 1000}
    interrupt(toy, config, "out")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    reached = []

    def lift(*_):
        reached.append(resource.setrlimit(resource.RLIMIT_FSIZE, before))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(native, "reserve", lift)
        resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, before[1]))
        try:
            result = sweep.run(config, "out")
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert reached and Path("out").stat().st_size > 10**7
    assert_same(result, sweep.run(config))


def test_an_image_is_the_file_that_its_writes_would_make():
    image = Image(b"abcdef")
    with open("real", "w+b") as real:
        real.write(b"abcdef")
        for file in (image, real):
            for offset, data in [(4, b"XYZ"), (20, b"far"), (5, b"!")]:
                file.seek(offset)
                file.write(data)
            file.truncate(21)
            file.truncate(25)
    image.save(Path("saved"))
    assert Path("saved").read_bytes() == Path("real").read_bytes() == image.between(0, image.size)


@both_forms
def test_litter_stops_no_run_resume_or_overwrite(toy, shards):
    def drop_litter():
        for name in LITTER:
            Path("out.partial", name).write_bytes(b"\0\5")

    toy.HOOKS.append(drop_litter)
    interrupt(toy, toy_config(), "out", shards=shards)
    expected = sweep.run(toy_config())
    toy.HOOKS.append(drop_litter)
    for overwrite in (False, True):
        assert_same(sweep.run(toy_config(), "out", shards=shards, overwrite=overwrite), expected)
        assert os.listdir() == ["out"]


@both_forms
def test_a_users_file_in_the_unfinished_folder_is_kept(toy, shards):
    interrupt(toy, toy_config(), "out", shards=shards)
    Path("out.partial/notes.txt").write_text("mine")
    changed = toy_config(outputs=["f"])
    assert_same(sweep.run(changed, "out", shards=shards, overwrite=True), sweep.run(changed))
    assert [path.read_text() for path in Path().glob("*/notes.txt")] == ["mine"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems hold names as text")
@both_forms
def test_a_folder_whose_name_is_no_text_in_this_locale(toy, shards):
    (folder := Path(os.fsdecode(b"caf\xe9"))).mkdir()
    result = sweep.run(toy_config(), folder / "out", shards=shards)
    assert_same(result, sweep.run(toy_config()))
    (folder / "cut.nc").write_bytes(b"\x89HDF\r\n\x1a\n")
    with pytest.raises(sweep.InputError, match="cut off"):
        sweep.open(folder / "cut.nc")


@pytest.mark.parametrize(
    ("line", "file"),
    [
        ("0::/job/step", "job/memory.max"),
        ("4:memory:/job/step", "memory/job/memory.limit_in_bytes"),
    ],
)
def test_a_control_groups_limit_is_read(tmp_path, line, file):
    files = {"proc/self/cgroup": f"3:cpu:/other\n{line}\n", f"sys/fs/cgroup/{file}": "1000\n"}
    for name, text in (files | {"sys/fs/cgroup/job/step/memory.max": "max\n"}).items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    assert list(native.memory_limits(tmp_path)) == [1000]
