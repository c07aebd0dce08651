"""An airfoil whose trailing edge slides on the ground, designed from the speed on its top."""

import math

from sweep.core.declaration import Choice, Detail, Model, Options, Output, Parameter
from sweep.core.errors import InputError
from sweep.models.ground import contour, render, solve

PARAMETERS = (
    Parameter(
        "face_angle", "angle between the straight face and the ground", "rad",
        default=0.1 * math.pi, low=0, open_low=True, high=math.pi / 2,
    ),
    Parameter(
        "speed_ratio", "speed on the plateau over that at the trailing edge",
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
)  # fmt: skip

OUTPUTS = (
    Output("Cy1", "lift coefficient with stagnation pressure on the sole"),
    Output("Cy2", "lift coefficient with free-stream pressure on the sole"),
    Output("Cy3", "lift coefficient with a linear fall of pressure along the sole"),
    Output("v_inf", "free-stream speed over that at the trailing edge", symbol="v∞"),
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
    """The other law's parameter, and the one that a lone closing output solves for."""
    (other,) = {"plateau", "margin"} - {solve.setting_name(options)}
    if other in given:
        law = "linear" if other == "plateau" else "unseparated"
        raise InputError(
            f"{other} has no effect on the {options['law']} law. "
            f'Leave it out, or set law = "{law}".'
        )
    solved = {solve.CLOSING_OUTPUTS.get(name, other) for name in outputs}
    return {other} | (solved if len(solved) == 1 else set())


MODEL = Model(
    name="ground_airfoil",
    summary="Inverse design of an airfoil that slides on the ground",
    source=(
        "N. B. Il'inskii and A. V. Potashev, A model problem of the design and aerodynamic "
        "calculation of a sliding wing-in-ground airfoil, 2003 (in Russian)"
    ),
    parameters=PARAMETERS,
    options=(Choice("law", "how the speed falls behind the plateau", ("linear", "unseparated")),),
    outputs=OUTPUTS,
    main_outputs=("Cy3", "Cy1", "Cy2", "v_inf", "chord", "sole_length", "separation"),
    flags=(solve.SELF_CROSSING, solve.NO_CLOSURE),
    kernels="ground",
    compute=solve.compute,
    cost=lambda options: 4e-5,
    unused=_unused,
    details=(
        Detail(
            "contour",
            "the airfoil's shape and pressure",
            contour.contour,
            samples=201,
            draw=render.draw,
            formats={".dat": render.selig},
        ),
    ),
    minimised=("overshoot", "error"),
)
