"""The numba kernels that screen a subset of columns: count its rows on a grid, and compare neighbouring boxes."""

import math

import numpy as np
from numpy import float32 as f32

from ..._jit import entry
from ..._types import Ints, Singles

_BLOCK = 1024


@entry
def count_cells(scores: Singles, chosen: Ints, matrix: Singles, side: int, grid: Singles) -> None:
    """Add the rows to a flat grid of `side` cells a column. `matrix` maps the chosen columns to cells."""
    k, n = len(chosen), scores.shape[1]
    places, cells = np.empty(_BLOCK, f32), np.empty(_BLOCK, f32)
    middle, last, step = f32(side / 2), f32(side - 1), f32(side)
    for start in range(0, n, _BLOCK):
        size = min(_BLOCK, n - start)
        for i in range(size):
            cells[i] = 0
        for axis in range(k):
            for i in range(size):
                places[i] = middle
            for j in range(k):
                column, factor = scores[chosen[j], start:], matrix[axis, j]
                for i in range(size):
                    places[i] += factor * column[i]
            for i in range(size):
                place = np.floor(places[i])
                cells[i] = cells[i] * step + (f32(0) if place < 0 else last if place > last else place)
        for i in range(size):
            grid[np.uint32(cells[i])] += 1


@entry
def box_sums(grid: Singles, k: int, side: int, width: int) -> Singles:
    """Each entry becomes the sum of the box of `width` cells a column that starts there."""
    sums = grid
    for axis in range(k if width > 1 else 0):
        wider = sums.copy()
        for cell in range(1, width):
            shifted = sums[cell * side**axis :]
            for i in range(len(shifted)):
                wider[i] += shifted[i]
        sums = wider
    return sums


@entry
def strongest_box(
    grid: Singles,
    means: Singles,
    boxes: Ints,
    shape: tuple[int, int, int],
    noise: float,
) -> float:
    """The most standard deviations by which one of the boxes that start at `boxes` stands out.

    `shape` is the columns, the cells a column and the boxes' width. With `noise` 0, a box is compared with the boxes on
    each two opposite sides of it, so that slow misfit cancels.
    Otherwise it is compared with `means` alone, whose variance is `noise` times its mean.
    `means` are the box sums of what was expected.
    """
    k, side, width = shape
    seen, best = box_sums(grid, k, side, width), 0.0
    roots = np.empty(len(seen), f32)
    for i in range(len(seen)):
        roots[i] = math.sqrt((seen[i] + f32(1)) / (means[i] + f32(1)))
    for box in boxes:
        around = f32(1)
        if noise == 0:
            around, step = f32(0), width
            for _ in range(k):
                around += roots[box - step] * roots[box + step] / f32(k)
                step *= side
        gap = math.sqrt(around) - roots[box]
        best = max(best, gap * gap * (means[box] + 1))
    return 2 * math.sqrt(best / (1 + (noise or 0.5 / k)))
