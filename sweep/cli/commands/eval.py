"""`sweep eval`."""

import json as jsonlib
import logging

from sweep.cli.terminal import assignments, comma_list, for_json, print_facts

_log = logging.getLogger(__name__)


def command(model: str, /, *values: str, outputs: str | None = None, json: bool = False) -> None:
    """Evaluate a model at one point.

    Parameters
    ----------
    model
        A name from `sweep models`, or FILE.py:name for your own.
    values
        Parameters and options as name=value, such as Sh=0.6 theta0=30deg.
    outputs
        Names separated by commas, or all. Default: the model's main outputs.
    json
        Print one flat object, name → value, in SI units and radians. NaN is null.
    """
    # One point needs no dataset, which spares the second that xarray and Dask take to import.
    from sweep.analysis.display import in_words
    from sweep.core import declaration
    from sweep.core.compute import compute_point, point_values
    from sweep.models import get_model
    from sweep.models.requests import make_request, split_keywords

    declared = get_model(model)
    parameters, options = split_keywords(declared, assignments(values))
    request = make_request(declared, comma_list(outputs), options, given=parameters)
    numbers = compute_point(request, parameters)
    point = {name: float(value) for name, value in point_values(request, parameters).items()}
    if defaults := [name for name in point if name not in parameters]:
        _log.info(
            "Defaults: %s.",
            ", ".join(f"{n} = {in_words(declared.parameter(n), point[n])}" for n in defaults),
        )
    if json:
        print(jsonlib.dumps(for_json(numbers)))
    else:
        status = int(numbers.pop("status"))
        flags = [flag.name for flag in declared.all_flags if status & flag.bit]
        units = {
            name: declaration.Parameter(name, "", declared.output(name).unit) for name in numbers
        }
        rows = [(name, in_words(units[name], value, 9)) for name, value in numbers.items()]
        print_facts([*rows, ("status", f"{status} ({', '.join(flags) or 'clean'})")])
    if line := declared.second_opinion(point, request.options):
        _log.info("%s", line)
