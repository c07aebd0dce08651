"""A system of wings and its hull in a wind sea, computed as lazily as `wing`."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from kernels.wave import response, sea
from sweep.core.declaration import Array, Options, Values
from sweep.models.wave.inputs import PERFORMANCE
from sweep.models.wave.layouts import FOLLOWING_SEA, LAYOUTS, MOTIONS, Layout
from sweep.models.wave.wing import Wing, beyond_linear, over_points

_PRISMATIC = 0.75
_FROM_WING = {output.name for output in PERFORMANCE}


@dataclass
class Glider:
    """One layout of wings. Attributes bear the names of the outputs."""

    values: Values
    options: Options
    outputs: Collection[str]
    layout: Layout

    def __getattr__(self, name: str) -> Any:
        if name in MOTIONS:
            return self._motions[MOTIONS.index(name)]
        if name in _FROM_WING:
            return getattr(self.wing, name)
        raise AttributeError(name)

    @property
    def _sea(self) -> list[Array]:
        return [self.values[name] for name in ("wind", "depth", "cutoff")]

    @property
    def _length(self) -> Any:
        return 2 * self.values["spacing"]

    @cached_property
    def _cosine(self) -> Any:
        return _cleaned(np.cos(self.values["heading"]))

    @cached_property
    def sigma(self) -> Any:
        spacing, sine = self.values["spacing"], _cleaned(np.sin(self.values["heading"]))
        first = spacing * (self.layout.along * np.abs(self._cosine))
        second = spacing * (self.layout.across * np.abs(sine))
        return over_points(response.relative_velocity, 1, (*self._sea, first, second))[0]

    @property
    def sigma_orbital(self) -> Any:
        return over_points(response.orbital_velocity, 1, self._sea)[0]

    @property
    def wavelength(self) -> Any:
        return 2 * math.pi / sea.peak_wavenumber(self.values["wind"])

    @property
    def wave_height(self) -> Any:
        return 4 * np.sqrt(sea.height_variance(self.values["wind"]))

    @cached_property
    def area(self) -> Any:
        return self.layout.area * self._length**2 / self.values["aspect_ratio"]

    @cached_property
    def _hull_drag(self) -> Any:
        """cv·V^(2/3)/S. Without a hull it is one number, so all spacings share a top μ."""
        if not (volume := self.values["hull_volume"]).any():
            return 0.0
        return self.values["hull_drag"] * np.cbrt(volume) ** 2 / self.area

    @cached_property
    def _wing_in_unit_flow(self) -> Wing:
        aspect_ratio = self.values["aspect_ratio"] * self.layout.aspect_share
        return Wing(
            self.values, self.options, self.outputs, aspect_ratio, self.area, 1.0, self._hull_drag
        )

    @cached_property
    def wing(self) -> Wing:
        return replace(self._wing_in_unit_flow, sigma=self.sigma * self.layout.flow_share)

    @cached_property
    def _motions(self) -> Array:
        course = (self.values["spacing"], np.abs(self._cosine), self._speed)
        return over_points(response.motions, 4, (*self._sea, *course, self.options["doppler"]))

    @property
    def _speed(self) -> Any:
        speed = self.values.get("speed")
        return self.wing.v_max if speed is None else speed

    @property
    def drag_ratio(self) -> Any:
        """Δ."""
        return self._hull_drag / self.values["cx0"]

    @property
    def speed_ratio(self) -> Any:
        """n = 1/√(1 + Δ)."""
        return 1 / np.sqrt(1 + self.drag_ratio)

    @property
    def payload(self) -> Any:
        """The V that gives n = `speed_kept`."""
        drag_ratio = 1 / self.values["speed_kept"] ** 2 - 1
        return (drag_ratio * self.values["cx0"] * self.area / self.values["hull_drag"]) ** 1.5

    @property
    def hull_diameter(self) -> Any:
        return np.sqrt(4 * self.values["hull_volume"] / (math.pi * _PRISMATIC * self._length))

    @property
    def wing_volume(self) -> Any:
        chord = self._length / self.values["aspect_ratio"]
        return self.layout.volume * self.values["thickness"] * self._length * chord**2

    @property
    def performance_flags(self) -> Any:
        return np.uint8(0) if _FROM_WING.isdisjoint(self.outputs) else self.wing.flags

    @property
    def own_flags(self) -> Any:
        """Those of the motions and the payload."""
        flags = np.uint8(0)
        if not set(MOTIONS).isdisjoint(self.outputs):
            flags = (self._cosine < 0) * np.uint8(FOLLOWING_SEA.bit)
        if "speed_ratio" in self.outputs:
            flags = flags | beyond_linear(self._wing_in_unit_flow.mu_max)
        if "payload" in self.outputs:
            unloaded = replace(self._wing_in_unit_flow, hull_drag=0.0)
            flags = flags | beyond_linear(unloaded.mu_max * self.values["speed_kept"])
        return flags

    @property
    def flags(self) -> Any:
        return self.performance_flags | self.own_flags


@dataclass
class Combined:
    """Three wings that move as they or their long wing do, whichever has the higher top speed."""

    three_wings: Glider
    long_wing: Glider

    def __getattr__(self, name: str) -> Any:
        if name not in {"sigma", "performance_flags", *_FROM_WING}:
            return getattr(self.three_wings, name)
        sideways = self.long_wing.v_max > self.three_wings.v_max
        return np.where(sideways, getattr(self.long_wing, name), getattr(self.three_wings, name))

    @property
    def flags(self) -> Any:
        if _FROM_WING.isdisjoint(self.three_wings.outputs):
            return self.own_flags
        return self.performance_flags | self.own_flags


def glider_of(values: Values, options: Options, outputs: Collection[str]) -> Glider | Combined:
    """The system that the option `layout` names."""
    if options["layout"] != "combined":
        return Glider(values, options, outputs, LAYOUTS[options["layout"]])
    return Combined(
        Glider(values, options, outputs, LAYOUTS["three_wings"]),
        Glider(values, options, outputs, LAYOUTS["long_wing"]),
    )


def _cleaned(projection: Array) -> Array:
    """A sine or cosine that is exactly zero at right angles."""
    return np.where(np.abs(projection) < 1e-15, 0.0, projection)
