"""Points that another release stored: used if a sample of them, computed again, agrees.

A release may also have added parameters and options. Stored points count as having their defaults.
A user's model gets no such trust: an edit may change a corner that no sample visits.
"""

import logging
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.config.loading import Config
from sweep.core.blocks import tile
from sweep.core.compute import compute
from sweep.core.declaration import Results, Values
from sweep.core.errors import InputError
from sweep.core.request import Request
from sweep.engine.planning import SOURCE, default_identity
from sweep.models import built_in
from sweep.store import journal
from sweep.store.checkpoint import Checkpoint
from sweep.store.folder import BlockReader, stored_blocks
from sweep.store.workspace import Target, differences

_BOXES, _BOX_POINTS = 8, 2**17
_SECONDS_A_BOX = 0.25
_USUAL_TOLERANCE = 1e-8
"""For a model that has no option `tolerance`."""
_FINISH_IT = "Finish it with the version that began it, or drop it with --overwrite."
_log = logging.getLogger(__name__)


def adopt_blocks(target: Target, config: Config, identity: Mapping[str, str]) -> list[str]:
    """The versions of the code behind this sweep's unfinished blocks, which now may go on."""
    try:
        header, records = stored_blocks(target.folder)
    except (OSError, InputError):
        return []  # There is nothing to go on from, or `Target.earlier_work` says why not.
    versions = header.identity.get(SOURCE, "").split()
    if not records or not _is_same_sweep(header.identity, identity, config.request):
        return []

    def boxes() -> Iterator[tuple[Values, Results]]:
        for index in _some(sorted(records)):
            design = config.design.cut(header.blocks.region(index))
            if arrays := BlockReader(target.folder, header).read(index, records[index]):
                yield design.values(design.draw()), arrays

    if versions[-1:] != [identity[SOURCE]]:
        try:
            _require_agreement(config.request, boxes(), target.folder, _FINISH_IT)
        except InputError:
            if target.overwrite:
                return []
            raise
    return versions


def earlier_winners(
    path: Path, config: Config, identity: Mapping[str, str], overwrite: bool
) -> Checkpoint | None:
    """The checkpoint to go on from. One of another sweep is refused, or dropped by `overwrite`."""
    if not path.exists():
        return None
    try:
        found = Checkpoint.load(path)
        if not _is_same_sweep(found.identity, identity, config.request):
            raise InputError(differences(path, found.identity, identity))
        if found.identity[SOURCE].split()[-1] != identity[SOURCE]:
            if not found.table["status"].size:
                return None
            values = {n: found.table.get(n, c.values) for n, c in config.design.parameters.items()}
            values |= {n: found.table[n] for n in config.design.parameter_dims if n not in values}
            _require_agreement(config.request, [(values, found.table)], path, _FINISH_IT)
    except InputError:
        if overwrite:
            return None
        raise
    return found


def _is_same_sweep(old: Mapping[str, str], new: Mapping[str, str], request: Request) -> bool:
    """But for the version of a built-in model's code."""
    if request.model.digest:
        return old == new
    added = {key: value for key, value in default_identity(request).items() if key in new}
    return {**added, **old, SOURCE: new[SOURCE]} == new


def restamp(target: Target, identity: dict[str, str]) -> None:
    """Give adopted blocks the identity of the sweep that goes on from them."""
    header, records = stored_blocks(target.folder)
    journal.write_journal(target.folder, replace(header, identity=identity), records)


def check_result(path: Path, old: xr.Dataset, request: Request, added: Values) -> None:
    """Refuse a finished result that this release would not give. It lacks the values `added`."""
    if request.model.digest or not built_in(old.attrs):
        raise InputError(
            f"{path} cannot be reused: {request.model.name}, or a helper, a constant or a library "
            "that it uses, has changed since. Run without --reuse."
        )
    blocks, dims = tile(old.status.shape, _BOX_POINTS), old.status.dims
    names = [p.name for p in request.model.parameters if p.name in old.coords] + [*request.varied]

    def boxes() -> Iterator[tuple[Values, Results]]:
        for index in _some(range(blocks.count)):
            box = old.isel(dict(zip(dims, blocks.region(index), strict=True)))
            arrays = {n: box[n].variable.set_dims(dims).values for n in (*names, *request.dtypes())}
            yield {**added, **{name: arrays[name] for name in names}}, arrays

    _require_agreement(request, boxes(), path, "Run without --reuse.")


def _some(indices: Sequence[int]) -> list[int]:
    return random.Random(0).sample(indices, min(_BOXES, len(indices)))


def _require_agreement(
    request: Request, boxes: Iterable[tuple[Values, Results]], path: Path, cure: str
) -> None:
    draw, checked = np.random.default_rng(0), 0
    count = int(np.clip(_SECONDS_A_BOX / request.cost, 1, _BOX_POINTS))
    for values, stored in boxes:
        status = stored["status"]
        flagged = np.unique(status, return_index=True)[1]  # One point for each set of flags.
        places = np.union1d(flagged, draw.choice(status.size, min(count, status.size), False))
        points = {n: np.broadcast_to(v, status.shape).flat[places] for n, v in values.items()}
        for name, new in compute(request, points, places.shape).items():
            old = stored[name].flat[places]
            if not (same := _agree(request, old, new)).all():
                at = int(same.argmin())
                place = ", ".join(f"{n} = {v[at]:.8}" for n, v in points.items())
                raise InputError(
                    f"{path} was computed by other kernels, and these give other answers: {name} "
                    f"was {old[at]:.10g} and is now {new[at]:.10g} at {place}. {cure}"
                )
        checked += places.size
    _log.info(
        "%s was computed by another version of the model. %s of its points were computed again, "
        "and agree.",
        *(path, f"{checked:,}"),
    )


def _agree(request: Request, old: Any, new: Any) -> Any:
    """Each may be off by the tolerance, and the stored one is rounded to its type."""
    if old.dtype.kind != "f":
        return old == new
    tolerance = 2 * request.options.get("tolerance", _USUAL_TOLERANCE)
    return np.isclose(old, new, tolerance + np.finfo(old.dtype).eps, tolerance, equal_nan=True)
