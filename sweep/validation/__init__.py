"""Published tables, computed again. Each module here yields one source's `checks()`."""

import csv
import importlib
import pkgutil
from dataclasses import dataclass
from importlib.resources import files


@dataclass(frozen=True)
class Check:
    """One printed value beside the computed one.

    For a known misprint, `expected` is what should have been printed, and is still checked.
    A value that does not reproduce has a `note` and no `tolerance`.
    """

    table: str
    entry: str
    printed: float
    computed: float
    tolerance: float | None
    """Absolute."""
    expected: float | None = None
    note: str = ""

    @property
    def verdict(self) -> str:
        if self.tolerance is None:
            return "not reproduced"
        target = self.printed if self.expected is None else self.expected
        if not abs(self.computed - target) <= self.tolerance:
            return "MISMATCH"
        return "ok" if self.expected is None else "misprint"


def source_names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__))


def checks_of(source: str) -> list[Check]:
    return list(importlib.import_module(f"{__name__}.{source}").checks())


def published(source: str, table: str) -> list[dict[str, str]]:
    """The rows of `sweep/data/published/<source>/<table>.csv`."""
    text = (files("sweep") / "data" / "published" / source / f"{table}.csv").read_text("utf-8")
    return list(csv.DictReader(text.splitlines()))
