"""What to compute, wherever the points lie: a model, its options and its outputs."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sweep.core.declaration import Model


@dataclass(frozen=True)
class Request:
    """Checked and complete. It travels to workers with each task."""

    model: Model
    options: dict[str, Any]
    outputs: tuple[str, ...]

    def dtypes(self, precision: str = "float64") -> dict[str, np.dtype]:
        """The type of each array that a block fills."""
        return {name: np.dtype(precision) for name in self.outputs} | {"status": np.dtype("uint8")}

    def cases(self, given: Iterable[str]) -> tuple[dict[str, Any], dict[str, Any]]:
        """The parameters and the labels of the points that an option brings, unless given."""
        labels, names = dict(self.model.cases(self.options)), set(given)
        numbers = {p.name: labels.pop(p.name) for p in self.model.parameters if p.name in labels}
        return ({}, {}) if names & numbers.keys() else (numbers, labels)

    def defaults(self, given: Iterable[str]) -> dict[str, float]:
        """The values of the parameters that were not given. Refuses a meaningless combination."""
        names = frozenset(given)
        left_out = names | self.model.unused(names, self.options, self.outputs)
        return {
            p.name: p.default
            for p in self.model.parameters
            if p.default is not None and p.name not in left_out
        }
