"""A grid as a .mat file, for `interpn` in MATLAB and Octave.

The format is MAT-file level 5. SciPy writes it too, but with text as UTF-8, of which Octave reads
only as many bytes as there are letters. Here text is UTF-16, as MATLAB's own is.
"""

import re
import struct
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from sweep.analysis.eligibility import Screen
from sweep.analysis.result import Names
from sweep.core.errors import SweepWarning
from sweep.lookup.portable import Nodes, identifiers
from sweep.system.files import by_rename
from sweep.system.limits import require_disk

MAX_VALUES = 250_000_000
"""MATLAB reads variables of up to 2 GiB from this version of the format."""
_KEYWORDS = """
    break case catch classdef continue do else elseif end end_try_catch end_unwind_protect
    endarguments endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor
    endproperties endspmd endswitch endwhile for function global if otherwise parfor persistent
    return spmd switch try until unwind_protect unwind_protect_cleanup while
"""
_RESERVED = {*_KEYWORDS.split(), "status", "about"}

# The format's numbers for the types of its elements, and for the classes of its arrays.
_INT8, _UINT8, _INT32, _UINT32, _DOUBLE, _MATRIX, _UTF16 = 1, 2, 5, 6, 9, 14, 17
_CELLS, _STRUCT, _CHARS, _DOUBLES, _BYTES = 1, 2, 4, 6, 9
_FIELD_LENGTH = 64


def write_mat(screen: Screen, outputs: Names, path: Path) -> int:
    """A variable for each axis, output and fixed value, `status`, and the struct `about`."""
    nodes = Nodes.read(screen, outputs, MAX_VALUES, "a .mat file")
    require_disk(nodes.status.size * (8 * len(nodes.values) + 1), nodes.status.size, path.parent)
    variables = nodes.axes | nodes.values | nodes.settings
    names = identifiers([declared.name for declared in variables], _RESERVED)
    flags, attrs = identifiers(nodes.flags, _RESERVED), nodes.grid.dataset.attrs
    about: dict[str, Any] = {
        "axes": [names[axis.name] for axis in nodes.axes],
        "grid": list(nodes.axes.values()),
        "outputs": [names[output.name] for output in nodes.values],
        "names": {names[declared.name]: declared.name for declared in variables},
        "units": {names[declared.name]: declared.unit for declared in variables},
        "meanings": {names[declared.name]: declared.meaning for declared in variables},
        "flags": {flags[name]: np.uint8(bit) for name, bit in nodes.flags.items()},
        **{key: str(attrs[key]) for key in ("model", "config", "source") if key in attrs},
    }
    contents = {names[declared.name]: value for declared, value in variables.items()}
    with by_rename(path) as temporary, temporary.open("wb") as file:
        file.write(b"MATLAB 5.0 MAT-file, written by foil-sweep".ljust(116) + bytes(8) + b"\0\1IM")
        for name, value in (contents | {"status": nodes.status, "about": about}).items():
            file.write(_variable(value, name))
    if nodes.grid.method(None) == "cubic":
        message = (
            "This grid was built to its accuracy for cubic interpolation, and interpn is linear "
            "by default. Give interpn the method 'spline'."
        )
        warnings.warn(message, SweepWarning, stacklevel=3)
    return nodes.status.size


def _variable(value: Any, name: str = "") -> bytes:
    """A dict is a struct, a list a row of cells, and an array of one dimension a column."""
    shape: tuple[int, ...]
    if isinstance(value, dict):
        fields = b"".join(key.encode().ljust(_FIELD_LENGTH, b"\0") for key in value)
        length = struct.pack("<HHi", _INT32, 4, _FIELD_LENGTH)  # The short form of an element.
        kind, shape = _STRUCT, (1, 1)
        parts = [length, _element(_INT8, fields), *map(_variable, value.values())]
    elif isinstance(value, list):
        kind, shape, parts = _CELLS, (1, len(value)), [*map(_variable, value)]
    elif isinstance(value, str):
        # Readers disagree on the length of a letter that takes two units, such as an emoji.
        units = re.sub("[^\0-\uffff]", "\ufffd", value).encode("utf-16-le", "replace")
        kind, shape, parts = _CHARS, (bool(value), len(value)), [_element(_UTF16, units)]
    else:
        array = np.asarray(value)
        kind, element, dtype = (
            (_BYTES, _UINT8, "u1") if array.dtype == np.uint8 else (_DOUBLES, _DOUBLE, "<f8")
        )
        shape = (*array.shape, 1, 1)[: max(array.ndim, 2)]
        parts = [_element(element, array.astype(dtype, copy=False).tobytes("F"))]
    head = [
        _element(_UINT32, struct.pack("<II", kind, 0)),
        _element(_INT32, np.array(shape, "<i4").tobytes()),
        _element(_INT8, name.encode()),
    ]
    return _element(_MATRIX, *head, *parts)


def _element(kind: int, *parts: bytes) -> bytes:
    size = sum(map(len, parts))
    return b"".join([struct.pack("<II", kind, size), *parts, bytes(-size % 8)])
