"""Tables of offsets: their checks, and the smooth sections through them."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from kernels.seaplane.layout import CAVITY_DRAG, MAX_OFFSETS, SECTION, TABLE_ROWS, Records, zeros
from sweep.core.declaration import Array, Values
from sweep.core.errors import InputError

MAX_STATIONS = 101
_NODES = (np.arange(256) + 0.5) / 256
"""The midpoint rule on 0…1."""


def check_section(table: Values, where: str = "The offsets") -> None:
    x, y = table["half_breadth"], table["height"]
    if not 2 <= len(x) <= MAX_OFFSETS:
        raise InputError(
            f"{where} have {len(x)} rows. Give 2 to {MAX_OFFSETS}, from the keel to the chine."
        )
    if x[0] != 0:
        raise InputError(f"{where} start at half_breadth = {x[0]:g}. Start at the keel, with 0.")
    cures = {
        "half_breadth": (x, "End at the chine: the sides above it are taken as vertical."),
        "height": (y, "A flat or hollow keel would trap air: give the bottom some rise."),
    }
    for name, (column, cure) in cures.items():
        if (stalls := np.flatnonzero(np.diff(column) < 1e-9)).size:
            before, after = column[stalls[0] : stalls[0] + 2]
            raise InputError(
                f"{where} must increase from keel to chine, but {name} goes from {before:g} to "
                f"{after:g}. {cure}"
            )


def check_blunt(table: Values) -> None:
    """The closed-form impact is a theory of flat bottoms: on steep ones its loads turn negative."""
    x, y = table["half_breadth"][1:], table["height"][1:] - table["height"][0]
    if (steepest := np.degrees(np.arctan2(y, x)).max()) > 60.001:
        raise InputError(
            f"The offsets rise from the keel at up to {steepest:.3g}°, and a closed-form impact "
            'holds to 60°. Use theory = "nonlinear", or end the table lower.'
        )


def stations_of(table: Values) -> dict[float, dict[str, Array]]:
    """Each station's offsets, from the stern forward. A pointed end has one row, at the keel."""
    columns = [name for name in table if name != "station"]
    return {
        float(station): {name: table[name][table["station"] == station] for name in columns}
        for station in np.unique(table["station"])
    }


def is_point(offsets: Values) -> bool:
    return offsets["half_breadth"].tolist() == [0.0]


def check_hull(table: Values) -> None:
    if (count := np.unique(table["station"]).size) > MAX_STATIONS:
        raise InputError(f"The offsets have {count} stations. Give at most {MAX_STATIONS}.")
    sections = {at: rows for at, rows in stations_of(table).items() if not is_point(rows)}
    for station, offsets in sections.items():
        check_section(offsets, f"The offsets at station {station:g}")
    if len(sections) < 3:
        raise InputError(
            f"The offsets give {len(sections)} sections. Give at least 3 stations, and better 11 "
            "or more, each with rows from the keel to the chine."
        )


def section_through(offsets: Values, impacts: bool) -> Records:
    """One SECTION record for checked offsets, with the table for `impacts` if that is wanted."""
    columns = [offsets[name] for name in ("half_breadth", "height", "flex") if name in offsets]
    return _section(tuple(map(tuple, columns)), impacts).copy()


@lru_cache(maxsize=2 * MAX_STATIONS)
def _section(columns: tuple[tuple[float, ...], ...], impacts: bool) -> Records:
    x, y, *flex = map(np.array, columns)
    sections = zeros(1, SECTION)
    section, b = sections[0], x[-1]
    section.half_beam, section.chine_height, section.keel_height = b, y[-1] - y[0], y[0]
    section.pieces, section.rows = len(x), TABLE_ROWS
    section.knots[: len(x)] = x
    section.height[: len(x)] = _cubics(x, y - y[0], _rising_slopes(x, y))
    if flex:
        section.mode[: len(x)] = _cubics(x, flex[0], _slopes(x, flex[0]))
    else:
        section.mode[: len(x)] = _cubics(x, 4 * x * (b - x) / b**2, 4 * (b - 2 * x) / b**2)
    widths = b * np.linspace(0.01, 1, TABLE_ROWS) ** 3
    _tabulate_still_water(section, widths)
    if impacts:
        _tabulate_impact(section, widths)
    return sections


def _slopes(x: Array, y: Array) -> Array:
    """Akima's slopes, which keep straight runs straight and follow a parabola exactly."""
    from scipy.interpolate import Akima1DInterpolator

    return np.gradient(y, x) if len(x) == 2 else Akima1DInterpolator(x, y)(x, 1)


def _rising_slopes(x: Array, y: Array) -> Array:
    """Slopes under three times the chords' on either side, with which a cubic never falls."""
    chords = np.pad(np.diff(y) / np.diff(x), 1, mode="edge")
    least = np.minimum(chords[:-1], chords[1:])
    return np.clip(_slopes(x, y), 1e-4 * least, 2.9 * least)


def _cubics(x: Array, y: Array, slopes: Array) -> Array:
    """The cubic from each x, highest power first. The last runs straight on, for the jet."""
    from scipy.interpolate import CubicHermiteSpline

    return np.vstack([CubicHermiteSpline(x, y, slopes).c.T, [0, 0, slopes[-1], y[-1]]])


def bottom_of(section: Any, flex: float = 0.0) -> Any:
    """The height above the keel as f(x), with its derivatives as f(x, order)."""
    from scipy.interpolate import PPoly

    cubics = (section.height + flex * section.mode)[: section.pieces]
    knots = section.knots[: section.pieces]
    return PPoly(cubics.T, np.append(knots, 2 * knots[-1] + 1))


def _tabulate_still_water(section: Any, a: Array) -> None:
    f = bottom_of(section)
    depth = f(a)
    area = 2 * (a * depth - f.antiderivative()(a))
    section.still[:] = np.column_stack([depth, a / depth, area / depth**2, np.gradient(a, depth)])


def impact_pressure(f: Any, c: Array, sine: Array) -> tuple[Array, Array]:
    """dc/dh, and the modified Logvinovich P at x = c·sine up to its outer zero, and 0 beyond."""
    wagner = np.sin(_NODES * math.pi / 2)
    spread = 1 / (f(c * wagner, 1) * wagner).mean(axis=-1, keepdims=True)
    slope, secant = f(c * sine, 1), 1 / np.sqrt(1 - sine**2)
    pressure = spread * secant - (secant**2 + slope**2) / (2 * (1 + slope**2))
    inside = np.logical_or.accumulate(pressure[..., ::-1] > 0, axis=-1)[..., ::-1]
    return spread[..., 0], np.where(inside, pressure, 0.0)


def _tabulate_impact(section: Any, c: Array) -> None:
    """Wagner's h = (2/π)∫f(c·sin θ)dθ, K = 2∫P dx and A = πc²/2 + 2∫(f − h)dx."""
    f, theta = bottom_of(section), _NODES * math.pi / 2
    depth = f(np.outer(c, np.sin(theta))).mean(axis=1)
    spread, pressure = impact_pressure(f, c[:, np.newaxis], np.sin(theta))
    slamming = math.pi * c * (pressure * np.cos(theta)).mean(axis=1)
    added_mass = math.pi * c**2 / 2 + 2 * (f.antiderivative()(c) - depth * c)
    added_mass = np.maximum(added_mass, c**2 / 2)  # Binds only past 60°, in a nonlinear forecast.
    ratios = [depth, c / depth, slamming / depth, added_mass / depth**2, spread]
    section.impact[:] = np.column_stack(ratios)
    section.wetting_depth = depth[-1]
    section.cavity_drag = CAVITY_DRAG * c[-1] ** 2 / math.hypot(c[-1], section.chine_height)
