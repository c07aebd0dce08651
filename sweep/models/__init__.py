"""The models: a package for each family, in which `NAME.py` declares a model as `MODEL`."""

import importlib
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from kernels.source import fingerprint, hash_files, imported_by
from sweep.core.declaration import OWN, Model
from sweep.core.names import find_name, match_name
from sweep.core.reference import Description

FAMILIES = {
    "foil": "foil",
    "foil_vortex": "foil",
    "ground_airfoil": "ground",
    "hull_section": "seaplane",
    "seaplane": "seaplane",
    "wave_glider": "wave",
    "wave_wing": "wave",
}


def model_names() -> list[str]:
    """Of the built-in models."""
    return sorted(FAMILIES)


def get_model(model: Any, folder: Path = Path()) -> Model:
    """The model that a user means: by name, as "file.py:name" from `folder`, or as a function.

    Only it is imported, and its kernels only when it computes. This may run the user's code, so
    a name that comes from a result goes to `built_in` instead.
    """
    if isinstance(model, Model):
        return model
    if isinstance(model, str) and (name := find_name(model, FAMILIES)):
        return _load(name)
    from sweep.models.own import loading

    if not isinstance(model, str | Path):
        return loading.declared(model)
    if ":" in str(model) or str(model).endswith(".py"):
        return loading.load(str(model), folder)
    registered = loading.registered()
    return loading.load(
        registered[match_name(model, [*model_names(), *registered], "model")], folder
    )


def built_in(attributes: Mapping[Any, Any]) -> Model | None:
    """The model of a result with these attributes, unless it was a user's own."""
    name, is_own = str(attributes.get("model")), str(attributes.get("kernels")).startswith(OWN)
    return _load(name) if name in FAMILIES and not is_own else None


def describe(model: Any) -> Description:
    """A model's parameters, options, outputs and flags. It shows as tables, in a notebook too.

    model: a name from `sweep models`, "file.py:name", or a function under `@sweep.model`.

    The result is a dict of plain data, in SI units and radians. Its keys are also attributes.

    >>> sweep.describe("foil")["parameters"]["theta0"]["unit"]
    'rad'
    """
    return Description(get_model(model))


@cache
def _load(name: str) -> Model:
    model: Model = importlib.import_module(f"{__name__}.{FAMILIES[name]}.{name}").MODEL
    return replace(model, reload=(_load, (name,)))


@cache
def source_fingerprint(identity: str) -> str:
    """Hash of what decides the values of the model with this `identity`: kernels, code, tables."""
    if identity.startswith(OWN):
        return f"{identity}-{fingerprint('own')}"
    folder = Path(__file__).parent / FAMILIES[identity]
    files = sorted([*folder.glob("[!.]*.py"), *folder.glob("[!.]*.npz")])
    packages = {name for file in files if file.suffix == ".py" for name in imported_by(file)}
    return f"{fingerprint(*packages)}-{hash_files(files)}"
