"""The numba kernel that moves and stretches one window."""

import math

import numpy as np
from numpy import float32 as f32

from .._jit import entry, inner, inner_sum
from .._types import Floats, Singles


@inner
def _evidence(seen: float, expected: float) -> float:
    """The Poisson log likelihood ratio: negative if there are too few."""
    evidence = (seen * math.log(seen / expected) if seen > 0 else 0.0) - seen + expected
    return evidence if seen > expected else -evidence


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
            evidence = sign * _evidence(float(seen), float(expected) + floor)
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
