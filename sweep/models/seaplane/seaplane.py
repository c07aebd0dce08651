"""A seaplane's hull at rest on the water, free in a regular wave or made to pitch."""

import math

from sweep.core.declaration import (
    Choice,
    Model,
    Option,
    Options,
    Output,
    Parameter,
    Rule,
    TableOption,
)
from sweep.models.seaplane import names, offsets, pictures
from sweep.models.seaplane.names import size

_STEEPEST_WAVE = 0.44
"""Amplitude times wavenumber, beyond which a wave breaks."""

_SHAPE = (
    size("length", "length of the hull", "m", 8.0, symbol="L"),
    size("half_beam", "half-width at the chine", "m", 0.9),
    names.deadrise("deadrise", "the bottom's angle to the horizontal, aft of midships", 25, "β"),
    names.deadrise("bow_deadrise", "that angle at the bow; without it, deadrise", None),
    size("bow_rise", "height of the keel at the bow", "m", 0.0, low=0.0),
    size("stern_rise", "height of the keel at the stern", "m", 0.0, low=0.0),
)
_PARAMETERS = (
    *_SHAPE,
    size("mass", "mass of the seaplane", "kg", 1200.0, high=1e9),
    Parameter("centre_of_mass", "its distance from the stern, over the length", "1", 0.5, 0.1, 0.9),
    Parameter("gyradius", "radius of gyration in pitch, over the length", "1", 0.25, 0.01, 2.0),
    names.omega("angular frequency of the wave and of prescribed pitching", 2.0),
    size(
        "wave_amplitude", "half the wave's height; pitching has none unless given", "m", 0.05, low=0
    ),
    Parameter(
        "pitch_amplitude",
        "amplitude of prescribed pitching",
        "rad",
        math.radians(1),
        0,
        math.pi / 12,
    ),
    *names.flexing_and_water(least_gravity=1e-3),
)
_OPTIONS: tuple[Option, ...] = (
    names.THEORY,
    Choice("motion", "free on the wave, or prescribed pitching", ("free", "pitching")),
    TableOption(
        "offsets",
        "any hull in place of the shape parameters: each station from the keel to the chine",
        (Parameter("station", "distance forward", "m", low=-1e6, high=1e6), *names.OFFSETS),
        ("station", "half_breadth", "height"),
        offsets.check_hull,
    ),
    Parameter("stations", "number of stations, without offsets", "1", 9, 3, offsets.MAX_STATIONS),
    *names.run_options(max_steps=200_000),
)
_OUTPUTS = (
    Output("heave_response", "heave over the wave's amplitude; 0 in prescribed pitching"),
    Output("pitch_response", "pitch over the wave's slope; 0 in prescribed pitching"),
    Output("heave", "amplitude of heave", "m"),
    Output("pitch", "amplitude of pitch", "rad"),
    Output("heave_phase", "phase lead of heave", "rad"),
    Output("pitch_phase", "phase lead of pitch", "rad"),
    Output("acceleration", "largest vertical acceleration of the centre of mass", "m s-2"),
    Output("bow_acceleration", "largest vertical acceleration of the bow", "m s-2"),
    Output("stern_acceleration", "largest vertical acceleration of the stern", "m s-2"),
    Output("pitch_acceleration", "largest pitch acceleration", "rad s-2"),
    Output("force", "amplitude of the water's vertical force", "N"),
    Output("moment", "amplitude of the water's moment about the centre of mass", "N m"),
    Output("force_phase", "phase lead of the force", "rad"),
    Output("moment_phase", "phase lead of the moment", "rad"),
    Output("peak_force", "largest upward force, with buoyancy", "N"),
    Output("peak_moment", "largest moment of either sign", "N m"),
    Output("peak_pressure", "largest pressure on any station's bottom", "Pa"),
    Output("draft", "the keel's greatest depth among the stations, at rest", "m"),
    Output("trim", "pitch at rest, bow up", "rad"),
    Output("limiter_count", "nonlinear steps of stations that rounded off a breaking wave, else 0"),
)


def _unused(given: frozenset[str], options: Options, outputs: tuple[str, ...]) -> set[str]:
    names.require_whole(options, ("stations", "periods", "max_steps"))
    names.flexes(given, options)
    reasons, free = {}, options["motion"] == "free"
    if options["offsets"] is not None:
        reasons = {parameter.name: "beside offsets. Keep one of them." for parameter in _SHAPE}
    if free:
        reasons["pitch_amplitude"] = 'on a free hull. Set motion = "pitching", or leave it out.'
    return names.left_out(given, reasons) | (set() if free else {"wave_amplitude"})


def _cost(options: Options) -> float:
    table = options["offsets"]
    stations = options["stations"] if table is None else len(set(table["station"]))
    a_station_period = (
        0.2 * max(options["resolution"], 1) ** 3 if names.is_nonlinear(options) else 3e-6
    )
    return float(stations * options["periods"] * a_station_period)


MODEL = Model(
    name="seaplane",
    summary="Heave, pitch and loads of a seaplane's hull in a regular wave, by strip theory",
    source=names.SOURCE,
    parameters=_PARAMETERS,
    options=_OPTIONS,
    outputs=_OUTPUTS,
    main_outputs=(
        "heave_response",
        "pitch_response",
        "heave",
        "pitch",
        "acceleration",
        "bow_acceleration",
        "force",
        "moment",
    ),
    flags=names.flags(
        "the sections are outside their fits, or the correction for length is doubtful",
        "stations left the water, or no floating position lies within 20° of trim",
        "short_wave",
        "the wave is under 4 waterline beams, 10 drafts or 3 strips long",
    ),
    compute=names.deferred("hull", "compute"),
    cost=_cost,
    unused=_unused,
    rules=(
        Rule(
            ("wave_amplitude", "omega", "gravity"),
            lambda v, _: v["wave_amplitude"] * v["omega"] ** 2 <= _STEEPEST_WAVE * v["gravity"],
            f"such a wave would break. Keep wave_amplitude·omega²/gravity under {_STEEPEST_WAVE}.",
        ),
    ),
    details=(
        names.history("hull_details", 601, pictures.draw_hull_history),
        names.detail(
            "hull_details",
            "pressure",
            "pressure along each station's bottom at four instants",
            100,
            pictures.draw_hull_pressure,
        ),
    ),
    minimised=tuple(
        output.name
        for output in _OUTPUTS
        if not output.name.endswith("phase") and output.name not in ("draft", "trim")
    ),
)
