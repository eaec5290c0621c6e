"""Oblique sheets, gaps and tunnels, by projection pursuit.

Random planes are screened with a wide filter. The best places then climb, as in FastICA, while the filter narrows.
"""

from collections.abc import Iterator
from functools import cache
from heapq import nlargest
from itertools import chain
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from ..._geometry import random_planes
from ..._jit import entry
from ..._threads import spans, spread
from ..._types import Floats, Singles
from ..candidate import Patch
from ..region import Region, lengths_squared
from ..rows.subspace import Subspace
from .bands import bands

_MOST_ROWS, _PLANES, _PLANES_AT_ONCE = 30_000, 1_200, 100
# In standard deviations: the half-width of the screened square, and the filter's widths.
_REACH, _CELLS, _NARROWEST = 3.0, 40, 0.01
_MIDDLES = (np.arange(_CELLS) + 0.5 - _CELLS / 2) * 2 * _REACH / _CELLS
_INNER = _MIDDLES[np.abs(_MIDDLES) < _REACH - 1]
# By the flat's codimension. Random planes come less near to a given one than random lines do, so their filter is wider.
_SCREENED = {1: (0.3, 0.15), 2: (0.45, 0.22)}
_STARTS = 6
# In standard errors of the filter.
_FAINT = 5.0
_RISING = 1.2
_ALIKE = {"hole": 0.1, "grain": 0.2}

# A basis across the flat, its place, the filter's width, and 1 for a full flat or −1 for an empty one.
_Start = tuple[Floats, Floats, float, int]


def _histograms(points: Singles, planes: Singles) -> Singles:
    counts = np.zeros((len(planes), _CELLS * _CELLS), np.float32)
    _count(points, planes, np.empty((2, 2_048), np.float32), np.empty(2_048, np.uint32), counts)
    return counts.reshape(len(planes), _CELLS, _CELLS)


@entry
def _count(
    points: Singles, planes: Singles, places: Singles, cells: NDArray[np.uint32], counts: Singles
) -> None:
    middle, last, zero = np.float32(_CELLS / 2), np.float32(_CELLS - 1), np.float32(0)
    for start in range(0, points.shape[1], len(cells)):
        size = min(len(cells), points.shape[1] - start)
        for k in range(len(planes)):
            for axis in range(2):
                for j in range(len(points)):
                    column, factor = points[j, start:], planes[k, j, axis]
                    for i in range(size):
                        places[axis, i] = (places[axis, i] if j else middle) + factor * column[i]
            for i in range(size):
                row, place = min(max(places[0, i], zero), last), min(max(places[1, i], zero), last)
                cells[i] = np.int32(row) * np.int32(_CELLS) + np.int32(place)
            for i in range(size):
                counts[k, cells[i]] += np.float32(1)


def flats(space: Subspace, rng: np.random.Generator) -> Iterator[list[Patch]]:
    """The candidates of each direction."""
    q = space.rank
    points = space.points[:, space.even[:_MOST_ROWS]]
    planes = random_planes(rng, min(_PLANES, 20 * 3 ** (q - 1) * (q - 1)), q)
    singles = points.astype(np.float32, order="C")
    screened = spread(lambda part: _screened(singles, planes[part]), spans(len(planes), _PLANES_AT_ONCE))
    starts = [
        start
        for rivals in zip(*screened, strict=True)
        for _, start in nlargest(_STARTS, chain(*rivals), key=itemgetter(0))
    ]
    seen = list[Floats]()
    for score, basis, center, width in sorted(
        spread(lambda start: _climb(singles, *start), starts), key=lambda c: -c[0]
    ):
        k = basis.shape[1]
        # The number of flats that differ from each other by the filter's width.
        fitted = k * (q - k) * np.log(1 + 1 / width)
        place = np.append((basis @ basis.T).ravel(), basis @ center * (k > 1))
        if score < _FAINT or any(np.linalg.norm(place - other) < 4 * width for other in seen):
            continue
        seen.append(place)
        if k == 1:
            yield [each for each in bands(space, basis[:, 0], fitted) if _runs_through(each, points)]
        else:
            yield [Patch("hole", Region.of(basis @ center, basis.T / (1.5 * width)), fitted)]


def _runs_through(band: Patch, points: Floats) -> bool:
    """Whether the rows are spread alike along it and its flanks. Clusters that only line up from afar are not."""
    offsets, normal = band.region.offsets(points)[0], band.region.matrices[0]
    sides = [np.abs(offsets + 2) < 1, np.abs(offsets - 2) < 1]
    sides = sides if band.kind == "hole" else [np.abs(offsets) < 1, np.abs(offsets) > 1]
    along = np.eye(len(points)) - np.linalg.pinv(normal) @ normal
    first, second = (np.sort(along @ points[:, np.flatnonzero(rows)[:2_000]]) for rows in sides)
    if not (first.size and second.size) or (band.kind == "grain" and sides[0].mean() > 1 / 4):
        return False
    # Kolmogorov and Smirnov's distance, along each column.
    steps = (np.arange(first.shape[1]) + 0.5) / first.shape[1]
    distance = max(
        np.abs(np.searchsorted(b, a) / len(b) - steps).max() for a, b in zip(first, second, strict=True)
    )
    return bool(distance < _ALIKE[band.kind] + 1.5 * np.sqrt(1 / first.shape[1] + 1 / second.shape[1]))


def _screened(points: Singles, planes: Floats) -> list[list[tuple[float, _Start]]]:
    """The best places with their scores, for sheets, gaps and tunnels, and for each width."""
    counts = _histograms(points, (planes * _CELLS / 2 / _REACH).astype(np.float32, order="C"))
    lines = np.vstack([counts.sum(axis=2), counts.sum(axis=1)]), np.vstack(np.split(planes, 2, axis=2))
    return [
        *_screen(*lines, 1),
        *_screen(*lines, -1),
        *(_screen(counts, planes, -1) if len(points) > 2 else ()),
    ]


def _screen(counts: Singles, bases: Floats, sign: int) -> Iterator[list[tuple[float, _Start]]]:
    """The places that differ most from a normal cloud, once it is bent to follow the counts on a wider scale."""
    k = bases.shape[2]
    normal = np.exp(-(_MIDDLES**2) / 2)[None]
    normal = (normal if k == 1 else normal[:, :, None] * normal).astype(np.float32)
    for width in _SCREENED[k]:
        expected = _smoothed(normal, width) / _smoothed(normal, 2 * width) * _smoothed(counts, 2 * width)
        scores = sign * (np.sqrt(_smoothed(counts, width)) - np.sqrt(expected)).reshape(len(counts), -1)
        cells, tops = np.unravel_index(scores.argmax(axis=1), expected.shape[1:]), scores.max(axis=1)
        places = _INNER[np.transpose(cells)]
        yield [(tops[j], (bases[j], places[j], width, sign)) for j in np.argsort(-tops)[:_STARTS]]


def _smoothed(cells: Singles, width: float) -> Singles:
    kernel = _kernel(width)
    return np.asarray(cells @ kernel if cells.ndim == 2 else kernel.T @ (cells @ kernel))


@cache
def _kernel(width: float) -> Singles:
    kernel: Singles = np.exp(-(((_MIDDLES[:, None] - _INNER) / width) ** 2) / 2).astype(np.float32)
    kernel[[0, -1]] = 0  # the cells that take all rows beyond the square
    kernel[kernel < 1e-12] = 0  # products of such numbers are subnormal, and slow
    return kernel


def _climb(
    points: Singles, basis: Floats, center: Floats, width: float, sign: int
) -> tuple[float, Floats, Floats, float]:
    """Gradient ascent of a Mexican hat's response. Rows are weighted so that a normal cloud gives none."""
    k, best = basis.shape[1], (0.0, basis, center, width)
    while width > _NARROWEST:
        across = (basis.T.astype(np.float32) @ points - center[:, None].astype(np.float32)) ** 2
        near = points.compress(across.sum(axis=0) < (4 * width) ** 2, axis=1)
        before = best[0]
        for _ in range(3):
            places = basis.T.astype(np.float32) @ near
            offsets = (places - center[:, None].astype(np.float32)) / np.float32(width)
            squares = lengths_squared(offsets)
            weights = np.exp(np.minimum(lengths_squared(places), _REACH**2) / 2 - squares / 2)
            hat = (k - squares) * weights
            response, noise = sign * hat.sum(), float(np.sqrt(hat @ hat)) + 1e-30
            if response / noise > best[0]:
                best = response / noise, basis, center, width
            # Newton's step, for a feature of about the filter's width.
            step = sign * width * k / (k + 2) / float(max(response, 3 * noise))
            pulls = offsets * ((k + 2 - squares) * weights * step)
            turn = (np.eye(len(basis)) - basis @ basis.T) @ (near @ pulls.T)
            shrink = min(1, 0.7 * width / (np.linalg.norm(turn) + 1e-30))
            left, _, right = np.linalg.svd(basis - shrink * turn, full_matrices=False)
            basis, center = left @ right, center + np.clip(pulls.sum(axis=1), -width / 2, width / 2)
        if response / noise < (0.8 * best[0] if best[0] > _FAINT else _FAINT / 2):
            break
        # A narrower filter would lose a flat that this one is still turning towards.
        width *= 1 if best[0] > max(_RISING * before, 2 * _FAINT) else 0.75
    return best
