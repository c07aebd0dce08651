"""Options that differ between points: a list under [options], or a column of the cases."""

import contextlib
import math
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from sweep.config.axes import read_axis
from sweep.core.cf import POINT
from sweep.core.declaration import Model, Option, Parameter, TableOption
from sweep.core.design import Column, Design
from sweep.core.errors import InputError, SweepWarning
from sweep.core.names import find_name
from sweep.core.quantities import is_scalar
from sweep.core.request import label_of
from sweep.models.requests import make_request
from sweep.tables.headers import read_heading

MAX_VARIANTS = 1000


def read_options(
    model: Model, given: Mapping[str, Any], cases: Design | None
) -> tuple[dict[str, Any], dict[str, dict[Any, Any]], dict[str, Column]]:
    """Each option's one or first value, `Request.varied`, and the labels of those that differ.

    A column that names an option is taken out of the cases' labels.
    """
    options, varied, columns = dict(given), {}, {}
    headers = dict(_option_columns(model, cases.labels if cases else ()))
    for option in sorted(model.options, key=lambda o: [*given, o.name].index(o.name)):
        name, value = option.name, given.get(option.name)
        if cases and name in headers and _is_option(model, option, cases, *headers[name]):
            if name in given:
                raise InputError(f"{name} is both under [options] and in the cases. Keep one.")
            header, unit = headers[name]
            dims, cells = (POINT,), cases.labels.pop(header).values.tolist()
            cells = [f"{cell} {unit}" for cell in cells] if unit else cells
        elif isinstance(option, Parameter) and (isinstance(value, Mapping) or not is_scalar(value)):
            dims, cells = (name,), read_axis(value, option).values.tolist()
        elif isinstance(value, list | tuple | np.ndarray):
            dims, cells = (name,), list(value)
        else:
            continue
        values = _values(model, option, cells)
        varied[name] = {label_of(value): value for value in values.values()}
        if dims == (name,) and len(varied[name]) < len(cells):
            raise InputError(f"{name} = {value!r} has a value twice. An axis holds each once.")
        labels = [label_of(values[cell]) for cell in cells]
        columns[name] = Column(
            dims, np.array(labels, float if isinstance(option, Parameter) else object)
        )
        options[name] = cells[0]
    if (count := math.prod(map(len, varied.values()))) > MAX_VARIANTS:
        raise InputError(f"The options have {count:,} combinations: keep to {MAX_VARIANTS:,}.")
    return options, varied, columns


def _option_columns(model: Model, headers: Iterable[str]) -> Iterator[tuple[str, tuple[str, str]]]:
    """Each option that a header names, with that header and its unit."""
    numeric = [option for option in model.options if isinstance(option, Parameter)]
    for header in headers:
        if heading := read_heading(header, numeric):
            yield heading.parameter.name, (header, heading.unit.strip("-"))
        elif name := find_name(header, model.options):
            yield name, (header, "")


def _is_option(model: Model, option: Option, cases: Design, header: str, unit: str) -> bool:
    """A column such as `method` may be the user's own label, if none of its cells is a value."""
    for cell in list(dict.fromkeys(cases.labels[header].values))[:MAX_VARIANTS]:
        with contextlib.suppress(InputError):
            return bool(_values(model, option, [f"{cell} {unit}".strip()]))
    message = (
        f"The column {header!r} is only a label: it holds no value of the option {option.name}."
    )
    warnings.warn(message, SweepWarning, stacklevel=2)
    return False


def _values(model: Model, option: Option, cells: list[Any]) -> dict[Any, Any]:
    """What each distinct cell means."""
    if isinstance(option, TableOption):
        raise InputError(f"{option.name} is one table for the whole sweep. Run a sweep for each.")
    if not cells or not all(isinstance(cell, str | int | float | np.generic) for cell in cells):
        raise InputError(f"{option.name} = {cells!r}: give a value, or a list of values.")
    if len(distinct := dict.fromkeys(cells)) > MAX_VARIANTS:
        raise InputError(f"{option.name} has over {MAX_VARIANTS:,} values. Give fewer.")
    return {c: make_request(model, None, {option.name: c}).options[option.name] for c in distinct}
