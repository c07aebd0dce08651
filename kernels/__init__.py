"""Compiled physics and numerics. Private: imports NumPy and Numba only."""
