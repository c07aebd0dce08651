"""A config's [cluster], checked and written as a job script.

dask-jobqueue writes most of the script. What it leaves out of a system's requests is added here.
"""

import contextlib
import importlib.util
import inspect
import math
import os
import re
import shlex
import sys
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import dask
from dask.utils import parse_bytes, parse_timedelta

from sweep.core.errors import InputError, SweepWarning
from sweep.core.names import by_declared_name, match_name

MAX_JOBS = 10_000
_SYSTEMS = ("slurm", "pbs", "sge", "lsf")
_LEAST_MEMORY = 10**7
_CLUSTER_KEYS = ("scheduler_options", "shared_temp_directory", "security")
_LISTS = ("job_extra_directives", "job_directives_skip", "job_script_prologue", "worker_extra_args")
_OLD_LISTS = ("job_extra", "header_skip", "env_extra", "extra")
_HIDDEN_KEYS = {"self", "scheduler", "name", "base_class_kwargs", "kwargs"}
# dask-jobqueue pastes values into the job script unquoted, so each kind is held to plain text.
_WORD = re.compile(r"[\w.,:/@%+=\-]*")
_LINE = re.compile(r"[^\x00-\x1f\x7f]*")
_PATTERNS = {
    "memory": re.compile(r"[\w. ]+"),
    "local_directory": re.compile(r"(?:[\w.,:/@%+=\-]|\$\w|\$\{\w+\})*"),
    **dict.fromkeys(("job_extra_directives", "job_directives_skip", "resource_spec"), _LINE),
    **dict.fromkeys(("shebang", "worker_extra_args"), _LINE),
    "walltime": re.compile(r"[\w.:/\- ]*"),
    "job_script_prologue": re.compile(r"(?s).*"),  # This is shell by its purpose.
}
_CLOCK = re.compile(r"(?:(\d+)-)?(\d+):(\d\d?):(\d\d?)")
_OWN_TIMES = {
    "slurm": r"(\d+-)?\d+(:\d+){0,2}|(?i:unlimited|infinite)",
    "pbs": r"\d+(:\d+){0,2}(\.\d+)?",
    "sge": r"\d+|\d*:\d*:\d*|(?i:infinity)",
    "lsf": r"\d+(:\d+)?(/\S+)?",
}
"""The ways in which each system writes a wall time."""


@dataclass(frozen=True)
class Batch:
    """The jobs that a config asks for. `keywords` go to dask-jobqueue."""

    system: str
    jobs: int
    keywords: dict[str, Any]
    parallel_environment: str

    @property
    def cluster_class(self) -> Any:
        return _cluster_class(self.system)

    @property
    def cores(self) -> int:
        """Those that compute, in all the jobs."""
        cores, processes = self.keywords["cores"], self.keywords["processes"]
        return int(self.jobs * (cores - cores % processes))

    def script(self, scheduler: str = "SCHEDULER", name: str = "foil-sweep", **settled: Any) -> str:
        """One job's script. `settled` holds the keywords that a running scheduler decides."""
        keywords = {key: value for key, value in self.keywords.items() if key not in _CLUSTER_KEYS}
        try:
            job = self.cluster_class.job_cls(scheduler, name=name, **keywords | settled)
        except (ValueError, TypeError, KeyError, OSError) as error:
            raise InputError(f"dask-jobqueue refuses [cluster]: {error}") from None
        if self.system == "lsf" and not ({"mem", "lsf_units"} & keywords.keys()):
            # Without a unit, this means kB at one site and GB at the next.
            limit = f"#BSUB -M {_mebibytes(job.worker_memory)}MB"
            job.job_header = re.sub(r"#BSUB -M \d+\b", limit, job.job_header, count=1)
        for line in self._missing_directives(job):
            if not any(skipped in line for skipped in job.job_directives_skip):
                job.job_header += f"\n{line}"
        return str(job.job_script())

    def _missing_directives(self, job: Any) -> Iterator[str]:
        """Each gives way to a directive of the user's or the site's on the same matter."""

        def lacks(pattern: str) -> bool:
            return not re.search(pattern, job.job_header)

        cores, memory = job.worker_cores, job.worker_memory
        if self.system == "sge":
            if lacks(r" -S ") and "shebang" not in self.keywords:
                yield "#$ -S /bin/bash"  # A queue may ignore the script's first line.
            if cores > 1 and lacks(r" -pe "):
                yield f"#$ -pe {self.parallel_environment} {cores}"
            if lacks(r" -l .*(mem|rss)\w*="):
                yield f"#$ -l mem_free={_mebibytes(memory / cores)}M"  # It counts for each slot.
        elif self.system == "pbs" and lacks(r" -l .*\b(select|nodes|ncpus)="):
            size = f":mem={_mebibytes(memory)}MB" if lacks(r" -l .*mem=") else ""
            yield f"#PBS -l select=1:ncpus={cores}{size}"
        elif self.system == "lsf":
            limit = re.search(r"#BSUB -M (\w+)", job.job_header)
            if limit and lacks(r"rusage\[.*mem="):
                yield f'#BSUB -R "rusage[mem={limit[1]}]"'  # -M limits, and reserves nothing.
            if lacks(r" -oo? "):
                yield f"#BSUB -o {job.job_name}-%J.out"  # The log would go by mail.


def _mebibytes(size: float) -> int:
    return math.ceil(size / 2**20)


def _cluster_class(system: str) -> Any:
    try:
        import dask_jobqueue
    except ImportError:
        raise InputError(
            "[cluster] needs dask-jobqueue: install foil-sweep with its extra `cluster`, or "
            "`pip install dask-jobqueue`."
        ) from None
    return getattr(dask_jobqueue, f"{system.upper()}Cluster")


def read_cluster(section: Mapping[str, Any]) -> Batch:
    """Check [cluster], and join it with the site's own settings for dask-jobqueue."""
    system = next((value for key, value in section.items() if key.lower() == "system"), "slurm")
    system = match_name(system, _SYSTEMS, "cluster system")
    job_classes = _cluster_class(system).job_cls.__mro__[:2]
    keys = {key for job in job_classes for key in inspect.signature(job).parameters}
    keys |= {"parallel_environment"} if system == "sge" else set()
    known = ["system", "jobs", *sorted((keys | set(_CLUSTER_KEYS)) - _HIDDEN_KEYS)]
    keywords = by_declared_name(section, known, "[cluster] key")
    keywords.pop("system", None)
    jobs = keywords.pop("jobs", 1)
    _check_size(jobs, keywords)
    for key in keywords.keys() & {*_LISTS, *_OLD_LISTS}:
        keywords[key] = _as_list(key, keywords[key])
    for key, value in keywords.items():
        _require_text(key, value)
    environment = keywords.pop("parallel_environment", "smp")

    def site(key: str) -> Any:
        return dask.config.get(f"jobqueue.{keywords.get('config_name', system)}.{key}", None)

    if (walltime := keywords.get("walltime")) is not None:
        keywords["walltime"] = _walltime(system, str(walltime).strip())
    if "worker_extra_args" in keywords:
        keywords["worker_extra_args"] = list(map(shlex.quote, keywords["worker_extra_args"]))
    options = _scheduler_options(keywords, site("scheduler-options") or {})
    keywords["scheduler_options"] = options
    arguments = keywords.get("worker_extra_args", keywords.get("extra", site("worker-extra-args")))
    if keywords.get("worker_command", site("worker-command")) == "distributed.cli.dask_worker":
        host = None if keywords.get("interface", site("interface")) else options.get("host")
        keywords["worker_extra_args"] = _listening_narrowly(list(arguments or ()), host)
    _check_security(keywords)
    python = site("python") or shlex.quote(sys.executable)
    defaults = {"job_name": "foil-sweep", "processes": keywords["cores"], "python": python}
    return Batch(system, jobs, defaults | keywords, environment)


def _check_size(jobs: Any, keywords: Mapping[str, Any]) -> None:
    for key in ("cores", "memory"):
        if key not in keywords:
            raise InputError(
                f'[cluster] lacks {key}. Give a job\'s size: cores = 8, memory = "8 GB".'
            )
    cores, processes, memory = keywords["cores"], keywords.get("processes", 1), keywords["memory"]
    for key, count in {"jobs": jobs, "cores": cores, "processes": processes}.items():
        if type(count) is not int or not 1 <= count <= MAX_JOBS:
            raise InputError(f"cluster.{key} = {count!r}: give a number from 1 to {MAX_JOBS:,}.")
    if processes > cores:
        raise InputError(f"cluster.processes = {processes} exceeds cores = {cores}. Leave it out.")
    if idle := cores % processes:
        message = f"{processes} processes leave {idle} of a job's {cores} cores idle."
        warnings.warn(message, SweepWarning, stacklevel=2)
    with contextlib.suppress(ValueError, TypeError, AttributeError, OverflowError):
        if parse_bytes(memory) >= _LEAST_MEMORY:
            return
    raise InputError(
        f'cluster.memory = {memory!r}: give a job\'s memory with a unit, like "32 GB".'
    )


def _as_list(key: str, value: Any) -> list[str]:
    """One text is one entry, or for the workers' arguments a command line."""
    if isinstance(value, str):
        with contextlib.suppress(ValueError):
            is_command = key in ("worker_extra_args", "extra")
            return _as_list(key, shlex.split(value) if is_command else [value])
    elif isinstance(value, list | tuple) and all(isinstance(v, str | int | float) for v in value):
        return [str(item) for item in value if key != "job_directives_skip" or item != ""]
    raise InputError(f'cluster.{key} = {value!r}: give a list of texts, like ["one", "two"].')


def _walltime(system: str, given: str) -> str:
    """As given if the system reads that. Otherwise [D-]HH:MM:SS or "90 min", in its own way."""
    if re.fullmatch(_OWN_TIMES[system], given):
        return given
    total = 0
    if clock := _CLOCK.fullmatch(given):
        days, hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        total = ((24 * days + hours) * 60 + minutes) * 60 + seconds
    elif re.fullmatch(r"[\d.]+ ?[a-zA-Z]+", given):
        with contextlib.suppress(KeyError, ValueError):
            total = math.ceil(parse_timedelta(re.sub("mins?$", "minutes", given)))
    if not total:
        raise InputError(f'cluster.walltime = {given!r}: write it like "01:30:00" or "90 min".')
    if system == "lsf":
        return "{:02}:{:02}".format(*divmod(math.ceil(total / 60), 60))
    return f"{total // 3600:02}:{total // 60 % 60:02}:{total % 60:02}"


def _listening_narrowly(arguments: list[str], scheduler_host: str | None) -> list[str]:
    """Unless it is told where, a worker takes HTTP and its peers' calls on all interfaces."""
    flags = {str(argument).partition("=")[0] for argument in arguments}
    if not flags & {"--dashboard", "--dashboard-address"}:
        arguments = [*arguments, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    is_local = re.fullmatch(r"(\w+://)?(localhost|127[\d.]+)(:\d+)?", str(scheduler_host))
    if is_local and not flags & {"--host", "--interface", "--listen-address"}:
        arguments = [*arguments, "--host", "127.0.0.1"]
    return arguments


def _scheduler_options(keywords: Mapping[str, Any], site: Mapping[str, Any]) -> dict[str, Any]:
    given = keywords.get("scheduler_options", {})
    if not isinstance(given, Mapping):
        raise InputError(f'cluster.scheduler_options = {given!r}: give a table, {{ host = "…" }}.')
    options = {key.replace("-", "_"): value for key, value in site.items()}
    places = {"host", "interface"}
    if places & given.keys():  # Dask takes only one of the two.
        options = {key: value for key, value in options.items() if key not in places}
    return {"dashboard": False, "dashboard_address": "127.0.0.1:0", **options, **given}


def _check_security(keywords: dict[str, Any]) -> None:
    from distributed import Security

    security = keywords.get("security")
    if security is False:
        del keywords["security"]  # dask-jobqueue would turn on TLS with no keys.
    elif security is True:
        if not importlib.util.find_spec("cryptography"):
            raise InputError("cluster.security = true makes keys: `pip install cryptography`.")
        keywords.setdefault("shared_temp_directory", os.getcwd())
    elif not isinstance(security, Security | None):
        raise InputError(f"cluster.security = {security!r}: give true or false.")


def _require_text(key: str, value: Any) -> None:
    pattern = _PATTERNS.get(key, _WORD)
    for item in value if isinstance(value, list | tuple) else [value]:
        if isinstance(item, str) and not pattern.fullmatch(item):
            plain = "one line" if pattern is _LINE else "no spaces, quotes or shell characters"
            raise InputError(
                f"cluster.{key} = {item!r} would not stay text in the job script. Use {plain}; "
                "commands belong in job_script_prologue."
            )
