"""The rows that an index scores, wherever they live."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from .._types import Floats, Mask
from .column_choice import display_names, require_numbers
from .dask_table import read_source
from .labels import encode, matches, single_value
from .libraries import is_lazy
from .prepare import MOST_COLUMNS
from .reader import read_table
from .sample import Sample, ball_reach
from .scaling import Scaling, finite_rows, keep_rows, squared_norms
from .table import ORDER_CHANGES, TO_FIX_ORDER, Result, Source, Table, aligned_column


@dataclass(frozen=True)
class Rows:
    source: Source
    p: int
    extract: Callable[[Table], Floats]  # a chunk's usable rows, p × k

    def reduce(self, work: Callable[[Floats], Result], merge: Callable[[list[Result]], Result]) -> Result:
        extract = self.extract  # so that a Dask task does not carry the source
        return self.source.reduce(lambda chunk: work(extract(chunk)), merge)

    def visit(self, work: Callable[[int, Floats], Result]) -> list[Result]:
        """Apply `work` to each chunk's position and rows. For rows in memory, where it may write."""
        return self.source.reduce(
            lambda chunk: [work(chunk.start, self.extract(chunk))], lambda parts: list(chain(*parts))
        )

    def sample(self, share: float) -> Floats:
        """About this share of the rows, in memory."""
        return self.extract(self.source.spaced(int(np.ceil(share * self.source.n_rows))))


def _finite_numbers(p: int, chunk: Table) -> Floats:
    values = chunk.numbers(p)
    return keep_rows(values, finite_rows(values))


def plain_rows(data: Any) -> Rows:
    """The finite rows of a table of numbers, as they are."""
    source = read_source(data)
    columns = source.spaced(200).columns
    if not 3 <= len(columns) <= MOST_COLUMNS:
        raise ValueError(
            f"The data has {len(columns):,} columns. Slicing needs at least three numeric columns, and takes at "
            f"most {MOST_COLUMNS}. Give a row for each observation and a column for each variable."
        )
    for j, name in enumerate(display_names(columns)):
        require_numbers(columns[j], name, source.select([j]))
    return Rows(source, len(columns), partial(_finite_numbers, len(columns)))


@dataclass(frozen=True, eq=False)
class Drop:
    """The rows that the index leaves out at the user's wish."""

    points: Mask  # for each of the sample's points
    source: Source | None = None  # streamed data, with all that `test` needs
    test: Callable[[Table], Mask] | None = None


def _has_label(position: int, categories: tuple[str, ...] | None, codes: Floats, chunk: Table) -> Mask:
    return matches(encode(chunk.columns[position], categories), codes)


def _is_marked(chunk: Table) -> Mask:
    return chunk.columns[-1].values().astype(bool)  # a gap drops nothing


def read_drop(sample: Sample, drop: Any) -> Drop:
    """`drop` is None, a label, some labels, or a Boolean mask of the user's rows."""
    if drop is None:
        return Drop(np.zeros(len(sample.points), dtype=bool), sample.details.source)
    drop = drop if is_lazy(drop) else single_value(drop)
    several = is_lazy(drop) or (isinstance(drop, Iterable) and not isinstance(drop, str | bytes))
    if several and _is_mask(drop, sample):
        if sample.details.source is None:
            column = aligned_column("drop", drop.compute() if is_lazy(drop) else drop, sample.n_rows)
            return Drop(column.values().astype(bool)[sample.rows])
        source = sample.details.source.attach("drop", drop)
        held = source.take(sample.rows)
        if not np.allclose(
            sample.details.scaling.forward(held.numbers(len(sample.input_columns))), sample.points.T
        ):
            raise ValueError(f"{ORDER_CHANGES}, so drop= cannot be matched with them. {TO_FIX_ORDER}")
        return Drop(_is_marked(held), source, _is_marked)
    if sample.details.labels is None:
        raise ValueError(
            "drop= names labels, but the rows have none. Give color= as well, or give drop= a Boolean mask "
            "with one entry for each row."
        )
    codes = sample.details.labels.codes_of(drop if several else [drop], "drop")
    test = partial(_has_label, len(sample.input_columns), sample.details.labels.categories, codes)
    return Drop(matches(sample.details.labels.values, codes), sample.details.source, test)


def _is_mask(drop: Any, sample: Sample) -> bool:
    if is_lazy(drop):
        if drop.dtype.kind != "b":
            raise ValueError(
                f"drop= is a Dask collection of {drop.dtype}. Give a Boolean mask, or labels in a list."
            )
        return True
    if not hasattr(drop, "__len__") or len(drop) <= 2 < sample.n_rows:  # [False] names a label
        return False
    kind = aligned_column("drop", drop, len(drop)).kind
    if kind != "Boolean" and len(drop) == sample.n_rows > 100:
        raise ValueError(
            "drop= has an entry for each row, but they are not Booleans. Give a mask, such as y == 1."
        )
    return kind == "Boolean"


def _usable(scaling: Scaling, radius: float, dropped: Callable[[Table], Mask] | None, chunk: Table) -> Floats:
    values = chunk.numbers(len(scaling.center))
    points = scaling.forward(values)
    kept = finite_rows(values) & (squared_norms(points) <= radius**2)
    return keep_rows(points, kept if dropped is None else kept & ~dropped(chunk))


def _marked_points(p: int, chunk: Table) -> Floats:
    return keep_rows(chunk.numbers(p), chunk.columns[-1].values())


def sample_rows(sample: Sample, drop: Drop) -> Rows:
    """The prepared rows that are in the ball and not dropped."""
    p = len(sample.columns)
    if drop.source is None:
        table = read_table(sample.points).attach("kept", sample.in_ball & ~drop.points)
        return Rows(table, p, partial(_marked_points, p))
    return Rows(drop.source, p, partial(_usable, sample.details.scaling, ball_reach(sample), drop.test))


def held_columns(sample: Sample, drop: Drop) -> Floats:
    """The same rows of a sample in memory, as one p × k array."""
    return sample.points.T.compress(sample.in_ball & ~drop.points, axis=1)
