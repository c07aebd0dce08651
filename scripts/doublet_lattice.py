"""Loads on a flat wing that oscillates in incompressible flow, from a lattice of doublet panels.

Lengths are in root chords, with x aft of the root's middle and y along the span; the stream has
speed 1. Each panel carries a constant jump of potential, which makes it a vortex ring. The rings'
edges lie at the quarter points of equal chordwise steps, and the flow is made tangent at the
three-quarter points. Behind each strip the wake carries the trailing edge's jump downstream.

Only the wake depends on the frequency, and it adds one column a strip to the matrix. One real
factorisation therefore serves every frequency and mode, through the Woodbury identity.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import lu_factor, lu_solve

Array = NDArray[np.float64]
Complex = NDArray[np.complex128]

# A rate derivative is an imaginary part over Sh. This frequency gives its limit at Sh = 0.
_SLOWEST = 1e-8
_WAKE_LENGTH = 2e4


@dataclass(frozen=True)
class Planform:
    """An outline, in terms of the fraction of the half span."""

    mean_chord: float
    chord: Callable[[Array], Array]
    trailing_edge: Callable[[Array], Array]
    spacing: Callable[[Array], Array]
    """Maps equal steps to stations that crowd towards the tip, and towards a kink at the root."""


def _ellipse(station: Array) -> Array:
    return np.sqrt(1 - station**2)


def _towards_tip(step: Array) -> Array:
    return np.sin(np.pi / 2 * step)


PLANFORMS = {
    "rectangular": Planform(1.0, np.ones_like, lambda y: np.full_like(y, 0.5), _towards_tip),
    "triangular": Planform(
        0.5, lambda y: 1 - y, lambda y: np.full_like(y, 0.5), lambda t: _towards_tip(t) ** 2
    ),
    "elliptic": Planform(np.pi / 4, _ellipse, lambda y: _ellipse(y) / 2, _towards_tip),
}


def _horseshoe(x1: Array, y1: Array, x2: Array, y2: Array) -> Array:
    """Downwash of a unit horseshoe vortex, at offsets from its left (1) and right (2) corners."""
    r1, r2 = np.sqrt(x1 * x1 + y1 * y1), np.sqrt(x2 * x2 + y2 * y2)
    product = r1 * r2
    bound = (r1 + r2) * (x2 * y1 - x1 * y2) / (product * (product + x1 * x2 + y1 * y2))
    return (bound + (1 + x1 / r1) / y1 - (1 + x2 / r2) / y2) / (4 * np.pi)


def _vortex_stations(panels: int, wake: bool) -> Array:
    """Where the vortices lie, in local chords aft of the trailing edge.

    The wake's steps start like the wing's and then grow. Without a wake the last vortex lies a
    quarter step inside the plate, as the first does.
    """
    stations = list((np.arange(panels + 1) + 0.25) / (panels if wake else panels + 0.5) - 1)
    while wake and stations[-1] < _WAKE_LENGTH:
        stations.append(stations[-1] + np.hypot(1, 3 * stations[-1]) / panels)
    return np.array(stations)


class Lattice:
    """Half a wing as `strips` strips of `panels` panels; the other half is its mirror image."""

    def __init__(
        self, planform: str, aspect_ratio: float, panels: int, strips: int, wake: bool = True
    ) -> None:
        outline = PLANFORMS[planform]
        stations = outline.spacing(np.linspace(0, 1, 2 * strips + 1))
        half_span = aspect_ratio * outline.mean_chord / 2
        self.panels, self.strips = panels, strips
        self.edge_y, self.y = half_span * stations[::2], half_span * stations[1::2]

        chord = outline.chord(stations[::2])[:, None]
        along = _vortex_stations(panels, wake)
        behind = np.maximum(along, 0)  # Far behind, the wake's steps forget the local chord.
        offset = along * (chord + behind) / (1 + behind)
        self.edge_x = outline.trailing_edge(stations[::2])[:, None] + offset

        share = ((self.y - self.edge_y[:-1]) / np.diff(self.edge_y))[:, None]
        self.vortex_x = self.edge_x[:-1] + share * np.diff(self.edge_x, axis=0)
        self.step = self.vortex_x[:, 1:2] - self.vortex_x[:, :1]
        self.control_x = self.vortex_x[:, :panels] + self.step / 2
        width = np.diff(self.edge_y)[:, None]
        self.width_over_area = width / np.sum(width * self.step / (along[1] - along[0]))

    def _rings(self, strip: int) -> Array:
        """Downwash at every control point of each ring of a strip and its image, wing then wake."""
        x = self.control_x.reshape(-1, 1)
        y = np.repeat(self.y, self.panels)[:, None]
        x1, x2 = x - self.edge_x[strip], x - self.edge_x[strip + 1]
        inner, outer = self.edge_y[strip : strip + 2]
        horseshoes = _horseshoe(x1, y - inner, x2, y - outer)
        horseshoes += _horseshoe(x2, y + outer, x1, y + inner)
        return -np.diff(horseshoes, axis=1)

    def _wake_strengths(self, strip: int, Sh: Array) -> Complex:
        """Mean jump over each wake ring, for a unit jump at the strip's last control point."""
        distance = (self.vortex_x[strip, self.panels :] - self.control_x[strip, -1])[:, None]
        middle, length = (distance[1:] + distance[:-1]) / 2, np.diff(distance, axis=0)
        return np.exp(-1j * Sh * middle) * np.sinc(Sh * length / (2 * np.pi))

    def _influences(self, Sh: Array) -> tuple[Array, Complex]:
        """The wing's matrix, and the wake's columns as [frequency, control point, strip]."""
        wing, wake = [], []
        for strip in range(self.strips):
            rings = self._rings(strip)
            wing.append(rings[:, : self.panels].copy())
            strengths = self._wake_strengths(strip, Sh)
            wake.append((rings[:, self.panels :] @ strengths.view(float)).view(complex).T)
        return np.hstack(wing), np.stack(wake, axis=-1)

    def _shapes(self, flap_chord: Array) -> tuple[Array, Array]:
        """Mean and slope over each ring of the shapes 1, x, and the distance aft of each hinge."""
        x = self.vortex_x[:, : self.panels + 1]
        shapes = np.stack([np.ones_like(x), x, *(np.maximum(x - 0.5 + f, 0) for f in flap_chord)])
        return (shapes[..., 1:] + shapes[..., :-1]) / 2, np.diff(shapes) / self.step

    def _load_weights(self, flap_chord: Array, Sh: float) -> Complex:
        """Rows that turn the rings' strengths μ into ∫ shape·Δp dS / S, where Δp = 2·(μ' + iSh·μ).

        The pressure acts on each vortex, from the two rings beside it. The vortex behind the
        last ring belongs to the wake and carries none.
        """
        mean, slope = self._shapes(flap_chord)
        ahead, behind = mean - slope * self.step / 2, mean + slope * self.step / 2
        behind[..., -1] = 0
        weights = ahead - behind + 0.5j * Sh * self.step * (ahead + behind)
        return (2 * self.width_over_area * weights).reshape(len(mean), -1)

    def derivatives(self, Sh: ArrayLike, flap_chord: ArrayLike) -> Array:
        """The derivatives as [Sh, flap_chord, load, derivative].

        The loads are lift, moment (nose up) and hinge moment (trailing edge down). The
        derivatives are by α, α̇, ω, ω̇, δ and δ̇.
        """
        Sh, flap_chord = np.maximum(np.atleast_1d(Sh), _SLOWEST), np.atleast_1d(flap_chord)
        table = [
            _split(self._load_weights(flap_chord, frequency) @ strengths, frequency)
            for frequency, strengths in zip(Sh, self._strengths(Sh, flap_chord), strict=True)
        ]
        return np.array(table)

    def _strengths(self, Sh: Array, flap_chord: Array) -> Iterator[Complex]:
        """At each frequency, the rings' strengths as [ring, mode]: α, ω, and δ of each flap."""
        wing, wakes = self._influences(Sh)
        factors = lu_factor(wing, overwrite_a=True)
        mean, slope = (
            lu_solve(factors, shape.reshape(len(shape), -1).T) for shape in self._shapes(flap_chord)
        )
        last = slice(self.panels - 1, None, self.panels)
        for frequency, wake in zip(Sh, wakes, strict=True):
            alone = np.hstack([mean[:, :2], slope[:, 2:] + 1j * frequency * mean[:, 2:]])
            answer = lu_solve(factors, wake.real) + 1j * lu_solve(factors, wake.imag)
            shed = np.linalg.solve(np.eye(self.strips) + answer[last], alone[last])
            yield alone - answer @ shed

    def wake_power(self, Sh: float, flap_chord: float, amplitudes: Complex) -> float:
        """The mean power that the wake carries off, CP − CT, for these amplitudes of α, ω and δ.

        Far behind, the wake is a flat sheet with the jump μ(y)·exp(−iSh·x). Each of its waves
        across the span, of wave number l, holds energy in proportion to √(Sh² + l²).
        """
        (strengths,) = self._strengths(np.array([Sh]), np.array([flap_chord]))
        jump = strengths[self.panels - 1 :: self.panels] @ amplitudes
        jump = jump * np.exp(1j * Sh * self.control_x[:, -1])
        tip = self.edge_y[-1]
        y, waves = (np.arange(400) + 0.5) / 400 * tip, np.linspace(0, 150 / tip, 1500)
        smooth = np.interp(y, self.y, jump / _ellipse(self.y / tip)) * _ellipse(y / tip)
        spectrum = np.cos(np.outer(waves, y)) @ smooth * (2 * tip / y.size)
        energy = np.trapezoid(abs(spectrum) ** 2 * np.hypot(Sh, waves), waves)
        half_area = np.diff(self.edge_y)[0] / self.width_over_area[0, 0]
        return float(energy / (8 * np.pi * half_area))

    def added_mass(self) -> float:
        """m = 2·∫ μ dS / S in heave at unit speed, for a lattice without a wake."""
        matrix = np.hstack([self._rings(strip) for strip in range(self.strips)])
        strengths = np.linalg.solve(matrix, np.ones(len(matrix))).reshape(self.strips, -1)
        return 2 * float(np.sum(self.width_over_area * self.step * strengths))


def _split(loads: Complex, Sh: float) -> Array:
    """From [shape, mode] to [flap_chord, load, derivative]: each is a + iSh·ȧ."""
    table = []
    for flap in range(2, len(loads)):
        chosen = loads[np.ix_([0, 1, flap], [0, 1, flap])] * np.array([[1], [-1], [-1]])
        table.append(np.stack([chosen.real, chosen.imag / Sh], axis=-1).reshape(3, 6))
    return np.array(table)
