"""The shape of every finding: a union of ellipsoids, each of which may be endless in some directions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._jit import entry
from .._types import Floats, Mask
from .lanes import WIDTH, filled, least, load, plus_product, plus_square, store

# The volume of several pieces is measured with so many points, at so many sizes.
_ON_THE_SURFACE, _RUNGS = 2_000, 20


@partial(entry, fastmath={"contract"})  # gaps must stay NaN
def _least_squares(points: Floats, matrices: Floats, shifts: Floats, squares: Floats) -> None:
    for first in range(0, len(squares), WIDTH):
        start, smallest = first if first + WIDTH < len(squares) else len(squares) - WIDTH, filled(np.inf)
        for piece in range(len(matrices)):
            total = filled(0.0)
            for k in range(matrices.shape[1]):
                offset = filled(0.0)
                for j in range(len(points)):
                    offset = plus_product(
                        offset, load(points, j * len(squares) + start), matrices[piece, k, j]
                    )
                total = plus_square(total, offset, shifts[piece, k, 0])
            smallest = least(smallest, total)
        store(squares, start, smallest)


@dataclass(frozen=True, eq=False)
class Region:
    """The points with |matrices[i] @ (x − centers[i])| < 1 for some piece i.

    A matrix has a row for each direction in which its piece is bounded: one for a band, two for a tube.
    """

    centers: Floats  # pieces × q
    matrices: Floats  # pieces × k × q

    @classmethod
    def of(cls, center: Floats, matrix: Floats) -> "Region":
        return cls(center[None], matrix[None])

    @classmethod
    def ball(cls, center: Floats, radius: float) -> "Region":
        return cls.of(center, np.eye(len(center)) / radius)

    @classmethod
    def band(cls, normal: Floats, low: float, high: float) -> "Region":
        """Where low < normal · x < high."""
        return cls.of(normal * (low + high) / 2 / (normal @ normal), normal[None] * 2 / (high - low))

    @classmethod
    def union(cls, regions: Sequence["Region"]) -> "Region":
        return cls(np.vstack([r.centers for r in regions]), np.vstack([r.matrices for r in regions]))

    @property
    def pieces(self) -> int:
        return len(self.centers)

    @property
    def rank(self) -> int:
        """The number of directions in which it is bounded."""
        return int(self.matrices.shape[1])

    def scaled(self, factor: float) -> "Region":
        return replace(self, matrices=self.matrices / factor)

    def offsets(self, points: Floats, piece: int = 0) -> Floats:
        """q × n points in the k coordinates that make one piece the unit ball."""
        matrix = self.matrices[piece]
        offsets: Floats = matrix @ points
        offsets -= (matrix @ self.centers[piece])[:, None]
        return offsets

    def squares(self, points: Floats) -> Floats:
        """The squared factor by which it must grow to reach each point. NaN where a point has a gap."""
        if len(points) != self.centers.shape[1]:  # the kernel would read beyond them
            raise ValueError(
                f"A region in {self.centers.shape[1]} columns cannot hold points of {len(points)}."
            )
        if 0 < (n := points.shape[1]) < WIDTH:
            return self.squares(np.tile(points, WIDTH))[:n]
        parts, squares = (points, self.matrices, self.matrices @ self.centers[:, :, None]), np.empty(n)
        points, matrices, shifts = (np.require(each, np.float64, ["C", "W"]) for each in parts)
        _least_squares(points, matrices, shifts, squares)
        return squares

    def holds(self, points: Floats) -> Mask:
        with np.errstate(over="ignore", invalid="ignore"):
            return self.squares(points) < 1

    def volumes(self, squares: Floats) -> Floats:
        """When it has grown to each of these rising squares, as shares of the sum of its pieces' volumes now."""
        plain = squares ** (self.rank / 2)
        if self.pieces == 1:
            return plain
        # Only the surface that no other piece covers adds volume. Points on it measure its share.
        axes, rng = np.linalg.pinv(self.matrices), np.random.default_rng(0)
        sizes = np.linalg.svd(axes, compute_uv=False).prod(axis=1)
        own = rng.choice(self.pieces, _ON_THE_SURFACE, p=sizes / sizes.sum())
        units = rng.standard_normal((self.rank, _ON_THE_SURFACE))
        spokes = np.einsum("njk,kn->jn", axes[own], units / np.sqrt(lengths_squared(units)))
        ladder = np.geomspace(squares[0], squares[-1], _RUNGS)
        bare = [np.mean(self.squares(self.centers[own].T + np.sqrt(s) * spokes) > 0.9999 * s) for s in ladder]
        return np.cumsum(np.diff(plain, prepend=0) * np.interp(np.log(squares), np.log(ladder), bare))

    def pulled_back(self, matrix: Floats, origin: Floats) -> "Region":
        """The same region for x, if this one is for matrix @ (x − origin)."""
        return Region(origin + self.centers @ np.linalg.pinv(matrix).T, self.matrices @ matrix)


def lengths_squared(points: Floats) -> Floats:
    squares: Floats = np.einsum("jk,jk->k", points, points)
    return squares


def wall_rows(region: Region, points: Floats) -> Mask:
    """Those just outside it, up to three times its volume."""
    with np.errstate(over="ignore", invalid="ignore"):
        squares = region.squares(points)
    return (squares >= 1) & (squares < 3 ** (2 / region.rank))


def drawn_in(region: Region, wall: Floats, covariance: Floats, rng: np.random.Generator) -> Floats:
    """Rows of its wall, moved to fill it evenly. They move as little as they can for a cloud of this covariance."""
    moved = wall.copy()
    nearest = np.argmin([lengths_squared(region.offsets(wall, j)) for j in range(region.pieces)], axis=0)
    for piece, matrix in enumerate(region.matrices):
        offsets = region.offsets(wall[:, nearest == piece], piece)
        kept = rng.random(offsets.shape[1]) ** (1 / region.rank) / np.sqrt(lengths_squared(offsets))
        if region.rank == 1:  # either wall may be far the fuller
            kept *= rng.choice([-1, 1], len(kept))
        inward = covariance @ matrix.T @ np.linalg.pinv(matrix @ covariance @ matrix.T)
        moved[:, nearest == piece] -= inward @ (offsets * (1 - kept))
    return moved
