"""Seaplane hulls and their sections."""
