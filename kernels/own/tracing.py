"""`Traced`: what a user's function gets in place of a number. It records what is done to it."""

from __future__ import annotations

import contextlib
import numbers
import operator
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from functools import partial, reduce
from typing import Any, NoReturn

import numpy as np

from kernels.own.composites import ARRAY_FUNCTIONS, UFUNCS
from kernels.own.graph import Step

MOST_STEPS, MOST_INTEGRANDS, DEEPEST = 20_000, 32, 3
_TESTS = {"less", "less_equal", "greater", "greater_equal", "equal", "not_equal", "isnan"}
_LOGICAL = {"bitwise_and", "bitwise_or", "bitwise_xor", "invert"}
_NUMERICAL = {
    "add", "subtract", "multiply", "divide", "negative", "absolute", "copysign", "sqrt", "cbrt",
    "maximum", "minimum", "rint", "floor", "ceil", "trunc", "fmod", "power", "hypot",
    "sin", "cos", "tan", "arcsin", "arccos", "arctan", "arctan2",
    "sinh", "cosh", "tanh", "arcsinh", "arccosh", "arctanh",
    "exp", "exp2", "expm1", "log", "log2", "log10", "log1p", "erf", "erfc", "gamma", "gammaln",
}  # fmt: skip
_ON_MASKS = {"add": "bitwise_or", "multiply": "bitwise_and"}
_LONGEST_PRODUCT = 6
"""Whole powers up to this are products, which lose half a unit in the last place a factor."""

TRACE: ContextVar[Trace | None] = ContextVar("trace", default=None)


class Untraceable(TypeError):
    """Its message is the cause and the cure."""


class Trace:
    """The steps so far. Equal steps are recorded once."""

    def __init__(self, steps: Sequence[Step] = ()) -> None:
        self.steps = list(steps)
        self.refusal: Untraceable | None = None
        """Kept, as the function may catch it and go on down a wrong branch."""
        self._places: dict[Step, int] = {}
        self._distances: list[dict[Step, int]] = []
        """For each open integral: the ways to write x − a and b − x, and the steps for them."""

    @contextlib.contextmanager
    def recording(self) -> Iterator[None]:
        token = TRACE.set(self)
        try:
            yield
        finally:
            TRACE.reset(token)

    def refuse(self, message: str) -> NoReturn:
        error = Untraceable(message)
        self.refusal = self.refusal or error
        raise error

    def record(self, operation: str, operands: Sequence[Traced] = (), detail: Any = None) -> int:
        step = Step(operation, tuple(x.place for x in operands), detail)
        for distances in self._distances:
            if step in distances:
                return distances[step]
        if step not in self._places:
            if len(self.steps) == MOST_STEPS:
                self.refuse(f"It takes more than {MOST_STEPS:,} operations. Shorten its loops.")
            self._places[step] = len(self.steps)
            self.steps.append(step)
        return self._places[step]

    def at(self, place: int) -> Traced:
        return Traced(self, place)

    def input(self, name: str) -> Traced:
        return Traced(self, self.record("input", (), name))

    def value(self, x: Any) -> Traced:
        """A number or a mask."""
        x = x.item() if isinstance(x, np.ndarray | np.generic) and x.ndim == 0 else x
        if isinstance(x, Traced):
            if x.trace is not self:
                self.refuse("It uses a value kept from an earlier call. Remove that cache.")
            return x
        if isinstance(x, bool):
            return Traced(self, self.record("constant", (), x), is_mask=True)
        if isinstance(x, complex):
            self.refuse("Complex numbers cannot be traced. Write out the real and imaginary parts.")
        if not isinstance(x, numbers.Real):
            self.refuse(f"One number is needed here, not this {type(x).__name__}.")
        return Traced(self, self.record("constant", (), float(x).hex()))

    def number(self, x: Any) -> Traced:
        x = self.value(x)
        return self.where(x, 1.0, 0.0) if x.is_mask else x

    def mask(self, x: Any) -> Traced:
        x = self.value(x)
        return x if x.is_mask else self.apply("not_equal", x, 0.0)

    def where(self, condition: Any, a: Any, b: Any) -> Traced:
        """Only the chosen branch passes its doubt on."""
        mask, a, b = self.mask(condition), self.value(a), self.value(b)
        if not (is_mask := a.is_mask and b.is_mask):
            a, b = self.number(a), self.number(b)
        doubts = [mask.doubt]
        if a.doubt is not None or b.doubt is not None:
            certain = Traced(self, mask.place, is_mask=True)
            doubts.append(self.where(certain, self.doubt_of([a]), self.doubt_of([b])))
        return Traced(self, self.record("where", (mask, a, b)), is_mask, _joined(doubts))

    def doubt_of(self, values: Sequence[Traced]) -> Traced:
        doubt = _joined([x.doubt for x in values])
        return self.value(0.0) if doubt is None else doubt

    def apply(self, name: str, *given: Any) -> Any:
        """The ufunc of that name. With an array of constants it gives an array of `Traced`."""
        if any(isinstance(x, np.ndarray | list | tuple) and np.ndim(x) for x in given):
            boxed = [np.asarray(x, object) for x in given]
            return np.frompyfunc(partial(self.apply, name), len(given), 1)(*boxed)
        operands = [self.value(x) for x in given]
        if name in UFUNCS:
            return UFUNCS[name](*map(self.number, operands))
        if name == "power" and isinstance(given[1], numbers.Real) and type(given[1]) is not Traced:
            base, exponent = self.number(operands[0]), float(given[1])
            if exponent == 0.5:
                return np.sqrt(base)
            if exponent.is_integer() and 0 < abs(exponent) <= _LONGEST_PRODUCT:
                product = reduce(operator.mul, [base] * int(abs(exponent)))
                return product if exponent > 0 else 1 / product
        if all(x.is_mask for x in operands):
            name = _ON_MASKS.get(name, name)
        elif name in _LOGICAL:
            self.refuse("&, | and ~ join comparisons. Put each in brackets: (x > 0) & (x < 1).")
        if name in _TESTS | _NUMERICAL:
            operands = [self.number(x) for x in operands]
        elif name not in _LOGICAL:
            self.refuse(f"The function {name} cannot be traced. Write it with the usual ones.")
        doubt = _joined([x.doubt for x in operands])
        return Traced(self, self.record(name, operands), name not in _NUMERICAL, doubt)

    def integrate(self, f: Callable[[Any], Any], a: Any, b: Any, is_mean: bool) -> Any:
        """Near an end, x has too few digits to tell its distance, so the rule supplies that."""
        a, b, depth = self.number(a), self.number(b), len(self._distances)
        if depth == DEEPEST:
            self.refuse(f"Integrals nest {DEEPEST} deep at most. Do one in closed form.")
        x, above, below = (self.record("variable", (), (depth, i)) for i in range(3))
        ways = {Step("subtract", (x, a.place)): above, Step("subtract", (b.place, x)): below}
        for pair, distance in (((a.place, x), above), ((x, b.place), below)):
            ways[Step("subtract", pair)] = (0 - self.at(distance)).place
        for end in (b, a):
            if (step := self.steps[end.place]).operation == "constant":
                opposite = self.value(-float.fromhex(step.detail)).place
                distance = ways[Step("subtract", (x, end.place))]
                ways |= {Step("add", pair): distance for pair in ((x, opposite), (opposite, x))}
        self._distances.append(ways)
        try:
            found = f(Traced(self, x))
            several = isinstance(found, tuple | list)
            integrands = [self.number(y) for y in (found if several else [found])]
        finally:
            self._distances.pop()
        if not 0 < len(integrands) <= MOST_INTEGRANDS:
            self.refuse(f"An integral takes 1 to {MOST_INTEGRANDS} integrands. Split it.")
        operands = (a, b, self.doubt_of(integrands), *integrands)
        whole = [Traced(self, self.record("integral", operands, (depth, is_mean)))]
        doubt = _joined([Traced(self, self.record("part", whole, -1)), a.doubt, b.doubt])
        places = [self.record("part", whole, i) for i in range(len(integrands))]
        parts = tuple(Traced(self, place, doubt=doubt) for place in places)
        return parts if several else parts[0]


def _joined(doubts: Sequence[Traced | None]) -> Traced | None:
    distinct: dict[int, Any] = {doubt.place: doubt for doubt in doubts if doubt is not None}
    return reduce(np.maximum, distinct.values()) if distinct else None


class Traced(np.lib.mixins.NDArrayOperatorsMixin):
    """A number that depends on the parameters, or with `is_mask` a truth value that does."""

    shape, ndim = (), 0

    def __init__(
        self, trace: Trace, place: int, is_mask: bool = False, doubt: Traced | None = None
    ) -> None:
        self.trace, self.place, self.is_mask, self.doubt = trace, place, is_mask, doubt

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that `isinstance` takes the branch that it takes for a number."""
        return bool if self.is_mask else float

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **keywords: Any) -> Any:
        if isinstance(keywords.get("out", [None])[0], Traced):  # x += 1 gives a new x.
            del keywords["out"]
        if method != "__call__" or keywords:
            self.trace.refuse(
                f"{ufunc.__name__} is traced only as a plain call that gives a new value. "
                "Write y = y + x for y += x, and np.where for a keyword."
            )
        return self.trace.apply(ufunc.__name__, *operands)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        if function is np.where and len(arguments) == 3:
            return np.frompyfunc(self.trace.where, 3, 1)(
                *(np.asarray(x, object) for x in arguments)
            )
        if function.__name__ not in ARRAY_FUNCTIONS:
            self.trace.refuse(
                f"np.{function.__name__} cannot be traced: a parameter is one number here. Write "
                "it with arithmetic and np.where, or for an integral use sweep.integrate."
            )
        return ARRAY_FUNCTIONS[function.__name__](*arguments, **keywords)

    def __getattr__(self, name: str) -> Any:
        """NumPy applies a ufunc to an array of objects through their method of that name."""
        if name in _NUMERICAL | UFUNCS.keys():
            return partial(self.trace.apply, name, self)
        raise AttributeError(f"A parameter is one number here, and has no attribute {name!r}")

    def __bool__(self) -> NoReturn:
        self.trace.refuse(
            "`if`, `while`, `and`, `or`, `not`, min and max need one truth value, and each point "
            "has its own. Use np.where(condition, a, b), & and |, np.minimum and np.maximum."
        )

    def __float__(self) -> NoReturn:
        self.trace.refuse(
            "This needs a plain float, as the module math does. Use NumPy's functions, such as "
            "np.sin for math.sin, scipy.special.erf for math.erf, and sweep.integrate for quad."
        )

    def __index__(self) -> NoReturn:
        self.trace.refuse(
            "A count or an index cannot depend on a parameter. Make it a constant, or round with "
            "np.floor."
        )

    def __round__(self, digits: int = 0) -> Any:
        return np.round(self, digits)  # type: ignore[call-overload]

    def __repr__(self) -> str:
        return "<a traced number>"
