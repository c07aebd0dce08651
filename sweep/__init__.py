"""Parameter sweeps of oscillating-foil and related hydrodynamic models."""

import importlib
from typing import TYPE_CHECKING, Any

from sweep.errors import InputError, SweepError, SweepWarning

if TYPE_CHECKING:
    from sweep.analysis import best, export, pareto
    from sweep.details import detail, history
    from sweep.engine.runner import run
    from sweep.evaluation import evaluate
    from sweep.lookup import Lookup, build_lookup, lookup_error
    from sweep.plots import plot
    from sweep.store.merging import merge
    from sweep.store.reading import open

__version__ = "0.1.0"

# Imported on first use, so that `sweep --help` loads no Numba, xarray or Dask.
_HOMES = {
    "evaluate": "evaluation",
    "detail": "details",
    "history": "details",
    "run": "engine.runner",
    "open": "store.reading",
    "merge": "store.merging",
    "Lookup": "lookup",
    "build_lookup": "lookup",
    "lookup_error": "lookup",
    "best": "analysis",
    "pareto": "analysis",
    "export": "analysis",
    "plot": "plots",
}
__all__ = [
    "InputError",
    "Lookup",
    "SweepError",
    "SweepWarning",
    "best",
    "build_lookup",
    "detail",
    "evaluate",
    "export",
    "history",
    "lookup_error",
    "merge",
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
