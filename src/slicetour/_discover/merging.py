"""One feature is one finding, however many windows and subsets of columns show it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._types import Ints
from .cloud import Cloud
from .evidence import Detection
from .scan import HOLE
from .space import Space

# A hole has no rows to know it by, so a second table's stand in, or those on its rim: out to this many volumes.
_RIM = 3.0
_SHARED_ROWS = 0.25


class Found(NamedTuple):
    detection: Detection
    twin: Cloud  # what was expected there
    is_hollow: bool = False  # a large hole, of which other windows see only parts
    against: bool = False  # the twin is a second table
    gain: float = 0  # the evidence that placing it added, after its p-value was settled


class Feature:
    def __init__(self, space: Space, found: Found, allowance: float) -> None:
        """`allowance` multiplies the p-value, for the choice of these columns among others."""
        self.space, self.detection, self.twin = space, found.detection, found.twin
        self.is_hollow, self.against, self.gain = found.is_hollow, found.against, found.gain
        self.log_p = found.detection.log_p + float(np.log(allowance))

    @cached_property
    def members(self) -> Ints:
        window = self.detection.window
        if self.against and self.detection.sign == HOLE:
            return np.flatnonzero(window.squares(self.twin.points) < 1)
        reach = _RIM ** (2 / len(window.centre)) if self.detection.sign == HOLE else 1
        return np.flatnonzero(window.squares(self.space.cloud.points) < reach)

    def is_part_of(self, other: "Feature") -> bool:
        if self.detection.sign != other.detection.sign:
            return False
        if self.space is other.space and self.detection.window.touches(other.detection.window):
            return True
        if self.space is other.space and self.detection.sign == HOLE:
            missing = self.twin.points[:, self.detection.window.squares(self.twin.points) < 1]
            return bool(np.sum(other.detection.window.squares(missing) < 1) > _SHARED_ROWS * missing.shape[1])
        shared = len(np.intersect1d(self.members, other.members, assume_unique=True))
        return shared > _SHARED_ROWS * min(len(self.members), len(other.members))


def distinct(features: list[Feature]) -> list[Feature]:
    """Those that are not part of a stronger one, strongest first."""
    ranked = sorted(features, key=_precedence)
    kept: list[Feature] = []
    for feature in ranked:
        if not any(map(feature.is_part_of, kept)):
            kept.append(feature)
    return sorted(kept, key=lambda feature: feature.log_p)


def _precedence(feature: Feature) -> tuple[bool, float]:
    """A grain shows in every subset of its columns, but it is only placed by all of them."""
    is_whole = len(feature.space.chosen) == len(feature.space.rows.sample.columns)
    strength = feature.gain - feature.log_p
    return not feature.is_hollow, -strength * (3 if is_whole and feature.detection.sign != HOLE else 1)
