"""One run to an output. The kernel drops the lock when its process dies, however it dies.

The lock's file also names its process. On a file system without locks that name is all there is,
and it settles the matter only on the machine where the process ran.
"""

import contextlib
import os
import re
import socket
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import filelock
import psutil

from sweep.core.errors import InputError, SweepWarning
from sweep.system import native

# `holder` takes the lock for an instant, which must not turn a run away.
_ATTEMPTS = 10
_NOTE_OFFSET = 1  # Windows lets nobody else read the first byte, which is the one locked.
_NOTE = re.compile(r"(process (\d+) on (.*))\n(\d+)")


class Holder(NamedTuple):
    name: str
    certain: bool = True
    """False for a run on another machine, where there are no locks: it may have died."""


def _lock_path(output: Path) -> Path:
    return output.with_name(f"{output.name}.lock")


@contextlib.contextmanager
def locked(output: Path) -> Iterator[None]:
    """Hold `output` for this run, or refuse if another has it."""
    path, descriptor = _lock_path(output), _acquire(output)
    try:
        note = f"\nprocess {os.getpid()} on {socket.gethostname()}\n{_birth(os.getpid())}"
        with contextlib.suppress(OSError):  # A full disk is reported by what follows.
            os.ftruncate(descriptor, 0)
            native.write_at(descriptor, 0, note.encode())
            os.fsync(descriptor)  # NFS shows it to other machines only now.
        yield
    finally:
        removed = _remove(path)
        os.close(descriptor)
        if not removed:  # Windows removes no open file, and so none that the next run has locked.
            _remove(path)


def _remove(path: Path) -> bool:
    with contextlib.suppress(PermissionError):
        path.unlink(missing_ok=True)
        return True
    return False


def _acquire(output: Path) -> int:
    path = _lock_path(output)
    for _ in range(_ATTEMPTS):
        descriptor = native.open_to_write(path)
        try:
            taken = filelock.lock_descriptor(descriptor, blocking=False)
            if taken and os.path.samestat(os.fstat(descriptor), path.stat()):
                return descriptor
        except FileNotFoundError:
            pass
        except OSError:
            other = _by_note(descriptor)
            if not (other and other.certain):
                advice = (
                    f"make sure that {other.name} has ended" if other else "start no second run"
                )
                message = f"{path.absolute().parent} has no file locks for {output.name}: {advice}."
                warnings.warn(message, SweepWarning, stacklevel=2)
                return descriptor
        os.close(descriptor)
        time.sleep(0.03)
    other = holder(output) or Holder("just ended")
    raise InputError(
        f"Another run ({other.name}) is writing {output}. "
        "Wait for it, stop it, or choose another output."
    )


def holder(output: Path) -> Holder | None:
    """The live run that writes `output`, if there is one."""
    path = _lock_path(output)
    mode = "r+b" if os.access(path, os.W_OK) else "rb"  # NFS locks only what is open to write.
    with contextlib.suppress(OSError), path.open(mode) as file:
        try:
            if not filelock.lock_descriptor(file.fileno(), blocking=False):
                note = _read_note(file.fileno())
                return Holder(note[1] if note else "another process")
        except OSError:
            return _by_note(file.fileno())
    return None


def _read_note(descriptor: int) -> re.Match[str] | None:
    os.lseek(descriptor, _NOTE_OFFSET, os.SEEK_SET)
    return _NOTE.match(os.read(descriptor, 1024).decode(errors="replace"))


def _by_note(descriptor: int) -> Holder | None:
    if not (note := _read_note(descriptor)):
        return None
    name, pid, host, birth = note.groups()
    if host != socket.gethostname():
        return Holder(name, certain=False)
    return Holder(name) if abs(_birth(int(pid)) - int(birth)) <= 1 else None


def _birth(pid: int) -> int:
    """When a live process began, which tells it from a later one with its number. Otherwise 0."""
    with contextlib.suppress(psutil.Error):
        if (process := psutil.Process(pid)).status() != psutil.STATUS_ZOMBIE:
            return round(process.create_time())
    return 0
