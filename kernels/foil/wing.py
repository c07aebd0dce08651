"""The wing's derivatives about mid-chord: those given, and Theodorsen's for the rest."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from kernels.simd.elementary import angle, economised, horner
from kernels.simd.lanes import Real


class Hinge(NamedTuple):
    """The angle p = acos(1 − 2·flap_chord), its sine and cosine, and Küssner's functions."""

    p: Real
    s: Real
    c: Real
    Phi1: Real
    Phi2: Real
    Phi3: Real
    Phi4: Real


def kussner(flap_chord: Real) -> Hinge:
    s, c = 2 * np.sqrt(flap_chord * (1 - flap_chord)), 1 - 2 * flap_chord
    p = angle(s, c)
    # For a short flap the terms of Φ4 cancel, and Sh² would magnify their rounding.
    short = p**5 * horner(p * p, economised(_phi4_term, 0.25))
    Phi4 = np.where(p < 0.5, short, -2 * p * c + 2 / 3 * s * (2 + c * c))
    return Hinge(p, s, c, p + s, p * (1 - 2 * c) + s * (2 - c), p - s * c, Phi4)


def _phi4_term(n: int) -> float:
    power = 2 * n + 5
    return (-1) ** n * (3**power / 6 - 2 * power + 1.5) / math.factorial(power)


class Derivatives(NamedTuple):
    """Of one load, which is −ut·(Cα·vn + Cα̇·v̇n/U − Cω·ω − Cω̇·ω̇/U − Cδ·δ·U − Cδ̇·δ̇)."""

    alpha: Real
    alphadot: Real
    omega: Real
    omegadot: Real
    delta: Real
    deltadot: Real


def lift_derivatives(Sh: Real, F: Real, G_Sh: Real, hinge: Hinge) -> Derivatives:
    """At infinite span, from Theodorsen's F and G/Sh."""
    return Derivatives(
        alpha=2 * math.pi * F,
        alphadot=math.pi / 2 + 2 * math.pi * G_Sh,
        omega=math.pi / 2 * F,
        omegadot=math.pi / 2 * G_Sh,
        delta=2 * F * hinge.Phi1 - Sh * Sh * (hinge.Phi4 / 8 + G_Sh / 2 * hinge.Phi2),
        deltadot=hinge.Phi3 / 2 + 2 * G_Sh * hinge.Phi1 + F / 2 * hinge.Phi2,
    )


class Wake(NamedTuple):
    """What the closures of large amplitude know of the wake. The defaults are for infinite span."""

    speed: Real = 1.0
    """Ū, the root mean square of the pivot's speed."""
    Se: Real = 0.0
    """Sh/Ū."""
    steady: Real = 1.0
    """F at Sh = 0."""
    kappa: Real = 1.0
    """The suction over what the same lift would bring at infinite span."""
    by_pitch: Real = 0.25
    """How far behind mid-chord lies the point whose velocity sheds the wake."""
    by_flap: Real = 1.0
    """The flap's part in that velocity, over its part at infinite span."""


class Wing(NamedTuple):
    """All that the loads need besides the motion."""

    F: Real
    G_Sh: Real
    hinge: Hinge
    lift: Derivatives
    added_mass: Real
    moments: tuple[Derivatives, Derivatives] | None = None
    """About mid-chord and about the hinge, if they are given."""
    theory_share: Real = 1.0
    """1 at points that use Theodorsen's moments, and 0 at those that use `moments`."""
    wake: Wake = Wake()


def wing(Sh: Real, F: Real, G_Sh: Real, hinge: Hinge, given: Mapping[str, Real]) -> Wing:
    """`given` may hold Cy_alpha and the like, `added_mass`, and Cm_… and Ch_… (zero if left out).

    NaN stands for not given, so that wings of finite and of infinite span can share an axis.
    """

    def pick(name: str, computed: Real) -> Real:
        if name not in given:
            return computed
        return np.where(np.isnan(given[name]), computed, given[name])

    def derivatives(load: str, computed: Derivatives) -> Derivatives:
        return Derivatives(*(pick(f"{load}_{k}", v) for k, v in computed._asdict().items()))

    lift = derivatives("Cy", lift_derivatives(Sh, F, G_Sh, hinge))
    result = Wing(F, G_Sh, hinge, lift, pick("added_mass", math.pi / 2))
    if "Cm_alpha" not in given:
        return result
    none = Derivatives(*[0.0] * len(lift))
    return result._replace(
        moments=(derivatives("Cm", none), derivatives("Ch", none)),
        theory_share=np.where(np.isnan(given["Cm_alpha"]), 1.0, 0.0),
    )
