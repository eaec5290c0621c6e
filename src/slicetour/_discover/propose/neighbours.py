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


@entry
def _means(values: Floats, neighbours: Ints, means: Floats) -> None:
    for row in range(len(neighbours)):
        for j in range(values.shape[1]):
            total = 0.0
            for k in range(neighbours.shape[1]):
                total += values[np.uint64(neighbours[row, k]), j]
            means[row, j] = total / neighbours.shape[1]


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    points: Floats  # n × q
    tree: KdTree
    neighbours: Ints  # n × (1 + NEIGHBOURS), the row itself first
    radii: Floats  # the distance to the last neighbour, averaged with that of the others
    middles: Floats  # n × q: the mean of the neighbours

    @classmethod
    def of(cls, columns: Floats) -> "Neighbourhood":
        points, tree = np.ascontiguousarray(columns.T), KdTree.of(columns)
        # In the tree's own order, each search is much like the last.
        distances, neighbours = tree.nearest(points.take(tree.order, axis=0), 1 + NEIGHBOURS)
        places = np.empty_like(tree.order)
        places[tree.order] = np.arange(len(places))
        neighbours, radii = neighbours.take(places, axis=0), distances[:, -1].take(places) + 1e-12
        means = np.empty((len(points), len(columns) + 1))
        _means(np.column_stack([points, radii]), neighbours, means)
        return cls(points, tree, neighbours, (radii + means[:, -1]) / 2, means[:, :-1])

    @cached_property
    def thinned(self) -> "Neighbourhood | None":
        """The rows are in random order, so the first few are a fair sample."""
        count = len(self.points) // THINNING
        return Neighbourhood.of(self.points[:count].T) if count > _FEWEST_ROWS else None

    @property
    def log_density(self) -> Floats:
        """Up to a constant."""
        logs: Floats = -self.points.shape[1] * np.log(self.radii / self.radii[:1_000].mean())
        return logs
