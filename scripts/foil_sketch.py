"""Draw docs/foil-sketch.svg: `python -m scripts.foil_sketch`. Points are complex numbers."""

from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

PITCH, FLAP, FLAP_CHORD, PIVOT = 0.3, 0.4, 0.3, -0.27
AFT = np.exp(-1j * PITCH)
MOTION, LOAD, GUIDE = "#1f5fa8", "#b3401f", "#777777"


def label(axes: Axes, place: complex, text: str, colour: str = "black") -> None:
    axes.text(place.real, place.imag, text, color=colour, ha="center", va="center")


def line(axes: Axes, *points: complex, style: str = "--", **looks: object) -> None:
    axes.plot(np.real(points), np.imag(points), style, **{"color": GUIDE, "lw": 0.8} | looks)


def arrow(axes: Axes, start: complex, step: complex, colour: str, style: str = "-|>") -> None:
    end, looks = start + step, {"arrowstyle": style, "color": colour, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=looks)


def turn(axes: Axes, centre: complex, start: complex, angle: float, colour: str) -> None:
    """A clockwise arc with an arrowhead. `start` counts from the centre."""
    points = centre + start * np.exp(-1j * np.linspace(0, angle, 30))
    line(axes, *points, style="-", color=colour, lw=1)
    arrow(axes, points[-3], points[-1] - points[-3], colour)


def draw_wing(axes: Axes) -> None:
    hinge, pivot = (0.5 - FLAP_CHORD) * AFT, PIVOT * AFT
    tail = hinge + FLAP_CHORD * AFT * np.exp(-1j * FLAP)
    line(axes, -0.5 * AFT, hinge, tail, style="-", color="black", lw=3.5, solid_capstyle="round")
    line(axes, hinge, 0.55 * AFT)
    line(axes, pivot, pivot - 0.32)
    line(axes, hinge, pivot, 0, style="o", color="black", mfc="white", ms=6, zorder=5)
    turn(axes, pivot, -0.29, PITCH, MOTION)
    turn(axes, hinge, 0.32 * AFT, FLAP, MOTION)
    label(axes, pivot - 0.33 + 0.045j, "ϑ", MOTION)
    label(axes, hinge + 0.36 * AFT * np.exp(-0.5j * FLAP), "δ", MOTION)
    label(axes, pivot - 0.03 - 0.055j, "pivot")
    label(axes, -0.06 - 0.055j, "mid-chord")
    label(axes, hinge - 0.04 - 0.055j, "hinge")
    below = -0.2j * AFT
    arrow(axes, below, pivot, GUIDE, "|-|,widthA=0.3,widthB=0.3")
    label(axes, pivot / 2 + 1.25 * below, "−X", GUIDE)


def draw_vectors(axes: Axes) -> None:
    arrow(axes, PIVOT * AFT, 0.2j, MOTION)
    label(axes, PIVOT * AFT + 0.24j, "heave V", MOTION)
    arrow(axes, 0, 0.27j * AFT, LOAD)
    label(axes, 0.31j * AFT, "Y", LOAD)
    turn(axes, 0, 0.11 * np.exp(2.4j), 2.2, LOAD)
    label(axes, 0.13 + 0.085j, "M", LOAD)
    arrow(axes, -0.57 * AFT, -0.17 * AFT, LOAD)
    label(axes, -0.79 * AFT, "Xt", LOAD)
    arrow(axes, -0.55 - 0.12j, -0.25, MOTION)
    label(axes, -0.675 - 0.08j, "speed U0", MOTION)
    arrow(axes, -0.55 - 0.25j, -0.25, LOAD)
    label(axes, -0.675 - 0.21j, "thrust Fx", LOAD)


if __name__ == "__main__":
    figure = Figure(figsize=(7, 3.4))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-0.85, 0.62), ylim=(-0.33, 0.38), aspect="equal")
    axes.set_axis_off()
    draw_wing(axes)
    draw_vectors(axes)
    with rc_context({"svg.hashsalt": "foil"}):
        figure.savefig(Path(__file__).parents[1] / "docs/foil-sketch.svg", metadata={"Date": None})
