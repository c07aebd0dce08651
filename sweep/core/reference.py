"""A model's declaration as tables, for `sweep models`, `sweep.describe` and the docs."""

import html
import math
from dataclasses import fields
from typing import Any

from sweep.core.declaration import Choice, Model, Option, Parameter, TableOption
from sweep.core.quantities import describe_range

Table = tuple[tuple[str, ...], list[tuple[str, ...]]]


def tables(model: Model) -> list[Table]:
    """Header and rows of the parameters, options, outputs, flags and details."""
    outputs = [
        (o.name, _unit(o.unit), "yes" * (o.name in model.main_outputs), o.meaning)
        for o in model.outputs
    ]
    every: list[Table] = [
        (
            ("parameter", "unit", "default", "range", "meaning"),
            [*map(_parameter, model.parameters)],
        ),
        (("option", "default", "values", "meaning"), [*map(_option, model.options)]),
        (("output", "unit", "by default", "meaning"), [*outputs]),
        (("flag", "bit", "meaning"), [(f.name, str(f.bit), f.meaning) for f in model.all_flags]),
        (("detail", "meaning"), [(d.name, d.meaning) for d in model.details]),
    ]
    return [table for table in every if table[1]]


class Description(dict[str, Any]):
    """A declaration as plain data, which prints as tables."""

    def __init__(self, model: Model) -> None:
        super().__init__(
            name=model.name,
            summary=model.summary,
            source=model.source,
            parameters={p.name: _data(p) for p in model.parameters},
            options={option.name: _data(option) for option in model.options},
            outputs={
                o.name: _data(o)
                | {"main": o.name in model.main_outputs, "minimised": o.name in model.minimised}
                for o in model.outputs
            },
            flags={flag.name: _data(flag) for flag in model.all_flags},
            details={detail.name: {"meaning": detail.meaning} for detail in model.details},
        )
        self._tables = tables(model)

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def __repr__(self) -> str:
        lines = [f"{self['name']}: {self['summary']}"]
        for header, rows in self._tables:
            widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
            lines += [
                "",
                *("  ".join(map(str.ljust, row, widths)).rstrip() for row in (header, *rows)),
            ]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        def line(tag: str, cells: tuple[str, ...]) -> str:
            marked = (f'<{tag} style="text-align:left">{html.escape(c)}</{tag}>' for c in cells)
            return f"<tr>{''.join(marked)}</tr>"

        title = f"<p><b>{html.escape(self['name'])}</b>: {html.escape(self['summary'])}</p>"
        return title + "".join(
            f"<table>{line('th', header)}{''.join(line('td', row) for row in rows)}</table>"
            for header, rows in self._tables
        )


def _data(declared: Any) -> dict[str, Any]:
    found = {field.name: getattr(declared, field.name) for field in fields(declared)}
    if isinstance(declared, Choice):
        found["default"] = declared.choices[0]
    if isinstance(declared, TableOption):
        found |= {"default": None, "columns": {c.name: _data(c) for c in declared.columns}}
    return {key: value for key, value in found.items() if not callable(value)}


def _unit(unit: str) -> str:
    return "" if unit == "1" else unit


def _default(parameter: Parameter) -> str:
    if parameter.default is None:
        return ""
    degrees = round(math.degrees(parameter.default), 9)
    if parameter.is_angle and degrees and degrees.is_integer():
        return f"{degrees:g}°"
    return f"{parameter.default:.6g}"


def _parameter(p: Parameter) -> tuple[str, ...]:
    return p.name, _unit(p.unit), _default(p), describe_range(p), p.meaning


def _option(option: Option) -> tuple[str, ...]:
    if isinstance(option, Choice):
        choices = [str(choice).lower() for choice in option.choices]
        return option.name, choices[0], ", ".join(choices), option.meaning
    if isinstance(option, TableOption):
        return option.name, "", f"CSV with {', '.join(option.required)}", option.meaning
    return option.name, _default(option), describe_range(option), option.meaning
