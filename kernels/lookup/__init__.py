"""Piecewise polynomial interpolation on a rectangular grid of any dimension."""
