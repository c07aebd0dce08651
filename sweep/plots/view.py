"""How the user wants each variable scaled: its limits, and whether by its logarithm."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from sweep.analysis.display import shown
from sweep.analysis.result import Names, listed
from sweep.core.declaration import Array, Parameter
from sweep.core.errors import InputError, SweepWarning
from sweep.core.names import match_name
from sweep.core.quantities import parse_quantity

Range = tuple[float | None, float | None]
"""In the units that are shown. None leaves an end to the data."""
Limits = str | Sequence[Any] | Mapping[str, Any] | None


@dataclass(frozen=True)
class View:
    limits: Mapping[str, Range]
    log: frozenset[str]

    @classmethod
    def read(
        cls,
        limits: Limits,
        log: Names | bool,
        outputs: Sequence[Parameter],
        others: Sequence[Parameter] = (),
    ) -> "View":
        """Limits with no name, and `log=True`, are for the `outputs`."""
        drawn = {declared.name: declared for declared in (*outputs, *others)}

        def name(typed: str) -> str:
            return match_name(typed, drawn.values(), "number of this picture")

        if limits is not None and not isinstance(limits, Mapping):
            if len({declared.unit for declared in outputs}) > 1:
                raise InputError(
                    "These outputs have different units. Say whose limits they are, as in "
                    f"{outputs[0].name}=LOW:HIGH."
                )
            limits = {declared.name: limits for declared in outputs}
        ranges = {name(n): _range(ends, drawn[name(n)]) for n, ends in (limits or {}).items()}
        typed = [d.name for d in outputs if log] if isinstance(log, bool) else listed(log)
        view = cls(ranges, frozenset(map(name, typed)))
        for each in view.log:
            if any(end is not None and end <= 0 for end in view.range(each)):
                raise InputError(f"{each} is on a logarithmic scale. Give it limits above zero.")
        return view

    def range(self, name: str) -> Range:
        return self.limits.get(name, (None, None))

    def padded(self, name: str, values: Array) -> tuple[float, float]:
        """Ends that leave a margin round the values."""
        if self.is_log(name, values):
            return _around(values[values > 0])
        low, high = float(values.min()), float(values.max())
        pad = 0.08 * (high - low) or 0.05 * abs(high) or 1.0
        return low - pad, high + pad

    def is_log(self, name: str, values: Array) -> bool:
        if name in self.log and not (values > 0).any():
            raise InputError(f"{name} is never above zero here, so it has no logarithmic scale.")
        return name in self.log

    def apply(self, axes: Axes, side: str, name: str, values: Array, log: bool = False) -> None:
        """Scale the side "x" or "y", along which `values` have been drawn."""
        if log or self.is_log(name, values):
            if lost := np.count_nonzero(values <= 0):
                message = f"{lost:,} values of {name} are not above zero, and are off its scale."
                warnings.warn(message, SweepWarning, stacklevel=2)
            if getattr(axes, f"get_{side}lim")()[0] <= 0:
                axes.set(**{f"{side}lim": _around(values[values > 0])})
            _make_logarithmic(axes, side, values[values > 0])
        if name in self.limits:
            axes.set(**{f"{side}lim": self.limits[name]})
            start, end = getattr(axes, f"get_{side}lim")()
            if start >= end:
                raise InputError(f"No value of {name} is within its limits. Give both ends.")


def _around(positive: Array) -> tuple[float, float]:
    return positive.min() / 1.2, positive.max() * 1.2


def _make_logarithmic(axes: Axes, side: str, values: Array) -> None:
    axes.set(**{f"{side}scale": "log"})
    decades = np.log10(values.max() / values.min())
    if decades < 3:
        axis = axes.xaxis if side == "x" else axes.yaxis
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades > 0.8 else range(1, 10)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())


def _range(given: Any, declared: Parameter) -> Range:
    ends = given.split(":") if isinstance(given, str) else list(np.array(given, object).flat)
    if len(ends) == 2:
        low, high = (None if end in (None, "") else _end(end, declared) for end in ends)
        if low is None or high is None or low < high:
            return low, high
    raise InputError(
        f"Cannot read {given!r} as limits of {declared.name}. Give the lower and then the higher, "
        "as in 0.2:0.8, or one of them, as in :0.8."
    )


def _end(given: Any, declared: Parameter) -> float:
    value = parse_quantity(given, declared).si
    if not math.isfinite(value):
        raise InputError(f"A limit of {declared.name} is {value}. Give a number, or leave it out.")
    if declared.is_angle and abs(value) > 2.001 * math.pi and str(given).strip()[-1].isdigit():
        raise InputError(f'A bare angle is radians: for degrees write "{given} deg".')
    return float(shown(declared, value))
