"""A system of wings and its hull in a sea, computed as lazily as `wing`."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from kernels.wave.sea import wavelength
from sweep.core.declaration import Options, Values
from sweep.models.wave.frame import Frame
from sweep.models.wave.inputs import PERFORMANCE
from sweep.models.wave.layouts import BEYOND_WAVE_POWER, COMBINED_FRAME, LAYOUTS, MOTIONS, Layout
from sweep.models.wave.sea import Sea, sea_of
from sweep.models.wave.wing import Wing, beyond_linear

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
            return self.frame.motion(name, self.speed_at("mu"))
        if name in _FROM_WING:
            return getattr(self.wing, name)
        raise AttributeError(name)

    @cached_property
    def sea(self) -> Sea:
        return sea_of(self.values, self.options)

    @cached_property
    def frame(self) -> Frame:
        return Frame(self.values, self.options["doppler"], self.sea, self.layout)

    @property
    def _length(self) -> Any:
        return 2 * self.values["spacing"]

    @cached_property
    def sigma(self) -> Any:
        return self.frame.relative_velocity()

    @property
    def sigma_orbital(self) -> Any:
        return self.frame.orbital_velocity()

    @property
    def wavelength(self) -> Any:
        return wavelength(self.sea.peak)

    @property
    def wave_height(self) -> Any:
        return 4 * np.sqrt(self.sea.variance)

    @cached_property
    def wave_power(self) -> Any:
        return self.sea.power_a_metre(self.values["density"]) * self._length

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

    def speed_at(self, regime: str) -> Any:
        """The speed of one of the wing's `regimes`. A given one needs no wing."""
        if regime == "mu" and "speed" in self.values:
            return self.values["speed"]
        return self.wing.speed_at("mu_max" if regime == "mu" else regime)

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
        if _FROM_WING.isdisjoint(self.outputs):
            return np.uint8(0)
        flags = self.wing.flags
        for regime in self.wing.regimes:
            too_much = self.wing.power_drawn_at(regime) > self.wave_power
            flags = flags | too_much * np.uint8(BEYOND_WAVE_POWER.bit)
        return flags

    @property
    def payload_flags(self) -> Any:
        flags = np.uint8(0)
        if "speed_ratio" in self.outputs:
            flags = flags | beyond_linear(self._wing_in_unit_flow.mu_max)
        if "payload" in self.outputs:
            unloaded = replace(self._wing_in_unit_flow, hull_drag=0.0)
            flags = flags | beyond_linear(unloaded.mu_max * self.values["speed_kept"])
        return flags

    @property
    def regimes(self) -> set[str]:
        """The wing's, and that of the motions. Without `speed`, that is the top speed."""
        regimes = self._wing_in_unit_flow.regimes
        if not {"q", *MOTIONS}.isdisjoint(self.outputs):
            regimes.add("mu")
        if "mu" in regimes and "speed" not in self.values:
            return regimes - {"mu"} | {"mu_max"}
        return regimes

    @property
    def flags(self) -> Any:
        return _flags(self)


@dataclass
class Combined:
    """Three wings that go as they or their long wing do, whichever has the higher top speed."""

    three_wings: Glider
    long_wing: Glider

    def __getattr__(self, name: str) -> Any:
        if name in MOTIONS:
            return self.frame.motion(name, self.speed_at("mu"))
        if name == "performance_flags" and _FROM_WING.isdisjoint(self.three_wings.outputs):
            return np.uint8(0)
        if name in {"sigma", "performance_flags", *_FROM_WING}:
            return self._of_faster(getattr(self.long_wing, name), getattr(self.three_wings, name))
        return getattr(self.three_wings, name)

    def _of_faster(self, of_long_wing: Any, of_three_wings: Any) -> Any:
        return np.where(self.long_wing.v_max > self.three_wings.v_max, of_long_wing, of_three_wings)

    @cached_property
    def frame(self) -> Frame:
        return replace(self.three_wings.frame, layout=COMBINED_FRAME)

    def speed_at(self, regime: str) -> Any:
        return self._of_faster(self.long_wing.speed_at(regime), self.three_wings.speed_at(regime))

    @property
    def flags(self) -> Any:
        return _flags(self)


def _flags(system: Glider | Combined) -> Any:
    """The wings must stay under water at each speed that an output is taken at."""
    flags = system.performance_flags | system.payload_flags
    for regime in system.regimes:
        flags = flags | system.frame.flags(system.speed_at(regime))
    return flags


def glider_of(values: Values, options: Options, outputs: Collection[str]) -> Glider | Combined:
    """The system that the option `layout` names."""
    if options["layout"] != "combined":
        return Glider(values, options, outputs, LAYOUTS[options["layout"]])
    return Combined(
        Glider(values, options, outputs, LAYOUTS["three_wings"]),
        Glider(values, options, outputs, LAYOUTS["long_wing"]),
    )
