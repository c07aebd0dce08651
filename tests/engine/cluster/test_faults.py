"""Real processes, real signals and a disk that is really full."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import sweep
from tests.support.processes import (
    BLOCKS,
    SWEEP,
    all_ended,
    recorded,
    started,
    wait_for,
    wait_for_blocks,
    workers_of,
)
from tests.support.sweeps import assert_same

RUN = ["run", "c.toml", "-o", "out"]


def assert_resumes(cli, expected, *flags, output="out"):
    done = recorded(output)
    assert 0 < done < BLOCKS and not Path(output).exists()
    run = cli("run", "c.toml", "-o", output, *flags)
    assert run.code == 0 and f" {done * 1000:,} points\n" in run.out, run
    assert_same(sweep.open(output), expected)


@pytest.mark.parametrize(
    ("sent", "code", "flags"),
    [
        (signal.SIGINT, 130, []),
        (signal.SIGTERM, 1, []),
        (signal.SIGKILL, -9, []),
        (signal.SIGKILL, -9, ["--shards"]),
    ],
)
def test_a_stopped_run_goes_on(cli, expected, sent, code, flags):
    with started(*SWEEP, *RUN, *flags) as process:
        wait_for_blocks(process, "out")
        process.send_signal(sent)
        _, errors = process.communicate(timeout=60)
    assert process.returncode == code and "Traceback" not in errors
    assert_resumes(cli, expected, *flags)
    assert sorted(os.listdir()) == ["c.toml", "out"]


@pytest.mark.parametrize("step", ["os.mkdir", "os.replace", "os.pwrite", "datafile.complete"])
def test_a_kill_just_after_any_step_of_storing_is_survived(cli, expected, step):
    script = f"""
import os, sweep
from sweep.store import datafile
real = {step}
def fatal(*arguments):
    real(*arguments)
    os.kill(os.getpid(), 9)
{step} = fatal
sweep.run("c.toml", "out")
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == -9
    assert not Path("out").exists() and cli(*RUN).code == 0
    assert_same(sweep.open("out"), expected)


def test_a_second_run_is_refused_only_while_the_first_lives(cli, expected):
    with started(*SWEEP, *RUN) as process:
        wait_for_blocks(process, "out")
        process.send_signal(signal.SIGSTOP)
        second = cli(*RUN, "--overwrite")
        assert second.code == 2 and f"process {process.pid}" in second.err
        assert "running" in cli("status", "out").out
        assert sweep.open("out", partial=True).CT.count() >= 5000
    assert_resumes(cli, expected)


@pytest.mark.parametrize("whole_group", [True, False])
def test_workers_end_with_their_client(cli, expected, whole_group):
    """Ctrl-C reaches the whole group; SIGKILL only the client."""
    with started(*SWEEP, *RUN, "--workers", 1) as process:
        wait_for_blocks(process, "out")
        workers = workers_of(process)
        os.killpg(process.pid, signal.SIGINT) if whole_group else process.kill()
        _, errors = process.communicate(timeout=60)
        wait_for(lambda: all_ended(workers), 60)
    assert len(workers) == 1
    if whole_group:
        assert process.returncode == 130 and "Traceback" not in errors, errors
    assert_resumes(cli, expected)


@pytest.fixture
def small_disk():
    Path("disk").mkdir()
    disk = Path("disk").absolute()
    mount = ["mount", "-t", "tmpfs", "-o", "size=40m", "tmpfs", disk]
    if sys.platform != "linux" or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("cannot mount a small disk here")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


@pytest.mark.parametrize("flags", [[], ["--shards"]])
def test_a_full_disk_stops_the_run_and_loses_nothing(cli, expected, small_disk, flags):
    with started(*SWEEP, "run", "c.toml", "-o", "disk/out", *flags) as process:
        wait_for_blocks(process, "disk/out")
        process.send_signal(signal.SIGSTOP)
        with pytest.raises(OSError):
            (small_disk / "filler").write_bytes(bytes(40 * 2**20))
        process.send_signal(signal.SIGCONT)
        _, errors = process.communicate(timeout=60)
    assert process.returncode == 1 and "No space left" in errors and "Traceback" not in errors
    (small_disk / "filler").unlink()
    assert_resumes(cli, expected, *flags, output="disk/out")


def test_ctrl_c_does_not_wait_for_a_slow_block():
    """The block here never ends."""
    script = """
import pathlib, threading, sweep.cli, sweep.engine.tasks
def stuck(*_):
    pathlib.Path("began").touch()
    threading.Event().wait()
sweep.engine.tasks.compute_into = stuck
sweep.cli.launch()
"""
    with started(sys.executable, "-c", script, *RUN) as process:
        wait_for(Path("began").exists)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
