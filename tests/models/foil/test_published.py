from collections import Counter

import pytest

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
