"""From counts to what each bin adds to the index."""

from typing import NamedTuple

import numpy as np

from .._types import Floats
from .grid import Grid
from .options import Options
from .reference import Expected
from .row_store import Cells


class Comparison(NamedTuple):
    """Each is planes × rings × (sectors · rotations)."""

    outside: Floats
    inside: Floats
    threshold: Floats
    terms: Floats


def compare(tallied: Cells, grid: Grid, expected: Expected, options: Options) -> Comparison:
    cells = tallied.rows
    totals = cells.sum(axis=(2, 3), keepdims=True)
    shares = grid.gather(cells) / np.maximum(totals, 1)
    outside, inside = shares[:, 0] * expected.outside, shares[:, 1] * expected.inside
    judged = np.isfinite(expected.noise)
    noise = options.sigmas * np.where(judged, expected.noise, 0)
    if tallied.squares is not None:
        noise = noise * np.sqrt(_extra_variance(grid.gather(cells), grid.gather(tallied.squares)))
    threshold = np.where(
        judged, noise if isinstance(options.eps, str) else _turned(options.eps, grid), np.inf
    )
    high, low = (outside, inside) if options.kind == "hole" else (inside, outside)
    counted = (high - low > threshold) & totals.all(axis=1)

    if options.contrast == "log_ratio":
        # Half a row in the slice keeps an empty bin finite.
        floor = np.where(judged, 0.5 * expected.inside / np.maximum(totals[:, 1], 1), 1)
        terms = np.log((high + floor) / (low + floor)) / (grid.shape[0] * grid.shape[1])
    else:
        root = 1 / options.q
        terms = np.maximum(high**root - low**root, 0) ** options.q
        if not options.square:
            terms /= (1 - 0.1**root) ** options.q
    if options.weights is not None:
        terms *= expected.mass if isinstance(options.weights, str) else _turned(options.weights, grid)
    return Comparison(outside, inside, np.broadcast_to(threshold, terms.shape), np.where(counted, terms, 0))


def _extra_variance(sums: Floats, squares: Floats) -> Floats:
    """By what factor the weights in each bin vary more than its effective rows would.

    It is Σw² / Σw in the bin, or in its ring if that is larger: the ring speaks for a bin that is nearly empty,
    and the bin itself for one heavy row that has fallen in it. The side with fewer rows counts for more.
    """
    ring, ring_squares = (np.maximum(own.sum(axis=-1, keepdims=True), 1e-100) for own in (sums, squares))
    typical = np.maximum(squares / np.maximum(sums, 1e-100), ring_squares / ring)
    factor: Floats = np.sum(typical / ring, axis=1) / np.sum(1 / ring, axis=1)
    return factor


def _turned(per_bin: Floats, grid: Grid) -> Floats:
    """A bin keeps its own threshold and weight as it turns."""
    return np.repeat(np.broadcast_to(per_bin, grid.shape), grid.rotations, axis=1)
