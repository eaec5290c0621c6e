"""A k-d tree that is searched for 16 places at once, as a ray tracer's is for a packet of rays.

Each place has a lane of the processor's vectors. Places that are near each other need much the same leaves.
"""

from typing import NamedTuple

import numpy as np

from ..._jit import entry, inner
from ..._threads import spans, spread
from ..._types import Floats, Ints, Singles
from ..lanes import TAG, WIDTH, any_below, filled, least, load, most, plus_product, plus_square, store, tagged

# The first is beyond every row, and its tag is a valid 0. The second keeps a tag from being flushed to 0.
_FAR, _TINY = 2.0**332, 1e-100
# For each column beyond three, a neighbour may be this share farther than the true one, up to twice as far.
_SLACK = 0.18
_LEAF, _PLACES_IN_A_TASK = 32, 4_096


class KdTree(NamedTuple):
    """Node 1 is the root, and k has the children 2k and 2k + 1. Each of the last half has one leaf or none."""

    order: Ints  # the rows, leaf by leaf
    padded: Floats  # their points in that order, and three that are far away, since four are read at a time
    starts: Ints  # where each node's rows begin in it, and end
    ends: Ints
    boxes: Floats  # nodes × q × 2: the low and the high corner
    cuts: Ints  # the column that each node is halved across

    @classmethod
    def of(cls, points: Floats) -> "KdTree":
        """Of n × q points."""
        (n, q), order = points.shape, np.arange(len(points))
        nodes = 2 << ((n - 1) // _LEAF).bit_length()
        starts, ends, cuts = np.zeros((3, nodes), np.int64)
        ends[1] = n
        _split(points, order, np.empty(n, np.float32), starts, ends, cuts)
        tree = cls(
            order,
            np.vstack([points.take(order, axis=0), np.full((3, q), _FAR)]),
            starts,
            ends,
            np.empty((nodes, q, 2)),
            cuts,
        )
        _enclose(tree.padded, starts, ends, tree.boxes)
        return tree

    @property
    def points(self) -> Floats:
        return self.padded[: len(self.order)]

    def nearest(self, places: Floats, count: int) -> tuple[Floats, Ints]:
        """The distances and the positions among its `points`, nearest first, for k × q places."""
        places, homes = np.ascontiguousarray(places), np.empty(len(places), np.int64)
        _descend(self.boxes, self.cuts, places, homes)
        turns = homes.argsort()
        return self._nearest(places, turns, homes[turns], count)

    def nearest_to_own(self, count: int) -> tuple[Floats, Ints]:
        leaves = np.arange(len(self.cuts) // 2, len(self.cuts))
        homes = leaves.repeat((self.ends - self.starts)[leaves])
        return self._nearest(self.points, np.arange(len(homes)), homes, count)

    def _nearest(self, places: Floats, turns: Ints, homes: Ints, count: int) -> tuple[Floats, Ints]:
        count = min(count, len(self.order))
        found = np.empty((len(places), count)), np.empty((len(places), count), np.int64)
        slack = float(min(1 + _SLACK * max(places.shape[1] - 3, 0), 2) ** 2)

        def search(part: slice) -> None:
            lanes = np.empty((places.shape[1] + count + _LEAF + 2) * WIDTH)
            lanes = lanes[-lanes.ctypes.data // 8 % 8 :]  # from the start of a cache line
            seen, stack = np.full(len(self.cuts), -1), np.empty(64 * _LEAF, np.int64)
            _search(
                *self[1:5],
                places,
                turns[part],
                homes[part],
                slack,
                lanes,
                lanes.view(np.int64),
                seen,
                stack,
                *found,
            )

        spread(search, spans(len(places), _PLACES_IN_A_TASK))
        return found


@entry
def _split(points: Floats, order: Ints, keys: Singles, starts: Ints, ends: Ints, cuts: Ints) -> None:
    """Halve each node across its widest column, at the end of a leaf."""
    for node in range(1, len(cuts) // 2):
        start, end, widest = starts[node], ends[node], -1.0
        middle = start + (end - start + _LEAF - 1) // _LEAF // 2 * _LEAF
        starts[2 * node], ends[2 * node], starts[2 * node + 1], ends[2 * node + 1] = (
            start,
            middle,
            middle,
            end,
        )
        for j in range(points.shape[1]):
            width = 0.0
            for i in range(start + 1, end if end - start < 4 * _LEAF else start + 4 * _LEAF):
                width += abs(points[np.uint64(order[i]), j] - points[np.uint64(order[i - 1]), j])
            if width > widest:
                cuts[node], widest = j, width
        if middle > start:
            for i in range(start, end):
                keys[i] = points[np.uint64(order[i]), cuts[node]]
            _select(keys, order, start, end, middle)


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
def _enclose(points: Floats, starts: Ints, ends: Ints, boxes: Floats) -> None:
    for node in range(len(boxes) - 1, 0, -1):
        for j in range(points.shape[1]):
            low, high = _FAR, -_FAR
            if 2 * node < len(boxes):
                low = min(boxes[2 * node, j, 0], boxes[2 * node + 1, j, 0])
                high = max(boxes[2 * node, j, 1], boxes[2 * node + 1, j, 1])
            else:
                for i in range(starts[node], ends[node]):
                    low, high = min(low, points[i, j]), max(high, points[i, j])
            boxes[node, j, 0], boxes[node, j, 1] = low, high


@entry
def _descend(boxes: Floats, cuts: Ints, places: Floats, homes: Ints) -> None:
    for place in range(len(places)):
        node = 1
        while 2 * node < len(boxes):
            node = 2 * node + (places[place, cuts[node]] > boxes[2 * node, cuts[node], 1])
        homes[place] = node


@entry
def _search(
    points: Floats,
    starts: Ints,
    ends: Ints,
    boxes: Floats,
    places: Floats,
    turns: Ints,
    homes: Ints,
    slack: float,
    lanes: Floats,
    bits: Ints,
    seen: Ints,
    stack: Ints,
    distances: Floats,
    rows: Ints,
) -> None:
    """`lanes` holds a packet's columns, its best squares, tagged with their rows, and a leaf's offers."""
    q, count = places.shape[1], rows.shape[1]
    bests, offers = q * WIDTH, (q + count) * WIDTH
    for first in range(0, len(turns), WIDTH):
        size, waiting = min(WIDTH, len(turns) - first), 0
        for lane in range(WIDTH):
            for j in range(q):
                lanes[j * WIDTH + lane] = places[turns[first + lane % size], j]
        for k in range(bests, offers, WIDTH):
            store(lanes, k, _FAR)
        # Each place's own leaf comes first, and then ever larger nodes about it.
        for height in range(30, -1, -1):
            last = 0
            for lane in range(size if len(boxes) >> height > 1 else 0):
                stack[waiting] = node = homes[first + lane] >> height
                waiting, last = waiting + (node != last), node
        while waiting:
            waiting -= 1
            node = np.uint64(stack[waiting])
            if seen[node] == first:
                continue
            seen[node], bound, squares = first, load(lanes, offers - WIDTH), filled(0.0)
            for j in range(q):
                x = load(lanes, j * WIDTH)
                squares = plus_square(squares, x, least(most(x, boxes[node, j, 0]), boxes[node, j, 1]))
            if not any_below(plus_product(0.0, squares, slack), bound):
                continue
            if 2 * stack[waiting] < len(boxes):
                stack[waiting + 1] = 2 * stack[waiting]
                stack[waiting] = stack[waiting + 1] + 1
                waiting += 2
                continue
            end = offers
            for row in range(starts[node], ends[node], 4):
                a = b = c = d = filled(_TINY)
                for j in range(q):
                    x, own = load(lanes, j * WIDTH), points[np.uint64(row) :]
                    a, b = plus_square(a, x, own[0, j]), plus_square(b, x, own[1, j])
                    c, d = plus_square(c, x, own[2, j]), plus_square(d, x, own[3, j])
                end += WIDTH * any_below(store(lanes, end, tagged(a, row)), bound)
                end += WIDTH * any_below(store(lanes, end, tagged(b, row + 1)), bound)
                end += WIDTH * any_below(store(lanes, end, tagged(c, row + 2)), bound)
                end += WIDTH * any_below(store(lanes, end, tagged(d, row + 3)), bound)
            # Each offer sinks to its rank, and pushes the worse ones on. Two go together, to halve the traffic.
            store(lanes, end, _FAR)
            for offer in range(offers, end, 2 * WIDTH):
                a, b = load(lanes, offer), load(lanes, offer + WIDTH)
                for k in range(bests, offers, WIDTH):
                    held = load(lanes, k)
                    held, a = least(held, a), most(held, a)
                    store(lanes, k, least(held, b))
                    b = most(held, b)
        for k in range(count):
            for lane in range(size):
                at, turn = np.uint64((q + k) * WIDTH + lane), np.uint64(turns[first + lane])
                distances[turn, k], rows[turn, k] = np.sqrt(lanes[at]), bits[at] & TAG
