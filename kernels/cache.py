"""The compile cache, which stands in for Numba's own.

Numba's misses an edit to a callee in another file, and its index needs a lock, which a cluster's
file system may not have. Here each compiled signature is one file, named by a hash of all that
decides its code, and it appears by a rename. Processes that race write the same thing.
"""

import contextlib
import hashlib
import logging
import os
import pickle
import re
import sys
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from kernels.source import fingerprint, hash_files

_DIGEST_BYTES = 32
_log = logging.getLogger(__name__)
_announced: set[str] = set()


def attach_cache(compiled: Any, function: Callable[..., Any], package: str) -> None:
    """Numba has no public way to do this, so a Numba that would ignore it is refused."""
    if not isinstance(getattr(compiled, "_cache", None), NullCache):
        raise ImportError(_unknown_numba("it keeps a function's cache elsewhere"))
    with contextlib.suppress(OSError):  # A function without a file has nothing to be keyed on.
        compiled._cache = _Cache(function, package)


def _unknown_numba(reason: str) -> str:
    return (
        f"foil-sweep cannot keep compiled code with Numba {numba.__version__}: {reason}. "
        "Upgrade foil-sweep, or install an earlier Numba."
    )


def _folder(package: str) -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    root = Path(chosen, "foil-sweep") if chosen else _users_folder()
    return root / f"{package}-{fingerprint(package)}"


@cache
def _users_folder() -> Path:
    return platformdirs.user_cache_path("foil-sweep", appauthor=False)


@cache
def _hash_of(file: Path, changed: int) -> str:
    return hash_files([file])


class _Packing(CompileResultCacheImpl):
    """Numba's way to pack compiled code, without its search for a folder."""

    def __init__(self) -> None:
        pass


class _Cache(NullCache):
    def __init__(self, function: Callable[..., Any], package: str) -> None:
        code, file = function.__code__, Path(function.__code__.co_filename)
        self._package, self._folder = package, _folder(package)
        self._name = re.sub(r"\W", "_", function.__name__)[:40]
        self._identity = (
            (sys.implementation.cache_tag, numba.__version__),
            (function.__module__, function.__qualname__, code.co_firstlineno),
            _hash_of(file, file.stat().st_mtime_ns),
        )

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = repr((self._identity, str(signature), codegen.magic_tuple()))
        return self._folder / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}.nbc"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba's own first imports all that compiling needs, SciPy included, which takes 0.4 s.

        Cached code needs only the runtime. tests/test_installation.py loads each model this way.
        """
        rtsys.initialize(context)
        if content := _read(self._path(signature, context.codegen())):
            try:
                saved_for, packed = pickle.loads(content)
                if saved_for == signature:  # Two types may print alike.
                    loaded = _Packing().rebuild(context, packed)
                    if loaded is None:  # Numba would take that for a miss.
                        raise NotImplementedError("rebuild")
                    return loaded
            except Exception as error:
                warnings.warn(_unknown_numba(f"loading it raised {error!r}"), stacklevel=1)
        self._announce()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            message = f"{self._name} holds addresses of this process, so every run compiles it."
            return warnings.warn(message, stacklevel=1)
        content = dumps((signature, _Packing().reduce(result)))
        with contextlib.suppress(OSError):
            _write(self._path(signature, result.codegen), content)

    def _announce(self) -> None:
        if self._package in _announced:
            return
        _announced.add(self._package)
        try:
            _write(self._folder / "writable", b"")
            remark = "kept for later runs"
        except OSError:
            remark = "set NUMBA_CACHE_DIR to a writable folder to keep them"
        _log.info("Compiling the %s kernels (%s)…", self._package, remark)


def _read(path: Path) -> bytes | None:
    """What `_write` stored, unless it is missing or damaged."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    digest, content = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
    return content if hashlib.sha256(content).digest() == digest else None


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        temporary.write_bytes(hashlib.sha256(content).digest() + content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
