"""How a layout of wings moves in a sea, and the flow that is left relative to it."""

from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

import numpy as np

from kernels.wave import response
from sweep.core.declaration import Array, Values
from sweep.models.wave.layouts import FOLLOWING_SEA, SURFACING, SURFACING_DEVIATIONS, Layout
from sweep.models.wave.sea import Sea
from sweep.models.wave.wing import over_points

_ANGLES = {"pitch": response.PITCH, "roll": response.ROLL}


@dataclass
class Frame:
    """The rigid, massless frame that carries the wings."""

    values: Values
    doppler: bool
    sea: Sea
    layout: Layout
    _integrated: dict[bool, tuple[Any, Array]] = field(default_factory=dict, init=False)

    @property
    def _waves(self) -> tuple[Any, ...]:
        return *self.sea.numbers, self.values["depth"], self.sea.cutoff

    @cached_property
    def _course(self) -> tuple[Any, ...]:
        spacing, heading = self.values["spacing"], self.values["heading"]
        levers = spacing * self.layout.along, spacing * self.layout.across
        return *levers, *map(_cleaned, (np.cos(heading), np.sin(heading))), self.values["spreading"]

    def orbital_velocity(self) -> Any:
        return over_points(response.orbital_velocity, 1, self._waves, self.sea.spectra)[0]

    def relative_velocity(self) -> Any:
        points = (*self._waves, *self._course)
        return over_points(response.relative_velocity, 1, points, self.sea.spectra)[0]

    def _rows(self, speed: Any, from_surface: bool) -> Array:
        """Without the Doppler shift they hold for every speed, so all vehicles share them."""
        shifting = speed if self.doppler else 0.0
        known = self._integrated.get(from_surface)
        if known is None or not np.array_equal(known[0], shifting):
            rows = over_points(
                response.motions, response.MOTION_ROWS, (*self._waves, *self._course, shifting),
                self.sea.spectra, self.layout.pair_areas, from_surface,
            )  # fmt: skip
            known = self._integrated[from_surface] = shifting, rows
        return known[1]

    def motion(self, name: str, speed: Any) -> Any:
        """One of `MOTIONS`. Of several wings, it is that of the one that moves the most."""
        # The flags need the rows against the surface anyway, and absolute motions are in both.
        rows = self._rows(speed, name not in ("relative_centre", "relative_ends"))
        if name in _ANGLES:
            return np.sqrt(rows[_ANGLES[name]])
        squares = (response.mean_square(rows, place, speed) for place in self._places(name))
        return np.sqrt(np.maximum(reduce(np.maximum, squares), 0.0))

    def _places(self, name: str) -> list[int]:
        pairs = zip((response.ALONG, response.ACROSS), self.layout.pair_areas, strict=True)
        outer = [place for place, area in pairs if area]
        return {
            "heave": [response.HEAVE],
            "relative_centre": [response.CENTRE],
            "relative_ends": outer,
            "relative_surface": outer + [response.CENTRE] * (sum(self.layout.pair_areas) < 1),
        }[name]

    def flags(self, speed: Any) -> Any:
        """The speeds that keep the wings under water are found once for all vehicles."""
        rows, limit = self._rows(speed, True), self.values["depth"] / SURFACING_DEVIATIONS
        ends = [response.speeds_within(rows, p, limit) for p in self._places("relative_surface")]
        lows, highs = zip(*ends, strict=True)
        under = (reduce(np.maximum, lows) < speed) & (speed < reduce(np.minimum, highs))
        bits = np.where(np.isnan(rows[0]), np.uint8(FOLLOWING_SEA.bit), np.uint8(SURFACING.bit))
        return ~(under | np.isnan(speed)) * bits


def _cleaned(projection: Array) -> Array:
    """A sine or cosine that is exactly zero at right angles."""
    return np.where(np.abs(projection) < 1e-15, 0.0, projection)
