"""A design in each of the forms that people use, from whichever of them were given."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from sweep.core.declaration import Array, Options, Values
from sweep.models.foil.names import DENSITY
from sweep.models.foil.span import FULLNESS

_FLAP = ("flap_chord", "delta0", "phi_flap")
_BISECTIONS = 44


class _given_or:
    """A cached property, for which the parameter of the same name stands if it was given."""

    def __init__(self, formula: Callable[[Any], Array]) -> None:
        self._formula, self._name = formula, formula.__name__

    def __get__(self, design: Any, owner: Any = None) -> Array:
        if self._name in design.values:
            return design.values[self._name]
        with np.errstate(all="ignore"):
            found = design.__dict__[self._name] = np.asarray(self._formula(design))
        return found


def _compiled(formula: str, *inputs: Any, choices: tuple[Any, ...] = ()) -> Array:
    from kernels.foil import blocks, excursion

    return blocks.pointwise(getattr(excursion, formula), inputs, choices)


class Design:
    """Each of `names.RESTATED` is an attribute, worked out when first read.

    `values` is a combination that `forms.unused` accepts. Of `options`, only `planform` and
    `method` are read, and they may be absent. What no stroke can give is NaN, and `forms.RULES`
    keep such points from a model.
    """

    def __init__(self, values: Values, options: Options) -> None:
        self.values = {name: np.asarray(value) for name, value in values.items()}
        self.options = options
        self.harmonic_attack = "alpha0" in values

    @cached_property
    def motion(self) -> dict[str, Array]:
        """The kernels' form: `heave` is the amplitude Sh·h0 of V, or Θ under `harmonic_attack`."""
        heave = self.total_angle if self.harmonic_attack else self.velocity
        stroke = {"Sh": self.Sh, "theta0": self.theta0, "X": self.X, "heave": heave}
        return stroke | {name: self.values[name] for name in ("phi", *_FLAP)}

    def _has(self, *names: str) -> bool:
        return any(name in self.values for name in names)

    @_given_or
    def Sh(self) -> Array:
        v = self.values
        if "k" in v:
            return 2 * v["k"]
        if "frequency" in v:
            return 2 * math.pi * v["frequency"] * v["chord"] / v["speed"]
        if "St_te" in v and "theta0" in v:
            return math.pi * v["St_te"] / self.reach(1.0, self.h0, 1.0)
        return self.velocity / self.h0

    @_given_or
    def k(self) -> Array:
        return self.Sh / 2

    @_given_or
    def h0(self) -> Array:
        if "heave" in self.values:
            return self.values["heave"] / self.values["chord"]
        return np.where(self.velocity == 0, 0.0, self.velocity / self.Sh)

    @_given_or
    def St(self) -> Array:
        return self.velocity / math.pi

    @_given_or
    def velocity(self) -> Array:
        """Sh·h0, which St and lambda_p keep finite at Sh = 0."""
        v = self.values
        if "St" in v:
            return math.pi * v["St"]
        if "lambda_p" in v:
            return 1 / v["lambda_p"]
        if self.harmonic_attack:
            return _compiled("attack_velocity", self.total_angle)
        if "St_te" in v and "attack_max" in v:
            return self._velocity_by_bisection()
        if "St_te" in v and not self._has("h0", "heave"):
            motion = self.theta0, self.X, *(v[name] for name in ("phi", *_FLAP))
            return _compiled("rise_for_reach", math.pi * v["St_te"], self.Sh, *motion)
        return self.Sh * self.h0

    def _velocity_by_bisection(self) -> Array:
        """St_te needs the pitch, and the pitch that gives attack_max needs the heave."""
        others = {name: value for name, value in self.values.items() if name != "St_te"}
        wanted = self.values["St_te"]

        def St_te(inflow: Array) -> Array:
            return Design(others | {"St": np.tan(inflow) / math.pi}, self.options).St_te

        inflow, width = np.array(math.pi / 4), math.pi / 4
        for _ in range(_BISECTIONS):
            width /= 2
            inflow = inflow + np.where(St_te(inflow) < wanted, width, -width)
        met = abs(St_te(inflow) - wanted) <= 1e-7 * np.maximum(wanted, 1.0)
        return np.where(met, np.tan(inflow), np.nan)

    @_given_or
    def total_angle(self) -> Array:
        """Θ = ϑ0 + α0 of `harmonic_attack`."""
        if "St" not in self.values:
            return self.values["theta0"] + self.values["alpha0"]
        from kernels.foil.series_attack import total_angle_of_strouhal as by_four_terms
        from kernels.foil.total_angle import total_angle as exact
        from kernels.simd.program import tabulate

        formula = by_four_terms if self.options.get("method") == "series" else exact
        return tabulate(formula, self.values["St"], 1)[0]

    @_given_or
    def theta0(self) -> Array:
        if self.harmonic_attack:
            return self.total_angle - self.values["alpha0"]
        return _compiled("pitch_for_attack", self.attack_max, self.velocity, self.values["phi"])

    @_given_or
    def attack_max(self) -> Array:
        if self.harmonic_attack:
            return abs(self.values["alpha0"])
        return _compiled("attack", self.theta0, self.velocity, self.values["phi"])

    @_given_or
    def X(self) -> Array:
        return self.values["pivot"] - 0.5

    @_given_or
    def pivot(self) -> Array:
        return self.X + 0.5

    def reach(self, place: Any, rise: Array, size: Any) -> Array:
        """The peak height of the point `place` chords from the nose: see `excursion.reach`."""
        total = self.total_angle if self.harmonic_attack else 0.0
        motion = self.theta0, self.X, total, *(self.values[name] for name in ("phi", *_FLAP))
        return _compiled("reach", place, rise, size, *motion, choices=(self.harmonic_attack,))

    @_given_or
    def St_te(self) -> Array:
        return self.reach(1.0, self.velocity, self.Sh) / math.pi

    @_given_or
    def swept_height(self) -> Array:
        """In chords, between the highest and the lowest that the nose, hinge or tail reaches."""
        endless = np.isinf(self.h0)
        rise, places = np.where(endless, 0.0, self.h0), (1 - self.values["flap_chord"], 1.0)
        highest = self.reach(0.0, rise, 1.0)
        for place in places:
            highest = np.maximum(highest, self.reach(place, rise, 1.0))
        return np.where(endless, np.inf, 2 * highest)

    @_given_or
    def Re(self) -> Array:
        return self.values["speed"] * self.values["chord"] / self.values["viscosity"]

    @_given_or
    def viscosity(self) -> Array:
        return self.values["speed"] * self.values["chord"] / self.values["Re"]

    @_given_or
    def mean_chord(self) -> Array:
        return FULLNESS[self.options.get("planform", "rectangular")] * self.values["chord"]

    @_given_or
    def span(self) -> Array:
        return self.aspect_ratio * self.mean_chord

    @_given_or
    def aspect_ratio(self) -> Array:
        return self.span / self.mean_chord

    @_given_or
    def area(self) -> Array:
        return self.span * self.mean_chord

    @property
    def has_size(self) -> bool:
        """Whether forces can be given in newtons."""
        return self._has("speed") and (self._has("area") or {"span", "chord"} <= {*self.values})

    @property
    def force_unit(self) -> Array:
        """½ρU0²S, in newtons."""
        return self.values.get("density", DENSITY) / 2 * self.values["speed"] ** 2 * self.area
