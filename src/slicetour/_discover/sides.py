"""A window's surroundings, cut into sides, and the rows that each of them holds."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from .._types import Floats, Singles
from .cloud import Cloud
from .window import Window, squares_of

# The shell expects this many times the window's rows, and at least this many.
_SHELL_TIMES, _SHELL_ROWS = 5, 250
SIDE_SHARE = 0.25
# A little over half, so that a sheet of tied rows through a window is on both sides of it.
_HALF_COSINE = -0.2
_MOST_GUIDES, _FEW_ROWS = 5_000, 10_000


class Counts(NamedTuple):
    """The parts of what `Sides.counts` returns."""

    inside: float
    shell: float
    by_rows: Floats
    by_volume: Floats
    halves: Floats

    @classmethod
    def of(cls, counts: Floats) -> "Counts":
        return cls(counts[0], counts[1], *counts[2:].reshape(3, -1))


@dataclass(frozen=True, eq=False)
class Sides:
    """Each side is the part of the shell that lies within some angle of a direction.

    For each direction there are three. The first expects a fixed share of the shell's rows, so it can be
    weighed against the background even where the cloud is thin. The second has that share of its volume,
    and the third is half of it.
    """

    window: Window
    reach: float  # of the shell, in the window's radii
    share: float
    directions: Singles
    cosines: Singles  # 3 × directions

    @property
    def outer_radius(self) -> float:
        return self.reach * float(self.window.semi_axes[0])

    @property
    def volume(self) -> float:
        """Of a side of the second kind, in windows."""
        return float(self.share * (self.reach ** len(self.window.centre) - 1))

    def counts(self, cloud: Cloud) -> Floats:
        """The weight in the window, in the shell, and then in the sides. Those of a table's parts add up."""
        cloud = cloud.near(self.window.centre, self.outer_radius) if len(cloud.weights) > _FEW_ROWS else cloud
        own = self.window.own(cloud.points)
        squares = squares_of(own)
        shell = np.flatnonzero((squares >= 1) & (squares < self.reach**2))
        cosines = self.directions @ (own.take(shell, axis=1) / np.sqrt(squares[shell]))
        sides = (cosines > self.cosines[:, :, None]).astype(np.float32) @ cloud.weights[shell]
        inside = cloud.weights[squares < 1].sum(dtype=np.float64)
        return np.concatenate([[inside, cloud.weights[shell].sum(dtype=np.float64)], sides.ravel()])


def shell_rows(expected: float, unit: float = 1) -> float:
    return max(_SHELL_TIMES * expected, _SHELL_ROWS * unit)


def shell_reach(expected: float, p: int) -> float:
    """In a window's radii, if the cloud about it is even."""
    return float((1 + shell_rows(expected) / max(expected, 1)) ** (1 / p))


def sides_of(
    window: Window, rows: Cloud, twin: Cloud, share: float = SIDE_SHARE, more: int = 0
) -> Sides | None:
    """The sides that are likeliest to explain the window away; None if it has no surroundings.

    Each takes `share` of the shell. `more` adds sides in that many other directions.
    """
    from scipy.special import betaincinv

    p, squares = len(window.centre), window.squares(twin.points)
    inside = int(np.sum(squares < 1))
    if len(squares) < inside + 20:
        return None
    last = min(len(squares) - 1, inside + int(shell_rows(inside, 1 / twin.weights[0])))
    outer = float(np.partition(squares, last)[last]) * (1 + 1e-6)
    radius = float(np.sqrt(outer) * window.semi_axes[0])
    expected, seen = (
        _unit_vectors(
            window, cloud.near(window.centre, radius) if len(cloud.weights) > _FEW_ROWS else cloud, outer
        )
        for cloud in (twin, rows)
    )

    # The direction in which the cloud thins, that in which the twin errs, and the axes of ridges and valleys.
    slope, shape = _mean(expected), _second_moments(expected)
    ridges, axes = np.linalg.eigh(np.stack([_second_moments(seen) - shape, shape]))[1]
    directions = np.vstack([slope, _mean(seen) - slope, ridges.T, axes.T[[0, -1]]])
    directions = np.vstack([directions, _scattered(more, p)])
    directions /= np.maximum(np.linalg.norm(directions, axis=1, keepdims=True), 1e-30)
    directions = np.vstack([directions, -directions]).astype(np.float32)
    rank = int((1 - share) * (len(expected.weights) - 1))
    by_rows = np.partition(directions @ expected.points, rank, axis=1)[:, rank]
    by_volume = np.full(len(directions), 1 - 2 * betaincinv((p - 1) / 2, (p - 1) / 2, share))
    return Sides(
        window,
        float(np.sqrt(outer)),
        share,
        directions,
        np.stack([by_rows - 1e-6, by_volume, 0 * by_volume + _HALF_COSINE]).astype(np.float32),
    )


@cache
def _scattered(count: int, p: int) -> Floats:
    return np.random.default_rng(0).standard_normal((count, p))


def _unit_vectors(window: Window, cloud: Cloud, outer: float) -> Cloud:
    own = window.own(cloud.points)
    squares = squares_of(own)
    shell = np.flatnonzero((squares >= 1) & (squares < outer))
    shell = shell[:: 1 + len(shell) // _MOST_GUIDES]
    return Cloud(np.divide(own.take(shell, axis=1), np.sqrt(squares[shell])), cloud.weights[shell])


def _mean(cloud: Cloud) -> Floats:
    return np.asarray(cloud.points @ cloud.weights, dtype=np.float64) / max(cloud.total, 1e-30)


def _second_moments(cloud: Cloud) -> Floats:
    return np.asarray((cloud.points * cloud.weights) @ cloud.points.T, dtype=np.float64) / max(
        cloud.total, 1e-30
    )
