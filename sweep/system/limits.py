"""Refusing a result that would not fit, before any work is done."""

import contextlib
import shutil
from pathlib import Path

from sweep.core.errors import InputError

_ALWAYS_FITS = 2**24


def format_bytes(size: float) -> str:
    for unit in ("B", "kB", "MB", "GB", "TB", "PB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} EB"


def free_memory() -> int:
    """What the machine has free, or what a container or batch job may use if that is less."""
    import psutil

    limits = [psutil.virtual_memory().available]
    with contextlib.suppress(OSError):
        group = Path(Path("/proc/self/cgroup").read_text().rpartition("::/")[2].strip())
        for folder in (group, *group.parents):
            with contextlib.suppress(OSError, ValueError):
                limits.append(int(Path("/sys/fs/cgroup", folder, "memory.max").read_text()))
    return int(min(limits))


def require_memory(size: int, points: int) -> None:
    if size > _ALWAYS_FITS and size > (free := free_memory()):
        raise InputError(
            f"The result ({points:,} points) needs {format_bytes(size)} of memory, and "
            f"{format_bytes(free)} is free. Use fewer points, or give sweep.run an output file."
        )


def require_disk(size: int, points: int, folder: Path) -> None:
    if size > (free := shutil.disk_usage(folder).free):
        raise InputError(
            f"The result ({points:,} points) needs {format_bytes(size)} of disk, and {folder} has "
            f"{format_bytes(free)} free. Use fewer points or outputs, another disk, or "
            'dtype = "float32" under [storage].'
        )
