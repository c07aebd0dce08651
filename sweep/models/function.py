"""`sweep.function`: a model as a plain callable, with all that can be decided once decided once."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NoReturn

import numpy as np

from sweep.core.compute import compute, enforce_rules_on_scalars, rules_for
from sweep.core.declaration import INVALID_INPUT, Parameter, Rule
from sweep.core.errors import InputError
from sweep.core.names import by_declared_name, find_name
from sweep.core.quantities import is_scalar, parse_quantities, parse_value
from sweep.core.request import Request
from sweep.models import get_model
from sweep.models.requests import make_request, split_keywords

_NUMBERS = frozenset({float, int, np.float64})


def function(
    model: Any, outputs: str | Iterable[str] | None = None, **fixed: Any
) -> Callable[..., dict[str, Any]]:
    """A model as a plain callable, for optimisers and simulators.

    model: a name from `sweep models`, "file.py:name", or a function under `@sweep.model`.
    outputs: those to compute, by default the model's main ones.
    fixed: options, and one value each for parameters that calls need not repeat.

    The callable takes parameters as keywords: numbers in SI units and radians, values with units,
    or arrays that broadcast. It returns a dict of the outputs and `status`, as numbers or arrays.
    A point outside the model's range gets NaN and the flag `invalid_input`, so that a search goes
    on. It computes in the calling thread, and can be shared by threads and pickled.

    >>> thrust = sweep.function("foil", "CT", theta0="30 deg", St=0.3)
    >>> thrust(Sh=0.6)["status"], thrust(Sh=-1)
    (0, {'CT': nan, 'status': 1})
    >>> thrust(Sh=np.array([0.4, 0.6, 0.8]))["CT"].shape
    (3,)
    """
    declared = get_model(model)
    parameters, options = split_keywords(declared, fixed)
    if arrays := [name for name, value in parameters.items() if not is_scalar(value)]:
        raise InputError(
            f"{arrays[0]} has several values, so it is not fixed. Give it in the call."
        )
    values = {n: parse_value(value, declared.parameter(n)) for n, value in parameters.items()}
    return Function(make_request(declared, outputs, options), values)


class Function:
    """Each set of keywords is checked and prepared at its first call."""

    def __init__(self, request: Request, fixed: Mapping[str, float]) -> None:
        self._request, self._fixed = request, fixed
        self._plans: dict[tuple[str, ...], _Plan] = {}

    def __call__(self, /, **parameters: Any) -> dict[str, Any]:
        if (plan := self._plans.get(keywords := tuple(parameters))) is None:
            plan = self._plans[keywords] = _Plan(self._request, self._fixed, keywords)
        if plan.has_point and _NUMBERS.issuperset(map(type, parameters.values())):
            return plan.at_point(parameters.values())
        return plan.at_any(parameters.values())

    def __reduce__(self) -> Any:
        return Function, (self._request, self._fixed)

    def __repr__(self) -> str:
        return f"<function of {self._request.model.name}: {', '.join(self._request.outputs)}>"


class _Plan:
    def __init__(
        self, request: Request, fixed: Mapping[str, float], keywords: tuple[str, ...]
    ) -> None:
        model = request.model
        for keyword in keywords:
            if not find_name(keyword, model.parameters) and find_name(keyword, model.options):
                raise InputError(f"{keyword} is an option. Give it to sweep.function itself.")
        names = by_declared_name(dict.fromkeys(keywords), model.parameters, f"{model.name} input")
        given = {*fixed, *names}
        constants = {**fixed, **request.defaults(given)}
        self._fixed: Any = {n: np.float64(x) for n, x in constants.items() if n not in names}
        enforce_rules_on_scalars(request, self._fixed)
        request.warn(self._fixed, given)
        self._echoed = [name for name in request.outputs if name in names or name in constants]
        self._request = request = request.without_inputs(self._echoed)
        self._keys = tuple(request.dtypes())
        self._parameters = [model.parameter(name) for name in names]
        self._ranges = [(p.name, *_ends(p)) for p in self._parameters]
        rules = rules_for(request, self._fixed | names)
        self._rules = [rule for rule in rules if not self._always_holds(rule, names)]
        self._invalid = [*[math.nan] * len(request.outputs), INVALID_INPUT.bit]
        self._point: Any = model.point and model.point(
            self._fixed, request.options, request.outputs
        )
        self.has_point = self._point is not None

    def _always_holds(self, rule: Rule, varying: Iterable[str]) -> bool:
        """Whether it is met without a look at what varies, as a rule on a table not in use is."""
        values = self._fixed | dict.fromkeys(varying, _Unknown())
        try:
            return bool(
                rule.holds({name: values[name] for name in rule.names}, self._request.options)
            )
        except Exception:
            return False

    @np.errstate(all="ignore")
    def at_point(self, numbers: Iterable[float]) -> dict[str, Any]:
        """`compute` for one point, with the same ranges and rules, and no array."""
        values, valid = self._fixed.copy(), True
        for (name, low, high, infinite), x in zip(self._ranges, numbers):  # noqa: B905
            valid = valid and (low <= x <= high or x == infinite)
            values[name] = np.float64(x)
        for rule in self._rules:
            valid = valid and rule.holds({n: values[n] for n in rule.names}, self._request.options)
        if (results := self._point(values) if valid else self._invalid) is None:
            return self.at_any(numbers)
        found = dict(zip(self._keys, results))  # noqa: B905
        for name in self._echoed:
            found[name] = float(values[name])
        return found

    def at_any(self, given: Iterable[Any]) -> dict[str, Any]:
        pairs = zip(self._parameters, given, strict=True)
        arrays = {p.name: np.asarray(parse_quantities(value, p).si) for p, value in pairs}
        try:
            shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
            raise InputError(f"These do not broadcast: {shapes}. Give them one length.") from None
        values = self._fixed | arrays
        found = compute(self._request, values, shape)
        found |= {name: np.array(np.broadcast_to(values[name], shape)) for name in self._echoed}
        return found if shape else {name: array.item() for name, array in found.items()}


class _Unknown:
    """Any use of it as a number raises an error."""

    def _refuse(self, *_: Any) -> NoReturn:
        raise TypeError

    __eq__ = __ne__ = __bool__ = _refuse


def _ends(parameter: Parameter) -> tuple[float, float, float]:
    """The finite range, and the one other value that is accepted, or NaN."""
    return *parameter.finite_ends, math.inf if parameter.infinite else math.nan
