"""A hull's cross-section that enters the water, is dropped into it, or heaves on it."""

from sweep.core.declaration import Choice, Model, Option, Options, Output, Rule, TableOption
from sweep.core.errors import InputError
from sweep.models.seaplane import names, offsets, pictures
from sweep.models.seaplane.names import size

_PARAMETERS = (
    names.deadrise("deadrise", "a wedge's angle to the horizontal", 20, "β"),
    size("half_beam", "a wedge's half-width at the chine; without it there is none", "m", None),
    size("speed", "downward speed of an entry, or at a drop's contact", "m s-1", 5.0, symbol="V"),
    size("depth", "the keel's depth at the end of an entry", "m", 0.1, symbol="h"),
    size("mass", "a dropped section's mass per unit length", "kg m-1", 100.0, high=1e9),
    size("duration", "length of a drop, from contact", "s", 0.05),
    size("draft", "the keel's mean depth in heave", "m", 0.2),
    size("heave_amplitude", "amplitude of heave", "m", 0.02, low=0.0),
    names.omega("angular frequency of heave", 4.0),
    *names.flexing_and_water(least_gravity=0.0),
)
_OPTIONS: tuple[Option, ...] = (
    names.THEORY,
    Choice(
        "motion",
        "entry at constant speed, a free drop, or prescribed heave",
        ("entry", "drop", "heave"),
    ),
    TableOption(
        "offsets",
        "any section in place of the wedge, from the keel to the chine",
        names.OFFSETS,
        ("half_breadth", "height"),
        offsets.check_section,
    ),
    *names.run_options(max_steps=50_000),
)
_OUTPUTS = (
    Output("force_coefficient", "force over ρV²h"),
    Output("peak_pressure_coefficient", "peak pressure over ½ρV²"),
    Output("force", "upward force per unit length, with buoyancy", "N m-1"),
    Output("peak_pressure", "largest pressure on the bottom", "Pa"),
    Output("peak_position", "distance of the peak pressure from the centre plane", "m"),
    Output("added_mass", "added mass per unit length", "kg m-1"),
    Output("damping", "wave damping per unit length in heave, else 0", "kg m-1 s-1"),
    Output("wetted_width", "wetted width across both sides", "m"),
    Output("peak_deceleration", "largest upward acceleration", "m s-2"),
    Output("greatest_depth", "the keel's greatest depth", "m"),
    Output("energy_residual", "nonlinear energy balance's error over the work, else 0"),
    Output("limiter_count", "nonlinear steps that rounded off a breaking wave, else 0"),
)
_MOTIONS = {
    "speed": ("entry", "drop"),
    "depth": ("entry",),
    "mass": ("drop",),
    "duration": ("drop",),
    "draft": ("heave",),
    "heave_amplitude": ("heave",),
    "omega": ("heave",),
}
_SECONDS = {"entry": 4e-8, "drop": 2e-6, "heave": 2e-6}


def _unused(given: frozenset[str], options: Options, outputs: tuple[str, ...]) -> set[str]:
    names.require_whole(options, ("periods", "max_steps"))
    motion = options["motion"]
    reasons = {
        name: f'with motion = "{motion}". Set motion = "{motions[-1]}", or leave it out.'
        for name, motions in _MOTIONS.items()
        if motion not in motions
    }
    if options["offsets"] is not None:
        reasons |= dict.fromkeys(("deadrise", "half_beam"), "beside offsets. Keep one of them.")
        if motion != "heave" and not names.is_nonlinear(options):
            offsets.check_blunt(options["offsets"])
    if names.flexes(given, options) and options["offsets"] is None and "half_beam" not in given:
        raise InputError("A wedge flexes between its keel and its chine. Give half_beam.")
    return names.left_out(given, reasons)


def _cost(options: Options) -> float:
    if names.is_nonlinear(options):
        return float(max(options["resolution"], 1.0) ** 3)
    return _SECONDS[options["motion"]]


MODEL = Model(
    name="hull_section",
    summary="Loads on a hull's cross-section in water entry, a free drop or heave",
    source=names.SOURCE,
    parameters=_PARAMETERS,
    options=_OPTIONS,
    outputs=_OUTPUTS,
    main_outputs=(
        "force_coefficient",
        "peak_pressure_coefficient",
        "added_mass",
        "wetted_width",
        "peak_deceleration",
    ),
    flags=names.flags(
        "a closed-form heave is outside its fits",
        "the section left the water",
        "chine_wet",
        "a closed-form impact passed the chine, where its drag is too low",
    ),
    compute=names.deferred("section", "compute"),
    cost=_cost,
    unused=_unused,
    rules=(
        Rule(
            ("gravity",),
            lambda values, options: (values["gravity"] >= 1e-3) | (options["motion"] != "heave"),
            "a heaving section needs gravity to make waves. Give at least 0.001 m/s².",
            strict=True,
        ),
    ),
    details=(
        names.history("section_details", 401, pictures.draw_section_history),
        names.detail(
            "section_details",
            "pressure",
            "pressure along the bottom at four instants",
            400,
            pictures.draw_pressure,
        ),
        names.detail(
            "section_details",
            "surface",
            "the free surface and the bottom at four instants",
            400,
            pictures.draw_surface,
        ),
    ),
    minimised=(
        "force_coefficient",
        "peak_pressure_coefficient",
        "force",
        "peak_pressure",
        "peak_deceleration",
        "energy_residual",
    ),
)
