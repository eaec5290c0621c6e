"""Each row's nearest neighbours, and the density that they imply."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._threads import spans, spread
from ..._types import Floats, Ints

NEIGHBOURS = 12
# Neighbours may be up to this share farther than the true ones, which saves most of the time in many columns.
_SLACK = 0.3


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    points: Floats  # n × q
    tree: Any
    neighbours: Ints  # n × (1 + NEIGHBOURS), the row itself first
    radii: Floats  # the distance to the last neighbour, averaged with that of the others

    @classmethod
    def of(cls, columns: Floats) -> "Neighbourhood":
        from scipy.spatial import cKDTree

        points = np.ascontiguousarray(columns.T)
        tree = cKDTree(points, leafsize=24, balanced_tree=False)
        neighbours, radii = np.empty((len(points), 1 + NEIGHBOURS), dtype=np.int64), np.empty(len(points))
        # In the tree's own order, each query finds in the cache what the last one read.
        distances, neighbours[tree.indices] = _query(tree, points[tree.indices], 1 + NEIGHBOURS)
        radii[tree.indices] = distances[:, -1] + 1e-12
        return cls(points, tree, neighbours, (radii + radii[neighbours].mean(axis=1)) / 2)

    @property
    def log_density(self) -> Floats:
        """Up to a constant."""
        logs: Floats = -self.points.shape[1] * np.log(self.radii / np.median(self.radii))
        return logs

    def nearest(self, places: Floats, count: int) -> tuple[Floats, Ints]:
        return _query(self.tree, places, count)


def _query(tree: Any, places: Floats, count: int) -> tuple[Floats, Ints]:
    slack = _SLACK * max(places.shape[1] - 3, 0)
    parts = spread(lambda rows: tree.query(places[rows], count, eps=min(slack, 1)), spans(len(places), 8_192))
    return np.vstack([part[0] for part in parts]), np.vstack([part[1] for part in parts])
