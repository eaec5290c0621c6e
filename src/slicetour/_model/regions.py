"""A model's predictions as pictures."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._index.regions import CLASS_LAYER, OUTSIDE, Pictures, Regions
from .._threads import spans
from .._types import Floats, Images
from .classes import Classes

POINTS_PER_BATCH = 100_000
# A quick picture that is finer than this asks the model only along the boundaries that show at this size.
_EVERY_PIXEL = 192


def discs(planes: Floats, anchor: Floats, radius: float) -> tuple[Floats, Floats]:
    """Where each plane through the anchor cuts the ball: the disc's middle, and its radius in radii."""
    feet = np.sum(planes * anchor[:, None], axis=1)
    middles = anchor - np.sum(planes * feet[:, None, :], axis=2)
    return middles, np.sqrt(np.maximum(1 - np.sum(middles**2, axis=1) / radius**2, 0))


class ModelRegions(Regions):
    def __init__(
        self, label: Callable[[Floats], Images], known: Classes, target: int, anchor: Floats, radius: float
    ) -> None:
        self._label, self._known, self.target = label, known, target
        self._anchor, self._radius = anchor, radius

    @property
    def classes(self) -> tuple[str, ...]:
        return self._known.names

    def paint(self, planes: Floats, pixels: int, *, quick: bool = False) -> Pictures:
        if not quick or pixels <= _EVERY_PIXEL:
            images = np.full((len(planes), pixels, pixels), OUTSIDE, dtype=np.uint8)
            wanted = np.ones(images.shape, dtype=bool)
        else:
            halves = self.paint(planes, pixels // 2, quick=True)["classes"]
            padded = np.pad(halves, [(0, 0), (1, 1), (1, 1)], constant_values=OUTSIDE)
            around = sliding_window_view(padded, halves.shape)
            mixed = (around != halves).any(axis=(0, 1, 2))
            images, wanted = (part.repeat(2, axis=1).repeat(2, axis=2) for part in (halves, mixed))
            images[wanted] = OUTSIDE
        steps = (2 * np.arange(images.shape[1]) + 1) / images.shape[1] - 1
        middles, sizes = discs(planes, self._anchor, self._radius)
        asked = np.nonzero(wanted & (np.hypot(steps, steps[:, None]) < sizes[:, None, None]))
        for batch in spans(len(asked[0]), POINTS_PER_BATCH):
            k, rows, columns = (part[batch] for part in asked)
            offsets = steps[columns, None] * planes[k, :, 0] - steps[rows, None] * planes[k, :, 1]
            images[k, rows, columns] = self._label(middles[k] + self._radius * offsets)
        return images.view(CLASS_LAYER)
