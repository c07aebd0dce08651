"""[cluster]: job scripts for each batch system, and a real one-node SLURM."""

import os
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

import sweep
from sweep.engine.jobqueue import job_script
from tests.support.processes import CONFIG, started, wait_for
from tests.support.sweeps import assert_same

JOB = {"cores": 2, "memory": "2 GB", "walltime": "00:10:00"}


@pytest.mark.parametrize(
    ("system", "directive"),
    [("slurm", "#SBATCH -p"), ("PBS", "#PBS -q"), ("sge", "#$ -q"), ("lsf", "#BSUB -q")],
)
def test_each_system_gets_its_script(system, directive):
    extra = {"use_stdin": True} if system == "lsf" else {}
    script = job_script({"system": system, "queue": "short", **JOB, **extra})
    assert f"{directive} short" in script and "--nthreads 1" in script


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({"job_name": "a\ntouch x"}, "would not stay text"),
        ({"local_directory": "$(touch x)"}, "would not stay text"),
        ({"job_extra_directives": ["-N 1\ntouch x"]}, "one line"),
        ({"qeue": "short"}, "Did you mean 'queue'"),
        ({"system": "slrum"}, "Did you mean 'slurm'"),
        ({"jobs": 0}, "jobs = 0"),
        ({"memory": "lots"}, "lots"),
    ],
)
def test_bad_settings_are_refused(setting, words):
    with pytest.raises(sweep.InputError, match=words):
        job_script(JOB | setting)


def test_workers_arguments_are_quoted():
    assert "'a; b'" in job_script(JOB | {"worker_extra_args": ["--resources", "a; b"]})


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


def test_a_sweep_runs_on_slurm_and_leaves_no_job(slurm, cli, expected):
    cluster = """
[cluster]
system = "slurm"
jobs = 2
cores = 1
memory = "2 GB"
queue = "debug"
scheduler_options = { host = "127.0.0.1" }
worker_extra_args = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
"""
    Path("c.toml").write_text(CONFIG + cluster.replace("debug", "absent"))
    refused = cli("run", "c.toml", "--shards")
    assert refused.code == 1 and "invalid partition" in refused.err.lower()
    Path("c.toml").write_text(CONFIG + cluster)
    run = cli("run", "c.toml", "--shards")
    assert run.code == 0, run.err
    assert_same(sweep.open("c.shards"), expected)
    assert any("Registered to" in log.read_text() for log in Path().glob("slurm-*.out"))
    wait_for(lambda: not subprocess.check_output(["squeue", "-h"]), 60)
