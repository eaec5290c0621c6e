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
    """The points with |matrix @ (x − centre)| < 1."""

    centre: Floats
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
        centre, matrix = np.zeros(p), np.eye(p) / _ENDLESS
        centre[own], matrix[np.ix_(own, own)] = middle, shape
        return cls(centre, matrix)

    def squares(self, points: Floats) -> Floats:
        return lengths_squared(self.matrix @ (points - self.centre[:, None]))

    def outline(self, basis: Floats) -> Floats:
        """Points around the window's shadow on a plane, k × 2."""
        turn, lengths, _ = np.linalg.svd(basis.T @ np.linalg.inv(self.matrix), full_matrices=False)
        angles = np.linspace(0, 2 * np.pi, 97)
        points: Floats = (
            self.centre @ basis + np.column_stack([np.cos(angles), np.sin(angles)]) * lengths @ turn.T
        )
        return points
