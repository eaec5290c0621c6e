"""The numba kernels: count the rows in balls, and move a window to where it differs most from the twin."""

import math

import numpy as np
from numpy import float32 as f32

from .._jit import entry, inner, inner_sum
from .._types import Floats, Ints, Singles
from .tree import Tree
from .vectors import LANES, ball_adder, boxes_near

# Every query counts this many balls about one centre. The last is the outside of the others' shell.
BALLS = 6
# A shell is taken to agree with the twin as if it had this many more rows that do.
_PRIOR_ROWS = 30.0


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
    """Count balls whose largest holds about `wanted` rows, or has the squared radius `outer` if that is 0.

    Returns a better guess of `outer`, for the next centre.
    """
    squares, sums = scratch
    for _ in range(6):
        for k in range(BALLS):
            squares[k] = outer * ladder[k]
        _count(tree, centre, squares, queue, sums, counts)
        if wanted == 0:
            break
        outer = min(max(outer * (wanted / (counts[-1] + 0.02 * wanted)) ** (2 / len(centre)), 1e-10), 1e4)
        if 0.35 * wanted < counts[-1] < 2.5 * wanted:
            break
    return outer


@entry
def count_balls(
    pooled: Tree, first: Tree, second: Tree, centres: Singles, ladder: Singles, wanted: float, found: Floats
) -> None:
    """The pooled rows size the balls. `found` receives centres × (squared radius, first, second) × balls."""
    sums, squares, outer = np.empty(BALLS * LANES, f32), np.empty(BALLS, f32), 0.1
    queue = np.empty(LANES * (len(pooled.boxes) + len(first.boxes) + len(second.boxes)), np.int64)
    for c in range(len(centres)):
        outer = _count_sized(pooled, centres[c], ladder, outer, wanted, (squares, sums), queue, found[c, 0])
        _count(first, centres[c], squares, queue, sums, found[c, 1])
        _count(second, centres[c], squares, queue, sums, found[c, 2])
        for k in range(BALLS):
            found[c, 0, k] = squares[k]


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
def search_balls(
    rows: Tree,
    twin: Tree,
    centres: Singles,
    ladder: Singles,
    moves: Singles,
    settings: tuple[float, float, float],
    found: Floats,
) -> None:
    """Find the best ball near each centre, and move the centre there.

    `ladder` holds the balls' squared radii, relative to the last. `moves` are random steps to try; with
    none, the centre stays. `settings` is the sign (+1 for grains), the twin's rows in the last ball, and the
    weight of one twin row. `found` receives the evidence, the best ball's radius and its expected rows.
    Its radius, if not 0, is where to begin; else the size is fitted, from that of the centre before.
    """
    sign, wanted, floor = settings
    p = centres.shape[1]
    sums, squares = np.empty(BALLS * LANES, f32), np.empty(BALLS, f32)
    queue = np.empty(LANES * (len(rows.boxes) + len(twin.boxes)), np.int64)
    seen, expected, trial = np.empty(BALLS), np.empty(BALLS), np.empty(p, f32)
    middle, outer = BALLS // 2 - 1, 0.1
    for c in range(len(centres)):
        given = found[c, 1] > 0
        outer = found[c, 1] ** 2 / ladder[middle] if given else outer
        found[c, 0], step = -1e30, 0.35
        for turn in range(len(moves) + 1):
            for j in range(p):
                trial[j] = centres[c, j] + (step * found[c, 1] * moves[turn - 1, j] if turn else 0)
            fitted = _count_sized(
                twin, trial, ladder, outer, 0.0 if given else wanted, (squares, sums), queue, expected
            )
            outer = outer if given else fitted
            _count(rows, trial, squares, queue, sums, seen)
            evidence, k = _best_ball(seen, expected, sign, floor)
            if evidence > found[c, 0] and (not turn or expected[-1] < 8 * wanted):
                for j in range(p):
                    centres[c, j] = trial[j]
                found[c, 0], found[c, 1], found[c, 2] = evidence, math.sqrt(squares[k]), expected[k]
                step = min(step * 1.15, 0.5)
                outer = squares[k] / ladder[middle] if given else outer
            else:
                step *= 0.97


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


@inner_sum
def _moved_totals(
    rest: Singles, heights: Singles, weights: Singles, stretch: f32, shift: f32, limit: f32
) -> tuple[f32, f32]:
    """Rows have positive weights, and the twin's negative ones."""
    seen = expected = none = f32(0)
    for i in range(len(rest)):
        height = heights[i] * stretch - shift
        weight = weights[i] if rest[i] + height * height < limit else none
        seen += weight if weight > 0 else none
        expected -= weight if weight < 0 else none
    return seen, expected


@entry
def fit_window(
    points: Singles, weights: Singles, moves: Singles, settings: tuple[float, float], frame: Floats
) -> None:
    """Move and stretch the unit ball over p × k points, to where rows and twin differ most.

    Each move is a unit direction, then a stretch along it, a shift along it and a growth. `settings` is the
    sign and the weight of one twin row. `frame`, p × (p + 1), undergoes the map that the points do: its
    first p columns as directions, and its last as a point.
    """
    sign, floor = settings
    p, k = points.shape
    heights, rest, squares = np.zeros(k, f32), np.zeros(k, f32), np.zeros(k, f32)
    for j in range(p):
        for i in range(k):
            squares[i] += points[j, i] * points[j, i]
    best = -1e30
    for turn in range(len(moves)):
        move = moves[turn]
        for i in range(k):
            heights[i] = 0
        for j in range(p):
            along = move[j]
            for i in range(k):
                heights[i] += along * points[j, i]
        for i in range(k):
            rest[i] = squares[i] - heights[i] * heights[i]
        stretch, shift, size, improved = f32(1), f32(0), f32(1), False
        for option in range(8):
            a = f32(math.exp(move[p] * ((option & 1) * 2 - 1))) if turn else f32(1)
            b = f32(move[p + 1] * ((option & 2) - 1)) if turn else f32(0)
            c = f32(math.exp(move[p + 2] * ((option & 4) // 2 - 1))) if turn else f32(1)
            seen, expected = _moved_totals(rest, heights, weights, a, b, c * c)
            evidence = sign * _signed_evidence(float(seen), float(expected) + floor, 1e6, 1e6)
            if evidence > best:
                best, stretch, shift, size, improved = evidence, a, b, c, True
        if not improved:
            continue
        for i in range(k):
            height = heights[i] * stretch - shift
            squares[i] = (rest[i] + height * height) / (size * size)
            heights[i] = height - heights[i]
        for j in range(p):
            along = move[j]
            for i in range(k):
                points[j, i] = (points[j, i] + along * heights[i]) / size
        for column in range(p + 1):
            change = 0.0
            for j in range(p):
                change += move[j] * frame[j, column] * float(stretch - 1)
            change -= float(shift) if column == p else 0
            for j in range(p):
                frame[j, column] = (frame[j, column] + move[j] * change) / size
