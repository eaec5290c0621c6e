"""A k-d tree that is read 32 entries at a time, so that the processor's vector units do the work.

A leaf holds 32 rows, and a bough holds 32 leaves. A search guesses its radius from the last answer, gathers the rows
within it, and sorts them by counting. In few columns, that takes a fraction of the time of a search with a heap.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32 as f32

from ..._jit import entry, inner
from ..._threads import spans, spread
from ..._types import Floats, Ints, Singles

_WIDTH = 32
# Beyond every row, though its square is still a number.
_FAR = 1e15
# For each column beyond three, a neighbour may be this share farther than the true one, up to twice as far.
_SLACK = 0.15


class KdTree(NamedTuple):
    order: Ints  # the rows, leaf by leaf
    # For rows, leaves and boughs: the low and high corners of their boxes, as blocks × q × 32.
    lows: tuple[Singles, Singles, Singles]
    highs: tuple[Singles, Singles, Singles]

    @classmethod
    def of(cls, columns: Floats) -> "KdTree":
        """Of q × n points."""
        singles = columns.astype(f32, order="C")
        order = np.arange(singles.shape[1])
        _split(singles, order, np.empty(len(order), f32), np.array([[0, len(order)]] * 64))
        low = high = singles.take(order, axis=1)
        lows, highs = [], []
        for _ in range(3):
            lows.append(_in_blocks(low))
            highs.append(_in_blocks(high))
            starts = np.arange(0, low.shape[1], _WIDTH)
            low, high = np.minimum.reduceat(low, starts, axis=1), np.maximum.reduceat(high, starts, axis=1)
        return cls(order, (lows[0], lows[1], lows[2]), (highs[0], highs[1], highs[2]))

    def nearest(self, places: Floats, count: int, scales: Floats | None = None) -> tuple[Floats, Ints]:
        """The distances and the rows, nearest first, for k × q places. Their radii go roughly as `scales`."""
        singles = places.astype(f32, order="C")
        hints = np.ones(len(places), f32) if scales is None else (scales**2).clip(1e-20).astype(f32)
        squares, found = np.empty((len(places), count), f32), np.empty((len(places), count), np.int64)
        slack = f32(min(1 + _SLACK * max(places.shape[1] - 3, 0), 2) ** 2)
        spread(
            lambda part: _search(
                self.lows, self.highs, singles[part], hints[part], slack, squares[part], found[part]
            ),
            spans(len(places), 4_096),
        )
        return np.sqrt(squares, dtype=np.float64), self.order.take(found)


def _in_blocks(columns: Singles) -> Singles:
    padded = np.full((len(columns), -(-columns.shape[1] // _WIDTH) * _WIDTH), _FAR, f32)
    padded[:, : columns.shape[1]] = columns
    return np.ascontiguousarray(padded.reshape(len(columns), -1, _WIDTH).transpose(1, 0, 2))


@entry
def _split(columns: Singles, order: Ints, keys: Singles, stack: Ints) -> None:
    """Halve each stretch across its widest column, at the end of a leaf or a bough."""
    depth = 1
    while depth:
        depth -= 1
        start, end = stack[depth, 0], stack[depth, 1]
        if end - start <= _WIDTH:
            continue
        widest, most = 0, f32(-1)
        for j in range(len(columns)):
            spread = f32(0)
            for i in range(start + 1, min(start + 2 * _WIDTH, end)):
                spread += abs(columns[j, order[i]] - columns[j, order[i - 1]])
            if spread > most:
                widest, most = j, spread
        for i in range(start, end):
            keys[i] = columns[widest, order[i]]
        unit = _WIDTH**2 if end - start > _WIDTH**2 else _WIDTH
        middle = start + (end - start + unit - 1) // unit // 2 * unit
        _select(keys, order, start, end, middle)
        stack[depth, 1], stack[depth + 1, 0], stack[depth + 1, 1] = middle, middle, end
        depth += 2


@inner
def _select(keys: Singles, order: Ints, start: int, end: int, middle: int) -> None:
    """Quickselect without branches. Ties go to either side in turn, so that many of them cost nothing."""
    while end - start > 1:
        pivot, below = keys[(start + end) // 2], start
        keys[(start + end) // 2], keys[end - 1] = keys[end - 1], pivot
        order[(start + end) // 2], order[end - 1] = order[end - 1], order[(start + end) // 2]
        for i in range(np.uint64(start), np.uint64(end)):
            key, row, here = keys[i], order[i], np.uint64(below)
            keys[i], order[i] = keys[here], order[here]
            keys[here], order[here] = key, row
            below += (key < pivot) | ((key == pivot) & (i & np.uint64(1)) & (i + 1 < end))
        if below == middle:
            return
        start, end = (start, below) if middle < below else (below + 1, end)


@entry
def _search(
    lows: tuple[Singles, ...],
    highs: tuple[Singles, ...],
    places: Singles,
    hints: Singles,
    slack: f32,
    squares: Singles,
    found: Ints,
) -> None:
    # Were the width a constant here, its loops would be unrolled and not vectorised.
    (_, q, width), count, ratio = lows[0].shape, found.shape[1], f32(0.1)
    blocks, kept = np.empty((2, len(lows[0]) + width), np.uint32), np.empty(4 * width, np.uint32)
    own, gathered, keys = np.empty(width, f32), np.empty(4 * width, f32), np.empty(4 * width, np.int32)
    rows, bits, margin = lows[0], gathered.view(np.int32), f32(1.8 ** (2 / q))
    for place in range(len(places)):
        limit, growth, size = max(hints[place] * ratio * margin, f32(1e-30)), margin, 0
        while size < count:
            size, listed = 0, len(lows[2])
            for k in range(listed):
                blocks[0, k] = k
            for level in range(2):
                low, high, below = lows[2 - level], highs[2 - level], 0
                for k in range(listed):
                    block = blocks[level, k]
                    for i in range(width):
                        own[i] = 0
                    for j in range(q):
                        x = places[place, j]
                        for i in range(width):
                            gap = max(max(low[block, j, i] - x, x - high[block, j, i]), f32(0))
                            own[i] += gap * gap
                    for i in range(width):
                        blocks[1 - level, np.uint64(below)] = block * width + i
                        below += own[i] * slack < limit
                listed = below
            bound = limit
            for k in range(listed):
                block, within = blocks[0, k], np.int32(0)
                for i in range(width):
                    own[i] = 0
                for j in range(q):
                    x = places[place, j]
                    for i in range(width):
                        own[i] += (rows[block, j, i] - x) * (rows[block, j, i] - x)
                for i in range(width):
                    within = np.int32(within + (own[i] < bound))
                for i in range(width if within else 0):
                    gathered[np.uint64(size)], kept[np.uint64(size)] = own[i], block * width + i
                    size += own[i] < bound
                if size > 2 * width or (k == listed - 1 and size >= count):
                    # A key is a distance whose last bits are its position, so that no two are equal.
                    padded = (size + width - 1) // width * width
                    for i in range(padded):
                        keys[i] = (bits[i] & -128) | i if i < size else 2**31 - 1
                    for i in range(size):
                        rank, key = np.int32(0), keys[i]
                        for other in range(padded):
                            rank = np.int32(rank + (keys[other] < key))
                        if rank < count:
                            squares[place, rank], found[place, rank] = gathered[i], kept[i]
                    for i in range(count):
                        gathered[i], kept[i] = squares[place, i], found[place, i]
                    size, bound = count, gathered[count - 1]
            limit, growth = min(limit * growth, f32(_FAR) ** 2 / 1000), min(growth * growth, f32(16))
        ratio = (ratio * squares[place, count - 1] / hints[place]) ** f32(0.5) + f32(1e-12)
