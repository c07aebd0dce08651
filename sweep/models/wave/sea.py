"""The sea at each point, however it was given, in the terms of the kernels."""

import math
from typing import Any, NamedTuple

import numpy as np

from kernels.wave import sea
from sweep.core.declaration import Options, Values
from sweep.models.wave.sea_inputs import record_starts

_WIND_LEVEL = 7.263
"""The paper's factor, with which the spectrum integrates to 0.9914·Dz."""


class Sea(NamedTuple):
    """Each number has the broadcast shape of only the parameters that it depends on."""

    spectra: sea.Spectra
    numbers: tuple[Any, Any, Any]
    """The kernels' level, peak and shape."""
    cutoff: Any
    """The highest frequency that has waves."""
    variance: Any
    peak: Any
    period_moment: Any
    """∫S/ω·dω over the whole spectrum."""

    def power_a_metre(self, density: Any) -> Any:
        """The energy ρg·S·dω that crosses a metre of crest at the group velocity g/2ω."""
        return density * sea.GRAVITY**2 / 2 * self.period_moment


def sea_of(values: Values, options: Options) -> Sea:
    if options["spectrum"] is not None:
        return _measured(values, options["spectrum"])
    if "Hs" in values:
        variance, peak = values["Hs"] ** 2 / 16, 2 * math.pi / values["Tp"]
        spectra, shape = sea.JONSWAP_SEA, np.log(values["gamma"])
        level = variance / (peak * sea.jonswap_moment(0, shape))
        moment = level * sea.jonswap_moment(-1, shape)
    else:
        variance, peak = sea.wind_variance(values["wind"]), sea.wind_peak(values["wind"])
        spectra, shape, level = sea.WIND_SEA, np.zeros(()), _WIND_LEVEL * variance / peak
        moment = level * sea.wind_moment(-1)
    return Sea(spectra, (level, peak, shape), values["cutoff"], variance, peak, moment)


def _measured(values: Values, table: Values) -> Sea:
    starts, record = record_starts(table), np.asarray(values.get("record", 0), np.int64)
    omega, density = 2 * math.pi * table["frequency"], table["density"] / (2 * math.pi)
    needed, places = np.unique(record, return_inverse=True)
    rows = [slice(starts[k], starts[k + 1]) for k in needed]
    summaries = np.array([_summary(omega[part], density[part]) for part in rows])
    highest, *rest = summaries.T[:, places.reshape(record.shape)]
    spectra = sea.Spectra(sea.TABLE, starts, omega, density)
    return Sea(spectra, (1.0, 1.0, record), np.minimum(values["cutoff"], highest), *rest)


def _summary(omega: Any, density: Any) -> tuple[float, float, float, float]:
    """The highest frequency, the variance, the peak and ∫S/ω·dω of one record."""
    widths, means = np.diff(omega), (density[1:] + density[:-1]) / 2
    # What a table holds at 0 Hz is no wave: it has no length, and would bring endless power.
    moving = np.where(omega > 0, density, 0.0)
    slopes = np.diff(moving) / widths
    logs = np.log1p(widths / np.where(omega[:-1] > 0, omega[:-1], np.inf))
    moment = (moving[:-1] - slopes * omega[:-1]) @ logs + slopes @ widths
    peak = omega[moving.argmax()] if moving.any() else math.nan
    return omega[1:][means > 0].max(initial=0.0), means @ widths, peak, moment
