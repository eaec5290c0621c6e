"""Clusters within and beside each other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .distinct import WITHIN
from .feature import Feature

# A part holds at least this share of the whole, and two parts overlap by less.
_PART = 0.12
# A grain within a cluster has this many times the rows that a normal cluster would put there.
_LUMPY, _DRAWS = 1.6, 4_000


def with_unions(features: Sequence[Feature]) -> list[Feature]:
    """What is mostly two or more clusters goes, unless it is a cluster itself, in fewer columns."""
    clusters = sorted((each for each in features if each.is_apart), key=lambda each: -len(each.columns))
    marked = (
        replace(each, is_union=True) if each.kind == "grain" and _is_union(each, clusters) else each
        for each in features
    )
    return [each for each in marked if each.is_apart or not each.is_union]


def _is_union(whole: Feature, clusters: list[Feature]) -> bool:
    points = whole.points[:, :300]
    covered = np.zeros(points.shape[1], dtype=bool)
    for part in clusters if whole.period is None and points.size else ():
        if _PART * whole.size < part.size < whole.size and not set(part.columns) <= set(whole.columns):
            held = part.region.holds(points[list(part.columns)])
            is_new = (held & covered).sum() <= _PART * held.sum() and _PART < held.mean() < WITHIN
            covered |= held & (is_new and held.mean() * whole.size > part.size / 2)
    return bool(covered.mean() > WITHIN)


def is_just_a_stretch(feature: Feature, host: Feature) -> bool:
    """Of a cluster, whose edge makes any part of it look denser than its surroundings."""
    points = host.points[list(feature.columns)]
    points = points[:, np.isfinite(points).all(axis=0)]
    if points.shape[1] <= len(points):
        return False
    covariance, rng = np.atleast_2d(np.cov(points)), np.random.default_rng(0)
    draws = rng.multivariate_normal(points.mean(axis=1), covariance, _DRAWS, method="eigh").T
    return bool(feature.observed < _LUMPY * host.observed * feature.region.holds(draws).mean())
