"""The speed law as the kernels take it, built in or from a table, and the rules that suit it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from sweep.core.declaration import Array, Options, Parameter, TableOption, Values
from sweep.core.errors import InputError

if TYPE_CHECKING:
    from kernels.ground.flow import Rules
    from kernels.ground.laws import Family

MOST_ROWS = 2001
"""The cost grows with their square."""

_GAUSS_NODES = 40
_TANH_SINH_NODES = (48, 64, 128, 256)
_TABLE_NODES = (36, 48, 72, 108, 162)
_LEAST_SHARE = 1 / 6
"""Of those nodes, for a short piece. Fewer than six would not even follow a straight line."""
_SHORTEST = 1e-9


def _check(table: Values) -> None:
    s, v = table["s"], table["v"]
    if not 2 <= len(s) <= MOST_ROWS:
        raise InputError(f"The table of speeds has {len(s):,} rows. Give 2 to {MOST_ROWS:,}.")
    if (falls := np.flatnonzero(np.diff(s) <= _SHORTEST * np.ptp(s))).size:
        raise InputError(
            f"The table's s must rise from row to row, but {s[falls[0] + 1]:g} follows "
            f"{s[falls[0]]:g}. Sort the rows from the face to the trailing edge, one for each s."
        )
    if not (v.max() > v[-1] and _closes(table)):
        raise InputError(
            "No airfoil has these speeds: it returns to the ground only if they fall, on the "
            "whole, from the face at the first s to the trailing edge. Raise the first ones."
        )


def _closes(table: Values) -> bool:
    from kernels.ground.flow import arc_of, mean_and_moment
    from kernels.ground.laws import speed_law

    options = {"speeds": table, "law": "linear"}
    law = speed_law(own_ratio(table), 0.0, family(options))
    return mean_and_moment(arc_of(law, next(finer_rules(options))))[1] < 0


SPEEDS = TableOption(
    "speeds",
    "your own speed along the arc, in place of law",
    columns=(
        Parameter("s", "distance along the arc from the face", "m", low=-1e9, high=1e9),
        Parameter("v", "speed", "m s-1", low=1e-9, high=1e9, aliases=("speed",)),
    ),
    required=("s", "v"),
    check=_check,
)


def own_ratio(table: Values) -> float:
    return float(table["v"].max() / table["v"][-1])


def has_plateau(table: Values) -> bool:
    return bool(table["v"][1] == table["v"][0])


def family(options: Options) -> Family:
    from kernels.ground.laws import Family

    table = options["speeds"]
    return Family(options["law"] == "unseparated", _recovery(table) if table else np.empty((2, 0)))


def _recovery(table: Values) -> Array:
    """The rows of `Family.table`. The arc's length and the last speed become 1."""
    s, v = table["s"], table["v"]
    rows = np.array([(s - s[0]) / (s[-1] - s[0]), (v - v[-1]) / (v.max() - v[-1])])
    return np.ascontiguousarray(rows[:, np.flatnonzero(v != v[0])[0] - 1 :])


def rules_of(whole: Array, pieces: list[Array] | None = None) -> Rules:
    """Without `pieces`, the one rule serves everywhere."""
    from kernels.ground.flow import Rules

    starts = np.cumsum([0, *(rule.shape[1] for rule in pieces or [whole])], dtype=np.int64)
    return Rules(whole, np.hstack(pieces or [whole]), starts)


def usual_rules() -> Rules:
    """For a built-in law in its usual ranges."""
    from kernels.quadrature.gauss import mapped_gauss

    return rules_of(mapped_gauss(_GAUSS_NODES))


def finer_rules(options: Options) -> Iterator[Rules]:
    """Ever finer ones. A table's piece gets nodes by its share of the arc or of the speeds."""
    from kernels.quadrature.gauss import mapped_gauss, tanh_sinh

    if options["speeds"] is None:
        yield from (rules_of(tanh_sinh(count)) for count in _TANH_SINH_NODES)
        return
    sizes = np.abs(np.diff(_recovery(options["speeds"]))).max(axis=0)
    shares = np.cbrt(sizes).clip(_LEAST_SHARE, 1)
    for count in _TABLE_NODES:
        pieces = [mapped_gauss(nodes) for nodes in np.round(count * shares).astype(int).tolist()]
        yield rules_of(mapped_gauss(count), pieces)


def contour_rules(options: Options) -> Rules:
    return next(itertools.islice(finer_rules(options), 2, None))
