"""A hole or a grain, as it lies in the coordinates of one picture."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from .._types import Floats, Ints, Singles


@dataclass(frozen=True, eq=False)
class Spot:
    kind: Literal["hole", "grain"]
    center: Floats
    matrix: Floats  # the points with |matrix @ (x − center)| < 1 frame it
    columns: tuple[int, ...]  # those that it needs; along the others it has no end
    rows: Ints  # the positions in the user's table of the rows in it
    expected: Singles  # k × p: the background's rows near it, or the other table's
    weight: float  # the rows that each of those stands for
    against: bool

    @property
    def widths(self) -> Floats:
        """Half of its width along each column."""
        widths: Floats = np.linalg.norm(np.linalg.inv(self.matrix), axis=1)
        return widths


def cross_section(matrix: Floats, basis: Floats, h: float) -> Floats:
    """The ellipse that an ellipsoid shows in a slice through its centre, as a 2 × 2 covariance.

    It runs from the ellipsoid's cut with the plane, for a thin slice, to its shadow, for a thick one.
    """
    across = np.eye(len(basis)) - basis @ basis.T
    ellipse: Floats = basis.T @ np.linalg.solve(matrix.T @ matrix + across / h**2, basis)
    return ellipse
