"""Where the names of the axes go, in figures and in animations."""

from itertools import product

import numpy as np

from ._types import Floats

# In points and radians: beside the tip first, then round it on either side, then further out.
_GAPS, _SWINGS = np.array(list(product((3, 8, 14), (0, 0.6, -0.6, 1.3, -1.3, 2, -2)))).T


def place_labels(
    middle: Floats, tips: Floats, sizes: Floats, corners: Floats, point: float, *, crowded: bool
) -> list[Floats | None]:
    """The centre of each label, or None if there is no room; earlier ones choose first.

    All is in pixels: k × 2 tips and sizes, the lowest and highest corner of the room, and one point's length.
    A label may lie across an axis only if there is no other place and the guide is not crowded.
    """
    taken, halves = tips, np.full(tips.shape, 1.2 * point)
    spokes = np.linspace(middle, tips, 100).reshape(-1, 2)
    places: list[Floats | None] = []
    for tip, half in zip(tips, (sizes + point) / 2, strict=True):
        headings = np.arctan2(tip[1] - middle[1], tip[0] - middle[0]) + _SWINGS
        directions = np.column_stack([np.cos(headings), np.sin(headings)])
        # Stretched onto a square, so that the box slides round the tip without covering it.
        directions /= np.abs(directions).max(axis=1, keepdims=True)
        tried = np.clip(
            tip + directions * (half + point * _GAPS[:, None]), corners[0] + half, corners[1] - half
        )
        clear = tried[(np.abs(tried[:, None] - taken) >= half + halves).any(axis=2).all(axis=1)]
        uncrossed = clear[(np.abs(clear[:, None] - spokes) >= half).any(axis=2).all(axis=1)]
        free = uncrossed if len(uncrossed) or crowded else clear
        places.append(free[0] if len(free) else None)
        if len(free):
            taken, halves = np.vstack([taken, free[0]]), np.vstack([halves, half])
    return places
