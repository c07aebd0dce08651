"""Compute sweep/models/foil/finite_span.npz, in about four minutes of one core.

    python -m scripts.span_table            write the table
    python -m scripts.span_table --errors   measure its interpolation and mesh errors

The file holds one float32 array a planform: [aspect_ratio, Sh, flap_chord, column].
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from kernels.foil.span_table import NODES, node_values
from scripts.doublet_lattice import Array, Lattice
from sweep.models.foil.span import COLUMNS, PLANFORMS, TABLE, span_derivatives

# Panels and strips of the unit mesh, which is refined by whole factors. With 20 panels each
# tabulated hinge keeps its place within a panel, as the extrapolation needs.
PANELS = 20
STRIPS = {"rectangular": 6, "triangular": 12, "elliptic": 12}


def extrapolated(on_mesh: Callable[[int], Array | float], coarse: int, fine: int) -> Array:
    """Richardson's limit of a quantity whose error falls as the square of the mesh size."""
    return np.asarray(fine**2 * on_mesh(fine) - coarse**2 * on_mesh(coarse)) / (fine**2 - coarse**2)


def entries(
    planform: str,
    aspect_ratio: float,
    Sh: ArrayLike,
    flap_chord: ArrayLike,
    refinements: tuple[int, int] = (2, 4),
) -> Array:
    """The table's columns for one wing, as [Sh, flap_chord, column]."""

    def lattice(factor: int, wake: bool) -> Lattice:
        return Lattice(planform, aspect_ratio, PANELS * factor, STRIPS[planform] * factor, wake)

    loads = extrapolated(lambda n: lattice(n, True).derivatives(Sh, flap_chord), *refinements)
    mass = extrapolated(lambda n: lattice(n, False).added_mass(), *refinements)
    points = loads.shape[:2]
    return np.dstack([loads.reshape(*points, -1), np.full(points, mass)])


def write_table() -> None:
    aspect_ratios, Sh, flap_chords = node_values(*(np.arange(count) for count in NODES))
    tables = {}
    for planform in PLANFORMS:
        wings = [entries(planform, ratio, Sh, flap_chords) for ratio in aspect_ratios]
        tables[planform] = np.array(wings, dtype=np.float32)
        print(planform, "done", flush=True)
    partial = Path(f"{TABLE}.partial.npz")
    np.savez_compressed(partial, **tables)
    partial.replace(str(TABLE))


def largest_errors(planform: str, nodes: list[Array], refinements: tuple[int, int]) -> str:
    """The table against new lattices at these node numbers.

    An error is that of a mode's complex load, a + iSh·ȧ, over the largest of the same load's
    three modes.
    """
    aspect_ratios, Sh, flap_chords = node_values(*nodes)
    fresh = np.array([entries(planform, a, Sh, flap_chords, refinements) for a in aspect_ratios])
    found = span_derivatives(planform, *np.ix_(aspect_ratios, Sh, flap_chords))
    difference = np.stack([found[name] for name in COLUMNS], axis=-1) - fresh

    def by_load(table: Array) -> Array:
        loads = np.abs(table[..., :-1:2] + 1j * Sh[:, None, None] * table[..., 1::2])
        return loads.reshape(-1, 3, 3).max(axis=-1)

    worst = [*np.max(by_load(difference) / by_load(fresh), axis=0)]
    worst.append(np.abs(difference[..., -1] / fresh[..., -1]).max())
    labels = ("lift", "moment", "hinge", "added mass")
    return ", ".join(f"{label} {error:.3%}" for label, error in zip(labels, worst, strict=True))


def report_errors() -> None:
    """Swept edges leave an error in proportion to the mesh size, which meshes of twice the size
    double. The difference from those is then the table's own error, and otherwise exceeds it.
    """
    between = [np.array([0.5, NODES[0] - 1.5]), *(np.arange(n - 1) + 0.5 for n in NODES[1:])]
    on_nodes = [np.arange(0, NODES[0], 2), *(np.arange(n) for n in NODES[1:])]
    for planform in PLANFORMS:
        print(planform, "between nodes:", largest_errors(planform, between, (2, 4)), flush=True)
        print(planform, "mesh:", largest_errors(planform, on_nodes, (1, 2)), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--errors", action="store_true", help="measure the table's errors")
    if parser.parse_args().errors:
        report_errors()
    else:
        write_table()
