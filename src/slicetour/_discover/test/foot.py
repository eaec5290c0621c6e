"""A grain against the shells around it, whose densities are carried on inwards.

Carried on as a normal peak would, they give the expected count. Carried on as a power of the distance, they give the
most that a sharp peak, a ridge or a long tail could explain, and a grain must clearly exceed that too.
"""

from typing import NamedTuple

import numpy as np

from ..._types import Floats, Ints
from ..region import Region, lengths_squared
from .likelihood import Contrast, log_ratio

LEAST_CONTRAST, _SHOULDERS = 2.0, 1.15
FEWEST_MEMBERS = 15
_SHELLS = 6
# The shells together hold this many times the grain's rows, and at least so many rows.
_WIDTHS, _FEWEST_AROUND = (1.5, 5), 120


class _Carried(NamedTuple):
    smooth: Floats
    reference: Floats  # the count that it is worth
    # By the power law, the weight within a share r of the radius is scale × r ** power / power.
    scale: Floats
    power: Floats
    reach: Floats  # the weight up to the last shell


class _Profile(NamedTuple):
    rows: Ints  # nearest first
    squares: Floats
    totals: Floats  # the weight up to each

    @classmethod
    def of(cls, squares: Floats, weights: Floats, most: int) -> "_Profile":
        rows = np.argpartition(squares, most)[:most] if most < len(squares) else np.arange(len(squares))
        rows = rows[np.argsort(squares[rows])]
        return cls(rows, np.maximum(squares[rows], 1e-30), np.cumsum(weights[rows]))

    def carried_in(self, inside: Floats, width: float, k: int) -> "_Carried":
        """For balls of these weights."""
        around = np.minimum(np.maximum(width * inside, _FEWEST_AROUND), 0.8 * (self.totals[-1] - inside))
        ends = inside[:, None] + around[:, None] * np.linspace(0, 1, _SHELLS + 1)
        edges = np.interp(ends, self.totals, self.squares)
        edges /= edges[:, :1]
        logs = np.log(around[:, None] / _SHELLS / np.maximum(np.diff(edges ** (k / 2)), 1e-12))
        # The radii that halve each shell's volume.
        middles = ((edges[:, 1:] ** (k / 2) + edges[:, :-1] ** (k / 2)) / 2) ** (2 / k)
        smooth, _, leverage = _falling_line(middles, logs, k / (k + 2))
        at_edge, power, _ = _falling_line(np.log(middles) / 2, logs, 0)
        return _Carried(
            np.exp(np.minimum(smooth, 50)),
            around / (1 + leverage),
            k * np.exp(at_edge),
            k + power,
            ends[:, -1],
        )


def _falling_line(x: Floats, y: Floats, at: float) -> tuple[Floats, Floats, Floats]:
    """Least squares for each row, with no rise allowed: the value, the slope, and the leverage of the place."""
    offsets, lever = x - x.mean(axis=1, keepdims=True), at - x.mean(axis=1)
    variance = np.mean(offsets**2, axis=1) + 1e-30
    slope = np.minimum(np.mean(offsets * y, axis=1) / variance, 0)
    return y.mean(axis=1) + slope * lever, slope, lever**2 / variance


def has_shoulders(offsets: Floats, weights: Floats) -> bool:
    """Whether the outer two thirds of a band are fuller than a power law through its flanks. A cusp's are not."""
    squares = offsets**2
    inside, observed = weights[squares < 1].sum(), weights[(squares < 1) & (squares > 1 / 9)].sum()
    profile = _Profile.of(squares, weights, _rows_needed(int(np.sum(squares < 1))))
    if profile.totals[-1] < inside + _FEWEST_AROUND / 2:
        return False
    carried = profile.carried_in(np.array([inside]), _WIDTHS[0], 1)
    expected = float((carried.scale * -np.expm1(-np.log(3) * carried.power) / carried.power)[0])
    return bool(observed > _SHOULDERS * expected and log_ratio(observed, expected, carried.reference[0]) > 3)


def _rows_needed(members: int) -> int:
    return int(1.25 * ((1 + _WIDTHS[-1]) * members + _FEWEST_AROUND))


def foot(region: Region, points: Floats, weights: Floats, *, is_round: bool) -> Contrast | None:
    """The best of a ladder of sizes near that of the region."""
    squares, k = region.squares(points), region.rank
    members = max(int(np.sum(squares < 1)), FEWEST_MEMBERS)
    profile = _Profile.of(squares, weights, _rows_needed(3 * members))
    counts = np.unique(np.geomspace(max(members / 3, FEWEST_MEMBERS), 3 * members, 24).astype(np.int64))
    counts = counts[counts <= len(squares) // 2]
    if not len(counts):
        return None
    observed, best = profile.totals[counts - 1], None
    # Pieces grow into each other, so the shells are those of one ball with the same volume.
    as_a_ball = profile._replace(squares=region.volumes(profile.squares) ** (2 / k))
    for width in _WIDTHS:
        expected, reference, scale, power, reach = as_a_ball.carried_in(observed, width, k)
        most = np.maximum(scale / np.maximum(power, 1e-9), expected)
        # The shells of a long or bent region leave the cloud, and only the power law allows for that.
        expected, is_large = expected if is_round else most, observed > LEAST_CONTRAST * most
        j = int(np.argmax(log_ratio(observed, expected, reference) * is_large))
        inside, around, _ = np.split(profile.rows, [counts[j], np.searchsorted(profile.totals, reach[j])])
        size = np.sqrt(profile.squares[counts[j] - 1 : counts[j] + 1].mean())
        contrast = Contrast(observed[j], expected[j], reference[j], inside, around, size)
        if is_large[j] and (best is None or contrast.evidence > best.evidence):
            best = contrast
    return best


def stands_on_its_ridge(ball: Region, points: Floats, weights: Floats, around: Ints) -> bool:
    """Whether it clearly exceeds the geometric mean of the same ball before and behind it, which a slope leaves alone.

    The shells of a ball on a ridge, or on the cloud's edge, are mostly empty, and the rows around lie along one axis.
    """
    offsets = ball.offsets(points)
    squares = lengths_squared(offsets)
    spokes, near = offsets[:, around] / np.sqrt(squares[around]), np.flatnonzero(squares < 9)
    along = np.linalg.eigh(spokes @ spokes.T)[1][:, -1] @ offsets[:, near]
    before, behind = (weights[near] @ (squares[near] + 4 * side * along + 4 < 1) for side in (1, -1))
    return bool(weights[squares < 1].sum() > LEAST_CONTRAST * np.sqrt(before * behind))
