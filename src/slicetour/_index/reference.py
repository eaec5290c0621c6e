"""What each bin should hold if there is no structure, and how much that varies by chance."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from .._types import Floats
from ..theory import radial_cdf, slice_fraction
from .grid import Counts, Grid
from .radii import Radii
from .row_store import Store

_OFFSETS = 97
# A bin that expects fewer rows than this, inside or outside, says nothing and would explode.
_FEWEST_EXPECTED = 1.0


class Expected(NamedTuple):
    """Arrays that broadcast against planes × rings × sectors."""

    outside: Floats  # the factors that reweight the shares
    inside: Floats
    noise: Floats  # the standard deviation of their difference; infinite where a bin cannot be judged
    mass: Floats  # the ring's share of the slice, times the number of rings


# From planes, and the rows that their shares were really taken from: planes × (outside, inside).
Expectation: TypeAlias = Callable[[Floats, Counts], Expected]


class Reference(ABC):
    """The cloud that counts as structureless. Lengths are in units of the radius."""

    @abstractmethod
    def projected_within(self, store: Store, radii: Floats) -> Floats:
        """How much of the cloud projects within each of some radii that rise from 0."""

    @abstractmethod
    def expectation(self, store: Store, grid: Grid, h: float, anchor: Floats) -> Expectation: ...

    def equal_mass_edges(self, store: Store, rings: int) -> Floats:
        fine = np.linspace(0, 1, 1025)
        mass = self.projected_within(store, fine)
        return np.array([0, *np.interp(np.arange(1, rings) / rings, mass / mass[-1], fine), 1])


@dataclass(frozen=True)
class UniformBall(Reference):
    reweight: bool

    def projected_within(self, store: Store, radii: Floats) -> Floats:
        return radial_cdf(radii, store.p)

    def expectation(self, store: Store, grid: Grid, h: float, anchor: Floats) -> Expectation:
        share = (
            slice_fraction(store.p, min(h, 1)) if store.p > 2 else 1
        )  # a finding may have only two columns
        fixed = _uniform_ball(grid, store.p, store.weighing.effective * share, self.reweight)
        return partial(_always, fixed)


@dataclass(frozen=True)
class RoundCloud(Reference):
    """Uniform directions, with the rows' own radii or those of a normal cloud."""

    normal: bool

    def _radii(self, store: Store) -> Radii:
        return store.radii.as_normal() if self.normal else store.radii

    def projected_within(self, store: Store, radii: Floats) -> Floats:
        return np.cumsum(np.append(0, self._radii(store).projected(radii)))

    def expectation(self, store: Store, grid: Grid, h: float, anchor: Floats) -> Expectation:
        return RoundExpectation(self._radii(store), grid, h, anchor)


REFERENCES: dict[str | None, Reference] = {
    "ball": UniformBall(reweight=True),
    "radial": RoundCloud(normal=False),
    "normal": RoundCloud(normal=True),
    None: UniformBall(reweight=False),
}


class RoundExpectation:
    def __init__(self, radii: Radii, grid: Grid, h: float, anchor: Floats) -> None:
        self._grid, self._anchor = grid, anchor
        edges = grid.cell_edges.copy()
        if grid.keep_overflow:
            edges[-1] = np.inf
        self._projected = radii.projected(edges)
        # A plane through the anchor passes the centre at any distance up to the anchor's own.
        reach = min(float(np.linalg.norm(anchor)), float(radii.radius[-1]) + h)
        self._offsets = np.linspace(0, reach, _OFFSETS if reach > 1e-9 else 1)
        self._sliced = radii.sliced(edges, h, self._offsets)

    def __call__(self, planes: Floats, totals: Counts) -> Expected:
        sliced = self._sliced if len(self._offsets) == 1 else self.slice_rows(planes)
        rings = np.stack([np.maximum(self._projected - sliced, 0), sliced])
        rings /= np.maximum(rings.sum(axis=-1, keepdims=True), 1e-300)
        share, variance_of_one_row = _per_bin(self._grid, rings)
        # A cloud that is far from round can leave either side with far fewer rows than expected.
        relative_variance = variance_of_one_row / np.maximum(totals.T, 1e-9)[..., None, None]
        judged = (relative_variance < 1 / _FEWEST_EXPECTED).all(axis=0)
        bins = self._grid.shape[0] * self._grid.shape[1]
        factors = np.where(judged, 1 / (bins * np.maximum(share, 1e-300)), 0)
        noise = np.where(judged, np.sqrt(relative_variance.sum(axis=0)) / bins, np.inf)
        return Expected(factors[0], factors[1], noise, _mass(self._grid, sliced))

    def slice_rows(self, planes: Floats) -> Floats:
        """The rows that each ring of cells expects in the slice."""
        feet = np.sum(planes * self._anchor[:, None], axis=1)
        offsets = np.sqrt(np.maximum(np.sum(self._anchor**2) - np.sum(feet**2, axis=1), 0))
        return np.stack([np.interp(offsets, self._offsets, ring) for ring in self._sliced.T], axis=1)


def _always(expected: Expected, planes: Floats, totals: Counts) -> Expected:
    return expected


def _per_bin(grid: Grid, rows: Floats) -> tuple[Floats, Floats]:
    """From the rows in each ring of cells: each bin's share, and its Poisson variance over its squared mean."""
    mean, variance = (
        np.sum(rows[..., None, :] * weights, axis=-1, keepdims=True) for weights in grid.ring_weights
    )
    total = np.maximum(rows.sum(axis=-1), 1e-300)[..., None, None]
    return mean / total, np.where(mean > 1e-100, variance / np.maximum(mean, 1e-100) ** 2, np.inf)


def _mass(grid: Grid, sliced: Floats) -> Floats:
    rings = sliced.reshape(len(sliced), grid.shape[0], -1).sum(axis=2, keepdims=True)
    mass: Floats = grid.shape[0] * rings / np.maximum(rings.sum(axis=1, keepdims=True), 1e-300)
    return mass


def _uniform_ball(grid: Grid, p: int, slice_rows: float, reweight: bool) -> Expected:
    """The paper's: a thin slice of a uniform ball, with the noise of the inside counts alone."""
    bins, one = grid.shape[0] * grid.shape[1], np.ones((1, 1, 1))
    if grid.square:
        per_bin = max(slice_rows, 1e-100) / (bins * np.pi / 4)
        return Expected(one, one, one / (bins * np.pi / 4 * np.sqrt(per_bin)), one)
    # From the rim inwards: for large p, 1 − F is too small to survive a subtraction from 1.
    projected, disc = (-np.diff(np.clip(1 - grid.cell_edges**2, 0, 1) ** (d / 2))[None] for d in (p, 2))
    outside, inside = (
        1 / (bins * _per_bin(grid, rings)[0]) if reweight else one for rings in (projected, disc)
    )
    noise = np.sqrt(_per_bin(grid, slice_rows * disc)[1]) / bins
    return Expected(outside, inside, noise, _mass(grid, disc))
