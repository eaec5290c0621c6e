"""Evening out a column whose values are heaped, so that the heaps do not show again in every set of columns.

The rows keep their order, and take the values of a shaken copy of the column. So a small feature stays whole.
"""

from dataclasses import dataclass

import numpy as np

from ..._types import Floats
from ..region import Region


@dataclass(frozen=True, eq=False)
class Evening:
    width: float  # of the shaking
    before: Floats  # in rising order
    after: Floats

    @classmethod
    def of(cls, column: Floats, width: float) -> "Evening":
        before = np.sort(column[np.isfinite(column)])
        # Multiples of the golden ratio fill the width evenly, so the shaking adds no lumps of its own.
        shakes = np.arange(len(before)) * (np.sqrt(5) - 1) / 2 % 1 - 0.5
        return cls(width, before, np.sort(before + width * shakes))

    def applied(self, values: Floats) -> Floats:
        return np.asarray(np.interp(values, self.before, self.after))

    def undone(self, values: Floats) -> Floats:
        within = np.clip(values, self.after[0], self.after[-1])
        return np.asarray(np.interp(within, self.after, self.before) + values - within)

    def region_undone(self, region: Region, j: int) -> Region:
        """Each ellipsoid is moved and stretched along its column j, so that its two ends there are right."""
        reach = np.linalg.norm(np.linalg.inv(region.matrices)[:, j], axis=1)
        low, high = (self.undone(region.centers[:, j] + side * reach) for side in (-1, 1))
        centers, matrices = region.centers.copy(), region.matrices.copy()
        centers[:, j] = (low + high) / 2
        matrices[:, :, j] *= (2 * reach / np.maximum(high - low, 1e-3 * reach))[:, None]
        return Region(centers, matrices)
