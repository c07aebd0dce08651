"""Results made of random numbers, which belong to no model."""

import numpy as np
import xarray as xr

FLAGS = {
    "flag_masks": np.uint8([1, 2, 4, 128]),
    "flag_meanings": "invalid_input not_converged rough not_computed",
}


def made_up(coords, seed=0, digits=12):
    """Outputs `gain`, `cost` and `tilt` over the dimensions of `coords`, with NaN and flags."""
    random = np.random.default_rng(seed)
    result = xr.Dataset(coords=coords)
    dims = sorted(result.sizes, key=lambda dim: dim != "point")
    shape = [result.sizes[dim] for dim in dims]
    for name, unit in {"gain": "1", "cost": "N", "tilt": "rad"}.items():
        values = random.uniform(-1, 1, shape).round(digits)
        result[name] = dims, np.where(random.random(shape) < 0.1, np.nan, values), {"units": unit}
    result["status"] = dims, random.choice(np.uint8([0, 0, 0, 2, 4, 6]), shape), FLAGS
    return result


def grid(seed=0, digits=12):
    angles = ("angle", np.radians(np.arange(0, 35, 5)), {"units": "rad", "symbol": "θ"})
    return made_up(
        {"a": np.arange(1, 10) / 10, "angle": angles, "b": [1.0, 2, 4, 8], "k": 3.0}, seed, digits
    )


def sample(count=300, seed=0):
    u, v = np.random.default_rng(seed + 1).random((2, count))
    return made_up({"u": ("point", u), "v": ("point", v)}, seed)


def cases(names=("pike", "$x^{2$", "=1+1", "_eel", "a, b and c", "щука"), **axes):
    coords = {
        "name": ("point", np.array(names, object)),
        "family": ("point", np.resize(["fish", "robot"], len(names))),
        "u": ("point", np.linspace(0, 1, len(names))),
    }
    return made_up(coords | axes, seed=3)


def frame(result):
    """The plain reference: a row for each point, in order."""
    return result.to_dataframe(dim_order=result.status.dims).reset_index()
