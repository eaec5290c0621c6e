"""A store that ranks planes quickly, by passing over the rows that are far from the slice.

Rows are sorted into tiles of close neighbours. A plane is measured against each tile's middle, and only the
rows of the few tiles near it go through the kernel. The other side of the slice has rows to spare, so its
counts are scaled up from an even sample.
"""

import numpy as np

from .._geometry import random_planes
from .._threads import spans, spread, thread_count
from .._types import Floats, Ints, Singles
from . import kernel
from .grid import Grid
from .kernel import TILE
from .row_store import Cells, Packed, Query, Store, aligned, padded_columns

# A tile is near a slice if its middle is within this many of its own standard deviations.
_MARGIN = 2.0
# The sample of the other side has this many times the slice's rows.
_OUTSIDE_PER_INSIDE, _WIDEST_STRIDE = 6, 64
# A ring of the sample is taken as even until its chi-square is this many times what chance gives.
_BY_CHANCE = 1.3
# Tiles are used only if a plane then visits less than this share of the rows.
_WORTHWHILE = 0.4


def tiled(packed: Packed, anchor: Floats, h: float, share: float) -> Store:
    """The same rows in tiles, or as they are if that would save little. A slice holds this `share` of them."""
    stride = int(min(_WIDEST_STRIDE, 1 / max(_OUTSIDE_PER_INSIDE * share, 1e-9)))
    if packed.weights is not None or stride * _WORTHWHILE <= 1:
        return packed
    tiles = Tiles(packed, stride)
    return tiles if tiles.near_share(anchor, h) + 1 / stride < _WORTHWHILE else packed


def _sorted_within(groups: Ints, values: Singles) -> Ints:
    """The order that sorts by group and then roughly by value. Sorting packed keys is faster than argsort."""
    levels = (np.clip(values, -1, 1) * 32_000 + 32_000).astype(np.int64)
    keys = (groups << 16 | levels) << 26 | np.arange(len(values))
    keys.sort()
    return keys & (2**26 - 1)


def _tile(columns: Singles) -> Singles:
    """Tiles × p × TILE from one slab of the first column, which is cut in turn along each of the others."""
    p, count = len(columns), columns.shape[1] // TILE
    order, firsts = np.arange(count * TILE), np.zeros(1, dtype=np.int64)
    for j in range(1, p):
        sizes = np.diff(firsts, append=count)
        order = order[_sorted_within(np.repeat(np.arange(len(sizes)), sizes * TILE), columns[j].take(order))]
        pieces = np.maximum(np.rint(sizes ** (1 / (p - j))), 1).astype(np.int64)
        within = np.arange(pieces.sum()) - np.repeat(np.cumsum(pieces) - pieces, pieces)
        firsts = np.repeat(firsts, pieces) + within * np.repeat(sizes, pieces) // np.repeat(pieces, pieces)
    return columns.take(order, axis=1).reshape(p, count, TILE).transpose(1, 0, 2)


def _beyond(excess: Floats, noise: Floats) -> Floats:
    """James and Stein's shrinkage: what is left of vectors whose squared lengths would be `noise` by chance."""
    squares = np.sum(excess**2, axis=-1, keepdims=True)
    shrunk: Floats = excess * np.maximum(squares - noise, 0) / np.maximum(squares, 1e-12)
    return shrunk


class Tiles(Store):
    def __init__(self, packed: Packed, stride: int) -> None:
        self.p, self.n, self.weighing = packed.p, packed.n, packed.weighing
        self._packed, self._stride = packed, stride
        self._round: dict[Grid, Floats] = {}  # what a round cloud projects into a cell of each ring
        count = self.n // TILE
        order = _sorted_within(np.zeros(1, dtype=np.int64), packed.columns[0, : count * TILE])
        self._tiles: Singles = aligned((count, self.p, TILE), np.float32)
        self._middles, self._margins = padded_columns(self.p, count), padded_columns(1, count)[0]

        def fill(slab: slice) -> None:
            own = self._tiles[slab]
            own[:] = _tile(packed.part(order[slab.start * TILE : slab.stop * TILE]).columns)
            middles = np.einsum("tji->tj", own) / TILE
            variances = np.einsum("tji,tji->t", own, own) / TILE - np.einsum("tj,tj->t", middles, middles)
            self._middles[:, slab] = middles.T
            self._margins[slab] = _MARGIN * np.sqrt(np.maximum(variances, 0) / self.p)

        spread(fill, spans(count, -(-count // round(count ** (1 / self.p)))))
        # One row from each stretch of the sorted rows, which is more even than a random sample.
        starts = np.arange(0, count * TILE - stride + 1, stride)
        tile, place = np.divmod(starts + np.random.default_rng(0).integers(stride, size=len(starts)), TILE)
        self._sample = Packed.of(self._tiles[tile, :, place].T)

    def near_share(self, anchor: Floats, h: float) -> float:
        """Of the rows, in the tiles near a typical slice."""
        count = len(self._tiles)
        offsets = self._middles[:, :count:8] - anchor[:, None]
        projected = np.einsum("mjd,jk->mdk", random_planes(np.random.default_rng(0), 4, self.p), offsets)
        squares = np.sum(offsets**2, axis=0) - np.sum(projected**2, axis=1)
        return float(np.mean(squares < (h + self._margins[:count:8]) ** 2))

    def count(self, query: Query) -> Ints:
        m, half = len(query.planes), query.grid.codes // 2

        def run(group: slice) -> Ints:
            counts = (
                query.count(group, [(self._sample.padded, slice(0, self._sample.n), None)], weighted=False)
                * self._stride
            )
            near = np.zeros((len(counts), kernel.LANES, query.grid.codes), dtype=np.uint32)
            gathered, arguments = padded_columns(self.p, kernel.GATHERED), query.arguments(group)
            kernel.count_near(self._middles, self._margins, self._tiles, gathered, *arguments, near)
            counts[:, half:] = near[:, :, half:].sum(axis=1)
            return counts

        return np.concatenate(spread(run, spans(m, min(32, -(-m // thread_count())))))

    def cells(self, query: Query) -> Cells:
        """The sample's noise is the same from one plane to the next, so a search would climb it.

        It is worst in the outer rings, where a projection has few rows. So the sample is believed only as far
        as it differs from a round cloud by more than chance: in each ring's total, and among its sectors.
        """
        rows, grid = super().cells(query).rows.astype(np.float64), query.grid
        if not grid.square:
            if grid not in self._round:
                edges = np.append(grid.cell_edges[:-1], np.inf if grid.keep_overflow else 1)
                self._round[grid] = self.radii.projected(edges)[:, None] / rows.shape[-1]
            outside, inside = rows.mean(axis=-1, keepdims=True).swapaxes(0, 1)
            even, variance = np.maximum(self._round[grid] - inside, 0), self._stride * outside
            among_sectors = _beyond(rows[:, 0] - outside, _BY_CHANCE * variance * (rows.shape[-1] - 1))
            rows[:, 0] = even + _beyond(outside - even, 4 * variance / rows.shape[-1]) + among_sectors
        return Cells(np.maximum(rows, 0), None)

    def sample(self, most: int) -> Packed:
        return self._packed.sample(most)

    def tally_radii(self) -> Floats:
        return self._packed.tally_radii()
