"""Comparisons as a table and as a picture."""

import platform
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from llvmlite.binding import get_host_cpu_name
from matplotlib.figure import Figure

from benchmarks.harness import Comparison
from sweep.cli.terminal import print_table
from sweep.engine.executors import Threads


def machine() -> dict[str, object]:
    packages = ("foil-sweep", "numba", "numpy", "scipy", "dask", "netCDF4")
    return {
        "cpu": get_host_cpu_name(),
        "cores": Threads().cores,
        "python": platform.python_version(),
        **{name: version(name) for name in packages},
    }


def _duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"


def _ratio(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.3g}×"


def print_suite(name: str, comparisons: Sequence[Comparison]) -> None:
    rows = [
        (
            c.case,
            c.baseline,
            f"{_duration(c.seconds)}/{c.unit}",
            _duration(c.baseline_seconds),
            _ratio(c.ratio),
            "" if c.difference is None else f"{c.difference:.1e}",
            c.note,
        )
        for c in comparisons
    ]
    header = ("case", "baseline", "time", "baseline's", "speed-up", "error", "note")
    print_table(header, rows, name)
    print(flush=True)


def plot(comparisons: Sequence[Comparison], path: Path) -> None:
    figure = Figure((11, 1.2 + 0.24 * len(comparisons)), layout="constrained")
    axes, places = figure.subplots(), range(len(comparisons))
    bars = axes.barh(places, [c.ratio - 1 for c in comparisons], left=1, log=True)
    axes.bar_label(bars, [_ratio(c.ratio) for c in comparisons], padding=4, fontsize=8)
    axes.set_yticks(places, [f"{c.case} / {c.baseline}" for c in comparisons], fontsize=8)
    axes.set(xlabel="times as fast as the baseline", ylim=(len(comparisons), -1))
    axes.margins(x=0.15)
    figure.savefig(path, dpi=110)
