"""`sweep eval`."""

import json as jsonlib
import math

from sweep.cli.terminal import assignments, comma_list, print_table
from sweep.errors import InputError


def command(model: str, /, *values: str, outputs: str | None = None, json: bool = False) -> None:
    """Evaluate a model at one point.

    Parameters
    ----------
    model
        A name from `sweep models`.
    values
        Parameters and options as name=value, such as Sh=0.6 theta0=30deg.
    outputs
        Names separated by commas. Default: the model's main outputs.
    json
        Print one flat object, name → value, in SI units and radians. NaN is null.
    """
    from sweep.evaluation import evaluate
    from sweep.store.cf import flag_names

    given = assignments(values)
    if reserved := given.keys() & {"model", "outputs"}:
        raise InputError(f"{reserved.pop()} is not an input. Use: sweep eval MODEL --outputs A,B")
    result = evaluate(model, comma_list(outputs), **given)
    numbers = {str(name): array.item() for name, array in result.data_vars.items()}
    if json:
        print(jsonlib.dumps({n: v if math.isfinite(v) else None for n, v in numbers.items()}))
        return
    status = numbers.pop("status")
    flags = [name for bit, name in flag_names(result.status).items() if status & bit]
    units = {name: result[name].attrs["units"] for name in numbers}
    rows = [(n, f"{v:.9g}", "" if units[n] == "1" else units[n]) for n, v in numbers.items()]
    print_table(("", "", ""), [*rows, ("status", status, ", ".join(flags) or "clean")])
