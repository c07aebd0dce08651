"""What to make large or small."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sweep.analysis.result import Names, Result
from sweep.errors import InputError


@dataclass(frozen=True)
class Goal:
    name: str
    minimised: bool

    def __str__(self) -> str:
        return f"{self.superlative} {self.name}"

    @property
    def superlative(self) -> str:
        return "lowest" if self.minimised else "highest"

    def score(self, arrays: Mapping[str, Any]) -> Any:
        """Larger is better."""
        return np.multiply(arrays[self.name], -1.0 if self.minimised else 1.0, dtype=np.float64)


def goals(result: Result, names: Names, maximise: Names, minimise: Names) -> list[Goal]:
    """A goal for each name in any of the three. Unless told, the model says which way is better."""
    highest, lowest = result.names(maximise), result.names(minimise)
    if both := [name for name in highest if name in lowest]:
        raise InputError(f"{both[0]} cannot be both maximised and minimised. Choose one.")
    usual = result.model.minimised if result.model else ()
    chosen = dict.fromkeys([*result.names(names), *highest, *lowest])
    if text := [name for name in chosen if result.is_text(name)]:
        raise InputError(f"{text[0]} is text. Choose a number: {', '.join(result.outputs)}.")
    return [Goal(n, n in lowest or (n in usual and n not in highest)) for n in chosen]


def one_goal(result: Result, name: Names, maximise: Names, minimise: Names) -> Goal:
    """The goal that the user named, or else the result's main output."""
    chosen = goals(result, name, maximise, minimise) or goals(result, main_output(result), (), ())
    if len(chosen) > 1:
        raise InputError(
            f"There are {len(chosen)} goals: {', '.join(map(str, chosen))}. "
            "Keep one and constrain the others, or ask for the Pareto front of two."
        )
    return chosen[0]


def main_output(result: Result) -> str:
    if not result.outputs:
        raise InputError("This result has no outputs. Name some in the config and run it again.")
    main = result.model.main_outputs if result.model else ()
    return next(name for name in (*main, *result.outputs) if name in result.outputs)
