import pytest

from benchmarks import foil


@pytest.mark.slow
def test_the_peers_run_and_compute_the_same_thrust():
    rows = [row for row in foil.compare(quick=True) if row.case == "foil CT, scattered points"]
    assert len(rows) >= 3 and all(row.difference < 1e-8 for row in rows)
