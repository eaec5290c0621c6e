"""Rows as the search sees them: sphered, in single precision, each with a weight."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._types import Floats, Ints, Singles
from .window import squares_of

# Values farther out than this, in the bulk's own spreads, are errors that would flatten all the others.
_WILD = 30.0
_CLIPPED = 1e6


@dataclass(frozen=True, eq=False)
class Cloud:
    points: Singles  # p × n
    weights: Singles
    blocks: Ints | None = None  # rows of one block are not independent
    has_episodes: bool = False  # the blocks were guessed, and may be stretches of a time series

    @classmethod
    def of(cls, points: Floats | Singles, total: float) -> "Cloud":
        """Rows of equal weight that add up to `total`."""
        n = points.shape[1]
        return cls(
            np.ascontiguousarray(points, dtype=np.float32), np.full(n, total / max(n, 1), dtype=np.float32)
        )

    @cached_property
    def total(self) -> float:
        return float(self.weights.sum(dtype=np.float64))

    @cached_property
    def _squared_norms(self) -> Singles:
        return squares_of(self.points)

    def squared_distances(self, centre: Floats) -> Singles:
        """By one product, which is quick but leaves an error of about a millionth of the centre's square."""
        squares: Singles = (-2 * centre).astype(np.float32) @ self.points
        squares += self._squared_norms
        squares += np.float32(centre @ centre)
        return squares

    def near(self, centre: Floats, radius: float) -> "Cloud":
        """The rows within a ball, and perhaps a few just beyond it."""
        return self.part(np.flatnonzero(self.squared_distances(centre) < radius**2 + 1e-5 * centre @ centre))

    def part(self, rows: Ints) -> "Cloud":
        blocks = None if self.blocks is None else self.blocks[rows]
        return Cloud(self.points.take(rows, axis=1), self.weights[rows], blocks)

    def thinned(self, least: float, rng: np.random.Generator, most: float = np.inf) -> "Cloud":
        """The same distribution, in rows of at least this weight, the new unit. Weights above `most` units are cut."""
        kept = np.flatnonzero(rng.random(len(self.weights), dtype=np.float32) * least < self.weights)
        return Cloud(self.points.take(kept, axis=1), np.clip(self.weights[kept] / np.float32(least), 1, most))


@dataclass(frozen=True, eq=False)
class Sphering:
    """sphered = matrix @ (x − middle). Directions in which the rows do not really vary are left out."""

    middle: Floats
    matrix: Floats
    whole: Floats  # the same map with all directions, each as close as it can be to its column

    @classmethod
    def of(cls, columns: Floats) -> "Sphering":
        tame = np.clip(columns, -_WILD, _WILD)
        # What rounding alone leaves of a sum that is constant.
        steps = [
            np.median(np.diff(values)) if len(values := np.unique(c)) > 1 else 0 for c in tame[:, :20_000]
        ]
        variances, axes = np.linalg.eigh(np.cov(tame))
        real = variances > np.maximum(1e-8 * variances[-1], np.minimum(np.square(steps) @ axes**2 / 6, 0.01))
        whole = axes / np.sqrt(np.where(real, variances, 1)) @ axes.T
        return cls(tame.mean(axis=1), whole if real.all() else axes[:, real].T @ whole, whole)

    def __call__(self, columns: Floats | Singles) -> Singles:
        offsets = np.clip(columns, -_CLIPPED, _CLIPPED).astype(np.float32)
        offsets -= self.middle[:, None].astype(np.float32)
        return self.matrix.astype(np.float32) @ offsets
