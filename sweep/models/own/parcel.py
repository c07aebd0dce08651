"""A user's function on its way to workers, which have neither its file nor its notebook."""

import contextlib
import functools
import io
import marshal
import pickle
import sys
import threading
from collections.abc import Callable, Iterable
from types import CodeType
from typing import Any

import cloudpickle

from sweep.core.errors import InputError
from sweep.models.own.identity import is_users_file

_PICKLING = threading.Lock()  # cloudpickle's list of modules to send whole is global.


class Parcel:
    """The function is pickled whole, with the user's own `modules`, and only when it must be."""

    def __init__(self, function: Callable[..., Any], modules: Iterable[str] = ()) -> None:
        self.function, self._modules = function, set(modules)

    @functools.cached_property
    def _packed(self) -> bytes:
        file = io.BytesIO()
        with _PICKLING, contextlib.ExitStack() as stack:
            for name in self._modules - cloudpickle.list_registry_pickle_by_value():
                if module := sys.modules.get(name):
                    cloudpickle.register_pickle_by_value(module)
                    stack.callback(cloudpickle.unregister_pickle_by_value, module)
            try:
                _Pickler(file).dump(self.function)
            except Exception as error:
                raise InputError(
                    f"The model cannot be sent to other processes ({error}). Open files and locks "
                    "inside its function, or run it with --threads 1."
                ) from None
        return file.getvalue()

    def __reduce__(self) -> Any:
        return _unpacked, (self._packed,)


@functools.lru_cache(maxsize=4)
def _unpacked(packed: bytes) -> Parcel:
    return Parcel(pickle.loads(packed))


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, thing: Any) -> Any:
        """cloudpickle drops the file names that a traceback needs, and cannot send `lru_cache`."""
        if isinstance(thing, CodeType):
            return marshal.loads, (marshal.dumps(thing),)
        if isinstance(thing, functools._lru_cache_wrapper):
            code = getattr(thing.__wrapped__, "__code__", None)
            if code and is_users_file(code.co_filename):
                return _cached, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _cached(function: Callable[..., Any], settings: dict[str, Any]) -> Callable[..., Any]:
    return functools.lru_cache(**settings)(function)
