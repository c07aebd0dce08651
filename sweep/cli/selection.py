"""The arguments that `best`, `plot` and `export` share."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, NamedTuple

from cyclopts import Parameter

from sweep.cli.terminal import assignments

Output = Annotated[Path | None, Parameter(alias="-o")]
Maximise = Annotated[list[str] | None, Parameter(name=["--maximise", "--maximize"])]
Minimise = Annotated[list[str] | None, Parameter(name=["--minimise", "--minimize"])]
Where = Annotated[list[str] | None, Parameter(allow_leading_hyphen=True, json_list=False)]


class Selection(NamedTuple):
    names: list[str]
    at: dict[str, str]
    where: list[str]


def selection(words: Iterable[str], where: list[str] | None) -> Selection:
    """Sort loose arguments: bare names, `name=value` slices, and comparisons."""
    names: list[str] = []
    slices: list[str] = []
    constraints = list(where or [])
    for word in words:
        if re.match(r"[^=]*([<>≤≥≠]|[!=]=|=[<>])", word):
            constraints.append(word)
        else:
            (slices if "=" in word else names).append(word)
    return Selection(names, assignments(slices), constraints)
