"""A result as a grid: its axes, its fixed parameters, and the points that users ask of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from kernels.lookup.table import edge_slack
from sweep.analysis.display import in_words
from sweep.analysis.result import Names, describe, listed
from sweep.core.cf import DEGREES, POINT
from sweep.core.declaration import Array, Parameter
from sweep.core.errors import InputError
from sweep.core.keywords import read_keywords
from sweep.core.names import match_name
from sweep.core.quantities import parse_quantities
from sweep.lookup.axes import described, with_ascending_axes
from sweep.store.reading import Source, as_dataset

WIDTHS = {"linear": 2, "cubic": 4}
"""The nodes that each method uses along an axis, which is also its order of accuracy."""
STORED_METHOD = "lookup_method"


@dataclass(frozen=True)
class Grid:
    """Axes ascend and have two values or more. An axis of one value counts as fixed."""

    dataset: xr.Dataset
    axes: dict[str, Array]
    fixed: dict[str, float]
    parameters: dict[str, Parameter]
    """The axes, then the fixed parameters."""
    labels: dict[str, str]
    """The one value that was selected of each option."""

    @classmethod
    def open(cls, source: Source) -> "Grid":
        if isinstance(source, xr.DataArray):
            raise InputError("A lookup needs the whole dataset, for its flags. Give that instead.")
        dataset, dims = with_ascending_axes(as_dataset(source))
        axes = {dim: dataset[dim].values.astype(np.float64) for dim in dims}
        fixed = {
            str(name): float(value)
            for name, value in dataset.coords.items()
            if not value.ndim and value.dtype.kind in "iuf" and name != POINT
            if not str(name).endswith(DEGREES)
        }
        labels = {
            str(name): str(value.item())
            for name, value in dataset.coords.items()
            if not value.ndim and value.dtype.kind in "OUb"
        }
        return cls(dataset, axes, fixed, {n: described(dataset, n) for n in axes | fixed}, labels)

    def method(self, typed: str | None) -> str:
        """By default the method that the grid was built for, and else linear."""
        stored = self.dataset.attrs.get(STORED_METHOD, "linear")
        return match_name(stored if typed is None else typed, WIDTHS, "method")

    def outputs(self, typed: Names) -> list[Parameter]:
        """The outputs named, or all of them."""
        arrays = self.dataset.data_vars.items()
        stored = {str(n): describe(str(n), a.attrs) for n, a in arrays if n != "status"}
        asked = [] if listed(typed) == ["all"] and "all" not in stored else listed(typed)
        names = [match_name(name, stored.values(), "output") for name in asked]
        return [stored[name] for name in dict.fromkeys(names or stored)]

    def coordinates(self, point: Mapping[str, Any]) -> list[Array]:
        """Users' keywords as arrays that broadcast, in SI units and the order of the axes."""
        for name in point.keys() & self.labels.keys():
            held = self.labels[name]
            if other := {str(label).lower() for label in np.ravel(point[name])} - {held.lower()}:
                raise InputError(f"{name} = {other.pop()}, but this grid holds it at {held}.")
        point = {name: value for name, value in point.items() if name not in self.labels}
        named = read_keywords(point, list(self.parameters.values()), "parameter of this grid")
        given = {
            name: np.asarray(parse_quantities(value, self.parameters[name]).si)
            for name, value in _by_dimension_name(named).items()
        }
        if missing := [name for name in self.axes if name not in given]:
            raise InputError(
                f"No value for {', '.join(missing)}. Give each axis one: {', '.join(self.axes)}."
            )
        self.require_inside({name: given[name] for name in given if name in self.fixed})
        try:
            shape = np.broadcast_shapes(*(values.shape for values in given.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {values.shape}" for name, values in given.items())
            raise InputError(f"The shapes do not broadcast: {shapes}. Make them agree.") from None
        return [np.broadcast_to(given[name], shape) for name in self.axes]

    def require_inside(
        self, point: Mapping[str, Array], place: Callable[[int, str], str] = lambda *_: ""
    ) -> None:
        """Refuse values outside an axis or unlike a fixed one. `place` words an index and name."""
        for name, values in point.items():
            if (refused := self._refused(name, values)).any():
                index = int(refused.argmax())
                raise InputError(place(index, name) + self._explain(name, values.flat[index]))

    def without_data(self) -> "Grid":
        return replace(self, dataset=xr.Dataset())

    def _refused(self, name: str, values: Array) -> NDArray[np.bool_]:
        if name in self.fixed:
            return np.asarray(~np.isclose(values, self.fixed[name], rtol=1e-9, atol=0))
        knots, slack = self.axes[name], edge_slack(self.axes[name])
        return np.asarray(~((values >= knots[0] - slack) & (values <= knots[-1] + slack)))

    def _explain(self, name: str, value: float) -> str:
        parameter = self.parameters[name]
        asked = f"{name} = {in_words(parameter, float(value), 12)}"
        if name in self.fixed:
            fixed = in_words(parameter, self.fixed[name], 12)
            return f"{asked}, but this grid holds it at {fixed}. Leave it out, or sweep it."
        low, high = (in_words(parameter, end, 12) for end in self.axes[name][[0, -1]].tolist())
        hint = " A bare number is radians." if parameter.is_angle else ""
        return (
            f"{asked} is outside the grid ({low} to {high}).{hint} "
            'Sweep a wider range, or set `outside` to "nan" or "clamp".'
        )

    def around(self, coordinates: list[Array]) -> "Grid":
        """The least part of the grid that gives the same answers at these points."""
        box, reach = {}, max(WIDTHS.values())
        for (name, knots), values in zip(self.axes.items(), coordinates, strict=True):
            places = np.searchsorted(knots, values)
            box[name] = slice(max(places.min() - reach, 0), places.max() + reach)
        axes = {name: knots[box[name]] for name, knots in self.axes.items()}
        return replace(self, dataset=self.dataset.isel(box), axes=axes)


def _by_dimension_name(point: Mapping[str, Any]) -> dict[str, Any]:
    """DataArrays broadcast by name, as they do in `evaluate`."""
    labelled = {name: value for name, value in point.items() if isinstance(value, xr.DataArray)}
    if len(labelled) < 2:
        return dict(point)
    try:
        aligned = xr.broadcast(*xr.align(*labelled.values(), join="exact"))
    except ValueError as error:
        raise InputError(f"{', '.join(labelled)} do not line up: {error}") from None
    return {**point, **dict(zip(labelled, aligned, strict=True))}
