"""Fill the docs' tables of parameters, options, outputs and flags from the models' declarations."""

import re
from pathlib import Path

from sweep.core.reference import Table, tables
from sweep.models import get_model

DOCS = Path(__file__).parents[1] / "docs"
_EXTENDS = {"foil_vortex": "foil"}
_MARKED = re.compile(r"(<!-- declaration: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _row(cells: tuple[str, ...]) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |\n"


def _tables(model: str) -> list[Table]:
    """A model that extends another shows only the names that it adds."""
    if model not in _EXTENDS:
        return tables(get_model(model))
    known = {(header, row[0]) for header, rows in _tables(_EXTENDS[model]) for row in rows}
    return [
        (header, added)
        for header, rows in tables(get_model(model))
        if (added := [row for row in rows if (header, row[0]) not in known])
    ]


def _markdown(model: str) -> str:
    return "\n".join(
        _row(header)
        + "|---" * len(header)
        + "|\n"
        + "".join(_row((f"`{n}`", *r)) for n, *r in rows)
        for header, rows in _tables(model)
    )


def filled(page: str) -> str:
    return _MARKED.sub(lambda found: f"{found[1]}\n{_markdown(found[2])}\n{found[3]}", page)


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        path.write_text(filled(path.read_text("utf-8")), "utf-8")
