"""`sweep.function` takes a short way to one point, and must give what arrays get."""

import numpy as np
import pytest

import sweep

RANGES = {"Sh": (-0.2, 3.0), "theta0": (-1.7, 1.7), "St": (0.0, 3.0), "X": (-1.0, 1.0)}
SIZED = {"frequency": (0.0, 5.0), "speed": (0.01, 2.0), "aspect_ratio": (0.5, 8.0)}


@pytest.mark.parametrize(
    ("outputs", "fixed", "ranges"),
    [
        (["CT"], {}, RANGES),
        (["CT", "alpha_max", "St", "h0"], {}, RANGES),
        (
            ["power", "thrust"],
            {"chord": 0.2, "area": 0.1, "theta0": 0.4, "X": 0.2, "h0": 0.8},
            SIZED,
        ),
        pytest.param(
            ["efficiency"], {"closure": "viscous", "Re": 1e5}, RANGES, marks=pytest.mark.slow
        ),
    ],
)
def test_one_point_is_what_an_array_gives(outputs, fixed, ranges):
    draw, foil = np.random.default_rng(0), sweep.function("foil", outputs, **fixed)
    points = {name: draw.uniform(*ends, 300) for name, ends in ranges.items()}
    together = foil(**points)
    alone = [foil(**{name: x[i] for name, x in points.items()}) for i in range(300)]
    assert 1 in together["status"] and len(set(together["status"])) > 2
    for name, expected in together.items():
        np.testing.assert_allclose([found[name] for found in alone], expected, rtol=1e-14)
