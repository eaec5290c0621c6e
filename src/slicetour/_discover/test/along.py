"""A small region against the rest of the tube that it sweeps along one smooth column.

All of the tube covers the same values of the other columns. So heaps, piles and joins in those cancel out.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from ..._types import Floats
from ..candidate import Kind
from ..region import Region, lengths_squared
from .likelihood import Contrast

# A fainter ball is mostly a chance stretch of something larger, and another seed would choose another.
LEAST_CONTRAST = 3.0


def along(
    kind: Kind, region: Region, sizes: Sequence[float], points: Floats, weights: Floats, lines: Floats
) -> Contrast | None:
    """The best of these sizes, and of the q × k `lines`."""
    offsets, test, contrasts = region.offsets(points), _hole if kind == "hole" else _grain, []
    squares = lengths_squared(offsets)
    for line, size in product((region.matrices[0] @ lines).T, sizes):
        places = line @ offsets / np.linalg.norm(line) / size
        if found := test(places, squares / size**2 - places**2, weights):
            contrasts.append(found._replace(size=size))
    return max(contrasts, key=lambda each: each.evidence, default=None)


def _hole(places: Floats, across: Floats, weights: Floats) -> Contrast | None:
    """Against its copies before and behind. A log-concave density has at least their geometric mean between them."""
    tube = np.flatnonzero(across < 1)
    copies = np.round(places[tube] / np.sqrt(1 - across[tube]) / 2)
    before, observed, behind = (weights[tube] @ (copies == k) for k in (-1, 0, 1))
    if min(before, behind) <= LEAST_CONTRAST * observed:
        return None
    expected, reference = np.sqrt(before * behind), 4 / (1 / before + 1 / behind)
    return Contrast(observed, expected, reference, tube[copies == 0], tube[np.abs(copies) == 1])


def _grain(places: Floats, across: Floats, weights: Floats) -> Contrast | None:
    """A lump of the other columns would be spread along the tube as the rows beside it are, or as a normal peak."""
    from scipy.special import ndtr

    tube, beside = np.flatnonzero(across < 1), np.sort(places[(across > 1) & (across < 4)])
    own, halves, masses = places[tube], np.sqrt(1 - across[tube]), weights[tube]
    is_inside = np.abs(own) < halves
    observed, reference = masses[is_inside].sum(), masses[~is_inside].sum()
    if not observed or not reference:
        return None
    mean, ends = np.average(own, weights=masses), np.array([-halves, halves])
    spread = np.sqrt(np.average((own - mean) ** 2, weights=masses))
    shares = ndtr((ends - mean) / spread), np.searchsorted(beside, ends) / (len(beside) + 1)
    share = max(np.average(high - low, weights=masses) for low, high in shares)
    expected = reference * share / (1 - share)
    is_large = observed > LEAST_CONTRAST * expected
    return Contrast(observed, expected, reference, tube[is_inside], tube[~is_inside]) if is_large else None
