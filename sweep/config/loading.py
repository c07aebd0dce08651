"""A config, from a file or a dict, read and checked whole before anything runs."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sweep.config.axes import as_typed
from sweep.config.options import read_options
from sweep.config.points import read_cases, read_design
from sweep.config.sections import ConfigFile, Reduce, Storage
from sweep.config.toml import read_toml
from sweep.core.declaration import Model, TableOption
from sweep.core.design import Design
from sweep.core.errors import InputError
from sweep.core.names import by_declared_name, find_name
from sweep.core.request import Request
from sweep.models import get_model
from sweep.models.questions import posed
from sweep.models.requests import make_request

ConfigSource = str | os.PathLike[str] | Mapping[str, Any]
_LONGEST_RECORDED_LIST = 1000


@dataclass(frozen=True)
class Config:
    request: Request
    design: Design
    storage: Storage
    cluster: dict[str, Any] | None
    reduce: Reduce | None
    defaults: tuple[str, ...]
    """The parameters that were left at their defaults."""
    record: dict[str, Any]
    """The sections that define the points, with the defaults, for the result's attributes."""


def read_config(
    source: ConfigSource, overrides: Mapping[str, Any] | None = None
) -> tuple[dict[str, Any], Path]:
    """A config's sections under their declared names, and the folder that its paths start from."""
    if isinstance(source, Mapping):
        given, folder = source, Path()
    elif isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        given, folder = read_toml(path), path.parent
    else:
        raise InputError(f"A config is a TOML file's path or a dict, not {source!r}.")
    given = {  # A user's file is run once.
        key: get_model(value, folder) if find_name(str(key), ["model"]) else value
        for key, value in given.items()
    }
    _check_top_level(given)
    sections = by_declared_name(given, ConfigFile.model_fields, "config key")
    return _overridden(sections, overrides) if overrides else sections, folder


def _overridden(sections: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """With other values of parameters and options. A table's path counts from where the user is."""
    file = ConfigFile.read(sections)
    model = get_model(file.model)
    homes = {home: _named(getattr(file, home), model, home) for home in ("parameters", "options")}
    tables = {option.name for option in model.options if isinstance(option, TableOption)}
    for name, value in by_declared_name(
        overrides, model.parameters + model.options, f"{model.name} input"
    ).items():
        if name in tables and isinstance(value, str | os.PathLike):
            value = Path(value).expanduser().absolute()
        homes["parameters" if find_name(name, model.parameters) else "options"][name] = value
    return sections | homes


def load_config(source: ConfigSource) -> Config:
    return parse_config(*read_config(source))


def parse_config(sections: Mapping[str, Any], folder: Path) -> Config:
    file = ConfigFile.read(dict(sections))
    if file.lookup is not None:
        raise InputError(
            "A config with [lookup] finds its own axes, so it cannot be planned, sharded or "
            "reused. Use `sweep run CONFIG -o OUT.nc`."
        )
    model = get_model(file.model)
    options, parameters = (
        _named(getattr(file, home), model, home) for home in ("options", "parameters")
    )
    model = posed(model, file.derived, file.solve)
    cases = read_cases(model, folder / file.points.file.expanduser()) if file.points else None
    options, varied, columns = read_options(model, options, cases)
    named = [*parameters, *(cases.parameters if cases else ())]
    request = make_request(model, file.outputs, options, folder, named, varied)
    request = replace(request, outputs=tuple(dict.fromkeys(request.outputs + model.added)))
    design = read_design(request, parameters, file.sample, cases, columns)
    given = {*parameters, *columns, *(n for n, dims in design.parameter_dims.items() if dims)}
    fixed = {name: column.values for name, column in design.parameters.items() if not column.dims}
    request.warn(fixed, given - varied.keys())
    record = _record(file, parameters, design)
    defaults = tuple(name for name in fixed if name not in given)
    return Config(
        request.without_inputs(design.parameter_dims),
        design,
        file.storage,
        file.cluster,
        file.reduce,
        defaults,
        record,
    )


def _check_top_level(given: Mapping[str, Any]) -> None:
    """A parameter or option above the first section is told where it belongs."""
    model = given.get("model")
    for key in given:
        if model is not None and not find_name(str(key), ConfigFile.model_fields):
            _refuse_if_misplaced(key, get_model(model), "")


def _refuse_if_misplaced(key: str, model: Model, section: str) -> None:
    homes = {"parameters": model.parameters, "options": model.options}
    if section and find_name(str(key), homes[section]):
        return
    for home, declared in homes.items():
        if find_name(str(key), declared):
            raise InputError(f"{key} is in the wrong place. Move it under [{home}].")
    if section and key in ("model", "outputs"):
        raise InputError(f"{key} is under [{section}]. Move it above the first section.")


def _named(given: Mapping[str, Any], model: Model, section: str) -> dict[str, Any]:
    for key in given:
        _refuse_if_misplaced(key, model, section)
    return by_declared_name(given, getattr(model, section), f"{model.name} {section[:-1]}")


def _record(file: ConfigFile, parameters: Mapping[str, Any], design: Design) -> dict[str, Any]:
    def recorded(name: str, given: Any) -> Any:
        if name in design.sizes and len(given) > _LONGEST_RECORDED_LIST:
            return "see the coordinate"
        typed = as_typed(given, get_model(file.model).parameter(name))
        return float(typed) if isinstance(typed, int) else typed

    defaults = {n: c.values for n, c in design.parameters.items() if not c.dims}
    given = dict(parameters) | {n: value for n, value in defaults.items() if n not in parameters}
    sections = file.model_dump(include={"sample", "points", "storage", "reduce"}, exclude_none=True)
    sections |= {key: value for key in ("derived", "solve") if (value := getattr(file, key))}
    return {
        "parameters": {name: recorded(name, value) for name, value in given.items()},
        **sections,
    }
