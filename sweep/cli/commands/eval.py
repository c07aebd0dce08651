"""`sweep eval`."""

import json as jsonlib

from sweep.cli.terminal import assignments, comma_list, for_json, print_facts


def command(model: str, /, *values: str, outputs: str | None = None, json: bool = False) -> None:
    """Evaluate a model at one point.

    Parameters
    ----------
    model
        A name from `sweep models`.
    values
        Parameters and options as name=value, such as Sh=0.6 theta0=30deg.
    outputs
        Names separated by commas, or all. Default: the model's main outputs.
    json
        Print one flat object, name → value, in SI units and radians. NaN is null.
    """
    # One point needs no dataset, which spares the second that xarray and Dask take to import.
    from sweep.core.compute import compute_point
    from sweep.models import get_model
    from sweep.models.requests import make_request, split_keywords

    declared = get_model(model)
    parameters, options = split_keywords(declared, assignments(values))
    request = make_request(declared, comma_list(outputs), options, given=parameters)
    numbers = compute_point(request, parameters)
    if json:
        print(jsonlib.dumps(for_json(numbers)))
        return
    status = int(numbers.pop("status"))
    flags = [flag.name for flag in declared.all_flags if status & flag.bit]
    units = {name: declared.output(name).unit for name in numbers}
    rows = [
        (n, f"{v:.9g} {'' if units[n] == '1' else units[n]}".strip()) for n, v in numbers.items()
    ]
    print_facts([*rows, ("status", f"{status} ({', '.join(flags) or 'clean'})")])
