"""Declarations, names, units, a request, a design and its blocks. No I/O."""

VERSION = "0.1.0"
