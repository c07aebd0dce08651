"""Fingerprints of the kernels' source, which key the compile cache and guard resumed sweeps."""

import hashlib
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parent


@cache
def fingerprint(package: str) -> str:
    """Hash of the shared modules `kernels/*.py` and of everything in `kernels/<package>/`.

    A package may therefore import the shared modules, but no other package.
    """
    files = [*_ROOT.glob("*.py"), *(_ROOT / package).rglob("*.py")]
    return hash_files(sorted(files))


def hash_files(files: list[Path]) -> str:
    """Hash of the files' names and contents, the same wherever they are installed."""
    digest = hashlib.sha256()
    for file in files:
        digest.update(file.name.encode() + b"\0" + file.read_bytes() + b"\0")
    return digest.hexdigest()[:16]
