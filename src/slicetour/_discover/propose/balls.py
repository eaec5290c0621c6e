"""For two tables: balls of many sizes about the pooled rows, and the pooled rows' own grains, with their counts."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..._jit import entry
from ..._types import Floats, Ints
from ..candidate import Patch
from ..cover import cover
from ..region import Region
from ..rows.subspace import Subspace
from .mode_tree import modes
from .neighbours import Neighbourhood

# Rings are read from the bits of a squared distance: its exponent, and the first three of its fraction.
_RINGS, _FRACTION, _FIRST_RING = 384, 49, (1023 - 36) * 8
_SQUARES = ((np.arange(1, _RINGS + 1) + _FIRST_RING) << _FRACTION).view(np.float64)
_SMALLEST, _GROWTH = 24, 1.6
# Each row is in about this many balls of a size, as far as the distances allowed go.
_COVERINGS, _FEWEST_BALLS, _DISTANCES = 8, 100, 6e6
_MOST_GRAINS, _SCALES = 30, np.array([0.6, 0.7, 0.8, 0.9, 1])


@dataclass(frozen=True, eq=False)
class Family:
    shapes: list[Region]
    members: Ints  # for each region, its shape
    scales: Floats
    sizes: Ints  # its step on the ladder of sizes, or −1 − that for the pooled rows' own grains
    counts: Floats  # regions × cells
    totals: Floats  # for each cell
    searches: Floats  # the logarithm of the number of regions among which it shares the level

    def region(self, j: int) -> Region:
        return self.shapes[int(self.members[j])].scaled(self.scales[j])


@entry
def _ring_counts(points: Floats, centers: Floats, cells: Ints, weights: Floats, count: int) -> Floats:
    """Centres × rings × cells. `cells` and `weights` are 2 × n, for the two tables."""
    counts, squares = np.zeros((centers.shape[1], _RINGS, count)), np.empty(points.shape[1])
    bits = squares.view(np.int64)
    for c in range(centers.shape[1]):
        squares[:] = 0
        for j in range(len(points)):
            column, place = points[j], centers[j, c]
            for i in range(len(squares)):
                squares[i] += (column[i] - place) ** 2
        own = counts[c]
        for i in range(len(squares)):
            ring = min(max((bits[i] >> _FRACTION) - _FIRST_RING, 0), _RINGS - 1)
            own[ring, cells[0, i]] += weights[0, i]
            own[ring, cells[1, i]] += weights[1, i]
    return counts


def family_of(space: Subspace, cells: Ints, weights: Floats, count: int) -> Family:
    """Half of the level goes to the grains, and the rest in equal parts to the sizes of balls."""
    n = len(space.weights)
    ladder = _SMALLEST * _GROWTH ** np.arange(
        max(1, np.log(space.total / 2 / _SMALLEST) // np.log(_GROWTH) + 1)
    )
    most = max(_FEWEST_BALLS, int(_DISTANCES * space.rank / n))
    wanted = np.clip(_COVERINGS * space.total / ladder, _FEWEST_BALLS, most).astype(np.int64)
    centers = space.points[:, space.even[: wanted[0]]]
    if space.rank == 1:  # so that whole tails are among the balls
        centers[0, :2] = np.quantile(space.points[0], [0.001, 0.999])
    within = np.cumsum(_ring_counts(space.points, centers, cells, weights, count), axis=1)
    pooled, parts = within.sum(axis=2), []
    for step, (size, balls) in enumerate(zip(ladder, np.minimum(wanted, centers.shape[1]), strict=True)):
        own, rings = np.arange(balls), np.argmax(pooled[:balls] >= size, axis=1)
        paid = np.full(balls, np.log(2 * len(ladder) * balls))
        parts.append((own, np.sqrt(_SQUARES[rings]), np.full(balls, step), within[own, rings], paid))
    shapes, grains = [Region.ball(center, 1) for center in centers.T], _grains(space)
    for grain in grains:
        rings = np.searchsorted(_SCALES**2, grain.squares(space.points))
        counts = np.bincount((rings * count + cells).ravel(), weights.ravel(), (len(_SCALES) + 1) * count)
        counts = np.cumsum(counts.reshape(-1, count), axis=0)[:-1]
        steps = -1 - np.searchsorted(ladder, counts.sum(axis=1))
        paid = np.full(len(_SCALES), np.log(2 * len(grains) * len(_SCALES)))
        parts.append((np.full(len(_SCALES), len(shapes)), _SCALES, steps, counts, paid))
        shapes.append(grain)
    members, scales, sizes, counts, searches = (np.concatenate(each) for each in zip(*parts, strict=True))
    return Family(shapes, members, scales, sizes, counts.astype(np.float64), within[0, -1], searches)


def _grains(space: Subspace) -> list[Region]:
    if space.rank == 1:
        return []
    near = Neighbourhood.of(space.points[:, space.even])
    candidates = list(modes(space, near))
    patches = [each.region for each in candidates if isinstance(each, Patch)]
    branches = islice((each for each in candidates if not isinstance(each, Patch)), _MOST_GRAINS // 3)
    covers = [cover(near.points.T, np.searchsorted(space.even, each.members), 0).region for each in branches]
    return [*covers, *patches][:_MOST_GRAINS]
