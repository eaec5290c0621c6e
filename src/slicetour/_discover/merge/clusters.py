"""Clusters within and beside each other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._types import Floats, Mask
from ..cover import ellipsoid
from ..test.likelihood import log_ratio
from .distinct import WITHIN
from .feature import Feature

# A part holds at least this share of the whole, and two parts overlap by less.
_PART = 0.12
# Parts lie on top of each other if they explain less than this share of the variance in every direction.
_BETWEEN = 0.3
# A grain within a cluster has this many times the rows that a normal cluster would put there, and this evidence.
_LUMPY, _BEYOND_CHANCE, _DRAWS = 1.6, 15.0, 4_000


def with_unions(features: Sequence[Feature]) -> list[Feature]:
    """What is mostly two or more clusters goes, unless in its own columns they are one cluster."""
    clusters = sorted((each for each in features if each.is_apart), key=lambda each: -len(each.columns))
    kept = []
    for each in features:
        if not (parts := _parts(each, clusters)):
            kept.append(each)
        elif each.is_apart and _coincide([each.own_points[:, : len(part)][:, part] for part in parts]):
            kept.append(replace(each, is_union=True))
    return kept


def _parts(whole: Feature, clusters: list[Feature]) -> list[Mask]:
    """Among its first points. There are none unless they make up most of it."""
    points, parts = whole.points[:, :300], []
    covered = np.zeros(points.shape[1], dtype=bool)
    for part in clusters if whole.kind == "grain" and whole.period is None else ():
        is_told_apart = part.is_clean or not set(part.columns) <= set(whole.columns)
        if _PART * whole.size < part.size < whole.size and is_told_apart:
            held = part.region.holds(points[list(part.columns)])
            is_new = (held & covered).sum() <= _PART * held.sum() and _PART < held.mean() < WITHIN
            if is_new and held.mean() * whole.size > part.size / 2:
                covered |= held
                parts.append(held)
    return parts if parts and covered.mean() > WITHIN else []


def _coincide(parts: list[Floats]) -> bool:
    means = np.hstack([np.repeat(each.mean(axis=1, keepdims=True), each.shape[1], axis=1) for each in parts])
    between, total = (np.atleast_2d(np.cov(each)) for each in (means, np.hstack(parts)))
    return bool(np.linalg.eigvals(np.linalg.pinv(total) @ between).real.max() < _BETWEEN)


def _in_columns(host: Feature, feature: Feature) -> Floats:
    points = host.points[list(feature.columns)]
    return points[:, np.isfinite(points).all(axis=0)]


def surrounds(cluster: Feature, hole: Feature) -> bool:
    """In the columns of both."""
    points = _in_columns(cluster, hole)
    if points.shape[1] <= len(points) or cluster.share_of(hole.points) < WITHIN:
        return False
    return bool(ellipsoid(points).holds(hole.own_points).mean() > 0.5)


def is_just_a_stretch(feature: Feature, host: Feature) -> bool:
    """Of a cluster, whose edge makes any part of it look denser than its surroundings."""
    points, rows = _in_columns(host, feature), feature.found.space.total / feature.found.space.share
    if points.shape[1] <= len(points):
        return False
    covariance, rng = np.atleast_2d(np.cov(points)), np.random.default_rng(0)
    draws = rng.multivariate_normal(points.mean(axis=1), covariance, _DRAWS, method="eigh").T
    observed, expected = rows * feature.observed, rows * host.observed * feature.region.holds(draws).mean()
    return bool(observed < _LUMPY * expected or log_ratio(observed, expected, rows) < _BEYOND_CHANCE)
