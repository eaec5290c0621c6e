"""Bands along one direction that are emptier or fuller than both flanks, on a ladder of widths."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from ..._types import Floats, Ints
from ..candidate import Kind, Patch
from ..region import Region
from ..rows.subspace import Subspace
from ..test.flanks import FLANKS, LEAST_CONTRAST
from ..test.likelihood import log_ratio

_MOST_CELLS, _MOST_BANDS = 8_192, 60
# In interquartile ranges beyond the quartiles. What lies farther out is left to the mode tree.
_REACH = 10
# The evidence that is worth a test, beyond the logarithm of the number of places.
_FAINT = 3.0


def bands(space: Subspace, normal: Floats, fitted: float = 0.0) -> Iterator[Patch]:
    values = normal @ space.points
    least, lower, upper, greatest = np.quantile(values, [0, 0.25, 0.75, 1])
    span = max(least, lower - _REACH * (upper - lower)), min(greatest, upper + _REACH * (upper - lower))
    counts, edges = np.histogram(values, min(_MOST_CELLS, len(values)), span, weights=space.weights)
    totals, ends = np.append(0, np.cumsum(counts)), _stretches(len(counts))
    sums = np.diff(totals.take(ends), axis=0)
    observed, lefts, rights = sums[2], (sums[1], sums[0] + sums[1]), (sums[3], sums[3] + sums[4])
    for kind in "hole", "grain":
        references = np.minimum(lefts, rights) if kind == "hole" else [np.maximum(lefts[0], rights[0])]
        for start, end in _standing_out(kind, ends[2:4], observed, references, totals[-1], _FAINT + fitted):
            yield Patch(kind, Region.band(normal, edges[start], edges[end]), fitted)


@lru_cache(1)
def _stretches(cells: int) -> Ints:
    """6 × k: where the wide and the narrow flank begin, where the band begins and ends, and where the flanks end."""
    widths = np.unique(np.geomspace(1, cells / 2, 50).astype(int))
    places = [np.arange(0, cells - width + 1, 1 + width // 8) for width in widths]
    steps = np.array([-FLANKS[1], -FLANKS[0], 0, 1, 1 + FLANKS[0], 1 + FLANKS[1]])
    ends: Ints = np.concatenate(places) + np.outer(steps, np.repeat(widths, [len(each) for each in places]))
    return ends.clip(0, cells)


def _standing_out(
    kind: Kind, stretches: Ints, observed: Floats, references: Iterable[Floats], total: float, needed: float
) -> Iterator[tuple[int, int]]:
    """Stretches of cells, strongest first, that do not overlap."""
    (starts, ends), scores, sign = stretches, np.zeros(len(observed)), 1 if kind == "grain" else -1
    for flank, reference in zip(FLANKS, references, strict=False):
        # Pearson's statistic is quicker than the evidence, and never less.
        gaps = observed * flank - reference
        large = np.flatnonzero(gaps * np.abs(gaps) * sign > needed * flank * reference)
        own, expected = observed[large], reference[large] / flank
        evidence = log_ratio(own, expected, reference[large]) - np.log(total / np.maximum(own, expected))
        evidence *= ((own + 0.5) / (expected + 0.5)) ** sign >= LEAST_CONTRAST
        scores[large] = np.maximum(scores[large], evidence)
    # The whole cloud is fuller than what is beside it, and would hide every band within.
    order = np.flatnonzero((scores > needed) & (observed < 0.6 * total))
    order = order[np.argsort(-scores[order])]
    for _ in range(_MOST_BANDS):
        if not len(order):
            return
        start, end = starts[order[0]], ends[order[0]]
        yield start, end
        overlaps = np.minimum(ends[order], end) - np.maximum(starts[order], start)
        order = order[overlaps < np.maximum(ends[order] - starts[order], end - start) / 4]
