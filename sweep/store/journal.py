"""The journal of a sweep: a line of JSON that describes it, then a line for each stored block."""

import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import xxhash
from numpy.typing import NDArray

from sweep.core.blocks import Blocks
from sweep.core.errors import InputError
from sweep.store.provenance import FORMAT_VERSION, check_format
from sweep.system.files import by_rename

Checksums = tuple[str, ...]
"""Of a block's variables, in the order of `Header.names_in`."""
NAME = "journal"
_RECORD = re.compile(rb"^(\d{1,18})((?: [0-9a-f]{16})+)\r?$", re.MULTILINE)


@dataclass(frozen=True)
class Header:
    identity: dict[str, str]
    """All that decides the values, in words. A sweep resumes only if these are unchanged."""
    shape: list[int]
    extents: list[int]
    variables: dict[str, tuple[str, int]]
    """The type and the number of dimensions of each variable that comes in blocks."""
    offsets: dict[str, int] | None
    """Where each starts in the data file. None for shards."""
    format_version: int = FORMAT_VERSION

    @property
    def blocks(self) -> Blocks:
        return Blocks(tuple(self.shape), tuple(self.extents))

    def names_in(self, index: int) -> list[str]:
        """A variable along `point` alone belongs to the first block of the other dimensions."""
        region = self.blocks.region(index)
        return [
            name
            for name, (_, ndim) in self.variables.items()
            if not any(part.start for part in region[ndim:])
        ]


def checksum(array: NDArray[Any]) -> str:
    return xxhash.xxh3_64_hexdigest(array.reshape(-1).view("uint8").data)


def record(index: int, checksums: Checksums) -> bytes:
    return f"{index} {' '.join(checksums)}\n".encode()


def write_journal(folder: Path, header: Header, blocks: Mapping[int, Checksums]) -> None:
    lines = (record(index, checksums) for index, checksums in blocks.items())
    with by_rename(folder / NAME) as temporary:
        temporary.write_bytes(json.dumps(asdict(header)).encode() + b"\n" + b"".join(lines))


def read_journal(folder: Path) -> tuple[Header, dict[int, Checksums]]:
    """The header and each recorded block's checksums. A torn or damaged line records nothing."""
    first, _, rest = (folder / NAME).read_bytes().partition(b"\n")
    try:
        fields = json.loads(first)
        check_format(fields["format_version"], folder)
        header = Header(**fields)
        count = header.blocks.count
    except InputError:
        raise
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"The first line of {folder / NAME} is damaged, so the blocks there cannot be trusted. "
            "Run the sweep again with --overwrite."
        ) from None
    records = {int(index): tuple(sums.decode().split()) for index, sums in _RECORD.findall(rest)}
    return header, {index: checksums for index, checksums in records.items() if index < count}
