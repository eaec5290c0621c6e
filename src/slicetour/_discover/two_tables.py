"""The search of one set of columns against a second table.

If the two come from one cloud, any row is as likely to be in either. The windows are chosen from the pooled
rows without looking at which table each is from, so the first table's count in a window is hypergeometric,
and Bonferroni's rule allows for their number.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from .._threads import spans, spread
from .._types import Floats, Singles
from . import kernel
from .background import fit_backgrounds
from .cloud import Cloud
from .evidence import log_ratio
from .exact_counts import compare, is_large
from .merging import Found
from .placing import placings
from .scan import GRAIN, HOLE, MOST_CENTRES, build_levels, pick_centres, scan, separate, twins_needed
from .space import Space
from .steps import Steps, within
from .tree import Tree, build_tree
from .twin import Twin
from .window import Window

_VOLUMES = np.asarray(1.7 ** np.arange(-5, 1), dtype=np.float64)
_POOLED_ROWS, _THINNING, _BEST_OF_A_LEVEL = 200.0, 4, 24
# Of the level that is left, what the next size of balls gets. Large balls need little.
_SHARE_OF_A_SIZE = 0.8
# Windows on the pooled rows' own grains and holes, which the other balls would not fit well. They are few.
_POOLED_FEATURES, _FAINTEST = {GRAIN: 400, HOLE: 40}, 2.5


def search(
    spaces: tuple[Space, Space], guide: Floats, signs: Sequence[int], level: float, rng: np.random.Generator
) -> Steps[list[Found]]:
    first, second = (space.cloud for space in spaces)
    pooled = Cloud(np.hstack([first.points, second.points]), np.concatenate([first.weights, second.weights]))
    pooled = pooled.part(rng.permutation(len(pooled.weights)))
    features = yield from within(0, 0.6, _pooled_features(pooled, spaces[0], guide, rng))
    balls = yield from within(0.6, 0.9, _balls(pooled, first, second, rng))
    # Each of the two families has half of the level, and each window has two tails.
    windows = [*features, *balls]
    allowances = 4 / np.array([*_shares_by_rank(len(features)), *balls.values()])
    tests = compare(spaces, windows)
    kept = [
        test._replace(log_p=test.log_p + np.log(allowance))
        for test, allowance in zip(tests, allowances, strict=True)
        if test.sign in signs and test.log_p + np.log(allowance) < np.log(level) and is_large(test)
    ]
    kept = sorted(kept, key=lambda test: test.log_p)[:40]
    yield 0.95
    scaled = Cloud(second.points, second.weights * np.float32(first.total / second.total))
    clearest, placed = placings(spaces, kept, scaled, pooled, rng)
    return [
        Found(
            new._replace(log_p=old.log_p),
            scaled,
            against=True,
            gain=max(old.log_p - best.log_p - np.log(allowances.max()), 0),
        )
        for old, best, new in zip(kept, clearest, placed, strict=True)
    ]


def _shares_by_rank(count: int) -> Floats:
    """Of a level: half evenly, and half mostly to the first."""
    falling = 1 / np.arange(1, count + 1)
    shares: Floats = (falling / max(falling.sum(), 1) + 1 / max(count, 1)) / 2
    return shares


def _pooled_features(
    pooled: Cloud, space: Space, guide: Floats, rng: np.random.Generator
) -> Steps[list[Window]]:
    twin = Twin(
        fit_backgrounds(guide, space.sphering.matrix, pooled.total, rng)[0], space.sphering, pooled.total, rng
    )
    yield 0.5
    levels = build_levels(pooled, twin.draw(twins_needed(pooled.total) * pooled.total).points, rng)[:2]
    found = (
        scan(level, sign, most >> 2 * k, _FAINTEST, rng)
        for sign, most in _POOLED_FEATURES.items()
        for k, level in enumerate(levels)
    )
    ranked = sorted((each for group in found for each in group), key=lambda each: -each.evidence)
    return [each.window for each in ranked]


def _balls(
    pooled: Cloud, first: Cloud, second: Cloud, rng: np.random.Generator
) -> Steps[dict[Window, float]]:
    """The most unevenly shared balls about pooled rows, each with its share of the level."""
    windows, unit, remaining = dict[Window, float](), 1.0, 1.0
    ladder = (_VOLUMES ** (2 / len(pooled.points))).astype(np.float32)
    while unit == 1 or pooled.total / unit > _POOLED_ROWS * 1.5:
        yield 1 - 1 / unit
        # A small table beside a large one is not thinned until they are equal.
        units = [unit, *(max(1, 2 * unit * cloud.total / pooled.total) for cloud in (first, second))]
        clouds = [cloud.thinned(own, rng) for cloud, own in zip((pooled, first, second), units, strict=True)]
        trees = spread(lambda cloud: build_tree(cloud.points, cloud.weights), clouds)
        centres = pick_centres(trees[0], MOST_CENTRES, rng)
        counts = np.zeros((len(centres), 4, kernel.BALLS))
        spread(partial(_count, trees, centres, ladder, counts), spans(len(centres), 1_000))
        evidence = log_ratio(counts[:, 1], clouds[1].total, counts[:, 2], clouds[2].total)
        shares = _SHARE_OF_A_SIZE * remaining * _shares_by_density(counts[:, 0])
        for sign in (HOLE, GRAIN):
            scores, everyone = sign * evidence + np.log(shares), np.arange(len(centres))
            best = scores.argmax(axis=1)
            found = np.column_stack([scores[everyone, best], np.sqrt(counts[everyone, 3, best])])
            for k in separate(centres, found, -np.inf, _BEST_OF_A_LEVEL):
                windows[Window.ball(centres[k], found[k, 1])] = shares[k, best[k]]
        unit, remaining = unit * _THINNING, remaining * (1 - _SHARE_OF_A_SIZE)
    return windows


def _shares_by_density(pooled: Floats) -> Floats:
    """A ball that is denser than its shell, in the pooled rows, is the likeliest to be a grain in one table."""
    shell = np.maximum(pooled[:, -1:] - pooled, 0)
    density = log_ratio(pooled, _VOLUMES, shell, 1 - _VOLUMES + 1e-9)
    ranks = np.argsort(np.argsort(-density, axis=0), axis=0)
    shares: Floats = _shares_by_rank(len(pooled))[ranks] / kernel.BALLS
    return shares


def _count(trees: list[Tree], centres: Singles, ladder: Singles, counts: Floats, part: slice) -> None:
    kernel.count_balls(trees[0], trees[1], trees[2], centres[part], ladder, _POOLED_ROWS, counts[part])
