"""The three ways to give a sea: a wind speed, Hs and Tp, or measured spectra."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.core.declaration import Options, Parameter, Rule, TableOption, Values
from sweep.core.errors import InputError
from sweep.models.wave import ndbc

WIND = Parameter("wind", "wind speed", "m s-1", default=6.0, low=3, high=20, symbol="w")
PARAMETERS = (
    Parameter("Hs", "significant wave height, in place of wind", "m", low=1e-3, high=30),
    Parameter("Tp", "period of the spectrum's peak, with Hs", "s", low=1, high=30),
    Parameter("gamma", "JONSWAP peak factor, with Hs", default=3.3, low=1, high=20, symbol="γ"),
    Parameter("record", "which of a buoy's spectra, from 0", low=0),
    Parameter(
        "spreading", "spread of the waves' directions", "rad", default=0.0, low=0, high=math.pi / 4
    ),
)

_STEEPEST = 1 / 7
_NOTABLE_LOSS = 0.05


def record_starts(table: Values) -> NDArray[np.int64]:
    """The first row of each spectrum in the table, and then its number of rows."""
    changes = np.flatnonzero(np.diff(table.get("unix_time", [0.0]))) + 1
    return np.array([0, *changes, len(table["frequency"])], np.int64)


def _check_spectrum(table: Values) -> None:
    frequency, starts = table["frequency"], record_starts(table)
    if len(frequency) > ndbc.MOST_DENSITIES:
        raise InputError(f"The spectrum has over {ndbc.MOST_DENSITIES:,} rows. Average them.")
    if np.diff(starts).min() < 2:
        raise InputError("A spectrum needs two frequencies or more. Add rows to it.")
    if (falls := np.setdiff1d(np.flatnonzero(np.diff(frequency) <= 0) + 1, starts)).size:
        raise InputError(
            f"The spectrum's frequency must rise, but {frequency[falls[0]]:g} Hz follows "
            f"{frequency[falls[0] - 1]:g} Hz. Sort the rows, and keep one for each frequency."
        )
    if not table["density"].any():
        raise InputError("The spectrum's density is 0 throughout. Give a sea that has waves.")


SPECTRUM = TableOption(
    "spectrum",
    "the sea in place of wind, or an NDBC file",
    columns=(
        Parameter("frequency", "frequency of the waves", "Hz", low=0, high=1e4, symbol="f"),
        Parameter("density", "spectral density of the elevation", "m2 Hz-1", low=0, high=1e6),
        Parameter("unix_time", "time that tells several spectra apart", "s", low=-1e10, high=1e11),
    ),
    required=("frequency", "density"),
    check=_check_spectrum,
    read=ndbc.read,
)


def _count_records(options: Options) -> int:
    """0 unless the spectra have times."""
    table = options["spectrum"]
    return len(record_starts(table)) - 1 if table and "unix_time" in table else 0


def records(options: Options) -> Mapping[str, NDArray[Any]]:
    """A point for each of a buoy's spectra, labelled with its time in UTC."""
    if not (count := _count_records(options)):
        return {}
    seconds = options["spectrum"]["unix_time"][record_starts(options["spectrum"])[:-1]]
    times = np.datetime_as_string(seconds.astype(np.int64).astype("datetime64[s]"), "m")
    return {"record": np.arange(count, dtype=float), "time": times}


def unused(given: frozenset[str], options: Options) -> set[str]:
    """The defaults of the other ways. Refuses a sea that is given twice, or by half."""
    ways: list[str] = [name for name in ("wind", "Hs") if name in given]
    ways += ["spectrum"] * (options["spectrum"] is not None)
    if len(ways) > 1:
        raise InputError(f"{' and '.join(ways)} each set the sea. Give one of them.")
    if not given.isdisjoint({"Hs", "Tp", "gamma"}) and not {"Hs", "Tp"} <= given:
        raise InputError(
            "A JONSWAP sea needs both Hs and Tp, in place of wind or spectrum. "
            "Give both, or none of Hs, Tp and gamma."
        )
    if (count := _count_records(options)) and "record" not in given:
        raise InputError(
            f"The spectrum holds {count:,} records. Choose with record = 0 to {count - 1}, or give "
            "it to `sweep run` or sweep.evaluate without other cases, for a point each."
        )
    if not count and "record" in given:
        raise InputError("record chooses among a buoy's spectra. Give an NDBC file as spectrum.")
    return {"wind"} if "Hs" in given else {"gamma", "wind"} if ways == ["spectrum"] else {"gamma"}


def cautions(
    fixed: Values, given: frozenset[str], options: Options, outputs: tuple[str, ...]
) -> Iterator[str]:
    """Waves that the user gave and that the cut-off leaves out."""
    if "cutoff" not in fixed:
        return
    cutoff, lost = float(fixed["cutoff"]), 0.0
    if "Tp" in fixed:
        from kernels.wave.sea import jonswap_moment

        # Well above the peak γ^r is 1, and the spectrum has a plain integral.
        tail = -math.expm1(-1.25 * (2 * math.pi / float(fixed["Tp"]) / cutoff) ** 4) / 5
        lost = tail / jonswap_moment(0, math.log(fixed.get("gamma", 1.0)))
    elif table := options["spectrum"]:
        widths = np.diff(table["frequency"]).clip(0)
        parts = widths * (table["density"][1:] + table["density"][:-1])
        above = (table["frequency"][1:] - cutoff / (2 * math.pi)) / np.maximum(widths, 1e-300)
        lost = parts @ above.clip(0, 1) / max(parts.sum(), 1e-300)
    if lost > _NOTABLE_LOSS:
        yield (
            f"About {lost:.0%} of this sea's energy lies above cutoff = {cutoff:g} rad/s, and is "
            "left out. Raise cutoff if the wings' chord is short against those waves."
        )


def _can_stand(values: Values, options: Options) -> Any:
    from kernels.wave.sea import wavelength

    return values["Hs"] <= _STEEPEST * wavelength(2 * math.pi / values["Tp"])


RULES = (
    Rule(
        ("Hs", "Tp"),
        _can_stand,
        "Waves break before Hs is a seventh of their length, g·Tp²/2π. Lower Hs, or raise Tp.",
    ),
    Rule(
        ("Tp", "cutoff"),
        lambda values, options: values["cutoff"] * values["Tp"] >= 2 * math.pi,
        "The cut-off must lie above the spectrum's peak, 2π/Tp. Raise cutoff or Tp.",
    ),
    Rule(
        ("record",),
        lambda values, options: np.isin(values["record"], np.arange(_count_records(options))),
        "record must be a whole number below the number of spectra, as the first is 0.",
    ),
)
