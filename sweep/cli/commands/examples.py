"""`sweep examples`."""

import shutil
from pathlib import Path

from sweep.cli.terminal import print_facts
from sweep.config import examples
from sweep.core.errors import InputError


def command(folder: Path | None = None, /) -> None:
    """List the example configs, or copy them into a folder.

    Parameters
    ----------
    folder
        Where to copy them. Files already there are left as they are.
    """
    files = sorted(file for file in examples.FOLDER.iterdir() if file.is_file())
    if folder is None:
        print_facts((file.name, _title(file)) for file in files if file.suffix == ".toml")
        print("\nCopy them with: sweep examples FOLDER")
        return
    if folder.is_file():
        raise InputError(f"{folder} is a file. Name a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        target = folder / file.name
        print(f"{target} exists, and is kept" if target.exists() else shutil.copyfile(file, target))


def _title(config: Path) -> str:
    """The first sentence of its opening comment."""
    comment = [
        line[1:].strip() for line in config.read_text("utf-8").splitlines() if line[:1] == "#"
    ]
    return " ".join(comment).partition(". ")[0].removesuffix(".")
