"""A system of wings that the sea drives forwards, with or without a hull."""

from collections.abc import Iterator
from dataclasses import replace

from sweep.core.declaration import (
    Choice,
    Detail,
    Model,
    Options,
    Output,
    Parameter,
    Results,
    Values,
)
from sweep.core.errors import InputError
from sweep.models.wave import heading, inputs, layouts, polar, polar_inputs, sea_inputs
from sweep.models.wave.layouts import LAYOUTS, MOTIONS

_SEA = (
    sea_inputs.WIND,
    Parameter(
        "spacing", "distance between adjacent wings; half the long wing's span", "m",
        default=3.0, low=0.1, high=50,
    ),
    Parameter("depth", "depth of the wings", "m", default=0.0, low=0, high=10, symbol="h"),
    Parameter("cutoff", "highest frequency of the waves", "rad s-1", default=6.0, low=3, high=12),
    Parameter("heading", "course from straight into the waves", "rad", default=0.0, symbol="φ"),
    *sea_inputs.PARAMETERS,
)  # fmt: skip
_VEHICLE = (
    Parameter(
        "speed", "forward speed for the thrust, power, q and motions; v_max if not given", "m s-1",
        low=0, high=1000,
    ),
    Parameter("hull_volume", "volume of the hull", "m3", default=0.0, low=0, high=1e6),
    Parameter(
        "hull_drag", "hull's drag coefficient, referred to its volume^(2/3)",
        default=0.04, low=1e-6, high=10, symbol="cv",
    ),
    Parameter(
        "speed_kept", "share of the top speed without a hull that the payload must leave",
        default=0.7, low=1e-3, high=1,
    ),
    Parameter("thickness", "wings' mean thickness over chord", default=0.07, low=0, high=0.3),
    inputs.ASPECT_RATIO,
    *inputs.SECTION,
    inputs.DENSITY,
)  # fmt: skip

OUTPUTS = (
    Output("sigma", "RMS vertical velocity of the water relative to the wings", "m s-1", "σ"),
    *inputs.PERFORMANCE,
    Output("pitch", "RMS pitch", "rad"),
    Output("roll", "RMS roll", "rad"),
    Output("heave", "RMS heave", "m"),
    Output("relative_centre", "RMS motion of the centre relative to the water", "m"),
    Output("relative_ends", "RMS motion of an outer wing relative to the water", "m"),
    Output("relative_surface", "RMS motion of a wing relative to the surface", "m"),
    Output("payload", "hull volume that leaves speed_kept of the top speed", "m3"),
    Output("drag_ratio", "hull's drag over the wings' drag at no lift", symbol="Δ"),
    Output("speed_ratio", "top speed over that without the hull", symbol="n"),
    Output("hull_diameter", "diameter of a round hull as long as the system", "m"),
    Output("wing_volume", "volume of the wings", "m3"),
    Output("area", "area of the wings", "m2", "S"),
    Output("sigma_orbital", "RMS vertical velocity of the water at the wings' depth", "m s-1"),
    Output("wavelength", "wavelength at the spectrum's peak", "m"),
    Output("wave_height", "significant wave height", "m"),
    Output("wave_power", "power that the waves bring across the span 2a", "W"),
)
_LINEAR_OUTPUTS = ("payload", "drag_ratio", "speed_ratio")


def _compute(values: Values, options: Options, out: Results) -> None:
    from sweep.models.wave.glider import glider_of
    from sweep.models.wave.wing import fill

    fill(glider_of(values, options, out), out)


def _has_long_wing(options: Options) -> bool:
    return options["layout"] in ("long_wing", "combined")


def _unused(given: frozenset[str], options: Options, outputs: tuple[str, ...]) -> set[str]:
    if options["theory"] != "linear" and (asked := [n for n in outputs if n in _LINEAR_OUTPUTS]):
        raise InputError(
            f'{asked[0]} is defined only for theory = "linear", not "{options["theory"]}". '
            "Change the theory, or leave that output out."
        )
    table = options["polar"]
    if table is not None and not polar_inputs.is_section(table) and _has_long_wing(options):
        raise InputError(
            "A whole polar holds for one aspect ratio, and a long wing works at a third of its "
            'own. Give the section in its place, or set layout = "three_wings" or "cross".'
        )
    return sea_inputs.unused(given, options) | inputs.replaced_by_polar(given, options, set())


def _cautions(
    fixed: Values, given: frozenset[str], options: Options, outputs: tuple[str, ...]
) -> Iterator[str]:
    yield from sea_inputs.cautions(fixed, given, options, outputs)
    yield from polar_inputs.cautions(fixed, given, options, outputs)


MODEL = Model(
    name="wave_glider",
    summary="Speed, power, motions and payload of a wing system driven by the sea",
    source=inputs.SOURCE,
    parameters=(*_SEA, *(replace(parameter, cheap=True) for parameter in _VEHICLE)),
    options=(
        Choice(
            "layout",
            "arrangement of the wings; combined is the faster of three_wings and long_wing",
            (*LAYOUTS, "combined"),
        ),
        Choice("doppler", "whether the motions keep the Doppler shift", (False, True)),
        inputs.THEORY,
        polar_inputs.POLAR,
        sea_inputs.SPECTRUM,
    ),
    outputs=OUTPUTS,
    main_outputs=("v_max", "sigma", "v_p", "P_max"),
    flags=(
        inputs.BEYOND_LINEAR,
        layouts.FOLLOWING_SEA,
        layouts.SURFACING,
        layouts.BEYOND_WAVE_POWER,
        inputs.BEYOND_POLAR,
    ),
    compute=_compute,
    cost=lambda options: 1.5e-6 + inputs.COSTS[options["theory"]],
    unused=_unused,
    rules=(
        *sea_inputs.RULES,
        *inputs.section_rules(
            lambda options: LAYOUTS["long_wing"].aspect_share if _has_long_wing(options) else 1.0
        ),
    ),
    details=(
        Detail("heading", "top speed against heading", heading.diagram, 361, draw=heading.draw),
        polar.detail(
            lambda options: LAYOUTS.get(options["layout"], layouts.COMBINED_FRAME).aspect_share
        ),
    ),
    minimised=MOTIONS,
    cases=sea_inputs.records,
    cautions=_cautions,
)
