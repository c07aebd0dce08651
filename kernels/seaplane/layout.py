"""The records that the kernels work on.

A record reaches a kernel as one pointer, with no reference counts, which keeps both the calls and
their compilation cheap. The price is a fixed capacity for the arrays inside it.
"""

from typing import Any

import numpy as np

Record = Any
Records = Any

NOT_CONVERGED = 2
OUTSIDE_THEORY = 4
CONTACT_LOST = 8
SELF_INTERSECTION = 16
STEP_BUDGET = 32
CHINE_WET = SHORT_WAVE = 64
NO_FLOATING_POSITION = CONTACT_LOST
FAILURES = CONTACT_LOST | SELF_INTERSECTION | STEP_BUDGET
"""These make every output NaN, unless they come with VALUES_STAND. The other flags only warn."""
VALUES_STAND = 256
"""No flag, and beyond the byte that is stored."""

CAVITY_DRAG = 0.88
"""K/(b·cos β) in the closed form, once the chine is wet."""
NARROWEST, RESTART = 0.2, 0.3
"""A hull's nonlinear station takes the closed form when narrower than the first of these fractions
of its beam, and starts again from calm water when wider than the second."""

MAX_OFFSETS = 200
TABLE_ROWS = 512
MAX_NODES = 1208
"""On half a contour. A multiple of 8, and no power of two, at which arrays share cache lines."""
STRIP_INTERVALS = 24


def record(numbers: str, counts: str = "", **arrays: Any) -> np.dtype:
    """A record of float64 `numbers`, int64 `counts` and further fields, given as NumPy types."""
    fields = [(name, "f8") for name in numbers.split()] + [(name, "i8") for name in counts.split()]
    return np.dtype([*arrays.items(), *fields], align=True)


def zeros(count: int, dtype: np.dtype) -> Records:
    return np.zeros(count, dtype).view(np.recarray)


def _nodes(names: str, kind: str) -> dict[str, Any]:
    return dict.fromkeys(names.split(), (kind, (MAX_NODES,)))


SECTION = record(
    "half_beam chine_height wetting_depth cavity_drag place share position length keel_height"
    " wave_cos wave_sin draft rest_width rest_damping shallowest rows_per_depth"
    " depth gravity force added_mass from_neighbours",
    "pieces rows",
    neighbours="c16",
    knots=("f8", (MAX_OFFSETS,)),
    height=("f8", (MAX_OFFSETS, 4)),
    mode=("f8", (MAX_OFFSETS, 4)),
    still=("f8", (TABLE_ROWS, 4)),
    impact=("f8", (TABLE_ROWS, 5)),
    strip=("f8", (STRIP_INTERVALS + 1, 4)),
)
"""A section's shape and tables, and its place in a hull.

`height` and `mode` hold the cubics of f(x) and of the flexing's shape from each of `knots`, highest
power first. At keel depth h a row of `still` is (h, a/h, S/h², da/dh), for the waterline half-width
a and the area S; a row of `impact` is (h, c/h, K/h, A/h², dc/dh). A wedge needs one row of each,
as these ratios are constant. `strip` holds (K, A, S, B) at even steps of depth from `shallowest`.
`place` (from the stern) and `share` are `position` and the strip's `length` as fractions of a hull.
`depth`, `gravity`, `force` G, its part `from_neighbours` and `added_mass` are the latest instant's.
"""

BODY = record(
    "mass inertia gravity omega heave_amplitude pitch_amplitude flex_amplitude"
    " flex_omega time heave pitch heave_rate pitch_rate rest_heave rest_pitch descent longest_step"
    " cancelled",
    "free switching gauged started periods steps max_steps",
)
"""A rigid body on a row of sections, and its state. Mass and inertia are per unit density.

`cancelled` is the part of the strips' pitch damping that a hull of this length lacks. A `gauged`
hull has its pressures found in the closed form too.
"""

SAMPLE = record(
    "time cos sin heave pitch heave_rate heave_acceleration pitch_acceleration force moment"
    " added_mass buoyancy peak_pressure peak_position wetted power energy"
)
"""One instant. `cos` and `sin` are of ωt, times the ramp. A hull has no `buoyancy`, nor the
last four."""

CYCLE = record("time rate acceleration", value="c16")

FLOW = record(
    "reach wavelength floor resolution tank keel keel_rate gravity omega flex flex_rate"
    " flex_acceleration spacing tip widest root force added_mass energy lost absorbing"
    " stable_step step_fraction shed",
    "active separated count bottom_count body_count limited",
    **_nodes("z z_rate", "c16"),
    **_nodes("phi phi_rate fraction x pressure unit_pressure", "f8"),
)
"""The water round one section: `count` surface nodes `z`, and `body_count` nodes on the section.

The first `bottom_count` of those are on the bottom, and any others on a wet side. The pressure at
their `x` is `pressure` − z̈·`unit_pressure`. `reach` is the greatest half-width or depth expected,
which sizes the tank. A `separated` surface starts at the chine, which has `shed` a length of it.
"""

WORK = record(
    "cap",
    "count padded tip wall_top separated",
    **_nodes("z w velocity", "c16"),
    **_nodes("x y side next_phi next_psi of_tip rhs mode", "f8"),
    **_nodes("arc new_arc foot clearance along marks ratio", "f8"),
    **_nodes("pivots", "i8"),
    values=("f8", (MAX_NODES, 3)),
    bends=("f8", (MAX_NODES, 3)),
    nodes=("f8", (MAX_NODES, 3)),
)
"""Scratch space, which the sections of a hull use in turn."""

SECTION_POINT = record(
    "deadrise half_beam speed depth mass duration draft heave_amplitude omega flex_amplitude"
    " flex_omega gravity density"
)
SECTION_RESULT = record(
    "force_coefficient peak_pressure_coefficient force peak_pressure peak_position added_mass"
    " damping wetted_width peak_deceleration greatest_depth energy_residual limiter_count",
    "status",
)
HULL_POINT = record(
    "length half_beam deadrise bow_deadrise bow_rise stern_rise mass centre_of_mass gyradius omega"
    " wave_amplitude pitch_amplitude flex_amplitude flex_omega gravity density"
)
HULL_RESULT = record(
    "heave_response pitch_response heave pitch heave_phase pitch_phase acceleration"
    " bow_acceleration stern_acceleration pitch_acceleration force moment force_phase moment_phase"
    " peak_force peak_moment peak_pressure draft trim limiter_count",
    "status",
)
