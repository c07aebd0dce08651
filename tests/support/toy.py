"""A model whose right answers are obvious, and that tells which points it was asked for."""

import math

import numpy as np

from sweep.core.declaration import Choice, Flag, Model, Output, Parameter, Rule, TableOption

SIZES = []
"""The size of each block computed."""
HOOKS = []
"""Each is called before a block is computed."""


def exact(a, angle, gain):
    return gain * np.sin(angle) + a * (4 - a)


def compute(values, options, out):
    for hook in HOOKS:
        hook()
    assert all(array.flags.c_contiguous for array in (*values.values(), *out.values()))
    assert all(np.isfinite(value).all() for value in values.values())
    SIZES.append(out["status"].size)
    f = exact(**values) * (-1 if options["mirrored"] else 1)
    for name in out:
        out[name][...] = {"f": f, "twice": 2 * f, "status": 4 * (values["a"] > 2.5)}[name]


MODEL = Model(
    name="toy",
    summary="A toy",
    source="None",
    parameters=(
        Parameter("a", "a length", "m", 1.0, 0, 10),
        Parameter("angle", "an angle", "rad", 0.5, -math.pi / 2, math.pi / 2, symbol="θ₀"),
        Parameter("gain", "a coefficient", default=1.0, cheap=True),
    ),
    options=(
        Choice("mirrored", "change the sign", (False, True)),
        TableOption("table", "ignored", (Parameter("x", "x"), Parameter("y", "y")), ("x", "y")),
    ),
    outputs=(Output("f", "the value"), Output("twice", "twice the value", "s")),
    main_outputs=("f",),
    flags=(Flag(4, "long", "a is above 2.5"),),
    compute=compute,
    cost=lambda options: 1e-6,
    rules=(
        Rule(("a", "gain"), lambda v, o: v["a"] * v["gain"] < 50, "a·gain must be below 50."),
        Rule(("gain",), lambda v, o: v["gain"] > -100, "gain must be above -100.", strict=True),
    ),
)
