"""Every output of a grid at the points given on the command line or in a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.core.cf import flag_names
from sweep.core.declaration import Array, Parameter
from sweep.core.errors import InputError
from sweep.core.keywords import read_keywords
from sweep.lookup.grid import Grid
from sweep.lookup.interpolator import Lookup
from sweep.tables.reading import Table, read_table
from sweep.tables.writing import header


@dataclass(frozen=True)
class Query:
    """What is asked at each point."""

    grid: Grid
    outputs: list[Parameter]
    method: str | None
    outside: str
    gradient: bool

    def answer(self, point: Mapping[str, Any]) -> tuple[dict[Parameter, Array], NDArray[np.uint8]]:
        """The outputs and the status. Only the part of the grid around the points is read."""
        coordinates = self.grid.coordinates(point)
        point = dict(zip(self.grid.axes, coordinates, strict=True))
        if self.outside == "raise":
            self.grid.require_inside(point)
        near, values = self.grid.around(coordinates), {}
        for output in self.outputs:
            lookup = Lookup(near, output.name, self.method, self.outside)
            values[output] = lookup(**point)
            for axis, slope in lookup.gradient(**point).items() if self.gradient else ():
                values[_derivative(output, self.grid.parameters[axis])] = slope
        return values, lookup.status(**point)

    def flags(self, status: int) -> str:
        variable = self.grid.dataset.get("status")
        names = (
            flag_names(variable) if variable is not None and "flag_masks" in variable.attrs else {}
        )
        return " ".join(name for bit, name in names.items() if status & bit)

    def answer_table(self, path: Path, common: Mapping[str, str]) -> tuple[dict[str, Any], int]:
        """The file's columns and the answers, by heading, and the count of rows with a NaN.

        `common` holds values for the axes that the file lacks.
        """
        table = self._read_points(path)
        common = read_keywords(
            common, list(self.grid.parameters.values()), "parameter of this grid"
        )
        if twice := table.numbers.keys() & common.keys():
            raise InputError(f"{twice.pop()} is given in {path} and as name=value. Keep one.")
        values, status = self.answer({**table.numbers, **common})
        words = np.array([self.flags(code) for code in range(256)], object)
        answers: dict[str, Any] = {header(p.name, p.unit): v for p, v in values.items()}
        answers |= {"status": status, "flags": words[status]}
        gaps = int(np.isnan(list(values.values())).any(axis=0).sum())
        return self._echo(table, answers) | answers, gaps

    def _read_points(self, path: Path) -> Table:
        outputs, axes = self.grid.outputs(None), [self.grid.parameters[n] for n in self.grid.axes]
        slopes = [_derivative(output, axis) for output in outputs for axis in axes]
        expected = [*outputs, *slopes, "status", "flags"]
        table = read_table(path, list(self.grid.parameters.values()), labels=expected)
        checked = self.grid.parameters if self.outside == "raise" else self.grid.fixed
        self.grid.require_inside(
            {name: values for name, values in table.numbers.items() if name in checked},
            lambda row, name: f"{path}, row {table.lines[row]}, column {name}: ",
        )
        return table

    def _echo(self, table: Table, answers: Mapping[str, Any]) -> dict[str, Any]:
        """The file's own columns. One that an answer would replace is kept under another name."""
        columns: dict[str, Any] = {}
        for name, values in table.numbers.items():
            unit = "deg" if name in table.degrees else self.grid.parameters[name].unit
            columns[header(name, unit)] = table.degrees.get(name, values)
        for name, cells in table.labels.items():
            while name in answers or name in columns:
                name = f"given {name}"
            columns[name] = cells
        return columns


def _derivative(output: Parameter, axis: Parameter) -> Parameter:
    per = f"({axis.unit})" if " " in axis.unit else axis.unit
    unit = output.unit if axis.unit == "1" else f"{output.unit}/{per}"
    return Parameter(f"d{output.name}/d{axis.name}", "", unit)
