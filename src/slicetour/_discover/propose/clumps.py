"""Small, faint grains, which the mode tree's noise hides: a scan of balls that start at the density's peaks."""

from collections.abc import Iterator

import numpy as np

from ..._types import Floats, Ints
from ..candidate import Patch
from ..region import Region, lengths_squared
from ..test.likelihood import log_ratio
from .neighbours import NEIGHBOURS, THINNING, Neighbourhood, weighted_sums

# The rows in the balls, and the thinned rows that give the density around them.
_SIZES, _AROUND = np.array([20, 30, 42, 56]), 32
# The log likelihood ratio that is worth a test.
_FAINT = 13.0
_MOST_CLUMPS, _MOVES = 8, 7
# So many places are tried about the best, within these shares of the reach of the thinned rows.
_TRIED, _STEPS = 48, (0.15, 0.1, 0.07)


def clumps(near: Neighbourhood, peaks: Ints, effort: int) -> Iterator[Patch]:
    if near.thinned is None:
        return
    q, centers = near.points.shape[1], near.middles[peaks]
    for move in range(_MOVES):
        far = _reach(near, centers)
        if not move:  # a grain's own peak is among the sharper ones
            sharpest = np.argsort(near.radii[peaks] / far)[: max(len(peaks) // 4, 12 * _MOST_CLUMPS * effort)]
            centers, far = centers[sharpest], far[sharpest]
        distances, rows = near.tree.nearest(centers, _SIZES[-1])
        scores = _scores((distances[:, _SIZES - 1] / far[:, None]) ** q)
        kept = np.argsort(-scores.max(axis=1))[
            : max(len(peaks) // 8 ** (move + 1), 3 * _MOST_CLUMPS * effort)
        ]
        sizes, scales = _SIZES[scores[kept].argmax(axis=1)], far[kept]
        places, radii = centers[kept], distances[kept, sizes - 1] + 1e-12
        # A mean shift. A flat top has no slope to climb, so the ball reaches a little beyond the best size.
        within = np.arange(_SIZES[-1]) < 1.4 * sizes[:, None]
        centers = weighted_sums(near.points, rows[kept], within / within.sum(axis=1)[:, None])
        if scores.max() < _FAINT * min((move + 1) / 4, 0.8):  # nothing is on its way to be worth a test
            return
    left = np.flatnonzero(scores[kept].max(axis=1) > _FAINT)
    for _ in range(_MOST_CLUMPS * effort):
        if not len(left):
            return
        yield Patch("grain", Region.ball(places[left[0]], radii[left[0]]))
        yield Patch("grain", _tightened(near, places[left[0]], scales[left[0]]))
        left = left[lengths_squared((places[left] - places[left[0]]).T) > scales[left[0]] ** 2]


def _tightened(near: Neighbourhood, center: Floats, far: float) -> Region:
    """A slope draws a mean shift off a grain's middle. This moves to where the larger balls are smallest."""
    q, rng = len(center), np.random.default_rng(0)
    for step in _STEPS:
        places = center + np.vstack([np.zeros(q), step * far / np.sqrt(q) * rng.standard_normal((_TRIED, q))])
        distances = near.tree.nearest(places, _SIZES[-1])[0] + 1e-12
        best = np.argsort(distances[:, _SIZES[1] :].mean(axis=1))[: _TRIED // 8]
        center = places[best].mean(axis=0)
    return Region.ball(center, distances[best, -1].mean())


def _reach(near: Neighbourhood, centers: Floats) -> Floats:
    """Of a ball that holds the thinned rows. About a ridge or a corner it is mostly empty, so they are asked too."""
    assert near.thinned is not None
    distances, rows = near.thinned.tree.nearest(centers, _AROUND)
    own = near.given_radii[near.thinned.tree.order[rows[:, _AROUND // 3 :]]].mean(axis=1)
    own *= (THINNING * _AROUND / NEIGHBOURS) ** (1 / centers.shape[1])
    return np.asarray(np.minimum(distances[:, -1] + 1e-12, own))


def _scores(volumes: Floats) -> Floats:
    """For balls with these shares of the volume that holds the thinned rows."""
    shares, around = np.minimum(volumes, 0.5), (THINNING * _AROUND - _SIZES).astype(np.float64)
    return log_ratio(_SIZES.astype(np.float64), np.minimum(around * shares / (1 - shares), _SIZES), around)
