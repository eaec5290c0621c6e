"""What is done in each set of columns, and with all that was found: for one table, and for two."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Protocol

import numpy as np

from .._threads import spread, spread_seeded
from .._types import Floats, Ints
from .candidate import Candidate, Detection
from .merge.columns import with_needed_columns
from .merge.distinct import without_repeats
from .merge.feature import Feature
from .merge.removal import Removal
from .merge.replication import is_doubtful, replicated
from .merge.reweighting import unexplained
from .merge.series import with_series
from .propose.balls import family_of
from .propose.bands import bands
from .propose.flats import flats
from .propose.mode_tree import modes
from .propose.neighbours import Neighbourhood
from .propose.voids import voids
from .rows.subspace import Subspace
from .rows.table import SearchedRows
from .test.confirm import LEVEL, confirm
from .test.two_samples import Arms, compare


class Engine(Protocol):
    def search(
        self, table: SearchedRows, space: Subspace, subspaces: float, oblique: bool, rng: np.random.Generator
    ) -> list[Feature]:
        """Propose and test. `subspaces` share the level with this one, and `oblique` asks for flats too."""

    def merge(
        self, features: Sequence[Feature], table: SearchedRows, rng: np.random.Generator
    ) -> list[Feature]: ...


class OneTable:
    def search(
        self, table: SearchedRows, space: Subspace, subspaces: float, oblique: bool, rng: np.random.Generator
    ) -> list[Feature]:
        if len(space.columns) == 1:
            return with_series(_confirmed(bands(space, np.ones(1)), table, space, subspaces, rng), table)
        return without_repeats(_found(table, space, subspaces, (modes, voids), oblique, rng))

    def merge(
        self, features: Sequence[Feature], table: SearchedRows, rng: np.random.Generator
    ) -> list[Feature]:
        searched = {each.columns: each.found.space for each in features}
        space_of = cache(
            lambda columns: searched.get(columns) or Subspace.of(table, columns, len(table.weights))
        )
        removal = Removal(table)
        kept = replicated(distinct := removal.without_echoes(features), table, _found_again, rng)
        if len(kept) < len(distinct):  # what did not come again must not have explained others away
            passed = {each.found for each in kept}
            kept = removal.without_echoes(
                [each for each in features if each.found in passed or not is_doubtful(each)]
            )
        return without_repeats(spread_seeded(partial(with_needed_columns, table, space_of), kept, rng))


def _found(
    table: SearchedRows,
    space: Subspace,
    subspaces: float,
    proposers: Collection[Callable[[Subspace, Neighbourhood], Iterable[Candidate]]],
    oblique: bool,
    rng: np.random.Generator,
) -> list[Feature]:
    if space.rank == 1:
        return []
    found = list[Feature]()
    if proposers:
        near = Neighbourhood.of(space.points[:, space.even])
        candidates = [each for propose in proposers for each in propose(space, near)]
        found += _confirmed(candidates, table, space, subspaces, rng)
    if oblique and table.parts is not None:  # a flat runs through the whole cloud
        space = Subspace.of(replace(table, parts=None), space.columns, len(space.rows)) or space
    for direction in flats(space, rng) if oblique else ():
        found += with_series(_confirmed(direction, table, space, subspaces, rng), table)
    return found


def _found_again(table: SearchedRows, earlier: list[Detection], rng: np.random.Generator) -> list[Feature]:
    """Only what could find their likes is run."""
    first, bounded = earlier[0], [each for each in earlier if each.region.rank == each.space.rank]
    proposers = dict.fromkeys(modes if each.kind == "grain" else voids for each in bounded)
    space = Subspace.of(table, first.space.columns, len(first.space.rows))
    return _found(table, space, first.subspaces, proposers, len(bounded) < len(earlier), rng) if space else []


def _confirmed(
    candidates: Iterable[Candidate],
    table: SearchedRows,
    space: Subspace,
    subspaces: float,
    rng: np.random.Generator,
) -> list[Feature]:
    tested = spread(lambda each: confirm(space, each, subspaces), list(candidates))
    features = (Feature.of(each, table, rng) for each in tested if each)
    # A band with no row beside it is only the middle of a wider gap.
    return [each for each in features if len(each.rows) and not each.is_traced]


class TwoTables:
    def __init__(self, table: SearchedRows, groups: Ints | None, rng: np.random.Generator) -> None:
        assert table.firsts is not None
        self.arms = Arms.of(
            None if groups is None else groups[table.positions], table.firsts, table.weights, rng
        )
        self._weights = np.array([table.firsts, np.maximum(table.weights - table.firsts, 0)])
        self.is_grouped, self._best = groups is not None, list[Floats]()

    def search(
        self, table: SearchedRows, space: Subspace, subspaces: float, oblique: bool, rng: np.random.Generator
    ) -> list[Feature]:
        cells = np.array([self.arms.cells, self.arms.second]).take(space.rows, axis=1)
        weights = self._weights.take(space.rows, axis=1)
        if not weights.any(axis=1).all():
            return []
        family = family_of(space, cells, weights, self.arms.count)
        found, best = compare(space, family, self.arms, weights[0], subspaces)
        self._best.append(best)
        of_first = float(weights[0].sum())
        share = (
            np.isfinite(table.values[list(space.columns)]).all(axis=0)
            @ self._weights[0]
            / self._weights[0].sum()
        )
        return [
            replace(
                Feature.of(each, table, rng),
                observed=each.observed / of_first * share,
                expected=each.expected / of_first * share,
            )
            for each in found
        ]

    def merge(
        self, features: Sequence[Feature], table: SearchedRows, rng: np.random.Generator
    ) -> list[Feature]:
        if self.is_grouped and features:
            best = np.max(self._best, axis=0)
            chances = [max(np.mean(best >= -each.log_p * (1 - 1e-9)), self.arms.least_p) for each in features]
            # Among equal p-values, the larger t comes first.
            features = [
                replace(each, log_p=np.log(chance) + 1e-12 * each.log_p)
                for each, chance in zip(features, chances, strict=True)
                if chance < LEVEL
            ]
        return unexplained(features, table)
