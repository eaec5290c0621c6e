"""A doubtful feature stays only if it is found and kept again when the rows are shuffled and dithered anew.

A real table has many places that are only just strong enough, and chance decides which of them one search lights on.
So it does with the outline of a valley between clusters, or of a gentle rise.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..._threads import spread_seeded
from ..candidate import Detection
from ..rows.table import SearchedRows
from .distinct import is_same, preference
from .feature import Feature
from .removal import Removal

# The times that it must come again: at first, and once any feature has failed to, which shows that chance is at work.
_AT_FIRST, _AFTER_A_FAILURE = 2, 5
# A feature is beyond doubt with a smaller log p, unless it is a hole that is no void, or a small grain this faint.
_SURE, _FAINT, _SMALL = -18.0, 4.5, 0.1

Search = Callable[[SearchedRows, list[Detection], np.random.Generator], list[Feature]]


def replicated(
    features: Sequence[Feature], table: SearchedRows, search: Search, rng: np.random.Generator
) -> list[Feature]:
    """`search` looks again for the likes of some detections from one set of columns."""
    doubtful, came, missed = list(filter(is_doubtful, features)), Counter[Feature](), Counter[Feature]()
    # A search misses even a clear ball now and then, so one failure is forgiven.
    while alive := [
        each
        for each in doubtful
        if came[each] < (_AFTER_A_FAILURE if missed else _AT_FIRST) and missed[each] < 2
    ]:
        sets = {own.columns: [each.found for each in alive if each.columns == own.columns] for own in alive}
        redrawn = table.redrawn(rng)
        found = spread_seeded(partial(search, redrawn), list(sets.values()), rng)
        again, removal = dict(zip(sets, found, strict=True)), Removal(redrawn)
        for each in alive:
            same = min(
                (other for other in again[each.columns] if is_same(each, other)), key=preference, default=None
            )
            stronger = [other for other in features if preference(other) < preference(each)]
            (came if same and removal.adds_to(same, stronger) else missed)[each] += 1
    return [each for each in features if missed[each] < 2]


def is_doubtful(feature: Feature) -> bool:
    """The search of one column leaves nothing to chance."""
    if len(feature.columns) == 1 or feature.period is not None:
        return False
    is_valley = (
        feature.kind == "hole" and feature.region.rank == len(feature.columns) and not feature.is_a_void
    )
    is_rise = (
        feature.kind == "grain"
        and feature.contrast < _FAINT
        and feature.size < _SMALL
        and not feature.is_apart
    )
    return feature.log_p > _SURE or is_valley or is_rise
