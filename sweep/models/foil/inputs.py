"""From the parameters as users give them to the one form that the kernels take."""

import math
from typing import TYPE_CHECKING

import numpy as np

from sweep.core.declaration import Array, Options, Values
from sweep.models.foil import span, table
from sweep.models.foil.names import GIVEN_DERIVATIVES

if TYPE_CHECKING:
    from kernels.foil.case import Case

_UNCHANGED = ("X", "phi", "flap_chord", "delta0", "phi_flap", "Cd")


def kernel_inputs(
    values: Values, options: Options, outputs: tuple[str, ...]
) -> tuple["Case", dict[str, Array]]:
    """The case to compile for these of the kernels' outputs, and its inputs."""
    from kernels.foil.case import Case

    attack = options["motion"] == "harmonic_attack"
    Sh = frequency_parameter(values)
    theta0, heave = _angles(values, options) if attack else (values["theta0"], _heave(values, Sh))
    given = _derivatives(values, options, Sh)
    if not {"CP", "efficiency"} & {*outputs}:
        given = {name: value for name, value in given.items() if name[:2] not in ("Cm", "Ch")}
    case = Case(attack, options["closure"] == "wake", options["small_angle"], outputs, (*given,))
    unchanged = {name: values[name] for name in _UNCHANGED}
    return case, {"Sh": Sh, "theta0": theta0, "heave": heave, **unchanged, **given}


def frequency_parameter(values: Values) -> Array:
    """Sh."""
    if "Sh" in values:
        return values["Sh"]
    return 2 * math.pi * values["frequency"] * values["chord"] / values["speed"]


def force_unit(values: Values) -> Array:
    """½ρU0²S, in newtons."""
    return values["density"] / 2 * values["speed"] ** 2 * values["area"]


def total_angle(St: Array, options: Options) -> Array:
    """Θ = ϑ0 + α0 of `harmonic_attack`."""
    from kernels.foil.series_attack import total_angle_of_strouhal as by_four_terms
    from kernels.foil.total_angle import total_angle as exact
    from kernels.simd.program import tabulate

    return tabulate(by_four_terms if options["method"] == "series" else exact, St, 1)[0]


def _heave(values: Values, Sh: Array) -> Array:
    """The amplitude Sh·h0 of the heave velocity, which St and lambda_p keep finite at Sh = 0."""
    if "St" in values:
        return math.pi * values["St"]
    if "lambda_p" in values:
        return 1 / values["lambda_p"]
    if "heave" not in values:
        return Sh * values["h0"]
    return Sh * (values["heave"] / values["chord"])


def _angles(values: Values, options: Options) -> tuple[Array, Array]:
    """ϑ0 and Θ."""
    if "St" not in values:
        return values["theta0"], values["theta0"] + values["alpha0"]
    total = total_angle(values["St"], options)
    return total - values["alpha0"], total


def _derivatives(values: Values, options: Options, Sh: Array) -> dict[str, Array]:
    """Those that replace Theodorsen's. They are NaN where the span is infinite."""
    found = {}
    if options["derivatives"] is not None:
        found = table.interpolate(options["derivatives"], Sh)
    elif np.isfinite(aspect_ratio := values["aspect_ratio"]).any():
        found = span.span_derivatives(options["planform"], aspect_ratio, Sh, values["flap_chord"])
    return found | {p.name: values[p.name] for p in GIVEN_DERIVATIVES if p.name in values}
