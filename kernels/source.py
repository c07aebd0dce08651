"""Fingerprints of the kernels' source, which key the compile cache and guard resumed sweeps."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parent
_IMPORTED = re.compile(rb"^\s*(?:from|import) kernels(?:\.| import )(\w+)", re.MULTILINE)


@cache
def fingerprint(*packages: str) -> str:
    """Hash of these packages of `kernels`, and of every one that they import, directly or not."""
    files: set[Path] = set()
    names, seen = {*packages, "jit"}, set[str]()
    while names - seen:
        seen.add(name := min(names - seen))
        for file in (*_ROOT.glob(f"{name}.py"), *_ROOT.glob(f"{name}/**/[!.]*.py")):
            files.add(file)
            names.update(imported_by(file))
    return hash_files(sorted(files, key=lambda file: file.parts))


def imported_by(file: Path) -> list[str]:
    return [name.decode() for name in _IMPORTED.findall(file.read_bytes())]


def hash_files(files: list[Path]) -> str:
    """Hash of the files' names and contents, whatever their folder and their line ends."""
    digest = hashlib.sha256()
    for file in files:
        content = file.read_bytes().replace(b"\r\n", b"\n")
        digest.update(file.name.encode() + b"\0" + content + b"\0")
    return digest.hexdigest()[:16]
