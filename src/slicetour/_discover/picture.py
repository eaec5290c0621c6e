"""The slice that shows a finding best: its plane, its thickness and its zoom."""

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._data.rows import read_drop, sample_rows
from .._data.sample import Sample
from .._data.scaling import squared_norms
from .._geometry import orthonormalise, random_planes
from .._index.base import Index
from .._index.section import SectionIndex
from .._result.pursuit import Pursuit, new_pursuit
from .._result.record import Details, Framing
from .._result.significance import Significance
from .._search.driver import Outcome
from .._search.path import direct_route
from .._search.protocol import Scored
from .._types import Floats, Mask
from .window import Window

_PLANES, _SECTORS, _MOST_ROWS = 150, 8, 5_000
_BINS, _ROWS_IN_A_WALL = (3, 6), 150
_FLAT, _FEWEST_IN_A_PATTERN, _CORE = 0.15, 20, 0.8
# Half of the picture's width, in the finding's own half-widths: with surroundings to compare, and without.
_WIDE, _CLOSE = 3.0, 1.35


class View(NamedTuple):
    basis: Floats
    h: float
    extent: float


def best_view(window: Window, kind: str, sample: Sample) -> View:
    offsets = sample.points.T - window.centre[:, None]
    near = np.flatnonzero(squared_norms(offsets) < (_WIDE * window.semi_axes[0]) ** 2)
    near = near[:: 1 + len(near) // (10 * _MOST_ROWS)]
    weights = np.ones(len(near)) if sample.details.weights is None else sample.details.weights[near]
    offsets = offsets.take(near, axis=1)
    inside = (squared_norms(window.matrix @ offsets) < 1) & (weights > 0)
    if kind == "grain" and inside.sum() >= 5:
        return _across_grain(offsets, weights, inside)
    return _through_hole(window, offsets, weights)


def _upright(basis: Floats) -> Floats:
    """A fixed choice among the mirror images: the first column that an axis uses much points left, or down."""
    leading = np.argmax(np.abs(basis) > 0.3 * np.abs(basis).max(axis=0), axis=0)
    upright: Floats = -basis * np.sign(basis[leading, [0, 1]])
    return upright


def _heights(offsets: Floats, basis: Floats) -> Floats:
    """Distances from the plane."""
    return np.sqrt(np.maximum(squared_norms(offsets) - squared_norms(basis.T @ offsets), 0))


def _principal_plane(rows: Floats) -> tuple[Floats, Floats]:
    """Of p × k rows, less the strays that only happen to be in a grain's window; and the rows that remain."""
    core = rows
    # One stray can outweigh a thin pattern's second axis, and would then lie in the plane. So they go first.
    for _ in range(3 * (rows.shape[1] >= _FEWEST_IN_A_PATTERN)):
        offsets = rows - core.mean(axis=1, keepdims=True)
        distances = np.sum(offsets * (np.linalg.pinv(np.cov(core), hermitian=True) @ offsets), axis=0)
        core = rows[:, distances <= np.quantile(distances, _CORE)]
    for _ in range(3):
        basis = np.linalg.eigh(np.cov(core))[1][:, :-3:-1]
        heights = _heights(rows - core.mean(axis=1, keepdims=True), basis)
        core = rows[:, heights <= 2.5 * np.median(heights)]
    return basis, core


def is_flat(rows: Floats) -> bool:
    """Whether a grain's rows lie on a plane, and so may draw a pattern there."""
    if rows.shape[1] < _FEWEST_IN_A_PATTERN or len(rows) < 3:
        return False
    variances = np.linalg.eigvalsh(np.cov(_principal_plane(rows)[1]))
    return bool(variances[-3] < _FLAT**2 * variances[-2])


def _across_grain(offsets: Floats, weights: Floats, inside: Mask) -> View:
    basis, core = _principal_plane(offsets[:, inside])
    half_width = float(np.sqrt(squared_norms(basis.T @ core).max()))
    h = max(1.1 * float(np.quantile(_heights(core, basis), 0.9)), 0.02 * half_width)
    others = weights[~inside & (_heights(offsets, basis) < h)].sum() / weights[inside].sum()
    return View(_upright(basis), h, half_width * (_WIDE if others > 0.5 else _CLOSE))


def _through_hole(window: Window, offsets: Floats, weights: Floats) -> View:
    """The plane whose slice walls the hole in best on its barest side."""
    p, shape = len(window.centre), np.linalg.inv(window.matrix)
    rim = np.flatnonzero(squared_norms(window.matrix @ offsets) < 2.2**2)
    rim = rim[:: 1 + len(rim) // _MOST_ROWS]
    offsets, weights = offsets.take(rim, axis=1), weights[rim]
    axes = np.linalg.svd(shape)[0]
    principal = [axes[:, pair] for pair in combinations(range(p), 2)]
    views, scores = [], []
    for basis in [*principal, *orthonormalise(shape @ random_planes(np.random.default_rng(0), _PLANES, p))]:
        across = np.linalg.svd(shape - basis @ (basis.T @ shape), compute_uv=False)[p - 3]
        # A ball's empty disc displaces the most rows at this thickness; a little less keeps its edge sharp.
        h = 0.9 * float(across) * np.sqrt(1 - 2 / p)
        sliced = _heights(offsets, basis) < h
        flat, own = basis.T @ offsets[:, sliced], weights[sliced]
        sector = ((np.arctan2(flat[1], flat[0]) / (2 * np.pi) + 0.5) * _SECTORS).astype(np.intp) % _SECTORS
        # Within the outline, which is the hole's shadow. On a tilted plane, rows in front of it lie there.
        within = squared_norms(np.linalg.pinv(basis.T @ shape) @ flat) < 0.7
        walls = np.sort(np.bincount(sector[~within], own[~within], _SECTORS))
        scores.append(walls[:3].sum() - 2 * own[within].sum())
        long, short = np.linalg.svd(basis.T @ shape, compute_uv=False)
        views.append(View(_upright(basis), h, float(long + (_WIDE - 1) * short)))
    best = views[int(np.argmax(scores))]
    # Thinner is sharper, for as long as enough rows remain to draw the wall.
    heights = np.sort(_heights(offsets, best.basis))
    enough = heights[min(_ROWS_IN_A_WALL, len(heights) - 1)] if len(heights) else best.h
    return best._replace(h=float(np.clip(enough, best.h / 2, best.h)))


class _AlreadyTested(NamedTuple):
    """A finding was tested as it was found, and no other plane or thickness changes that."""

    answer: Significance

    def test(self, index: Index, sample: Sample, rng: np.random.Generator) -> Significance:
        return self.answer


def with_verdict(result: Pursuit, answer: Significance) -> Pursuit:
    return replace(result, details=replace(result.details, null=_AlreadyTested(answer), tests=[answer]))


def pursuit_of(window: Window, kind: str, sample: Sample) -> Pursuit:
    """A section pursuit about the finding, whose bins compare its slice with the projection of the same place."""
    basis, h, extent = best_view(window, kind, sample)
    drop = read_drop(sample, None)
    index = SectionIndex(
        sample_rows(sample, drop),
        h=h,
        radius=extent,
        center=window.centre,
        bins=_BINS,
        q=2,
        reference=None,
        eps=0,
    )
    in_slice = max(float(index.bins_at(basis).inside.sum()), 1)
    index = index.replace(kind=kind, eps=0.5 / np.sqrt(in_slice * _BINS[0] * _BINS[1]))
    # The way there starts from a plane that hides it.
    others = random_planes(np.random.default_rng(0), 12, len(basis))
    values = index(np.concatenate([others, basis[None]]))
    start, best = Scored(others[values[:-1].argmin()], values[:-1].min()), Scored(basis, values[-1])
    # A flat pattern can score less face-on than edge-on, where its few rows fill fewer bins.
    route = direct_route(index, start, best) if start.value < best.value else [start, best]
    details = Details(drop, "finding", framing=Framing(window.centre, extent))
    return new_pursuit(Outcome(route, [], 0), sample, index, details)
