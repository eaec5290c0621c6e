"""Some columns of a table, made ready for a search."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from .._data.blocks import blocks_of
from .._data.sample import Sample, weight_position, with_details
from .._data.scaling import Scaling, finite_rows, keep_rows
from .._data.table import Table, spaced_rows
from .._data.weights import effective_rows, weights_of
from .._types import Floats, Ints
from .cloud import Cloud, Sphering
from .window import Window

# A larger table is searched on a sample of this size, and what is found is counted on all of it.
MOST_SEARCHED_ROWS = 1_000_000
_GUIDING_ROWS = 100_000
_ROWS_OF_A_WINDOW = 100
# Where a few rows have most of the weight, the light ones must not set the search's unit alone.
_LEAST_OF_OVERALL = 0.1
# Columns whose spreads are within this factor may well be in one unit, as coordinates are.
_ONE_UNIT = 5
# Rows that are less alike than this do not linger in one place, so a run of them there is a grain.
_LINGERING = 0.5
_SERIAL = (
    "Neighbouring rows are alike, as in a time series. They are taken as independent, so a finding may be "
    "one episode, and its p-value too sure."
)


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows that are searched. Copies of a row are merged, and sums of the weights vary like counts."""

    sample: Sample
    positions: Ints  # among the sample's points
    weights: Floats
    blocks: Ints | None
    unit: float  # the search's weight for one of the user's
    notes: tuple[str, ...]

    @classmethod
    def of(cls, sample: Sample) -> "Rows":
        positions = spaced_rows(len(sample.points), MOST_SEARCHED_ROWS)
        given = (
            np.ones(len(positions)) if sample.details.weights is None else sample.details.weights[positions]
        )
        positions, largest = positions[given > 0], given.max()
        firsts, which = _copies(sample.points[positions])
        weights = np.bincount(which, given[given > 0] / largest).astype(np.float64)
        scale = 1 / _typical_dispersion(weights)
        chains, notes = blocks_of(sample), tuple[str, ...]()
        if chains is None or chains.time is None:
            blocks = None
        elif sample.details.draws is None and (
            chains.likeness < _LINGERING or _is_rounded(sample.points[positions[firsts]])
        ):
            blocks, notes = None, (_SERIAL,)
        else:
            blocks = chains.numbers[positions[firsts]]
            notes = (
                f"The rows are a chain, alike over about {chains.time:.0f} steps. The p-values allow for that.",
            )
        return cls(sample, positions[firsts], weights * scale, blocks, scale / largest, notes)

    @property
    def total(self) -> float:
        return float(self.weights.sum())

    @property
    def effective(self) -> float:
        return effective_rows(self.weights)

    @property
    def mean_weight(self) -> float:
        """Of the user's weights."""
        return 1.0 if self.sample.details.weights is None else float(self.sample.details.weights.mean())

    @property
    def are_all(self) -> bool:
        return len(self.sample.points) == self.sample.details.complete <= MOST_SEARCHED_ROWS

    def columns(self, chosen: Sequence[int]) -> Floats:
        return np.array([self.sample.points.T[j].take(self.positions) for j in chosen])

    def guide(self, chosen: Sequence[int], rng: np.random.Generator) -> Floats:
        """Rows of equal weight in random order, to fit shapes to."""
        ends, count = (
            np.cumsum(self.weights),
            int(min(_GUIDING_ROWS, max(self.total, len(self.weights) / 4))),
        )
        picked = np.searchsorted(ends, (np.arange(count) + rng.uniform(0.01, 0.99)) * ends[-1] / count)
        rows = self.positions[rng.permutation(picked)]
        return np.array([self.sample.points.T[j].take(rows) for j in chosen])


def _copies(points: Floats) -> tuple[Ints, Ints]:
    """The first of each set of equal rows, and each row's set. Rows that rounding may have made equal stay apart."""
    n = len(points)
    keys = points @ np.random.default_rng(0).uniform(1, 2, points.shape[1])
    if not (np.diff(np.sort(keys)) == 0).any():
        return np.arange(n), np.arange(n)
    _, firsts, which, copies = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    by_chance = np.full(n, np.log(n))
    for column in points.T:
        _, value, counts = np.unique(column, return_inverse=True, return_counts=True)
        by_chance += np.log((counts[value] - copies[which] + 1) / n)
    firsts, which = np.unique(
        np.where(by_chance < np.log(0.01), firsts[which], np.arange(n)), return_inverse=True
    )
    return firsts, which


def _typical_dispersion(weights: Floats) -> float:
    """The variance of a window's weight over its mean. A few very heavy rows do not change it for most windows."""
    shuffled = np.random.default_rng(0).permutation(weights)
    starts = np.arange(max(1, len(weights) // _ROWS_OF_A_WINDOW)) * _ROWS_OF_A_WINDOW
    typical = np.median(np.add.reduceat(shuffled**2, starts) / np.add.reduceat(shuffled, starts))
    return max(float(typical), _LEAST_OF_OVERALL * float(weights @ weights / weights.sum()))


def _is_rounded(points: Floats) -> bool:
    """Measurements are, and a sampler's draws are not."""
    rows = points[:20_000]
    return bool(np.median([len(np.unique(column)) for column in rows.T]) < 0.5 * len(rows))


class Shown(NamedTuple):
    """The columns as a finding's picture has them."""

    sample: Sample
    lift: Floats  # from the coordinates that were searched, which may have fewer directions

    def window(self, searched: Window) -> Window:
        unsearched = np.linalg.svd(self.lift.T)[2][self.lift.shape[1] :]
        longest = np.linalg.norm(self.lift @ np.linalg.inv(searched.matrix), 2)
        matrix = np.vstack([searched.matrix @ np.linalg.pinv(self.lift), unsearched / longest])
        return Window(self.lift @ searched.centre, matrix)


@dataclass(frozen=True, eq=False)
class Space:
    rows: Rows
    chosen: tuple[int, ...]
    sphering: Sphering

    @cached_property
    def cloud(self) -> Cloud:
        rows = self.rows
        points, is_guessed = self.sphering(rows.columns(self.chosen)), rows.sample.details.draws is None
        return Cloud(points, rows.weights.astype(np.float32), rows.blocks, is_guessed)

    def totals(self, count: Callable[[Cloud], Floats]) -> tuple[Floats, float]:
        """`count` summed over all rows of the table, and their weight as a multiple of the searched rows'."""
        if self.rows.are_all:
            return count(self.cloud), 1.0
        sample = self.rows.sample
        tally = partial(_tally, count, self.sphering, list(self.chosen), self.rows.unit)
        if sample.details.source is None:
            totals = tally(sample.points.T, sample.details.weights)
        else:
            read = partial(_tally_chunk, tally, sample.details.scaling, weight_position(sample))
            totals = sample.details.source.reduce(read, partial(np.sum, axis=0))
        return totals[:-1], float(totals[-1]) / self.rows.total

    @cached_property
    def sphered(self) -> Shown:
        return self._shown(self.sphering.whole, "sphere")

    @cached_property
    def unsheared(self) -> Shown:
        """In the table's own proportions if its columns could share a unit, and otherwise standardised."""
        scaling = self.rows.sample.details.scaling
        spreads = scaling.spread[list(self.chosen)]
        if scaling.mixing is None and spreads.max() < _ONE_UNIT * spreads.min():
            return self._shown(np.diag(spreads), None)
        return self._shown(np.eye(len(spreads)), "standard")

    def _shown(self, matrix: Floats, scale: str | None) -> Shown:
        base, chosen, sphering = self.rows.sample, list(self.chosen), self.sphering
        details, inputs = base.details, len(base.input_columns)
        old, names = details.scaling, tuple(base.columns[j] for j in chosen)
        middle = old.backward(sphering.middle @ np.eye(len(base.columns))[chosen])
        if old.mixing is None:
            scaling, read = Scaling(middle[chosen], old.spread[chosen], matrix.T), chosen
        else:  # each principal component needs every column
            scaling, read = (
                Scaling(middle, old.spread, old.mixing[:, chosen] @ matrix.T),
                list(range(inputs)),
            )
        points = matrix @ (base.points.T[chosen] - sphering.middle[:, None])
        points.flags.writeable = False
        beside = range(inputs, inputs + (details.labels is not None) + (details.weights is not None))
        source = None if details.source is None else details.source.select([*read, *beside])
        sample = replace(
            with_details(base, scaling=scaling, scale=scale, ball="all", source=source),
            points=points.T,
            columns=names,
            input_columns=tuple(base.input_columns[j] for j in read),
            radius=float(np.sqrt(np.einsum("jk,jk->k", points, points).max())),
        )
        return Shown(sample, matrix @ np.linalg.pinv(sphering.matrix))


def _tally(
    count: Callable[[Cloud], Floats],
    sphering: Sphering,
    chosen: list[int],
    unit: float,
    columns: Floats,
    weights: Floats | None,
) -> Floats:
    own = (np.full(columns.shape[1], unit) if weights is None else weights * unit).astype(np.float32)
    cloud = Cloud(sphering(columns[chosen]), own)
    return np.append(count(cloud), cloud.total)


def _tally_chunk(
    tally: Callable[[Floats, Floats | None], Floats], scaling: Scaling, weighted: int | None, chunk: Table
) -> Floats:
    values = chunk.numbers(len(scaling.center))
    finite = finite_rows(values)
    weights = None if weighted is None else weights_of(chunk.columns[weighted])[finite]
    return tally(scaling.forward(keep_rows(values, finite)), weights)
