"""Whether a feature is a blob, a thread or a sheet."""

import numpy as np

from ..._types import Floats
from ..candidate import Detection, Shape
from ..region import lengths_squared

# A thread or a sheet is this many times as long as it is thick, in each quarter of its rows.
_SLENDER = 2.5
# A band in one column with more of the rows than this is a cluster, and no sheet.
_THICK = 0.15


def shape_of(found: Detection, points: Floats) -> Shape:
    """The q × k points fill it, in its own subspace."""
    space, points = found.space, points[:, :600]
    if found.region.rank == 1:
        return (
            "blob"
            if space.rank == 1 and found.kind == "grain" and found.observed > _THICK * space.total
            else "sheet"
        )
    if found.region.rank < space.rank:
        return "thread"
    if points.shape[1] < 12 * space.rank:
        return "blob"
    # A curve is straight only from near by, and from there a long blob is round.
    count = max(points.shape[1] // 4, 8 * space.rank)
    near = [np.argsort(lengths_squared(points - place[:, None]))[:count] for place in points.T[:15]]
    steps = np.median([_steps(points[:, rows]) for rows in near], axis=0)
    if steps.max() < _SLENDER * np.sqrt(4 * count / points.shape[1]):
        return "blob"
    if found.kind == "hole":  # as for the flat ones, a gap is thin in just one direction
        return "sheet" if steps.argmax() == len(steps) - 1 > 0 else "thread"
    return "thread" if steps[0] > _SLENDER else "sheet"


def _steps(points: Floats) -> Floats:
    """The ratio of the spread along each principal axis to the next. Medians ignore the background's rows."""
    along = np.linalg.eigh(np.cov(points))[1].T[::-1] @ points
    lengths = np.median(np.abs(along - np.median(along, axis=1, keepdims=True)), axis=1) + 1e-30
    return np.asarray(lengths[:-1] / lengths[1:])
