"""Where rows and twin differ: balls of every size are scanned, and the best are moved.

Large balls are sought in thinned copies of the rows. A feature that matters is plain there, and so every
ball holds few rows and the cost is in proportion to the table.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._threads import spans, spread
from .._types import Floats, Ints, Singles
from . import kernel
from .cloud import Cloud
from .tree import Tree, build_tree
from .window import Window

HOLE, GRAIN = -1, 1
_THINNING = 4
_FEWEST_ROWS = 400
# Heavier rows would each be scanned as a grain, and crowd the real ones out.
_HEAVIEST = 4
_MOST_TWIN_ROWS, _MOST_TWINS = 100_000, 3
# Each ball's share of the volume of the largest: wide apart to scan, and close about one size to refine.
_SCAN_VOLUMES = np.geomspace(1 / 32, 1, kernel.BALLS)
_CLIMB_VOLUMES = np.array([0.45, 0.7, 1, 1.4, 1.9, 5]) / 5
_SCANNED_ROWS = 110
MOST_CENTRES, _SPARSEST_CENTRES = 8_000, 12


class Candidate(NamedTuple):
    window: Window
    sign: int
    evidence: float
    expected: float  # in the table's own weights


@dataclass(frozen=True, eq=False)
class Level:
    """The rows and the twin, thinned so that one row here stands for `unit` of the table's."""

    rows: Tree
    twin: Tree
    unit: float
    twin_weight: float

    def near(self, centre: Floats, radius: float) -> tuple[Cloud, Cloud]:
        """The rows and the twin's rows within a ball."""
        return _within(self.rows, centre, radius), _within(self.twin, centre, radius)

    def run(
        self,
        work: Callable[..., None],
        volumes: Floats,
        sign: int,
        centres: Singles,
        found: Floats,
        size: int,
    ) -> None:
        """Apply a kernel to `size` centres at a time. Those may move, and `found` receives their balls."""
        ladder = (volumes ** (2 / centres.shape[1])).astype(np.float32)
        settings = float(sign), float(_SCANNED_ROWS), self.twin_weight + (sign == GRAIN)
        parts = spans(len(centres), size)
        spread(lambda part: work(self.rows, self.twin, centres[part], ladder, settings, found[part]), parts)


def _within(tree: Tree, centre: Floats, radius: float) -> Cloud:
    rows = kernel.rows_within(
        tree, centre.astype(np.float32), np.array([radius**2], dtype=np.float32)
    ).T.copy()
    return Cloud(rows[:-1], rows[-1])


def twins_needed(total: float) -> float:
    """The size of a twin to scan against, as a multiple of the rows."""
    return float(np.clip(_MOST_TWIN_ROWS / total, 1, _MOST_TWINS))


def build_levels(rows: Cloud, twin: Singles, rng: np.random.Generator) -> list[Level]:
    """Sums of the weights of `rows` vary like counts."""
    total, units = rows.total, [1.0]
    while total / (units[-1] * _THINNING) >= _FEWEST_ROWS:
        units.append(units[-1] * _THINNING)
    clouds = []
    for unit in units:
        size = min(twin.shape[1], int(twins_needed(total / unit) * total / unit))
        spaced = np.arange(size) * twin.shape[1] // size
        clouds += [rows.thinned(unit, rng, _HEAVIEST), Cloud.of(twin.take(spaced, axis=1), total / unit)]
    trees = spread(lambda cloud: build_tree(cloud.points, cloud.weights), clouds)
    return [
        Level(trees[2 * k], trees[2 * k + 1], unit, float(clouds[2 * k + 1].weights[0]))
        for k, unit in enumerate(units)
    ]


def pick_centres(tree: Tree, most: int, rng: np.random.Generator) -> Singles:
    """A sample of a tree's rows, k × p. They are in its order, so each finds its neighbours in the cache."""
    weights = tree.leaves[:, :, -1]
    share = max(min(1, most / weights.sum()), 1 / _SPARSEST_CENTRES)
    leaves, vectors, lanes = np.nonzero(rng.random(weights.shape, dtype=np.float32) < weights * share)
    return np.ascontiguousarray(tree.leaves[leaves, vectors, :-1, lanes])


def scan(level: Level, sign: int, most: int, least: float, rng: np.random.Generator) -> list[Candidate]:
    """The best separate balls: about the twin's rows for holes, and about real rows for grains.

    Only those with the evidence `least` are moved to a better place, and kept.
    """
    centres = pick_centres(
        level.twin if sign == HOLE else level.rows,
        MOST_CENTRES if level.unit == 1 else MOST_CENTRES // 3,
        rng,
    )
    found = np.zeros((len(centres), 3))
    level.run(kernel.scan_balls, _SCAN_VOLUMES, sign, centres, found, 500)

    best = separate(centres, found, least, most)
    centres, found = centres[best], found[best]
    level.run(kernel.climb_balls, _CLIMB_VOLUMES, sign, centres, found, 16)
    return [
        Candidate(Window.ball(centres[k], found[k, 1]), sign, found[k, 0], found[k, 2] * level.unit)
        for k in separate(centres, found, least, most)
    ]


def separate(centres: Singles, found: Floats, least: float, most: int) -> Ints:
    """The strongest balls, less those that a stronger one of about their size or more is centred close to."""
    remaining = np.argsort(-found[:, 0], kind="stable")[: 8 * most + 200]
    remaining = remaining[found[remaining, 0] > least]
    chosen: list[int] = []
    while len(remaining) and len(chosen) < most:
        chosen.append(remaining[0])
        gaps = np.linalg.norm(centres[remaining] - centres[remaining[0]], axis=1)
        remaining = remaining[gaps > np.minimum(found[remaining, 1], found[remaining[0], 1])]
    return np.array(chosen, dtype=np.int64)


def level_for(levels: list[Level], expected: float) -> Level:
    """The finest level at which a window that expects this many rows is quick to work on."""
    return next((level for level in levels if expected / level.unit <= 220), levels[-1])
