"""Where the index keeps its rows: packed in memory, or streamed a chunk at a time."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._data.rows import Rows
from .._data.scaling import FAR, squared_norms
from .._data.table import spaced_rows
from .._threads import spans, spread, thread_count
from .._types import Floats, Ints, Singles
from . import kernel
from .grid import Grid
from .kernel import BLOCK
from .radii import Radii, tally_radii

# Rows × planes in one task: about 10 ms, so that an interrupt is prompt.
_LARGEST_TASK = 8_000_000
# Below this, waking a thread costs more than it saves.
_SMALLEST_TASK = 100_000
# Counters of all the planes in one task, which should stay in the second-level cache.
_COUNTERS_PER_TASK = 64_000


def _aligned(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Zeros that start on a cache line."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    buffer = np.zeros(size + 64, dtype=np.uint8)
    skip = -buffer.ctypes.data % 64
    return buffer[skip : skip + size].view(dtype).reshape(shape)


def _total(parts: list[NDArray[Any]]) -> NDArray[Any]:
    total: NDArray[Any] = np.sum(parts, axis=0)
    return total


def _largest(parts: list[float]) -> float:
    return max(parts)


def normalised(center: Floats, radius: float, columns: Floats) -> Floats:
    with np.errstate(over="ignore"):
        unit = columns - center[:, None]
        unit /= radius
    return np.clip(unit, -FAR, FAR, out=unit)


@dataclass(frozen=True, eq=False)
class Query:
    """What to count, in units of the radius."""

    planes: Floats
    anchor: Floats
    h: float
    grid: Grid


class Store(ABC):
    """Rows about their centre, in units of the radius."""

    n: int
    p: int
    streamed: bool

    @abstractmethod
    def count(self, query: Query) -> Ints:
        """The kernel's counts: planes × codes."""

    @abstractmethod
    def sample(self, most: int) -> "Packed":
        """A repeatable subsample."""

    @abstractmethod
    def _tally_radii(self) -> Floats: ...

    @cached_property
    def radii(self) -> Radii:
        return Radii.from_tally(self._tally_radii(), self.p)


class Packed(Store):
    streamed = False

    def __init__(self, p: int, n: int) -> None:
        self.p, self.n = p, n
        self._columns: Singles = _aligned((p, -(-n // BLOCK) * BLOCK), np.float32)

    @classmethod
    def of(cls, columns: Floats | Singles) -> "Packed":
        packed = cls(*columns.shape)
        packed.columns[:] = columns
        return packed

    @property
    def columns(self) -> Singles:
        return self._columns[:, : self.n]

    def sample(self, most: int) -> "Packed":
        return self if self.n <= most else Packed.of(self.columns.take(spaced_rows(self.n, most), axis=1))

    def _tally_radii(self) -> Floats:
        return _total(spread(lambda rows: tally_radii(self.columns[:, rows]), spans(self.n, 131_072)))

    def count(self, query: Query) -> Ints:
        m, grid = len(query.planes), query.grid
        planes = np.zeros((m, self.p + 2, 2), dtype=np.float32)
        planes[:, : self.p] = query.planes
        anchor = np.clip(query.anchor, -FAR, FAR)
        feet = np.sum(query.planes * anchor[:, None], axis=1).astype(np.float32)
        fixed = np.float32(min(query.h, FAR) ** 2), grid.layout, grid.uneven_edges.copy()

        def run(task: tuple[slice, slice]) -> Ints:
            group, rows = task
            counts = np.zeros((group.stop - group.start, kernel.LANES, grid.codes), dtype=np.uint32)
            scratch = _aligned((kernel.SCRATCH,), np.float32), _aligned((BLOCK,), np.uint32)
            where = planes[group], anchor.astype(np.float32), feet[group]
            kernel.count_rows(self._columns, (rows.start, rows.stop), *where, *fixed, *scratch, counts)
            summed: Ints = counts.sum(axis=1, dtype=np.int64)
            return summed

        tasks = self._tasks(m, grid)
        totals = np.zeros((m, grid.codes), dtype=np.int64)
        for wave in spans(len(tasks), 256):
            for (group, _), counts in zip(tasks[wave], spread(run, tasks[wave]), strict=True):
                totals[group] += counts
        return totals

    def _tasks(self, m: int, grid: Grid) -> list[tuple[slice, slice]]:
        group = max(1, min(m, 64, _COUNTERS_PER_TASK // (kernel.LANES * grid.codes)))
        work, threads = self.n * group * -(-self.p // 6), thread_count()
        pieces = max(1, min(-(-work // (_LARGEST_TASK * threads)) * threads, work // _SMALLEST_TASK))
        rows = max(1, -(-self.n // (pieces * BLOCK))) * BLOCK
        return [(planes, stretch) for planes in spans(m, group) for stretch in spans(self.n, rows)]


def _count_chunk(center: Floats, radius: float, query: Query, columns: Floats) -> Ints:
    return Packed.of(normalised(center, radius, columns)).count(query)


def _tally_chunk(center: Floats, radius: float, columns: Floats) -> Floats:
    return tally_radii(normalised(center, radius, columns).astype(np.float32))


class Streamed(Store):
    """Each query is one pass over the rows, from which only counts come back."""

    streamed = True

    def __init__(self, rows: Rows, n: int, center: Floats, radius: float) -> None:
        self.p, self.n = rows.p, n
        self._rows, self._frame = rows, (center, radius)
        self._latest: tuple[int, Packed] | None = None

    def count(self, query: Query) -> Ints:
        return self._rows.reduce(partial(_count_chunk, *self._frame, query), _total)

    def sample(self, most: int) -> Packed:
        if self._latest is None or self._latest[0] != most:
            self._latest = most, Packed.of(normalised(*self._frame, self._rows.sample(most / self.n)))
        return self._latest[1]

    def _tally_radii(self) -> Floats:
        return self._rows.reduce(partial(_tally_chunk, *self._frame), _total)


def _sums(columns: Floats) -> Floats:
    return np.append(columns.sum(axis=1), columns.shape[1])


def _farthest(center: Floats, columns: Floats) -> float:
    offsets = columns - center[:, None]
    unit = float(np.abs(offsets).max(initial=0)) or 1.0  # squares of tiny or huge numbers are lost
    return unit * float(np.sqrt(squared_norms(offsets / unit).max(initial=0)))


def build_store(rows: Rows, center: Floats | None, radius: float | None) -> tuple[Store, Floats, float]:
    """The store, with the centre (by default the mean) and radius (the farthest row) that it uses."""
    sizes: dict[int, int] = {}

    def survey(start: int, columns: Floats) -> Floats:
        sizes[start] = columns.shape[1]
        return _sums(columns)

    sums = rows.reduce(_sums, _total) if rows.source.streamed else _total(rows.visit(survey))
    n = int(sums[-1])
    if n == 0:
        raise ValueError("No rows are left for the index. Check drop=, radius= and the gaps in the data.")
    center = sums[:-1] / n if center is None else center
    if radius is None:
        radius = rows.reduce(partial(_farthest, center), _largest)
    if radius == 0:
        raise ValueError("All the rows for the index are the same point. Give data that varies.")
    if rows.source.streamed:
        return Streamed(rows, n, center, radius), center, radius

    packed, starts = Packed(rows.p, n), sorted(sizes)
    places = dict(zip(starts, np.cumsum([0, *(sizes[start] for start in starts)]), strict=False))

    def fill(start: int, columns: Floats) -> None:
        packed.columns[:, places[start] : places[start] + sizes[start]] = normalised(center, radius, columns)

    rows.visit(fill)
    return packed, center, radius
