"""Samples of the unit cube in which any point follows from its index, in integer arithmetic."""
