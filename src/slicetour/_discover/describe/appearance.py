"""Whether a plain plot shows a feature."""

from itertools import combinations

import numpy as np

from ..candidate import Patch
from ..cover import cover, ellipsoid
from ..merge.feature import Feature
from ..rows.subspace import Subspace
from ..rows.table import SearchedRows
from ..test.confirm import confirm
from ..test.likelihood import log_ratio
from ..test.two_samples import LEAST_CONTRAST

# A plot shows a feature that matches the rows in its place there this well (F1).
_OWNS_ITS_PLACE = 0.6
_MOST_ROWS, _PAIRS_TRIED = 20_000, 3


def is_hidden(feature: Feature, table: SearchedRows) -> bool:
    """Whether its shadow shows in no pair of columns. Those in which it covers the fewest other rows are tried."""
    if feature.is_speck and len(feature.columns) > 2:
        return True
    if feature.is_plain:
        return False
    values = table.values[:, :_MOST_ROWS]
    columns = range(len(values)) if len(values) <= 8 else feature.columns

    def covered(pair: tuple[int, int]) -> float:
        own = feature.points[list(pair)]
        own, others = own[:, np.isfinite(own).all(axis=0)], values[list(pair), :5_000]
        if 2 * own.shape[1] < feature.points.shape[1] or own.shape[1] < 3:
            return np.inf
        return float(ellipsoid(own).holds(others).sum() / max(int(np.isfinite(others).all(axis=0).sum()), 1))

    shares = {pair: covered(pair) for pair in combinations(columns, 2)}
    pairs = [pair for pair in sorted(shares, key=shares.__getitem__)[:_PAIRS_TRIED] if shares[pair] < np.inf]
    spaces = (Subspace.of(table, pair, _MOST_ROWS) for pair in pairs)
    return not any(space and _shows(feature, space, table) for space in spaces)


def _shows(feature: Feature, space: Subspace, table: SearchedRows) -> bool:
    own = space.matrix @ (feature.points[list(space.columns)] - space.origin[:, None])
    shadow = ellipsoid(own[:, np.isfinite(own).all(axis=0)])
    if table.firsts is not None:
        first, inside = table.firsts[space.rows], shadow.holds(space.points)
        observed, reference = first @ inside, (space.weights - first) @ inside
        expected = reference * first.sum() / (space.total - first.sum())
        is_large = max(observed, expected) > LEAST_CONTRAST * min(observed, expected)
        return bool(is_large and log_ratio(observed, expected, reference) > np.log(len(first)))
    if feature.kind == "grain":
        members = np.flatnonzero(
            feature.region.holds(table.values[list(feature.columns)].take(space.rows, axis=1))
        )
        if len(members) > 4 and cover(space.points, members).match > _OWNS_ITS_PLACE:
            return True
    else:  # the rows that it lacks would have made its shadow twice as dark
        missing = (feature.expected - feature.observed) * space.total / space.share
        if missing > space.weights @ shadow.holds(space.points):
            return True
    found = confirm(space, Patch(feature.kind, shadow), 1)
    # What shows there must not be some much larger thing.
    share = abs(found.observed - found.expected) / space.total if found else np.inf
    return share < 3 * abs(feature.observed - feature.expected)
