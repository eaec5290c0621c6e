"""Threads, followed both ways from a slender grain along the rows' local principal axis.

A level of the density cuts a thread where its background grows, and so the mode tree may only find its ends.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ..._types import Floats
from ..candidate import Patch
from ..region import Region, lengths_squared

# A stretch has about so many rows, and is this many times as long as it is thick.
_STRETCH, _SLENDER = 30, 3.0
_FEWEST_PIECES, _MOST_STEPS, _MOST_STARTS = 6, 40, 4
# The stretch ahead has this many times the density of the sleeve around it, and so many rows.
_CONTRAST, _FEWEST_AHEAD = 2.0, 4
# What fitting one number of a piece gains by chance, as a log likelihood.
_PER_NUMBER = 1.0


def threads(points: Floats, grains: Sequence[Region]) -> Iterator[Patch]:
    followed = list[Region]()
    for grain in grains[:_MOST_STARTS]:
        members = points[:, grain.holds(points)][:, :300]
        if members.shape[1] < _STRETCH / 2 or any(each.holds(members).mean() > 0.5 for each in followed):
            continue
        if region := _followed(points, members):
            followed.append(region)
            yield Patch("grain", region, _PER_NUMBER * region.pieces * (region.rank - 1))


def _followed(points: Floats, members: Floats) -> Region | None:
    squares = np.sum((members[:, :60, None] - members[:, None]) ** 2, axis=0)
    nearest = np.argsort(squares)[:, :_STRETCH]
    stretch = members[:, nearest[np.take_along_axis(squares, nearest[:, -1:], axis=1).argmin()]]
    center, axis = _line(stretch)
    along, across = _split(stretch, center, axis)
    length, radius = 2 * np.median(np.abs(along)), 2 * np.median(across)
    if not 0 < radius < length:
        return None
    length = max(length, _SLENDER * radius)
    ahead, behind = (list(_steps(points, center, side * axis, length, radius)) for side in (1, -1))
    if len(pieces := ahead + behind[1:]) < _FEWEST_PIECES:
        return None
    squash = 1 / radius - 1 / length
    matrices = [np.eye(len(axis)) / radius - squash * np.outer(axis, axis) for _, axis in pieces]
    return Region(np.array([center for center, _ in pieces]), np.array(matrices))


def _steps(
    points: Floats, center: Floats, axis: Floats, length: float, radius: float
) -> Iterator[tuple[Floats, Floats]]:
    """The centre and the axis of each piece."""
    for _ in range(_MOST_STEPS):
        near = points[:, lengths_squared(points - center[:, None]) < (2 * length) ** 2]
        for widening in 1.3, 1, 1:
            along, across = _split(near, center, axis)
            if np.sum(is_own := (np.abs(along) < length) & (across < widening * radius)) < _FEWEST_AHEAD:
                return
            middle, turned = _line(near[:, is_own])
            axis = np.copysign(1, turned @ axis) * turned
            center = middle + axis * (axis @ (center - middle))
        yield center, axis
        along, across = _split(near, center, axis)
        ahead = across[(along > 0) & (along < length)] / radius
        inside, sleeve = np.sum(ahead < 1), np.sum((ahead > 1) & (ahead < 2))
        if inside < max(_CONTRAST * sleeve / (2 ** (len(axis) - 1) - 1), _FEWEST_AHEAD):
            return
        center = center + 0.7 * length * axis


def _line(rows: Floats) -> tuple[Floats, Floats]:
    return rows.mean(axis=1), np.linalg.eigh(np.cov(rows))[1][:, -1]


def _split(rows: Floats, center: Floats, axis: Floats) -> tuple[Floats, Floats]:
    """The distances along a line, and from it."""
    offsets = rows - center[:, None]
    along = axis @ offsets
    return along, np.sqrt(np.maximum(lengths_squared(offsets) - along**2, 0))
