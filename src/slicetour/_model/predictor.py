"""Asking a model about points, in the form that it was fitted on."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._data.column import is_missing
from .._threads import spans
from .._types import Floats, Ints, Mask
from .forms import Form
from .held import Held
from .possible import Possible

# Bounds the memory of a model that expands its input, as kernels and forests do.
_ROWS_PER_CALL = 50_000


class Predictor:
    """A model as a function from n × p points in the user's units to n labels.

    The points' columns are the model's inputs at `varied`, and `held` fixes the others. Of `forms`, the first
    that the model accepts is kept.
    """

    def __init__(
        self,
        model: Any,
        forms: Sequence[Form],
        varied: Sequence[int],
        held: Mapping[int, Held],
        possible: Possible,
    ) -> None:
        self._predict: Callable[[Any], Any] = getattr(model, "predict", model)
        if isinstance(model, type) or not callable(self._predict):
            raise TypeError(
                f"The model is {model!r:.60}. Give a fitted estimator with .predict, or a function of an n × p array."
            )
        self._forms, self._varied, self._held, self._possible = list(forms), varied, held, possible
        self._within_range = False
        self.count = 0

    @property
    def notes(self) -> tuple[str, ...]:
        note = "The model fails beyond the range of its rows, so each column stops at its least and greatest value."
        return (note,) if self._within_range else ()

    def possible(self, points: Floats) -> Floats:
        """What the model is really asked when it is asked about these points."""
        return self._possible.nearest(points, within_range=self._within_range)

    def __call__(self, points: Floats) -> NDArray[Any]:
        calls = spans(len(points), _ROWS_PER_CALL)
        return np.concatenate([self._ask(points[rows]) for rows in calls]) if calls else np.zeros(0)

    def of_rows(self, rows: Ints) -> NDArray[Any]:
        """The labels of the user's own rows, with nothing held."""
        calls = (rows[part] for part in spans(len(rows), _ROWS_PER_CALL))
        return np.concatenate([self._answer(partial(Form.of_rows, rows=part), len(part)) for part in calls])

    def _ask(self, points: Floats) -> NDArray[Any]:
        try:
            return self._about(points)
        except ValueError as error:
            if (
                self._within_range
                or not ((points < self._possible.low) | (points > self._possible.high)).any()
            ):
                raise
            # A logarithm in a pipeline, say, is defined wherever there were rows.
            self._within_range = True
            try:
                return self._about(points)
            except ValueError:
                self._within_range = False
                raise error from error.__cause__

    def _about(self, points: Floats) -> NDArray[Any]:
        # Afresh for each form, since a model may change its input.
        labels = self._answer(
            lambda form: form.of_points(self.possible(points), self._varied, self._held), len(points)
        )
        if (bad := _gaps(labels)).any():
            example = np.array2string(self.possible(points[bad][:1])[0], precision=4, separator=", ")
            raise ValueError(
                f"The model returned NaN or None for {bad.sum():,} of {len(points):,} points, such as {example}. "
                "Give those points a label of their own, or narrow the bounds."
            )
        return labels

    def _answer(self, table_in: Callable[[Form], Any], n: int) -> NDArray[Any]:
        failures: list[Exception] = []
        for form in self._forms:
            try:
                answer = self._predict(table_in(form))
            except Exception as error:
                failures.append(error)
            else:
                self._forms, self.count = [form], self.count + n
                return _one_each(answer, n)
        raise ValueError(
            f"The model raised {type(failures[0]).__name__}: {failures[0]}\nIt was given {n:,} rows of "
            f"{len(self._varied) + len(self._held)} columns. It must be fitted, take many rows at once, and accept "
            "any point in the ball."
        ) from failures[0]


def _one_each(answer: Any, n: int) -> NDArray[Any]:
    labels: NDArray[Any] = np.asarray(answer)
    if labels.shape not in ((n,), (n, 1)):
        raise ValueError(
            f"The model returned shape {labels.shape} for {n:,} points. It must return one label for "
            "each row; turn probabilities into labels with argmax or a threshold."
        )
    return labels.reshape(-1)


def _gaps(labels: NDArray[Any]) -> Mask:
    if labels.dtype.kind == "O" and any(map(is_missing, set(labels.tolist()))):
        return np.array([is_missing(label) for label in labels])
    return ~np.isfinite(labels) if labels.dtype.kind == "f" else np.zeros(len(labels), dtype=bool)
