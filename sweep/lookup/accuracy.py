"""A grid's true error: the lookup against the model itself, at random points."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from sweep.analysis.result import Names
from sweep.core.declaration import Array, Model
from sweep.core.errors import InputError, SweepWarning
from sweep.core.sampling import unit_sample
from sweep.engine.evaluation import evaluate
from sweep.lookup.grid import Grid
from sweep.lookup.interpolator import Lookup, usable_values
from sweep.models import source_fingerprint
from sweep.store.provenance import posed_in, stored_model, stored_options
from sweep.store.reading import Source

SAMPLES = 10_000
MAX_SAMPLES = 10_000_000
_MEANINGS = {
    "max_error": "largest absolute error",
    "rms_error": "root-mean-square error",
    "compared": "points where both the lookup and the model give a value",
    "unanswered": "points where only the model gives a value",
    "spurious": "points where only the lookup gives a value",
}


def lookup_error(
    result: Source,
    outputs: Names = None,
    method: str | None = None,
    *,
    samples: int = SAMPLES,
    seed: int = 0,
    model: Any = None,
) -> xr.Dataset:
    """Compare a grid's lookup with its model at `samples` random points within the axes.

    Give `model` if it is your own: a result never brings code.

    The dataset has the dimension `output`. It holds `max_error` and `rms_error`, in the output's
    unit, over the `compared` points; the counts of points where only the model (`unanswered`) or
    only the lookup (`spurious`) gives a value; and as coordinates the place of the largest error.

    `outputs` (by default all) and `method` are those of `Lookup`, and `seed` chooses the points.

    >>> axes = {"Sh": {"start": 0.4, "stop": 0.8, "num": 9}}
    >>> grid = sweep.run({"model": "foil", "parameters": axes})
    >>> sweep.lookup_error(grid, method="cubic").max_error.item() < 1e-4
    True
    """
    if not isinstance(samples, int | np.integer) or not 1 <= samples <= MAX_SAMPLES:
        raise InputError(f"samples = {samples!r}: give a whole number from 1 to {MAX_SAMPLES:,}.")
    grid = Grid.open(result)
    method, names = grid.method(method), [output.name for output in grid.outputs(outputs)]
    unit = unit_sample("lhs", samples, seed, len(grid.axes), 0, samples)
    points = {
        name: knots[0] + share * (knots[-1] - knots[0])
        for (name, knots), share in zip(grid.axes.items(), unit, strict=True)
    }
    truth = _stored_model_at(grid, stored_model(grid.dataset, model), names, points)
    rows = [_compare(Lookup(grid, n, method)(**points), truth[n], points) for n in names]
    columns = {key: [row[key] for row in rows] for key in rows[0]}
    return xr.Dataset(
        {key: ("output", columns[key], {"long_name": words}) for key, words in _MEANINGS.items()},
        {"output": names} | {n: ("output", columns[n], grid.dataset[n].attrs) for n in grid.axes},
        {"method": method, "samples": samples, "seed": seed},
    )


def model_at(model: Model, outputs: Sequence[str], inputs: Mapping[str, Any]) -> dict[str, Array]:
    """The model's outputs, with NaN at the points that a lookup would not use."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SweepWarning)  # The user did not choose these points.
        result = evaluate(model, outputs, **inputs)
    return {name: usable_values(result, name) for name in outputs}


def _stored_model_at(
    grid: Grid, model: Model, names: list[str], points: Mapping[str, Array]
) -> dict[str, Array]:
    if not model.digest and grid.dataset.attrs.get("kernels") != source_fingerprint(model.name):
        message = "Another version of the model computed this grid: the error includes any change."
        warnings.warn(message, SweepWarning, stacklevel=3)
    inputs = {**stored_options(grid.dataset), **grid.fixed, **points}
    return model_at(posed_in(grid.dataset, model), names, inputs)


def _compare(found: Array, truth: Array, points: Mapping[str, Array]) -> dict[str, float]:
    errors = np.abs(found - truth)
    compared = errors[~np.isnan(errors)]
    counts = {
        "compared": compared.size,
        "unanswered": int(np.sum(np.isnan(found) & ~np.isnan(truth))),
        "spurious": int(np.sum(np.isnan(truth) & ~np.isnan(found))),
    }
    if not compared.size:
        return dict.fromkeys([*_MEANINGS, *points], np.nan) | counts
    worst = np.nanargmax(errors)
    sizes = {"max_error": errors[worst], "rms_error": np.sqrt(np.mean(compared**2))}
    return sizes | counts | {name: values[worst] for name, values in points.items()}
