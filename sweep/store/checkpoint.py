"""OUT.winners: how far a sweep with [reduce] is, and its best points so far.

It is one NumPy .npz archive, replaced whole: `header` (JSON), `done` (a bit for each block) and a
column `table/NAME` for each variable.
"""

import json
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.core.blocks import Blocks
from sweep.core.errors import InputError
from sweep.store.provenance import FORMAT_VERSION, check_format
from sweep.system.files import by_rename

PLACE = "#"
"""The column of each row's place in the sweep, counted in C order."""


def checkpoint_path(output: Path) -> Path:
    return output.with_name(f"{output.name}.winners")


@dataclass
class Checkpoint:
    identity: dict[str, str]
    blocks: Blocks
    done: NDArray[np.bool_]
    counts: Counter[str] = field(default_factory=Counter)
    table: dict[str, NDArray[Any]] = field(default_factory=dict)

    def save(self, path: Path) -> None:
        header = {
            "format_version": FORMAT_VERSION,
            "identity": self.identity,
            "shape": self.blocks.shape,
            "extents": self.blocks.extents,
            "counts": self.counts,
        }
        columns: Any = {
            f"table/{n}": c.astype(str) if c.dtype == object else c for n, c in self.table.items()
        }
        with by_rename(path) as temporary, temporary.open("wb") as file:
            np.savez(file, header=json.dumps(header), done=np.packbits(self.done), **columns)

    @classmethod
    def load(cls, path: Path) -> "Checkpoint":
        try:
            with np.load(path, allow_pickle=False) as archive:
                arrays = dict(archive)
            header = json.loads(arrays.pop("header").item())
            check_format(header["format_version"], path)
            blocks = Blocks(tuple(header["shape"]), tuple(header["extents"]))
            done = np.unpackbits(arrays.pop("done"), count=blocks.count).astype(bool)
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
            raise InputError(f"{path} is damaged. Run the sweep again with --overwrite.") from None
        table = {
            n.removeprefix("table/"): c.astype(object) if c.dtype.kind == "U" else c
            for n, c in arrays.items()
        }
        return cls(header["identity"], blocks, done, Counter(header["counts"]), table)
