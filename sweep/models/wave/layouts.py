"""The arrangements of wings. All have the length L = 2a, for the spacing a."""

import math
from typing import NamedTuple

from sweep.core.declaration import Flag

MOTIONS = ("pitch", "heave", "relative_centre", "relative_ends")
"""The outputs that only three wings have, in the order of their kernel's rows."""
FOLLOWING_SEA = Flag(
    8, "following_sea", "the waves come from astern; the motions are those of the mirrored heading"
)


class Layout(NamedTuple):
    """How a system maps onto the formulas of a single wing."""

    along: float
    """The distance over a of the wings ahead and astern from the centre."""
    across: float
    """That of the wings to each side."""
    area: float
    """S·A/L²."""
    volume: float
    """The wings' volume times A²/(t·L³)."""
    aspect_share: float = 1.0
    """The share of its aspect ratio at which a wing works."""
    flow_share: float = 1.0
    """The effective share of σ."""


LAYOUTS = {
    "three_wings": Layout(along=1, across=0, area=2, volume=1 + 1 / math.sqrt(2)),
    # Its thirds act as three wings. The angle of attack varies along each like a sine, which halves
    # σ², and so gives the linear theory's r = K/2 − cx0·μ².
    "long_wing": Layout(
        along=0, across=2 / 3, area=1, volume=1, aspect_share=1 / 3, flow_share=1 / math.sqrt(2)
    ),
    # The centre wing is split in two, which stand at a to each side.
    "cross": Layout(along=1, across=1, area=2, volume=math.sqrt(2)),
}
