"""A detail at one point as a table, a NetCDF file, a picture or one of its own formats."""

import logging
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.analysis.display import column
from sweep.analysis.result import describe, listed
from sweep.core.cf import DEGREES
from sweep.core.declaration import Detail
from sweep.core.errors import InputError, SweepWarning
from sweep.core.names import match_name
from sweep.engine.evaluation import evaluate
from sweep.models import get_model
from sweep.store.provenance import stored_config
from sweep.store.saving import save
from sweep.system.files import by_rename, check_destination
from sweep.tables.writing import write_csv

_FLAGS: dict[str, tuple[str, ...]] = {
    ".csv": ("outputs", "radians"),
    ".nc": ("outputs", "radians"),
} | dict.fromkeys((".png", ".svg", ".pdf"), ("outputs", "no-caption", "size", "dpi"))
"""Those that each kind of file can honour."""
_log = logging.getLogger(__name__)


def check_detail_file(
    declared: Detail, path: Path | None, overwrite: bool, flags: dict[str, Any]
) -> None:
    suffix = path.suffix.lower() if path else ".csv"
    if suffix not in (suffixes := dict.fromkeys([*_FLAGS, *_own_formats(declared)])):
        raise InputError(f"Cannot write {path}. End its name with {', '.join(suffixes)}.")
    given = [flag for flag, value in flags.items() if value is not None and value is not False]
    if idle := [flag for flag in given if flag not in _FLAGS.get(suffix, ())]:
        raise InputError(f"--{idle[0]} does not go with {path or 'a table'}. Leave it out.")
    if path:
        check_destination(path, overwrite)


def write_detail(
    declared: Detail,
    dataset: xr.Dataset,
    path: Path | None,
    outputs: str | None,
    radians: bool,
    overwrite: bool,
    **look: Any,
) -> None:
    """Write by the suffix of `path`. Without one, print CSV. `look` is for `sweep.plot`."""
    suffix = path.suffix.lower() if path else ".csv"
    outputs = None if outputs == "all" else outputs
    variables = [describe(str(name), array.attrs) for name, array in dataset.data_vars.items()]
    names = [match_name(typed, variables, f"{declared.name} variable") for typed in listed(outputs)]
    if path is None or suffix == ".csv":
        write_csv(_table(dataset, names, radians), path or sys.stdout, overwrite=overwrite)
    elif suffix in (own := _own_formats(declared)):
        with by_rename(check_destination(path, overwrite)) as temporary:
            temporary.write_text(own[suffix](dataset), encoding="utf-8")
    elif suffix == ".nc":
        save(dataset[names] if names else dataset, check_destination(path, overwrite), overwrite)
    else:
        from sweep.plots import plot

        plot(dataset, path=path, outputs=names, overwrite=overwrite, **look)
    if path:
        _log.info("Wrote %s.", path)


def warn_if_flagged(dataset: xr.Dataset) -> None:
    """A detail that has no `status` of its own takes that of its point."""
    if "status" not in dataset:
        config = stored_config(dataset)
        dataset = evaluate(config["model"], **config["parameters"], **config["options"])
    raised = np.bitwise_or.reduce(dataset["status"].values, axis=None)
    flags = get_model(dataset.attrs["model"]).all_flags
    for flag in (flag for flag in flags if raised & flag.bit):
        warnings.warn(f"Flagged {flag.name}: {flag.meaning}.", SweepWarning, stacklevel=2)


def _own_formats(declared: Detail) -> dict[str, Any]:
    return {f".{suffix.lstrip('.').lower()}": write for suffix, write in declared.formats.items()}


def _table(dataset: xr.Dataset, names: list[str], radians: bool) -> dict[str, Any]:
    """A row for each sample. A variable with fewer dimensions repeats."""
    names = names or _largest_table(dataset)
    widest = max((dataset[name] for name in names), key=lambda array: array.ndim)
    if apart := [name for name in names if not set(dataset[name].dims) <= set(widest.dims)]:
        raise InputError(f"{apart[0]} and {widest.name} have different rows. Write them in turn.")
    along = [str(n) for n, c in widest.coords.items() if c.ndim and not str(n).endswith(DEGREES)]
    arrays = {name: dataset[name].variable.set_dims(widest.sizes) for name in (*along, *names)}
    return dict(
        column(describe(name, dataset[name].attrs), array.values.reshape(-1), radians)
        for name, array in arrays.items()
    )


def _largest_table(dataset: xr.Dataset) -> list[str]:
    """The variables along the dimensions that most of them have, and the single numbers."""
    shapes = [array.dims for array in dataset.data_vars.values() if array.ndim]
    dims = max(shapes, key=shapes.count, default=())
    names = [str(name) for name, array in dataset.data_vars.items() if set(array.dims) <= set(dims)]
    if others := [str(name) for name in dataset.data_vars if name not in names]:
        _log.info("%s have other rows: choose them with --outputs.", ", ".join(others))
    return names
