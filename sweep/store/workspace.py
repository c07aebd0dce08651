"""A sweep's output while it runs: the folder OUT.partial, from its start to the final rename."""

import contextlib
import dataclasses
import os
import shutil
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from sweep.core.blocks import Blocks
from sweep.core.errors import InputError
from sweep.store import datafile, journal, netcdf
from sweep.store.folder import (
    FRAME,
    LITTER,
    PARTIAL,
    is_own_file,
    open_folder,
    partial_folder,
    stored_blocks,
)
from sweep.store.journal import Checksums, Header
from sweep.store.saving import write_file
from sweep.store.template import Template
from sweep.system import native
from sweep.system.files import by_rename, check_target, sync_folder
from sweep.system.limits import require_disk

_SYNC_SECONDS = 0.1


@dataclasses.dataclass(frozen=True)
class Target:
    """Where a sweep goes, and in what form."""

    output: Path
    sharded: bool
    compression: int
    overwrite: bool

    @property
    def folder(self) -> Path:
        return partial_folder(self.output).absolute()

    def check(self) -> None:
        """Refuse whatever would lose something, or fail only at the end."""
        output = self.output
        if output.name in ("", "..") or output.suffix.lower() in (PARTIAL, ".toml", ".csv"):
            raise InputError(f"{output} cannot be a result's name. Choose one like thrust.nc.")
        check_target(output, self.overwrite)
        # A folder with a journal is ours, and what others put into it is left there.
        begun = (self.folder / journal.NAME).exists()
        for folder in (output,) if begun else (output, self.folder):
            names = os.listdir(folder) if folder.is_dir() else []
            if foreign := [name for name in names if not _may_go(name)]:
                raise InputError(
                    f"{folder} holds {foreign[0]}, which is no part of a result and would be lost. "
                    "Move it away, or choose another output."
                )
        if self.folder.is_file():
            raise InputError(f"The file {self.folder} is in the way. Choose another output.")

    def check_room(self, template: Template, points: int) -> None:
        """One compressed file is packed from a plain one, so both must fit."""
        files = self.folder.iterdir() if self.folder.is_dir() else ()
        held = sum(native.bytes_held(file) for file in files if is_own_file(file.name))
        copies = 2 if self.compression and not self.sharded else 1
        require_disk(copies * template.nbytes - held, points, self.output.absolute().parent)

    def earlier_work(
        self, identity: Mapping[str, str]
    ) -> tuple[Header, dict[int, Checksums]] | None:
        """The journal to go on from. One of another sweep is refused, or dropped by `overwrite`."""
        if not (self.folder / journal.NAME).exists():
            return None
        try:
            header, records = stored_blocks(self.folder)
            if header.identity == identity:
                return header, records
            if records:
                raise InputError(differences(self.folder, header.identity, identity))
        except InputError:
            if not self.overwrite:
                raise
        return None


def _may_go(name: str) -> bool:
    return is_own_file(name) or bool(LITTER.fullmatch(name))


def _clear(folder: Path) -> None:
    """Remove our files, the journal first, and the folder unless it holds something of others."""
    (folder / journal.NAME).unlink(missing_ok=True)
    for name in filter(_may_go, os.listdir(folder)):
        with contextlib.suppress(FileNotFoundError if is_own_file(name) else OSError):
            (folder / name).unlink()  # Litter may be in use, as NFS's always is.
    with contextlib.suppress(OSError):
        folder.rmdir()


def differences(folder: Path, old: Mapping[str, str], new: Mapping[str, str]) -> str:
    lines = [
        f"  {key}: was {old.get(key, 'not given')}, is now {new.get(key, 'not given')}"
        for key in {**old, **new}
        if old.get(key) != new.get(key)
    ]
    return "\n".join([
        f"{folder} holds blocks of a different sweep:",
        *lines,
        "Restore that sweep to go on with it, choose another output, or drop it with --overwrite.",
    ])  # fmt: skip


class Workspace:
    """Takes blocks, and records them. The caller holds the output's lock."""

    def __init__(
        self, target: Target, template: Template, identity: dict[str, str], blocks: Blocks
    ) -> None:
        """`blocks` is the tiling of a new sweep. A resumed one keeps its own."""
        self.target, self.folder = target, target.folder
        earlier = target.earlier_work(identity)
        if earlier is None and self.folder.exists():
            _clear(self.folder)
        self.folder.mkdir(exist_ok=True)
        self._skeleton = self._lay_out(template)
        variables = {n: (v.dtype.name, v.ndim) for n, v in template.variables.items()}
        offsets = self._skeleton.offsets if self._skeleton else None
        fresh = Header(identity, list(blocks.shape), list(blocks.extents), variables, offsets)
        self.header, self.records = earlier or (fresh, {})
        journal.write_journal(self.folder, self.header, self.records)
        self._writer = None if target.sharded else datafile.DataWriter(self.folder, self.header)
        self._journal = (self.folder / journal.NAME).open("ab", buffering=0)
        self._sync_error: OSError | None = None

    def _lay_out(self, template: Template) -> datafile.Skeleton | None:
        """Write the frame afresh, which also mends a damaged one."""
        with (
            by_rename(self.folder / FRAME) as frame,
            netcdf.created(frame, template.dataset, template.streamed),
        ):
            pass  # The streamed variables get no values here.
        if self.target.sharded:
            return None
        return datafile.build_skeleton(template, self.folder / FRAME)

    def write(self, index: int, arrays: Mapping[str, NDArray[Any]]) -> None:
        """Store a block in the data file. Any thread may call this."""
        assert self._writer is not None
        self._writer.write(index, arrays)

    def record(self, index: int, checksums: Checksums) -> None:
        """Note a written block. Should the power fail before it is synced, its checksums tell."""
        if self._sync_error:
            raise self._sync_error
        line = journal.record(index, checksums)
        while line:
            line = line[self._journal.write(line) :]

    @contextlib.contextmanager
    def syncing(self) -> Iterator[None]:
        """Keep the disk busy beside the computation, and close the files at the end."""
        stop = threading.Event()
        thread = threading.Thread(target=self._sync_until, args=(stop,), daemon=True)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()
            self._journal.close()
            if self._writer:
                self._writer.close()
        if self._sync_error:
            raise self._sync_error

    def _sync_until(self, stop: threading.Event) -> None:
        try:
            while not stop.wait(_SYNC_SECONDS):
                if self._writer:
                    self._writer.sync()
                os.fsync(self._journal.fileno())
        except OSError as error:
            self._sync_error = error

    def finish(self) -> None:
        """Give the complete result its name."""
        for leftover in self.folder.glob(".*.tmp"):
            leftover.unlink(missing_ok=True)
        native.sync(self.folder / journal.NAME)
        result = self.folder if self._skeleton is None else self._one_file(self._skeleton)
        native.sync(result) if result.is_file() else sync_folder(result)
        self.target.check()
        _replace(result, self.target.output)
        with contextlib.suppress(OSError):
            _clear(self.folder)

    def _one_file(self, skeleton: datafile.Skeleton) -> Path:
        """The data file made whole, or a copy if it must be packed or its layout has moved."""
        if not self.target.compression and skeleton.offsets == self.header.offsets:
            datafile.complete(self.folder, skeleton)
            return self.folder / datafile.NAME
        write_file(open_folder(self.folder), self.folder / ".packed.tmp", self.target.compression)
        return self.folder / ".packed.tmp"


def _replace(result: Path, output: Path) -> None:
    """Rename. A folder cannot be replaced in one step, so the old result first moves aside."""
    aside = output.with_name(f".{output.name}.replaced")
    if output.exists() and (output.is_dir() or result.is_dir()):
        shutil.rmtree(aside, ignore_errors=True)
        aside.mkdir()
        native.rename(output, aside / output.name)
    native.rename(result, output)
    sync_folder(output.parent)
    shutil.rmtree(aside, ignore_errors=True)
