"""Equal values, which a density cannot describe: rounding, piles at a limit, and copied rows."""

from typing import NamedTuple

import numpy as np

from ..._types import Floats, Ints, Mask

# A limit's value is a pile if it has this many times the rows of the values next to it.
_PILE, FEWEST_VALUES_WITH_A_PILE = 10, 20


class Untied(NamedTuple):
    values: Floats  # NaN for gaps and piles
    step: float  # the typical rounding; 0 if there is none
    piles: list[float]


def untied(column: Floats, rng: np.random.Generator) -> Untied:
    """Each value is spread over the step to which it was rounded (dithering). The rows are in random order."""
    from scipy.ndimage import median_filter

    present = np.flatnonzero(np.isfinite(column))
    ordered = np.sort(column[present])
    if len(ordered) < 2 or ordered[0] == ordered[-1]:
        return Untied(np.full(len(column), np.nan), 0, [])
    if (np.diff(ordered) == 0).mean() < 1e-3:
        return Untied(column, 0, [])
    distinct, which, counts = np.unique(column[present], return_inverse=True, return_counts=True)
    on_grid = without_strays(counts, 0.1)
    # The step is local, since a logarithm of rounded values has many, and a median, since a real gap must stay.
    gaps, steps = median_filter(np.diff(distinct[on_grid]), 5, mode="mirror"), np.zeros(len(distinct))
    steps[on_grid] = (np.append(gaps[0], gaps) + np.append(gaps, gaps[-1])) / 2
    # Evenly, not at random, so that the column's own histogram does not depend on the seed.
    order = np.argsort(which, kind="stable")
    places = (np.arange(len(order)) - (np.cumsum(counts) - counts)[which[order]] + 0.5) / counts[which[order]]
    shuffled = np.lexsort((rng.random(len(order)), which))
    values, piles = column.copy(), []
    values[present[shuffled]] += (places - 0.5) * steps[which[order]]
    for end, beside in (0, counts[1:6]), (-1, counts[-6:-1]):
        if len(distinct) >= FEWEST_VALUES_WITH_A_PILE and counts[end] > _PILE * beside.max():
            values[column == distinct[end]] = np.nan
            piles.append(float(distinct[end]))
    return Untied(values, float(np.median(steps[which]) * (len(distinct) < len(which) / 2)), piles)


def without_strays(counts: Ints, share: float) -> Mask:
    """Of a column's values, by their counts. Untied ones are left out if they have less than this share of the rows."""
    is_tied = counts > 1
    return is_tied if is_tied.sum() >= 5 and np.sum(~is_tied) < share * counts.sum() else counts > 0


def copies(columns: Floats) -> tuple[Ints, Ints]:
    """The first of each set of equal rows, and each row's set. Rows that rounding may have made equal stay apart."""
    n = columns.shape[1]
    keys = np.random.default_rng(0).uniform(1, 2, len(columns)) @ np.nan_to_num(np.clip(columns, -1e6, 1e6))
    if not (np.diff(np.sort(keys)) == 0).any():
        return np.arange(n), np.arange(n)
    _, firsts, which, repeats = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    by_chance = np.full(n, np.log(n))
    for column in columns:
        _, value, counts = np.unique(column, return_inverse=True, return_counts=True)
        by_chance += np.log(np.maximum(counts[value] - repeats[which] + 1, 1) / n)
    firsts, which = np.unique(
        np.where(by_chance < np.log(0.01), firsts[which], np.arange(n)), return_inverse=True
    )
    return firsts, which
