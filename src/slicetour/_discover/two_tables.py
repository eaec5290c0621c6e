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
from .evidence import Detection, dispersion, log_ratio
from .merging import Found
from .polishing import polish
from .scan import GRAIN, HOLE, MOST_CENTRES, build_levels, pick_centres, scan, separate, twins_needed
from .space import Space
from .steps import Steps, within
from .tree import Tree, build_tree
from .twin import Twin
from .window import Window, squares_of

# A finding has at least this many times the other table's density, or the other way round.
_SMALLEST_CONTRAST = 1.5
# In a ball's radii, how far the mean of its rows may be from its centre.
_LOPSIDED = 0.4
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
    tests = _test(spaces, windows)
    kept = [
        test._replace(log_p=test.log_p + np.log(allowance))
        for test, allowance in zip(tests, allowances, strict=True)
        if test.sign in signs and test.log_p + np.log(allowance) < np.log(level) and _is_large(test)
    ]
    kept = sorted(kept, key=lambda test: test.log_p)[:40]
    yield 0.95
    # The p-value is settled, so the tables may now be told apart to place the window better.
    scaled = Cloud(second.points, second.weights * np.float32(first.total / second.total))
    moved = _test(
        spaces, [polish(first, scaled, test.window, test.sign, rng, stretch=False) for test in kept]
    )
    clearest = [new if _is_clearer(new, old, 8) else old for old, new in zip(kept, moved, strict=True)]
    placed = _preferring(spaces, [_on_its_excess(test, first, scaled) for test in clearest], clearest, 0.6)
    placed = _preferring(spaces, [_about_its_rows(test.window, pooled) for test in placed], placed, 1 / 3)
    return [
        Found(
            new._replace(log_p=old.log_p),
            scaled,
            against=True,
            gain=max(old.log_p - best.log_p - np.log(allowances.max()), 0),
        )
        for old, best, new in zip(kept, clearest, placed, strict=True)
    ]


def _preferring(
    spaces: tuple[Space, Space], windows: list[Window], tests: list[Detection], share: float
) -> list[Detection]:
    """Each window in place of its test's, if it keeps this share of the evidence."""
    pairs = zip(_test(spaces, windows), tests, strict=True)
    return [new if _is_clearer(new, old, (1 - share) * old.log_p) else old for new, old in pairs]


def _on_its_excess(test: Detection, first: Cloud, second: Cloud) -> Window:
    """A ball that holds a feature at one side is as clear as one about it. This moves it to the middle."""
    window, p = test.window, len(first.points)
    near = [cloud.near(window.centre, 2.5 * window.semi_axes[0]) for cloud in (first, second)]
    points = np.hstack([cloud.points for cloud in near]).astype(np.float64)
    weights = test.sign * np.concatenate([near[0].weights, -near[1].weights])
    for _ in range(3):
        excess = weights * (window.squares(points) < 1.2)
        if excess.sum() <= 0:
            break
        centre = points @ excess / excess.sum()
        variance = np.sum((points - centre[:, None]) ** 2, axis=0) @ excess / excess.sum()
        filled = np.sqrt(max(variance, 0) * (p + 2) / p) / test.window.semi_axes[0]
        window = Window.ball(centre, test.window.semi_axes[0] * np.clip(filled, 0.6, 1.1))
    return window


def _about_its_rows(window: Window, pooled: Cloud) -> Window:
    """A large ball may lie mostly outside the cloud, and then its centre says nothing of where the rows differ."""
    own = window.own(pooled.points)
    inside = np.flatnonzero(squares_of(own) < 1)
    if len(inside) < 10 * len(own) or np.linalg.norm(own[:, inside].mean(axis=1)) < _LOPSIDED:
        return window
    return Window.about(pooled.points[:, inside], 0.6)


def _shares_by_rank(count: int) -> Floats:
    """Of a level: half evenly, and half mostly to the first."""
    falling = 1 / np.arange(1, count + 1)
    shares: Floats = (falling / max(falling.sum(), 1) + 1 / max(count, 1)) / 2
    return shares


def _is_large(test: Detection) -> bool:
    return bool(((test.observed + 0.1) / (test.expected + 0.1)) ** test.sign >= _SMALLEST_CONTRAST)


def _is_clearer(new: Detection, old: Detection, margin: float) -> bool:
    return new.sign == old.sign and new.log_p < old.log_p - margin and _is_large(new)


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


def _inside(windows: list[Window], cloud: Cloud) -> Floats:
    def weigh(window: Window) -> float:
        near = cloud.near(window.centre, window.semi_axes[0])
        return float(near.weights[window.squares(near.points) < 1].sum(dtype=np.float64))

    return np.array(spread(weigh, windows))


def _test(spaces: tuple[Space, Space], windows: list[Window]) -> list[Detection]:
    """Each window's exact tail. With weights or chains, each table's counts are first brought to unit noise."""
    if not windows:
        return []
    counts, times = zip(*(space.totals(partial(_inside, windows)) for space in spaces), strict=True)
    totals, tests = np.array(times) * [space.cloud.total for space in spaces], []
    for window, pair in zip(windows, np.transpose(counts), strict=True):
        expected = pair[1] * totals[0] / totals[1]
        sign = GRAIN if pair[0] > expected else HOLE
        log_p = -abs(float(log_ratio(pair[0], totals[0], pair[1], totals[1])))
        if log_p < -4:  # the others cannot count, and measuring their noise takes time
            noise = np.array(
                [
                    dispersion(space.cloud, window, own)
                    for space, own in zip(spaces, (sign, -sign), strict=True)
                ]
            )
            order = slice(None, None, sign)
            log_p = _log_upper_tail(np.round(pair / noise)[order], np.round(totals / noise)[order])
        tests.append(Detection(window, sign, pair[0], expected, log_p))
    return tests


def _log_upper_tail(counts: Floats, totals: Floats) -> float:
    """That the first table has at least its count of the window's rows. SciPy's own is slow for large tables."""
    from scipy.special import gammaln, logsumexp

    def log_choose(n: float, k: float | Floats) -> Floats:
        return np.asarray(gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1))

    together = counts.sum()
    first = np.arange(counts[0], min(together, totals[0], counts[0] + 100_000) + 1)
    terms = (
        log_choose(totals[0], first)
        + log_choose(totals[1], together - first)
        - log_choose(totals.sum(), together)
    )
    return float(logsumexp(terms))
