"""The index of a model: points laid on the plane itself, against one labelled sample of the ball."""

import numpy as np

from ..._geometry import align, orthonormalise, planes_through, random_planes
from ..._index.base import Hints
from ..._index.grid import Grid
from ..._index.painted import PaintedIndex
from ..._index.row_store import Packed, Query
from ..._threads import spans
from ..._types import Floats, Mask
from ..adapter.readout import ClassReadout
from ..painting.pixels import BallRegions, discs

_RINGS, _SECTORS = 5, 10
_GRID = Grid(False, (_RINGS, _SECTORS), np.linspace(0, 1, _RINGS + 1))
# A bin with few of the ball's points leans on the overall share as if it had this many more.
_PRIOR_POINTS = 20
_POINTS_PER_BATCH, _SEEDED_PLANES = 100_000, 200


def sunflower(count: int) -> tuple[Floats, Floats]:
    """Points on the unit disc and their shares of its area. They are denser in the middle, for small regions."""
    edges = np.linspace(0, 1, count + 1) ** 0.75
    radii, angles = (edges[1:] + edges[:-1]) / 2, np.arange(count) * np.pi * (3 - np.sqrt(5))
    return np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=1), np.diff(edges**2)


class ModelIndex(PaintedIndex):
    """The share of a full disc that the target fills on the plane, beyond what it fills in the projection.

    With kind="grain", it is the share that the target leaves free instead.
    """

    def __init__(
        self,
        readout: ClassReadout,
        target: int,
        ball: tuple[Floats, Mask],
        members: Floats,
        *,
        leads: Floats,
        points_per_plane: int,
        kind: str,
        h: float,
        radius: float,
        anchor: Floats,
    ) -> None:
        p = len(anchor)
        super().__init__(h=h, radius=radius, center=np.zeros(p), anchor=anchor, kind=kind)
        self._label, self._target = readout, target
        points, is_target = ball
        self._ball = Packed.of(points.T / radius), Packed.of(points[is_target].T / radius)
        self._members, self._leads = members, leads
        self._disc, self._areas = sunflower(points_per_plane)
        self._compass = random_planes(np.random.default_rng(0), 1, p)[0]

    def __repr__(self) -> str:
        return f"Model index for {self._label.classes[self._target]!r}, with {len(self._disc):,} points on each plane"

    @property
    def goal(self) -> str:
        return f"the region of {self._label.classes[self._target]!r}"

    @property
    def regions(self) -> BallRegions:
        return BallRegions(self._label, self._target, self.anchor, self.radius)

    @property
    def hints(self) -> Hints:
        return Hints(source="model", uses_h=False, promising=self._promising, key_lines=self._key_lines)

    def score(self, planes: Floats) -> Floats:
        # One fixed orientation for each plane, so that the value does not depend on the turn within it.
        planes = align(self._compass, planes)
        groups = spans(len(planes), max(1, _POINTS_PER_BATCH // len(self._disc)))
        return np.concatenate([self._score_group(planes[group]) for group in groups])

    def _ask(self, planes: Floats) -> tuple[Floats, Floats, Mask]:
        """Lay points on the planes: the discs' sizes, the points in two dimensions, and which are the target."""
        middles, sizes = discs(planes, self.anchor, self.radius)
        flat = sizes[:, None, None] * self._disc
        points = middles[:, None] + self.radius * flat @ planes.transpose(0, 2, 1)
        is_target, cut = np.zeros(points.shape[:2], dtype=bool), sizes > 0
        labels = self._label(points[cut].reshape(-1, len(self.anchor)))
        is_target[cut] = (labels == self._target).reshape(-1, len(self._disc))
        return sizes, flat, is_target

    def _score_group(self, planes: Floats) -> Floats:
        m, (sizes, flat, is_target) = len(planes), self._ask(planes)
        ring = np.minimum((np.hypot(flat[..., 0], flat[..., 1]) * _RINGS).astype(np.intp), _RINGS - 1)
        sector = ((np.arctan2(self._disc[:, 1], self._disc[:, 0]) / (2 * np.pi) + 0.5) * _SECTORS).astype(
            np.intp
        )
        bins = (np.arange(m)[:, None] * _RINGS + ring) * _SECTORS + sector % _SECTORS
        surplus = (
            (is_target - self._projected_share(planes).ravel()[bins]) * self._areas * sizes[:, None] ** 2
        )
        per_bin = np.bincount(bins.ravel(), surplus.ravel(), m * _RINGS * _SECTORS).reshape(m, -1)
        values: Floats = np.maximum(per_bin if self.settings["kind"] == "hole" else -per_bin, 0).sum(axis=1)
        return values

    def _projected_share(self, planes: Floats) -> Floats:
        query = Query(planes, self.center, 0.0, _GRID)
        everything, target = (_GRID.fold(store.count(query)).sum(axis=1) for store in self._ball)
        share: Floats = (target + _PRIOR_POINTS * self._ball[1].n / self._ball[0].n) / (
            everything + _PRIOR_POINTS
        )
        return share

    def _key_lines(self, planes: Floats) -> Floats:
        """The long axis of the region that is sought."""
        _, flat, is_target = self._ask(planes)
        offsets = flat - (self.anchor @ planes)[:, None] / self.radius
        weights = (is_target == (self.settings["kind"] == "hole")) * self._areas
        axes = np.linalg.eigh(np.einsum("mk,mki,mkj->mij", weights, offsets, offsets))[1]
        lines: Floats = np.einsum("mjd,md->mj", planes, axes[..., -1])
        return lines

    def _promising(self, rng: np.random.Generator) -> Floats:
        """The members' principal plane, the leads, then planes through one member or two."""
        offsets = self._members - self.anchor
        offsets = offsets[np.linalg.norm(offsets, axis=1) > 1e-9 * self.radius]
        if not len(offsets) or self.settings["kind"] == "grain":
            return np.zeros((0, len(self.anchor), 2))
        p = offsets.shape[1]
        principal = np.linalg.eigh(np.einsum("ki,kj->ij", offsets, offsets))[1][None, :, :-3:-1]
        # The farthest members mark the region's long directions.
        far = offsets[np.argsort(-np.linalg.norm(offsets, axis=1))[: max(20, len(offsets) // 10)]]
        firsts, seconds = np.concatenate(
            [rng.choice(pool, (2, _SEEDED_PLANES // 2)) for pool in (far, offsets)], axis=1
        )
        nudge = 1e-6 * self.radius * rng.standard_normal((len(seconds), p))  # a member may be drawn twice
        pairs = orthonormalise(orthonormalise(np.stack([firsts, seconds + nudge], axis=-1)))
        mixed = rng.permutation(np.concatenate([pairs, planes_through(rng, firsts[::4])]))
        return np.concatenate([principal, self._leads, mixed])
