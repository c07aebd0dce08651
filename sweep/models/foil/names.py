"""The foil's parameters, options, outputs and flags."""

import math
from functools import partial

from sweep.core.declaration import Choice, Flag, Output, Parameter, TableOption
from sweep.models.foil import span, table

_angle = partial(Parameter, unit="rad", low=-math.pi / 2, high=math.pi / 2)
_phase = partial(Parameter, unit="rad", default=math.pi / 2, low=-2 * math.pi, high=2 * math.pi)
_positive = partial(Parameter, low=0.0, open_low=True)

HIGHEST_SH = 1000.0
DENSITY, VISCOSITY = 1000.0, 1e-6
"""Of water."""
NONLINEAR = ("inviscid", "viscous")
"""The closures of large amplitude."""
REYNOLDS, RE_RANGE = 1e5, (100.0, 1e10)

GIVEN_DERIVATIVES = tuple(
    Parameter(name, f"your own {meaning}", cheap=True)
    for name, meaning in (
        ("Cy_alpha", "lift derivative by angle of attack"),
        ("Cy_alphadot", "lift derivative by the rate of the angle of attack"),
        ("Cy_omega", "lift derivative by pitch rate"),
        ("Cy_omegadot", "lift derivative by pitch acceleration"),
        ("Cy_delta", "lift derivative by flap angle"),
        ("Cy_deltadot", "lift derivative by flap rate"),
        ("added_mass", "added mass 2λ22/(ρSb)"),
    )
)

PARAMETERS = (
    Parameter("Sh", "frequency parameter ωb/U0", default=0.62, low=0.0, high=HIGHEST_SH),
    Parameter("k", "reduced frequency Sh/2, in place of Sh", low=0.0, high=HIGHEST_SH / 2),
    _angle("theta0", "pitch amplitude, nose up", default=0.665, symbol="θ₀"),
    _angle("attack_max", "peak angle of attack at the pivot, in place of theta0", low=0.0),
    _phase("phi", "phase by which pitch leads heave", symbol="φ"),
    Parameter("X", "pivot, in chords aft of mid-chord", default=0.5, low=-10.0, high=10.0),
    Parameter("pivot", "pivot, in chords from the nose, in place of X", low=-9.5, high=10.5),
    _angle("delta0", "flap amplitude, trailing edge down", default=0.0, symbol="δ₀", cheap=True),
    _phase("phi_flap", "phase by which the flap leads heave", cheap=True),
    Parameter("flap_chord", "flap length over chord", default=0.3, low=0.0, high=1.0, cheap=True),
    Parameter("h0", "heave amplitude in chords", default=1.406, low=0.0, symbol="h₀"),
    _positive("lambda_p", "advance ratio 1/(Sh·h0), in place of St", infinite=True, symbol="λp"),
    Parameter("St", "Strouhal number 2·f·y0/U0 = Sh·h0/π, in place of h0 or Sh", low=0.0),
    Parameter("St_te", "Strouhal number of the trailing edge, in place of St", low=0.0),
    Parameter(
        "Cd",
        "drag coefficient; by default from Re if viscous, 0 if inviscid",
        default=0.02,
        low=0.0,
        cheap=True,
    ),
    Parameter("Re", "Reynolds number U0·b/ν", "1", REYNOLDS, *RE_RANGE, cheap=True),
    _angle("alpha0", "amplitude of the angle of attack, for harmonic_attack", symbol="α₀"),
    Parameter(
        "aspect_ratio",
        "span²/area",
        default=math.inf,
        low=span.ASPECT_RATIO_RANGE[0],
        high=span.ASPECT_RATIO_RANGE[1],
        infinite=True,
        cheap=True,
    ),
    *GIVEN_DERIVATIVES,
    _positive("chord", "root chord b", "m"),
    _positive("speed", "forward speed U0", "m s-1"),
    Parameter("frequency", "frequency f, in place of Sh", "Hz", low=0.0),
    Parameter("heave", "heave amplitude y0, in place of h0", "m", low=0.0),
    _positive("area", "wing area S", "m2", cheap=True),
    _positive("span", "span from tip to tip, in place of aspect_ratio", "m", cheap=True),
    _positive(
        "viscosity",
        "kinematic viscosity, in place of Re",
        "m2 s-1",
        VISCOSITY,
        symbol="ν",
        cheap=True,
    ),
    _positive("density", "density of the fluid", "kg m-3", DENSITY, symbol="ρ", cheap=True),
)

OPTIONS = (
    Choice("motion", "what is harmonic besides pitch", ("harmonic_heave", "harmonic_attack")),
    Choice("closure", "theory of the forces", ("published", "wake", *NONLINEAR)),
    Choice("small_angle", "take cos αc as 1 in the lift", (True, False)),
    Choice("method", "how the means are found", ("periodic", "newton_cotes", "series")),
    Parameter("tolerance", "of |error|/max(1, |value|)", default=1e-8, low=1e-15, high=0.1),
    Choice("planform", "outline of a wing of finite span", span.PLANFORMS),
    _positive(
        "stall_angle", "angle of attack that sets `stalled`", "rad", math.radians(25), high=math.pi
    ),
    TableOption(
        "derivatives",
        "your own derivatives against Sh, interpolated linearly",
        columns=(
            Parameter("Sh", "frequency parameter ωb/U0", low=0.0, high=HIGHEST_SH),
            *(Parameter(name, "derivative about mid-chord") for name in span.COLUMNS),
        ),
        required=("Sh",),
        check=table.check,
    ),
)

_RESTATED = (
    "Sh", "k", "St", "St_te", "h0", "theta0", "attack_max", "pivot", "span", "Re", "viscosity",
)  # fmt: skip
RESTATED = tuple(
    Output(p.name, p.meaning.partition(", in place of")[0], p.unit, p.symbol)
    for p in PARAMETERS
    if p.name in _RESTATED
)
"""Parameters that are outputs too, where they were not given."""

OUTPUTS = (
    Output("CT", "mean thrust coefficient"),
    Output("CP", "mean power coefficient"),
    Output("efficiency", "propulsive efficiency CT/CP", symbol="η"),
    Output("CX", "mean suction force coefficient"),
    Output("alpha_max", "peak angle of attack at mid-chord", "rad"),
    Output("CT1", "thrust from the angle of attack"),
    Output("CT2", "thrust from the rate of the angle of attack"),
    Output("CT3", "thrust from the pitch rate"),
    Output("CT4", "thrust from the pitch acceleration"),
    Output("CT5", "thrust from the flap angle"),
    Output("CT6", "thrust from the flap rate"),
    Output("CT7", "thrust from induced drag"),
    Output("CT8", "thrust from friction and form drag"),
    Output("thrust", "mean thrust", "N"),
    Output("power", "mean input power", "W"),
    Output("CT_band", "half-width of the error band of CT"),
    Output("CP_band", "half-width of the error band of CP"),
    Output("CT_inviscid", "CT without losses"),
    Output("CP_inviscid", "CP without losses"),
    Output("suction_kept", "share of the leading edge's suction that survives stall"),
    Output("extraction", "a turbine's efficiency: −CP over the swept height in chords"),
    Output("peak_side_force", "peak force along the heave", "N"),
    Output("peak_torque", "peak torque about the pivot", "N m"),
    Output("peak_hinge_moment", "peak moment about the flap's hinge", "N m"),
    Output("error", "estimate of the quadrature error, the largest among the outputs"),
    *RESTATED,
)

FLAGS = (
    Flag(4, "stalled", "the angle of attack passes stall_angle", ("alpha_max", "stall_angle")),
    Flag(8, "reversed_flow", "the flow meets the trailing edge; NaN if small_angle is false"),
    Flag(16, "outside_series_range", "the closed formulas may be more than 10% off"),
    Flag(32, "energy_imbalance", "CT exceeds CP, so the closure has failed; efficiency is NaN"),
    Flag(
        64,
        "edge_stall",
        "less than half the suction is kept, under inviscid or viscous",
        ("suction_kept", 0.5),
    ),
)
