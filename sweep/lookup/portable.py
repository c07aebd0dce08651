"""A grid on its way to another program: its nodes as a lookup sees them, and names for code."""

import logging
import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweep.analysis.eligibility import ELIGIBLE, Screen
from sweep.analysis.result import Names, Result, describe
from sweep.core.declaration import Array, Parameter
from sweep.core.errors import InputError
from sweep.lookup.grid import Grid
from sweep.lookup.interpolator import blank_unusable
from sweep.system.limits import require_memory

_LONGEST_NAME = 60
"""MATLAB and C99 tell names apart by 63 characters, and a repeated one needs room for a number."""
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Nodes:
    """Arrays over the grid's axes, in their order."""

    grid: Grid
    values: dict[Parameter, Array]
    """NaN where a node must not be used, or is not selected."""
    status: NDArray[np.uint8]
    flags: dict[str, int]

    @classmethod
    def read(cls, screen: Screen, outputs: Names, most: int, kind: str) -> "Nodes":
        """Refuses more than `most` values, which is what `kind` of file holds."""
        result = screen.result
        names = _tabulated(result, outputs)
        if (count := result.size * len(names)) > most:
            raise InputError(
                f"That is {count:,} values, and {kind} holds {most:,} at most. Select a slice or "
                "fewer outputs, or build a smaller grid to an accuracy with [lookup]."
            )
        require_memory(16 * count + 20 * result.size, result.size)
        coordinates = {n: result.variables[n] for n in result.coordinates if n not in names}
        data = {n: result.variables[n].set_dims(result.sizes) for n in (*names, "status")}
        dataset = xr.Dataset(data, coordinates, result.dataset.attrs)
        Grid.open(dataset)  # Refuses what is no grid, before any of it is read.
        kept = np.concatenate(
            [found.standings == ELIGIBLE for _, found in screen.scan(in_order=True)]
        )
        if not kept.all():
            screen.require_any()
        selected = xr.Variable(tuple(result.sizes), kept.reshape(result.shape))
        grid = Grid.open(dataset.assign({name: data[name].where(selected) for name in names}))
        status, values = grid.dataset["status"].values.astype(np.uint8), {}
        for name in names:
            values[result.declared(name)] = array = grid.dataset[name].values.astype(np.float64)
            blank_unusable(array, status)
        return cls(grid, values, status, result.flags)

    @property
    def axes(self) -> dict[Parameter, Array]:
        return {self.grid.parameters[name]: knots for name, knots in self.grid.axes.items()}

    @property
    def settings(self) -> dict[Parameter, float | str]:
        """What the grid holds fixed: its parameters, and the labels of its slice."""
        labels = {
            describe(str(name), value.attrs): str(value.item())
            for name, value in self.grid.dataset.coords.items()
            if not value.ndim and value.dtype.kind in "bOU"
        }
        return {self.grid.parameters[name]: x for name, x in self.grid.fixed.items()} | labels


def _tabulated(result: Result, outputs: Names) -> list[str]:
    """The outputs. In designs, the parameters that were chosen at each node count too."""
    named = result.names(outputs)
    if text := [name for name in named if result.is_text(name)]:
        raise InputError(f"{text[0]} is text, and a grid holds numbers. Leave it out.")
    chosen = [n for n in result.varying if result.variables[n].size > 1 and not result.is_text(n)]
    names = [n for n in named or [*chosen, *result.outputs] if n not in (*result.sizes, "status")]
    if not names:
        raise InputError(f"There is no output to write. Choose from: {', '.join(result.outputs)}.")
    return names


def identifiers(names: Iterable[str], reserved: Collection[str]) -> dict[str, str]:
    """A different identifier for each name. A name that is one already keeps it."""
    plain = {name: identifier(name) for name in names}
    found = {name: name for name in plain if plain[name] == name and name not in reserved}
    for name in [name for name in plain if name not in found]:
        taken = {*reserved, *found.values()}
        numbered = (f"{plain[name]}_{number}" for number in range(2, len(taken) + 3))
        found[name] = next(word for word in (plain[name], *numbered) if word not in taken)
        _log.info("%r is written as %s.", name, found[name])
    return found


def identifier(name: str) -> str:
    """ASCII letters, digits and underscores, with a letter first."""
    decomposed = unicodedata.normalize("NFKD", name)
    bare = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    word = re.sub(r"[^A-Za-z0-9_]+", "_", bare)
    word = word if word == name and word[:1] != "_" else word.strip("_")
    return (word if word[:1].isalpha() else f"x{word}")[:_LONGEST_NAME]
