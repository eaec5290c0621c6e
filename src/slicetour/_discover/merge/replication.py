"""A doubtful feature stays only if the search finds it again, each time that the rows are shuffled and dithered anew.

A real table has many places that are only just strong enough, and chance decides which of them one search lights on.
So it does with the outline of a valley between clusters.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..._threads import spread_seeded
from ..candidate import Detection
from ..rows.table import SearchedRows
from .distinct import is_same
from .feature import Feature

_REPLICATIONS = 2
# A feature is beyond doubt with a smaller log p, and if it is a hole, with this contrast and less than this size.
_SURE, _EMPTY, _WIDE = -18.0, 20.0, 0.02

Search = Callable[[SearchedRows, list[Detection], np.random.Generator], list[Feature]]


def replicated(
    features: Sequence[Feature], table: SearchedRows, search: Search, rng: np.random.Generator
) -> list[Feature]:
    """`search` looks again for the likes of some detections from one set of columns."""
    # Probes miss even a clear ball in many columns now and then, so that has a spare search.
    needed = {each: _REPLICATIONS for each in features if is_doubtful(each)}
    spare = {each: int(len(each.columns) > 3) for each in needed}
    while alive := [each for each in needed if needed[each] and spare[each] >= 0]:
        sets = {own.columns: [each.found for each in alive if each.columns == own.columns] for own in alive}
        found = spread_seeded(partial(search, table.redrawn(rng)), list(sets.values()), rng)
        again = dict(zip(sets, found, strict=True))
        for each in alive:
            came = any(is_same(each, other) for other in again[each.columns])
            (needed if came else spare)[each] -= 1
    return [each for each in features if not needed.get(each)]


def is_doubtful(feature: Feature) -> bool:
    """The search of one column leaves nothing to chance."""
    is_valley = feature.kind == "hole" and feature.region.rank == len(feature.columns)
    is_valley &= feature.contrast < _EMPTY or feature.size > _WIDE
    return len(feature.columns) > 1 and feature.period is None and (feature.log_p > _SURE or is_valley)
