"""A detection in the table's own columns."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._types import Floats, Ints
from ..candidate import Branch, Detection, Kind, Shape
from ..region import Region, drawn_in, wall_rows
from ..rows.table import SearchedRows
from .shape import shape_of
from .speck import is_speck

_MOST_POINTS = 1_500
# Beyond this contrast only size counts, so that a whole cluster comes before its core.
_PURE = 30
_CLEAN, _BULK = 6, 0.7
# The contrast of a gap that is worth saying even between two clusters, and the size of a wide one.
DEEP, _WIDE = 4.0, 0.05
# A void has this contrast, and less than this size.
_EMPTY, _NARROW = 20.0, 0.02


@dataclass(frozen=True, eq=False)
class Feature:
    kind: Kind
    columns: tuple[int, ...]
    region: Region  # in those columns, standardised
    observed: float  # as shares of the table's weight
    expected: float
    log_p: float
    rows: Ints  # some of the searched rows: those in it, or for an empty place, those of its wall
    points: Floats  # p × k: those rows, moved into it if they were not
    found: Detection  # as it was tested
    is_apart: bool = False  # it is a peak of its own, and does not just stand on its surroundings
    is_plain: bool = False  # a search of one or two columns found it too
    is_speck: bool = False  # too small for a plot of the whole table to show
    is_union: bool = False  # of clusters that other columns tell apart
    # Of a series of bands, in widths of the first. It is 0 if they are single values at irregular steps.
    period: float | None = None

    @classmethod
    def of(cls, found: Detection, table: SearchedRows, rng: np.random.Generator) -> "Feature":
        space, columns = found.space, list(found.space.columns)
        region, points = found.region.pulled_back(space.matrix, space.origin), space.even_points
        is_empty = found.kind == "hole" and table.firsts is None
        chosen = wall_rows(found.region, points) if is_empty else found.region.holds(points)
        rows = space.rows[space.even[chosen][:_MOST_POINTS]]
        own = table.values.take(rows, axis=1)
        if is_empty:
            own[columns] = drawn_in(region, own[columns], space.unmixing @ space.unmixing.T, rng)
        share = space.share / space.total
        # The rows of a pile were not searched, but they are in it, and are no surprise.
        left_out = np.flatnonzero(table.piled(columns))
        piled = float(table.weights[left_out] @ region.holds(table.values[:, left_out][columns])) / len(
            table.weights
        )
        counts = found.observed * share + piled, found.expected * share + piled
        return cls(
            found.kind,
            space.columns,
            region,
            *counts,
            found.log_p,
            rows,
            own,
            found,
            isinstance(found.tested, Branch),
            len(columns) <= 2,
            found.kind == "grain" and table.firsts is None and is_speck(own, table),
        )

    def before_evening(self, table: SearchedRows) -> "Feature":
        region, points = self.region, self.points.copy()
        for column, evening in table.evenings.items():
            points[column] = evening.undone(points[column])
            if column in self.columns and region.rank == len(self.columns):
                region = evening.region_undone(region, self.columns.index(column))
        return replace(self, region=region, points=points)

    @property
    def fitted(self) -> float:
        return getattr(self.found.tested, "fitted", 0.0)

    @property
    def size(self) -> float:
        return max(self.observed, self.expected)

    @property
    def contrast(self) -> float:
        return self.size / max(min(self.observed, self.expected), self.size / _PURE)

    @property
    def is_clean(self) -> bool:
        """Whether it is a cluster with hardly any other rows in it."""
        is_cluster = self.is_apart or (len(self.columns) == 1 and self.shape == "blob")
        return self.kind == "grain" and self.contrast > _CLEAN and is_cluster

    @property
    def is_bulk(self) -> bool:
        """Whether it is the table itself, which only serves to explain others."""
        return self.is_apart and self.size > _BULK

    @property
    def is_a_divide(self) -> bool:
        """Whether it is a gap so wide and deep that it parts clusters, and does not just cut through one."""
        return self.kind == "hole" and self.period is None and self.size > _WIDE and self.contrast > DEEP

    @property
    def is_a_void(self) -> bool:
        """Whether it is a hole that is enclosed, small and all but empty, as a valley between clusters is not."""
        is_enclosed = self.kind == "hole" and self.region.rank == len(self.columns) > 1
        return is_enclosed and self.contrast >= _EMPTY and self.size <= _NARROW

    @cached_property
    def shape(self) -> Shape:
        if self.region.rank == 1 and (self.period is not None or self.is_apart):
            return "blob" if len(self.columns) == 1 and self.period is None else "sheet"
        space = self.found.space
        return shape_of(self.found, space.matrix @ self.points[list(space.columns)])

    @cached_property
    def own_points(self) -> Floats:
        return self.points[list(self.columns)]

    def share_of(self, points: Floats) -> float:
        """The share of these p × k points that it holds."""
        return float(self.region.holds(points[list(self.columns)]).sum() / max(points.shape[1], 1))
