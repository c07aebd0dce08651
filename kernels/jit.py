"""The compile policy: every kernel is serial, releases the GIL and is cached by its source."""

import contextlib
import fcntl
import logging
import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import overload, register_jitable

from kernels.source import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# Full fastmath makes isnan false, and reassociation would let a value depend on its place in a
# vector. Fused multiply-adds and ignoring the sign of zero are safe.
_SAFE_MATH = frozenset({"contract", "nsz"})
_OPTIONS: Any = {"error_model": "numpy", "no_cfunc_wrapper": True}
_INLINED: Any = {"forceinline": True, "fastmath": set(_SAFE_MATH), **_OPTIONS}
_numba_config: Any = numba.config
_log = logging.getLogger(__name__)
_announced: set[str] = set()
_attaching = threading.Lock()  # Numba takes a cache's folder from a global.


def inline(function: Function) -> Function:
    """A formula that LLVM inlines into its callers. From Python it stays a plain function."""
    return register_jitable(**_INLINED)(function)


def inline_as(function: Callable[..., Any], body: Callable[..., Any]) -> None:
    """In kernels, `body(*arguments)` stands for `function`."""
    overload(function, jit_options=_INLINED)(lambda *numbers: body)


def kernel(function: Function) -> Function:
    """A compiled function, callable from Python and from other kernels."""
    return kernel_with()(function)


def kernel_with(
    *, variant: str = "", reorder: bool = False, owner: Callable[..., Any] | None = None
) -> Callable[[Function], Function]:
    """`kernel` with choices.

    `variant` names a closure's specialisation, and must determine all that the closure captures.
    `reorder` lets LLVM reassociate sums, which a vectorised reduction needs. `owner` is a
    function from a package above that is compiled in: the cache is keyed on its package's source.
    """

    def decorate(function: Function) -> Function:
        if variant:
            function.__qualname__ = f"{function.__name__}_{variant}"
        flags = set(_SAFE_MATH) | ({"reassoc"} if reorder else set())
        compiled = numba.njit(nogil=True, fastmath=flags, **_OPTIONS)(function)
        if not _numba_config.DISABLE_JIT:
            with _attaching:
                _attach_cache(compiled, function, _package_of(owner or function))
        return cast(Function, compiled)

    return decorate


def _package_of(function: Callable[..., Any]) -> str:
    return function.__module__.removeprefix("kernels.").partition(".")[0]


def _cache_folder(package: str) -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    root = os.environ.get("NUMBA_CACHE_DIR") or home
    return Path(root, "foil-sweep", f"{package}-{fingerprint(package)}")


def _attach_cache(compiled: Any, function: Callable[..., Any], package: str) -> None:
    """Cache under the source's hash, as Numba misses edits to a callee in another file."""
    folder, usual = _cache_folder(package), _numba_config.CACHE_DIR
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _numba_config.CACHE_DIR = str(folder)
        compiled._cache = _SharedCache(function, package)
        if not Path(compiled._cache.cache_path).is_relative_to(folder):
            raise PermissionError(folder)  # Numba fell back to a folder that ignores the hash.
    except (OSError, RuntimeError):
        compiled._cache = _NoCache(package)
    finally:
        _numba_config.CACHE_DIR = usual


def _announce(package: str, remark: str) -> None:
    if package not in _announced:
        _announced.add(package)
        _log.info("Compiling the %s kernels (%s)…", package, remark)


class _SharedCache(FunctionCache):
    """Numba's cache, made safe for processes that fill it at once and for a full disk."""

    def __init__(self, function: Callable[..., Any], package: str) -> None:
        super().__init__(function)
        self._package = package

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return signature, codegen.magic_tuple()

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba's own first imports all that compiling needs, SciPy included, which takes 0.4 s.

        Cached code needs only the runtime. tests/test_installation.py loads each model this way.
        """
        rtsys.initialize(context)
        loaded = None
        with contextlib.suppress(Exception), self._locked(fcntl.LOCK_SH):
            loaded = self._load_overload(signature, context)  # A damaged entry is a miss.
        if loaded is None:
            _announce(self._package, "kept for later runs")
        return loaded

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(OSError), self._locked(fcntl.LOCK_EX):
            try:
                super().save_overload(signature, result)
            except Exception:
                self.flush()  # Empty a damaged index, so that the next process can fill it.

    @contextlib.contextmanager
    def _locked(self, mode: int) -> Any:
        with open(Path(self.cache_path, "lock"), "a+") as lock:
            fcntl.flock(lock, mode)
            yield


class _NoCache(numba.core.caching.NullCache):
    """Stands in where the cache cannot be written."""

    def __init__(self, package: str) -> None:
        self._package = package

    def load_overload(self, signature: Any, context: Any) -> None:
        _announce(self._package, "set NUMBA_CACHE_DIR to a writable folder to keep them")
