"""Some columns of the searched rows, sphered."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._types import Floats, Ints
from .dependence import Units
from .table import SearchedRows

# The covariance leaves out this share of the rows at each end of a column, so that a long tail does not set it.
_TAIL = 0.005
_ROWS_FOR_SPHERING = 50_000
FEWEST_ROWS = 60


@dataclass(frozen=True, eq=False)
class Subspace:
    """points = matrix @ (values − origin). Directions in which the rows do not vary are left out."""

    columns: tuple[int, ...]
    rows: Ints  # those of the searched rows that have all of these columns
    points: Floats  # q × n
    weights: Floats
    units: tuple[Units, ...]
    origin: Floats
    matrix: Floats
    share: float  # of the table's weight that has these columns
    lines: Floats  # q × k: the directions of the smooth columns, if the others' lumps were left in

    @classmethod
    def of(cls, table: SearchedRows, columns: tuple[int, ...], most: int) -> "Subspace | None":
        """None if too few rows have them."""
        present = np.logical_and.reduce(
            [~table.piled(columns), *(np.isfinite(table.values[j]) for j in columns)]
        )
        rows, share = np.flatnonzero(present)[:most], float(np.mean(table.weights * present))
        if len(rows) < FEWEST_ROWS:
            return None
        values = np.array([table.values[j].take(rows) for j in columns])
        tame = values[:, :_ROWS_FOR_SPHERING]
        if table.parts is not None:  # the distances between clusters would squash each one flat
            parts = np.unique(table.parts[rows[:_ROWS_FOR_SPHERING]], return_inverse=True)[1]
            means = np.array([np.bincount(parts, own) for own in tame]) / np.bincount(parts)
            tame = tame - means[:, parts] + tame.mean(axis=1, keepdims=True)
        ordered, tail = np.sort(tame), round(_TAIL * tame.shape[1])  # several times as fast as np.quantile
        tame = np.clip(tame, ordered[:, tail, None], ordered[:, -1 - tail, None])
        origin = tame.mean(axis=1)
        tame -= origin[:, None]
        covariance = tame @ tame.T / tame.shape[1]
        if not (spreads := np.sqrt(covariance.diagonal())).all():
            return None
        variances, axes = np.linalg.eigh(covariance / np.outer(spreads, spreads))
        # Clipping breaks an exact relation between columns, so the values themselves are asked.
        residuals = (axes.T / spreads) @ values[:, :1_000]
        residuals.sort()
        real = residuals[:, -1 - residuals.shape[1] // 100] - residuals[:, residuals.shape[1] // 100] > 1e-5
        matrix = axes[:, real].T / np.sqrt(np.maximum(variances[real], 1e-12))[:, None]
        matrix = (axes @ matrix if real.all() else matrix) / spreads
        units = tuple(u.of_rows(rows) for u in table.units if u.columns is None or u.columns & set(columns))
        return cls(
            columns,
            rows,
            matrix @ (values - origin[:, None]),
            table.weights[rows],
            units,
            origin,
            matrix,
            share,
            matrix[:, np.isin(columns, table.smooth)],
        )

    def of_rows(self, rows: Ints) -> "Subspace":
        """In the same coordinates."""
        weights, units = self.weights[rows], tuple(each.of_rows(rows) for each in self.units)
        points, share = self.points.take(rows, axis=1), self.share * float(weights.sum()) / self.total
        return replace(self, rows=self.rows[rows], points=points, weights=weights, units=units, share=share)

    @property
    def rank(self) -> int:
        return len(self.points)

    @cached_property
    def unmixing(self) -> Floats:
        return np.asarray(np.linalg.pinv(self.matrix), dtype=np.float64)

    @cached_property
    def total(self) -> float:
        return float(self.weights.sum())

    @cached_property
    def even(self) -> Ints:
        """Rows that are spread as the weighted ones are, for the steps that cannot use weights."""
        if self.weights.min() == self.weights.max():
            return np.arange(len(self.weights))
        ends = np.cumsum(np.minimum(self.weights / np.quantile(self.weights, 0.75), 1))
        return np.flatnonzero(np.diff(np.floor(ends + 1e-6), prepend=0) > 0)

    @property
    def even_points(self) -> Floats:
        return self.points if len(self.even) == len(self.weights) else self.points.take(self.even, axis=1)

    def design_effect(self, rows: Ints, weights: Floats, *, may_be_an_episode: bool = False) -> float:
        """How many times a plain count's variance the weight of these rows has."""
        own = weights[rows]
        effects = [
            units.design_effect(weights, rows)
            for units in self.units
            if not (may_be_an_episode and units.has_episodes)
        ]
        return max([float(own @ own / own.sum()) if own.any() else 0.0, *effects])
