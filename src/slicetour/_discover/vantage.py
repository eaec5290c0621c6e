"""From where a finding is seen best: the plane, the thickness and the frame.

A view is judged as the eye judges it, by how far the rows within the outline differ from those just around it.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._data.sample import Sample, evenly_weighted
from .._data.scaling import squared_norms
from .._data.table import spaced_rows
from .._geometry import orthonormalise, random_planes
from .._result.spot import Spot, cross_section
from .._types import Floats, Singles

# Half of the picture's width, in the finding's own half-widths: with surroundings to compare, and without.
WIDE, _CLOSE = 3.0, 1.35
# The rows out to this many half-widths are a finding's surroundings.
_RING = 2.2
_THICKNESSES = np.array([1.3, 1, 0.75, 0.55, 0.35, 0.2, 0.1])
_RANDOM_PLANES, _MOST_ROWS = 16, 6_000
_FLAT, _FEWEST_IN_A_PATTERN, _CORE = 0.08, 20, 0.8


class Vantage(NamedTuple):
    """Lengths are those of the sample's columns after each is divided by its `unit`."""

    basis: Floats
    h: float
    middle: Floats
    extent: float
    unit: Floats
    clarity: float = np.inf  # in standard deviations


class _Nearby:
    """The observed and the expected rows around a finding, as p × k offsets from its centre."""

    def __init__(self, spot: Spot, sample: Sample) -> None:
        self._spot, given = spot, sample.details.weights
        self._observed = self._near(sample.points, None if given is None else given / given.mean())
        self._expected = self._near(spot.expected, None)

    def _near(self, points: Floats | Singles, weights: Floats | None) -> tuple[Floats, Floats]:
        spot, near = self._spot, np.ones(len(points), dtype=bool)
        for j, width in zip(spot.columns, spot.widths[list(spot.columns)], strict=True):
            near &= np.abs(points[:, j] - spot.center[j]) < _RING * width
        rows = np.flatnonzero(near)
        kept = rows[spaced_rows(len(rows), _MOST_ROWS)]
        each = len(rows) / max(len(kept), 1)
        return (points[kept] - spot.center).T, each * (
            np.ones(len(kept)) if weights is None else weights[kept]
        )

    def best_thickness(self, basis: Floats, unit: Floats, thickest: float) -> tuple[float, float]:
        """The thickness at which a plane shows the finding most clearly, and that clarity."""
        tried, matrix = thickest * _THICKNESSES, self._spot.matrix * unit
        forms = np.linalg.inv([cross_section(matrix, basis, h) for h in tried])
        counts = []
        for offsets, weights in (self._observed, self._expected):
            scaled = offsets / unit[:, None]
            x, y = basis.T @ scaled
            sliced = heights(scaled, basis) < tried[:, None]
            squares = forms.reshape(-1, 4) @ np.array([x * x, x * y, x * y, y * y])
            counts += [(sliced & part) @ weights for part in (squares < 1, squares < _RING**2)]
        clarities = _clarity(*counts) * (1 if self._spot.kind == "grain" else -1)
        # Thinner is sharper to the eye, for as long as it costs little evidence.
        best = np.flatnonzero(clarities >= clarities.max() - 0.1 * abs(clarities.max()))[-1]
        return float(tried[best]), float(clarities.max())


def _clarity(within: Floats, around: Floats, due_within: Floats, due_around: Floats) -> Floats:
    """The signed root of the deviance of the share of the rows around an outline that lie within it."""
    due = around * (due_within + 0.5) / (due_around + 1)
    deviance = sum(
        seen * np.log(np.maximum(seen, 1e-9) / np.maximum(mean, 1e-9))
        for seen, mean in ((within, due), (around - within, around - due))
    )
    signed: Floats = np.sign(within - due) * np.sqrt(2 * np.maximum(deviance, 0))
    return signed


def heights(offsets: Floats, basis: Floats) -> Floats:
    """Distances from the plane."""
    return np.sqrt(np.maximum(squared_norms(offsets) - squared_norms(basis.T @ offsets), 0))


def vantages(spot: Spot, sample: Sample, *, stretch: bool) -> tuple[Vantage, Vantage | None]:
    """The best view on two of the columns, and the best oblique one if the finding needs more than two.

    With `stretch`, the first may give each column a scale of its own.
    """
    body = evenly_weighted(sample, 20_000)
    nearby = _Nearby(spot, sample) if len(spot.columns) > 2 else None
    spare = [j for j in range(len(body)) if j not in spot.columns]
    pairs = combinations(spot.columns, 2) if len(spot.columns) > 1 else [(*spot.columns, spare[0])]
    upright = [_upright(spot, sample, body, list(pair), nearby, stretch) for pair in pairs]
    if nearby is None:
        return upright[0], None
    return max(upright, key=_by_clarity), max(_oblique(spot, body, nearby), key=_by_clarity)


def _by_clarity(vantage: Vantage) -> float:
    return vantage.clarity


def _frame(flat: Floats, center: Floats, halves: Floats, wanted: Floats) -> tuple[Floats, Floats]:
    """The middle and half-widths of the part of 2 × k rows that lies within `wanted` of a finding."""
    low, high = np.quantile(flat, [0.002, 0.998], axis=1)
    margin, own = 0.04 * (high - low), np.minimum(1.15 * halves, high - low)
    own[halves > 2 * (high - low)] = 0  # it has no end in this direction
    low = np.minimum(np.maximum(center - wanted, low - margin), center - own)
    high = np.maximum(np.minimum(center + wanted, high + margin), center + own)
    return (low + high) / 2, np.maximum((high - low) / 2, 1e-9)


def _upright(
    spot: Spot, sample: Sample, body: Floats, pair: list[int], nearby: _Nearby | None, stretch: bool
) -> Vantage:
    basis, widths, own = np.eye(len(body))[:, pair], spot.widths, list(spot.columns)
    middle, unit, h, clarity = spot.center.copy(), np.ones(len(body)), np.inf, np.inf
    if stretch and nearby:
        unit[:] = widths.max()  # so that a slice hardly limits a column that is not needed
        unit[own] = widths[own]
    if nearby:
        h, clarity = nearby.best_thickness(
            basis, unit, max(widths[j] / unit[j] for j in own if j not in pair)
        )
    seen = unit[pair] * np.sqrt(np.diag(cross_section(spot.matrix * unit, basis, h)))
    # Across a gap or a spike in one column, the eye needs more of the run on both sides.
    middle[pair], halves = _frame(body[pair], spot.center[pair], seen, seen * WIDE * (1 + (len(own) == 1)))
    extent = float(halves[np.isin(pair, own)].max())
    if stretch:
        unit[pair], extent = halves / WIDE, WIDE
    if nearby is None:
        every = heights((sample.points - spot.center).T / unit[:, None], basis).max()
        h = float(np.clip(1.01 * every, 1, 1e6))
    return Vantage(basis, h, middle / unit, extent, unit, clarity)


def _oblique(spot: Spot, body: Floats, nearby: _Nearby) -> Iterator[Vantage]:
    own, unit = list(spot.columns), np.ones(len(body))
    lift, shape = np.eye(len(body))[:, own], np.linalg.inv(spot.matrix[np.ix_(own, own)])
    axes = np.linalg.svd(shape)[0]
    planes = [axes[:, pair] for pair in combinations(range(len(own)), 2)]
    planes += [*orthonormalise(shape @ random_planes(np.random.default_rng(0), _RANDOM_PLANES, len(own)))]
    for plane in planes:
        basis = lift @ _facing(plane)
        h, clarity = nearby.best_thickness(
            basis, unit, float(np.linalg.norm(shape - plane @ plane.T @ shape, 2))
        )
        ellipse, center = cross_section(spot.matrix, basis, h), spot.center @ basis
        short, long = np.sqrt(np.linalg.eigvalsh(ellipse))
        wanted = np.full(2, long + (WIDE - 1) * short)
        middle, halves = _frame(basis.T @ body[:, :2_000], center, np.sqrt(np.diag(ellipse)), wanted)
        yield Vantage(basis, h, spot.center + basis @ (middle - center), float(halves.max()), unit, clarity)


def _facing(basis: Floats) -> Floats:
    """A fixed choice among the mirror images: the first column that an axis uses much points right, or up."""
    leading = np.argmax(np.abs(basis) > 0.3 * np.abs(basis).max(axis=0), axis=0)
    facing: Floats = basis * np.sign(basis[leading, [0, 1]])
    return facing


def principal_plane(rows: Floats) -> tuple[Floats, Floats]:
    """Of p × k rows, less the strays that only happen to be in a grain's window; and the rows that remain."""
    core = rows
    # One stray can outweigh a thin pattern's second axis, and would then lie in the plane. So they go first.
    for _ in range(3 * (rows.shape[1] >= _FEWEST_IN_A_PATTERN)):
        offsets = rows - core.mean(axis=1, keepdims=True)
        distances = np.sum(offsets * (np.linalg.pinv(np.cov(core), hermitian=True) @ offsets), axis=0)
        core = rows[:, distances <= np.quantile(distances, _CORE)]
    for _ in range(3):
        basis = np.linalg.eigh(np.cov(core))[1][:, :-3:-1]
        above = heights(rows - core.mean(axis=1, keepdims=True), basis)
        core = rows[:, above <= 2.5 * np.median(above)]
    return basis, core


def is_flat(rows: Floats) -> bool:
    """Whether a grain's rows lie on a plane, and so may draw a pattern there."""
    if rows.shape[1] < _FEWEST_IN_A_PATTERN or len(rows) < 3:
        return False
    variances = np.linalg.eigvalsh(np.cov(principal_plane(rows)[1]))
    return bool(variances[-3] < _FLAT**2 * variances[-2])


def face_on(spot: Spot, members: Floats, unit: Floats) -> Vantage:
    """The view of a flat pattern, whose k × p rows these are."""
    basis, core = principal_plane(((members - spot.center) / unit).T)
    half_width = float(np.sqrt(squared_norms(basis.T @ core).max()))
    h = max(1.1 * float(np.quantile(heights(core, basis), 0.9)), 0.02 * half_width)
    # Either side of a pattern may be its front. From this one, the word in the pollen data can be read.
    return Vantage(-_facing(basis), h, spot.center / unit, _CLOSE * half_width, unit)
