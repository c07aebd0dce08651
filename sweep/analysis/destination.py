"""Where a table or a picture goes."""

import os
from pathlib import Path

from sweep.errors import InputError
from sweep.store.writing import check_target

PathLike = str | os.PathLike[str]


def check_destination(path: PathLike, overwrite: bool) -> Path:
    """Refuse a file that cannot be written, before any long work is done."""
    path = Path(path).expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give a file's name.")
    check_target(path, overwrite)
    return path
