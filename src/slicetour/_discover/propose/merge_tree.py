"""How the parts of a graph join as a level falls from its highest node to its lowest (ToMATo's union-find)."""

from dataclasses import dataclass

import numpy as np

from ..._jit import entry
from ..._types import Floats, Ints, Mask

_MOST_PASSES = 12  # with the tops of a peak, they must fit the lanes of the saddle test


@entry
def _ascend(order: Ints, ranks: Ints, neighbours: Ints, peaks: Ints, slots: Ints, borders: Ints) -> int:
    """Fill in the peaks, and count the highest edges between two of their basins: a rank, a node, and that pair."""
    n, count, bordering = len(order), neighbours.shape[1], 0
    for node in range(n):
        highest = ranks[node]
        for k in range(count):
            rank = ranks[np.uint64(neighbours[node, k])]
            highest = rank if rank < highest else highest
        peaks[node] = order[highest]
    for rank in range(n):
        peaks[order[rank]] = peaks[peaks[order[rank]]]
    for node in range(n):
        start = end = bordering
        for k in range(count):
            borders[np.uint64(end), 1] = other = np.uint64(neighbours[node, k])
            end += (ranks[other] < ranks[node]) & (peaks[other] != peaks[node])
        for k in range(start, end):
            beyond = borders[k, 1]
            pair = (peaks[node] + peaks[beyond]) * n + abs(peaks[node] - peaks[beyond])
            # A clash in this table of hashes just repeats a pair.
            slot = (pair * 2_654_435_761 >> 24) & (len(slots) - 1)
            if slots[slot] < 0 or borders[slots[slot], 2] != pair:
                slots[slot], bordering = bordering, bordering + 1
            elif borders[slots[slot], 0] <= ranks[node]:
                continue
            borders[slots[slot], 0], borders[slots[slot], 1], borders[slots[slot], 2] = (
                ranks[node],
                beyond,
                pair,
            )
    return bordering


@entry
def _grow(order: Ints, peaks: Ints, borders: Ints, nodes: Ints, joins: Ints) -> int:
    """Fill the last two, and give the number of joins. `MergeTree.of` names the rows of `nodes`.

    Each part is a list that starts at its head. Where two meet, the smaller is appended to the larger.
    """
    joined, passed = 0, 0
    parents, tails, heads, listed = nodes[0], nodes[1], nodes[2], nodes[3]
    sizes, grown, following = nodes[4], nodes[5], nodes[6]
    for rank in range(len(order)):
        own = node = order[rank]
        other = peaks[node]
        while True:
            large, small = other, own
            while parents[large] != large:
                parents[large] = large = parents[parents[large]]
            if large != small:
                if sizes[small] > sizes[large]:
                    large, small = small, large
                if other != peaks[node]:
                    joins[joined, 0], joins[joined, 1], joins[joined, 2] = small, sizes[small], large
                    joins[joined, 3], joins[joined, 4] = sizes[large], node
                    joined += 1
                parents[small], following[tails[large]], tails[large], own = large, small, tails[small], large
                sizes[large] += sizes[small]
            if passed == borders.shape[1] or borders[0, passed] != node:
                break
            other, passed = borders[1, passed], passed + 1
        heads[node], grown[node] = own, sizes[own]
    filled = 0
    for head in order:
        node = head if parents[head] == head else -1
        while node >= 0:
            listed[filled], node = node, following[node]
            filled += 1
    return joined


@dataclass(frozen=True, eq=False)
class MergeTree:
    """A part is named by its head and its size, and is a stretch of `listed`."""

    levels: Floats
    listed: Ints
    starts: Ints  # of each node in `listed`
    peaks: Ints  # where steepest ascent leads from each node
    growth: Ints  # 2 × n: the part that each node was in when it came
    joins: Ints  # k × 5: the smaller part, the larger part, and the node that joined them or −1 if none did
    borders: Ints  # 2 × k: the highest edge between each two peaks' basins, highest first
    running: Floats  # the sum of the levels before each place in `listed`

    @classmethod
    def of(cls, levels: Floats, neighbours: Ints) -> "MergeTree":
        n, order = len(levels), np.argsort(-levels)
        ranks, peaks, starts = np.empty((3, n), np.int64)
        ranks[order], edges = np.arange(n), np.empty((neighbours.size, 3), np.int64)
        edges = edges[: _ascend(order, ranks, neighbours, peaks, np.full(1 << n.bit_length(), -1), edges)]
        edges = edges[edges[:, 0].argsort()]
        borders = np.array([order[edges[:, 0]], edges[:, 1]])
        nodes, joins = np.empty((7, n), np.int64), np.empty((len(edges), 5), np.int64)
        nodes[:4], nodes[4:6], nodes[6] = np.arange(n), 1, -1
        joined = _grow(order, peaks, borders, nodes, joins)
        parents, _tails, heads, listed, sizes, grown, _following = nodes
        starts[listed] = np.arange(n)
        islands = np.flatnonzero(parents == np.arange(n))
        *others, main = islands[np.argsort(sizes[islands])]
        joins = np.vstack([joins[:joined], *((head, sizes[head], main, sizes[main], -1) for head in others)])
        running = np.append(0, np.cumsum(levels.take(listed)))
        return cls(levels, listed, starts, peaks, np.array([heads, grown]), joins, borders, running)

    def nodes(self, head: int, size: int) -> Ints:
        return self.listed[self.starts[head] : self.starts[head] + size]

    def sums(self, heads: Ints, sizes: Ints) -> Floats:
        """Of the parts' levels."""
        sums: Floats = self.running[self.starts[heads] + sizes] - self.running[self.starts[heads]]
        return sums

    def basin(self, nodes: Ints) -> Mask:
        """All from which steepest ascent leads to these nodes."""
        chosen = np.zeros(len(self.levels), dtype=bool)
        chosen[nodes] = True
        return chosen[self.peaks]

    def passes(self, basin: Mask) -> Ints:
        """2 × k: the highest edges that leave a basin, each between another two peaks."""
        return self.borders[:, basin[self.borders[0]] != basin[self.borders[1]]][:, :_MOST_PASSES]
