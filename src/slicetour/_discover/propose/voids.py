"""Empty ellipsoids. Probes start beside rows whose neighbours lie to one side, and flee the nearest rows."""

from collections.abc import Iterator

import numpy as np

from ..._types import Floats
from ..candidate import Patch
from ..region import Region, lengths_squared
from ..rows.subspace import Subspace
from ..test.sides import reach, sides
from .neighbours import NEIGHBOURS, Neighbourhood

_MOST_PROBES, _ROWS_ON_A_SLOPE, _WALL = 30_000, 3_000, 20
_MOST_VOIDS, _MOVES = 8, 8
# The rows that must be missing from a ball, at the density of its wall, for it to be worth a test.
_FAINT = 14
_PER_NUMBER = 1.0


def voids(space: Subspace, near: Neighbourhood) -> Iterator[Patch]:
    for center, radius in _empty_balls(near):
        rows = np.flatnonzero(
            lengths_squared(space.points - center[:, None]) < 2 * reach(space.rank) * radius**2
        )
        points, weights = space.points.take(rows, axis=1), space.weights[rows]
        if ball := _climb(Region.ball(center, radius), points, weights, stretch=False):
            yield Patch("hole", ball)
            if shaped := _climb(ball, points, weights, stretch=True):
                yield Patch("hole", shaped, _PER_NUMBER * (space.rank * (space.rank + 1) / 2 - 1))
    if near.thinned:  # for large voids, and those with a few rows in them
        yield from voids(space, near.thinned)


def _away(near: Neighbourhood) -> Floats:
    """From each row's neighbours to it, q × n. On a slope they all lie uphill, so that part is fitted and taken out."""
    away, order = (near.points - near.middles).T.copy(), near.tree.order
    for rows in np.array_split(order, 1 + len(order) // _ROWS_ON_A_SLOPE):
        radii, own = near.radii.take(rows), away.take(rows, axis=1)
        radii = np.maximum(radii, np.partition(radii, len(rows) // 10)[len(rows) // 10])
        trend = np.vstack([near.points.take(rows, axis=0).T, np.ones(len(rows))]) / radii
        cubes, normal = radii * radii * radii, trend @ trend.T
        slopes = np.linalg.solve(normal + 1e-12 * normal.trace() * np.eye(len(trend)), trend @ (own / cubes).T)
        away[:, rows] = own - cubes * (slopes.T @ trend)
    return away


def _empty_balls(near: Neighbourhood) -> Iterator[tuple[Floats, float]]:
    (n, q), count, away = near.points.shape, 1 + NEIGHBOURS, _away(near)
    pulls = np.sqrt(lengths_squared(away)) + 1e-30
    # In more columns, the way into a void is less sure, so more rows try it.
    starts, sparse = min(n * min(2 ** (q - 2), 16) // 32, _MOST_PROBES), np.sort(near.radii[:1_000])
    promise = pulls / near.radii * (near.radii < sparse[9 * len(sparse) // 10])
    rows = np.argpartition(-promise, starts)[:starts]
    probes = near.points[rows] + (away[:, rows] * (1.2 * near.radii[rows] / pulls[rows])).T
    scales, volumes = near.radii[rows], near.radii**q
    for step in range(min(2 * q - 1, 10)):
        distances, wall = near.tree.nearest(probes, _WALL, scales)
        distances += 1e-12
        offsets, radii = near.points.take(wall, axis=0) - probes[:, None], distances[:, 1]
        lopsided = np.sqrt(lengths_squared((1 / distances[:, None] @ offsets)[:, 0].T)) / _WALL
        # The density of the wall, as its rows see it and as the probe does.
        missing = np.minimum(
            count / volumes.take(wall).mean(axis=1) * radii**q,
            (_WALL - 2) / ((distances[:, -1] / radii) ** q - 1 + 1e-9),
        )
        # Beyond the cloud's edge there is always more room, and all rows lie to one side.
        scores = np.log(missing + 1e-9) - 20 * np.maximum(lopsided - 0.4 - 0.3 / 2**step, 0)
        kept = np.argsort(-scores)[: max(len(scores) // 3, 60)]
        nearness = (distances[kept] / distances[kept, :1]) ** (-q / 2)
        pull = np.einsum(
            "nk,nkq->nq", nearness / nearness.sum(axis=1)[:, None] / distances[kept], offsets[kept]
        )
        places, radii, scores, scales = probes[kept], radii[kept], scores[kept], distances[kept, -1]
        probes = places - 0.6 / (1 + step / 3) * pull * radii[:, None]
    places, radii = places[scores > np.log(_FAINT)], radii[scores > np.log(_FAINT)]
    for _ in range(_MOST_VOIDS):
        if not len(places):
            return
        yield places[0], float(radii[0])
        apart = lengths_squared((places - places[0]).T) > radii[0] ** 2
        places, radii = places[apart], radii[apart]


def _climb(region: Region, points: Floats, weights: Floats, *, stretch: bool) -> Region | None:
    """Move away from the rows within and at the wall, and with `stretch`, grow where they are fewest."""
    best, most, k = None, 0.0, region.rank
    for move in range(_MOVES):
        offsets = region.offsets(points)
        contrast = sides(offsets, weights)
        if contrast and contrast.evidence > most:
            best, most = region.scaled(contrast.size), contrast.evidence
        if move >= k // 2 and most < _FAINT / 2:
            break
        squares = lengths_squared(offsets)
        count = min(len(squares), 6 * k + (len(contrast.inside) if contrast else 0))
        wall = np.argpartition(squares, count - 1)[:count]
        directions = offsets[:, wall] / np.sqrt(squares[wall] + 1e-30)
        matrix = region.matrices[0] / (contrast.size if contrast else 1)
        center = region.centers[0] - np.linalg.solve(matrix, directions.mean(axis=1)) / (2 + move)
        if stretch:
            shares, axes = np.linalg.eigh(k * directions @ directions.T / count + 0.1 * np.eye(k))
            matrix = (axes * (shares / np.prod(shares) ** (1 / k)) ** (1 / (1 + k))) @ axes.T @ matrix
        region = Region.of(center, matrix)
    return best
