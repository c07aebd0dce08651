"""The foil as a vortex lattice marched in time: any motion, a curved flap, a pitch spring."""

import math
from dataclasses import replace
from typing import Any

from sweep.core.declaration import (
    Choice,
    Detail,
    Flag,
    Model,
    Options,
    Output,
    Parameter,
    TableOption,
)
from sweep.models.foil import names, vortex_details, vortex_forms, vortex_motion, vortex_runs
from sweep.models.foil.history import HISTORY
from sweep.models.foil.vortex_forms import REFUSED, REPLACED, SH_RANGE

_OPTION: dict[str, Any] = {option.name: option for option in names.OPTIONS}
_LOW, _HIGH = SH_RANGE
_CHANGES: dict[str, dict[str, Any]] = {
    "Sh": {"low": _LOW, "high": _HIGH},
    "k": {"low": _LOW / 2, "high": _HIGH / 2},
    "Re": {"meaning": "Reynolds number U0·b/ν, which sets only `edge_stall`"},
    "Cd": {"meaning": "friction and form drag coefficient"},
    "aspect_ratio": {"meaning": "must be infinite"},
    "tolerance": {"default": 0.02, "low": 1e-3},
    **{name: {"meaning": "the foil's; refused here"} for name in REFUSED},
    **{
        name: {
            "meaning": "the foil's; the lattice replaces it",
            "choices": (own, *(choice for choice in _OPTION[name].choices if choice != own)),
        }
        for name, own in REPLACED.items()
    },
}


def _adapted(item: Any) -> Any:
    return replace(item, **_CHANGES.get(item.name, {}))


def _angle(name: str, meaning: str, **more: Any) -> Parameter:
    return Parameter(name, meaning, "rad", low=-math.pi / 2, high=math.pi / 2, **more)


_PARAMETERS = (
    *(replace(_adapted(parameter), cheap=False) for parameter in names.PARAMETERS),
    _angle("theta_mean", "mean pitch, or the spring's angle of rest", default=0.0),
    Parameter("stiffness", "a pitch spring's stiffness, which frees the pitch", low=0.0, high=1e9),
    Parameter("damping", "damping of the free pitch", default=0.0, low=0.0, high=1e9),
    Parameter(
        "inertia", "the foil's moment of inertia about the pivot", default=0.0, low=0.0, high=1e9
    ),
)

_OPTIONS = (
    *map(_adapted, names.OPTIONS),
    Choice("flap_shape", "a straight flap, or an arc", ("hinged", "curved")),
    TableOption(
        "motion_table",
        "one measured cycle",
        columns=(
            Parameter("phase", "phase ωt", "rad", low=-4 * math.pi, high=4 * math.pi),
            Parameter("heave", "heave of the pivot", "m"),
            Parameter("h", "heave in chords, in place of heave"),
            _angle("theta", "pitch angle, nose up"),
            _angle("delta", "flap angle, trailing edge down"),
        ),
        required=("phase",),
        check=vortex_motion.check_table,
    ),
    Parameter("harmonics", "harmonics kept of the motion table", default=5, low=1, high=16),
    Parameter("panels", "least panels of the coarser mesh", default=6, low=4, high=64),
    Parameter("max_cycles", "cycles allowed for settling", default=100, low=3, high=10_000),
)

_SHARED = (
    "CT", "CP", "efficiency", "alpha_max", "thrust", "power", "extraction",
    "peak_side_force", "peak_torque", "peak_hinge_moment",
)  # fmt: skip
_OUTPUTS = (
    *(output for output in names.OUTPUTS if output.name in _SHARED),
    Output("suction_kept", "share of the suction that a real edge would keep; CT has it all"),
    Output("CY", "mean lift coefficient"),
    Output("lift", "mean lift", "N"),
    Output("error", "the meshes' difference, plus the drift"),
    *(output for output in names.RESTATED if output.name != "span"),
    Output("phi", "phase by which pitch leads heave", "rad", "φ"),
)

_FLAGS = (
    *(flag for flag in names.FLAGS if flag.name == "stalled"),
    Flag(8, "reversed_flow", "the flow hardly leaves the trailing edge"),
    Flag(16, "unsettled", "still changing after max_cycles"),
    Flag(32, "unstable", "the pitch diverges or flutters; outputs are NaN"),
    Flag(64, "edge_stall", "a real leading edge would lose its suction"),
)


def _cost(options: Options) -> float:
    return 3e-3 * float(options["panels"] / 6) ** 2


MODEL = Model(
    name="foil_vortex",
    summary="The foil marched in time with a free wake: any motion, a curved flap, a pitch spring",
    source="An unsteady vortex lattice in two dimensions, with attached flow",
    parameters=_PARAMETERS,
    options=_OPTIONS,
    outputs=_OUTPUTS,
    main_outputs=("CT", "CP", "efficiency", "error"),
    flags=_FLAGS,
    compute=vortex_runs.compute,
    cost=_cost,
    unused=vortex_forms.unused,
    rules=vortex_forms.RULES,
    cautions=vortex_forms.cautions,
    details=(
        replace(HISTORY, compute=vortex_details.history),
        Detail(
            "wake",
            "the vortices as a cycle ends",
            vortex_details.wake,
            samples=1024,
            draw=vortex_details.draw_wake,
        ),
    ),
    minimised=(
        "CP", "power", "alpha_max", "error", "peak_side_force", "peak_torque", "peak_hinge_moment",
    ),
)  # fmt: skip
