"""The wave spectra of the US National Data Buoy Center, as it publishes them.

A row is a time in UTC and the densities in m²/Hz. A recent file (.data_spec) gives each density's
frequency after it in brackets; a historical one (swden) lists the frequencies in its header.
"""

import math
import re
import warnings
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from sweep.core.declaration import Values
from sweep.core.errors import InputError, SweepWarning

MOST_DENSITIES = 1_000_000
"""Two years of hourly spectra. A result records its spectra, and each task carries them."""

_HEADER = re.compile(r"\s*#?\s*YY(?:YY)?\s+MM\s+DD\s+hh(\s+mm)?\s+(.*)")
_MISSING = {"MM", "999", "999.0", "999.00", "999.000"}

Spectrum = tuple[float, list[float], list[float]]
"""The time, the frequencies and the densities."""


def read(path: Path) -> Values | None:
    """The columns of the option `spectrum`, in the file's order. None if it is no NDBC file."""
    from sweep.tables.text import read_text

    try:
        lines = read_text(path).split("\n")
    except InputError:
        return None  # It may be a workbook. If not, the ordinary reader says what is wrong.
    if not (header := _HEADER.match(next((line for line in lines if line.strip()), ""))):
        return None
    spectra: dict[float, Spectrum] = {}
    gaps, count = [], 0
    for number, line in enumerate(lines, 1):
        try:
            if found := _HEADER.match(line):  # Joined files have a header each.
                header, listed = found, _listed_frequencies(found[2])
            elif line.strip() and not line.lstrip().startswith("#"):
                time, _, densities = spectrum = _spectrum(line, 5 if header[1] else 4, listed)
                if not densities:
                    gaps.append(number)
                elif spectra.setdefault(time, spectrum) != spectrum:
                    raise InputError("an earlier row has this time too. Keep one buoy in a file.")
                count += len(densities)
        except InputError as error:
            raise InputError(f"{path}, row {number}: {error}") from None
        if count > MOST_DENSITIES:
            raise InputError(f"{path} has over {MOST_DENSITIES:,} densities. Split it by rows.")
    if not spectra:
        raise InputError(f"{path} holds no complete spectrum. Take another period or buoy.")
    if gaps:
        warnings.warn(
            f"{path}: densities are missing in {len(gaps):,} of its spectra, which are left out. "
            f"The first is in row {gaps[0]}.",
            SweepWarning,
            stacklevel=2,
        )
    times, frequencies, all_densities = zip(*spectra.values(), strict=True)
    return {
        "unix_time": np.repeat(times, [len(row) for row in frequencies]),
        "frequency": np.concatenate(frequencies),
        "density": np.concatenate(all_densities),
    }


def _listed_frequencies(names: str) -> list[float] | None:
    """Those of a historical file's header, or None for a recent file."""
    if "spec_1" in names:
        return None
    if not re.fullmatch(r"[\d.\s]+", names):
        raise InputError(
            "this NDBC file holds no spectral densities. Take the buoy's .data_spec file, or its "
            "historical spectral wave density (swden)."
        )
    return _numbers(names.split())


def _spectrum(line: str, time_cells: int, listed: list[float] | None) -> Spectrum:
    """One row. It has no densities if any is missing."""
    cells = line.split()
    try:
        year, month, day, hour, minute = (*map(int, cells[:time_cells]), 0)[:5]
        time = datetime(year + 1900 * (year < 100), month, day, hour, minute, tzinfo=UTC)
    except (ValueError, OverflowError):
        raise InputError("it does not start with a date and a time. Mend or delete it.") from None
    if listed is None:  # The cell after the time parts the swell from the wind sea.
        densities, bracketed = cells[time_cells + 1 :: 2], cells[time_cells + 2 :: 2]
        listed = _numbers([cell[1:-1] for cell in bracketed if cell[0] + cell[-1] == "()"])
    else:
        densities = cells[time_cells:]
    if len(densities) != len(listed) or len(listed) < 2:
        raise InputError(
            f"it has {len(densities)} densities for {len(listed)} frequencies, and may be cut "
            "short. Mend or delete it."
        )
    return time.timestamp(), listed, _numbers(densities) if _MISSING.isdisjoint(densities) else []


def _numbers(cells: list[str]) -> list[float]:
    numbers = []
    for cell in cells:
        try:
            number = float(cell)
        except ValueError:
            number = math.nan
        if not 0 <= number < math.inf:
            raise InputError(f"{cell[:20]!r} is no density or frequency. Mend or delete the row.")
        numbers.append(number)
    return numbers
