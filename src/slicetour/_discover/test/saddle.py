"""A peak against the fullest place on its border.

If the density has one peak, a path leads there from any place without going down, so some place on a border between
the two is at least as dense as the lower end. The same ellipsoid is counted at the peak and at each pass.
"""

import numpy as np

from ..._jit import entry
from ..._types import Floats, Ints
from ..cover import ellipsoid
from ..lanes import WIDTH, any_below, filled, if_below, load, plus_product, plus_square, store
from ..region import lengths_squared
from ..rows.subspace import Subspace
from .foot import FEWEST_MEMBERS
from .likelihood import Contrast, log_ratio

LEAST_CONTRAST = 1.5
_SIZES, _TOPS = 10, 3
# The evidence that a ball must give.
_ROUGHLY = 7


def _ball_counts(points: Floats, weights: Floats, centers: Floats, squares: Floats) -> Floats:
    """The weight within each of the squared radii of each centre."""
    counts, padded = np.zeros((len(squares), WIDTH)), np.full((len(centers), WIDTH), 1e100)
    padded[:, : centers.shape[1]] = centers
    _count(points, weights, padded, squares, counts)
    return counts.T[: centers.shape[1]]


@entry
def _count(points: Floats, weights: Floats, centers: Floats, squares: Floats, counts: Floats) -> None:
    """Each centre has a lane. The radii rise."""
    for i in range(len(weights)):
        own = filled(0.0)
        for j in range(len(points)):
            own = plus_square(own, load(centers, j * WIDTH), points[j, i])
        for size in range(len(squares) * any_below(own, squares[-1])):
            is_in = if_below(own, squares[size], 1.0, 0.0)
            store(counts, size * WIDTH, plus_product(load(counts, size * WIDTH), is_in, weights[i]))


def saddle(space: Subspace, members: Ints, passes: Floats) -> Contrast | None:
    """`members` are densest first. Their own shape sees more than a ball, but misses a ridge that bends away."""
    round_one = _against_passes(space, members, passes, np.eye(space.rank))
    if round_one is None or round_one.evidence < _ROUGHLY:
        return None
    matrix = ellipsoid(space.points[:, members[:: 1 + len(members) // 2_000]]).matrices[0]
    shaped = _against_passes(space, members, passes, matrix)
    return shaped if shaped and shaped.evidence > round_one.evidence else round_one


def _against_passes(space: Subspace, members: Ints, passes: Floats, matrix: Floats) -> Contrast | None:
    points = matrix @ space.points
    own = points.take(members, axis=1)
    tops = np.column_stack(
        [own[:, :top].mean(axis=1) for top in np.geomspace(8, len(members), _TOPS).astype(int)]
    )
    ordered = np.sort(lengths_squared(own - tops[:, 1:2]))
    ranks = np.geomspace(min(FEWEST_MEMBERS, len(members)), len(members), _SIZES).astype(np.int64)
    centers, squares = np.hstack([tops, matrix @ passes]), ordered[ranks - 1] * 1.001
    counts = _ball_counts(points, space.weights, centers, squares)
    top, lowest = counts[:_TOPS].argmax(axis=0), _TOPS + counts[_TOPS:].argmax(axis=0)
    observed, reference = counts[:_TOPS].max(axis=0), counts[_TOPS:].max(axis=0)
    # The middle of scattered members may be in some other peak.
    is_large = (observed > LEAST_CONTRAST * reference) & (observed < 2 * space.weights[members].sum())
    j = int(np.argmax(log_ratio(observed, reference, reference) * is_large))
    inside, around = (
        np.flatnonzero(lengths_squared(points - centers[:, c, None]) < squares[j])
        for c in (top[j], lowest[j])
    )
    return Contrast(observed[j], reference[j], reference[j], inside, around) if is_large[j] else None
