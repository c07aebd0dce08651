"""Writing a table or a picture so that nothing is lost and no half of a file is left."""

import contextlib
import os
import uuid
from collections.abc import Iterator
from pathlib import Path

from sweep.errors import InputError

PathLike = str | os.PathLike[str]


def check_destination(path: PathLike, overwrite: bool) -> Path:
    """Refuse a path that cannot be written, before any long work is done."""
    path = Path(path).expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist. Create it first.")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not an ordinary file. Name another.")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Choose another name, or replace it with --overwrite.")
    return path


@contextlib.contextmanager
def by_rename(path: PathLike, overwrite: bool) -> Iterator[Path]:
    """A temporary path, which takes the name `path` if the block ends without an error."""
    path = check_destination(path, overwrite).resolve()
    temporary = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        yield temporary
        os.replace(temporary, check_destination(path, overwrite))
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
    finally:
        temporary.unlink(missing_ok=True)
