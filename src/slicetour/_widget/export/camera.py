"""Where on a square picture the points of a plane fall."""

from dataclasses import dataclass

import numpy as np

from ..._types import Floats, Mask
from .snapshot import Moment, Snapshot


@dataclass(frozen=True)
class Camera:
    basis: Floats
    middle: Floats  # on the plane
    scale: float  # pixels to a unit of the plane
    side: int  # pixels
    point: float  # pixels to a point, in which dots and lines are sized

    @classmethod
    def of(cls, snapshot: Snapshot, moment: Moment, side: int, point: float) -> "Camera":
        state, regions = snapshot.state, snapshot.regions
        middle, extent = state["_about"]["middle"] @ moment.basis, state["_about"]["extent"]
        if regions and regions.presentation.kind != "target":
            (frame,) = regions.frames(moment.basis[None])
            middle, extent = frame[:2], frame[2]
        return cls(moment.basis, middle + state["pan"], state["zoom"] * 0.48 * side / extent, side, point)

    def flat(self, places: Floats) -> Floats:
        """The pixels of places on the plane."""
        pixels: Floats = self.side / 2 + (places - self.middle) * [self.scale, -self.scale]
        return pixels

    def __call__(self, points: Floats) -> Floats:
        return self.flat(points @ self.basis)

    def sees(self, pixels: Floats) -> Mask:
        seen: Mask = np.all((pixels >= 0) & (pixels < self.side), axis=1)
        return seen
