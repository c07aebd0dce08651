"""Refusing a result that would not fit, before any work is done."""

import shutil
from pathlib import Path

from sweep.core.errors import InputError
from sweep.system.native import memory_limits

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

    return int(min([psutil.virtual_memory().available, *memory_limits()]))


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
