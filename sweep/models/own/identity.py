"""What a Python function's values depend on: its code, and all of the user's that it reaches.

It reads the objects and not their files, so it holds in a notebook, and a comment changes nothing.
A library counts by its version. What the function reads from files or other programs is unseen.
"""

import contextlib
import copyreg
import dis
import functools
import hashlib
import importlib
import inspect
import site
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_OURS = ("sweep", "kernels")
_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, type(...))
_CLASS_FILING = {"__dict__", "__weakref__", "__doc__", "__module__", "__firstlineno__", "_abc_impl"}


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


@functools.cache
def is_users_file(filename: str) -> bool:
    """Whether it lies outside Python, the installed libraries and this package."""
    root = Path(__file__).parents[3]
    libraries = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    folders, path = [*map(Path, libraries), *(root / name for name in _OURS)], Path(filename)
    return not filename.startswith("<frozen") and not any(map(path.is_relative_to, folders))


class Reach:
    """A walk from a function. `modules` are the user's own that it met, which workers may lack."""

    def __init__(self, function: Any) -> None:
        self.modules: set[str] = set()
        self.inverts = False
        """Whether the user's code has a `~`."""
        self._home = str(getattr(function, "__module__", "")).partition(".")[0]
        self._seen: dict[Any, tuple[int, Any]] = {}
        self.digest = digest(self._of(function))

    def _is_own(self, name: str | None) -> bool:
        """The package that holds the model counts even if it is installed."""
        module = sys.modules.get(name or "")
        if module is None or name == "__main__":
            return True
        file = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", ())), "")
        if file and is_users_file(file):
            self.modules.add(module.__name__)
            return True
        return module.__name__.partition(".")[0] == self._home

    def _of(self, thing: Any, names: tuple[str, ...] = ()) -> str:
        """`names` are those that the code at hand uses, and so may read from a module."""
        if type(thing) in _PLAIN:
            return repr(thing)
        if type(thing) in (tuple, frozenset):  # Whether equal ones are one object is chance.
            return digest(repr(self._parts(thing, names)))
        key = (id(thing), names if isinstance(thing, ModuleType) else ())
        if key in self._seen:
            return f"number {self._seen[key][0]}"
        self._seen[key] = len(self._seen), thing
        return digest(repr((type(thing).__name__, self._parts(thing, names))))

    def _parts(self, thing: Any, names: tuple[str, ...]) -> Any:
        def each(things: Any) -> list[str]:
            return [self._of(item, names) for item in things]

        if type(thing) in (set, frozenset):
            return each(sorted(thing, key=repr))
        if type(thing) in (tuple, list, dict):
            return each(thing.items() if isinstance(thing, dict) else thing)
        if (
            isinstance(thing, np.ndarray)
            and type(thing) is np.ndarray
            and not thing.dtype.hasobject
        ):
            return str(thing.dtype), thing.shape, hashlib.sha256(thing.tobytes()).hexdigest()
        if isinstance(thing, CodeType):
            shape = thing.co_code, thing.co_exceptiontable, thing.co_names, thing.co_varnames
            return shape, each(thing.co_consts)
        if isinstance(thing, ModuleType):
            if not self._is_own(thing.__name__):
                return _library(thing.__name__)
            return each((name, vars(thing)[name]) for name in names if name in vars(thing))
        if isinstance(thing, FunctionType):
            return self._function(thing)
        if isinstance(thing, type):
            if not self._is_own(thing.__module__):
                return _library(thing.__module__), thing.__qualname__
            body = [item for item in vars(thing).items() if item[0] not in _CLASS_FILING]
            return each([*thing.__bases__, *(x for x in body if x[0] != "__slotnames__")])
        if isinstance(thing, property):
            return each([thing.fget])
        if isinstance(thing, functools.cached_property):
            return each([thing.func])
        is_wrapper = inspect.getattr_static(thing, "__wrapped__", None) is not None
        if is_wrapper and not self._is_own(type(thing).__module__):  # lru_cache, numba.njit
            return each([thing.__wrapped__])
        try:
            reducer = copyreg.dispatch_table.get(type(thing))
            recipe = reducer(thing) if reducer else thing.__reduce_ex__(4)
        except Exception:  # A lock or an open file has no value to record.
            return each([type(thing), dict(thing) if hasattr(thing, "keys") else None])
        if isinstance(recipe, str):
            return recipe
        return each(list(part) if isinstance(part, Iterator) else part for part in recipe)

    def _function(self, function: FunctionType) -> Any:
        cells = []
        for cell in function.__closure__ or ():
            with contextlib.suppress(ValueError):
                cells.append(cell.cell_contents)
        if not self._is_own(function.__globals__.get("__name__")):  # It may wrap the user's own.
            inner = [self._of(cell) for cell in cells if isinstance(cell, (FunctionType, *_PLAIN))]
            return _library(function.__module__), function.__qualname__, inner
        steps = [step for code in _codes(function.__code__) for step in dis.get_instructions(code)]
        self.inverts |= any(step.opname == "UNARY_INVERT" for step in steps)
        names = tuple(dict.fromkeys(n for code in _codes(function.__code__) for n in code.co_names))
        read = dict.fromkeys(s.argval for s in steps if s.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
        reached = [
            function.__code__,
            function.__defaults__,
            function.__kwdefaults__,
            vars(function),
            *cells,
            *((name, function.__globals__[name]) for name in read if name in function.__globals__),
            *(_imported(s.argval) for s in steps if s.opname == "IMPORT_NAME"),
        ]
        return [self._of(thing, names) for thing in reached]


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _imported(name: str) -> ModuleType | None:
    try:
        return importlib.import_module(name)
    except Exception:  # The function will meet that itself, if it gets there.
        return None


def _library(module: str | None) -> str:
    package = sys.modules.get((module or "").partition(".")[0])
    return f"{module} {vars(package).get('__version__', '') if package else ''}"
