"""The bins: the fine cells that the kernel counts, and how they gather into what the index compares."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._types import Floats, Ints, Singles

# Whole numbers of rows, or sums of their weights.
Counts: TypeAlias = NDArray[Any]

# With smoothing, each bin is counted as this many rings and at least this many sectors.
SMOOTH_RINGS, SMOOTH_SECTORS = 3, 4


@dataclass(frozen=True, eq=False)
class Grid:
    """Lengths are in units of the radius."""

    square: bool
    shape: tuple[int, int]
    edges: Floats  # of the rings, from 0 to 1
    rotations: int = 1
    smooth: float | None = None
    keep_overflow: bool = False

    @cached_property
    def cell_edges(self) -> Floats:
        if self.smooth is None:
            return self.edges
        places = np.arange(self.shape[0] * SMOOTH_RINGS + 1) / SMOOTH_RINGS
        return np.interp(places, np.arange(len(self.edges)), self.edges)

    @cached_property
    def cells(self) -> tuple[int, int]:
        if self.square:
            return self.shape
        split = self.rotations * (1 if self.smooth is None else -(-SMOOTH_SECTORS // self.rotations))
        return len(self.cell_edges) - 1, self.shape[1] * split

    @cached_property
    def _raw_shape(self) -> tuple[int, int]:
        first, second = self.cells
        return (first + 2, second + 2) if self.square else (first + 1, second + second // 4 + 2)

    @property
    def codes(self) -> int:
        return 2 * self._raw_shape[0] * self._raw_shape[1]

    @property
    def layout(self) -> tuple[int, int, int, int]:
        return int(self.square), *self.cells, self._raw_shape[1]

    @cached_property
    def uneven_edges(self) -> Singles:
        even = np.allclose(self.cell_edges, np.linspace(0, 1, len(self.cell_edges)), rtol=0, atol=1e-12)
        return self.cell_edges[1:][: 0 if even else None].astype(np.float32)

    def fold(self, raw: Ints) -> Ints:
        """The kernel's counts as planes × (outside, inside) × cells."""
        raw = raw.reshape(len(raw), 2, *self._raw_shape).copy()
        first, second = self.cells
        if self.square:
            if self.keep_overflow:
                for view in (raw, raw.swapaxes(2, 3)):
                    view[:, :, 1] += view[:, :, 0]
                    view[:, :, -2] += view[:, :, -1]
            return raw[:, :, 1:-1, 1:-1]
        for start in range(second, raw.shape[3], second):
            wrapped = raw[..., start : start + second]
            raw[..., : wrapped.shape[3]] += wrapped
        if self.keep_overflow:
            raw[:, :, first - 1] += raw[:, :, first]
        return raw[:, :, :first, :second]

    @cached_property
    def _kernel(self) -> Floats:
        """The weight of every cell in the first bin of every ring: rings × cell rings × cell sectors."""
        cell_rings, cell_sectors = self.cells
        if self.smooth is None:
            within = np.arange(cell_sectors) < self.rotations
            return np.eye(cell_rings)[:, :, None] * within
        middles = ((self.edges[1:] + self.edges[:-1]) / 2)[:, None, None]
        radii = ((self.cell_edges[1:] + self.cell_edges[:-1]) / 2)[None, :, None]
        angles = 2 * np.pi * ((np.arange(cell_sectors) + 0.5) / cell_sectors - 0.5 / self.shape[1])
        squared = middles**2 + radii**2 - 2 * middles * radii * np.cos(angles)
        squared -= squared.min(axis=(1, 2), keepdims=True)
        # Multiples of 1/1024 add exactly, so a value does not depend on the batch that it is in.
        weights: Floats = np.round(1024 * np.exp(-squared / (2 * self.smooth**2))) / 1024
        return weights

    @cached_property
    def ring_weights(self) -> tuple[Floats, Floats]:
        """The mean weight, and mean squared weight, that a bin gives to a ring of cells."""
        return self._kernel.mean(axis=2), (self._kernel**2).mean(axis=2)

    def gather(self, cells: Counts) -> Floats:
        """Counts of every bin at every rotation: … × rings × (sectors · rotations), unturned first."""
        counts = cells.astype(np.float64)
        if self.smooth is None:
            turned: Floats = np.sum(
                [np.roll(counts, -turn, axis=-1) for turn in range(self.rotations)], axis=0
            )
            return turned
        smoothed: Floats = counts.reshape(-1, len(self._smoother)) @ self._smoother
        return smoothed.reshape(*cells.shape[:-2], self.shape[0], -1)

    @cached_property
    def _smoother(self) -> Floats:
        """The weight of every cell in every bin."""
        step = self.cells[1] // (self.shape[1] * self.rotations)
        turned = np.stack(
            [np.roll(self._kernel, shift, axis=2) for shift in range(0, self.cells[1], step)], axis=1
        )
        return np.ascontiguousarray(turned.reshape(-1, self.cells[0] * self.cells[1]).T)

    @cached_property
    def middles(self) -> Floats:
        """Where each bin that `gather` returns lies in the plane, as one list of (x, y)."""
        first, second = self.shape
        if self.square:
            x, y = ((2 * np.arange(k) + 1) / k - 1 for k in self.shape)
            return np.column_stack([np.repeat(x, second), np.tile(y, first)])
        angles = np.pi * ((2 * np.arange(second * self.rotations) / self.rotations + 1) / second - 1)
        places = np.outer((self.edges[1:] + self.edges[:-1]) / 2, np.exp(1j * angles)).ravel()
        return np.column_stack([places.real, places.imag])

    def unturned(self, turned: Floats) -> Floats:
        return turned[..., :: self.rotations]

    def spread_back(self, turned: Floats) -> Floats:
        """Share out what turned bins contribute among the unturned bins that they overlap."""
        by_turn = turned.reshape(*self.shape, self.rotations)
        in_next = np.arange(self.rotations) / self.rotations
        shared: Floats = (by_turn * (1 - in_next)).mean(axis=2) + np.roll(
            (by_turn * in_next).mean(axis=2), 1, axis=1
        )
        return shared

    def plain_counts(self, cells: Counts) -> Counts:
        """Whole rows in each unturned, unsmoothed bin."""
        first, second = self.shape
        counts: Counts = cells.reshape(2, first, self.cells[0] // first, second, -1).sum(axis=(2, 4))
        return counts
