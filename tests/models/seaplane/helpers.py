import math
from types import SimpleNamespace

import numpy as np

import sweep
from sweep.models import get_model

G = 9.81


def solve(model, **inputs):
    """Every output, as attributes that hold plain arrays."""
    result = sweep.evaluate(model, [output.name for output in get_model(model).outputs], **inputs)
    return SimpleNamespace(**{name: array.values[()] for name, array in result.data_vars.items()})


def closed(**inputs):
    return solve("hull_section", **inputs)


def nonlinear(**inputs):
    return solve("hull_section", theory="nonlinear", **inputs)


def hull(**inputs):
    return solve("seaplane", **inputs)


def flag(name, model="hull_section"):
    return next(flag.bit for flag in get_model(model).all_flags if flag.name == name)


def all_nan(result, at=()):
    return all(np.isnan(value[at]) for name, value in vars(result).items() if name != "status")


def wedge_offsets(degrees, half_beam, rows=2):
    x = np.linspace(0, half_beam, rows)
    return {"half_breadth": x, "height": x * math.tan(math.radians(degrees))}


def arc_offsets(degrees, rows=41):
    """Of a circle of unit radius, up to that angle from the keel."""
    angles = np.linspace(0, math.radians(degrees), rows)
    return {"half_breadth": np.sin(angles), "height": 1 - np.cos(angles)}


def segment_area(depth):
    angle = math.acos(1 - depth)
    return angle - math.sin(angle) * math.cos(angle)
