"""What to compute, wherever the points lie: a model, its options and its outputs."""

import itertools
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sweep.core.declaration import Model, Values
from sweep.core.errors import InputError, SweepWarning


@dataclass(frozen=True)
class Request:
    """Checked and complete. It travels to workers with each task."""

    model: Model
    options: dict[str, Any]
    outputs: tuple[str, ...]
    varied: dict[str, dict[Any, Any]] = field(default_factory=dict)
    """The options that differ between points: each value by its label, which is text or a number.

    Points carry those labels among their values, and `options` holds the first.
    """

    def variants(self) -> Iterator["Request"]:
        """The request for each combination of the options that differ."""
        for values in itertools.product(*(labels.values() for labels in self.varied.values())):
            yield Request(
                self.model, self.options | dict(zip(self.varied, values, strict=True)), self.outputs
            )

    def choosing(self, name: str, label: Any) -> "Request":
        others = {option: labels for option, labels in self.varied.items() if option != name}
        return Request(
            self.model, self.options | {name: self.varied[name][label]}, self.outputs, others
        )

    @property
    def cost(self) -> float:
        return max(self.model.cost(variant.options) for variant in self.variants())

    def without_inputs(self, inputs: Collection[str]) -> "Request":
        """Less the outputs that are among the inputs, whose coordinates hold them already."""
        if not (outputs := tuple(name for name in self.outputs if name not in inputs)):
            raise InputError(f"{self.outputs[0]} is an input here. Ask for an output that is not.")
        return replace(self, outputs=outputs)

    def warn(self, fixed: Values, given: Iterable[str]) -> None:
        """Pass on the model's cautions about these fixed values."""
        names = frozenset({*given, *self.varied})
        found = (
            self.model.cautions(fixed, names, v.options, self.outputs) for v in self.variants()
        )
        for caution in dict.fromkeys(itertools.chain(*found)):
            warnings.warn(caution, SweepWarning, stacklevel=4)

    def dtypes(self, precision: str = "float64") -> dict[str, np.dtype]:
        """The type of each array that a block fills."""
        return {name: np.dtype(precision) for name in self.outputs} | {"status": np.dtype("uint8")}

    def cases(self, given: Iterable[str]) -> tuple[dict[str, Any], dict[str, Any]]:
        """The parameters and the labels of the points that an option brings, unless given."""
        labels, names = dict(self.model.cases(self.options)), set(given)
        numbers = {p.name: labels.pop(p.name) for p in self.model.parameters if p.name in labels}
        return ({}, {}) if names & numbers.keys() else (numbers, labels)

    def defaults(self, given: Iterable[str]) -> dict[str, float]:
        """The values of the parameters that were not given, and that all variants use.

        Refuses a meaningless combination.
        """
        names = frozenset(given).difference(self.varied)
        left_out = names.union(
            *(self.model.unused(names, v.options, self.outputs) for v in self.variants())
        )
        return {
            p.name: p.default
            for p in self.model.parameters
            if p.default is not None and p.name not in left_out
        }


def label_of(value: Any) -> Any:
    """An option's value as a coordinate holds it."""
    return str(value).lower() if isinstance(value, bool) else value


def first_output(outputs: Sequence[str]) -> str:
    """What is made best when the user names nothing: the first that was asked for."""
    return next((name for name in outputs if name not in ("error", "status")), outputs[0])
