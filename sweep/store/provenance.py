"""What a result records of how it was made, and reading that back."""

import json
import math
import warnings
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
from sweep.core.errors import InputError, SweepWarning
from sweep.core.request import Request
from sweep.models import built_in, get_model, source_fingerprint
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
        "kernels": source_fingerprint(model.identity),
        "format_version": np.int32(FORMAT_VERSION),
    } | ({"minimised": " ".join(model.minimised)} if model.digest and model.minimised else {})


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


def stored_minimised(result: xr.Dataset) -> list[str]:
    """The outputs of a user's model of which less is better."""
    return str(result.attrs.get("minimised", "")).split()


def stored_model(result: xr.Dataset, given: Any = None) -> Model:
    """The model that made a result. A user's own must be `given`: no name in a file is imported."""
    name = result.attrs.get("model")
    if not (model := built_in(result.attrs) if given is None else get_model(given)):
        raise InputError(
            "This result names no built-in model, so it cannot be evaluated again by itself. For "
            'a model of your own, add --model "FILE.py:name". Otherwise use a result of sweep.run '
            "or sweep.evaluate, with its attributes."
        )
    if model.name != name or bool(model.digest) == bool(built_in(result.attrs)):
        raise InputError(f"This result comes from another model, {name!s:.60}. Give that one.")
    if model.digest and not str(result.attrs.get("kernels")).startswith(model.identity):
        message = f"{name} has been edited since it computed this result: values may differ."
        warnings.warn(message, SweepWarning, stacklevel=3)
    return model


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
