"""A model's answers at prepared points: classes with their confidence, or numbers."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable
from itertools import combinations
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..._data.labels import label_text
from ..._data.scaling import Scaling
from ..._index.steps import Steps, finish
from ..._types import Floats, Ints
from .classes import Classes
from .fitted import declared_classes, remembered, with_pairwise_margins
from .model import Method, ModelAdapter

AnyReadout = TypeVar("AnyReadout", bound="Readout")


class Readout(ABC):
    """An answer is a position in `classes`, or if there are none, a number."""

    numeric = False
    value_name = ""

    def __init__(self, adapter: ModelAdapter, scaling: Scaling) -> None:
        self.adapter, self._scaling = adapter, scaling

    @property
    def classes(self) -> tuple[str, ...]:
        return ()

    @abstractmethod
    def encode(self, predictions: NDArray[Any]) -> Floats: ...

    def asking(self, points: Floats) -> Steps[Floats]:
        return self.encode((yield from self.adapter.asking(self._scaling.backward(points))))

    def __call__(self, points: Floats) -> Floats:
        return finish(self.asking(points))

    @abstractmethod
    def reading(self, points: Floats) -> Steps[tuple[Floats, Floats]]:
        """The class and the value to paint at each point."""

    def possible(self, points: Floats) -> Floats:
        """The prepared points that the model is really asked about."""
        return self._scaling.forward(self.adapter.possible(self._scaling.backward(points)).T).T

    def holding(self: AnyReadout, row: int) -> AnyReadout:
        changed = copy.copy(self)
        changed.adapter = self.adapter.holding(row)
        return changed


class NumberReadout(Readout):
    numeric, value_name = True, "prediction"

    def encode(self, predictions: NDArray[Any]) -> Floats:
        try:
            return predictions.astype(np.float64)
        except (TypeError, ValueError):
            raise ValueError(
                f"A surface needs numbers, but the model returned {label_text(predictions[0])!r}. Leave kind= out."
            ) from None

    def reading(self, points: Floats) -> Steps[tuple[Floats, Floats]]:
        return np.zeros(len(points)), (yield from self.asking(points))


class ClassReadout(Readout):
    def __init__(self, adapter: ModelAdapter, scaling: Scaling) -> None:
        super().__init__(adapter, scaling)
        self._known, declared = Classes(), declared_classes(adapter.model)
        self._known.learn(declared)
        self._scored = [label_text(label) for label in declared]  # the classes of the scores' columns
        self._target: int | None = None
        self._scores: tuple[Method, Callable[[ClassReadout, Floats, Ints], Floats]] | None = None

    @property
    def classes(self) -> tuple[str, ...]:
        names = self._known.names
        if self._target is None:
            return names
        return names[self._target], names[1 - self._target] if len(
            names
        ) == 2 else f"not {names[self._target]}"

    def against_the_rest(self, target: int) -> "ClassReadout":
        """With two classes: the target, then all others."""
        changed = copy.copy(self)
        changed._target = target
        return changed

    def encode(self, predictions: NDArray[Any]) -> Floats:
        return self._merged(self._known.encode(predictions))

    def _merged(self, codes: NDArray[Any]) -> Floats:
        return np.asarray(codes if self._target is None else codes != self._target, dtype=np.float64)

    def find_confidence(self, points: Floats) -> None:
        """Try the model's probabilities on a few points, then its decision function."""
        adapter, model = self.adapter, getattr(self.adapter.model, "__self__", self.adapter.model)
        own = adapter.predict if adapter.experience.gives_probabilities else None
        paired = with_pairwise_margins(model) if len(self._scored) > 2 else None
        for name, method, confidence in (
            ("probability", own or remembered(model, "predict_proba"), ClassReadout._probability),
            ("margin", remembered(paired, "decision_function"), ClassReadout._least_pairwise_margin),
            ("margin", remembered(model, "decision_function"), ClassReadout._lead),
        ):
            if callable(method):
                self._scores, self.value_name = (method, confidence), name
                try:
                    finish(self.reading(points))
                except (ValueError, LookupError):  # as from a class that offers a method and cannot use it
                    continue
                return
        self._scores, self.value_name = None, ""

    def reading(self, points: Floats) -> Steps[tuple[Floats, Floats]]:
        # Labels are always the model's own: the likeliest class is not every model's prediction.
        values = self._scaling.backward(points)
        codes = self._known.encode((yield from self.adapter.asking(values)))
        if self._scores is None or not len(points):
            return self._merged(codes), np.ones(len(points))
        method, confidence = self._scores
        scores = yield from self.adapter.asking(values, method, _table_of_scores)
        return self._merged(codes), confidence(self, scores, codes.astype(np.int64))

    def _columns(self, scores: Floats, codes: Ints) -> Ints:
        """The column of each class's score."""
        names = self._scored or [str(k) for k in range(scores.shape[1])]
        return np.array([names.index(name) for name in self._known.names])[codes]

    def _probability(self, scores: Floats, codes: Ints) -> Floats:
        """Of the painted class."""
        if self._target is None:
            return scores[np.arange(len(codes)), self._columns(scores, codes)]
        target = scores[:, self._columns(scores, np.array([self._target]))[0]]
        return np.where(codes == self._target, target, 1 - target)

    def _lead(self, scores: Floats, codes: Ints) -> Floats:
        """How far the painted class's score is above the next, or for the rest, above the target's."""
        if scores.shape[1] == 1:
            return np.abs(scores[:, 0])
        rivals = np.partition(scores, -2, axis=1)[:, -2]
        if self._target is not None:
            rivals = np.minimum(rivals, scores[:, self._columns(scores, np.array([self._target]))[0]])
        lead: Floats = scores.max(axis=1) - rivals
        return lead

    def _least_pairwise_margin(self, scores: Floats, codes: Ints) -> Floats:
        least = np.full((len(self._scored), len(codes)), np.inf)
        for margins, (first, second) in zip(scores.T, combinations(range(len(least)), 2), strict=True):
            least[first], least[second] = (
                np.minimum(least[first], margins),
                np.minimum(least[second], -margins),
            )
        if self._target is not None:
            return np.asarray(np.abs(least[self._columns(scores, np.array([self._target]))[0]]))
        return np.asarray(least[self._columns(scores, codes), np.arange(len(codes))].clip(0))


def _table_of_scores(answer: Any, n: int) -> Floats:
    return np.nan_to_num(np.asarray(answer, dtype=np.float64).reshape(n, -1))
