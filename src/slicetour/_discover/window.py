"""The ellipsoid that frames a finding in a picture."""

from dataclasses import dataclass

import numpy as np

from .._types import Floats
from .cover import ellipsoid
from .region import Region, lengths_squared

# In standard deviations, a finding's half-width along a column that it does not need.
_ENDLESS = 100


@dataclass(frozen=True, eq=False)
class Window:
    """The points with |matrix @ (x − center)| < 1."""

    center: Floats
    matrix: Floats

    @classmethod
    def framing(cls, region: Region, points: Floats, own: list[int], p: int) -> "Window":
        """The region and the q × k points that fill it are in the `own` columns of p."""
        q, middle, shape = len(own), region.centers[0], region.matrices[0]
        if region.rank < q:
            along = np.linalg.svd(shape)[2][region.rank :]
            spread = ellipsoid(along @ points)
            middle = middle + along.T @ (spread.centers[0] - along @ middle)
            shape = np.vstack([shape, spread.matrices[0] @ along])
        elif region.pieces > 1:
            whole = ellipsoid(points).scaled(1.2)
            middle, shape = whole.centers[0], whole.matrices[0]
        center, matrix = np.zeros(p), np.eye(p) / _ENDLESS
        center[own], matrix[np.ix_(own, own)] = middle, shape
        return cls(center, matrix)

    def squares(self, points: Floats) -> Floats:
        return lengths_squared(self.matrix @ (points - self.center[:, None]))
