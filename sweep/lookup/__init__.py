"""Lookup grids: interpolating a sweep, measuring the error, and building to an accuracy."""

from kernels.lookup.interpolate import gradient_at, value_at
from sweep.lookup.accuracy import lookup_error
from sweep.lookup.building import build_lookup
from sweep.lookup.interpolator import Lookup

__all__ = ["Lookup", "build_lookup", "gradient_at", "lookup_error", "value_at"]
