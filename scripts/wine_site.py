"""Where Wine 8 differs from Windows. scripts/try_wine.sh installs this as sitecustomize.

It lacks C99's `creal` and `cimag`, which NumPy and LLVM call. And its clock is finer than Windows's
64 ticks a second, so Dask, which starts by waiting for five equal readings, would wait for ever.
"""

import ctypes
import itertools
import time

import llvmlite.binding as llvm
from numpy._core import _multiarray_umath

time.time = lambda: time.time_ns() // 15_625_000 / 64

_FUNCTIONS = {}
for suffix, number in (("", ctypes.c_double), ("f", ctypes.c_float)):

    class Complex(ctypes.Structure):
        _fields_ = (("real", number), ("imag", number))

    for part in ("real", "imag"):
        kind = ctypes.CFUNCTYPE(number, Complex)
        _FUNCTIONS[f"c{part}{suffix}"] = kind(lambda z, part=part: getattr(z, part))
_ADDRESSES = {name: ctypes.cast(f, ctypes.c_void_p).value for name, f in _FUNCTIONS.items()}


def _redirect_imports(base: int) -> None:
    """Walk the import table of the DLL that is loaded at `base`, as the PE format lays it out."""

    def word(offset: int) -> int:
        return ctypes.c_uint32.from_address(base + offset).value

    libraries = itertools.count(word(word(0x3C) + 0x90), 20)
    for library in itertools.takewhile(word, libraries):
        names, slots = word(library), word(library + 16)
        for place in itertools.count(0, 8):
            if not word(names + place):
                break
            by_number = word(names + place + 4)
            name = "" if by_number else ctypes.string_at(base + word(names + place) + 2).decode()
            if name in _ADDRESSES:
                slot, before = ctypes.c_void_p(base + slots + place), ctypes.c_uint32()
                ctypes.windll.kernel32.VirtualProtect(slot, 8, 0x04, ctypes.byref(before))
                ctypes.c_void_p.from_address(slot.value).value = _ADDRESSES[name]


_redirect_imports(ctypes.CDLL(_multiarray_umath.__file__)._handle)
for name, address in _ADDRESSES.items():
    llvm.add_symbol(name, address)
