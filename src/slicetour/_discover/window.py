"""The ellipsoid in which a hole or a grain is counted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._types import Floats, Singles

# Of a window's longest axis.
_THINNEST = 0.03


def squares_of(points: Singles) -> Singles:
    """The squared lengths of p × k points."""
    squares: Singles = np.einsum("jk,jk->k", points, points)
    return squares


@dataclass(frozen=True, eq=False)
class Window:
    """The points with |matrix @ (x − centre)| < 1."""

    centre: Floats
    matrix: Floats

    @classmethod
    def ball(cls, centre: Floats | Singles, radius: float) -> "Window":
        return cls(centre.astype(np.float64), np.eye(len(centre)) / radius)

    @classmethod
    def about(cls, points: Singles, share: float) -> "Window":
        """The window of these rows' own shape that holds this share of them."""
        middle, (variances, axes) = points.mean(axis=1, dtype=np.float64), np.linalg.eigh(np.cov(points))
        spreads = np.sqrt(np.maximum(variances, _THINNEST**2 * variances[-1] + 1e-12))
        shaped = cls(middle, axes.T / spreads[:, None])
        return cls(middle, shaped.matrix / (np.sqrt(np.quantile(shaped.squares(points), share)) + 1e-3))

    @cached_property
    def semi_axes(self) -> Floats:
        """Longest first."""
        lengths: Floats = 1 / np.linalg.svd(self.matrix, compute_uv=False)[::-1]
        return lengths

    def own(self, points: Floats | Singles) -> Singles:
        """p × k points in coordinates that make the window the unit ball."""
        offsets = points - self.centre[:, None].astype(points.dtype)
        return np.asarray(self.matrix.astype(points.dtype) @ offsets, dtype=np.float32)

    def squares(self, points: Floats | Singles) -> Singles:
        return squares_of(self.own(points))

    def reaches(self, other: "Window") -> float:
        """How far away the other's centre is, in this window's radii."""
        return float(np.linalg.norm(self.matrix @ (other.centre - self.centre)))

    def drawn_in(self, points: Singles) -> "Window":
        """A smaller window of these rows' own shape that still holds them, if there is one."""
        p, k = points.shape
        if k < 3 * p:
            return self
        tight = Window.about(points, 1)
        fitted = Window(tight.centre, tight.matrix / 1.05)
        return fitted if np.prod(fitted.semi_axes / self.semi_axes) < 0.5 else self

    def trimmed(self, points: Singles) -> "Window":
        """Cut back along the axes on which it reaches well beyond these rows, which it holds."""
        p, k = points.shape
        if k < 10 * p:
            return self
        _, inverses, axes = np.linalg.svd(self.matrix)
        along = axes @ (points - self.centre[:, None])
        # The semi-axes of an ellipsoid that the rows would fill evenly.
        filled = np.sqrt(p + 2) * along.std(axis=1)
        is_long = filled * inverses < 0.8
        centre = self.centre + (is_long * along.mean(axis=1)) @ axes
        return Window(
            centre, np.where(is_long, 1 / np.maximum(filled, 0.3 / inverses), inverses)[:, None] * axes
        )

    def touches(self, other: "Window") -> bool:
        """Whether they overlap well, on the line between their centres."""
        here, there = self.reaches(other), other.reaches(self)
        return 1.2 * here * there <= here + there

    def outline(self, basis: Floats) -> Floats:
        """Points around the window's shadow on a plane, k × 2."""
        turn, lengths, _ = np.linalg.svd(basis.T @ np.linalg.inv(self.matrix), full_matrices=False)
        angles = np.linspace(0, 2 * np.pi, 97)
        points: Floats = (
            self.centre @ basis + np.column_stack([np.cos(angles), np.sin(angles)]) * lengths @ turn.T
        )
        return points
