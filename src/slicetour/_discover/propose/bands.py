"""Bands along one direction that are emptier or fuller than both flanks, on a ladder of widths."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..._threads import spans
from ..._types import Floats
from ..candidate import Kind, Patch
from ..region import Region
from ..rows.subspace import Subspace
from ..test.flanks import FLANKS, LEAST_CONTRAST
from ..test.likelihood import log_ratio

_MOST_CELLS, _MOST_BANDS, _STRETCHES_AT_ONCE = 8_192, 60, 8_192
# In interquartile ranges beyond the quartiles. What lies farther out is left to the mode tree.
_REACH = 10
# The evidence that is worth a test, beyond the logarithm of the number of places.
_FAINT = 3.0
_KINDS: tuple[Kind, Kind] = "hole", "grain"

_Cells = NDArray[np.int16]


def bands(space: Subspace, normal: Floats, fitted: float = 0.0) -> Iterator[Patch]:
    values = normal @ space.points
    least, lower, upper, greatest = np.quantile(values, [0, 0.25, 0.75, 1])
    span = max(least, lower - _REACH * (upper - lower)), min(greatest, upper + _REACH * (upper - lower))
    counts, edges = np.histogram(values, min(_MOST_CELLS, len(values)), span, weights=space.weights)
    totals, ends = np.append(0, np.cumsum(counts)), _stretches(len(counts))
    scores = np.hstack(
        [_scores(totals, ends[:, part], _FAINT + fitted) for part in spans(ends.shape[1], _STRETCHES_AT_ONCE)]
    )
    for kind, own in zip(_KINDS, scores, strict=True):
        for start, end in _apart(ends[2], ends[3], own):
            yield Patch(kind, Region.band(normal, edges[start], edges[end]), fitted)


@lru_cache(1)
def _stretches(cells: int) -> _Cells:
    """6 × k: where the wide and the narrow flank begin, where the band begins and ends, and where the flanks end."""
    widths = np.unique(np.geomspace(1, cells / 2, 50).astype(int))
    steps = np.array([-FLANKS[1], -FLANKS[0], 0, 1, 1 + FLANKS[0], 1 + FLANKS[1]])[:, None]
    ladder = (np.arange(0, cells - width + 1, 1 + width // 8) + steps * width for width in widths)
    return np.hstack([ends.clip(0, cells).astype(np.int16) for ends in ladder])


def _scores(totals: Floats, ends: _Cells, needed: float) -> Floats:
    """2 × k: the evidence for a hole and for a grain, or 0 where it is less than is needed."""
    sums = np.diff(totals.take(ends), axis=0)
    observed, scores = sums[2], np.zeros((2, ends.shape[1]))
    for own, sign, flank, reference in (
        (scores[0], -1, FLANKS[0], np.minimum(sums[1], sums[3])),
        (scores[0], -1, FLANKS[1], np.minimum(sums[0] + sums[1], sums[3] + sums[4])),
        (scores[1], 1, FLANKS[0], np.maximum(sums[1], sums[3])),
    ):
        # Pearson's statistic is quicker than the evidence, and never less.
        gaps = observed * flank - reference
        if not len(large := np.flatnonzero(gaps * np.abs(gaps) * sign > needed * flank * reference)):
            continue
        seen, expected = observed[large], reference[large] / flank
        evidence = log_ratio(seen, expected, reference[large]) - np.log(
            totals[-1] / np.maximum(seen, expected)
        )
        evidence *= ((seen + 0.5) / (expected + 0.5)) ** sign >= LEAST_CONTRAST
        # The whole cloud is fuller than what is beside it, and would hide every band within.
        own[large] = np.maximum(own[large], evidence * (evidence > needed) * (seen < 0.6 * totals[-1]))
    return scores


def _apart(starts: _Cells, ends: _Cells, scores: Floats) -> Iterator[tuple[int, int]]:
    """Stretches of cells, strongest first, that do not overlap."""
    order = np.flatnonzero(scores)
    order = order[np.argsort(-scores[order])]
    for _ in range(_MOST_BANDS):
        if not len(order):
            return
        start, end = starts[order[0]], ends[order[0]]
        yield start, end
        overlaps = np.minimum(ends[order], end) - np.maximum(starts[order], start)
        order = order[overlaps < np.maximum(ends[order] - starts[order], end - start) / 4]
