"""Rows that stay in a mapped file or in Dask."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._data.rows import RowRule
from .._data.table import Source, Table
from .._types import Floats, Ints
from .packing import pack_rows
from .row_store import Packed, Query, Store, Weighing, padded_columns, total, whole_weights


@dataclass(frozen=True, eq=False)
class Packer:
    """From a chunk to its usable rows, as the kernel reads them."""

    rule: RowRule
    center: Floats
    radius: float
    weight_unit: float | None

    def __call__(self, chunk: Table) -> Packed:
        rule, scaling = self.rule, self.rule.scaling
        wanted, weights = rule.wanted(chunk)
        kept = np.ones(chunk.n_rows, dtype=bool) if wanted is None else wanted
        shift, spread = (
            (np.zeros(rule.inputs), np.ones(rule.inputs))
            if scaling is None
            else (scaling.center, scaling.spread)
        )
        mixing = np.zeros((0, 0)) if scaling is None or scaling.mixing is None else scaling.mixing
        padded = padded_columns(len(self.center), chunk.n_rows)
        # Copies, so that numba always meets the same types.
        scale = np.array(shift), 1 / spread, np.array(mixing, order="C"), float(rule.reach)
        n = pack_rows(chunk.numbers(rule.inputs), *scale, np.array(self.center), self.radius, kept, padded)
        return Packed(
            padded,
            n,
            None if weights is None else whole_weights(weights[kept], self.weight_unit),
            self.weight_unit,
        )


def _on_chunk(work: Callable[[Packed], NDArray[Any]], packer: Packer, chunk: Table) -> NDArray[Any]:
    return work(packer(chunk))


def _survey(packed: Packed) -> Floats:
    return np.append(packed.tally_radii(), [packed.n, packed.weighing.total, packed.weighing.squares])


class Streamed(Store):
    """Each query is one pass over the rows, from which only counts come back."""

    streamed = True

    def __init__(self, source: Source, packer: Packer) -> None:
        self._source, self._packer = source, packer
        self._latest: tuple[int, Packed] | None = None
        survey = self._summed(_survey)
        self.p, self.n, self._tally = len(packer.center), int(survey[-3]), survey[:-3].reshape(2, -1)
        self.weighing = Weighing(packer.weight_unit, float(survey[-2]), float(survey[-1]))

    def _summed(self, work: Callable[[Packed], NDArray[Any]]) -> NDArray[Any]:
        return self._source.reduce(partial(_on_chunk, work, self._packer), total)

    def count(self, query: Query) -> Ints:
        return self._summed(lambda packed: packed.count(query))

    def sample(self, most: int) -> Packed:
        if self._latest is None or self._latest[0] != most:
            self._latest = (
                most,
                self._packer(self._source.spaced(int(np.ceil(most / self.n * self._source.n_rows)))),
            )
        return self._latest[1]

    def tally_radii(self) -> Floats:
        return self._tally
