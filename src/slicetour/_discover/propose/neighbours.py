"""Each row's nearest neighbours, and the density that they imply."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._jit import entry
from ..._types import Floats, Ints
from .kd_tree import KdTree

NEIGHBOURS = 12
# Larger scales are seen among this many times fewer rows, so long as enough are left.
THINNING, _FEWEST_ROWS = 8, 150


def weighted_sums(values: Floats, rows: Ints, weights: Floats) -> Floats:
    """For each of k sets of rows, of the n × q values."""
    sums = np.empty((len(rows), values.shape[1]))
    _sum(values, rows, weights, sums)
    return sums


@entry
def _sum(values: Floats, rows: Ints, weights: Floats, sums: Floats) -> None:
    for i in range(len(rows)):
        for j in range(values.shape[1]):
            total = 0.0
            for k in range(rows.shape[1]):
                total += weights[i, k] * values[np.uint64(rows[i, k]), j]
            sums[i, j] = total


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """Its rows are in the tree's order, so that neighbours are close in memory too."""

    given: Floats  # q × n, in random order
    tree: KdTree
    neighbours: Ints  # n × (1 + NEIGHBOURS), the row itself first
    radii: Floats  # the distance to the last neighbour, averaged with that of the others
    middles: Floats  # n × q: the mean of the neighbours
    thinned: "Neighbourhood | None"

    @classmethod
    def of(cls, given: Floats) -> "Neighbourhood":
        tree = KdTree.of(np.ascontiguousarray(given.T))
        distances, neighbours = tree.nearest_to_own(1 + NEIGHBOURS)
        radii, shares = distances[:, -1] + 1e-12, distances
        shares.fill(1 / neighbours.shape[1])
        means = weighted_sums(np.column_stack([tree.points, radii]), neighbours, shares)
        count = len(radii) // THINNING
        thinned = cls.of(given[:, :count]) if count > _FEWEST_ROWS else None
        return cls(given, tree, neighbours, (radii + means[:, -1]) / 2, means[:, :-1], thinned)

    @property
    def points(self) -> Floats:
        return self.tree.points

    @cached_property
    def given_radii(self) -> Floats:
        radii = np.empty_like(self.radii)
        radii[self.tree.order] = self.radii
        return radii

    @property
    def log_density(self) -> Floats:
        """Up to a constant."""
        logs: Floats = -self.points.shape[1] * np.log(self.radii / self.radii.mean())
        return logs
