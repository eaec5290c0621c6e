"""Of the features that hold the same rows, one."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from .feature import Feature

# Two features are one if their rows match this well (F1), and one is within another if this share of it is.
SAME, WITHIN = 0.5, 0.7
# One more column must make a feature this share stronger.
PER_COLUMN = 0.1


def preference(feature: Feature) -> float:
    """Lowest for the best, by Poisson's likelihood ratio. Unlike a p-value, it does not depend on the test."""
    ratio = feature.contrast if feature.kind == "grain" else 1 / feature.contrast
    strength = feature.size / max(ratio, 1) * (ratio * np.log(ratio) - ratio + 1)
    return float(-strength / (1 + PER_COLUMN * len(feature.columns)))


def without_repeats(
    features: Sequence[Feature], is_better: Callable[[Feature, Feature], bool] | None = None
) -> list[Feature]:
    """Strongest first."""
    kept = list[Feature]()
    for feature in sorted(features, key=preference):
        if not is_absorbed(feature, kept, is_better):
            kept.append(feature)
    return kept


def is_absorbed(
    feature: Feature, kept: list[Feature], is_better: Callable[[Feature, Feature], bool] | None
) -> bool:
    """If it repeats one of those, one of the two takes that place, and is plain or apart if either was."""
    for k, other in enumerate(kept):
        if is_same(feature, other):
            flags = {
                name: getattr(other, name) or getattr(feature, name) for name in ("is_plain", "is_apart")
            }
            kept[k] = replace(feature if is_better and is_better(feature, other) else other, **flags)
            return True
    return False


def is_same(first: Feature, second: Feature) -> bool:
    return first.kind == second.kind and match(first, second) >= SAME


def match(first: Feature, second: Feature) -> float:
    """F1 between their rows."""
    there = second.share_of(first.points)
    # A series may hold most of the table, and so match much that has nothing to do with it.
    is_unlike = first.is_apart or second.is_apart or not set(first.columns) & set(second.columns)
    is_chance = (first.period, second.period) != (None, None) and is_unlike
    if there < SAME / (2 - SAME) or is_chance:
        return 0.0
    here = first.share_of(second.points)
    has_parts = first.is_union or second.is_union or (first if there > here else second).is_clean
    is_a_part = has_parts and min(here, there) < WITHIN
    return 0.0 if is_a_part else 2 * here * there / (here + there)
