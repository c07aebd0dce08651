"""The models. Each module here declares one as `MODEL`; the packages hold their parts."""

import importlib
import pkgutil
from functools import cache

from sweep.declaration import Model
from sweep.inputs.names import match_name


def model_names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__) if not module.ispkg)


def get_model(name: str) -> Model:
    """The model of that name. Only it is imported, and its kernels only when it computes."""
    return _load(str(name))


@cache
def _load(typed: str) -> Model:
    name = match_name(typed, model_names(), "model")
    model: Model = importlib.import_module(f"{__name__}.{name}").MODEL
    return model
