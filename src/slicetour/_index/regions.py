"""What a model paints on a plane."""

from abc import ABC, abstractmethod
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._geometry import subdivided
from .._types import Floats, State

# Planes × pixels × pixels over [−radius, radius]², top row first, with a named field for each layer.
Pictures: TypeAlias = NDArray[Any]
# The layer that every picture has: a position in `Regions.classes`, or OUTSIDE beyond the ball.
CLASS_LAYER, OUTSIDE = np.dtype([("classes", np.uint8)]), 255

_SAVED_COARSE_PIXELS, _SAVED_SHARP_PIXELS, _RADIANS_PER_PICTURE = 48, 256, 0.06
# A saved picture stands in for planes that are this near to its own.
_NEAR, _SAME = 0.08, 1e-9


class Regions(ABC):
    target: int  # the position in `classes` of the one that was sought

    @property
    @abstractmethod
    def classes(self) -> tuple[str, ...]:
        """The labels that the model has predicted. The tuple only ever grows."""

    @abstractmethod
    def paint(self, planes: Floats, pixels: int, *, quick: bool = False) -> Pictures:
        """At most this many pixels wide. A quick picture may miss a speck."""

    def knows(self, basis: Floats) -> bool:
        """Whether `paint` gives this very plane."""
        return True

    def to_state(self, path: Floats) -> State:
        sizes = (
            (subdivided(path, _RADIANS_PER_PICTURE)[1], _SAVED_COARSE_PIXELS),
            (path[-1:], _SAVED_SHARP_PIXELS),
        )
        stacks = [{"bases": bases, "pictures": self.paint(bases, pixels)} for bases, pixels in sizes]
        # Only now: painting can meet a class that the search did not.
        return {"classes": self.classes, "target": self.target, "stacks": stacks}


class SavedRegions(Regions):
    """Stacks of pictures along one path, from coarse to sharp."""

    def __init__(self, state: State) -> None:
        self._state, self.target = state, state["target"]
        self._stacks = [(stack["bases"], stack["pictures"]) for stack in state["stacks"]]

    @property
    def classes(self) -> tuple[str, ...]:
        return tuple(self._state["classes"])

    def paint(self, planes: Floats, pixels: int, *, quick: bool = False) -> Pictures:
        sharpest = self._stacks[-1][1]
        pixels = min(pixels, sharpest.shape[1])
        painted = np.zeros((len(planes), pixels, pixels), dtype=sharpest.dtype)
        painted["classes"] = OUTSIDE
        for k, (bases, pictures) in enumerate(self._stacks):
            gaps = np.linalg.norm(planes[:, None] - bases, axis=(2, 3))
            found = gaps.min(axis=1) < (_SAME if k else _NEAR)  # a sharp picture serves its own plane alone
            cells = ((np.arange(pixels) + 0.5) * pictures.shape[1] / pixels).astype(int)
            painted[found] = pictures[np.ix_(gaps.argmin(axis=1)[found], cells, cells)]
        return painted

    def knows(self, basis: Floats) -> bool:
        return any(np.linalg.norm(bases - basis, axis=(1, 2)).min() < _SAME for bases, _ in self._stacks)

    def to_state(self, path: Floats) -> State:
        return self._state
