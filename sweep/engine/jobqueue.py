"""A config's [cluster]: workers from a batch system, through dask-jobqueue."""

import contextlib
import inspect
import logging
import re
import shlex
import shutil
from collections.abc import Iterator, Mapping
from typing import Any

from sweep.core.errors import InputError, SweepError
from sweep.core.names import by_declared_name, match_name

MAX_JOBS = 10_000
_SYSTEMS = ("slurm", "pbs", "sge", "lsf")
_OWN_KEYS = ("system", "jobs")
_CLUSTER_KEYS = ("scheduler_options", "shared_temp_directory")
_HIDDEN_KEYS = {"self", "scheduler", "name", "base_class_kwargs", "kwargs"}
# dask-jobqueue pastes values into the job script unquoted, so each kind is held to plain text.
_WORD = re.compile(r"[\w.,:/@%+=\-]*")
_LINE = re.compile(r"[^\x00-\x1f\x7f]*")
_PATTERNS = {
    "memory": re.compile(r"[\w. ]+"),
    "local_directory": re.compile(r"(?:[\w.,:/@%+=\-]|\$\w|\$\{\w+\})*"),
    **dict.fromkeys(("job_extra_directives", "job_directives_skip", "resource_spec"), _LINE),
    **dict.fromkeys(("shebang", "worker_extra_args"), _LINE),
    # These two are shell by their purpose.
    **dict.fromkeys(("job_script_prologue", "job_script_epilogue"), re.compile(r"(?s).*")),
}


def _cluster_class(system: str) -> Any:
    try:
        import dask_jobqueue
    except ImportError:
        raise InputError(
            "[cluster] needs dask-jobqueue: install foil-sweep with its extra `cluster`, or "
            "`pip install dask-jobqueue`."
        ) from None
    return getattr(dask_jobqueue, f"{system.upper()}Cluster")


def read_cluster(section: Mapping[str, Any]) -> tuple[Any, int, dict[str, Any]]:
    """The cluster's class, the number of jobs, and the checked keywords for dask-jobqueue."""
    system = next((value for key, value in section.items() if key.lower() == "system"), "slurm")
    cluster = _cluster_class(match_name(system, _SYSTEMS, "cluster system"))
    keys = {key for job in cluster.job_cls.__mro__[:2] for key in inspect.signature(job).parameters}
    known = [*_OWN_KEYS, *sorted(keys - _HIDDEN_KEYS), *_CLUSTER_KEYS]
    keywords = by_declared_name(section, known, "[cluster] key")
    keywords.pop("system", None)
    for key in ("cores", "memory"):
        if key not in keywords:
            raise InputError(
                f'[cluster] lacks {key}. Give a job\'s size: cores = 8, memory = "8 GB".'
            )
    jobs = keywords.pop("jobs", 1)
    counts = {"jobs": jobs, "cores": keywords["cores"], "processes": keywords.get("processes", 1)}
    for key, count in counts.items():
        if type(count) is not int or not 1 <= count <= MAX_JOBS:
            raise InputError(f"cluster.{key} = {count!r}: give a number from 1 to {MAX_JOBS:,}.")
    for key, value in keywords.items():
        _require_text(key, value)
    if "worker_extra_args" in keywords:
        keywords["worker_extra_args"] = [shlex.quote(str(a)) for a in keywords["worker_extra_args"]]
    return cluster, jobs, {"job_name": "foil-sweep", "processes": keywords["cores"]} | keywords


def _require_text(key: str, value: Any) -> None:
    pattern = _PATTERNS.get(key, _WORD)
    for item in value if isinstance(value, list | tuple) else [value]:
        if isinstance(item, str) and not pattern.fullmatch(item):
            plain = "one line" if pattern is _LINE else "no spaces, quotes or shell characters"
            raise InputError(
                f"cluster.{key} = {item!r} would not stay text in the job script. Use {plain}; "
                "commands belong in job_script_prologue."
            )


def job_script(section: Mapping[str, Any]) -> str:
    """What would be submitted, with a stand-in for the scheduler's address."""
    cluster, _, keywords = read_cluster(section)
    keywords = {key: value for key, value in keywords.items() if key not in _CLUSTER_KEYS}
    try:
        return str(cluster.job_cls("SCHEDULER", name="foil-sweep", **keywords).job_script())
    except (ValueError, TypeError, KeyError, OSError) as error:
        raise InputError(f"dask-jobqueue refuses [cluster]: {error}") from None


@contextlib.contextmanager
def batch_cluster(section: Mapping[str, Any]) -> Iterator[tuple[Any, int]]:
    """A cluster with its jobs submitted, and the number of workers that they will bring."""
    job_script(section)
    cluster_class, jobs, keywords = read_cluster(section)
    if not shutil.which(submit := cluster_class.job_cls.submit_command.split()[0]):
        raise InputError(
            f"[cluster] needs the command {submit}, which this machine lacks. Run on a login "
            "node, or try the sweep here with --workers 2."
        )
    options = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    keywords["scheduler_options"] = options | keywords.get("scheduler_options", {})
    cluster = cluster_class(silence_logs=logging.CRITICAL, **keywords)
    with contextlib.ExitStack() as stack:
        stack.callback(_close, cluster)
        try:
            cluster.sync(_submit, cluster, jobs)
        except RuntimeError as error:
            reason = str(error).rpartition("stderr:")[2].strip()
            raise SweepError(f"{submit} refused the jobs: {reason}\nCheck [cluster].") from None
        yield cluster, jobs * keywords["processes"]


def _close(cluster: Any) -> None:
    with contextlib.suppress(AssertionError):  # Dask's last check fails on a refused job.
        cluster.close()


async def _submit(cluster: Any, jobs: int) -> None:
    """Scale and wait for the submissions, whose errors `scale` alone would only log."""
    cluster.scale(jobs=jobs)
    await cluster
