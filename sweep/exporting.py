"""`sweep.export`: chooses by a file's suffix between rows of CSV and a grid for another program."""

import os
from pathlib import Path
from typing import TextIO

from sweep.analysis.constraints import Where
from sweep.analysis.eligibility import Screen
from sweep.analysis.export import write_rows
from sweep.analysis.result import Names
from sweep.analysis.slicing import At, open_slice
from sweep.core.errors import InputError
from sweep.store.reading import Source
from sweep.system.files import PathLike, check_destination

GRIDS = (".mat", ".h")


def export(
    result: Source,
    path: PathLike | TextIO | None = None,
    *,
    outputs: Names = None,
    where: Where = None,
    at: At = None,
    allow: Names = "all",
    radians: bool = False,
    method: str | None = None,
    outside: str | None = None,
    overwrite: bool = False,
) -> int:
    """Write a result as CSV, one row a point, or a grid for MATLAB, Octave or C.

    path: a .mat file, with axes for `interpn`, or a .h file, with a C99 function for each output.
        Both are in SI units and radians. Any other name, or a stream, gets CSV, and None prints
        it. Its columns are the coordinates that vary, the outputs, `status` and its flags' names.
    outputs: by default all. Fixed parameters may be named too.
    where, at, allow: select points as for `best`, but here every flag is allowed by default. In a
        grid, the nodes that `where` and `allow` leave out are NaN.
    radians: write a CSV file's angles in radians, and not in degrees.
    method: how a header interpolates, "linear" or "cubic". The default is that of `Lookup`.
    outside: what a header gives outside the grid, "nan" (the default) or "clamp".
    overwrite: replace the file if it exists.

    Returns the count of rows, or of the grid's nodes.

    >>> result = sweep.run({"model": "foil", "parameters": {"Sh": [0.4, 0.5, 0.6]}})
    >>> sweep.export(result, "high.csv", where="Sh >= 0.5"), sweep.export(result, "table.h")
    (2, 3)
    """
    suffix = Path(path).suffix.lower() if isinstance(path, str | os.PathLike) else ""
    if (method or outside) and suffix != ".h":
        raise InputError("Only a C header takes method and outside. Write a .h, or leave them out.")
    screen = Screen(open_slice(result, at), where, allow, [])
    if suffix not in GRIDS or not isinstance(path, str | os.PathLike):
        return write_rows(screen, path, outputs, radians, overwrite)
    destination = check_destination(path, overwrite)
    if suffix == ".mat":
        from sweep.lookup.matlab import write_mat

        return write_mat(screen, outputs, destination)
    from sweep.lookup.c_header import write_header

    return write_header(screen, outputs, destination, method, outside or "nan")
