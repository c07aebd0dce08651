"""All that differs between Linux, macOS and Windows. No other module asks which this is."""

import contextlib
import ctypes
import errno
import os
import signal
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_WINDOWS_PATIENCE_SECONDS = 3.0


def _libc(name: str) -> Any:
    """A function that only Linux's C library has, or None."""
    if sys.platform != "linux":
        return None
    return getattr(ctypes.CDLL(None, use_errno=True), name, None)


def spellings(path: Path) -> list[bytes]:
    """The bytes by which a C library may know a file that exists, the likeliest first.

    On Windows some read UTF-8 and some the local code page. The short name, on a disk that keeps
    one, is ASCII and so suits both.
    """
    names = [os.fsencode(path)]
    if sys.platform == "win32" and not str(path).isascii():
        with contextlib.suppress(UnicodeEncodeError):
            names.append(str(path).encode("mbcs"))
        short = ctypes.create_unicode_buffer(2**15)
        found = ctypes.windll.kernel32.GetShortPathNameW(str(path), short, len(short))
        if found and short.value.isascii():
            names.insert(0, short.value.encode())
    return names


def open_to_write(path: Path) -> int:
    """A descriptor of a file that is created if need be, and keeps its bytes."""
    return os.open(path, os.O_RDWR | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o666)


def write_at(descriptor: int, offset: int, data: Any) -> None:
    """Write all of `data`. Threads that share the descriptor must take turns."""
    view = memoryview(data)
    while view:
        if sys.platform == "win32":
            os.lseek(descriptor, offset, os.SEEK_SET)
            written = os.write(descriptor, view)
        else:
            written = os.pwrite(descriptor, view, offset)
        view, offset = view[written:], offset + written


def reserve(descriptor: int, size: int) -> None:
    """Claim the disk space now, which also makes the writes a third faster.

    `os.posix_fallocate` would write the whole file where the file system cannot reserve.
    """
    if fallocate := _libc("fallocate64"):
        failed = fallocate(descriptor, 0, ctypes.c_int64(0), ctypes.c_int64(size))
        if failed and (code := ctypes.get_errno()) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise OSError(code, os.strerror(code))


def bytes_held(path: Path) -> int:
    """The room that a file takes on its disk."""
    if sys.platform == "win32":
        return path.stat().st_size
    return path.stat().st_blocks * 512


def sync(path: Path) -> None:
    """Wait until a file or folder would survive a power cut."""
    descriptor = os.open(path, os.O_RDWR if sys.platform == "win32" else os.O_RDONLY)
    try:
        if sys.platform == "darwin":  # Its fsync leaves the data in the drive's own cache.
            import fcntl

            with contextlib.suppress(OSError):  # A network share has only fsync.
                fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def rename(source: Path, target: Path) -> None:
    """Rename over `target`.

    Windows refuses while either is open, and a virus scanner opens each new file for a moment.
    """
    deadline = time.monotonic() + _WINDOWS_PATIENCE_SECONDS
    while True:
        try:
            return os.replace(source, target)
        except PermissionError:
            if sys.platform != "win32":
                raise
            if time.monotonic() > deadline:
                raise PermissionError(
                    f"{target} cannot be replaced while another program has it open. Close it there"
                ) from None
            time.sleep(0.05)


def memory_limits(root: Path = Path("/")) -> Iterator[int]:
    """The limits of the control groups, of either version, that a container or job sets."""
    lines = []
    with contextlib.suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    for _, controllers, path in (line.split(":", 2) for line in lines):
        if controllers and "memory" not in controllers.split(","):
            continue
        name = "memory.limit_in_bytes" if controllers else "memory.max"
        group = Path(path.lstrip("/"))
        for folder in (group, *group.parents):
            with contextlib.suppress(OSError, ValueError):
                yield int((root / "sys/fs/cgroup" / controllers / folder / name).read_text())


def keep_freed_memory() -> None:
    """Dask has glibc hand freed memory back at once, and each block would fault it in again."""
    trim_threshold, mmap_threshold = -1, -3
    if mallopt := _libc("mallopt"):
        mallopt(trim_threshold, 2**27)
        mallopt(mmap_threshold, 2**25)


@contextlib.contextmanager
def children_ignore_interrupts() -> Iterator[None]:
    """Processes started now never see Ctrl-C. It reaches their parent, which stops them."""
    with contextlib.ExitStack() as stack:
        if sys.platform == "win32":
            ignore = ctypes.windll.kernel32.SetConsoleCtrlHandler
            ignore(None, True)
            stack.callback(ignore, None, False)
        else:
            from multiprocessing import resource_tracker

            resource_tracker.ensure_running()  # Starting it would unblock the signal.
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield
