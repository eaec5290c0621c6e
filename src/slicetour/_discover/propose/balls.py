"""For two tables: balls of many sizes about the pooled rows, and the pooled rows' own grains, with their counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from ..._jit import entry
from ..._types import Floats, Ints
from ..candidate import Patch
from ..cover import cover
from ..region import Region, lengths_squared
from ..rows.subspace import Subspace
from ..test.likelihood import log_ratio
from .mode_tree import modes
from .neighbours import Neighbourhood

# Rings are read from the bits of a squared distance: its exponent, and the first three of its fraction.
_RINGS, _FRACTION, _FIRST_RING = 384, 49, (1023 - 36) * 8
_SQUARES = ((np.arange(1, _RINGS + 1) + _FIRST_RING) << _FRACTION).view(np.float64)
_SMALLEST, _GROWTH = 24, 1.6
# Each row is in about this many balls of a size, as far as the distances allowed go.
_COVERINGS, _FEWEST_BALLS, _DISTANCES = 8, 100, 6e6
# So many of the small balls with this evidence move to better rows, a few times, and try a few rows each time.
_MOVED, _LARGEST_MOVED, _FAINT, _MOVES, _TRIED = 12, 700, 5.0, 3, 5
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


def family_of(
    space: Subspace,
    cells: Ints,
    weights: Floats,
    count: int,
    grains: Sequence[Region],
    specks: Sequence[Region],
) -> Family:
    """The level goes in thirds: to the grains, to balls about a sample of the rows, and to balls about any row.

    The last are too many to count them all. The labels may guide the search among them, since all are paid for.
    The `specks` were chosen with the labels, but have passed a test of their own, and so pay only for their number.
    """
    n, steps = len(space.weights), max(1, np.log(space.total / 2 / _SMALLEST) // np.log(_GROWTH) + 1)
    ladder, most = (
        _SMALLEST * _GROWTH ** np.arange(steps),
        max(_FEWEST_BALLS, int(_DISTANCES * space.rank / n)),
    )
    wanted = np.clip(_COVERINGS * space.total / ladder, _FEWEST_BALLS, most).astype(np.int64)
    totals = np.bincount(cells.ravel(), weights.ravel(), count).astype(np.float64)
    small = ladder[ladder < _LARGEST_MOVED]

    def balls(centers: Floats, sizes: Floats, numbers: Ints, paid: Floats) -> Family:
        within, parts = np.cumsum(_ring_counts(space.points, centers, cells, weights, count), axis=1), []
        pooled = within.sum(axis=2)
        for step, (size, number) in enumerate(zip(sizes, numbers, strict=True)):
            own, rings = np.arange(number), np.argmax(pooled[:number] >= size, axis=1)
            parts.append((own, np.sqrt(_SQUARES[rings]), np.full(number, step), within[own, rings]))
        members, scales, steps, counts = (np.concatenate(each) for each in zip(*parts, strict=True))
        return Family(
            [Region.ball(each, 1) for each in centers.T], members, scales, steps, counts, totals, paid[steps]
        )

    centers = space.points[:, space.even[: wanted[0]]]
    if space.rank == 1:  # so that whole tails are among the balls
        centers[0, :2] = np.quantile(space.points[0], [0.001, 0.999])
    wanted = np.minimum(wanted, centers.shape[1])
    families = [balls(centers, ladder, wanted, np.log(3 * len(ladder) * wanted))]
    for _ in range(_MOVES * (count == 2 and space.rank > 1)):
        if len(rows := _better_rows(space, families[-1], weights)):
            paid = np.full(len(small), np.log(3 * len(small) * n))
            families.append(balls(space.points[:, rows].copy(), small, np.full(len(small), len(rows)), paid))
    for grain, among in [*product(grains, [3 * len(grains)]), *product(specks, [len(specks)])]:
        rings = np.searchsorted(_SCALES**2, grain.squares(space.points))
        by_ring = np.bincount((rings * count + cells).ravel(), weights.ravel(), (len(_SCALES) + 1) * count)
        counts = np.cumsum(by_ring.reshape(-1, count), axis=0, dtype=np.float64)[:-1]
        sizes = -1 - np.searchsorted(ladder, counts.sum(axis=1))
        paid = np.full(len(_SCALES), np.log(among * len(_SCALES)))
        families.append(
            Family([grain], np.zeros(len(_SCALES), np.int64), _SCALES, sizes, counts, totals, paid)
        )
    return _together(families)


def _together(families: list[Family]) -> Family:
    firsts = np.cumsum([0, *(len(each.shapes) for each in families)])
    parts = (
        (each.members + first, each.scales, each.sizes, each.counts, each.searches)
        for each, first in zip(families, firsts, strict=False)
    )
    members, scales, sizes, counts, searches = (np.concatenate(each) for each in zip(*parts, strict=True))
    shapes = [shape for each in families for shape in each.shapes]
    return Family(shapes, members, scales, sizes, counts, families[0].totals, searches)


def _better_rows(space: Subspace, family: Family, weights: Floats) -> Ints:
    """Those nearest to the middle of the difference between the tables, in the most promising small balls."""
    (first, second), exposure = family.counts.T, family.totals[0] / family.totals[1]
    scores = log_ratio(first, exposure * second, second) * (first + second < _LARGEST_MOVED)
    differences, rows = weights[0] - exposure * weights[1], list[int]()
    order, centers = (
        np.argsort(-scores)[: np.sum(scores > _FAINT)],
        np.vstack([s.centers for s in family.shapes]),
    )
    while len(order) and len(rows) < _MOVED * _TRIED:
        region = family.region(order[0])
        inside = region.holds(space.points)
        middle = space.points[:, inside] @ differences[inside] / differences[inside].sum()
        rows += np.argpartition(lengths_squared(space.points - middle[:, None]), _TRIED)[:_TRIED].tolist()
        order = order[~region.holds(centers[family.members[order]].T)]
    return np.unique(np.array(rows, dtype=np.int64))


def pooled_grains(space: Subspace) -> list[Region]:
    if space.rank == 1:
        return []
    near = Neighbourhood.of(space.even_points)
    candidates = list(modes(space, near))
    patches = [each.region for each in candidates if isinstance(each, Patch)]
    branches = islice((each for each in candidates if not isinstance(each, Patch)), _MOST_GRAINS // 3)
    covers = [cover(near.given, np.searchsorted(space.even, each.members), 0).region for each in branches]
    return [*covers, *patches][:_MOST_GRAINS]
