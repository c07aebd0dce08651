"""What a result records of how it was made, and reading that back."""

import json
import math
import re
from collections.abc import Mapping
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import sweep
from kernels.source import fingerprint, hash_files
from sweep.errors import InputError
from sweep.models import get_model
from sweep.request import Request

FORMAT_VERSION = 1
_PACKAGE = Path(sweep.__file__).parent


@cache
def source_fingerprint(model_name: str) -> str:
    """Hash of what decides a model's values: its kernels, declaration and shipped tables."""
    files = {*_declaring_files(model_name), *(f for f in _PACKAGE.glob("data/*") if f.is_file())}
    return f"{fingerprint(get_model(model_name).kernels)}-{hash_files(sorted(files))}"


def _declaring_files(model_name: str) -> set[Path]:
    """The model's module, and what it imports from `sweep.models`, directly or not."""
    files: set[Path] = set()
    names, seen = {model_name}, set[str]()
    while names - seen:
        seen.add(name := min(names - seen))
        for file in (*_PACKAGE.glob(f"models/{name}.py"), *_PACKAGE.glob(f"models/{name}/**/*.py")):
            files.add(file)
            names.update(re.findall(r"sweep\.models\.(\w+)", file.read_text("utf-8")))
    return files


@cache
def _versions() -> str:
    libraries = (f"{name} {version(name)}" for name in ("numba", "numpy", "xarray", "netCDF4"))
    return ", ".join((f"foil-sweep {sweep.__version__}", *libraries))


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
    """The options that a result was computed with, as keywords for `evaluate`."""
    return dict(stored_config(result)["options"])


def check_format(found: Any, path: Path) -> None:
    if int(found) > FORMAT_VERSION:
        raise InputError(
            f"{path} has format {found}, and this foil-sweep reads up to {FORMAT_VERSION}. "
            "Upgrade foil-sweep."
        )
