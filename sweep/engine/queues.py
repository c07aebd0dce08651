"""Talking to a batch system: submitting, listing and cancelling jobs, and finding their logs."""

import contextlib
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

from sweep.core.errors import InputError, SweepError

_ANSWER_SECONDS = 120
_IDS_A_CALL = 500
_LOG_LINES, _LOG_BYTES = 15, 4000
_LOG_DIRECTIVE = re.compile(r"^#\S+ .*?(?<!\S)(?:-[oe]o?|--output|--error)[ =](\S+)", re.MULTILINE)


class Refusal(SweepError):
    """A command of the batch system failed."""


@dataclass(frozen=True)
class _System:
    submit: str
    submitted: str
    """Finds the job's id in what `submit` prints."""
    listing: str
    """A command. It is given the jobs' ids unless it names the user."""
    row: str
    """Finds a job's number and state in a line of the listing."""
    ended: str
    """The states of a job that will never run again. One that is not listed has ended too."""
    cancel: str
    harmless: str = "$^"
    """What the listing complains of when a job is gone."""


_SYSTEMS = {
    "slurm": _System(
        "sbatch",
        r"(?:batch job |^)(\d+)",
        "squeue --noheader --all --states=all --format=%i|%T|%r --user={user}",
        r"(\d+)\|(.*?)(?:\|None)?$",
        r"BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT",
        "scancel",
    ),
    "pbs": _System(
        "qsub",
        r"^(\d+\S*)\s*$",
        "qstat",
        r"(\d+)\S*\s.*\s([A-Z])\s+\S+\s*$",
        r"[CFX]",
        "qdel",
        r"Unknown Job Id|Job has finished",
    ),
    "sge": _System(
        "qsub",
        r"(?:Your job |^)(\d+)",
        "qstat -u {user}",
        r"\s*(\d+)(?:\s+\S+){3}\s+(\S+)",
        r"E",
        "qdel",
    ),
    "lsf": _System(
        "bsub",
        r"Job <(\d+)>",
        "bjobs -w",
        r"(\d+)\s+\S+\s+(\S+)",
        r"DONE|EXIT|ZOMBI",
        "bkill",
        r"is not found",
    ),
}


class Queue:
    """One batch system, by its commands."""

    def __init__(self, system: str, piped: bool = False) -> None:
        """With `piped`, a script is submitted on standard input, as LSF wants it."""
        self._system, self._piped = _SYSTEMS[system], piped
        self._where: list[str] = []
        if not shutil.which(self._system.submit):
            raise InputError(
                f"[cluster] needs the command {self._system.submit}, which this machine lacks. "
                "Run on a login node, or try the sweep here with --workers 2."
            )

    def submit(self, script: str) -> str:
        """The new job's id."""
        with tempfile.TemporaryDirectory() as folder:
            (file := Path(folder, "foil-sweep.sh")).write_bytes(os.fsencode(script))
            command = [self._system.submit, *([] if self._piped else [str(file)])]
            printed = _call(command, os.fsencode(script) if self._piped else b"")
        if not (found := re.search(self._system.submitted, printed, re.MULTILINE)):
            raise Refusal(f"{command[0]} named no job: {printed.strip()}")
        if other := re.search(r" on cluster (\S+)", printed):  # SLURM, with --clusters.
            self._where = [f"--clusters={other[1]}"]
        return found[1]

    def states(self, ids: Sequence[str]) -> dict[str, str]:
        """The state of each of these jobs that the system still lists."""
        user, listing = psutil.Process().username(), self._system.listing
        command = [word.format(user=user) for word in listing.split()] + self._where
        rows = []
        for some in [[]] if "{user}" in listing else _in_batches(ids):
            rows += _call([*command, *some], harmless=self._system.harmless).splitlines()
        listed = {found[1]: found[2] for row in rows if (found := re.match(self._system.row, row))}
        return {id: listed[_number(id)].replace("|", ": ") for id in ids if _number(id) in listed}

    def has_ended(self, state: str) -> bool:
        return bool(re.match(self._system.ended, state))

    def cancel(self, ids: Sequence[str]) -> None:
        for some in _in_batches(ids):
            with contextlib.suppress(Refusal):  # Some have ended by themselves.
                _call([self._system.cancel, *self._where, *some])


def _number(id: str) -> str:
    return id.partition(".")[0]


def _in_batches(ids: Sequence[str]) -> list[Sequence[str]]:
    return [ids[start : start + _IDS_A_CALL] for start in range(0, len(ids), _IDS_A_CALL)]


def _call(command: list[str], given: bytes = b"", harmless: str = "$^") -> str:
    # A user's own defaults for these commands would hide jobs, or change the listing's form.
    hidden = ("SQUEUE_", "SCANCEL_", "LSB_BJOBS_FORMAT")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(hidden)}
    try:
        run = subprocess.run(
            command, input=given, capture_output=True, env=environment, timeout=_ANSWER_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Refusal(f"{command[0]} failed: {error}") from None
    printed, complaints = (text.decode(errors="replace") for text in (run.stdout, run.stderr))
    lines = complaints.strip().splitlines()
    if run.returncode and not (lines and all(re.search(harmless, line) for line in lines)):
        raise Refusal(f"{command[0]} failed: {(complaints or printed).strip()}")
    return printed


def end_of_log(id: str, script: str) -> str:
    """The last lines that a job wrote, from the folders that its script names or from this one."""
    named = [Path(place.strip("\"'") + "_").parent for place in _LOG_DIRECTIVE.findall(script)]
    number = _number(id)
    pattern = re.compile(rf"(.*\D)?{number}\.(.*\.)?(out|err|log|OU|ER)|.*\.[oe]{number}")
    logs = [
        file
        for folder in dict.fromkeys([*named, Path()])
        for file in sorted(folder.glob(f"*{number}*"))
        if pattern.fullmatch(file.name)
    ]
    ends = []
    for log in logs:
        with contextlib.suppress(OSError), log.open("rb") as file:
            file.seek(max(0, log.stat().st_size - _LOG_BYTES))
            if lines := file.read().decode(errors="replace").strip().splitlines()[-_LOG_LINES:]:
                ends.append("\n  ".join([f"The end of {log}:", *lines]))
    if logs and not ends:
        return f"Its log, {logs[0]}, is empty."
    return "\n".join(ends) or "Its log was not found. Can the nodes write to the log's folder?"
