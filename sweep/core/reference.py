"""A model's declaration as tables, for `sweep models` and for the docs."""

import math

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
