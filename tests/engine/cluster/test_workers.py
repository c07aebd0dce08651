import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest
from distributed import Client

import sweep
from sweep.engine.distributed import Workers
from sweep.engine.executors import local_cluster
from tests.support.processes import (
    BLOCKS,
    SWEEP,
    recorded,
    started,
    wait_for,
    wait_for_blocks,
    workers_of,
)
from tests.support.sweeps import assert_same

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.mark.parametrize("shards", [False, True])
def test_another_process_opens_the_result_while_the_client_lives(client, expected, shards):
    result = sweep.run("c.toml", "out", client=client, shards=shards)
    path = "out/block-0000000.nc" if shards else "out"
    script = f"import netCDF4; print(netCDF4.Dataset({path!r})['CT'][0, 0, 0])"
    locking = os.environ | {"HDF5_USE_FILE_LOCKING": "TRUE"}
    read = subprocess.check_output([sys.executable, "-c", script], env=locking)
    assert float(read) == expected.CT[0, 0, 0] and client.status == "running"
    assert_same(result, expected)


def test_a_sample_and_its_reuse_are_the_same_on_workers(client):
    def config(count):
        parameters = {"Sh": {"min": 0.2, "max": 2}, "X": {"min": -0.5, "max": 0.5}}
        return {"model": "foil", "parameters": parameters, "sample": {"count": count}}

    sweep.run(config(300) | {"storage": {"block_points": 70}}, "old.nc", client=client)
    assert_same(sweep.run(config(500), client=client, reuse="old.nc"), sweep.run(config(500)))


def test_few_tasks_are_in_flight_however_slow_the_writer(client):
    taken, ahead = [], []
    tasks = (taken.append(i) or i for i in range(60))
    Workers(client).each(abs, tasks, lambda _: ahead.append(len(taken) - len(ahead)))
    assert len(ahead) == 60 and max(ahead) <= 6


def test_light_tasks_travel_in_bundles_and_each_is_done_once(client, monkeypatch):
    submitted, submit, done = [], client.submit, []
    monkeypatch.setattr(client, "submit", lambda *a, **k: submitted.append(a) or submit(*a, **k))
    Workers(client).each(abs, range(2000), done.append, light=2000)
    assert sorted(done) == list(range(2000)) and len(submitted) < 200


def test_workers_with_other_code_are_refused(client, monkeypatch):
    monkeypatch.setattr("sweep.engine.tasks.source_fingerprint", lambda name: "edited")
    with pytest.raises(sweep.SweepError, match=r"Worker tcp.* runs other code"):
        sweep.run("c.toml", "out", client=client)
    assert os.listdir() == ["c.toml"]
    monkeypatch.setattr("sweep.engine.distributed.Workers.check_code", lambda *_: None)
    with pytest.raises(sweep.SweepError, match="A worker runs other code"):
        sweep.run("c.toml", "out", client=client)


def test_another_dask_is_named_as_the_cause_of_a_failure(client):
    def claim_another():
        from distributed import versions

        real = versions.get_package_info
        versions.get_package_info = lambda names: real(names) | {"dask": "2020.1.0"}

    def own_up():
        import importlib

        from distributed import versions

        importlib.reload(versions)

    client.run(claim_another)
    try:
        with pytest.warns(sweep.SweepWarning, match="dask 2020.1.0"):
            failing, working, done = Workers(client), Workers(client), []
    finally:
        client.run(own_up)
    with pytest.raises(sweep.SweepError, match=r"dask 2020\.1\.0.*same versions"):
        failing.each(abs, ["cannot be done"], done.append)
    working.each(abs, [-1], done.append)
    assert done == [1]


@contextlib.contextmanager
def slow_link(port, bytes_a_second):
    """A relay on loopback, and its address."""

    def carry(source, sink):
        with contextlib.suppress(OSError), source:
            while data := source.recv(2**14):
                time.sleep(len(data) / bytes_a_second)
                sink.sendall(data)

    def serve():
        with contextlib.suppress(OSError):
            while True:
                ends = listener.accept()[0], socket.create_connection(("127.0.0.1", port))
                for pair in (ends, ends[::-1]):
                    threading.Thread(target=carry, args=pair, daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield f"tcp://127.0.0.1:{listener.getsockname()[1]}"
        listener.shutdown(socket.SHUT_RDWR)


def test_a_slow_link_is_not_a_lost_worker(client):
    """The block takes 12 s to arrive."""
    port, done = int(client.scheduler.address.rpartition(":")[2]), []
    with slow_link(port, 10**5) as address, Client(address, set_as_default=False) as distant:
        Workers(distant).each(os.urandom, [1_200_000], done.append)
    assert list(map(len, done)) == [1_200_000]


def test_a_lost_worker_costs_only_time_and_all_listen_on_loopback(expected):
    Path("unguarded.py").write_text("import sweep\nsweep.run('c.toml', 'out', workers=2)\n")
    with started(sys.executable, "unguarded.py") as process:
        wait_for_blocks(process, "out")
        workers = workers_of(process)
        sockets = [s for p in (psutil.Process(process.pid), *workers) for s in p.net_connections()]
        workers[0].kill()
        assert process.wait(180) == 0, process.communicate()
    assert {s.laddr.ip for s in sockets if s.status == "LISTEN"} == {"127.0.0.1"}
    assert_same(sweep.open("out"), expected)


@pytest.mark.parametrize(("victim", "words"), [(1, "All workers were lost"), (0, "was lost")])
def test_with_the_cluster_lost_the_run_ends_and_resumes(cli, expected, victim, words):
    program, local = [sys.executable, "-m", "dask"], ["--host=127.0.0.1", "--no-dashboard"]
    local += ["--dashboard-address=127.0.0.1:0", "--scheduler-file=s.json"]
    impatient = os.environ | {"DASK_SWEEP__LOST_TIMEOUT": "1s"}
    with (
        started(*program, "scheduler", "--port=0", *local, **QUIET) as scheduler,
        started(*program, "worker", "--no-nanny", "--nthreads=1", *local, **QUIET) as worker,
    ):
        wait_for(lambda: Path("s.json").exists() and Path("s.json").read_text().endswith("}"))
        address = json.loads(Path("s.json").read_text())["address"]
        with started(*SWEEP, "run", "c.toml", "--scheduler", address, env=impatient) as process:
            wait_for_blocks(process, "c.nc")
            (scheduler, worker)[victim].send_signal(signal.SIGKILL)
            _, errors = process.communicate(timeout=120)
    assert process.returncode == 1 and words in errors and "Traceback" not in errors, errors
    assert 0 < recorded("c.nc") < BLOCKS and "resumed" in cli("run", "c.toml").out
    assert_same(sweep.open("c.nc"), expected)


@pytest.mark.parametrize(
    "flags", [["--workers", 0], ["--workers", "two"], ["--workers", 2, "--threads", 2]]
)
def test_bad_resources_are_refused(cli, flags):
    assert cli("run", "c.toml", *flags).code == 2 and os.listdir() == ["c.toml"]
