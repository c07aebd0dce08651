"""Pictures of a result, drawn with no screen."""

from sweep.plots.pictures import plot

__all__ = ["plot"]
