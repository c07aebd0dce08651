"""A nonlinear run, taken a few steps at a time so that Ctrl-C is heard."""

import math

import numpy as np

from kernels.seaplane import layout
from kernels.seaplane.layout import Record, Records, zeros
from sweep.core.declaration import Options

QUARTERS = np.array([0.25, 0.5, 0.75, 1.0])
"""The instants of the last period at which details are given."""
_STEPS_A_CALL = 64
_TANK_WIDTHS, _TANK_WAVELENGTHS = 60, 10


class Run:
    """A body and its `sections`, each in a tank for half-widths up to `sizes`.

    If the body has a frequency the tanks have beaches, and `floors` bounds the nodes' spacing.
    """

    def __init__(
        self, body: Record, sections: Records, options: Options, sizes: object, floors: object = 0.0
    ) -> None:
        self.body, self.sections, self.failure = body, sections, 0
        body.max_steps = options["max_steps"]
        wavelength = 2 * math.pi * body.gravity / body.omega**2 if body.omega else 0.0
        self.flows = flows = zeros(len(sections), layout.FLOW)
        flows.reach, flows.floor, flows.resolution = sizes, floors, options["resolution"]
        flows.omega, flows.wavelength = body.omega, wavelength
        flows.tank = np.maximum(_TANK_WIDTHS * flows.reach, _TANK_WAVELENGTHS * wavelength)
        self._work = zeros(1, layout.WORK)[0]
        space = np.empty(2 * layout.MAX_NODES**2 + 8)
        self._space = space[-space.ctypes.data % 64 // 8 :]  # Aligned for the widest vectors.
        self._parts: list[Records] = []

    def until(self, time: float) -> bool:
        """Run on to `time`. False if the run has failed."""
        from kernels.seaplane.nonlinear import advance

        while not self.failure and (self.body.time < time or not self._parts):
            samples = zeros(_STEPS_A_CALL, layout.SAMPLE)
            count, self.failure = advance(
                self.body, self.sections, self.flows, self._work, self._space, time, samples
            )
            self._parts.append(samples[bool(self._parts) : count])
        return not self.failure

    @property
    def samples(self) -> Records:
        """One for each step so far."""
        return joined(self._parts)


def flex(body: Record, point: Record) -> None:
    """Give the body the point's flexing, and steps short enough to follow it."""
    body.flex_amplitude, body.flex_omega = point.flex_amplitude, point.flex_omega
    if point.flex_amplitude:
        body.longest_step = min(body.longest_step, 0.1 / point.flex_omega)


def joined(parts: list[Records]) -> Records:
    return np.concatenate(parts, dtype=parts[0].dtype).view(np.recarray)


def last_periods(samples: Records, period: float) -> tuple[Records, Records]:
    """The samples of the last period but one and of the last, at whose ends a run has stopped."""
    first, middle = np.searchsorted(
        samples.time, samples.time[-1] - period * np.r_[2, 1] * (1 + 1e-12)
    )
    return samples[first : middle + 1], samples[middle:]
