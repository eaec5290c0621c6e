"""For two tables: the differences that remain once the tables are reweighted to agree on the stronger ones."""

from collections.abc import Sequence

import numpy as np

from ..._types import Floats
from ..rows.table import SearchedRows
from ..test.likelihood import log_ratio
from ..test.two_samples import LEAST_CONTRAST
from .distinct import PER_COLUMN
from .feature import Feature

# What must remain of a feature's evidence, as a share and at least.
_REMAINING, _FAINT = 0.3, 12
# A feature that has this share of its rows in another is a part of that one, unless it is so many times as sharp.
_TOUCHING, _SHARPER = 0.1, 2.0


def unexplained(features: Sequence[Feature], table: SearchedRows) -> list[Feature]:
    """Within each one that is kept, the fuller table loses weight. The other may have no rows there to gain any."""
    assert table.firsts is not None
    given = np.array([table.firsts, np.maximum(table.weights - table.firsts, 0)])
    present = {own: np.isfinite(table.values[list(own)]).all(axis=0) for own in {f.columns for f in features}}
    kept, weights = list[Feature](), given.copy()
    for feature in sorted(features, key=_preference):
        if any(_is_part_of(feature, other) for other in kept):
            continue
        inside, has = feature.region.holds(table.values[list(feature.columns)]), present[feature.columns]
        before, after = (_evidence(feature, own @ inside, own @ has) for own in (given, weights))
        if after > max(_REMAINING * before, min(_FAINT, 0.8 * before)):
            kept.append(feature)
            odds, fuller = (
                (weights @ inside + 0.5) / (weights @ (has & ~inside) + 0.5),
                int(feature.kind == "hole"),
            )
            weights[fuller, inside] *= min(odds[1 - fuller] / odds[fuller], 1)
    return kept


def _preference(feature: Feature) -> float:
    """Both counts are noisy."""
    return -float(log_ratio(feature.observed, feature.expected, feature.expected)) / (
        1 + PER_COLUMN * len(feature.columns)
    )


def _is_part_of(feature: Feature, other: Feature) -> bool:
    is_alike = feature.kind == other.kind and feature.contrast < _SHARPER * other.contrast
    return is_alike and other.share_of(feature.points) > _TOUCHING


def _evidence(feature: Feature, counts: Floats, totals: Floats) -> float:
    fuller, emptier = (counts / totals)[:: 1 if feature.kind == "grain" else -1]
    evidence = log_ratio(counts[0], counts[1] * totals[0] / totals[1], counts[1])
    return float(evidence * (fuller > LEAST_CONTRAST * emptier))
