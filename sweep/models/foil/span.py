"""Derivatives of wings of finite span, from the table that scripts/span_table.py computes."""

import math
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from kernels.arrays import flat
from sweep.core.declaration import Array

FULLNESS = {"rectangular": 1.0, "triangular": 0.5, "elliptic": np.pi / 4}
"""Each planform's area over span × root chord."""
PLANFORMS = tuple(FULLNESS)
# The kernel has these too: a declaration may not import it, and a test keeps them equal.
ASPECT_RATIO_RANGE = (1.0, 20.0)
SH_RANGE = (0.0, 4.0)
FLAP_CHORD_RANGE = (0.1, 0.5)

_MODES = ("alpha", "alphadot", "omega", "omegadot", "delta", "deltadot")
COLUMNS = (*(f"{load}_{mode}" for load in ("Cy", "Cm", "Ch") for mode in _MODES), "added_mass")
_MANY = 2000
"""From this many points it pays to fix the spline along an axis that does not vary."""
TABLE = files("sweep.models.foil") / "finite_span.npz"


def span_derivatives(
    planform: str, aspect_ratio: ArrayLike, Sh: ArrayLike, flap_chord: ArrayLike
) -> dict[str, Array]:
    """Each of `COLUMNS` as a contiguous array of the arguments' broadcast shape.

    The normal force (Cy, upward), the moment about the middle of the root chord (Cm, nose up)
    and the hinge moment (Ch, trailing edge down) are, in the linear theory, each

        −ut·(C_alpha·vn + C_alphadot·v̇n/U − C_omega·ω − C_omegadot·ω̇/U − C_delta·δ·U − C_deltadot·δ̇)

    over ½ρU0²S and the root chord. `Cy_alphadot` includes the added mass. Every value is NaN at
    a point outside the table's ranges.
    """
    from kernels.foil.span_table import fixed_along, interpolate, node_numbers

    point = node_numbers(*(np.asarray(x, np.float64) for x in (aspect_ratio, Sh, flap_chord)))
    shape = np.broadcast_shapes(*(value.shape for value in point))
    coefficients, shapes = _coefficients(planform), [shape] * 3
    for axis, value in enumerate(point[::2]):
        if value.size == 1 and math.prod(shape) >= _MANY:
            coefficients, shapes[2 * axis] = (
                fixed_along(coefficients, axis, value.item()),
                value.shape,
            )
    aspect, frequency, flap = [
        flat(np.asarray(value), own) for value, own in zip(point, shapes, strict=True)
    ]
    out = np.empty((len(COLUMNS), math.prod(shape)))
    interpolate(coefficients, aspect, frequency, flap, out)
    return {name: row.reshape(shape) for name, row in zip(COLUMNS, out, strict=True)}


@cache
def _coefficients(planform: str) -> Array:
    from kernels.foil.span_table import spline_coefficients

    with TABLE.open("rb") as file, np.load(file) as tables:
        return spline_coefficients(tables[planform].astype(np.float64))
