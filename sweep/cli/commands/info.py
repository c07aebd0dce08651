"""`sweep info`."""

from pathlib import Path
from typing import Any

from sweep.cli.terminal import print_facts


def command(result: Path, /, *, brief: bool = False) -> None:
    """Describe a result: its model, axes, fixed values, outputs' ranges and flags.

    Parameters
    ----------
    result
        A NetCDF file or a folder of shards.
    brief
        Read no values: leave out the ranges and the counts of flags.
    """
    from sweep.cli import summary
    from sweep.store import reading
    from sweep.store.provenance import stored_options

    data = reading.open(result)
    options = {n: "a table" if isinstance(v, dict) else v for n, v in stored_options(data).items()}
    names = summary.coordinate_names(data)
    outputs = [name for name in data.data_vars if name != "status"]
    print_facts([
        ("result", f"{result}, {summary.describe_size(result)}"),
        ("model", f"{data.attrs['model']}: {data.attrs['title']}"),
        ("made", f"{data.attrs['history'].split()[0]} with {data.attrs['source']}"),
        ("options", ", ".join(f"{name} = {value}" for name, value in options.items())),
        ("points", summary.describe_shape(data.status.sizes)),
        ("outputs", f"{', '.join(map(str, outputs))} ({data[outputs[0]].dtype})"),
    ])  # fmt: skip
    shown = {name: data[name] for name in [*names, *outputs]}
    ranges, tally = summary.scan(data, {} if brief else shown)
    print()
    print_facts((str(name), _span(array, ranges.get(name))) for name, array in shown.items())
    if not brief:
        print()
        print_facts(summary.flag_rows(data, tally))


def _span(array: Any, ends: tuple[float, float] | None) -> str:
    from sweep.cli.summary import describe_value

    meaning = " ".join(str(array.attrs.get("long_name", "")).split())
    if array.ndim == 0 or (ends is None and array.dims[0] in array.coords and array.ndim == 1):
        ends = array.values.flat[0], array.values.flat[-1]
    values = " to ".join(dict.fromkeys(describe_value(array, end) for end in ends or ()))
    return f"{values:<28}  {meaning}"
