"""How the parts of a graph join as a level falls from its highest node to its lowest (ToMATo's union-find)."""

from dataclasses import dataclass

import numpy as np

from ..._jit import entry
from ..._types import Floats, Ints, Mask

_MOST_PASSES = 12


@entry
def _grow(
    order: Ints, ranks: Ints, neighbours: Ints, nodes: Ints, joins: Ints, borders: Ints
) -> tuple[int, int]:
    """Fill the last three, and give the numbers of joins and borders. `MergeTree.of` names the rows of `nodes`.

    Each part is a list that starts at its head. Where two meet, the smaller is appended to the larger.
    """
    n, joined, bordering = len(order), 0, 0
    parents, tails, peaks, heads, listed = nodes[0], nodes[1], nodes[2], nodes[3], nodes[4]
    sizes, grown, following, seen = nodes[5], nodes[6], nodes[7], nodes[8]
    for node in order:
        steepest = node
        for k in range(neighbours.shape[1]):
            steepest = neighbours[node, k] if ranks[neighbours[node, k]] < ranks[steepest] else steepest
        peaks[node], own = peaks[steepest], node
        for k in range(-1, neighbours.shape[1]):
            other = steepest if k < 0 else neighbours[node, k]
            if ranks[other] >= ranks[node] or (k >= 0 and peaks[other] == peaks[node]):
                continue
            # Only the highest edge between two peaks matters. A clash in this table of hashes just repeats one.
            pair = peaks[node] * peaks[other] * 40_503 + peaks[node] + peaks[other]
            if k >= 0 and seen[pair % n] != pair and bordering < len(borders):
                seen[pair % n], borders[bordering, 0], borders[bordering, 1] = pair, node, other
                bordering += 1
            large, small = other, own
            while parents[large] != large:
                parents[large] = large = parents[parents[large]]
            if large == small:
                continue
            if sizes[small] > sizes[large]:
                large, small = small, large
            if k >= 0:
                joins[joined, 0], joins[joined, 1], joins[joined, 2] = small, sizes[small], large
                joins[joined, 3], joins[joined, 4] = sizes[large], node
                joined += 1
            parents[small], following[tails[large]], tails[large], own = large, small, tails[small], large
            sizes[large] += sizes[small]
        heads[node], grown[node] = own, sizes[own]
    filled = 0
    for head in order:
        node = head if parents[head] == head else -1
        while node >= 0:
            listed[filled], node = node, following[node]
            filled += 1
    return joined, bordering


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

    @classmethod
    def of(cls, levels: Floats, neighbours: Ints) -> "MergeTree":
        n, order = len(levels), np.argsort(-levels)
        nodes, ranks, starts = np.empty((9, n), np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
        ranks[order], nodes[:5], nodes[5:7], nodes[7:] = np.arange(n), np.arange(n), 1, -1
        joins, borders = np.empty((n, 5), np.int64), np.empty((2 * n, 2), np.int64)
        joined, bordering = _grow(order, ranks, neighbours, nodes, joins, borders)
        parents, _tails, peaks, heads, listed, sizes, grown, _following, _seen = nodes
        starts[listed] = np.arange(n)
        islands = np.flatnonzero(parents == np.arange(n))
        *others, main = islands[np.argsort(sizes[islands])]
        joins = np.vstack([joins[:joined], *((head, sizes[head], main, sizes[main], -1) for head in others)])
        return cls(levels, listed, starts, peaks, np.array([heads, grown]), joins, borders[:bordering].T)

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
        return self.borders[:, basin[self.borders[0]] != basin[self.borders[1]]][:, :_MOST_PASSES]
