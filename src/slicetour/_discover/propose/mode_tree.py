"""Grains of any shape, as parts of the density's level sets: peaks that are apart, and spikes that stand on a slope."""

from collections.abc import Iterator

import numpy as np

from ..._types import Floats, Ints, Mask
from ..candidate import Branch, Candidate, Patch
from ..cover import cover
from ..region import Region, lengths_squared
from ..rows.subspace import Subspace
from .clumps import clumps
from .merge_tree import MergeTree
from .neighbours import NEIGHBOURS, Neighbourhood

# The log likelihood ratio that a part needs against its level. Noise often reaches the first, and seldom the second.
_FAINT, _PLAIN = 6.0, 25.0
_MOST_BRANCHES, _MOST_SPIKES = 40, 12
# The fall in log density that makes a part worth a test. Smoothing makes it less than the true one.
_DROP = 0.45
# An island's pass has at most this share of its density, and another at least this share of the rows.
_ISLAND = 0.1
# What fitting one number of an ellipsoid to a few rows gains by chance, as a log likelihood.
_PER_NUMBER = 0.5


def modes(space: Subspace, near: Neighbourhood) -> Iterator[Candidate]:
    tree = MergeTree.of(near.log_density, near.neighbours)
    yield from _branches(space, near, tree)
    yield from clumps(
        near, np.flatnonzero(tree.peaks == np.arange(len(tree.peaks))), 4 if space.lines.size else 1
    )
    for nodes, excess in _spikes(tree):
        own = near.points[nodes].T
        center = np.median(own, axis=1)
        yield Patch("grain", Region.ball(center, np.sqrt(lengths_squared(own - center[:, None]).max())))
        if excess > _PLAIN:
            q, region = space.rank, cover(near.given, near.tree.order[nodes]).region
            yield Patch("grain", region, _PER_NUMBER * (region.pieces * q * (q + 3) / 2 - q))


def _excess(tree: MergeTree, heads: Ints, sizes: Ints, floors: Floats) -> Floats:
    """The log likelihood ratio of the parts' own densities against those of the floors."""
    heights = tree.sums(heads, sizes) - sizes * floors
    return np.asarray(heights - sizes * -np.expm1(-np.maximum(heights, 0) / sizes))


def _branches(space: Subspace, near: Neighbourhood, tree: MergeTree) -> Iterator[Branch]:
    joins = tree.joins[tree.joins[:, 1] >= NEIGHBOURS]
    floors = np.where(joins[:, 4] < 0, tree.levels.min(), tree.levels[joins[:, 4]])
    excess = np.minimum(*(_excess(tree, joins[:, j], joins[:, j + 1], floors) for j in (0, 2)))
    chosen = np.argsort(-excess)[: min(_MOST_BRANCHES, int(np.sum(excess > _FAINT)))]
    rows = space.even[near.tree.order]
    for j in chosen:
        parts = [tree.nodes(*joins[j, :2]), tree.nodes(*joins[j, 2:4])]
        basins = [tree.basin(part) for part in parts]
        edges = tree.passes(basins[0])
        passes = near.points[edges].mean(axis=0).T if edges.size else _bridge(near, *parts)
        tops = [tree.levels[part].max() for part in parts]
        members = [
            _members(tree, basin, floors[j], top, space.rank) for basin, top in zip(basins, tops, strict=True)
        ]
        for own, other in (0, 1), (1, 0):
            # Two clusters that hardly touch are no grain.
            start, size = tree.starts[joins[j, 2 * own]], len(parts[own])
            inner = (np.abs(tree.starts[joins[:, 0]] - start - size / 2) < size / 2) & (excess > _PLAIN)
            is_deep = (floors < floors[j] + 1) | (excess > joins[:, 1])
            if np.any(inner & (joins[:, 1] > size / 10) & is_deep):
                continue
            # Nor is what the other stands on, or the bulk of the table unless it is an island beside another.
            fullness, share = (
                np.exp(np.minimum(floors[j] - tree.levels[members[own]], 0)).mean(),
                basins[own].mean(),
            )
            is_an_island = fullness < _ISLAND and basins[other].mean() > _ISLAND
            if (fullness > 0.5 and share > basins[other].mean()) or (share > 0.5 and not is_an_island):
                continue
            rival = rows[members[other]] if tops[other] < tops[own] else None
            yield Branch(rows[members[own]], rival, passes, float(fullness))


def _members(tree: MergeTree, basin: Mask, floor: float, top: float, q: int) -> Ints:
    """Down to the pass. Clusters that overlap have a high pass, and go down to where most of a normal one is in."""
    nodes = np.flatnonzero(basin & (tree.levels >= min(floor, top - 1 - q / 2)))
    return nodes[np.argsort(-tree.levels[nodes])]


def _bridge(near: Neighbourhood, first: Ints, second: Ints) -> Floats:
    """Half-way from an island to the nearest other row."""
    others = np.delete(near.points, first, axis=0).T
    here = near.points[first].mean(axis=0)
    for _ in range(3):
        there = others[:, lengths_squared(others - here[:, None]).argmin()]
        here = near.points[first[lengths_squared(near.points[first].T - there[:, None]).argmin()]]
    return np.asarray((here + there)[:, None] / 2)


def _spikes(tree: MergeTree) -> Iterator[tuple[Ints, float]]:
    """Parts that hardly grow while the level falls a long way, as maximally stable regions do in an image."""
    n = len(tree.levels)
    nodes = np.flatnonzero(tree.growth[1] >= NEIGHBOURS)
    keys = tree.growth[0, nodes] * 2 * n + tree.growth[1, nodes]
    nodes, keys = nodes[order := np.argsort(keys)], keys[order]
    heads, sizes = tree.growth.take(nodes, axis=1)
    ends = np.full(n, tree.levels.min())
    joins = tree.joins[tree.joins[:, 4] >= 0]
    ends[joins[:, 0]] = tree.levels[joins[:, 4]]
    doubled = np.minimum(np.searchsorted(keys, keys + sizes), len(keys) - 1)
    does_double = (heads[doubled] == heads) & (sizes[doubled] >= 2 * sizes)
    floors = np.where(does_double, tree.levels[nodes[doubled]], ends[heads])
    drops = tree.sums(heads, sizes) / sizes - floors
    excess = _excess(tree, heads, sizes, floors)
    # On a smooth peak the drop only grows with the size.
    is_stable = (~does_double | (drops > drops[doubled])) & (sizes < n / 4) & (drops > _DROP)
    stable = np.flatnonzero(is_stable & (excess > _FAINT / 2))
    stable = stable[np.argsort(-(drops * excess)[stable])]
    scales = heads[stable] * 64 + (np.log2(sizes[stable]) // 2).astype(np.int64)
    for j in stable[np.sort(np.unique(scales, return_index=True)[1])[:_MOST_SPIKES]]:
        yield tree.nodes(heads[j], sizes[j]), float(excess[j])
