"""The arrangements of wings. All have the length L = 2a, for the spacing a."""

import math
from typing import NamedTuple

from sweep.core.declaration import Flag

MOTIONS = ("pitch", "roll", "heave", "relative_centre", "relative_ends", "relative_surface")
FOLLOWING_SEA = Flag(
    8, "following_sea", "with doppler, the system keeps pace with a wave; the motions are NaN"
)
SURFACING_DEVIATIONS = 2.0
"""The significant amplitude over the RMS. A wing at that depth is in the air 2.3% of the time."""
SURFACING = Flag(
    16, "surfacing", f"a wing leaves the water: depth ≤ {SURFACING_DEVIATIONS:g}·relative_surface"
)
BEYOND_WAVE_POWER = Flag(32, "beyond_wave_power", "the wings draw more than wave_power")


class Layout(NamedTuple):
    """How a system maps onto the formulas of a single wing."""

    along: float
    """The distance over a of the wings ahead and astern from the centre."""
    across: float
    """That of the wings to each side."""
    pair_areas: tuple[float, float]
    """The shares of the area in those two pairs. The rest is at the centre."""
    area: float
    """S·A/L²."""
    volume: float
    """The wings' volume times A²/(t·L³)."""
    aspect_share: float = 1.0
    """The share of its aspect ratio at which a wing works."""
    flow_share: float = 1.0
    """The effective share of σ."""


LAYOUTS = {
    "three_wings": Layout(
        along=1, across=0, pair_areas=(0.5, 0.0), area=2, volume=1 + 1 / math.sqrt(2)
    ),
    # Its thirds act as three wings. The angle of attack varies along each like a sine, which halves
    # σ², and so gives the linear theory's r = K/2 − cx0·μ².
    "long_wing": Layout(
        along=0, across=2 / 3, pair_areas=(0.0, 0.5), area=1, volume=1,
        aspect_share=1 / 3, flow_share=1 / math.sqrt(2),
    ),
    # The centre wing is split in two, which stand at a to each side.
    "cross": Layout(along=1, across=1, pair_areas=(0.5, 0.5), area=2, volume=math.sqrt(2)),
}  # fmt: skip
COMBINED_FRAME = LAYOUTS["three_wings"]._replace(
    across=LAYOUTS["long_wing"].across, pair_areas=(0.5, 0.25)
)
"""For the motions of three wings whose centre one, with half of the area, is a long wing."""
