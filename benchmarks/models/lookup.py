"""`sweep.Lookup` beside SciPy's RegularGridInterpolator and interpn, on a table of foil thrust."""

import sys
from collections.abc import Callable

import numba
import numpy as np
from scipy.interpolate import RegularGridInterpolator

import sweep
from benchmarks.harness import Comparison, best_times, elapsed
from kernels.lookup.table import Table
from sweep.core.declaration import Array
from sweep.lookup import value_at

RANGES = {
    "Sh": (0.2, 1.0),
    "theta0": (0.0, 0.8),
    "phi": (1.0, 2.0),
    "X": (-0.5, 0.5),
    "delta0": (-0.3, 0.3),
}
SCIPY = "RegularGridInterpolator"


def compare(quick: bool = False) -> list[Comparison]:
    count = 20_000 if quick else 200_000
    points = np.random.default_rng(0).uniform(*np.transpose(list(RANGES.values())), (count, 5))
    even, uneven = _lookups(1.0), _lookups(1.5)
    return [
        *_on_arrays("even axes", *even, points),
        *_on_arrays("uneven axes", *uneven, points),
        *_one_at_a_time(*even, points),
    ]


def _lookups(power: float) -> tuple[sweep.Lookup, RegularGridInterpolator]:
    steps = np.linspace(0, 1, 16) ** power
    axes = {name: low + (high - low) * steps for name, (low, high) in RANGES.items()}
    grid = sweep.run({"model": "foil", "parameters": axes | {"h0": 1.0}})
    return sweep.Lookup(grid, "CT"), RegularGridInterpolator(tuple(axes.values()), grid.CT.values)


def _on_arrays(
    case: str, lookup: sweep.Lookup, scipy: RegularGridInterpolator, points: Array
) -> list[Comparison]:
    columns = dict(zip(RANGES, points.T.copy(), strict=True))
    peers = {SCIPY: lambda: scipy(points)}
    try:
        peers["interpn"] = _with_interpn(scipy, list(columns.values()))
    except ImportError as missing:
        print(f"Skipped interpn: {missing}.", file=sys.stderr)
    first = elapsed(lambda: lookup(**columns))
    ours, *theirs = best_times([lambda: lookup(**columns), *peers.values()])
    return [
        Comparison(
            f"linear lookup, 16⁵ table, {case}, random points",
            name,
            ours / len(points),
            seconds / len(points),
            difference=float(np.abs(lookup(**columns) - peer()).max()),
            note=f"first call {first:.2f} s",
        )
        for (name, peer), seconds in zip(peers.items(), theirs, strict=True)
    ]


def _with_interpn(scipy: RegularGridInterpolator, columns: list[Array]) -> Callable[[], Array]:
    """At its best: on one thread, told whether the axes are even, and not checking the bounds."""
    from interpn import interpn

    is_even = all(np.allclose(np.diff(axis), axis[1] - axis[0]) for axis in scipy.grid)
    kind, values = "regular" if is_even else "rectilinear", np.ascontiguousarray(scipy.values)
    return lambda: interpn(columns, scipy.grid, values, grid_kind=kind, max_threads=1)


@numba.njit
def _simulate(table: Table, points: Array) -> Array:
    values = np.empty(len(points))
    for i in range(len(points)):
        values[i] = value_at(table, points[i])
    return values


def _one_at_a_time(
    lookup: sweep.Lookup, scipy: RegularGridInterpolator, points: Array
) -> list[Comparison]:
    few = points[:500]
    keywords = [dict(zip(RANGES, point, strict=True)) for point in few.tolist()]
    ways = {
        "from Python": lambda: [lookup(**point) for point in keywords],
        "from a Numba loop": lambda: _simulate(lookup.table, points),
    }
    found = [np.asarray(way()) for way in ways.values()]
    *ours, theirs = best_times([*ways.values(), lambda: [scipy(point) for point in few]])
    return [
        Comparison(
            f"linear lookup, 16⁵ table, one point a call {name}",
            f"{SCIPY}, one point a call",
            seconds / values.size,
            theirs / len(few),
            difference=float(np.abs(values[: len(few)] - scipy(few)).max()),
        )
        for name, seconds, values in zip(ways, ours, found, strict=True)
    ]
