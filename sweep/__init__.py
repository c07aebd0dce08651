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
    from sweep.engine.details import detail, history
    from sweep.engine.evaluation import evaluate
    from sweep.exporting import export
    from sweep.lookup import Lookup, build_lookup, lookup_error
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
}
__all__ = [
    "InputError",
    "Lookup",
    "SweepError",
    "SweepWarning",
    "best",
    "build_lookup",
    "compare",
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
