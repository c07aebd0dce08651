"""A config with [lookup]: the ranges to cover, and the errors to meet."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from sweep.config.loading import Config, parse_config
from sweep.config.sections import ConfigFile, Section, Whole
from sweep.core.declaration import Array, Model, Parameter
from sweep.core.design import Interval
from sweep.core.errors import InputError
from sweep.core.names import by_declared_name, find_name, match_name
from sweep.core.quantities import parse_value
from sweep.lookup.accuracy import MAX_SAMPLES, SAMPLES, model_at
from sweep.lookup.axes import MAX_AXES
from sweep.lookup.grid import WIDTHS
from sweep.models.questions import ROOTS


class LookupSection(Section):
    error: Any
    method: str = "cubic"
    max_points: Whole = Field(50_000_000, ge=2)
    samples: Whole = Field(SAMPLES, ge=100, le=MAX_SAMPLES)
    seed: Whole = Field(0, ge=0)


@dataclass(frozen=True)
class Target:
    """Coordinates here are as the user typed them, so some may be in degrees."""

    settings: LookupSection
    errors: dict[str, float]
    intervals: dict[str, Interval]
    config: Config
    sections: dict[str, Any]
    """The config without [lookup]."""
    folder: Path

    @property
    def width(self) -> int:
        return WIDTHS[self.settings.method]

    def scaled_outputs(self, points: Mapping[str, Array]) -> Array:
        """The model's outputs in units of their allowed errors, of shape (output, point)."""
        request = self.config.request
        fixed = {name: column.values for name, column in self.config.design.parameters.items()}
        varied = {n: np.radians(x) if self.intervals[n].degrees else x for n, x in points.items()}
        found = model_at(request.model, list(self.errors), request.options | fixed | varied)
        return np.array([found[name] / error for name, error in self.errors.items()])

    def grid_config(self, axes: Mapping[str, Array]) -> Config:
        """An ordinary sweep over these axes."""
        typed = {
            name: [f"{x!r} deg" if self.intervals[name].degrees else x for x in knots.tolist()]
            for name, knots in axes.items()
        }
        declared = self.config.request.model.parameters
        given = by_declared_name(self.sections["parameters"], declared, "parameter")
        return parse_config(self.sections | {"parameters": given | typed}, self.folder)


def read_target(sections: dict[str, Any], folder: Path) -> Target:
    file = ConfigFile.read(sections)
    _check_sections(file)
    settings = LookupSection.read(sections.pop("lookup"), "lookup")
    settings.method = match_name(settings.method, WIDTHS, "lookup method")
    if isinstance(settings.error, Mapping) and file.outputs is None:
        sections["outputs"] = list(settings.error)
    # A sample takes the same ranges, and so the same checks.
    config = parse_config(sections | {"sample": {"count": 1}}, folder)
    intervals = config.design.sample.intervals if config.design.sample else {}
    if listed := [name for name, column in config.design.parameters.items() if column.dims] + [
        n for n, i in intervals.items() if i.bell
    ]:
        raise InputError(
            f"{listed[0]}: [lookup] finds the axes. Give {{ min = …, max = … }} or one value."
        )
    if len(intervals) > MAX_AXES:
        raise InputError(f"A lookup takes up to {MAX_AXES} axes. Fix some of the parameters.")
    errors = _read_errors(settings.error, config.request.model, config.request.outputs)
    return Target(settings, errors, intervals, config, sections, folder)


def _check_sections(file: ConfigFile) -> None:
    if file.lookup is None:
        raise InputError("The config has no [lookup]. Add that section, with error = 1e-3, say.")
    if file.sample or file.points or file.reduce:
        raise InputError(
            "[lookup] builds a grid. Remove [sample], [points] and [reduce] from the config."
        )
    tables = (given for given in file.parameters.values() if isinstance(given, Mapping))
    if not any(find_name(str(key), ("min", "max")) for table in tables for key in table):
        raise InputError("[lookup] has no range to cover. Give a parameter { min = …, max = … }.")


def _read_errors(given: Any, model: Model, outputs: tuple[str, ...]) -> dict[str, float]:
    """One number for all outputs, or a table by output."""
    table = (
        given
        if isinstance(given, Mapping)
        else {name: given for name in outputs if name != ROOTS.name}
    )
    errors = {}
    for name, value in by_declared_name(table, model.outputs, "output").items():
        if name not in outputs:
            raise InputError(f"lookup.error names {name}, which is not in `outputs`. Add it there.")
        unit = model.output(name).unit
        allowed = Parameter(f"lookup.error of {name}", "", unit, None, 0, math.inf, open_low=True)
        errors[name] = parse_value(value, allowed)
    if not errors:
        raise InputError("lookup.error is empty. Write it like 1e-3 or { CT = 1e-3 }.")
    return errors
