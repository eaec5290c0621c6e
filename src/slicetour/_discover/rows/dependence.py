"""Rows that are not independent: the user's groups, a chain's stretches, and the keys of a join."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ..._types import Floats, Ints
from .ties import without_strays

_ROWS_FOR_JOINS, _MOST_JOINED_COLUMNS = 20_000, 30
# Rows share their values this many times as often as they have values that are next to each other.
_TOGETHER = 5


@dataclass(frozen=True, eq=False)
class Units:
    """Sets of rows that are independent of each other, though the rows within one are not."""

    numbers: Ints  # for each row
    columns: frozenset[int] | None = None  # those in which the rows depend on each other; None for all
    has_episodes: bool = False  # they were guessed, and a long stay in one place may be real

    def of_rows(self, rows: Ints) -> "Units":
        return replace(self, numbers=self.numbers[rows])

    def design_effect(self, weights: Floats, rows: Ints) -> float:
        """The variance between units of these rows' weight, over that of a plain count (Kish)."""
        totals = np.bincount(self.numbers, weights)
        own = np.bincount(self.numbers[rows], weights[rows], len(totals))
        shares = totals / totals.sum()
        residuals = own - shares * own.sum()
        binomial = own.sum() * (1 - own.sum() / totals.sum())
        return float(residuals @ residuals / max(float(binomial * (1 - shares @ shares)), 1e-12))


def joins(columns: Floats) -> list[Units]:
    """Sets of columns whose values repeat together, as those of a shop do in a table of its sales."""
    codes = dict[int, Ints]()
    for j, column in enumerate(columns[:, :_ROWS_FOR_JOINS]):
        distinct, ranks = np.unique(column, return_inverse=True)
        if 2 < len(distinct) < len(column) / 2 and len(codes) < _MOST_JOINED_COLUMNS:
            codes[j] = np.where(np.isnan(column), -1, ranks)
    sets = [{j} for j, ranks in codes.items() if _is_a_key(columns[j, :_ROWS_FOR_JOINS], ranks)]
    for a, b in combinations(codes, 2):
        if _repeat_together(codes[a], codes[b]):
            linked = [each for each in sets if each & {a, b}]
            sets = [each for each in sets if each not in linked] + [{a, b}.union(*linked)]
    return [Units(keys_of(columns[sorted(each)]), frozenset(each)) for each in sets]


def _is_a_key(column: Floats, ranks: Ints) -> bool:
    """Whether most rows repeat values that are unevenly spaced, which rounding would not make them."""
    distinct, counts = np.unique(column[ranks >= 0], return_counts=True)
    usual = without_strays(counts, 0.02)  # heaped answers, such as incomes, have more
    gaps, counts = np.diff(distinct[usual]), counts[usual][1:-1]
    if len(gaps) < 10:
        return False
    evenness = np.minimum(gaps[1:], gaps[:-1]) / np.maximum(gaps[1:], gaps[:-1])
    return bool(np.median(counts) > 1 and np.average(evenness < 0.3, weights=np.sqrt(counts)) > 0.3)


def _repeat_together(first: Ints, second: Ints) -> bool:
    both = (first >= 0) & (second >= 0)
    width = int(second.max()) + 3
    cells, counts = np.unique(first[both] * width + second[both] + 1, return_counts=True)
    if counts[counts > 1].sum() < both.sum() / 2 or len(cells) < 3:
        return False

    def beside(step: int) -> Ints:
        places = np.minimum(np.searchsorted(cells, cells + step), len(cells) - 1)
        return np.where(cells[places] == cells + step, counts[places], 0)

    # One column that is a function of the other has its neighbours on the diagonal.
    neighbours = np.max([beside(a * width + b) for a in (-1, 0, 1) for b in (-1, 0, 1) if a or b], axis=0)
    # Two columns that each favour round numbers have full cells among empty ones too.
    by_chance = (
        np.bincount(first[both])[cells // width] * np.bincount(second[both])[cells % width - 1] / both.sum()
    )
    usual = np.maximum(neighbours, by_chance)
    return bool(np.average(counts - 1 > _TOGETHER * usual, weights=np.sqrt(counts) * (counts > 1)) > 0.5)


def keys_of(columns: Sequence[Floats] | Floats) -> Ints:
    """A number from 0 on for each different row."""
    keys = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        keys = np.unique(keys * len(keys) + np.unique(column, return_inverse=True)[1], return_inverse=True)[1]
    return keys
