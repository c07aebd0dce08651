"""What is done about jobs that end, and reading each system's listing. No real queue is used."""

import os
from pathlib import Path
from types import SimpleNamespace

import pytest

import sweep
from sweep.engine import jobqueue
from sweep.engine.queues import Queue, Refusal, end_of_log


class Site:
    """A queue whose jobs, workers and clock the test sets."""

    def __init__(self, monkeypatch, count):
        self.listed, self.workers, self.now, self.progress = {}, [], 0.0, 0
        self.down = self.full = False
        monkeypatch.setattr(jobqueue, "time", SimpleNamespace(monotonic=lambda: self.now))
        self.jobs = jobqueue.Jobs(self, str, lambda: self.workers, count)
        for _ in range(count):
            self.jobs.submit()

    def submit(self, name):
        if self.full:
            raise Refusal("sbatch failed: no hours left")
        self.listed[name] = "PENDING"
        return name

    def states(self, ids):
        if self.down:
            raise Refusal("squeue failed")
        return {id: self.listed[id] for id in ids if self.listed[id]}

    def has_ended(self, state):
        return state == "ENDED"

    def cancel(self, ids):
        pass

    def wait(self, seconds):
        for _ in range(seconds):
            self.now += 1
            self.jobs.tend(self.progress)

    def work(self, name, blocks):
        self.workers = [f"{name}-0"]
        self.progress += blocks
        self.wait(5)
        self.workers, self.listed[name] = [], "ENDED"


@pytest.mark.parametrize("state", ["ENDED", None])
def test_dead_jobs_stop_the_run_within_a_minute_however_long_they_queued(monkeypatch, state):
    site = Site(monkeypatch, 2)
    site.wait(10_000)
    site.listed.update(job0=state, job1=state)
    with pytest.raises(sweep.SweepError, match=r"All jobs have ended.*before it brought a worker"):
        site.wait(60)
    assert len(site.listed) == 2


def test_a_queued_job_is_waited_for_after_another_ends(monkeypatch):
    site = Site(monkeypatch, 2)
    site.work("job0", 1)
    site.wait(3600)
    assert site.listed == {"job0": "ENDED", "job1": "PENDING", "job2": "PENDING"}


def test_jobs_are_replaced_while_they_get_work_done(monkeypatch):
    site = Site(monkeypatch, 1)
    for number, blocks in enumerate([1, 0, 0, 1, 1, 0, 0]):
        site.work(f"job{number}", blocks)
        site.wait(20)
    site.work("job7", 0)
    with pytest.raises(sweep.SweepError, match=r"(?s)no block finished.*walltime"):
        site.wait(20)


def test_a_queue_that_does_not_answer_kills_no_job(monkeypatch):
    site = Site(monkeypatch, 2)
    site.down = True
    site.work("job0", 1)
    site.wait(3600)
    assert list(site.listed) == ["job0", "job1", "job2"]


def test_a_refused_replacement_is_tried_again_and_then_reported(monkeypatch):
    site = Site(monkeypatch, 1)
    site.work("job0", 1)
    site.full = True
    site.wait(2)
    site.full = False
    site.wait(5)
    site.work("job1", 1)
    site.full = True
    with pytest.raises(sweep.SweepError, match="no hours left"):
        site.wait(60)


SLURM = "71|PENDING|Priority\n72|TIMEOUT|None"
PBS = """Job id            Name             User              Time Use S Queue
----------------  ---------------- ----------------  -------- - -----
71.server         foil-sweep       user                     0 Q workq
72.server         foil-sweep       user              00:00:01 C workq
"""
SGE = """job-ID  prior   name       user   state submit/start at     queue   slots ja-task-ID
-------------------------------------------------------------------------------------
     71 0.00000 foil-sweep user   qw    01/02/2025 10:00:00             16
     72 0.55500 foil-sweep user   Eqw   01/02/2025 10:00:00             16
"""
LSF = """JOBID   USER    STAT  QUEUE      FROM_HOST   EXEC_HOST   JOB_NAME   SUBMIT_TIME
71      user    PEND  normal     login          -        foil-sweep Jan  2 10:00
72      user    EXIT  normal     login       node        foil-sweep Jan  2 10:00
"""


def stand_in(name, out, err="", code=0):
    Path(name).write_text(f"#!/bin/sh\necho '{out}'\necho '{err}' >&2\nexit {code}\n")
    Path(name).chmod(0o755)


@pytest.mark.parametrize(
    ("system", "submit", "answer", "lister", "listing", "complaint"),
    [
        ("slurm", "sbatch", "Submitted batch job 71", "squeue", SLURM, ""),
        ("pbs", "qsub", "71.server", "qstat", PBS, "qstat: Unknown Job Id 73.server"),
        ("sge", "qsub", 'Your job 71 ("foil-sweep") has been submitted', "qstat", SGE, ""),
        ("lsf", "bsub", "Job <71> is submitted.", "bjobs", LSF, "Job <73> is not found"),
    ],
)
def test_each_systems_answers_are_read(
    monkeypatch, tmp_path, system, submit, answer, lister, listing, complaint
):
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    stand_in(submit, f"Project 2025 has 300 hours left\n{answer}")
    stand_in(lister, listing, complaint, 255 if complaint else 0)
    queue = Queue(system)
    first = queue.submit("script")
    states = queue.states([first, "72", "73"])
    assert {id: queue.has_ended(state) for id, state in states.items()} == {
        first: False,
        "72": True,
    }
    stand_in(lister, "", "cannot connect to server", 1)
    with pytest.raises(Refusal, match="cannot connect"):
        queue.states([first])


@pytest.mark.parametrize(
    ("script", "log"),
    [
        ("", "foil-sweep.o71"),
        ("#PBS -e logs/", "logs/71.server.ER"),
        ("#BSUB -o logs/job0-%J.out", "logs/job0-71.out"),
    ],
)
def test_the_end_of_the_right_log_is_shown(script, log):
    Path("logs").mkdir()
    Path("slurm-171.out").write_text("another job")
    Path(log).write_bytes(b"early\n" * 1000 + b"last \xff words\n")
    shown = end_of_log("71.server", script)
    assert shown.endswith("words") and "another" not in shown and len(shown) < 300
