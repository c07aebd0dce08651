"""A config's [derived] and [solve], as a model of their own around the one that it names.

So blocks, clusters, attributes, polishing and lookups need to know nothing of them.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sweep.core.cf import DEGREES, POINT
from sweep.core.compute import compute
from sweep.core.declaration import (
    INVALID_INPUT,
    NOT_CONVERGED,
    Array,
    Model,
    Options,
    Output,
    Parameter,
    Results,
    Values,
)
from sweep.core.errors import InputError
from sweep.core.expressions import Call, Expression, Name, common_kind, parse, unit_of
from sweep.core.names import by_declared_name, find_name, match_name
from sweep.core.quantities import kind_of, parse_value, to_si
from sweep.core.request import Request
from sweep.core.solving import SCAN_POINTS, Places, lowest_roots

MAX_DERIVED = 100
ROOTS = Output("roots", "crossings that the scan of the solved range saw")
_SOLVE_FORM = 'Write it like speed = { min = 0.5, max = 5, where = "thrust == drag" }.'


@dataclass(frozen=True)
class _Unknown:
    parameter: Parameter
    low: float
    high: float
    residual: Expression


def posed(model: Model, derived: Mapping[str, Any], solve: Mapping[str, Any]) -> Model:
    """`model` with the derived outputs, and with the solved parameter among its outputs."""
    if not derived and not solve:
        return model
    question = _Question(model, derived, solve)
    solved = question.unknown.parameter if question.unknown else None
    added = [Output(solved.name, solved.meaning, solved.unit, solved.symbol)] if solved else []
    added += [*question.outputs.values(), *[ROOTS] * bool(solved)]
    return replace(
        model,
        parameters=tuple(p for p in model.parameters if p != solved),
        outputs=(*(o for o in model.outputs if not solved or o.name != solved.name), *added),
        compute=question.compute,
        cost=lambda options: model.cost(options) * (SCAN_POINTS + 10 if solved else 1),
        unused=question.unused,
        cautions=lambda fixed, given, options, outputs: model.cautions(
            fixed, question.inputs(given), options, question.needed(given, outputs)
        ),
        point=None,
        added=tuple(output.name for output in added),
        reload=(posed, (model, derived, solve)),
    )


class _Question:
    def __init__(self, model: Model, derived: Mapping[str, Any], solve: Mapping[str, Any]) -> None:
        self.model, self.unknown = model, None
        self.formulas: dict[str, Expression] = {}
        self.outputs: dict[str, Output] = {}
        if len(derived) > MAX_DERIVED:
            raise InputError(f"[derived] has over {MAX_DERIVED} names. Keep fewer.")
        if len(solve) > 1:
            raise InputError(f"[solve] finds one parameter, not {' and '.join(solve)}. Keep one.")
        try:
            for name, given in derived.items():
                where = f"derived.{name}"
                self._derive(str(name), given)
            for name, given in solve.items():
                where = f"solve.{name}"
                self.unknown = self._read_unknown(name, given)
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
        expressions = [*self.formulas.values(), *([self.unknown.residual] if self.unknown else [])]
        used = (name for expression in expressions for name in expression.names)
        self.used = [name for name in dict.fromkeys(used) if name not in self.formulas]

    def _resolve(self, typed: str) -> Parameter:
        declared: list[Any] = [*self.model.outputs, *self.model.parameters, *self.outputs.values()]
        known = {d.name: d for d in declared}
        angles = [d for d in known.values() if d.unit == "rad"]
        name = find_name(typed.removesuffix(DEGREES), angles) or match_name(
            typed, known.values(), "name"
        )
        return Parameter(name, "", known[name].unit)

    def _derive(self, name: str, given: Any) -> None:
        model = self.model
        taken = [
            *model.parameters,
            *model.options,
            *model.outputs,
            *self.outputs,
            ROOTS,
            "status",
            POINT,
        ]
        if not re.fullmatch(r"[A-Za-z]\w{0,63}", name, re.ASCII) or name.endswith(DEGREES):
            raise InputError("a name is a Latin letter, then letters, digits or underscores.")
        if other := find_name(name, taken):
            raise InputError(f"that name is taken, by {other}. Choose another.")
        table = given if isinstance(given, Mapping) else {"formula": given}
        keys = by_declared_name(table, ("formula", "unit"), "key")
        if not isinstance(text := keys.get("formula"), str):
            raise InputError('give a formula in quotes, such as "2 * CT".')
        self.formulas[name] = formula = parse(text, self._resolve)
        kind = formula.kind
        if unit := str(keys.get("unit", "")):
            scale, kind = to_si(1.0, unit)
            if not math.isclose(scale, 1.0):
                raise InputError(f"formulas are in SI units: write unit = {unit_of(kind)!r}.")
            common_kind(formula, Name(name, kind), f"{text}, in {unit}")
        self.outputs[name] = Output(name, " ".join(text.split()), unit_of(kind))

    def _read_unknown(self, typed: str, given: Any) -> _Unknown:
        parameter = self.model.parameter(match_name(typed, self.model.parameters, "parameter"))
        keys = (
            by_declared_name(given, ("min", "max", "where"), "key")
            if isinstance(given, Mapping)
            else {}
        )
        sides = re.split("==?", text := str(keys.get("where")))
        if len(keys) < 3 or len(sides) != 2 or re.search("[<>!≤≥≠]", text):
            raise InputError(f"it needs min, max and one equation. {_SOLVE_FORM}")
        low, high = (parse_value(keys[end], parameter) for end in ("min", "max"))
        if not -math.inf < low < high < math.inf:
            raise InputError(
                f"min = {keys['min']!r} and max = {keys['max']!r}: give finite ends, min first."
            )
        left, right = (parse(side, self._resolve) for side in sides)
        kind = common_kind(left, right, text)
        for side in (left, right):
            if isinstance(side, Name) and side.kind is None and side.name in self.outputs:
                self.outputs[side.name] = replace(self.outputs[side.name], unit=unit_of(kind))
            if (
                kind == kind_of("rad")
                and side.kind is None
                and not side.names
                and abs(side({})) >= 2
            ):
                raise InputError(f"a bare angle is radians: in {text!r} add deg or rad to it.")
        return _Unknown(parameter, low, high, Call("-", (left, right)))

    def inputs(self, given: frozenset[str]) -> frozenset[str]:
        return given | {self.unknown.parameter.name} if self.unknown else given

    def needed(self, given: frozenset[str], outputs: tuple[str, ...]) -> tuple[str, ...]:
        """The model's own outputs that are asked for, or that a formula reads."""
        names = {*outputs, *self.used} - self.inputs(given)
        return (
            tuple(o.name for o in self.model.outputs if o.name in names) or self.model.main_outputs
        )

    def unused(self, given: frozenset[str], options: Options, outputs: tuple[str, ...]) -> set[str]:
        needed = self.needed(given, outputs)
        left_out = self.model.unused(self.inputs(given), options, needed)
        for p in self.model.parameters:
            is_absent = p.name not in (*self.inputs(given), *needed) and (
                p.default is None or p.name in left_out
            )
            if p.name in self.used and is_absent:
                raise InputError(f"A formula reads {p.name}, which has no value here. Give it one.")
        return left_out

    def compute(self, values: Values, options: Options, out: Results) -> None:
        request = Request(self.model, dict(options), self.needed(frozenset(values), tuple(out)))
        shape = out["status"].shape
        found = (
            self._solved(request, values, shape)
            if self.unknown
            else self._at(request, values, shape)
        )
        for name, array in out.items():
            array[...] = found[name]

    def _at(self, request: Request, values: Values, shape: tuple[int, ...]) -> dict[str, Any]:
        found = {**values, **compute(request, values, shape)}
        for name, formula in self.formulas.items():
            found[name] = formula(found)
        return found

    def _solved(self, request: Request, values: Values, shape: tuple[int, ...]) -> dict[str, Any]:
        assert self.unknown is not None
        unknown, name = self.unknown, self.unknown.parameter.name
        invalid = np.full(shape, INVALID_INPUT.bit, np.uint8)
        spread = {n: np.broadcast_to(v, shape).ravel() for n, v in values.items() if v.size > 1}
        fixed = {n: value.reshape(1) for n, value in values.items() if n not in spread}

        def at(x: Array, places: Places) -> dict[str, Any]:
            return self._at(
                request, fixed | {n: v[places] for n, v in spread.items()} | {name: x}, x.shape
            )

        def residual(x: Any, places: Places | None) -> Array:
            if places is not None:
                return np.broadcast_to(unknown.residual(at(x, places)), x.shape)
            found = self._at(request, {**values, name: np.array(x)}, shape)  # Still a grid.
            invalid[...] &= found["status"]
            return np.broadcast_to(unknown.residual(found), shape).ravel()

        roots, counts = lowest_roots(residual, unknown.low, unknown.high)
        places = np.flatnonzero(~np.isnan(roots))
        results = {}
        for key, array in at(roots[places], places).items():
            blank = np.where(invalid, invalid, NOT_CONVERGED.bit) if key == "status" else np.nan
            results[key] = np.full(shape, blank)
            results[key].reshape(-1)[places] = array
        return results | {ROOTS.name: counts.reshape(shape)}
