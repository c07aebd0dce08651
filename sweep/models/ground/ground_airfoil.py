"""An airfoil whose trailing edge slides on the ground, designed from the speed on its top."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from sweep.core.declaration import Choice, Detail, Model, Options, Output, Parameter, Rule, Values
from sweep.core.errors import InputError
from sweep.models.ground import contour, render, solve, speeds

_SPEED_RATIO = "greatest speed over that at the trailing edge"
_FREE_STREAM = "free-stream speed over that at the trailing edge"
_AGREEMENT = 1e-5

PARAMETERS = (
    Parameter(
        "face_angle", "angle between the straight face and the ground", "rad",
        default=0.1 * math.pi, low=0, open_low=True, high=math.pi / 2,
    ),
    Parameter(
        "speed_ratio", _SPEED_RATIO,
        default=2.0, low=1, open_low=True, high=1e6, symbol="r",
    ),
    Parameter(
        "plateau", "share of the arc at constant speed, for the linear law",
        default=0.4, low=0, open_low=True, high=1, open_high=True,
    ),
    Parameter(
        "margin", "form parameter over its value at separation, for the unseparated law",
        default=1.0, low=0, open_low=True, high=1, symbol="λ",
    ),
    Parameter(
        "v_inf", f"{_FREE_STREAM}, in place of speed_ratio",
        low=0, open_low=True, high=1000, symbol="v∞",
    ),
)  # fmt: skip

OUTPUTS = (
    Output("Cy1", "lift coefficient with stagnation pressure on the sole"),
    Output("Cy2", "lift coefficient with free-stream pressure on the sole"),
    Output("Cy3", "lift coefficient with a linear fall of pressure along the sole"),
    Output("v_inf", _FREE_STREAM, symbol="v∞"),
    Output("speed_ratio", _SPEED_RATIO, symbol="r"),
    Output("chord", "horizontal distance from the nose to the trailing edge, in arc lengths"),
    Output("sole_length", "length of the sole, in arc lengths", symbol="l₀"),
    Output("sole_over_chord", "length of the sole over the chord", symbol="l₀/c"),
    Output("face_length", "length of the face, in arc lengths"),
    Output("plateau_length", "length of the plateau, in arc lengths"),
    Output("separation", "share of the arc before the boundary layer separates; 1 if it does not"),
    Output("overshoot", "rise of the form parameter that the face causes", "percent", "δ"),
    Output("closing_angle", "face angle at which the sole vanishes", "rad"),
    Output("closing_speed_ratio", "speed ratio at which the sole vanishes"),
    Output("error", "estimate of the quadrature's error"),
)


def _unused(given: frozenset[str], options: Options, outputs: tuple[str, ...]) -> set[str]:
    """The other laws' parameters, and the one that `v_inf` or a lone closing output solves for."""
    table, unused = options["speeds"], {"plateau", "margin"} - {solve.setting_name(options)}
    if table is not None and (
        clash := [*sorted(unused & given), *["law"] * (options["law"] != "linear")]
    ):
        raise InputError(
            f"The table of speeds takes the place of {clash[0]}. Give one or the other."
        )
    for other in unused & given:
        law = "linear" if other == "plateau" else "unseparated"
        raise InputError(
            f"{other} has no effect on the {options['law']} law. "
            f'Leave it out, or set law = "{law}".'
        )
    if table is not None and "overshoot" in outputs and not speeds.has_plateau(table):
        raise InputError(
            "overshoot needs a plateau, and this table has none. Leave that output out."
        )
    closing = [name for name in outputs if name in solve.CLOSING_OUTPUTS]
    if closing and "v_inf" in given and "speed_ratio" not in given:
        raise InputError(
            f"{closing[0]} cannot be found at a given v_inf. Give speed_ratio instead."
        )
    solved = {solve.CLOSING_OUTPUTS.get(name, "") for name in outputs}
    if table is not None or "v_inf" in given:
        unused.add("speed_ratio")
    return unused | (solved - {""} if len(solved) == 1 else set())


def _agreement(*setting: str) -> Rule:
    """An exported table has both `v_inf` and `speed_ratio`, and must still serve as cases."""

    def holds(values: Values, options: Options) -> Any:
        if solve.setting_name(options) not in (setting or (None,)):
            return True
        found = solve.designs(values, options, {"v_inf"})["v_inf"]
        return np.isclose(values["v_inf"], found, rtol=_AGREEMENT, atol=0)

    message = "speed_ratio already fixes v_inf, and at another value. Give one of them."
    return Rule(("v_inf", "speed_ratio", "face_angle", *setting), holds, message)


def _cautions(
    fixed: Values, given: frozenset[str], options: Options, outputs: tuple[str, ...]
) -> Iterator[str]:
    if "v_inf" in given and options["speeds"] and (last := options["speeds"]["v"][-1]) != 1:
        yield f"v_inf is a ratio to the table's last speed, {last:g}, and not in the table's units."


MODEL = Model(
    name="ground_airfoil",
    summary="Inverse design of an airfoil that slides on the ground",
    source=(
        "N. B. Il'inskii and A. V. Potashev, A model problem of the design and aerodynamic "
        "calculation of a sliding wing-in-ground airfoil, 2003 (in Russian)"
    ),
    parameters=PARAMETERS,
    options=(
        Choice("law", "how the speed falls behind the plateau", ("linear", "unseparated")),
        speeds.SPEEDS,
    ),
    outputs=OUTPUTS,
    main_outputs=(
        "Cy3",
        "Cy1",
        "Cy2",
        "v_inf",
        "speed_ratio",
        "chord",
        "sole_length",
        "separation",
    ),
    flags=(solve.SELF_CROSSING, solve.NO_CLOSURE, solve.SEPARATED),
    compute=solve.compute,
    cost=lambda options: 4e-5 * len(options["speeds"]["s"]) if options["speeds"] else 4e-5,
    unused=_unused,
    rules=(_agreement("plateau"), _agreement("margin"), _agreement()),
    cautions=_cautions,
    details=(
        Detail(
            "contour",
            "the airfoil's shape, pressure and form parameter",
            contour.contour,
            samples=201,
            draw=render.draw,
            formats={".dat": render.selig},
        ),
    ),
    minimised=("overshoot", "error"),
)
