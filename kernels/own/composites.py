"""NumPy's functions that are short formulas in the others, by their names."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np


def _remainder(a: Any, b: Any) -> Any:
    rest = np.fmod(a, b)
    return np.where(rest == 0, np.copysign(0.0, b), np.where((rest < 0) ^ (b < 0), rest + b, rest))


def _floor_divide(a: Any, b: Any) -> Any:
    rest = np.fmod(a, b)
    whole = np.rint((a - rest) / b) - ((rest != 0) & ((rest < 0) ^ (b < 0)))
    return np.where(b == 0, a / b, np.where(whole == 0, np.copysign(0.0, a / b), whole))


def _logaddexp(a: Any, b: Any) -> Any:
    return np.where(a == b, a + math.log(2), np.maximum(a, b) + np.log1p(np.exp(-abs(a - b))))


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    for bound, limit in (
        (np.maximum, a_min),
        (np.maximum, min),
        (np.minimum, a_max),
        (np.minimum, max),
    ):
        a = a if limit is None else bound(a, limit)
    return a


def _select(condlist: Sequence[Any], choicelist: Sequence[Any], default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = np.where(condition, choice, default)
    return default


def _interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None) -> Any:
    """The row's numbers are chosen first, so a long table costs comparisons alone."""
    xp, fp = list(xp), list(fp)
    if len(xp) != len(fp) or not all(np.diff(np.array(xp, float)) > 0):
        raise ValueError("np.interp needs rising places, and a value for each.")
    rows = [(xp[i], fp[i], (fp[i + 1] - fp[i]) / (xp[i + 1] - xp[i])) for i in range(len(xp) - 1)]
    chosen: Any = rows[0] if rows else (xp[0], fp[0], 0.0)
    for row in rows[1:]:
        chosen = tuple(np.where(x >= row[0], *pair) for pair in zip(row, chosen, strict=True))
    start, value, slope = chosen
    ends = [fp[0] if left is None else left, fp[-1] if right is None else right, fp[-1]]
    return _select([x < xp[0], x > xp[-1], x == xp[-1]], ends, slope * (x - start) + value)


def _round(a: Any, decimals: int = 0) -> Any:
    scale = 10.0 ** abs(decimals)
    return np.rint(a * scale) / scale if decimals >= 0 else np.rint(a / scale) * scale


UFUNCS: dict[str, Callable[..., Any]] = {
    "positive": lambda x: x,
    "fabs": abs,
    "square": lambda x: x * x,
    "reciprocal": lambda x: 1 / x,
    "float_power": np.power,
    "sign": lambda x: _select([x > 0, x < 0, x == 0], [1.0, -1.0, 0.0], x),
    "heaviside": lambda x, middle: _select([x > 0, x < 0, x == 0], [1.0, 0.0, middle], x),
    "fmax": lambda a, b: np.where((a > b) | np.isnan(b), a, b),
    "fmin": lambda a, b: np.where((a < b) | np.isnan(b), a, b),
    "remainder": _remainder,
    "floor_divide": _floor_divide,
    "logaddexp": _logaddexp,
    "expit": lambda x: 1 / (1 + np.exp(-x)),
    "isinf": lambda x: abs(x) == math.inf,
    "isfinite": lambda x: abs(x) < math.inf,
    "logical_and": lambda a, b: (a != 0) & (b != 0),
    "logical_or": lambda a, b: (a != 0) | (b != 0),
    "logical_xor": lambda a, b: (a != 0) ^ (b != 0),
    "logical_not": lambda x: x == 0,
    **dict.fromkeys(("radians", "deg2rad"), lambda x: x * (math.pi / 180)),
    **dict.fromkeys(("degrees", "rad2deg"), lambda x: x * (180 / math.pi)),
}

ARRAY_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "clip": _clip,
    "select": _select,
    "interp": _interp,
    "round": _round,
    "around": _round,
    "sinc": lambda x: np.where(x == 0, 1.0, np.sin(math.pi * x) / (math.pi * x)),
    "polyval": lambda p, x: reduce(lambda total, c: total * x + c, p, 0.0),
    "zeros_like": lambda x: 0.0,
    "ones_like": lambda x: 1.0,
    "full_like": lambda x, fill_value: fill_value,
}
