"""One run to an output. The kernel drops the lock when its process dies, however it dies."""

import contextlib
import fcntl
import os
import socket
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from sweep.core.errors import InputError, SweepWarning

# `holder` takes the lock for an instant, which must not turn a run away.
_ATTEMPTS = 10


def _lock_path(output: Path) -> Path:
    return output.with_name(f"{output.name}.lock")


@contextlib.contextmanager
def locked(output: Path) -> Iterator[None]:
    with _acquire(output) as file:
        try:
            file.truncate(0)
            with contextlib.suppress(OSError):  # A full disk is reported by what follows.
                os.write(file.fileno(), f"process {os.getpid()} on {socket.gethostname()}".encode())
            yield
        finally:
            _lock_path(output).unlink(missing_ok=True)


def _acquire(output: Path) -> IO[str]:
    path = _lock_path(output)
    for _ in range(_ATTEMPTS):
        file = path.open("a")
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if os.path.samestat(os.fstat(file.fileno()), path.stat()):
                return file
        except (BlockingIOError, FileNotFoundError):
            pass
        except OSError:
            message = f"{path.parent} has no file locks: start no second run on {output.name}."
            warnings.warn(message, SweepWarning, stacklevel=2)
            return file
        file.close()
        time.sleep(0.03)
    raise InputError(
        f"Another run ({holder(output) or 'just ended'}) is writing {output}. "
        "Wait for it, stop it, or choose another output."
    )


def holder(output: Path) -> str | None:
    """The live run that writes `output`, if there is one."""
    with contextlib.suppress(OSError), _lock_path(output).open() as file:
        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return file.read() or "starting"
    return None
