"""A result as it will be: coordinates, attributes, and placeholders for what the blocks bring."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from sweep.core.cf import DEGREES, POINT, coordinate, result_variables
from sweep.core.design import Design
from sweep.core.request import Request


@dataclass(frozen=True)
class Template:
    dataset: xr.Dataset
    streamed: tuple[str, ...]
    """The variables that come in blocks. Their dimensions are the first few of the result's."""

    @property
    def variables(self) -> dict[str, xr.Variable]:
        return {name: self.dataset.variables[name] for name in self.streamed}

    @property
    def nbytes(self) -> int:
        return int(self.dataset.nbytes)

    def filled(self, arrays: Mapping[str, Any]) -> xr.Dataset:
        """The dataset with `arrays` for its placeholders."""
        result = self.dataset.copy()
        for name, array in arrays.items():
            result.variables[name].data = array
        return result


def placeholder(shape: tuple[int, ...], dtype: Any) -> Any:
    """An array of any size that takes no memory."""
    return np.broadcast_to(np.zeros((), dtype), shape)


def make_template(
    request: Request, design: Design, precision: str, attributes: Mapping[str, Any]
) -> Template:
    model = request.model
    arrays = {n: placeholder(design.shape, t) for n, t in request.dtypes(precision).items()}
    drawn = design.sample.names if design.sample else []
    columns = {
        **design.parameters,
        **{name + DEGREES: column for name, column in design.degrees.items()},
        **{name: ((POINT,), placeholder(design.shape[:1], float)) for name in drawn},
    }
    coordinates = {name: coordinate(model, name, *column) for name, column in columns.items()}
    for header, name in _label_names(request, design).items():
        coordinates[name] = xr.Variable(*design.labels[header], {"long_name": header})
    variables = result_variables(model, tuple(design.sizes), arrays)
    return Template(xr.Dataset(variables, coordinates, attributes), (*arrays, *drawn))


def label_values(request: Request, design: Design) -> dict[str, Any]:
    """The cases' labels by their names in a result, as arrays that broadcast to the design."""
    shape = (-1, *[1] * (len(design.sizes) - 1))
    return {
        n: design.labels[h].values.reshape(shape) for h, n in _label_names(request, design).items()
    }


def _label_names(request: Request, design: Design) -> dict[str, str]:
    model, names = request.model, dict[str, str]()
    declared = {item.name for item in (*model.parameters, *model.options, *model.outputs)}
    for header in design.labels:
        names[header] = _label_name(header, {*declared, *names.values(), "status", POINT})
    return names


def _label_name(header: str, taken: set[str]) -> str:
    """A name that CF allows. The header itself is kept as the `long_name`."""
    plain = unicodedata.normalize("NFKD", header).encode("ascii", "ignore").decode()
    name = re.sub(r"[^A-Za-z0-9]+", "_", plain).strip("_")[:100] or "label"
    name = name if name[0].isalpha() else f"label_{name}"
    taken = {other.lower() for other in taken}
    candidates = (name, f"{name}_label", *(f"{name}_{n}" for n in range(2, len(taken) + 3)))
    return next(c for c in candidates if c.lower() not in taken and not c.endswith(DEGREES))
