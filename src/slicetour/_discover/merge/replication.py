"""A doubtful feature stays only if it is found and kept again, each time that the rows are shuffled and dithered anew.

A real table has many places that are only just strong enough, and chance decides which of them one search lights on.
So it does with the outline of a valley between clusters, or of a gentle rise.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..._threads import spread_seeded
from ..candidate import Detection
from ..rows.table import SearchedRows
from .distinct import is_same, preference
from .feature import Feature
from .removal import Removal

_REPLICATIONS = 2
# A feature is beyond doubt with a smaller log p, unless it is a hole that is no void, or a small grain this faint.
_SURE, _FAINT, _SMALL = -18.0, 4.5, 0.05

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
        redrawn = table.redrawn(rng)
        found = spread_seeded(partial(search, redrawn), list(sets.values()), rng)
        again, removal = dict(zip(sets, found, strict=True)), Removal(redrawn)
        for each in alive:
            same = min(
                (other for other in again[each.columns] if is_same(each, other)), key=preference, default=None
            )
            stronger = [other for other in features if preference(other) < preference(each)]
            (needed if same and removal.adds_to(same, stronger) else spare)[each] -= 1
    return [each for each in features if not needed.get(each)]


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
