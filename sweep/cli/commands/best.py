"""`sweep best`."""

from pathlib import Path

import sweep
from sweep.cli.terminal import Maximise, Minimise, Output, Where, selection
from sweep.core.errors import InputError


def command(
    result: Path,
    /,
    *choices: str,
    maximise: Maximise = None,
    minimise: Minimise = None,
    where: Where = None,
    allow: list[str] | None = None,
    top: int | None = None,
    per: list[str] | None = None,
    pareto: str | None = None,
    polish: bool = False,
    model: str | None = None,
    json: bool = False,
    output: Output = None,
    overwrite: bool = False,
) -> None:
    """Find the best points of a result.

    Parameters
    ----------
    result
        A result file, or a folder of shards.
    choices
        The output to make best (default: the result's first), and slices such as Sh=0.6 or
        theta0=10deg:30deg.
    maximise
        The output to make largest.
    minimise
        The output to make smallest.
    where
        A constraint in quotes, such as "CT >= 0.5" or "thrust / power > 0.3". May be repeated.
    allow
        Flags that a point may carry, separated by commas, or all. Others are left out.
    top
        List this many points.
    per
        Give the best for each value of these coordinates, separated by commas.
    pareto
        List the Pareto front of two outputs, given as A,B.
    polish
        Improve the best point on the model itself, within the swept ranges.
    model
        For --polish on a model of your own: FILE.py:name.
    json
        Print a list of objects, name → value, in SI units and radians. NaN is null.
    output
        Write to a .csv, .json or .nc file.
    overwrite
        Replace that file if it exists.
    """
    from sweep.analysis.result import listed
    from sweep.cli import designs as reports

    names, at, where = selection(choices, where)
    if output:
        reports.check_report(output, overwrite)
    if pareto is None:
        designs = sweep.best(
            result, names, maximise=maximise, minimise=minimise,
            where=where, at=at, allow=allow, top=top, per=per, polish=polish, model=model,
        )  # fmt: skip
    elif names or top is not None or per or polish:
        raise InputError(
            "--pareto lists a whole front. Leave out --top, --per, --polish and outputs."
        )
    elif len(pair := listed(pareto)) != 2:
        raise InputError(f"--pareto {pareto}: name two outputs, as in --pareto A,B.")
    else:
        designs = sweep.pareto(
            result, *pair, maximise=maximise, minimise=minimise, where=where, at=at, allow=allow
        )
    if output:
        reports.write_report(designs, output, overwrite)
    if json:
        print(reports.as_json(designs))
    elif not output:
        reports.print_report(designs)
    reports.give_second_opinion(designs)
