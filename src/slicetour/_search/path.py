"""Key frames that rise, and are pleasant to watch."""

from collections.abc import Sequence

import numpy as np

from .._geometry import align, between, distance, rotation
from .._index.base import Index, checked_scores
from .._types import Floats
from .protocol import Scored

MOST_KEY_FRAMES = 10
# The most planes that laying out the routes scores: two copies of seven optima, and the waypoints.
PLANES_FOR_PATH = 14 + MOST_KEY_FRAMES - 2
_WAYPOINT_SPACING = 0.25  # radians
# Turning a frame can carry a row or two over a bin's edge.
_SAME_VALUE = 1e-4


def nearest_copies(index: Index, origin: Scored, targets: Sequence[Scored]) -> list[Scored]:
    """For each target, the basis of its plane that needs the least turning from `origin` and is as good."""
    if not targets:
        return []
    sector = 2 * np.pi / index.hints.sectors
    candidates = []
    for basis, _ in targets:
        aligned = align(origin.basis, basis)
        facing = basis if np.linalg.det(basis.T @ aligned) > 0 else basis * [1, -1]
        turn = facing.T @ aligned
        whole_sectors = np.round(np.arctan2(turn[1, 0], turn[0, 0]) / sector)
        candidates += [aligned, facing @ rotation(whole_sectors * sector)]
    planes = np.array(candidates)
    values = checked_scores(index, planes).reshape(-1, 2)
    copies = []
    for target, pair, scores in zip(targets, planes.reshape(len(targets), 2, -1, 2), values, strict=True):
        floor = target.value - _SAME_VALUE * abs(target.value)
        floor = max(floor, origin.value) if target.value >= origin.value else floor
        as_good = (
            Scored(plane, float(value)) for plane, value in zip(pair, scores, strict=True) if value >= floor
        )
        copies.append(next(as_good, target))
    return copies


def direct_route(index: Index, start: Scored, best: Scored) -> list[Scored]:
    """Straight to the best plane, with a key frame wherever the index sets a record on the way."""
    if best.value <= start.value:
        return [start]
    stops = min(int(distance(start.basis, best.basis) / _WAYPOINT_SPACING), MOST_KEY_FRAMES - 2)
    route = [start]
    if stops:
        planes: Floats = between(start.basis, best.basis, np.arange(1, stops + 1) / (stops + 1))
        for plane, value in zip(planes, checked_scores(index, planes), strict=True):
            if route[-1].value < value < best.value:
                route.append(Scored(plane, float(value)))
    return [*route, best]


def abridged(records: Sequence[Scored]) -> list[Scored]:
    """A search's own records, less those that gained least."""
    route = list(records)
    while len(route) > MOST_KEY_FRAMES:
        gains = np.diff([record.value for record in route])[:-1]
        del route[1 + int(np.argmin(gains))]
    return route


def side_routes(route: Sequence[Scored], others: Sequence[Scored]) -> list[list[Scored]]:
    """A rising way to each lesser optimum, best first."""
    start, best = route[0], route[-1]
    lesser = sorted((other for other in others if other.value <= best.value), key=lambda other: -other.value)
    return [[start, other] if other.value >= start.value else [other] for other in lesser]
