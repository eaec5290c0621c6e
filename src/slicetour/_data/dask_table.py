"""Dask arrays and data frames, on whichever scheduler the user has set."""

import importlib
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np

from .._threads import serial, spans
from .._types import Ints, Mask
from .column import Column, read_column
from .reader import read_table
from .table import Result, Source, Table, aligned_column, check_length, gather, rows_within, stack

# Results merged by one task: a tree, so that little reaches the client.
_FAN_IN = 32


def is_lazy(data: object) -> bool:
    # Whoever holds a Dask collection has imported Dask, so we never need to.
    return "dask" in sys.modules and hasattr(data, "__dask_graph__") and hasattr(data, "to_delayed")


def read_source(data: Any) -> Source:
    source = _read_dask(data) if is_lazy(data) else read_table(data)
    if source.n_rows == 0:
        raise ValueError("The data has no rows. Check the filter or the file that it came from.")
    return source


def _delayed(function: Callable[..., Any], *arguments: object) -> Any:
    return sys.modules["dask"].delayed(function, pure=False)(*arguments)


def _parts(data: Any) -> list[Any]:
    return list(data.to_delayed().ravel() if hasattr(data, "chunks") else data.to_delayed())


def _lengths(data: Any) -> tuple[int, ...]:
    if hasattr(data, "chunks") and not np.isnan(data.chunks[0]).any():
        return tuple(data.chunks[0])
    return tuple(sys.modules["dask"].compute(*(_delayed(len, part) for part in _parts(data))))


def _read_dask(data: Any) -> "DaskTable":
    if getattr(data, "ndim", None) != 2:
        raise ValueError("The Dask data must have two dimensions: an n × p array, or a data frame.")
    if hasattr(data, "chunks"):
        data = data.rechunk({1: -1})
    return DaskTable(data, _lengths(data), tuple(range(data.shape[1])))


def _table(part: Any, start: int, positions: tuple[int, ...], *extras: Column) -> Table:
    table = read_table(part)
    columns = (*table.columns, *extras)
    return replace(table, columns=tuple(columns[j] for j in positions), start=start)


@dataclass(frozen=True, eq=False)
class _Task:
    """Wraps an argument, so that Dask neither searches it for keys nor rebuilds it."""

    run: Callable[..., Any]

    def __call__(self, *arguments: object) -> Any:
        with serial():  # Dask's own threads already use the processors
            return self.run(*arguments)


@dataclass(frozen=True)
class DaskTable:
    data: Any
    lengths: tuple[int, ...]
    positions: tuple[int, ...]
    extras: tuple[list[Any], ...] = ()  # attached columns, as one delayed Column for each part

    streamed = True

    @property
    def n_rows(self) -> int:
        return sum(self.lengths)

    @property
    def _starts(self) -> list[int]:
        return [0, *accumulate(self.lengths)][:-1]

    def select(self, positions: Sequence[int]) -> "DaskTable":
        return replace(self, positions=tuple(self.positions[j] for j in positions))

    def attach(self, name: str, values: Any) -> "DaskTable":
        if is_lazy(values):
            parts = [_delayed(read_column, name, part) for part in self._split_like_data(name, values)]
        else:
            column = aligned_column(name, values, self.n_rows)
            whole = replace(column, data=column.values())
            stretches = (slice(start, start + n) for start, n in zip(self._starts, self.lengths, strict=True))
            parts = [_delayed(_Task(_constant(whole.part(rows)))) for rows in stretches]
        position = self.data.shape[1] + len(self.extras)
        return replace(self, positions=(*self.positions, position), extras=(*self.extras, parts))

    def _split_like_data(self, name: str, values: Any) -> list[Any]:
        if values.ndim != 1:
            raise ValueError(f"{name} must be one-dimensional, with one entry for each row of the data.")
        lengths = _lengths(values)
        check_length(name, sum(lengths), self.n_rows)
        if lengths == self.lengths:
            return _parts(values)
        array = (
            values.copy().compute_chunk_sizes()
            if hasattr(values, "chunks")
            else values.to_dask_array(lengths)
        )
        return _parts(array.rechunk((self.lengths,)))

    def _each(self, work_for: Callable[[int, int], Callable[[Table], Any]]) -> list[Any]:
        """A task for each part, which runs `work_for(start, length)` on its table."""
        pieces = zip(_parts(self.data), self._starts, self.lengths, *self.extras, strict=True)
        return [
            _delayed(_Task(_on_table(work_for(start, length), start, self.positions)), part, *extras)
            for part, start, length, *extras in pieces
        ]

    def take(self, rows: Ints) -> Table:
        def work_for(start: int, length: int) -> Callable[[Table], Table]:
            own = rows_within(rows, start, length) + start
            return lambda table: gather(table, lambda chunk: rows_within(own, chunk.start, chunk.n_rows))

        return _merged(self._each(work_for), stack)

    def reduce(self, work: Callable[[Table], Result], merge: Callable[[list[Result]], Result]) -> Result:
        return _merged(self._each(lambda *_: lambda table: table.reduce(work, merge)), merge)

    def mask(self, test: Callable[[Table], Mask]) -> Any:
        tasks = self._each(lambda *_: lambda table: table.mask(test))
        if hasattr(self.data, "chunks"):
            arrays = importlib.import_module("dask.array")
            parts = zip(tasks, self.lengths, strict=True)
            return arrays.concatenate([arrays.from_delayed(task, (length,), bool) for task, length in parts])
        # A series with the frame's own index, so that `frame[mask]` works.
        series = [
            _delayed(_like_rows, part, task) for part, task in zip(_parts(self.data), tasks, strict=True)
        ]
        meta = _like_rows(self.data._meta, np.zeros(0, dtype=bool))
        divisions = self.data.divisions if self.data.known_divisions else None
        return importlib.import_module("dask.dataframe").from_delayed(series, meta=meta, divisions=divisions)


def _constant(column: Column) -> Callable[[], Column]:
    return lambda: column


def _on_table(work: Callable[[Table], Any], start: int, positions: tuple[int, ...]) -> Callable[..., Any]:
    return lambda part, *extras: work(_table(part, start, positions, *extras))


def _like_rows(frame: Any, mask: Mask) -> Any:
    return sys.modules["pandas"].Series(mask, index=frame.index, name="in_slice")


def _merged(tasks: list[Any], merge: Callable[[list[Result]], Result]) -> Result:
    while len(tasks) > 1:
        tasks = [_delayed(_Task(merge), tasks[group]) for group in spans(len(tasks), _FAN_IN)]
    result: Result = tasks[0].compute()
    return result
