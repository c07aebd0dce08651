"""A real one-node SLURM, private to each test and on loopback."""

import os
import shutil
import socket
import subprocess
from pathlib import Path

import psutil
import pytest

import sweep
from tests.support.processes import CONFIG, SWEEP, started, wait_for, wait_for_blocks
from tests.support.sweeps import assert_same

CLUSTER = """
[cluster]
system = "slurm"
cores = 1
memory = "2 GB"
queue = "debug"
scheduler_options = { host = "127.0.0.1" }
"""
SLOW_FIRST_JOB = """
import os, time
from sweep.engine import distributed
def slowly(bundle, real=distributed.run_bundle):
    time.sleep(0.5)
    return real(bundle)
if os.environ["SLURM_JOB_ID"] == "1":
    distributed.run_bundle = slowly
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    if not (shutil.which("slurmctld") and shutil.which("slurmd") and os.geteuid() == 0):
        pytest.skip("needs SLURM's daemons, and root")
    for name in ("state", "spool"):
        (tmp_path / name).mkdir()
    settings = (Path(__file__).parent / "slurm.conf").read_text().replace("STATE", str(tmp_path))
    ports = f"SlurmctldPort={free_port()}\nSlurmdPort={free_port()}\n"
    (tmp_path / "slurm.conf").write_text(settings + ports)
    monkeypatch.setenv("SLURM_CONF", str(tmp_path / "slurm.conf"))
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with started("slurmctld", "-D", **quiet), started("slurmd", "-D", "-N", "localhost", **quiet):
        wait_for(lambda: "idle" in subprocess.getoutput("sleep 0.2; sinfo -h"), 60)
        yield


def no_job_is_left():
    return wait_for(lambda: not subprocess.check_output("sleep 0.2; squeue -h", shell=True), 60)


def test_a_sweep_runs_on_slurm_and_leaves_no_job(slurm, cli, expected):
    Path("c.toml").write_text(CONFIG + CLUSTER.replace("debug", "absent"))
    refused = cli("run", "c.toml", "--shards")
    assert refused.code == 1 and "invalid partition" in refused.err.lower()
    Path("c.toml").write_text(CONFIG + CLUSTER + "jobs = 3")  # One has to wait for a core.
    run = cli("run", "c.toml", "--shards")
    assert run.code == 0, run.err
    assert_same(sweep.open("c.shards"), expected)
    assert any("Registered to" in log.read_text() for log in Path().glob("slurm-*.out"))
    assert no_job_is_left()


@pytest.mark.parametrize("logs", ["", 'log_directory = "logs"'])
def test_jobs_that_die_at_once_stop_the_run_and_show_their_log(slurm, monkeypatch, logs):
    monkeypatch.setenv("DASK_SWEEP__START_TIMEOUT", "60s")
    monkeypatch.setenv("SQUEUE_PARTITION", "another")
    dying = 'jobs = 2\njob_script_prologue = "echo no module named python >&2; exit 1"\n'
    Path("c.toml").write_text(CONFIG + CLUSTER + dying + logs)
    with started(*SWEEP, "run", "c.toml") as process:
        _, errors = process.communicate(timeout=180)
    assert process.returncode == 1 and "All jobs have ended" in errors, errors
    assert "FAILED" in errors and "  no module named python" in errors


@pytest.mark.parametrize("end", ["CANCELLED", pytest.param("TIMEOUT", marks=pytest.mark.slow)])
def test_a_sweep_outlasts_its_job_and_all_listen_on_loopback(slurm, expected, end):
    """The first job would need minutes, and SLURM's shortest wall time is one."""
    Path("slow.py").write_text(SLOW_FIRST_JOB)
    minutes = 1 if end == "TIMEOUT" else 30
    settings = f'walltime = "{minutes} min"\nworker_extra_args = "--preload slow.py"'
    Path("c.toml").write_text(CONFIG + CLUSTER + settings)
    with started(*SWEEP, "run", "c.toml") as process:
        wait_for_blocks(process, "c.nc", 2)
        here = [p for p in psutil.process_iter(["cwd"]) if p.info["cwd"] == os.getcwd()]
        sockets = [s for p in here if p.pid != os.getpid() for s in p.net_connections()]
        if end == "CANCELLED":
            subprocess.run(["scancel", "1"], check=True)
        _, errors = process.communicate(timeout=400)
    assert process.returncode == 0 and f"Job 1 ended ({end}" in errors, errors
    listening = [s.laddr.ip for s in sockets if s.status == "LISTEN"]
    assert len(listening) >= 5 and set(listening) == {"127.0.0.1"}
    assert_same(sweep.open("c.nc"), expected)
    assert no_job_is_left()


@pytest.mark.slow
def test_security_encrypts_the_links(slurm, cli, expected):
    pytest.importorskip("cryptography")
    Path("c.toml").write_text(CONFIG + CLUSTER + "security = true")
    assert cli("run", "c.toml").code == 0
    assert "tls://127.0.0.1" in Path("slurm-1.out").read_text()
    assert_same(sweep.open("c.nc"), expected)
