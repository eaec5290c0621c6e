"""A log density, however it takes its points, and the credible region that its samples give it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._data.column_choice import display_names
from ..._data.reader import read_table
from ..._data.scaling import Scaling
from ..._index.steps import Steps
from ..._types import Floats
from ..adapter.fitted import remembered
from ..adapter.model import ModelAdapter
from ..adapter.readout import Readout

# Stands for minus infinity and NaN, as beyond a prior's edge.
IMPOSSIBLE = -1e300


class LogDensity:
    """A function of a table, from one of many points or, as samplers have it, of one."""

    def __init__(self, model: Any) -> None:
        methods = (remembered(model, name) for name in ("logpdf", "score_samples", "log_prob"))
        self._function = next(filter(callable, methods), model)
        if not callable(self._function) or isinstance(model, type):
            raise TypeError(
                f"credible= needs a log density, but the model is {model!r:.60}. Give a function of the parameters."
            )
        self.__self__ = getattr(model, "__self__", model)  # as a method has it, for the inputs' names
        self._ways: list[Callable[[Any], Any]] = [self._whole, self._matrix, self._by_row, self._by_named_row]

    def __call__(self, table: Any) -> Floats:
        failures: list[Exception] = []
        for way in self._ways:
            try:
                with np.errstate(all="ignore"):
                    values = np.asarray(way(table), dtype=np.float64)
                if values.size != len(table):
                    raise ValueError(f"it gave {values.size:,} numbers for {len(table):,} points")
            except Exception as error:
                failures.append(error)
            else:
                self._ways = [way]
                return np.nan_to_num(values.ravel(), nan=IMPOSSIBLE, neginf=IMPOSSIBLE, posinf=-IMPOSSIBLE)
        if len(failures) == 1:
            raise failures[0]
        raise ValueError(
            f"given all points at once, {failures[0]!r}; given one, {failures[2]!r}"
        ) from failures[2]

    def _one(self, point: Any) -> Any:
        answer = self._function(point)
        return answer[0] if isinstance(answer, tuple) else answer  # the rest are emcee's blobs

    def _whole(self, table: Any) -> Any:
        if len(self._ways) > 1 and len(table) == np.shape(table)[-1]:
            # Given a square table, a function of one point may well return a number for each row.
            return np.concatenate([np.reshape(self._one(part), len(part)) for part in (table[:2], table[2:])])
        return self._one(table)

    def _matrix(self, table: Any) -> Any:
        return self._whole(_numbers(table))

    def _by_row(self, table: Any) -> Any:
        return [np.asarray(self._one(row)).item() for row in _numbers(table)]

    def _by_named_row(self, table: Any) -> Any:
        names = display_names(read_table(table).columns)
        return [self._one(dict(zip(names, row, strict=True))) for row in _numbers(table)]


def _numbers(table: Any) -> Floats:
    columns = read_table(table)
    return np.ascontiguousarray(columns.numbers(len(columns.columns)).T)


class DensityReadout(Readout):
    """Class 0 is the highest-density region that holds `share` of the samples, whose log densities are given."""

    value_name = "credible level"

    def __init__(
        self, adapter: ModelAdapter, scaling: Scaling, logs: Floats, weights: Floats, share: float
    ) -> None:
        super().__init__(adapter, scaling)
        order = np.argsort(logs)
        self._logs, self.share = logs[order], share
        self._above = np.cumsum(weights[order][::-1])[::-1] / weights.sum()  # the share at least this dense
        self.threshold = float(self._logs[np.flatnonzero(self._above >= share - 1e-12)[-1]])

    @property
    def classes(self) -> tuple[str, ...]:
        return f"{100 * self.share:.4g}% region", "outside"

    def encode(self, predictions: NDArray[Any]) -> Floats:
        return (predictions < self.threshold).astype(np.float64)

    def logs_at(self, points: Floats) -> Steps[Floats]:
        return self.adapter.asking(self._scaling.backward(points))

    def reading(self, points: Floats) -> Steps[tuple[Floats, Floats]]:
        """The value is the share of the samples in the smallest credible region that holds the point."""
        logs = yield from self.logs_at(points)
        return self.encode(logs), np.append(self._above, 0)[np.searchsorted(self._logs, logs)]
