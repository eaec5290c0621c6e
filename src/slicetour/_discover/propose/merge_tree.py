"""How the parts of a graph join as a level falls from its highest node to its lowest (ToMATo's union-find)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._jit import entry, inner
from ..._types import Floats, Ints, Mask

_MOST_PASSES = 12


@inner
def _root(parents: Ints, node: int) -> int:
    while parents[node] != node:
        parents[node] = node = parents[parents[node]]
    return node


@entry
def _grow(order: Ints, ranks: Ints, neighbours: Ints) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """Each part is a list that starts at its head. Where two meet, the smaller is appended to the larger."""
    n = len(order)
    parents, following, tails, peaks = np.arange(n), np.full(n, -1), np.arange(n), np.arange(n)
    sizes, growth, joins, count = (
        np.ones(n, np.int64),
        np.empty((2, n), np.int64),
        np.empty((n, 5), np.int64),
        0,
    )
    for node in order:
        steepest = node
        for other in neighbours[node]:
            if ranks[other] < ranks[steepest]:
                steepest = other
        peaks[node] = peaks[steepest]
        for k in range(-1, neighbours.shape[1]):
            other = steepest if k < 0 else neighbours[node, k]
            if ranks[other] >= ranks[node]:
                continue
            large, small = _root(parents, other), _root(parents, node)
            if large == small:
                continue
            if sizes[small] > sizes[large]:
                large, small = small, large
            if k >= 0:
                joins[count, 0], joins[count, 1], joins[count, 2] = small, sizes[small], large
                joins[count, 3], joins[count, 4] = sizes[large], node
                count += 1
            parents[small], following[tails[large]], tails[large] = large, small, tails[small]
            sizes[large] += sizes[small]
        growth[0, node] = _root(parents, node)
        growth[1, node] = sizes[growth[0, node]]
    listed, filled = np.empty(n, np.int64), 0
    for head in order:
        node = head if parents[head] == head else -1
        while node >= 0:
            listed[filled], node = node, following[node]
            filled += 1
    return listed, peaks, growth, joins[:count], np.where(parents == np.arange(n), sizes, 0)


@dataclass(frozen=True, eq=False)
class MergeTree:
    """A part is named by its head and its size, and is a stretch of `listed`."""

    levels: Floats
    neighbours: Ints
    listed: Ints
    starts: Ints  # of each node in `listed`
    peaks: Ints  # where steepest ascent leads from each node
    growth: Ints  # 2 × n: the part that each node was in when it came
    joins: Ints  # k × 5: the smaller part, the larger part, and the node that joined them or −1 if none did

    @classmethod
    def of(cls, levels: Floats, neighbours: Ints) -> "MergeTree":
        order, ranks, starts = np.argsort(-levels), *np.empty((2, len(levels)), dtype=np.int64)
        ranks[order] = np.arange(len(order))
        listed, peaks, growth, joins, islands = _grow(order, ranks, neighbours)
        starts[listed] = np.arange(len(order))
        heads = np.flatnonzero(islands)
        *others, main = heads[np.argsort(islands[heads])]
        apart = [(head, islands[head], main, islands[main], -1) for head in others]
        return cls(levels, neighbours, listed, starts, peaks, growth, np.vstack([joins, *apart]))

    def nodes(self, head: int, size: int) -> Ints:
        return self.listed[self.starts[head] : self.starts[head] + size]

    def sums(self, values: Floats, heads: Ints, sizes: Ints) -> Floats:
        running = np.append(0, np.cumsum(values[self.listed]))
        sums: Floats = running[self.starts[heads] + sizes] - running[self.starts[heads]]
        return sums

    def basin(self, nodes: Ints) -> Mask:
        """All from which steepest ascent leads to these nodes."""
        chosen = np.zeros(len(self.levels), dtype=bool)
        chosen[nodes] = True
        return chosen[self.peaks]

    def passes(self, basin: Mask) -> Ints:
        """2 × k: the highest edges that leave a basin, each between another two peaks."""
        return self._borders[:, basin[self._borders[0]] != basin[self._borders[1]]][:, :_MOST_PASSES]

    @cached_property
    def _borders(self) -> Ints:
        lower, place = np.nonzero(self.peaks[self.neighbours] != self.peaks[:, None])
        edges = np.array([lower, self.neighbours[lower, place]])
        edges = edges[:, self.levels[edges[0]] < self.levels[edges[1]]]
        edges = edges[:, np.argsort(-self.levels[edges[0]])]
        ends = self.peaks[edges]
        return edges[
            :, np.sort(np.unique(ends.min(axis=0) * len(self.peaks) + ends.max(axis=0), return_index=True)[1])
        ]
