"""The numba kernels: count the rows in balls, and move the balls to where rows and twin differ most."""

import math

import numpy as np
from numpy import float32 as f32

from .._jit import entry, inner
from .._types import Floats, Ints, Singles
from .tree import Tree
from .vectors import LANES, ball_adder, boxes_near

# Every query counts this many balls about one centre. The last is the outside of the others' shell.
BALLS = 6
# A shell is taken to agree with the twin as if it had this many more rows that do.
_PRIOR_ROWS = 60.0
_CLIMBS = 7


_add_to_balls = ball_adder(BALLS)


@inner
def _leaves_near(tree: Tree, centre: Singles, reach: Singles, queue: Ints) -> tuple[int, int]:
    """Where in `queue` it has put the leaves that come within the squared distance `reach[-1]`."""
    boxes, first_child = tree.boxes, tree.first_child
    # Addresses are taken outside the loops, since each costs two atomic changes of a reference count.
    first, place, farthest = (
        np.intp(boxes.ctypes.data),
        centre.ctypes.data,
        reach.ctypes.data + 4 * (len(reach) - 1),
    )
    queue[0], head, tail = 0, 0, 1
    while head < tail and queue[head] < len(boxes):
        node = queue[head]
        near = boxes_near(first + node * boxes.strides[0], place, len(centre), farthest)
        head += 1
        for child in range(LANES):
            queue[tail] = first_child[node] + child
            tail += near >> child & 1
    return head, tail


@inner
def _count(tree: Tree, centre: Singles, squares: Singles, queue: Ints, sums: Singles, counts: Floats) -> None:
    for i in range(len(sums)):
        sums[i] = 0
    leaves, (head, tail) = tree.leaves, _leaves_near(tree, centre, squares, queue)
    first = np.intp(leaves.ctypes.data) - len(tree.boxes) * leaves.strides[0]
    place, radii, totals = centre.ctypes.data, squares.ctypes.data, sums.ctypes.data
    for position in range(head, tail):
        for vector in range(leaves.shape[1]):
            rows = first + queue[position] * leaves.strides[0] + vector * leaves.strides[1]
            _add_to_balls(rows, place, len(centre), radii, totals)
    for k in range(BALLS):
        counts[k] = 0
        for lane in range(LANES):
            counts[k] += sums[k * LANES + lane]


@inner
def _count_sized(
    tree: Tree,
    centre: Singles,
    ladder: Singles,
    outer: float,
    wanted: float,
    scratch: tuple[Singles, Singles],
    queue: Ints,
    counts: Floats,
) -> float:
    """Count balls whose largest holds about `wanted` rows, from a guess `outer` of its squared radius.

    Returns a better guess of `outer`, for the next centre.
    """
    squares, sums = scratch
    for _ in range(6):
        for k in range(BALLS):
            squares[k] = outer * ladder[k]
        _count(tree, centre, squares, queue, sums, counts)
        outer = min(max(outer * (wanted / (counts[-1] + 0.02 * wanted)) ** (2 / len(centre)), 1e-10), 1e4)
        if 0.35 * wanted < counts[-1] < 2.5 * wanted:
            break
    return outer


@entry
def count_balls(
    pooled: Tree, first: Tree, second: Tree, centres: Singles, ladder: Singles, wanted: float, found: Floats
) -> None:
    """The pooled rows size the balls. `found` receives centres × (pooled, first, second, radius²) × balls."""
    sums, squares, outer = np.empty(BALLS * LANES, f32), np.empty(BALLS, f32), 0.1
    queue = np.empty(LANES * (len(pooled.boxes) + len(first.boxes) + len(second.boxes)), np.int64)
    for c in range(len(centres)):
        outer = _count_sized(pooled, centres[c], ladder, outer, wanted, (squares, sums), queue, found[c, 0])
        _count(first, centres[c], squares, queue, sums, found[c, 1])
        _count(second, centres[c], squares, queue, sums, found[c, 2])
        for k in range(BALLS):
            found[c, 3, k] = squares[k]


@inner
def _signed_evidence(seen: float, expected: float, seen_around: float, expected_around: float) -> float:
    """The log likelihood ratio of a window against its shell: negative if it is the emptier."""
    rate = (seen + seen_around) / (expected + expected_around)
    inside = seen * math.log(seen / (rate * expected)) if seen > 0 else 0.0
    evidence = inside + seen_around * math.log(seen_around / (rate * expected_around))
    return evidence if seen > rate * expected else -evidence


@inner
def _best_ball(seen: Floats, expected: Floats, sign: float, floor: float) -> tuple[float, int]:
    best, which = -1e30, 0
    for k in range(BALLS - 1):
        around = max(seen[-1] - seen[k], 0) + _PRIOR_ROWS, max(expected[-1] - expected[k], 0) + _PRIOR_ROWS
        evidence = sign * _signed_evidence(seen[k], expected[k] + floor, *around)
        if evidence > best:
            best, which = evidence, k
    return best, which


@entry
def rows_within(tree: Tree, centre: Singles, square: Singles) -> Singles:
    """The rows within the squared distance `square[0]`, as k × (p + 1) with their weights last."""
    leaves, p, queue = tree.leaves, len(centre), np.empty(LANES * (len(tree.boxes) + 1), np.int64)
    head, tail = _leaves_near(tree, centre, square, queue)
    rows, distances, count = (
        np.empty(((tail - head) * leaves.shape[1] * LANES, p + 1), f32),
        np.empty(LANES, f32),
        0,
    )
    for place in range(head, tail):
        leaf = queue[place] - len(tree.boxes)
        for vector in range(leaves.shape[1]):
            for lane in range(LANES):
                distances[lane] = 0
            for j in range(p):
                for lane in range(LANES):
                    distances[lane] += (leaves[leaf, vector, j, lane] - centre[j]) ** 2
            for lane in range(LANES):
                if distances[lane] < square[0] and leaves[leaf, vector, p, lane] > 0:
                    for j in range(p + 1):
                        rows[count, j] = leaves[leaf, vector, j, lane]
                    count += 1
    return rows[:count]


@entry
def scan_balls(
    rows: Tree,
    twin: Tree,
    centres: Singles,
    ladder: Singles,
    settings: tuple[float, float, float],
    found: Floats,
) -> None:
    """`found` receives the evidence, the radius and the expected rows of the best ball about each centre.

    `ladder` holds the balls' squared radii, relative to the last. `settings` is the sign (+1 for grains), the
    twin's rows in the last ball, and the rows that any ball is taken to expect besides the twin's.
    """
    sign, wanted, floor = settings
    sums, squares, outer = np.empty(BALLS * LANES, f32), np.empty(BALLS, f32), 0.1
    queue = np.empty(LANES * (len(rows.boxes) + len(twin.boxes)), np.int64)
    seen, expected = np.empty(BALLS), np.empty(BALLS)
    for c in range(len(centres)):
        outer = _count_sized(twin, centres[c], ladder, outer, wanted, (squares, sums), queue, expected)
        _count(rows, centres[c], squares, queue, sums, seen)
        evidence, k = _best_ball(seen, expected, sign, floor)
        found[c, 0], found[c, 1], found[c, 2] = evidence, math.sqrt(squares[k]), expected[k]


@inner
def _add_moments(rows: Singles, centre: Singles, factor: float, moments: Floats) -> None:
    """The rows' weighted offsets from the centre, and last their weight."""
    p = len(centre)
    for i in range(len(rows)):
        for j in range(p):
            moments[j] += factor * rows[i, p] * (rows[i, j] - centre[j])
        moments[p] += factor * rows[i, p]


@entry
def climb_balls(
    rows: Tree,
    twin: Tree,
    centres: Singles,
    ladder: Singles,
    settings: tuple[float, float, float],
    found: Floats,
) -> None:
    """Move each ball that `scan_balls` found towards the middle of the rows that it has too many or too few of."""
    sign, wanted, floor = settings
    p, middle = centres.shape[1], BALLS // 2 - 1
    sums, squares, place = np.empty(BALLS * LANES, f32), np.empty(BALLS, f32), np.empty(p, f32)
    queue = np.empty(LANES * (len(rows.boxes) + len(twin.boxes)), np.int64)
    seen, expected, moments = np.empty(BALLS), np.empty(BALLS), np.empty(p + 1)
    for c in range(len(centres)):
        square, found[c, 0] = found[c, 1] ** 2, -1e30
        for j in range(p):
            place[j] = centres[c, j]
        for _ in range(_CLIMBS):
            for k in range(BALLS):
                squares[k] = square * ladder[k] / ladder[middle]
            _count(twin, place, squares, queue, sums, expected)
            _count(rows, place, squares, queue, sums, seen)
            evidence, k = _best_ball(seen, expected, sign, floor)
            if evidence > found[c, 0]:
                found[c, 0], found[c, 1], found[c, 2] = evidence, math.sqrt(squares[k]), expected[k]
                for j in range(p):
                    centres[c, j] = place[j]
            if evidence <= 0 or expected[k] > 2 * wanted:
                break
            square, wider = squares[k], squares[min(k + 1, BALLS - 2) :]
            rate = (seen[-1] - seen[k] + _PRIOR_ROWS) / (expected[-1] - expected[k] + _PRIOR_ROWS)
            for j in range(p + 1):
                moments[j] = 0
            _add_moments(rows_within(rows, place, wider), place, sign, moments)
            _add_moments(rows_within(twin, place, wider), place, -sign * rate, moments)
            for j in range(p):
                # A ball that half overlaps a feature has the middle of the overlap halfway to the feature's own.
                place[j] += 1.5 * moments[j] / max(moments[p], abs(seen[k] - rate * expected[k]), 1.0)
