"""Each set of outputs compiles a kernel, so most tests ask for the same one."""

import numpy as np
import xarray as xr

import sweep
from tests.models.foil.reference import MEANS

EVERYTHING = [*MEANS, "efficiency", "error"]
INVALID, NOT_CONVERGED, STALLED, REVERSED, IMBALANCE, EDGE_STALL = 1, 2, 4, 8, 32, 64


def foil(points=None, outputs=EVERYTHING, **more):
    given = (points or {}) | more
    motion = "harmonic_attack" if "alpha0" in given else "harmonic_heave"
    return sweep.evaluate("foil", outputs, motion=motion, **given)


def flagged(result, bit):
    return result["status"].values & bit > 0


def distance(found, expected, names=MEANS, slack=None):
    """The largest |difference|/max(1, |value|) among the outputs, at each point."""
    return np.max(
        [
            (abs(np.asarray(found[name]) - np.asarray(expected[name])) - (slack or {}).get(name, 0))
            / np.maximum(1, abs(np.asarray(expected[name])))
            for name in names
        ],
        axis=0,
    )


def axes(**values):
    return {name: xr.DataArray(value, dims=f"{name}_axis") for name, value in values.items()}


def assert_same(found, expected, tolerance=1e-12):
    for name in expected.data_vars:
        if name != "error":
            a, b = found[name].values.ravel(), expected[name].values.ravel()
            np.testing.assert_allclose(a, b, rtol=tolerance, atol=tolerance, err_msg=name)
