import csv
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import sweep
from sweep.models.validation import checks_of


@pytest.fixture(scope="module")
def checks():
    return checks_of("foil")


def test_every_printed_value_is_met_or_a_known_misprint(checks):
    assert [check for check in checks if check.verdict not in ("ok", "misprint")] == []
    assert list(Counter(check.table for check in checks).values()) == [110, 40, 8, 6, 4, 16]


def test_only_values_that_miss_are_called_misprints(checks):
    misprints = [check for check in checks if check.verdict == "misprint"]
    assert len(misprints) == 9
    assert all(abs(c.printed - c.computed) > 10 * c.tolerance and c.note for c in misprints)


def test_the_command_shows_the_misprints_and_succeeds(cli):
    result = cli("validate", "foil")
    assert result.code == 0
    assert "175 ok, 9 misprint" in result.out


def anderson_errors(measured, **options):
    """Root-mean-square errors of CT and CP: for each series, and then for all 30 rows."""
    with open(measured / "anderson-1998.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    data = {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}
    motion = {"Sh": data["Sh"], "h0": data["h0"], "theta0": np.radians(data["theta0_deg"])}
    found = sweep.evaluate("foil", ["CT", "CP"], X=-1 / 6, **motion, **options)
    errors = np.array([found[name].values - data[name] for name in ("CT", "CP")])
    series = [
        (data["h0"] == h0) & (data["nominal_attack_deg"] == attack)
        for h0, attack in ((0.75, 15), (0.75, 5), (0.25, 15))
    ]
    return [np.sqrt(np.mean(errors[:, rows] ** 2, axis=1)) for rows in (*series, slice(None))]


def test_the_manuals_comparison_with_measurements(measured):
    manual = (Path(__file__).parents[3] / "docs" / "foil.md").read_text("utf-8")
    by_closure = [anderson_errors(measured, closure=name) for name in ("published", "wake")]
    for errors in zip(*by_closure, strict=True):
        assert " | ".join(f"{error:.3f}" for error in np.ravel(errors)) in manual
