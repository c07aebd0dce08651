"""Selecting the best of a stream of points."""
