"""Empty ellipsoids. Probes start beside rows whose neighbours lie to one side, and flee the nearest rows."""

from collections.abc import Iterator

import numpy as np

from ..._threads import spread
from ..._types import Floats, Ints
from ..candidate import Patch
from ..region import Region, lengths_squared
from ..rows.subspace import Subspace
from ..test.sides import reach, sides
from .neighbours import NEIGHBOURS, THINNING, Neighbourhood, weighted_sums

_MOST_PROBES, _ROWS_ON_A_SLOPE, _WALL = 30_000, 3_000, 20
_MOST_VOIDS, _MOST_LAPS, _MOVES = 8, 8, 5
# A table of so few rows, in more than three columns, is quick enough to search three times as hard.
_FEW_ROWS = 6_000
# The rows that must be missing from a ball, at the density of its wall, for it to be worth a test.
_FAINT = 14
# What fitting one number of an empty ellipsoid gains by chance, as a log likelihood.
_PER_NUMBER = 1.4
# The rows that steer a move, for each column, and how many times as many show the slope.
_STEERING, _SHELL = 4, 5
# In a smooth cloud, the rows that start a probe have about this promise, and this much less for each column.
_USUAL, _LESS_USUAL = 0.46, 0.04
_SHIFTS = (-0.15, 0, 0.15, 0.3)  # in radii


def voids(space: Subspace, near: Neighbourhood) -> Iterator[Patch]:
    # Thinned rows show large voids, and those with a few rows in them.
    scales = [near]
    while thinned := scales[-1].thinned:
        scales.append(thinned)
    effort = 3 if (space.rank > 3 and len(space.even) < _FEW_ROWS) or space.lines.size else 1
    # A void that shows among a few rows needs only those of the next finer scale to be fitted.
    counts = [max(len(space.rows) * THINNING // THINNING**k, _FEW_ROWS) for k in range(len(scales))]
    spaces = [space if count >= len(space.rows) else space.of_rows(np.arange(count)) for count in counts]
    starts = [
        (Region.ball(*ball), own)
        for each, own in zip(scales, spaces, strict=True)
        for ball in _empty_balls(each, effort)
    ]
    for patches in spread(lambda start: list(_grown(*start)), starts):
        yield from patches


def _grown(start: Region, space: Subspace) -> Iterator[Patch]:
    if ball := _climb(_shifted(start, space) or start, space, stretch=False):
        yield Patch("hole", ball)
    if space.lines.size:  # only balls are tested among lumps, and those may have misled the climb
        yield Patch("hole", start)
    elif shaped := _climb(ball or start, space, stretch=True):
        yield Patch("hole", shaped, _PER_NUMBER * (space.rank * (space.rank + 1) / 2 - 1))


def _shifted(start: Region, space: Subspace) -> Region | None:
    """The best of a few places along the slope. A probe stops at a void's thin side, where a ball may be open."""
    squares = start.squares(space.points)
    rows = np.flatnonzero(squares < 2 * reach(start.rank))
    offsets, squares = start.offsets(space.points.take(rows, axis=1)), squares[rows] + 1e-30
    uphill = (offsets / np.sqrt(squares)) @ (squares < reach(start.rank))
    best, most = None, _FAINT / 2
    for shift in np.outer(_SHIFTS, uphill / (np.linalg.norm(uphill) + 1e-30)):
        contrast = sides(offsets - shift[:, None], space.weights[rows])
        if contrast and contrast.evidence > most:
            center, most = start.centers[0] + shift / start.matrices[0, 0, 0], contrast.evidence
            best = Region.of(center, start.matrices[0] / contrast.size)
    return best


def _away(near: Neighbourhood) -> Floats:
    """From each row's neighbours to it, q × n. On a slope they all lie uphill, so that part is fitted and taken out."""
    (n, q), parts = near.points.shape, 1 + len(near.points) // _ROWS_ON_A_SLOPE
    rows = np.arange(n + -n % parts).clip(max=n - 1).reshape(parts, -1)  # each part is a box of the tree
    radii, tenth = near.radii.take(rows), rows.shape[1] // 10
    radii = np.maximum(radii, np.partition(radii, tenth)[:, tenth, None])
    trend, cubes = np.ones((q + 1, *rows.shape)), radii * radii * radii
    trend[:q] = near.points.T.take(rows, axis=1)
    away = trend[:q] - near.middles.T.take(rows, axis=1)
    trend = (trend / radii).swapaxes(0, 1)
    normal = trend @ trend.swapaxes(1, 2)
    normal += 1e-12 * normal.trace(axis1=1, axis2=2)[:, None, None] * np.eye(q + 1)
    slopes = np.linalg.solve(normal, trend @ (away / cubes).transpose(1, 2, 0))
    away -= cubes * (slopes.swapaxes(1, 2) @ trend).swapaxes(0, 1)
    return np.asarray(away.reshape(q, -1)[:, :n])


def _empty_balls(near: Neighbourhood, effort: int) -> Iterator[tuple[Floats, float]]:
    (n, q), count, away = near.points.shape, 1 + NEIGHBOURS, _away(near)
    pulls = np.sqrt(lengths_squared(away)) + 1e-30
    # In more columns, the way into a void is less sure, so more rows try it.
    share, sparse = min(2 ** (q - 2), 16) / 32, np.sort(near.given_radii[:1_000])
    promise = pulls / near.radii * (near.radii < sparse[9 * len(sparse) // 10])
    # Sharp edges are as promising as a void's wall, and must not take its share.
    share = np.clip(np.mean(promise > _USUAL - _LESS_USUAL * min(q, 6)), share * effort, 4 * share)
    starts = min(int(n * share), n - 1, _MOST_PROBES)
    rows = np.argpartition(-promise, starts)[:starts]
    probes = near.points[rows] + (away[:, rows] * (1.2 * near.radii[rows] / pulls[rows])).T
    volumes = near.radii**q
    for step in range(min(2 * q - 1, 10)):
        distances, wall = near.tree.nearest(probes, _WALL)
        distances += 1e-12
        radii, lopsided = (
            distances[:, 1],
            np.sqrt(lengths_squared(_towards(near, probes, wall, 1 / distances).T)) / _WALL,
        )
        # The density of the wall, as its rows see it and as the probe does.
        missing = np.minimum(
            count / volumes.take(wall).mean(axis=1) * radii**q,
            (_WALL - 2) / ((distances[:, -1] / radii) ** q - 1 + 1e-9),
        )
        # Beyond the cloud's edge there is always more room, and all rows lie to one side.
        scores = np.log(missing + 1e-9) - 20 * np.maximum(lopsided - 0.4 - 0.3 / 2**step, 0)
        kept = np.argsort(-scores)[: max(len(scores) // 3, 60 * effort)]
        nearness = (distances[kept] / distances[kept, :1]) ** (-q / 2)
        pull = _towards(
            near, probes[kept], wall[kept], nearness / nearness.sum(axis=1)[:, None] / distances[kept]
        )
        places, radii, scores = probes[kept], radii[kept], scores[kept]
        probes = places - 0.6 / (1 + step / 3) * pull * radii[:, None]
    # A flat void holds only a small ball, the more so in many columns.
    worthy = scores > np.log(_FAINT - min(q - 2, 4))
    places, radii = places[worthy], radii[worthy]
    for _ in range(_MOST_VOIDS * effort):
        if not len(places):
            return
        yield places[0], float(radii[0])
        apart = lengths_squared((places - places[0]).T) > radii[0] ** 2
        places, radii = places[apart], radii[apart]


def _towards(near: Neighbourhood, probes: Floats, wall: Ints, weights: Floats) -> Floats:
    """The weighted sum of the steps from each probe to its rows."""
    return weighted_sums(near.points, wall, weights) - weights @ np.ones((wall.shape[1], 1)) * probes


def _climb(region: Region, space: Subspace, *, stretch: bool) -> Region | None:
    """The best of the places that it passes. It stops when they no longer get better."""
    best, most, k, inside = None, _FAINT / 2, region.rank, 0
    for lap in range(_MOST_LAPS):
        rows = np.flatnonzero(region.squares(space.points) < 2 * reach(k))
        points = space.points.take(rows, axis=1)
        # Rows with hardly any weight must not be taken for a wall.
        is_even = (
            np.isin(rows, space.even) if len(space.even) < len(space.weights) else np.ones(len(rows), bool)
        )
        if (walls := points.compress(is_even, axis=1)).shape[1] < 3 * _STEERING * k + inside:
            break
        for move in range(_MOVES * lap, _MOVES * (lap + 1)) if lap or stretch else ():
            region = _moved(region, walls, _STEERING * k + inside, 1 / (1 + move / 20), stretch=stretch)
        if contrast := sides(region.offsets(points), space.weights[rows]):
            region, inside = region.scaled(contrast.size), int(is_even[contrast.inside].sum())
        if contrast and contrast.evidence > most:
            best, most = region, contrast.evidence
        elif lap >= (3 if stretch else 1):
            break
    return best


def _moved(region: Region, points: Floats, count: int, step: float, *, stretch: bool) -> Region:
    """Away from the `count` rows within and at the wall, and with `stretch`, longer where these are fewest."""
    k, offsets = region.rank, region.offsets(points)
    squares = lengths_squared(offsets) + 1e-30
    nearest = np.argpartition(squares, min(_SHELL * count, len(squares)) - 1)[: _SHELL * count]
    nearest = nearest[np.argsort(squares[nearest])]
    directions = offsets.take(nearest, axis=1) / np.sqrt(squares[nearest])
    weights = np.exp(-np.arange(len(nearest)) / count)
    weights /= weights.sum()
    # On a slope, the rows farther out lean the same way, and that is no reason to move.
    lean = directions @ weights - directions[:, count:].mean(axis=1)
    matrix = region.matrices[0] / np.sqrt(squares[nearest[count // 4]])
    center = region.centers[0] - step / 2 * np.linalg.solve(matrix, lean)
    if stretch:
        shares, axes = np.linalg.eigh(k * directions * weights @ directions.T + 0.1 * np.eye(k))
        matrix = (axes * (shares / np.prod(shares) ** (1 / k)) ** (step / (1 + k))) @ axes.T @ matrix
    return Region.of(center, matrix)
