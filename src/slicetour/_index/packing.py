"""A numba kernel that does what a `RowRule` and `normalised` do to a streamed chunk, in one visit.

NumPy takes a dozen visits for it, which would be most of the cost of a pass.
"""

import numpy as np

from .._data.scaling import FAR
from .._types import Floats, Mask, Singles
from .kernel import BLOCK, compiled


def _pack_rows(
    values: Floats,
    shift: Floats,
    factors: Floats,
    mixing: Floats,
    reach: float,
    center: Floats,
    radius: float,
    kept: Mask,
    packed: Singles,
) -> int:
    """Scale p × k `values` in place, and write the rows that stay `kept` to `packed`. Returns their number.

    `mixing` is empty if the columns are only scaled.
    """
    p, count, per_radius = len(center), 0, 1 / radius
    mixed, sums, chosen = np.empty((p, BLOCK)), np.empty(BLOCK), np.empty(BLOCK + 1, np.uintp)
    for start in range(0, values.shape[1], BLOCK):
        size = min(BLOCK, values.shape[1] - start)
        sums[:] = 0
        for j in range(len(values)):
            column, origin, factor = values[j, start:], shift[j], factors[j]
            for i in range(size):
                sums[i] += 0 * column[i]  # NaN for a gap
                column[i] = min(max((column[i] - origin) * factor, -1e140), 1e140)
        for q in range(p):
            column = mixed[q] if len(mixing) else values[q, start:]
            for j in range(len(mixing)):
                source, share = values[j, start:], mixing[j, q]
                for i in range(size):
                    column[i] = share * source[i] + (column[i] if j else 0)
            for i in range(size):
                sums[i] += column[i] * column[i]
        found, own = 0, kept[start:]
        for i in range(size):
            own[i] &= sums[i] <= reach * reach
        for i in range(size):
            chosen[np.uintp(found)] = i
            found += own[i]
        for q in range(p):
            column, target, origin = (
                mixed[q] if len(mixing) else values[q, start:],
                packed[q, count:],
                center[q],
            )
            for i in range(size):
                sums[i] = min(max((column[i] - origin) * per_radius, -FAR), FAR)
            for i in range(found):
                target[i] = sums[chosen[i]]
        count += found
    return count


pack_rows = compiled(_pack_rows, nogil=True, error_model="numpy")
