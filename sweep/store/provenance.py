"""What a result records of how it was made, and reading that back."""

import json
import math
from collections.abc import Mapping
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.core import VERSION
from sweep.core.declaration import Model
from sweep.core.errors import InputError
from sweep.core.request import Request
from sweep.models import source_fingerprint
from sweep.models.questions import posed

FORMAT_VERSION = 1
EARLIER_KERNELS = "earlier_kernels"
"""The attribute that lists the other versions of the model behind resumed or reused points."""


@cache
def _versions() -> str:
    libraries = (f"{name} {version(name)}" for name in ("numba", "numpy", "xarray", "netCDF4"))
    return ", ".join((f"foil-sweep {VERSION}", *libraries))


def plain(value: Any) -> Any:
    """`value` as strict JSON can hold it."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, Path) or (isinstance(value, float) and not math.isfinite(value)):
        return str(value)
    return value


def global_attributes(request: Request, points: Mapping[str, Any]) -> dict[str, Any]:
    """A result's attributes. `points` holds the config's sections that define the points."""
    model = request.model
    options = {name: value for name, value in request.options.items() if value is not None}
    options |= {name: list(labels.values()) for name, labels in request.varied.items()}
    config = {"model": model.name, "outputs": request.outputs, "options": options, **points}
    return {
        "Conventions": "CF-1.11",
        "title": model.summary,
        "source": _versions(),
        "references": model.source,
        "history": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} computed by foil-sweep",
        "model": model.name,
        "config": json.dumps(plain(config)),
        "kernels": source_fingerprint(model.name),
        "format_version": np.int32(FORMAT_VERSION),
    }


def stored_config(result: xr.Dataset) -> dict[str, Any]:
    try:
        return dict(json.loads(result.attrs["config"]))
    except (KeyError, TypeError, ValueError):
        raise InputError(
            "This dataset does not say how it was made: its attribute 'config' is missing or "
            "damaged. Use a result of sweep.run or sweep.evaluate, with its attributes."
        ) from None


def stored_options(result: xr.Dataset) -> dict[str, Any]:
    """The options that all of a result was computed with, as keywords for `evaluate`."""
    options = stored_config(result)["options"]
    selected = {n: result[n].item() for n in options if n in result.coords and result[n].size == 1}
    return {
        n: value
        for n, value in options.items()
        if n not in result.coords and not isinstance(value, list)
    } | selected


def posed_in(result: xr.Dataset, model: Model) -> Model:
    """The result's model, with its config's [derived] and [solve]."""
    config = stored_config(result)
    return posed(model, config.get("derived", {}), config.get("solve", {}))


def check_format(found: Any, path: Path) -> None:
    if int(found) > FORMAT_VERSION:
        raise InputError(
            f"{path} has format {found}, and this foil-sweep reads up to {FORMAT_VERSION}. "
            "Upgrade foil-sweep."
        )
