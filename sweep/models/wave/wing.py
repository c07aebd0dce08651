"""A wing's performance by each theory.

Every quantity is computed when first asked for, in the broadcast shape of only those parameters
that it depends on. Attributes bear the names of the outputs.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kernels.arrays import flat
from kernels.wave import performance, polar, section, statistical
from sweep.core.declaration import NOT_CONVERGED, Array, Options, Results, Values
from sweep.models.wave.inputs import BEYOND_LINEAR, BEYOND_POLAR, LINEAR_ABOVE, POLAR_DEVIATIONS
from sweep.models.wave.layouts import FOLLOWING_SEA, MOTIONS
from sweep.models.wave.polar_inputs import Section, is_section, section_of

_SPEED_OF = (
    dict.fromkeys(("thrust", "power", "thrust_coefficient", "power_coefficient"), "mu")
    | dict.fromkeys(("v_max", "mu_max"), "mu_max")
    | dict.fromkeys(("v_p", "mu_p", "P_max", "max_power_coefficient"), "mu_p")
)
"""The μ at which each output is taken."""
_FASTEST = 1e9
"""μ in calm water, where only the drag is left."""


def over_points(kernel: Callable[..., None], rows: int, arrays: Sequence[Any], *rest: Any) -> Array:
    """Call `kernel(*arrays, *rest, out)` once for each distinct point; the rows come first."""
    shape = np.broadcast_shapes(*map(np.shape, arrays))
    out = np.empty((rows, *shape))
    kernel(*(flat(np.asarray(a, float), shape) for a in arrays), *rest, out.reshape(rows, -1))
    return out


def fill(source: Any, out: Results) -> None:
    """Copy the outputs from the attributes of `source`, and set `status`.

    A NaN is flagged as not converged, unless it is a motion that has no bound.
    """
    status = source.flags
    for name in out.keys() - {"status"}:
        out[name][...] = value = getattr(source, name)
        if np.isnan(np.min(value)):
            unbounded = (status & FOLLOWING_SEA.bit > 0) & (name in MOTIONS)
            status = status | (np.isnan(value) & ~unbounded) * np.uint8(NOT_CONVERGED.bit)
    out["status"][...] = status


@dataclass
class Wing:
    """A wing of the section in `values`, at the `speed` or `mu` there, or else at its top speed."""

    values: Values
    options: Options
    outputs: Collection[str]
    aspect_ratio: Any
    area: Any
    sigma: Any
    hull_drag: Any = 0.0
    """The hull's drag coefficient, referred to `area`."""

    @cached_property
    def _finite_span(self) -> tuple[Any, Any, Any, Any]:
        """cx0, αm′, Cym and Cxm′."""
        cx0, alpha_m, lift, drag = (self.values[n] for n in ("cx0", "alpha_m", "Cym", "Cxm"))
        stall = section.stall_angle(alpha_m, lift, self.aspect_ratio)
        return cx0, stall, lift, section.stall_drag(drag, lift, self.aspect_ratio)

    @property
    def stall(self) -> Any:
        """αm′."""
        return self._finite_span[1]

    @cached_property
    def gain(self) -> Any:
        """K = cy − cx1."""
        return np.subtract(*section.slopes(*self._finite_span))

    @property
    def _friction(self) -> Any:
        """The drag coefficient at no lift, with the hull's."""
        own = self.values["cx0"] if self.options["polar"] is None else self.coefficients(0.0)[1]
        return own + self.hull_drag

    def _statistical(self, kernel: Callable[..., None], rows: int, *mu: Any) -> Array:
        return over_points(kernel, rows, (self.gain, self.stall, self._friction, *mu))

    @cached_property
    def _section(self) -> Section | None:
        table = self.options["polar"]
        return section_of(table) if is_section(table) else None

    @cached_property
    def _polar(self) -> tuple[tuple[Any, ...], tuple[Array, Array]]:
        """What the large-angle kernels take: five arrays, and a wing's pieces or a section."""
        table, pieces, rows = self.options["polar"], np.empty((0, polar.COLUMNS)), np.empty((0, 3))
        if table is None:
            return (*self._finite_span, self.aspect_ratio), (pieces, rows)
        if self._section:
            return (*(0.0,) * 4, self.aspect_ratio), (pieces, self._section.rows)
        return (0.0,) * 5, (polar.tabulated(table["alpha"], table["Cy"], table["Cx"]), rows)

    def coefficients(self, angle: Any) -> Array:
        """The odd part of Cy and the even part of Cx, at angles from 0 to π."""
        wing, tables = self._polar
        return over_points(performance.polar, 2, (*wing, angle), *tables)

    def _large_angle(self, kernel: Callable[..., None], rows: int, *mu: Any) -> Array:
        (wing, tables), elastic = self._polar, self.options["theory"] == "elastic"
        return over_points(kernel, rows, (*wing, self.hull_drag, *mu), *tables, elastic)

    @cached_property
    def _at_speed(self) -> Any:
        """r and q."""
        if self.options["theory"] == "linear":
            return section.linear_thrust(self.gain, self._friction, self.mu), 1.0
        if self.options["theory"] == "statistical":
            return self._statistical(statistical.thrust, 1, self.mu)[0], 1.0
        return self._large_angle(performance.thrust, 2, self.mu)

    @cached_property
    def _speeds(self) -> Any:
        """μmax, and μp and pmax if an output needs them."""
        rows = 3 if any(_SPEED_OF.get(name) == "mu_p" for name in self.outputs) else 1
        if self.options["theory"] == "statistical":
            return self._statistical(statistical.speeds, rows)
        if self.options["theory"] != "linear":
            return self._large_angle(performance.speeds, rows)
        top = section.linear_top_speed(self.gain, self._friction)
        if rows == 1:
            return (top,)
        best = top / np.sqrt(3)
        return top, best, 2 / 3 * np.maximum(self.gain, 0) * best

    @cached_property
    def _flow(self) -> Any:
        """σ, raised in calm water just enough to keep μ finite."""
        if "speed" not in self.values:
            return self.sigma
        floor = np.maximum(self.values["speed"] / _FASTEST, 1e-100)
        return self.sigma if np.min(self.sigma) >= floor.max() else np.maximum(self.sigma, floor)

    @cached_property
    def mu(self) -> Any:
        if "speed" in self.values:
            return self.values["speed"] / self._flow
        mu = self.values.get("mu")
        return self.mu_max if mu is None else mu

    @property
    def speed(self) -> Any:
        return self.values["speed"] if "speed" in self.values else self.mu * self.sigma

    @property
    def thrust_coefficient(self) -> Any:
        if self.values.keys() & {"speed", "mu"}:
            return self._at_speed[0]
        return np.where(self.mu_max > 0, 0.0, self._at_speed[0])

    @property
    def power_coefficient(self) -> Any:
        return self.mu * self.thrust_coefficient

    @property
    def q(self) -> Any:
        return self._at_speed[1] if self.options["theory"] == "elastic" else 1.0

    @property
    def _half_mass(self) -> Any:
        """½ρS."""
        return self.values["density"] / 2 * self.area

    @cached_property
    def thrust(self) -> Any:
        return self._half_mass * self._flow**2 * self.thrust_coefficient

    @cached_property
    def power(self) -> Any:
        return self.thrust * self.speed

    @property
    def mu_max(self) -> Any:
        return self._speeds[0]

    @property
    def mu_p(self) -> Any:
        return self._speeds[1]

    @property
    def max_power_coefficient(self) -> Any:
        return self._speeds[2]

    @cached_property
    def v_max(self) -> Any:
        return self.sigma * self.mu_max

    @cached_property
    def v_p(self) -> Any:
        return self.sigma * self.mu_p

    @cached_property
    def P_max(self) -> Any:
        return self._half_mass * self.max_power_coefficient * self.sigma**3

    @property
    def regimes(self) -> set[str]:
        """The μ at which the outputs are taken: any of `mu`, `mu_max` and `mu_p`."""
        return {_SPEED_OF[name] for name in self.outputs if name in _SPEED_OF}

    def speed_at(self, regime: str) -> Any:
        return getattr(self, {"mu": "speed", "mu_max": "v_max", "mu_p": "v_p"}[regime])

    def power_drawn_at(self, regime: str) -> Any:
        """What the wing takes from the waves: its useful power, and that spent on friction."""
        speed = self.speed_at(regime)
        drawn = self._half_mass * self._friction * (speed * speed * speed)
        if regime == "mu_max":
            return drawn
        return drawn + (self.P_max if regime == "mu_p" else self.power)

    @property
    def flags(self) -> Any:
        flags = np.uint8(0)
        for regime in self.regimes:
            if self.options["theory"] == "linear":
                flags = flags | beyond_linear(getattr(self, regime))
            elif self._section and not self._section.reaches_stall:
                covered = self._section.last_angle(self.aspect_ratio) * getattr(self, regime)
                flags = flags | (covered < POLAR_DEVIATIONS) * np.uint8(BEYOND_POLAR.bit)
        return flags


def beyond_linear(mu: Any) -> Any:
    """The flag of the linear theory at μ."""
    return (mu <= LINEAR_ABOVE) * np.uint8(BEYOND_LINEAR.bit)
