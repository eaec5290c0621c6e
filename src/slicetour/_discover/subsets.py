"""Which subsets of three or four columns deserve a full search.

Each is screened in about a millisecond: the ranks of its columns are sphered and counted on a coarse grid.
"""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from .._threads import spans, spread
from .._types import Floats, Ints, Singles
from . import grid_kernel
from .background import normal_scores
from .scan import GRAIN, HOLE
from .space import Rows
from .steps import Steps

# Up to this many columns, all are searched together too.
MOST_TOGETHER = 8
# Every subset of four is screened if there are at most this many, which is so up to 24 columns.
_MOST_QUADRUPLES = 11_000
_SCREENED_ROWS = 60_000
# A box two cells wide holds this many rows at a typical place, and the grid reaches this many deviations.
_ROWS_IN_BOX, _TYPICAL_DISTANCE, _REACH = 100, 1.3, 2.7
# In standard deviations. Up to about 5 come by chance.
_FAINT, _PLAIN = 5.0, 6.5
_SECOND_LOOKS = 120


class Screening(NamedTuple):
    chosen: list[tuple[int, ...]]
    family: int  # the subsets that the choice could have fallen on
    note: str


class _Grid:
    def __init__(self, k: int, rows: float) -> None:
        from scipy.special import ndtr

        density = rows * (2 * np.pi) ** (-k / 2) * np.exp(-(_TYPICAL_DISTANCE**2) / 2)
        self.cell = min(0.5 * (_ROWS_IN_BOX / density) ** (1 / k), 0.6)
        self.k, self.side = k, 2 * int(np.ceil(_REACH / self.cell))
        edges = ndtr((np.arange(1, self.side) - self.side / 2) * self.cell)
        shares = np.diff(edges, prepend=0, append=1)
        self.normal: Singles = rows * reduce(np.multiply.outer, [shares] * k).astype(np.float32).ravel()
        self.means = {width: grid_kernel.box_sums(self.normal, k, self.side, width) for width in (1, 2, 3)}
        self.boxes = {width: self._boxes(width) for width in self.means}

    def _boxes(self, width: int) -> Ints:
        """Those that have a box on every side, and that are near enough to the middle to hold rows."""
        starts = np.indices([self.side] * self.k).reshape(self.k, -1)
        fits = ((starts >= width) & (starts + 2 * width <= self.side)).all(axis=0)
        return np.flatnonzero(
            fits & (np.linalg.norm(starts + (width - self.side) / 2, axis=0) * self.cell < _REACH)
        )


class _Screen:
    def __init__(self, tables: Sequence[Rows], signs: Sequence[int], rng: np.random.Generator) -> None:
        everything = range(len(tables[0].sample.columns))
        parts = [rows.guide(everything, rng)[:, :_SCREENED_ROWS] for rows in tables]
        scores = normal_scores(np.hstack(parts), rng)
        self._correlation: Floats = np.atleast_2d(np.corrcoef(scores))
        ends = np.cumsum([part.shape[1] for part in parts])[:-1]
        self._tables = [part.astype(np.float32, order="C") for part in np.split(scores, ends, axis=1)]
        self.rows = self._tables[0].shape[1]
        self._grids = {k: _Grid(k, min(part.shape[1] for part in parts)) for k in (3, 4)}
        self._signs = float(HOLE in signs), float(GRAIN in signs)

    def scores(self, subsets: Ints, turn: int = 0) -> Floats:
        """Each `turn` but 0 lays the grid another way."""
        grid = self._grids[subsets.shape[1]]
        variances, axes = np.linalg.eigh(self._correlation[subsets[:, :, None], subsets[:, None, :]])
        matrices = axes / np.sqrt(np.maximum(variances, 1e-6))[:, None] @ axes.transpose(0, 2, 1) / grid.cell
        if turn:
            matrices = (
                np.linalg.qr(np.random.default_rng(turn).standard_normal((grid.k, grid.k)))[0] @ matrices
            )
        return np.array(
            [self._score(grid, *each) for each in zip(subsets, matrices.astype(np.float32), strict=True)]
        )

    def _score(self, grid: _Grid, subset: Ints, matrix: Singles) -> float:
        counts = np.zeros((len(self._tables), len(grid.normal)), dtype=np.float32)
        for table, cells in zip(self._tables, counts, strict=True):
            grid_kernel.count_cells(table, subset, matrix, grid.side, cells)
        noise = self.rows / self._tables[1].shape[1] if len(counts) > 1 else 0.0
        best = 0.0
        for width, boxes in grid.boxes.items():
            shape = grid.k, grid.side, width
            means = (
                grid_kernel.box_sums(counts[1] * np.float32(noise), *shape) if noise else grid.means[width]
            )
            best = max(best, grid_kernel.strongest_box(counts[0], means, boxes, shape, self._signs, noise))
        return best

    def second_look(self, subset: tuple[int, ...]) -> float:
        """A grid can cut a feature in pieces, and a chance peak does not survive a turn of it."""
        return float(np.mean(sorted(self.scores(np.array([subset]), turn)[0] for turn in range(1, 7))[-3:]))


def screen(tables: Sequence[Rows], signs: Sequence[int], rng: np.random.Generator) -> Steps[Screening]:
    """`tables` is the data, and then the table that it is compared with, if any."""
    p = len(tables[0].sample.columns)
    if p == 3:
        return Screening([], 0, "")
    screener, scores = _Screen(tables, signs, rng), dict[tuple[int, ...], float]()
    triples, quadruples = comb(p, 3), comb(p, 4) if p > 4 else 0

    def score_all(subsets: list[tuple[int, ...]]) -> Steps[None]:
        for wave in spans(len(subsets), 256):
            yield len(scores) / (triples + min(quadruples, _MOST_QUADRUPLES))
            array = np.array(subsets[wave])
            found = spread(partial(_part, screener, array), spans(len(array), 32))
            scores.update(zip(subsets[wave], np.concatenate(found).tolist(), strict=True))

    yield from score_all(list(combinations(range(p), 3)))
    screened = f"all {triples:,} subsets of three columns"
    if quadruples > _MOST_QUADRUPLES:
        # A hole in four columns still dents each three of them.
        best = sorted(scores, key=scores.__getitem__, reverse=True)[: _MOST_QUADRUPLES // (p - 3)]
        grown = sorted({tuple(sorted((*triple, j))) for triple in best for j in range(p) if j not in triple})
        yield from score_all(grown)
        screened += f", and the {len(grown):,} of the {quadruples:,} of four that extend the best of those"
    elif quadruples:
        yield from score_all(list(combinations(range(p), 4)))
        screened += f" and all {quadruples:,} of four"
    best = sorted(scores, key=scores.__getitem__, reverse=True)[:_SECOND_LOOKS]
    scores = dict(zip(best, spread(screener.second_look, best), strict=True))
    # Where all columns are searched together, a subset must be plain to earn a search of its own.
    chosen, passed_over = _choose(
        scores, *((_PLAIN, 1 if p <= 6 else 4) if p <= MOST_TOGETHER else (_FAINT, 8))
    )
    note = f"Screened {screened}, on {screener.rows:,} rows, and searched {len(chosen) or 'none'} of them in full."
    if passed_over:
        note += f" At least {passed_over:,} more also stood out, less strongly: to search some, name them in columns=."
    return Screening(chosen, triples + quadruples, note)


def _part(screener: _Screen, subsets: Ints, part: slice) -> Floats:
    return screener.scores(subsets[part])


def _choose(
    scores: dict[tuple[int, ...], float], least: float, most: int
) -> tuple[list[tuple[int, ...]], int]:
    """The best subsets, and how many more stood out. One that nests with a much better one only echoes it."""
    promising = sorted(
        (each for each in scores if scores[each] > least), key=scores.__getitem__, reverse=True
    )
    chosen, passed_over = list[tuple[int, ...]](), 0
    for subset in promising:
        nested = (other for other in chosen if set(subset) < set(other) or set(other) < set(subset))
        if any(scores[subset] < 0.8 * scores[other] for other in nested):
            continue
        if len(chosen) < most:
            chosen.append(subset)
        else:
            passed_over += 1
    return chosen, passed_over
