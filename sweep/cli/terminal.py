"""What the commands share: `name=value` arguments, selections, and tables on standard output."""

import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from cyclopts import Parameter

from sweep.core.errors import InputError


def assignments(words: Iterable[str]) -> dict[str, str]:
    """`name=value` arguments as a dict."""
    given: dict[str, str] = {}
    for word in words:
        name, equals, value = (part.strip() for part in word.partition("="))
        if not (name and equals and value):
            raise InputError(f"{word!r} is not name=value. Write it like Sh=0.6 or theta0=30deg.")
        if name in given:
            raise InputError(f"{name} is given twice ({given[name]} and {value}). Keep one.")
        given[name] = value
    return given


def comma_list(text: str | None) -> list[str] | None:
    return None if text is None else [word.strip() for word in text.split(",") if word.strip()]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """A plain table. Cells are never read as markup, and never wrapped into a pipe or file."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False, show_header=any(header))
    for name in header:
        table.add_column(Text(name), overflow="fold")
    for row in rows:
        table.add_row(*(Text(f"{c:.6g}" if isinstance(c, float) else str(c)) for c in row))
    console = Console(width=None if sys.stdout.isatty() else 10_000, highlight=False)
    if title:
        console.print(Text(title, style="bold"))
    console.print(table)


def print_facts(rows: Iterable[tuple[str, object]]) -> None:
    """Names and values in two columns."""
    rows = list(rows)
    width = max(len(name) for name, _ in rows)
    for name, value in rows:
        print(f"{name:<{width}}  {value}")


def for_json(numbers: Mapping[Any, Any]) -> dict[str, Any]:
    """Plain numbers by name, with null for what is not finite."""
    plain = {str(n): v.item() if hasattr(v, "item") else v for n, v in numbers.items()}
    return {name: value if math.isfinite(value) else None for name, value in plain.items()}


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
