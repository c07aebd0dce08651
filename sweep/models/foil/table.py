"""A user's own table of derivatives against Sh: the option `derivatives`."""

import numpy as np

from sweep.core.declaration import Array, Values
from sweep.core.errors import InputError
from sweep.models.foil.span import COLUMNS

_OF_FLAP = tuple(name for name in COLUMNS if "delta" in name or name.startswith("Ch_"))
_OF_RIGID_WING = tuple(name for name in COLUMNS if name not in (*_OF_FLAP, "added_mass"))


def has_moments(table: Values) -> bool:
    return any(name.startswith(("Cm_", "Ch_")) for name in table)


def has_flap_moments(table: Values) -> bool:
    return any(name in _OF_FLAP and not name.startswith("Cy_") for name in table)


def check(table: Values) -> None:
    """Moments must come with all their companions, or the power would mix two wings."""
    if len(table) == 1:
        raise InputError(f"The derivatives table has only Sh. Add any of {', '.join(COLUMNS)}.")
    Sh, counts = np.unique(table["Sh"], return_counts=True)
    if (counts > 1).any():
        raise InputError(f"The derivatives table has Sh = {Sh[counts > 1][0]:g} twice. Keep one.")
    needed = _OF_RIGID_WING * has_moments(table) + _OF_FLAP * has_flap_moments(table)
    if missing := [name for name in needed if name not in table]:
        raise InputError(
            f"The derivatives table has moments but lacks {', '.join(missing)}. "
            "Add these, or remove the Cm_ and Ch_ columns and ask for thrust alone."
        )


def covers(table: Values, Sh: Array) -> Array:
    """Up to the rounding of an Sh that comes from a frequency."""
    return (Sh >= table["Sh"].min() * (1 - 1e-12)) & (Sh <= table["Sh"].max() * (1 + 1e-12))


def interpolate(table: Values, Sh: Array) -> dict[str, Array]:
    order = np.argsort(table["Sh"])
    return {
        name: np.interp(Sh, table["Sh"][order], table[name][order])
        for name in COLUMNS
        if name in table
    }
