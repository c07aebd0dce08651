"""Files that appear whole or not at all."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

from sweep.core.errors import InputError
from sweep.system.native import rename, sync

PathLike = str | os.PathLike[str]


def check_target(path: Path, overwrite: bool) -> None:
    """Refuse a path that cannot be written, or that holds something and may not be replaced."""
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist. Create it, or choose another.")
    if not os.access(path.parent, os.W_OK | os.X_OK):
        raise InputError(f"The folder {path.parent} cannot be written. Choose another.")
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise InputError(f"{path} is not a regular file. Choose another name.")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Choose another name, or replace it with --overwrite.")


def check_destination(path: PathLike, overwrite: bool) -> Path:
    """`check_target` for one file, to be called before any long work is done."""
    path = Path(path).expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give a file's name.")
    check_target(path, overwrite)
    return path


def sync_folder(folder: Path) -> None:
    with contextlib.suppress(OSError):  # Windows and some network file systems cannot.
        sync(folder)


@contextlib.contextmanager
def by_rename(path: Path) -> Iterator[Path]:
    """A temporary path to write, which becomes `path` once it is whole and on disk."""
    name = path.name.encode("ascii", "ignore").decode()  # Any library can spell that.
    temporary = path.with_name(f".{name}.{secrets.token_hex(4)}.tmp")
    try:
        yield temporary
        sync(temporary)
        rename(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)
