"""What the browser may ask of a live model: why, one level, where it is wrong, and its answer at a point."""

from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._model.errors.regions import ErrorRegions
from .._model.errors.search import where_wrong
from .._model.following import surveyed
from .._model.holding import held_levels, holdable, holding
from .._model.why import explaining
from .._result.pursuit import Pursuit
from .._types import Floats
from .codec import Message, pack_rows
from .payloads import Mistakes, Prediction
from .state import TourState
from .trait_types import LOCK


class Origin(NamedTuple):
    """The view in which a row or a level was first clicked."""

    result: Pursuit
    path: Floats
    position: float
    basis: Floats
    framing: dict[str, Any]


class ModelState(TourState):
    _origin: Origin | None = None

    def _do(self, request: str, buffers: list[memoryview]) -> None:
        result, numbers = self._builder.result, np.frombuffer(b"".join(buffers), dtype="<f8").astype(np.int64)
        if request == "explain":
            self._jobs.start(request, explaining(result, int(numbers[0])), self._depart)
        elif request == "hold":
            name, levels = list(holdable(result).items())[numbers[0]]
            level = levels[numbers[1]] if numbers[1] >= 0 else None
            self._jobs.start(request, holding(result, name, level, self.basis), partial(self._held, level))
        elif request == "mistakes" and (index := surveyed(result)):
            self._jobs.start(request, where_wrong(index.survey, self._searches.rng), self._list_mistakes)
        elif request == "return":
            self._return()
        else:
            super()._do(request, buffers)

    def _depart(self, result: Pursuit) -> None:
        framing = {"zoom": self.zoom, "pan": self.pan}
        here = Origin(self._builder.result, self.path, self.position, self.basis, framing)
        self._origin, self._can_return = self._origin or here, True
        self._show(result)
        self._forget_prediction()

    def _held(self, level: str | None, result: Pursuit) -> None:
        """Letting the last level go leads back to the plane on which it varied."""
        if level is None and self._origin and held_levels(result) == held_levels(self._origin.result):
            self._return()
        else:
            self._depart(result)

    def _return(self) -> None:
        if origin := self._origin:
            self._show(origin.result, origin.path)
            self._order(origin.position, origin.basis)
            self._set(**origin.framing)
            self._origin, self._can_return = None, False
            self._forget_prediction()

    def _list_mistakes(self, found: ErrorRegions) -> None:
        sentences, rows = [each.sentence for each in found], [pack_rows(each.rows) for each in found]
        self._set(
            _mistakes=Mistakes(summary=found.summary, notes=found.notes, sentences=sentences, rows=rows)
        )

    def _forget_prediction(self) -> None:
        """Other values may be held now."""
        if self._prediction:
            self._set(_prediction=self._prediction | {"asked": None})

    def _serve(self, tour: object, message: Message, buffers: list[memoryview]) -> None:
        if message.get("request") != "predict" or not self._open_builder:
            return super()._serve(tour, message, buffers)
        with LOCK:
            asked, regions, answer = np.frombuffer(buffers[0], dtype="<f8"), self._builder.index.regions, None
            with suppress(ValueError):  # the card then keeps to what is painted, and says so
                answer = regions and regions.at(asked)
            given, code, value = answer or (None, 0, 0.0)
            serial = self._prediction["serial"] + 1 if self._prediction else 1
            return self._set(
                _prediction=Prediction(serial=serial, asked=asked, given=given, code=code, value=value)
            )
