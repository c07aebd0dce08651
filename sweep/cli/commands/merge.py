"""`sweep merge`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter


def command(
    shards: Path,
    /,
    *,
    output: Annotated[Path, Parameter(alias="-o")],
    compression: int | None = None,
    overwrite: bool = False,
) -> None:
    """Copy a folder of shards into one NetCDF file.

    Parameters
    ----------
    shards
        The folder, which is left as it is.
    output
        The file.
    compression
        A zlib level, 0 to 9. Default: the sweep's own.
    overwrite
        Replace an existing file.
    """
    from sweep.cli.summary import describe_size
    from sweep.store.saving import merge

    merge(shards, output, compression=compression, overwrite=overwrite)
    print(f"{output}, {describe_size(output)}")
