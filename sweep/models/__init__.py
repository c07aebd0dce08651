"""The models: a package for each family, in which `NAME.py` declares a model as `MODEL`."""

import importlib
from dataclasses import replace
from functools import cache
from pathlib import Path

from kernels.source import fingerprint, hash_files
from sweep.core.declaration import Model
from sweep.core.names import match_name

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
    return sorted(FAMILIES)


def get_model(name: str | Model) -> Model:
    """The model of that name. Only it is imported, and its kernels only when it computes."""
    return name if isinstance(name, Model) else _load(match_name(name, model_names(), "model"))


@cache
def _load(name: str) -> Model:
    model: Model = importlib.import_module(f"{__name__}.{FAMILIES[name]}.{name}").MODEL
    return replace(model, reload=(_load, (name,)))


@cache
def source_fingerprint(name: str) -> str:
    """Hash of what decides a model's values: its kernels, and its family's code and tables."""
    folder = Path(__file__).parent / FAMILIES[name]
    files = sorted([*folder.glob("[!.]*.py"), *folder.glob("[!.]*.npz")])
    return f"{fingerprint(get_model(name).kernels)}-{hash_files(files)}"
