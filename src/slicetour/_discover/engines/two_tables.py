"""Places where one table differs from another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._types import Floats, Ints
from ..candidate import is_a_ball
from ..merge.feature import Feature
from ..merge.reweighting import unexplained
from ..propose.balls import family_of, pooled_grains
from ..propose.mode_tree import modes
from ..propose.neighbours import Neighbourhood
from ..region import Region
from ..rows.subspace import FEWEST_ROWS, Subspace
from ..rows.table import SearchedRows
from ..test.confirm import LEVEL, confirm
from ..test.two_samples import Arms, compare


class TwoTables:
    def __init__(self, table: SearchedRows, groups: Ints | None, rng: np.random.Generator) -> None:
        assert table.firsts is not None
        self.arms = Arms.of(
            None if groups is None else groups[table.positions], table.firsts, table.weights, rng
        )
        self._weights = np.array([table.firsts, np.maximum(table.weights - table.firsts, 0)])
        self._values = np.array(
            [
                exact if _is_rounded_alike(exact, self._weights) else values
                for exact, values in zip(table.exact, table.values, strict=True)
            ]
        )
        self.is_grouped, self._best = groups is not None, list[Floats]()

    def search(
        self, table: SearchedRows, space: Subspace, subspaces: float, oblique: bool, rng: np.random.Generator
    ) -> list[Feature]:
        cells = np.array([self.arms.cells, self.arms.second]).take(space.rows, axis=1)
        weights = self._weights.take(space.rows, axis=1)
        if not weights.any(axis=1).all():
            return []
        # Permuted groups need a family that is blind to the labels.
        alone = weights if oblique and not self.is_grouped else ()
        specks = [region for own in alone for region in _balls_of_one(space, own, subspaces)]
        grains, values = pooled_grains(space), self._values[list(space.columns)].take(space.rows, axis=1)
        space = replace(space, points=space.matrix @ (values - space.origin[:, None]))
        family = family_of(space, cells, weights, self.arms.count, grains, specks)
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


def _balls_of_one(both: Subspace, weights: Floats, subspaces: float) -> list[Region]:
    """Small grains that one table has beyond chance by itself. The other's rows would blur them."""
    rows = np.flatnonzero(weights > 1e-9)
    if both.rank == 1 or len(rows) < FEWEST_ROWS:
        return []
    units = tuple(each for each in both.units if each.columns is None)  # the other table has the same joins
    space = replace(both, weights=weights, units=units).of_rows(rows)
    balls = filter(is_a_ball, modes(space, Neighbourhood.of(space.even_points)))
    return [found.region for each in balls if (found := confirm(space, each, 2 * subspaces))]


def _is_rounded_alike(column: Floats, weights: Floats) -> bool:
    """Then dithering would only blur the differences."""
    first, second = (column[own > 1e-9] for own in weights)
    return bool(min(np.isin(first, second).mean(), np.isin(second, first).mean()) > 0.95)
