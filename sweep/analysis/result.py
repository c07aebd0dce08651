"""A result as the analyses see it: named variables with units, over dimensions."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import dask.array
import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweep.analysis.streaming import BLOCK_POINTS, Stream, is_text
from sweep.core.cf import DEGREES, flag_names
from sweep.core.declaration import Model, Parameter
from sweep.core.errors import InputError
from sweep.core.names import find_name, match_name
from sweep.models import built_in
from sweep.store.provenance import stored_config, stored_model
from sweep.store.reading import Source, as_dataset

if TYPE_CHECKING:
    from sweep.analysis.constraints import Constraint

Names = str | Iterable[str] | None
"""One name, several joined by commas, or a list."""


@dataclass(frozen=True)
class Result:
    """A result or a slice of it. Nothing is read until it is streamed."""

    dataset: xr.Dataset
    variables: Mapping[str, xr.Variable]
    """Coordinates, then outputs and `status`. Twins in degrees are left out."""
    sizes: Mapping[str, int]
    filters: tuple["Constraint", ...] = ()
    """The part of a slice that is not a box: only points that meet these belong to it."""
    given_model: Model | None = None
    """From the caller: a result never brings a user's code."""

    @classmethod
    def open(cls, source: Source) -> "Result":
        dataset = as_dataset(source)
        if "status" not in dataset.data_vars:
            raise InputError(
                "This dataset has no `status`. Give a sweep's result, status included."
            )
        if not dataset["status"].size:
            raise InputError("This result has no points. Select a wider slice.")
        whole = dataset if dataset["status"].ndim else dataset.expand_dims("point")
        sizes = {str(dim): size for dim, size in whole["status"].sizes.items()}
        names = [*sizes, *map(str, whole.coords), *map(str, whole.data_vars)]
        variables = {
            name: whole.variables[name] if name in whole.variables else _counter(name, sizes[name])
            for name in names
            if not (name.endswith(DEGREES) and name.removesuffix(DEGREES) in names)
        }
        return cls(
            dataset, {n: v for n, v in variables.items() if set(v.dims) <= set(sizes)}, sizes
        )

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.sizes.values())

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def model(self) -> Model | None:
        return self.given_model or built_in(self.dataset.attrs)

    @property
    def outputs(self) -> list[str]:
        return [n for n in self.variables if n in self.dataset.data_vars and n != "status"]

    @property
    def coordinates(self) -> list[str]:
        return [name for name in self.variables if name not in self.dataset.data_vars]

    @property
    def varying(self) -> list[str]:
        """The coordinates that the sweep varied, even if the slice holds them at one value."""
        swept = self.dataset["status"].ndim > 0
        return [name for name in self.coordinates if swept and self.variables[name].ndim]

    @property
    def flags(self) -> dict[str, int]:
        status = self.variables["status"]
        declared = flag_names(status) if "flag_masks" in status.attrs else {}
        return {name: bit for bit, name in declared.items()}

    def is_axis(self, name: str) -> bool:
        return name in self.sizes and name in self.dataset.indexes and name != "point"

    def is_text(self, name: str) -> bool:
        return is_text(self.variables[name])

    def declared(self, name: str) -> Parameter:
        """A variable's name, meaning, unit and symbol."""
        return describe(name, self.variables[name].attrs)

    def find(self, typed: str) -> str | None:
        """The variable that a user's name or symbol means. `<angle>_deg` means the angle."""
        declared = [self.declared(name) for name in self.variables]
        angles = [d for d in declared if d.is_angle]
        return find_name(typed, declared) or find_name(typed.removesuffix(DEGREES), angles)

    def name(self, typed: str) -> str:
        if name := self.find(typed):
            return name
        if self.model and (absent := find_name(typed, self.model.outputs)):
            raise InputError(
                f"This result has no {absent}, only {', '.join(self.outputs)}. "
                f"Add {absent} to `outputs` in the config and run it again."
            )
        return match_name(typed, map(self.declared, self.variables), "name")

    def names(self, typed: Names) -> list[str]:
        """The variables that a user's names mean. "all" means the outputs."""
        each = (
            self.outputs if n == "all" and not self.find(n) else [self.name(n)]
            for n in listed(typed)
        )
        return list(dict.fromkeys(name for names in each for name in names))

    def isel(self, dim: str, index: slice | NDArray[np.intp]) -> "Result":
        variables = {
            name: variable.isel({dim: index}, missing_dims="ignore")
            for name, variable in self.variables.items()
        }
        return replace(self, variables=variables, sizes={**self.sizes, dim: variables[dim].size})

    def stream(self, names: Iterable[str]) -> Stream:
        """These variables at every point."""
        return Stream({name: self.variables[name] for name in names}, self.sizes)

    def alone(self, *names: str) -> Stream:
        """These variables over the dimensions of the first only."""
        sizes = {str(dim): size for dim, size in self.variables[names[0]].sizes.items()}
        return Stream({name: self.variables[name] for name in names}, sizes)


def describe(name: str, attrs: Mapping[Any, Any]) -> Parameter:
    meaning, unit, symbol = attrs.get("long_name", name), attrs.get("units"), attrs.get("symbol")
    return Parameter(name, str(meaning), str(unit or "1"), symbol=str(symbol or ""))


def listed(names: Names) -> list[str]:
    words = [names] if isinstance(names, str) else names or []
    return [name.strip() for word in words for name in str(word).split(",") if name.strip()]


def _counter(dim: str, size: int) -> xr.Variable:
    """Numbers the points from 0, so that they keep their numbers in a slice."""
    numbers = dask.array.arange(size, chunks=BLOCK_POINTS) if size > BLOCK_POINTS else range(size)
    return xr.Variable(dim, numbers, {"long_name": f"{dim} number", "units": "1"})


def model_of(result: Result) -> Model:
    return result.model or stored_model(result.dataset)


def parameters_of(result: Result, design: dict[str, Any]) -> dict[str, Any]:
    """The keywords for the model at a design, which holds what varies: a solved parameter too."""
    model, solved = model_of(result), stored_config(result.dataset).get("solve", {})
    names = [d.name for d in (*model.parameters, *model.options) if d.name in result.coordinates]
    names += [p.name for p in model.parameters if any(find_name(typed, [p]) for typed in solved)]
    return {n: design[n] if n in design else result.variables[n].values.item() for n in names}
