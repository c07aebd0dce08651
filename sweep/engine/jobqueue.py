"""Keeping a sweep supplied with batch jobs, for as long as they get work done."""

import contextlib
import logging
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import dask
from dask.utils import parse_timedelta

from sweep.core.errors import InputError, SweepError
from sweep.engine.jobscript import read_cluster
from sweep.engine.queues import Queue, Refusal, end_of_log

_log = logging.getLogger(__name__)
_MOST_FAILURES = 3
# A queue is shared, so it is asked less often the longer nothing has changed.
_SOONEST_SECONDS, _LATEST_SECONDS = 2.0, 15.0
_UNLISTED = "no longer listed"


def patience(name: str, default: str) -> float:
    """Seconds, from Dask's configuration: DASK_SWEEP__LOST_TIMEOUT sets `lost-timeout`."""
    return float(parse_timedelta(dask.config.get(f"sweep.{name}", default)))


@dataclass
class _Job:
    name: str
    """Its workers' names are this, or this with "-" and a number."""
    id: str
    failures: int
    """How many jobs in a row got nothing done in its place."""
    progress: int
    """The sweep's, when it was submitted."""
    state: str = ""
    staffed: float | None = None
    """When it last had a worker."""
    refusals: int = 0
    """How often the queue has refused a job to follow it."""


class Jobs:
    """A number of places, in each of which a job that ends is followed by another.

    A job has failed if it brought no worker, or if the sweep got no further in its time. A place
    is given up after three failures in a row, or after one if no job has ever brought a worker.
    """

    def __init__(
        self,
        queue: Queue,
        script: Callable[[str], str],
        workers: Callable[[], list[str]],
        cores: int,
    ) -> None:
        """`script` writes a job of the given name, and `workers` names those connected now."""
        self._queue, self._script, self._workers, self.cores = queue, script, workers, cores
        self._submitted = 0
        self._jobs: list[_Job] = []
        self._progress, self._any_came, self._told = 0, False, ""
        self._asked = self._changed = time.monotonic()

    def submit(self, failures: int = 0) -> None:
        name = f"job{self._submitted}"
        id = self._queue.submit(self._script(name))
        self._jobs.append(_Job(name, id, failures, self._progress))
        self._submitted, self._changed = self._submitted + 1, time.monotonic()

    def cancel(self) -> None:
        self._queue.cancel([job.id for job in self._jobs])

    def tend(self, progress: int) -> None:
        """Replace the jobs that have ended, and raise if none is left. `progress` counts work."""
        self._progress, now = progress, time.monotonic()
        working = {name.partition("-")[0] for name in self._workers()}
        for job in self._jobs:
            if job.name in working:
                job.staffed, job.state, self._any_came = now, "", True
        if not (absent := [job for job in self._jobs if job.name not in working]):
            self._changed = now
        pause = min(max(_SOONEST_SECONDS, (now - self._changed) / 4), _LATEST_SECONDS)
        if absent and now - self._asked > pause:
            for job in self._ended(absent):
                self._follow(job)
            self._asked = time.monotonic()

    def _ended(self, absent: list[_Job]) -> list[_Job]:
        try:
            states = self._queue.states([job.id for job in absent])
        except Refusal as refusal:
            self._tell(f"The jobs' states are unknown, as {refusal}")
            since = time.monotonic() - patience("lost-timeout", "15s")
            return [job for job in absent if job.staffed is not None and job.staffed < since]
        ended = []
        for job in absent:
            before, job.state = job.state, states.get(job.id, _UNLISTED)
            # A listing may lag behind a submission, so a job must be missed twice.
            if self._queue.has_ended(job.state) or job.state == before == _UNLISTED:
                ended.append(job)
        waiting = Counter(job.state for job in absent if job not in ended)
        if len(absent) == len(self._jobs) and waiting and _UNLISTED not in waiting:
            counts = ", ".join(f"{count} {state}" for state, count in sorted(waiting.items()))
            self._tell(f"Jobs without a worker yet: {counts}.")
        return ended

    def _follow(self, job: _Job) -> None:
        self._queue.cancel([job.id])  # SGE keeps a job that could not start.
        self._jobs.remove(job)
        came = job.staffed is not None
        failures = 0 if came and self._progress > job.progress else job.failures + 1
        fate = f"Job {job.id} ended ({job.state or 'its workers are gone'})"
        if failures:
            fate += " with no block finished" if came else " before it brought a worker"
        if self._any_came and failures < _MOST_FAILURES:
            try:
                self.submit(failures)
                return _log.info("%s. Job %s takes its place.", fate, self._jobs[-1].id)
            except Refusal as refusal:
                # A busy queue may take the next attempt, so the old job holds the place until then.
                job.refusals += 1
                fate += f", and {refusal}"
                if job.refusals < _MOST_FAILURES:
                    return self._jobs.append(job)
        if self._jobs:
            return _log.warning("%s. It is not replaced.", fate)
        cure = "walltime and memory" if came else "job_script_prologue, python and interface"
        raise SweepError(
            f"All jobs have ended. {fate}. {end_of_log(job.id, self._script(job.name))}\n"
            f"Check {cure} under [cluster]; `sweep plan` prints the job script."
        )

    def _tell(self, news: str) -> None:
        if news != self._told:
            _log.info("%s", news)
        self._told = news


@contextlib.contextmanager
def batch_cluster(section: Mapping[str, Any]) -> Iterator[tuple[Any, Jobs]]:
    """A scheduler, and its jobs submitted. dask-jobqueue would never ask what became of them."""
    batch = read_cluster(section)
    batch.script()
    queue = Queue(batch.system, batch.system == "lsf" and batch.keywords.get("use_stdin", True))
    try:
        cluster = batch.cluster_class(silence_logs=logging.CRITICAL, **batch.keywords)
    except (RuntimeError, ValueError) as error:
        raise InputError(f"{error}\nCheck scheduler_options and interface in [cluster].") from None
    settled = {key: cluster.new_spec["options"][key] for key in ("security", "protocol")}
    address = cluster.scheduler.contact_address or cluster.scheduler_address
    jobs = Jobs(
        queue,
        lambda name: batch.script(address, name, **settled),
        lambda: [str(w["name"]) for w in list(cluster.scheduler_info["workers"].values())],
        batch.cores,
    )
    with contextlib.ExitStack() as stack:
        stack.callback(cluster.close)
        stack.callback(jobs.cancel)
        try:
            for _ in range(batch.jobs):
                jobs.submit()
        except Refusal as refusal:
            raise SweepError(f"{refusal}\nCheck [cluster].") from None
        yield cluster, jobs
