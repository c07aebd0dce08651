"""What a picture is conditional on, as phrases for its caption."""

from collections.abc import Iterable
from typing import Any

import xarray as xr

from sweep.analysis.eligibility import Screen
from sweep.analysis.goals import Goal
from sweep.analysis.result import Result, describe
from sweep.core.cf import DEGREES, POINT
from sweep.core.declaration import Choice, Model, Parameter, TableOption
from sweep.plots.labels import equation, symbol
from sweep.store.provenance import stored_options


def heading(dataset: xr.Dataset, subject: str) -> str:
    return f"{dataset.attrs['model']}: {subject}" if "model" in dataset.attrs else subject


def aim(result: Result, goal: Goal) -> str:
    """Such as `highest η`."""
    return f"{goal.superlative} {symbol(result.declared(goal.name))}"


def held(result: Result) -> dict[str, str]:
    """The coordinates that were swept, but have one value in this slice."""
    names = [n for n in result.varying if result.variables[n].size == 1]
    if "goal" in result.dataset.attrs:
        names = [name for name in names if name in result.sizes] or names
    return {n: equation(result.declared(n), result.variables[n].values.item()) for n in names}


def conditions(screen: Screen, said: Iterable[str] = ()) -> list[str]:
    """The slice, but for the coordinates in `said`, the constraints and the flags allowed.

    Designs bring those under which they were chosen.
    """
    result, single = screen.result, held(screen.result)
    attrs = result.dataset.attrs if "goal" in result.dataset.attrs else {}
    parts = [text for name, text in single.items() if name not in said]
    parts += [test.text for test in result.filters if test.names[0] not in single]
    tests = [attrs.get("constraints", ""), *(c.text for c in screen.constraints)]
    parts += [text.replace(">=", "≥").replace("<=", "≤") for text in tests if text]
    if allowed := dict.fromkeys([*attrs.get("allowed_flags", "").split(), *screen.allowed]):
        parts.append(f"allowing {', '.join(allowed)}")
    return list(dict.fromkeys(parts))


def fixed_values(dataset: xr.Dataset, model: Model | None) -> list[str]:
    """Every fixed parameter, defaults too, and then the options."""
    parts = [
        equation(describe(str(name), value.attrs), value.values.item())
        for name, value in dataset.coords.items()
        if not value.ndim and value.dtype.kind in "biufOU" and name != POINT
        if not (str(name).endswith(DEGREES) and str(name).removesuffix(DEGREES) in dataset.coords)
    ]
    stored = options_of(dataset)
    for option in model.options if model else ():
        if option.name in dataset.coords or (value := stored.get(option.name)) is None:
            continue
        if isinstance(option, TableOption):
            parts.append(f"{option.name} from a table")
        elif isinstance(option, Choice):
            if isinstance(value, str) or value != option.choices[0]:
                parts.append(equation(Parameter(option.name, ""), str(value)))
        elif isinstance(value, int | float) and value != option.default:
            parts.append(equation(option, value))
    return parts


def options_of(dataset: xr.Dataset) -> dict[str, Any]:
    """A dataset that has lost its attributes can still be drawn."""
    return stored_options(dataset) if "config" in dataset.attrs else {}
