"""What a model declares. Checks, help, NetCDF attributes and docs tables all come from this."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

Array = NDArray[np.float64]
Values = Mapping[str, Array]
"""Parameter values in SI units and radians: float64 arrays that broadcast against each other."""
Options = Mapping[str, Any]
Results = Mapping[str, NDArray[Any]]
AtPoint = Callable[[Values], Sequence[Any] | None]
"""From a valid point as NumPy scalars: the outputs and then `status`, or None to ask `compute`."""
OWN = "own-"
"""Begins the identity of a user's model."""


@dataclass(frozen=True)
class Parameter:
    """A number that may be swept, or a column of a user's table.

    `unit` is a UDUNITS string; "rad" marks an angle, which users may type in degrees.
    Without a `default` the parameter reaches the model only when it is given. In a function under
    `@sweep.model` it takes the argument's name.

    >>> sweep.Parameter(default=1.0, unit="m", low=0, meaning="chord").low
    0
    """

    name: str = ""
    meaning: str = ""
    unit: str = "1"
    default: float | None = None
    low: float = -math.inf
    high: float = math.inf
    open_low: bool = False
    open_high: bool = False
    infinite: bool = False
    """Whether +inf is accepted besides the range."""
    symbol: str = ""
    """Unicode, such as θ₀: labels plots, and is accepted in place of the name."""
    cheap: bool = False
    """The model shares its work along an axis of this parameter, so blocks keep it together."""
    aliases: tuple[str, ...] = ()
    """Other names that are accepted for it."""
    gaps: bool = False
    """In a table, its cells may be empty. They are read as NaN."""

    @property
    def is_angle(self) -> bool:
        return self.unit == "rad"

    @property
    def finite_ends(self) -> tuple[float, float]:
        """The least and the greatest finite number in the range."""
        low, high = float(self.low), float(self.high)
        return (
            math.nextafter(low, high) if self.open_low or math.isinf(low) else low,
            math.nextafter(high, low) if self.open_high or math.isinf(high) else high,
        )

    def accepts(self, value: Any) -> Any:
        """Whether each value lies in the range. NaN never does."""
        low, high = np.array(self.finite_ends)
        inside = (value >= low) & (value <= high)
        return inside | (value == math.inf) if self.infinite else inside


@dataclass(frozen=True)
class Choice:
    """An option with a few values, strings or booleans. The first is the default."""

    name: str
    meaning: str
    choices: tuple[str, ...] | tuple[bool, ...]


@dataclass(frozen=True)
class TableOption:
    """An option that takes a CSV file's path, or its columns as a mapping.

    The model receives None, or a dict of arrays in SI units with the columns that the table has.
    `check` raises InputError for a table that the model cannot use.
    """

    name: str
    meaning: str
    columns: tuple[Parameter, ...]
    required: tuple[str, ...]
    check: Callable[[Values], None] = lambda table: None
    read: Callable[[Path], Values | None] = lambda path: None
    """The columns of a file in a format of the model's own, or None for an ordinary table."""


Option = Choice | TableOption | Parameter
"""A Parameter among the options is one number for the whole sweep, such as a tolerance."""


@dataclass(frozen=True)
class Output:
    """One number a point. `unit` is a UDUNITS string.

    >>> sweep.Output(meaning="mean thrust", unit="N").unit
    'N'
    """

    name: str = ""
    meaning: str = ""
    unit: str = "1"
    symbol: str = ""


@dataclass(frozen=True)
class Flag:
    """A bit of `status`. Models use 4 to 64."""

    bit: int
    name: str
    meaning: str
    edge: tuple[str, str | float] | None = None
    """The output that raises it by passing a limit, and that limit: a number or an option's name.

    A map of a result that holds the output then draws the flag's edge between the grid's nodes.
    """
    aliases: tuple[str, ...] = ()
    """Names that the bit had in a release, which are still accepted for it."""


INVALID_INPUT = Flag(1, "invalid_input", "an input is outside its range; the outputs are NaN")
NOT_CONVERGED = Flag(2, "not_converged", "the tolerance was not met")
NOT_COMPUTED = Flag(128, "not_computed", "in an unfinished sweep; the outputs are NaN")


@dataclass(frozen=True)
class Rule:
    """A condition on each point beyond the parameters' own ranges.

    It applies when all of `names` are present, and `holds` reads no other parameter. Points that
    break it are flagged `invalid_input`. `message` states the condition and the cure. A `strict`
    rule also refuses a config, if any corner of its ranges breaks it.
    """

    names: tuple[str, ...]
    holds: Callable[[Values, Options], Any]
    message: str
    strict: bool = False


@dataclass(frozen=True)
class Detail:
    """More than one number a point: a history, a contour.

    `compute(values, options, samples)` takes valid points as 1-D arrays of one length, and returns
    a dataset whose variables have `point` as their first dimension, with `long_name` and `units`.
    `draw` and `formats` (file suffix → text) take that dataset for a single point.
    """

    name: str
    meaning: str
    compute: Callable[[Values, Options, int], xr.Dataset]
    samples: int
    draw: Callable[[xr.Dataset, Figure], None] | None = None
    formats: Mapping[str, Callable[[xr.Dataset], str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Model:
    """A model: its names, and a function from a block of points to arrays."""

    name: str
    summary: str
    source: str
    parameters: tuple[Parameter, ...]
    options: tuple[Option, ...]
    outputs: tuple[Output, ...]
    main_outputs: tuple[str, ...]
    """Computed when the user names none."""
    flags: tuple[Flag, ...]
    compute: Callable[[Values, Options, Results], None]
    """Fill every element of every array in the last argument: the outputs asked for and `status`.

    Those arrays are C-contiguous, uninitialised, and of one shape with at least one dimension.
    Each value has as many dimensions, with length 1 where it does not vary, and is C-contiguous
    and writable but must not be changed. All points are valid. Runs in several threads at once.
    """
    cost: Callable[[Options], float]
    """Rough seconds of one core for a point, which sizes the blocks."""
    unused: Callable[[frozenset[str], Options, tuple[str, ...]], set[str]] = lambda *_: set()
    """From the given parameters' names, the options and the outputs: the defaults to leave out.

    Raises InputError for a combination that has no meaning. It must accept as given the
    parameters that it leaves in, since a stored result is evaluated again that way.
    """
    rules: tuple[Rule, ...] = ()
    details: tuple[Detail, ...] = ()
    minimised: tuple[str, ...] = ()
    """Outputs of which less is better."""
    cases: Callable[[Options], Mapping[str, NDArray[Any]]] = lambda options: {}
    """Columns of points that an option's table brings, unless the user gives those parameters.

    A column that is no parameter holds text, and labels the points.
    """
    cautions: Callable[[Values, frozenset[str], Options, tuple[str, ...]], Iterable[str]] = (
        lambda *_: ()
    )
    """Warnings, from the fixed values, the given parameters' names, the options and the outputs."""
    second_opinion: Callable[[Mapping[str, float], Options], str | None] = lambda *_: None
    """One line on a design that is being reported, from all its parameters and the options."""
    added: tuple[str, ...] = ()
    """The outputs that a config's [derived] and [solve] brought."""
    point: Callable[[Values, Options, tuple[str, ...]], AtPoint | None] | None = None
    """A quick way to one point, if there is one for these fixed values, options and outputs."""
    measure: Callable[[Iterable[Mapping[str, float]], Options], None] | None = None
    """Given by a model in plain Python: it times itself on some of these points, to set `cost`."""
    digest: str = ""
    """Given by a user's model: a hash of its formula, which any edit changes."""
    reload: tuple[Callable[..., Model], tuple[Any, ...]] | None = None
    """A call that gives this model in another process, so that it is pickled in a few bytes."""

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self.reload or super().__reduce_ex__(protocol)

    @property
    def identity(self) -> str:
        return OWN + self.digest if self.digest else self.name

    @property
    def all_flags(self) -> tuple[Flag, ...]:
        return (INVALID_INPUT, NOT_CONVERGED, *self.flags)

    def parameter(self, name: str) -> Parameter:
        return next(p for p in self.parameters if p.name == name)

    def output(self, name: str) -> Output:
        return next(o for o in self.outputs if o.name == name)
