"""One wing that moves straight ahead through a random vertical flow."""

from sweep.core.declaration import Model, Options, Output, Parameter, Results, Values
from sweep.core.errors import InputError
from sweep.models.wave import inputs, polar, polar_inputs

PARAMETERS = (
    Parameter(
        "sigma", "RMS vertical velocity of the flow", "m s-1",
        default=0.2, low=1e-6, high=100, symbol="σ", cheap=True,
    ),
    Parameter(
        "speed", "forward speed", "m s-1", default=2.0, low=0, high=1000, symbol="v", cheap=True
    ),
    Parameter("mu", "speed over sigma, in place of speed", low=0, high=1e9, symbol="μ", cheap=True),
    Parameter(
        "area", "area of the wing", "m2",
        default=1.0, low=0, open_low=True, high=1e6, symbol="S", cheap=True,
    ),
    inputs.ASPECT_RATIO,
    *inputs.SECTION,
    inputs.DENSITY,
)  # fmt: skip

OUTPUTS = (
    *inputs.PERFORMANCE,
    Output("thrust_coefficient", "thrust over ½ρSσ²", symbol="r"),
    Output("power_coefficient", "power over ½ρSσ³", symbol="p"),
    Output("mu_max", "top speed over sigma"),
    Output("mu_p", "speed of the greatest power over sigma"),
    Output("max_power_coefficient", "greatest power over ½ρSσ³", symbol="p_max"),
)


def _compute(values: Values, options: Options, out: Results) -> None:
    from sweep.models.wave.wing import Wing, fill

    fill(
        Wing(values, options, out, values.get("aspect_ratio"), values["area"], values["sigma"]), out
    )


def _unused(given: frozenset[str], options: Options, outputs: tuple[str, ...]) -> set[str]:
    if {"speed", "mu"} <= given:
        raise InputError("speed and mu both set the speed, as mu = speed/sigma. Give one of them.")
    replaced = inputs.replaced_by_polar(given, options, {"aspect_ratio"})
    return replaced | ({"speed"} if "mu" in given else set())


MODEL = Model(
    name="wave_wing",
    summary="Thrust and power of one wing in the random flow under waves",
    source=inputs.SOURCE,
    parameters=PARAMETERS,
    options=(inputs.THEORY, polar_inputs.POLAR),
    outputs=OUTPUTS,
    main_outputs=("thrust", "power", "v_max", "v_p", "P_max"),
    flags=(inputs.BEYOND_LINEAR, inputs.BEYOND_POLAR),
    compute=_compute,
    cost=lambda options: inputs.COSTS[options["theory"]],
    unused=_unused,
    rules=inputs.section_rules(lambda options: 1.0),
    details=(polar.detail(lambda options: 1.0),),
    cautions=polar_inputs.cautions,
)
