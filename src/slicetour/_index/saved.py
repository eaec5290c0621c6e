"""What remains of an index whose function, model or streamed rows were not saved."""

from typing import Any

from .._types import Floats, State
from .base import Hints
from .painted import NO_NOISE_IN_MODELS, PaintedIndex
from .saved_regions import SavedRegions


class SavedIndex(PaintedIndex):
    """It keeps what the index said of one route."""

    def __init__(self, saved: State, route: State, **geometry: Any) -> None:
        super().__init__(**geometry, **({"kind": saved["kind"]} if saved["kind"] else {}))
        self._missing, self._goal, self._description = saved["missing"], saved["goal"], route["description"]
        self._regions = SavedRegions(route["regions"], self.radius) if route["regions"] else None

    def __repr__(self) -> str:
        return f"An index saved without its {self._missing}, h={self.h:.3g}"

    def score(self, planes: Floats) -> Floats:
        raise ValueError(
            f"This result was saved without its {self._missing}, so it cannot score planes. Its `values` are "
            f"kept. For more, search again with the {self._missing} and start=result.basis."
        )

    @property
    def goal(self) -> str:
        return str(self._goal)

    def describe(self, basis: Floats) -> tuple[str, ...]:
        return tuple(self._description)

    def scored_points(self) -> Floats:
        lacking = "This result was saved without what its index needs, so the test cannot search again."
        raise ValueError(NO_NOISE_IN_MODELS if self._regions else lacking)

    @property
    def regions(self) -> SavedRegions | None:
        return self._regions

    @property
    def hints(self) -> Hints:
        return Hints(live=False, source=self._missing, uses_h=self._regions is None)
