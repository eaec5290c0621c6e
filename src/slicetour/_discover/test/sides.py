"""A hole against the sectors of a shell around it.

Where the density is log-concave, Jensen's inequality puts at least the geometric mean of the sectors' densities
inside, whatever the slope. So that is the expected count. At an edge or in a bay one sector is as empty as the hole,
so the hole must be emptier than each of them too. A hole that just breaks the cloud's surface has one empty sector, but
unlike a bay it narrows towards that mouth, and so the lip around the mouth may stand in for it. A long hole may
reach the cloud's tails at both ends, and is then judged by its other sectors.
"""

from functools import cache

import numpy as np

from ..._types import Floats, Ints
from ..region import lengths_squared
from .likelihood import Contrast, log_ratio

LEAST_CONTRAST = 2.0
# The log likelihood ratio that the emptiest sector must give, times the columns: more of them make smaller sectors.
_ENCLOSED = 9.0
# Rings double in volume every so many steps. A hole takes up to a dozen, and its shell this many more.
_STEPS, _SIZES, _SHELLS = 4, 13, (5, 8)
_SECTORS_IN_A_PLANE = 8
# The cosines with the way downhill between which the lip lies, and the share of the walls' density that it needs.
_LIP, _FULL = np.array([0.2, 0.55]), 0.55
_VOLUMES = 2 ** ((np.arange(_SIZES + _SHELLS[-1]) - _SIZES // 2) / _STEPS)
_LADDER = np.array([(size, size + shell) for shell in _SHELLS for size in range(_SIZES)]).T


def reach(k: int) -> float:
    """The squared distance, in the hole's radii, up to which rows matter."""
    return float(_VOLUMES[-1] ** (2 / k))


def sides(offsets: Floats, weights: Floats) -> Contrast | None:
    """The best of a ladder of sizes near 1. The k × n offsets are in the hole's radii."""
    k, squares = len(offsets), lengths_squared(offsets)
    rows = np.flatnonzero(squares < reach(k))
    if len(rows) < 4 * k:
        return None
    squares, weights = squares.take(rows), weights.take(rows)
    rings = (
        np.ceil(np.log2(squares + 1e-30) * (_STEPS * k / 2) + _SIZES // 2)
        .clip(0, len(_VOLUMES) - 1)
        .astype(np.int64)
    )
    sectors, count, downhill = _sectors(offsets.take(rows, axis=1) / np.sqrt(squares + 1e-30))
    cells = np.bincount(rings * count + sectors, weights, len(_VOLUMES) * count)
    within = np.cumsum(cells.reshape(-1, count), axis=0)
    sizes, ends = _LADDER
    observed, walls = within[sizes].sum(axis=1), within[ends] - within[sizes]
    is_wall = np.ones(walls.shape, dtype=bool)
    if k > 2:
        on_lip = weights * (downhill > _LIP[0]) * (downhill < _LIP[1])
        lip = np.cumsum(np.bincount(rings, on_lip, len(_VOLUMES))) / _lip_share(k) / count
        lip, typical = lip[ends] - lip[sizes], np.sort(walls, axis=1)[:, k - 1 : k + 1].mean(axis=1)
        walls[:, k] = np.maximum(walls[:, k], (lip > _FULL * typical) * lip / 2)
        is_end = np.maximum(walls[:, 1:k], walls[:, k + 1 :]) < _FULL * typical[:, None]
        is_wall[:, 1:k] = is_wall[:, k + 1 :] = ~is_end
    exposure = count * _VOLUMES[sizes] / (_VOLUMES[ends] - _VOLUMES[sizes])
    # Half a row makes the logarithm of a count unbiased.
    closed, emptiest = is_wall.sum(axis=1), np.where(is_wall, walls, np.inf).min(axis=1)
    expected = exposure * closed / count * np.exp(np.sum(is_wall * np.log(walls + 0.5), axis=1) / closed)
    reference = closed**2 / np.sum(is_wall / (walls + 0.5), axis=1)
    is_enclosed = exposure * emptiest > LEAST_CONTRAST * observed
    is_enclosed &= log_ratio(observed, exposure * emptiest, emptiest) > _ENCLOSED / k
    j = int(np.argmax(log_ratio(observed, expected, reference) * is_enclosed))
    inside, around = rows[rings <= sizes[j]], rows[(rings > sizes[j]) & (rings <= ends[j])]
    size = _VOLUMES[sizes[j]] ** (1 / k)
    return Contrast(observed[j], expected[j], reference[j], inside, around, size) if is_enclosed[j] else None


@cache
def _lip_share(k: int) -> float:
    from scipy.special import betainc

    return float(np.diff(betainc(0.5, (k - 1) / 2, _LIP**2))[0] / 2)


def _sectors(directions: Floats) -> tuple[Ints, int, Floats]:
    """Each row's sector, their number, and each row's cosine with the way downhill.

    The sectors have equal volumes. One faces straight down the slope, and the others lie along the rows' own axes.
    """
    k, uphill = len(directions), directions.mean(axis=1)
    uphill /= np.linalg.norm(uphill) + 1e-30
    if k == 2:
        turns = (np.arctan2(directions[1], directions[0]) - np.arctan2(uphill[1], uphill[0])) / (2 * np.pi)
        sectors = np.round(turns * _SECTORS_IN_A_PLANE).astype(np.int64) % _SECTORS_IN_A_PLANE
        return sectors, _SECTORS_IN_A_PLANE, -uphill @ directions
    across = directions - np.outer(uphill, uphill @ directions)
    along = np.vstack([uphill, np.linalg.eigh(across @ across.T)[1].T[1:]]) @ directions
    return np.vstack([along, -along]).argmax(axis=0), 2 * k, -along[0]
