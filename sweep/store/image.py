"""A file in memory for h5py to change, in which what was never written takes no room."""

import io
from pathlib import Path
from typing import Any


class Image(io.RawIOBase):
    """`base`, and the writes over and beyond it."""

    def __init__(self, base: bytes | memoryview) -> None:
        self._writes: list[tuple[int, bytes | memoryview]] = [(0, base)]
        self.size, self._place = len(base), 0

    def between(self, start: int, stop: int) -> bytearray:
        found = bytearray(max(0, stop - start))
        for offset, data in self._writes:
            first, last = max(start, offset), min(stop, offset + len(data))
            if first < last:
                found[first - start : last - start] = data[first - offset : last - offset]
        return found

    def save(self, path: Path) -> None:
        with path.open("wb") as file:
            for offset, data in self._writes:
                file.seek(offset)
                file.write(data)
            file.truncate(self.size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._place = offset + (0, self._place, self.size)[whence]
        return self._place

    def readinto(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        view[:] = self.between(self._place, self._place + len(view))
        self._place += len(view)
        return len(view)

    def write(self, data: Any) -> int:
        data = bytes(data)
        self._writes.append((self._place, data))
        self._place += len(data)
        self.size = max(self.size, self._place)
        return len(data)

    def truncate(self, size: int | None = None) -> int:
        self.size = size = self._place if size is None else size
        self._writes = [(at, data[: size - at]) for at, data in self._writes if at < size]
        return size
