"""Parameter sweeps of oscillating-foil and related hydrodynamic models."""

import importlib
from typing import TYPE_CHECKING, Any

from sweep.core import VERSION
from sweep.core.errors import InputError, SweepError, SweepWarning

if TYPE_CHECKING:
    from sweep.analysis.best import best
    from sweep.analysis.compare import compare
    from sweep.analysis.pareto import pareto
    from sweep.api import run
    from sweep.core.declaration import Output, Parameter
    from sweep.engine.details import detail, history
    from sweep.engine.evaluation import evaluate
    from sweep.exporting import export
    from sweep.lookup import Lookup, build_lookup, lookup_error
    from sweep.models import describe
    from sweep.models.function import function
    from sweep.models.own.definition import model
    from sweep.models.own.integrals import integrate, mean
    from sweep.plots import plot
    from sweep.store.reading import open
    from sweep.store.saving import merge

__version__ = VERSION

# Imported on first use, so that `sweep --help` loads no Numba, xarray or Dask.
_HOMES = {
    "evaluate": "engine.evaluation",
    "detail": "engine.details",
    "history": "engine.details",
    "run": "api",
    "open": "store.reading",
    "merge": "store.saving",
    "Lookup": "lookup",
    "build_lookup": "lookup",
    "lookup_error": "lookup",
    "best": "analysis.best",
    "compare": "analysis.compare",
    "pareto": "analysis.pareto",
    "export": "exporting",
    "plot": "plots",
    "describe": "models",
    "function": "models.function",
    "model": "models.own.definition",
    "integrate": "models.own.integrals",
    "mean": "models.own.integrals",
    "Parameter": "core.declaration",
    "Output": "core.declaration",
}
__all__ = [
    "InputError",
    "Lookup",
    "Output",
    "Parameter",
    "SweepError",
    "SweepWarning",
    "best",
    "build_lookup",
    "compare",
    "describe",
    "detail",
    "evaluate",
    "export",
    "function",
    "history",
    "integrate",
    "lookup_error",
    "mean",
    "merge",
    "model",
    "open",
    "pareto",
    "plot",
    "run",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'sweep' has no attribute {name!r}")
    return getattr(importlib.import_module(f"sweep.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
