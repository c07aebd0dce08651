"""Passes over the values of any model."""
