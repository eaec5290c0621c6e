"""Bands along one direction that are emptier or fuller than both flanks, on a ladder of widths."""

from collections.abc import Iterator

import numpy as np

from ..._types import Floats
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
    for kind in "hole", "grain":
        for start, end in _standing_out(counts, kind, _FAINT + fitted):
            yield Patch(kind, Region.band(normal, edges[start], edges[end]), fitted)


def _standing_out(counts: Floats, kind: Kind, needed: float) -> Iterator[tuple[int, int]]:
    """Stretches of cells, strongest first, that do not overlap."""
    totals, widths = (
        np.append(0, np.cumsum(counts)),
        np.unique(np.geomspace(1, len(counts) / 2, 50).astype(int)),
    )
    places = [np.arange(0, len(counts) - width + 1, 1 + width // 8) for width in widths]
    starts = np.concatenate(places)
    ends = starts + np.repeat(widths, [len(each) for each in places])
    observed, scores = totals[ends] - totals[starts], np.zeros(len(starts))
    sign = 1 if kind == "grain" else -1
    for flank in FLANKS if kind == "hole" else FLANKS[:1]:
        left = totals[starts] - totals.take(starts - flank * (ends - starts), mode="clip")
        right = totals.take(ends + flank * (ends - starts), mode="clip") - totals[ends]
        reference = np.maximum(left, right) if kind == "grain" else np.minimum(left, right)
        large = np.flatnonzero(((observed + 0.5) / (reference / flank + 0.5)) ** sign >= LEAST_CONTRAST)
        own, expected = observed[large], reference[large] / flank
        evidence = log_ratio(own, expected, reference[large]) - np.log(totals[-1] / np.maximum(own, expected))
        scores[large] = np.maximum(scores[large], evidence)
    # The whole cloud is fuller than what is beside it, and would hide every band within.
    order = np.flatnonzero((scores > needed) & (observed < 0.6 * totals[-1]))
    order = order[np.argsort(-scores[order])]
    for _ in range(_MOST_BANDS):
        if not len(order):
            return
        start, end = starts[order[0]], ends[order[0]]
        yield start, end
        overlaps = np.minimum(ends[order], end) - np.maximum(starts[order], start)
        order = order[overlaps < np.maximum(ends[order] - starts[order], end - start) / 4]
