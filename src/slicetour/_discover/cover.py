"""A few ellipsoids that hold a set of rows and leave out the others, by splitting in two as MultiNest does."""

from typing import NamedTuple

import numpy as np

from .._types import Floats, Ints, Mask
from .region import Region, lengths_squared

_MOST_FITTED, _MOST_SPLITS = 1_500, 4
_ROWS_PER_COLUMN = 4
# Twice the pieces must match this much better.
_WORTH_A_SPLIT = 0.04
_MARGIN = 1.3


class Cover(NamedTuple):
    region: Region
    match: float  # F1 between the members and the rows that it holds


def ellipsoid(members: Floats) -> Region:
    """Of the rows' own shape, and holding nine in ten of them."""
    q, m = members.shape
    center = members.mean(axis=1)
    offsets = members - center[:, None]
    variances, axes = np.linalg.eigh(offsets @ offsets.T / m)
    # Few rows understate the short axes.
    variances += variances.mean() * (q / m) ** 2 + 1e-12
    matrix = axes.T / np.sqrt(variances)[:, None]
    reach = np.partition(lengths_squared(matrix @ offsets), 9 * m // 10)[9 * m // 10]
    return Region.of(center, matrix / np.sqrt(reach + 1e-6))


def cover(points: Floats, members: Ints, most_splits: int = _MOST_SPLITS) -> Cover:
    """`members` are positions among the q × n `points`, which are in random order."""
    is_member = np.zeros(points.shape[1], dtype=bool)
    is_member[members] = True
    fitted = int(len(is_member) * min(1, _MOST_FITTED / len(members)))
    points, is_member = points[:, :fitted], is_member[:fitted]
    parts = [points[:, is_member]]
    whole = ellipsoid(parts[0])
    near = whole.squares(points) < 9
    points, is_member = points[:, near], is_member[near]
    best = _best_size(whole, points, is_member, parts[0].shape[1])
    for splits in range(1, most_splits + 1):
        if best.match > 1 - 2 * _WORTH_A_SPLIT or best.region.pieces < 2**splits / 4:
            break
        parts = [half for part in parts for half in _halves(part)]
        region = Region.union([ellipsoid(part) for part in parts])
        tried = _best_size(region, points, is_member, sum(part.shape[1] for part in parts))
        best = tried if tried.match > best.match + _WORTH_A_SPLIT else best
    return best


def _halves(part: Floats) -> list[Floats]:
    """Two means, from a cut across the longest axis."""
    offsets = part - part.mean(axis=1, keepdims=True)
    side = np.linalg.eigh(offsets @ offsets.T)[1][:, -1] @ offsets > 0
    for _ in range(3):
        if min(side.sum(), (~side).sum()) < _ROWS_PER_COLUMN * len(part):
            return [part]
        first, second = offsets[:, side].mean(axis=1), offsets[:, ~side].mean(axis=1)
        halves = [part[:, side], part[:, ~side]]
        side = (first - second) @ offsets > (first @ first - second @ second) / 2
    return halves


def _best_size(region: Region, points: Floats, is_member: Mask, members: int) -> Cover:
    squares = region.squares(points)
    order = np.argsort(squares)
    matches = 2 * np.cumsum(is_member[order]) / (members + np.arange(1, len(order) + 1))
    last = int(matches.argmax())
    # The edge lies between the last row and the next, so that another table's members fall within it too.
    edge = squares[order[last]]
    beyond = squares[order[last + 1]] if last + 1 < len(order) else np.inf
    return Cover(region.scaled(np.sqrt(min((edge + beyond) / 2, _MARGIN**2 * edge) + 1e-12)), matches[last])
