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
    no_caption: bool = False,
    size: str | None = None,
    dpi: float | None = None,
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
        The variables to write or draw, separated by commas.
    radians
        Write a table's angles in radians, not degrees.
    no_caption
        Print a picture's heading and fixed values here, and not on it.
    size
        A picture's width, or its width and height, such as 85mm or 85x60mm.
    dpi
        A picture's dots to an inch. Default: 140.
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
    flags = {"outputs": outputs, "radians": radians, "no-caption": no_caption}
    check_detail_file(declared, output, overwrite, flags | {"size": size, "dpi": dpi})
    dataset = detail(model, declared.name, samples, **given)
    warn_if_flagged(dataset)
    look = {"caption": not no_caption, "size": size, "dpi": dpi}
    write_detail(declared, dataset, output, outputs, radians, overwrite, **look)
