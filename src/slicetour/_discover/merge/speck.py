"""Grains so small that a scatter plot draws them as one more dot, among dots that already touch."""

from itertools import combinations

import numpy as np

from ..._types import Floats
from ..rows.table import SearchedRows

# As shares of a column's range: the width of a dot or two, and the most that a speck has in its third column.
_DOT, _THIRD = 1 / 32, 1 / 8
# The rows in a square of that width that leave no paper to be seen.
_SOLID = 14


def is_speck(points: Floats, table: SearchedRows) -> bool:
    """`points` are some of its rows, p × k. One that is small in only two columns is what those two show."""
    if len(points) < 3 or not points.size:
        return False
    ordered = np.sort(points[:, :200], axis=1)
    low, high = ordered[:, ordered.shape[1] // 20], ordered[:, -1 - ordered.shape[1] // 20]
    shares = np.nan_to_num((high - low) / table.ranges, nan=np.inf)
    own = np.argsort(shares)[:3]
    if shares[own[:2]].prod() > _DOT**2 or shares[own[2]] > _THIRD:
        return False
    own = np.flatnonzero(shares < _THIRD)
    offsets = np.abs(table.values[own] - (low + high)[own, None] / 2) / table.ranges[own, None] / _DOT
    distances = (np.maximum(*pair) for pair in combinations(offsets, 2))
    return all(np.sum((each > 1) & (each < 2)) > _SOLID * (4**2 - 2**2) for each in distances)
