"""A request as users give it: outputs and options, checked, with their tables read."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sweep.core.declaration import Array, Choice, Model, Option, TableOption
from sweep.core.errors import InputError
from sweep.core.names import by_declared_name, find_name, match_name
from sweep.core.quantities import Quantity, check_range, parse_quantities, parse_value
from sweep.core.request import Request


def make_request(
    model: Model, outputs: object, options: Mapping[str, Any], folder: Path = Path()
) -> Request:
    """Check `outputs` and `options`, which have declared names. Tables lie relative to `folder`."""
    resolved = {o.name: _option_value(o, options.get(o.name), folder) for o in model.options}
    return Request(model, resolved, _output_names(model, outputs))


def split_keywords(
    model: Model, keywords: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The parameters and the options among `keywords`. None stands for not given."""
    named = by_declared_name(keywords, model.parameters + model.options, f"{model.name} input")
    options = {o.name: named.pop(o.name) for o in model.options if o.name in named}
    return {name: value for name, value in named.items() if value is not None}, options


def _output_names(model: Model, outputs: object) -> tuple[str, ...]:
    if outputs is None:
        return model.main_outputs
    typed = outputs.split(",") if isinstance(outputs, str) else outputs
    if not isinstance(typed, Iterable):
        raise InputError(f"outputs = {outputs!r} is not a list of names. Write it like ['CT'].")
    names = [
        match_name(t, model.outputs, "output") for t in typed if not find_name(str(t), ["status"])
    ]
    if not names:
        raise InputError(f"outputs = {outputs!r} names no output. Name one, or leave it out.")
    return tuple(dict.fromkeys(names))


def _option_value(option: Option, value: Any, folder: Path) -> Any:
    if isinstance(option, Choice):
        return option.choices[0] if value is None else _choice(option, value)
    if isinstance(option, TableOption):
        return None if value is None else _table(option, value, folder)
    return option.default if value is None else parse_value(value, option)


def _choice(option: Choice, value: Any) -> Any:
    choices = {str(choice).lower(): choice for choice in option.choices}
    return choices[match_name(value, choices, f"value of {option.name}")]


def _table(option: TableOption, value: Any, folder: Path) -> dict[str, Array]:
    if isinstance(value, str | os.PathLike):
        from sweep.tables.reading import read_table

        path = folder / Path(value).expanduser()
        table = dict(option.read(path) or read_table(path, option.columns).numbers)
    elif hasattr(value, "keys"):
        table = _inline_table(option, dict(value))
    else:
        raise InputError(f"{option.name} = {value!r} is not a table. Give a CSV file's path.")
    if missing := [name for name in option.required if name not in table]:
        raise InputError(
            f"The {option.name} table lacks {', '.join(missing)}. "
            f"It needs the columns {', '.join(option.required)}."
        )
    option.check(table)
    return table


def _inline_table(option: TableOption, columns: dict[str, Any]) -> dict[str, Array]:
    declared = {column.name: column for column in option.columns}
    table = {}
    for name, cells in by_declared_name(columns, option.columns, f"{option.name} column").items():
        values, degrees = parse_quantities(cells, declared[name])
        table[name] = np.array(values).reshape(-1)
        typed = np.ravel(values if degrees is None else degrees)
        for row in np.flatnonzero(~declared[name].accepts(table[name]))[:1]:
            check_range(Quantity(typed[row], degrees is not None), declared[name])
    if len({values.size for values in table.values()}) > 1 or not all(map(len, table.values())):
        raise InputError(f"The {option.name} table's columns must have one length, above zero.")
    return table
