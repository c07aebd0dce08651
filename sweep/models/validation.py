"""Published tables, computed again. A family's `validation.py` yields its `checks()`."""

import csv
import importlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sweep.core.compute import compute_point
from sweep.models import get_model
from sweep.models.requests import make_request, split_keywords

_MODELS = Path(__file__).parent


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
    return sorted(file.parent.name for file in _MODELS.glob("*/validation.py"))


def checks_of(source: str) -> list[Check]:
    return list(importlib.import_module(f"sweep.models.{source}.validation").checks())


def published(source: str, table: str) -> list[dict[str, str]]:
    """The rows of `sweep/models/<source>/published/<table>.csv`."""
    text = (_MODELS / source / "published" / f"{table}.csv").read_text("utf-8")
    return list(csv.DictReader(text.splitlines()))


def outputs_at(name: str, outputs: object, **inputs: Any) -> dict[str, float]:
    """A model's outputs at one point."""
    parameters, options = split_keywords(model := get_model(name), inputs)
    return compute_point(make_request(model, outputs, options), parameters)
