"""A folder of blocks: an unfinished sweep, or finished shards.

It holds the journal, the frame (a NetCDF file of coordinates and attributes), and either one data
file or the shards. Every block is checked against the journal as it is read.
"""

import re
import uuid
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweep.core.blocks import shape_of
from sweep.core.cf import flag_attributes
from sweep.core.declaration import NOT_COMPUTED
from sweep.core.errors import InputError
from sweep.store import datafile, journal, lazy, shards
from sweep.store.journal import Checksums, Header
from sweep.store.template import Template

FRAME = "frame"
PARTIAL = ".partial"
# What Finder, Explorer, Dolphin, NFS, FUSE, Samba and Synology leave in a folder unasked.
LITTER = re.compile(
    r"\._.*|\.DS_Store|Icon\r|desktop\.ini|Thumbs\.db|.*:Zone\.Identifier|\.directory"
    r"|\.nfs[0-9a-f]+|\.fuse_hidden.*|\.smbdelete.*|@eaDir",
    re.IGNORECASE,
)


def partial_folder(output: Path) -> Path:
    return output.with_name(output.name + PARTIAL)


def is_own_file(name: str) -> bool:
    temporary = name.startswith(".") and name.endswith(".tmp")
    return (
        temporary
        or name in (journal.NAME, FRAME, datafile.NAME)
        or bool(shards.PATTERN.fullmatch(name))
    )


@dataclass(frozen=True)
class BlockReader:
    folder: Path
    header: Header

    def read(
        self, index: int, checksums: Checksums, names: list[str] | None = None
    ) -> dict[str, NDArray[Any]] | None:
        """A block's arrays, or None if it is missing or damaged."""
        stored = self.header.names_in(index)
        expected = dict(zip(stored, checksums, strict=False))
        try:
            if self.header.offsets is None:
                arrays = shards.read_shard(self.folder, index, names or stored)
            else:
                arrays = datafile.read_block(self.folder, self.header, index, names or stored)
        except (OSError, RuntimeError, LookupError, ValueError, TypeError):
            return None  # h5py raises any of these for a damaged file.
        intact = all(journal.checksum(a) == expected.get(name) for name, a in arrays.items())
        return arrays if intact else None


def _damaged(folder: Path, what: str) -> InputError:
    cure = "Run the sweep's command again"
    if folder.suffix != PARTIAL:
        cure = f"Rename the folder to {folder.name}{PARTIAL} and run the sweep's command again"
    return InputError(f"{folder}: {what}. {cure}: it computes only what is missing.")


@dataclass(frozen=True)
class _Chunks:
    """Gives Dask a variable's blocks."""

    reader: BlockReader
    name: str
    records: dict[int, Checksums] = field(repr=False)

    def __call__(self, block_id: tuple[int, ...] = ()) -> NDArray[Any]:
        header, name = self.reader.header, self.name
        index = header.blocks.index(block_id)
        if index not in self.records:
            dtype, ndim = header.variables[name]
            filler = NOT_COMPUTED.bit if name == "status" else np.nan
            return np.full(shape_of(header.blocks.region(index))[:ndim], filler, dtype)
        if arrays := self.reader.read(index, self.records[index], [name]):
            return arrays[name]
        folder = self.reader.folder
        if not (folder / journal.NAME).exists() or (
            journal.read_journal(folder)[1].get(index) != self.records[index]
        ):
            raise lazy.replaced(folder)
        raise _damaged(folder, f"block {index} is damaged")


def stored_blocks(folder: Path) -> tuple[Header, dict[int, Checksums]]:
    """The journal, less the blocks whose file is gone."""
    header, records = journal.read_journal(folder)
    if header.offsets is None:
        return header, {
            index: records[index] for index in shards.shards_in(folder) & records.keys()
        }
    return header, records if (folder / datafile.NAME).exists() else {}


def open_folder(folder: Path, partial: bool = False) -> xr.Dataset:
    """One lazy dataset, with no block opened yet. Missing blocks are an error unless `partial`."""
    import dask.array as da

    header, records = stored_blocks(folder)
    blocks, reader = header.blocks, BlockReader(folder.absolute(), header)
    if len(records) < blocks.count and not partial:
        raise _damaged(
            folder, f"{blocks.count - len(records)} of {blocks.count} blocks are missing"
        )
    arrays = {}
    for name, (dtype, ndim) in header.variables.items():
        chunks, key = _Chunks(reader, name, records), f"{name}-{uuid.uuid4().hex}"
        meta = np.empty((0,) * ndim, dtype)
        arrays[name] = (
            da.map_blocks(chunks, chunks=blocks.chunks[:ndim], meta=meta, name=key)
            if ndim
            else chunks()
        )
    result = _read_frame(folder, header).filled(arrays)
    if partial:
        known, added = result.status.attrs, flag_attributes((NOT_COMPUTED,))
        known["flag_masks"] = np.append(known["flag_masks"], added["flag_masks"])
        known["flag_meanings"] += f" {added['flag_meanings']}"
    return result


def _read_frame(folder: Path, header: Header) -> Template:
    try:
        frame = lazy.open_lazily(folder / FRAME)
    except InputError:
        raise _damaged(folder, f"its file {FRAME!r} is missing or damaged") from None
    for name, variable in frame.variables.items():
        if name not in header.variables:
            variable.load()
        variable.encoding = {"_FillValue": None}
    return Template(frame, tuple(header.variables))
