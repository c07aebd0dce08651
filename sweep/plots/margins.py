"""Fields over a map whose zero contours are the edges of its flagged and infeasible regions.

A field's sign is always the cell's own verdict, so no node is ever on the wrong side. Its size only
places the edge between two nodes: where the output behind the verdict is known, at the limit, and
otherwise halfway.
"""

import numpy as np
from scipy.ndimage import binary_dilation

from sweep.core.declaration import Array, Flag
from sweep.plots.captions import options_of
from sweep.plots.cells import Cells, Mask


def constraint_margin(cells: Cells) -> Array:
    """From -1 to 1, and negative outside the constraints."""
    constraints = cells.screen.constraints
    is_stepped = any(c.comparison in ("==", "!=") for c in constraints)
    if cells.is_envelope or is_stepped or not constraints:
        return _signed(cells.infeasible, np.ones(cells.present.shape))
    nearest = np.min([_scaled(c.margin(cells.arrays)) for c in constraints], axis=0)
    return _signed(cells.infeasible, nearest)


def flag_margin(cells: Cells) -> Array:
    """From -1 to 1, and negative where a point is flagged."""
    model, margins, explained = cells.screen.result.model, [], np.zeros_like(cells.flagged)
    for flag in model.flags if model and not cells.is_envelope else ():
        raised = cells.raised & flag.bit != 0
        if raised.any() and (excess := _excess(cells, flag)) is not None:
            margins.append(_signed(raised, _scaled(excess)))
            explained |= raised & np.isfinite(excess)
    nearest = np.min(margins, axis=0) if margins else np.ones(explained.shape)
    nearest[binary_dilation(cells.flagged & ~explained)] = 1.0
    return _signed(cells.flagged, nearest)


def _excess(cells: Cells, flag: Flag) -> Array | None:
    """The output behind a flag less its limit, if the result holds both."""
    if flag.edge is None or flag.edge[0] not in cells.arrays:
        return None
    output, limit = flag.edge
    known = options_of(cells.screen.result.dataset) | cells.arrays
    value = known.get(limit) if isinstance(limit, str) else limit
    return None if value is None else cells.arrays[output] - np.asarray(value, float)


def _scaled(margin: Array) -> Array:
    finite = np.nan_to_num(margin, posinf=0, neginf=0)
    return finite / (np.abs(finite).max() or 1.0)


def _signed(is_out: Mask, size: Array) -> Array:
    return np.where(is_out, -1.0, 1.0) * np.maximum(np.abs(size), 1e-9)
