import numpy as np

import sweep
from sweep.models import get_model

FLAGS = {flag.name: flag.bit for flag in get_model("foil_vortex").all_flags}
SIZE = {"speed": 2.0, "chord": 0.25, "area": 0.1}
STROKE = {"Sh": 1.0, "h0": 0.8, "theta0": 0.4, "phi": 1.4, "X": -0.2}


def vortex(outputs=("CT", "CP"), **inputs):
    return sweep.evaluate("foil_vortex", list(outputs), **inputs)


def means(**inputs):
    found = vortex(**inputs)
    return np.stack([found["CT"], found["CP"]], axis=-1)


def flags(found):
    return {name for name, bit in FLAGS.items() if int(found["status"]) & bit}


def uneven_phases(count, seed=0):
    jitter = np.random.default_rng(seed).uniform(0, 0.9, count)
    return (np.arange(count) + jitter) * 2 * np.pi / count
