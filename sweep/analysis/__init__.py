"""Answers from a finished sweep: best designs, Pareto fronts and tables."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sweep.analysis.designs import best
    from sweep.analysis.fronts import pareto
    from sweep.analysis.tables import export

__all__ = ["best", "export", "pareto"]

# Imported on first use, so that writing a CSV file loads no xarray or Dask.
_HOMES = {"best": "designs", "pareto": "fronts", "export": "tables"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
