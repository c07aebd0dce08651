"""Time and peak memory from a million to a billion points, each in a process of its own."""

import json
import resource
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import sweep
from benchmarks.harness import Comparison
from benchmarks.sweeps import grid, grid_points, remove, scratch, timed_write, write_plainly

_BYTES_A_POINT = 9


def compare(quick: bool = False) -> list[Comparison]:
    rows = []
    with scratch() as folder:
        path = Path(folder, "grid.nc")
        for size in (1e5, 1e6) if quick else (1e6, 1e7, 2e7, 1e8, 2e8, 1e9):
            if 2 * _BYTES_A_POINT * size > shutil.disk_usage(folder).free:
                print(f"Too little free disk for {size:.0e} points: skipped.", file=sys.stderr)
                continue
            points = grid_points(grid(size))
            child = [sys.executable, "-m", "benchmarks.sizes", str(size), path]
            seconds, plain, peak = json.loads(subprocess.check_output(child))
            case, note = (
                f"grid of {points:.2g} points",
                f"{seconds:.3g} s, peak {peak / 1e6:.0f} MB",
            )
            times = seconds / points, plain / points
            rows.append(Comparison(case, "netCDF4 write and sync", *times, note=note))
    return rows


def _peak_bytes() -> int:
    """On Linux, getrusage would count the parent's memory from before the exec."""
    if sys.platform == "linux":
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _measure(size: float, path: Path) -> None:
    """The first plain write is dropped: a virtual machine is slow to back a fresh page cache."""
    sweep.run(grid(1e5), path)
    remove(path)
    plain = partial(write_plainly, path, grid_points(grid(size)))
    _, *seconds = (
        timed_write(c, path) for c in (plain, partial(sweep.run, grid(size), path), plain)
    )
    print(json.dumps([*seconds, _peak_bytes()]))


if __name__ == "__main__":
    _measure(float(sys.argv[1]), Path(sys.argv[2]))
