"""A band against the two beside it. On a line with one peak, no band is emptier than both, and only one is fuller."""

import numpy as np

from ..._types import Floats
from ..candidate import Kind
from .foot import has_shoulders
from .likelihood import Contrast

# A band has at least this many times its nearer flank's density, or the flank that many times the band's.
LEAST_CONTRAST = 1.25
# In the band's widths. A wide flank is known better, and a narrow one is nearer.
FLANKS, _SHORTEST = (1, 3), 0.25
# The main peak is a finding only if its flanks are within this factor of each other, and so not an edge.
_LEVEL_FOOT = 2.0


def flanks(kind: Kind, offsets: Floats, weights: Floats) -> Contrast | None:
    """The band is where the offsets are between −1 and 1."""
    inside = np.flatnonzero(np.abs(offsets) < 1)
    observed, sign = weights[inside].sum(), 1 if kind == "grain" else -1
    contrasts = []
    for width in FLANKS if kind == "hole" else FLANKS[:1]:
        both = [np.flatnonzero(np.abs(offsets - side * (1 + width)) <= width) for side in (-1, 1)]
        # A flank that runs off the cloud's edge is narrower than it seems.
        ends = np.array([-offsets.min(), offsets.max()])
        widths = np.clip((ends - 1) / 2, _SHORTEST, width) if kind == "grain" else np.full(2, width)
        counts = np.array([weights[rows].sum() for rows in both])
        densities = counts / widths
        side = np.argmax(sign * densities)
        if ((observed + 0.5) / (densities[side] + 0.5)) ** sign < LEAST_CONTRAST:
            continue
        if kind == "grain" and not _is_overtopped(offsets, weights, observed):
            has_foot = _LEVEL_FOOT * counts.min() > counts.max()
            if not has_foot or not any(has_shoulders(offsets / wider, weights) for wider in (1, 1.3)):
                continue
        contrasts.append(Contrast(observed, densities[side], counts[side], inside, both[side]))
    return max(contrasts, key=lambda each: each.evidence, default=None)


def _is_overtopped(offsets: Floats, weights: Floats, observed: float) -> bool:
    """Whether a band as wide is nearly as full somewhere else, so that this one is not the only peak."""
    far = np.abs(offsets) > 3
    cells = np.clip(offsets[far], -1e5, 1e5)
    counts = np.bincount((cells - cells.min(initial=0)).astype(np.int64), weights[far], 2)
    return bool((counts[1:] + counts[:-1]).max() > observed / LEAST_CONTRAST)
