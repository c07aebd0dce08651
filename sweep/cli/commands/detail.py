"""`sweep detail`."""

from sweep.cli.terminal import Output, assignments
from sweep.core.errors import InputError


def command(
    model: str,
    /,
    *values: str,
    samples: int | None = None,
    outputs: str | None = None,
    radians: bool = False,
    output: Output = None,
    overwrite: bool = False,
) -> None:
    """Print, save or draw a model's detail at one point: a history, a contour, a polar diagram.

    Parameters
    ----------
    model
        A name from `sweep models`, which also lists each model's details.
    values
        The detail's name (default: the model's first), then parameters and options as name=value.
    samples
        The resolution along the detail.
    outputs
        The variables of a table or a .nc file, separated by commas. Default: all.
    radians
        Write a table's angles in radians, not degrees.
    output
        A .csv, .nc, .png, .svg or .pdf file, or one of the detail's own formats. Default: CSV on
        standard output.
    overwrite
        Replace that file if it exists.
    """
    from sweep.cli.detail_files import check_detail_file, warn_if_flagged, write_detail
    from sweep.engine.details import detail, find_detail
    from sweep.models import get_model

    name = values[0] if values and "=" not in values[0] else None
    declared = find_detail(get_model(model), name)
    given = assignments(values[name is not None :])
    if reserved := given.keys() & {"model", "name", "samples"}:
        raise InputError(
            f"{reserved.pop()} is not an input. Use: sweep detail MODEL NAME --samples N"
        )
    if output:
        check_detail_file(declared, output, overwrite, is_table_chosen=bool(outputs or radians))
    dataset = detail(model, declared.name, samples, **given)
    warn_if_flagged(dataset)
    write_detail(declared, dataset, output, outputs, radians, overwrite)
