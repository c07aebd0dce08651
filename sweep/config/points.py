"""A config's [parameters], [sample] and [points] as a design."""

import contextlib
import logging
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sweep.config.axes import read_axis, read_ends
from sweep.config.sections import Bell, Bounds, SampleSection
from sweep.core.cf import POINT
from sweep.core.compute import enforce_rule, enforce_rules_on_scalars, rules_for
from sweep.core.declaration import Array, Model, Parameter
from sweep.core.design import Column, Design, Interval, Sample
from sweep.core.errors import InputError
from sweep.core.names import find_name
from sweep.core.quantities import check_range, is_scalar, parse_quantity
from sweep.core.request import Request

MAX_POINTS = 10**15
_log = logging.getLogger(__name__)


def read_design(
    request: Request,
    parameters: Mapping[str, Any],
    sample: SampleSection | None,
    cases: Design | None,
    options: Mapping[str, Column],
) -> Design:
    """The checked design. `parameters` has declared names, and `options` are those that differ."""
    if sample and cases:
        raise InputError("The config has both [sample] and [points]. Keep one of them.")
    if solved := [name for name in parameters if name in request.model.added]:
        raise InputError(f"{solved[0]} is found by [solve]. Take it out of [parameters].")
    bounded = {name: given for name, given in parameters.items() if _is_bounds(given)}
    design = cases or _read_sample(request, sample, bounded)
    if {"status", "flags"} <= design.labels.keys():
        _drop_exported_outputs(request, design, [*parameters, *options])
    numbers, labels = request.cases([*parameters, *design.parameters])
    if numbers and not design.sizes:
        design = _cases(numbers, {}, labels)
    for name, column in options.items():
        design.sizes.setdefault(column.dims[0], column.values.size)
        design.parameters[name] = column
    for name, given in parameters.items():
        if name in design.parameters or (cases and name in bounded):
            raise InputError(
                f"{name} = {given!r} clashes with the cases in [points]. Beside cases, "
                "[parameters] takes fixed values and axes of the other parameters."
            )
        if name not in bounded:
            _add(design, request.model.parameter(name), given)
    for name, default in request.defaults(design.parameter_dims).items():
        design.parameters[name] = Column((), np.array(float(default)))
    if design.points > MAX_POINTS:
        raise InputError(
            f"The sweep has {design.points:.3g} points, and the limit is {MAX_POINTS:.0e}. "
            "Use shorter axes, or a [sample]."
        )
    _enforce_rules(request, design)
    return design


def _drop_exported_outputs(request: Request, cases: Design, others: list[str]) -> None:
    """An export's last columns are outputs. Those that can be inputs may clash with the rest."""
    names, outputs = list(cases.parameters), {output.name for output in request.model.outputs}
    for count in range(len(names), 0, -1):
        with contextlib.suppress(InputError):
            request.defaults([*names[:count], *others])
            for name in names[count:]:
                _log.info("The exported column %s follows from the others, and is not read.", name)
                del cases.parameters[name]
                cases.degrees.pop(name, None)
            return
        if names[count - 1] not in outputs:
            return


def _is_bounds(given: Any) -> bool:
    return isinstance(given, Mapping) and any(
        find_name(str(k), ("min", "max", "mean", "sd")) for k in given
    )


def _add(design: Design, parameter: Parameter, given: Any) -> None:
    name, dims = parameter.name, tuple[str, ...]()
    if isinstance(given, Mapping) or not is_scalar(given):
        values, degrees = read_axis(given, parameter)
        design.sizes[name], dims = values.size, (name,)
    else:
        quantity = parse_quantity(given, parameter)
        values = np.array(check_range(quantity, parameter))
        degrees = np.array(quantity.number) if quantity.degrees else None
    design.parameters[name] = Column(dims, values)
    if degrees is not None:
        design.degrees[name] = Column(dims, degrees)


def read_cases(model: Model, path: Path) -> Design:
    from sweep.tables.reading import read_table

    exported = [*(d.name for d in (*model.outputs, *model.options)), "status", "flags"]
    table = read_table(path, model.parameters, labels=exported)
    return _cases(table.numbers, table.degrees, table.labels)


def _cases(
    numbers: Mapping[str, Any], degrees: Mapping[str, Any], labels: Mapping[str, Any]
) -> Design:
    def columns(cells: Mapping[str, Any], dtype: type) -> dict[str, Column]:
        return {name: Column((POINT,), np.array(cell, dtype)) for name, cell in cells.items()}

    sizes = {POINT: len(next(iter(numbers.values())))}
    return Design(sizes, columns(numbers, float), columns(degrees, float), columns(labels, object))


def _read_sample(
    request: Request, section: SampleSection | None, bounded: Mapping[str, Any]
) -> Design:
    if section is None and bounded:
        raise InputError(
            f"{', '.join(bounded)}: to draw values, add a [sample] section with a count. "
            "For an axis, write { start = …, stop = …, num = … }."
        )
    if section is None:
        return Design({}, {})
    from sweep.core.sampling import MAX_COUNT

    if not bounded:
        raise InputError("[sample] has nothing to draw. Give a parameter as { min = …, max = … }.")
    if section.count > MAX_COUNT:
        raise InputError(f"sample.count = {section.count:,} is too large: at most {MAX_COUNT:,}.")
    intervals = {n: _interval(given, request.model.parameter(n)) for n, given in bounded.items()}
    sample = Sample(section.method, section.count, section.seed, intervals)
    return Design({POINT: section.count}, {}, sample=sample)


def _bell(given: Bell, parameter: Parameter) -> Interval:
    """`mean` and `sd` are those of the value itself, before `min` and `max` cut it off."""
    keys = [key for key in ("mean", "sd", "min", "max") if getattr(given, key) is not None]
    typed = {key: parse_quantity(getattr(given, key), parameter, key == "sd") for key in keys}
    degrees, log = typed["mean"].degrees, given.distribution == "lognormal"
    check_range(typed["mean"], parameter)
    numbers = {key: q.in_degrees if degrees else q.si for key, q in typed.items()}
    mean, sd = numbers["mean"], numbers["sd"]
    low, high = numbers.get("min", -math.inf), numbers.get("max", math.inf)
    if degrees and typed["sd"].bare:
        raise InputError(f"{parameter.name}: mean is in degrees, and sd has no unit. Add its unit.")
    if not (
        0 < sd < math.inf
        and low <= mean <= high
        and low < high
        and abs(mean) < math.inf
        and (mean > 0 or not log)
    ):
        raise InputError(
            f"{parameter.name}: give sd above 0, and a finite mean between min and max"
            f"{', above 0 for a log-normal value' * log}."
        )
    if log:
        sd = math.sqrt(math.log1p((sd / mean) ** 2))
        mean = math.log(mean) - sd**2 / 2
    return Interval(low, high, log, degrees, (mean, sd))


def _interval(given: Any, parameter: Parameter) -> Interval:
    if any(find_name(str(key), ("mean", "sd", "distribution")) for key in given):
        return _bell(Bell.read(dict(given), parameter.name), parameter)
    bounds = Bounds.read(dict(given), parameter.name)
    log = bounds.scale == "log"
    low, high, degrees = read_ends((bounds.min, bounds.max), parameter, log)
    if low >= high:
        raise InputError(
            f"{parameter.name}: min = {bounds.min!r} is not below max = {bounds.max!r}. "
            "Swap them, or give one fixed value."
        )
    return Interval(low, high, log, degrees)


def _enforce_rules(request: Request, design: Design) -> None:
    fixed = {name: column.values for name, column in design.parameters.items() if not column.dims}
    corners = {
        name: values for name, values in _corners(design).items() if name not in request.varied
    }
    if any(design.parameters[name].dims == (POINT,) for name in request.varied):
        return  # No variant applies to all the cases, so each is flagged on its own.
    for variant in request.variants():
        enforce_rules_on_scalars(variant, fixed)
        for rule in rules_for(variant, corners):
            if rule.strict:
                enforce_rule(rule, variant, corners)


def _corners(design: Design) -> dict[str, Array]:
    """The cases, and each range's ends along a dimension of its own."""
    corners = {n: c.values for n, c in design.parameters.items() if c.dims != (n,)}
    ends = {n: c.values[[0, -1]] for n, c in design.parameters.items() if c.dims == (n,)}
    for name, interval in design.sample.intervals.items() if design.sample else ():
        drawn = interval.scale(np.full(2, 0.5)) if interval.bell else np.array(interval[:2])
        ends[name] = drawn * (math.radians(1) if interval.degrees else 1)
    for place, (name, values) in enumerate(ends.items(), 1):
        corners[name] = values.reshape((2,) + (1,) * place)
    return corners
