"""A request as users give it: outputs and options, checked, with their tables read."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sweep.core.declaration import Array, Choice, Model, Option, TableOption
from sweep.core.errors import InputError
from sweep.core.keywords import read_keywords
from sweep.core.names import find_name, match_name
from sweep.core.quantities import Quantity, check_range, parse_quantities, parse_value
from sweep.core.request import Request


def make_request(
    model: Model,
    outputs: object,
    options: Mapping[str, Any],
    folder: Path = Path(),
    given: Iterable[str] = (),
    varied: dict[str, dict[Any, Any]] | None = None,
) -> Request:
    """Check `outputs` and `options`, which have declared names. Tables lie relative to `folder`.

    `given` names the parameters that have values. With `varied`, it decides what "all" outputs are.
    """
    resolved = {o.name: _option_value(o, options.get(o.name), folder) for o in model.options}
    request = Request(model, resolved, (), varied or {})
    return replace(request, outputs=_output_names(request, outputs, given))


def split_keywords(
    model: Model, keywords: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The parameters and the options among `keywords`. None stands for not given."""
    named = read_keywords(keywords, model.parameters + model.options, f"{model.name} input")
    options = {o.name: named.pop(o.name) for o in model.options if o.name in named}
    return {name: value for name, value in named.items() if value is not None}, options


def _output_names(request: Request, outputs: object, given: Iterable[str]) -> tuple[str, ...]:
    model = request.model
    if outputs is None:
        return model.main_outputs
    typed = outputs.split(",") if isinstance(outputs, str) else outputs
    if not isinstance(typed, Iterable):
        raise InputError(f"outputs = {outputs!r} is not a list of names. Write it like ['CT'].")
    names = []
    for name in map(str, typed):
        if find_name(name, ["all"]) and not find_name(name, model.outputs):
            names += _possible_outputs(request, set(given))
        elif not find_name(name, ["status"]):
            names.append(match_name(name, model.outputs, "output"))
    if not names:
        raise InputError(f"outputs = {outputs!r} names no output. Name one, or leave it out.")
    return tuple(dict.fromkeys(names))


def _possible_outputs(request: Request, given: set[str]) -> list[str]:
    """Those that the model does not refuse beside these parameters and options."""
    names = given | request.cases(given)[0].keys()
    possible, refusals = list[str](), []
    for output in request.model.outputs:
        try:
            replace(request, outputs=(*possible, output.name)).defaults(names)
        except InputError as refusal:
            refusals.append(refusal)
        else:
            possible.append(output.name)
    if refusals and not possible:
        raise refusals[0]
    return possible


def _option_value(option: Option, value: Any, folder: Path) -> Any:
    if hasattr(value, "dims") and not isinstance(option, TableOption):  # A result's coordinate.
        if len(set(value.values.flat)) != 1:
            raise InputError(
                f"{option.name} takes one value for all these points. Select one, or list them "
                "under [options] in a config."
            )
        value = value[(0,) * value.ndim]
        value = value.item() if isinstance(option, Choice) else value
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
        table = _inline_table(option, _columns_of(option, value))
    else:
        raise InputError(f"{option.name} = {value!r} is not a table. Give a CSV file's path.")
    if missing := [name for name in option.required if name not in table]:
        raise InputError(
            f"The {option.name} table lacks {', '.join(missing)}. "
            f"It needs the columns {', '.join(option.required)}."
        )
    option.check(table)
    return table


def _columns_of(option: TableOption, table: Any) -> dict[str, Any]:
    """A Dataset's coordinates are columns too, where the option has such a name."""
    held = [name for name in getattr(table, "coords", ()) if find_name(str(name), option.columns)]
    return {name: table[name] for name in (*held, *table.keys())}


def _inline_table(option: TableOption, columns: dict[str, Any]) -> dict[str, Array]:
    declared = {column.name: column for column in option.columns}
    table = {}
    for name, cells in read_keywords(columns, option.columns, f"{option.name} column").items():
        values, degrees = parse_quantities(cells, declared[name])
        table[name] = np.array(values).reshape(-1)
        typed = np.ravel(values if degrees is None else degrees)
        for row in np.flatnonzero(~declared[name].accepts(table[name]))[:1]:
            check_range(Quantity(typed[row], degrees is not None), declared[name])
    if len({values.size for values in table.values()}) > 1 or not all(map(len, table.values())):
        raise InputError(f"The {option.name} table's columns must have one length, above zero.")
    return table
