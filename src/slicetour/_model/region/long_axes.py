"""The two directions in which a region reaches farthest from a point inside it.

In many dimensions nearly all planes cut a thin region alike, so a search among planes has no slope to climb.
One ray costs a prediction where a plane costs hundreds, so rays can be tried by the hundred thousand.
"""

from collections.abc import Callable

import numpy as np

from ..._geometry import orthonormalise
from ..._types import Floats, Mask

_CLIMBERS, _GENERATIONS, _FINALISTS = 3, 80, 32
_BISECTIONS, _MOST_SIEVES = 9, 8
# Of an axis's predictions.
_SHARE_FOR_RAYS, _SHARE_FOR_CLIMBING = 0.45, 0.35
FEWEST_PREDICTIONS = 60_000

Inside = Callable[[Floats], Mask]


def long_plane(inside: Inside, p: int, reach: float, rng: np.random.Generator, predictions: int) -> Floats:
    """`inside` tests offsets from the point, which lies at most `reach` from any end of the region."""
    axes = np.zeros((p, 0))
    for _ in range(2):
        rays = _directions(rng, (int(_SHARE_FOR_RAYS * predictions / 2),), axes)
        tips = _sieve(inside, rays, reach)
        children = int(min(_SHARE_FOR_CLIMBING * predictions / (2 * _CLIMBERS * _GENERATIONS), 6 * p))
        tip = _climb(inside, tips, axes, rng, children)
        axes = np.column_stack([axes, tip / np.linalg.norm(tip)])
    return orthonormalise(axes)


def _directions(rng: np.random.Generator, shape: tuple[int, ...], excluded: Floats) -> Floats:
    directions = rng.standard_normal((*shape, len(excluded)))
    directions -= directions @ excluded @ excluded.T
    directions /= np.sqrt(np.einsum("...j,...j", directions, directions))[..., None]
    return directions


def _lengths(inside: Inside, rays: Floats, reach: float) -> Floats:
    """How far each ray stays inside."""
    lengths, step = np.zeros(len(rays)), reach
    for _ in range(_BISECTIONS):
        step /= 4
        tried = (lengths[:, None] + step * np.arange(1, 4))[..., None] * rays[:, None]
        lengths += step * inside(tried.reshape(-1, rays.shape[1])).reshape(-1, 3).cumprod(axis=1).sum(axis=1)
    return lengths + step / 2


def _sieve(inside: Inside, rays: Floats, reach: float) -> Floats:
    """The ends of the longest rays. Each pass keeps those that outreach most of a few measured ones."""
    for _ in range(_MOST_SIEVES):
        lengths = _lengths(inside, rays[:_FINALISTS], reach)
        longest = np.argsort(-lengths)[:_CLIMBERS]
        tips = lengths[longest, None] * rays[longest]
        if len(rays) <= _FINALISTS:
            break
        longer = rays[inside(np.quantile(lengths, 0.85) * rays)]
        if len(longer) > 0.5 * len(rays):
            break
        rays = np.concatenate([rays[longest[:1]], longer, rays[longest[1:]]])
    return tips


def _climb(inside: Inside, tips: Floats, excluded: Floats, rng: np.random.Generator, children: int) -> Floats:
    """Move each tip to the mean of its farthest children that are inside. Returns the one that gets farthest."""
    p, elite = len(excluded), max(2, children // 6)
    for spread in np.geomspace(0.5, 0.06, _GENERATIONS):
        sizes = np.linalg.norm(tips, axis=1)
        rays = tips[:, None] / sizes[:, None, None] + spread * _directions(
            rng, (len(tips), children), excluded
        )
        radii = sizes[:, None] * np.exp(spread / np.sqrt(p) * rng.standard_normal((len(tips), children)))
        points = rays * (radii / np.linalg.norm(rays, axis=2))[..., None]
        members = inside(points.reshape(-1, p)).reshape(radii.shape)
        for k in range(len(tips)):
            best = np.argsort(-radii[k] * members[k])[: min(elite, members[k].sum())]
            if len(best) < elite / 2:
                tips[k] *= 1 - 2 * spread / np.sqrt(p)
            else:
                mean = points[k, best].mean(axis=0)
                tips[k] = mean * radii[k, best].mean() / np.linalg.norm(mean)
    tip: Floats = tips[np.argmax(np.linalg.norm(tips, axis=1))]
    return tip
