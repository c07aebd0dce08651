"""A model named as "file.py:name" or "package.module:name", or registered by a package."""

import importlib
import sys
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from sweep.core.declaration import Model
from sweep.core.errors import InputError
from sweep.core.names import match_name
from sweep.models.own.definition import OwnModel
from sweep.models.own.identity import digest, is_users_file

_LOADING = threading.RLock()
_beside: dict[str, ModuleType] = {}
"""The modules that the last file imported from its own folder."""


def registered() -> dict[str, str]:
    """Short name → "package.module:name", as installed packages give them."""
    from importlib.metadata import entry_points

    return {entry.name: entry.value for entry in entry_points(group="foil_sweep.models")}


def load(reference: str, folder: Path) -> Model:
    place, _, name = (reference, "", "") if reference.endswith(".py") else reference.rpartition(":")
    with _LOADING:
        if place.endswith(".py"):
            module = _run_file((folder / Path(place).expanduser()).absolute())
        else:
            module = _running(place, lambda: importlib.import_module(place))
        models = {n: x for n, x in vars(module).items() if isinstance(x, OwnModel)}
        if not models or (name not in models and callable(getattr(module, name, None))):
            raise InputError(f"{reference} is no model. Put @sweep.model above its function.")
        if not name and len(models) > 1:
            raise InputError(f"{place} holds {', '.join(models)}. Name one: {place}:{min(models)}.")
        return declared(models[match_name(name or min(models), models, f"model in {place}")])


def declared(model: Any) -> Model:
    if isinstance(model, OwnModel):
        return model.declare()
    cure = "Put @sweep.model above it" if callable(model) else "Give a name from `sweep models`"
    raise InputError(f"{getattr(model, '__name__', model)!r:.80} is no model. {cure}.")


def _run_file(path: Path) -> ModuleType:
    """Afresh each time, with the modules beside it, so that an edit to any of them counts."""
    if not path.is_file():
        raise InputError(f"{path} does not exist. In a config, a path counts from the config.")
    for name, module in _beside.items():
        if sys.modules.get(name) is module:
            del sys.modules[name]
    _beside.clear()
    home, module = str(path.parent), ModuleType(f"{path.stem}_{digest(str(path))}")
    module.__file__, before = str(path), set(sys.modules)
    sys.modules[module.__name__] = module
    sys.path.insert(0, home)
    importlib.invalidate_caches()
    # Python's own cache misses an edit of the same length within a second.
    writes, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        _running(
            path,
            lambda: exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module)),
        )
    finally:
        sys.dont_write_bytecode = writes
        sys.path.remove(home)
        sys.path += [home] * (home not in sys.path)  # For imports inside functions.
        for name in sys.modules.keys() - before:
            file = getattr(sys.modules[name], "__file__", None) or ""
            if file.endswith(".py") and Path(file).is_relative_to(home) and is_users_file(file):
                _beside[name] = sys.modules[name]
    return module


def _running(source: object, run: Callable[[], Any]) -> Any:
    try:
        return run()
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        report = traceback.TracebackException.from_exception(error)
        report.stack[:] = [frame for frame in report.stack if is_users_file(frame.filename)]
        raise InputError(
            f"{source} cannot be loaded:\n{''.join(report.format())}"
            'Mend that. A model in a file is named as "FILE.py:name".'
        ) from error
