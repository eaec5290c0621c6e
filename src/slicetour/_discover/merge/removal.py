"""Structure removal (Friedman 1987): a feature stays only if it still shows once the others are undone.

A grain is undone by taking weight from its rows, and a hole by filling it. So the shadow of a thread, the shoulder
of a gap and the valley beside a cluster all go.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._threads import spread
from ..._types import Floats, Mask
from ..candidate import Detection
from ..rows.table import SearchedRows
from ..test.confirm import repeated
from .clusters import is_just_a_stretch, surrounds, with_unions
from .distinct import SAME, WITHIN, is_absorbed, is_same, preference, without_repeats
from .feature import DEEP, Feature
from .series import is_part_of

# The share of its evidence that a feature must keep.
_REMAINING = 0.3
# One feature is much larger, or much sharper, than another with this many times its size or contrast.
_MUCH = 2.0
# A thread or a gap has taken in another feature if it holds this share of it.
_TOUCHING = 0.15


class Removal:
    def __init__(self, table: SearchedRows) -> None:
        self._table, self._members = table, dict[Detection, Mask]()

    def without_echoes(self, features: Sequence[Feature]) -> list[Feature]:
        """Shadows of sharper things go first, since they may be stronger than those. Then the strongest come first."""
        features = with_unions(features)
        distinct = without_repeats(features, self._casts)

        def is_own(feature: Feature) -> bool:
            smaller = (
                each for each in distinct if each.size < feature.size and each.kind == "grain" == feature.kind
            )
            return feature.is_union or self._shows(
                feature, [each for each in smaller if each.contrast > _MUCH * feature.contrast]
            )

        own = [each for each, stays in zip(features, spread(is_own, features), strict=True) if stays]
        # The far side of a thin cut is a peak, and may well be the stronger of the two.
        cuts = [each for each in distinct if each.kind == "hole" and each.region.rank == 1][:1]
        kept = list[Feature]()
        for feature in sorted(own, key=preference):
            if is_absorbed(feature, kept, self._casts):
                continue
            if any(_is_a_piece(feature, other) or is_part_of(feature, other) for other in kept):
                continue
            is_cut = feature.kind == "grain" and not any(each.kind == "hole" for each in kept)
            if self._shows(feature, [*kept, *cuts * is_cut]):
                kept.append(feature)
        return [each for each in self._with_one_valley(kept) if not each.is_bulk]

    def beyond(self, features: Sequence[Feature], known: Sequence[Feature]) -> list[Feature]:
        """Of those found among lumps, which their test has allowed for: the new, and the surer."""
        kept = list[Feature]()
        for feature in without_repeats(features):
            same = [each for each in known if is_same(feature, each)]
            if any(each.is_apart or each.log_p < feature.log_p for each in same):
                continue
            others = [each for each in (*known, *kept) if set(each.columns) & set(self._table.smooth)]
            others = [each for each in others if not supersedes(feature, each)]
            if self.adds_to(feature, others):
                kept.append(feature)
        return kept

    def adds_to(self, feature: Feature, others: list[Feature]) -> bool:
        return not any(_is_a_piece(feature, each) for each in others) and self._shows(feature, others)

    def _with_one_valley(self, features: list[Feature]) -> list[Feature]:
        """The space between clusters is a hole in every set of columns. The clearest gap may stand for it."""

        def is_valley(hole: Feature) -> bool:
            clusters = [each for each in features if each.is_clean and not surrounds(each, hole)]
            return not self._outlasts(hole, clusters, wholly=True)

        valleys = [each for each in features if each.kind == "hole" and is_valley(each)]
        clearest = [each for each in valleys if each.region.rank == 1][:1]
        return [each for each in features if each not in valleys or each in clearest]

    def _casts(self, feature: Feature, other: Feature) -> bool:
        """Whether the other is only how this grain looks in fewer columns."""
        if feature.is_speck and other.is_speck:
            return len(feature.columns) > len(other.columns)
        if feature.kind == "hole" or other.is_clean:  # a sharper part of a cluster is only its core
            return False
        is_sharper = feature.contrast > other.contrast and feature.size < other.size
        return (
            is_sharper
            and not set(feature.columns) <= set(other.columns)
            and not self._shows(other, [feature])
        )

    def _shows(self, feature: Feature, others: list[Feature]) -> bool:
        causes = [
            each for each in others if _may_explain(each, feature) and not self._is_undone(each, feature)
        ]
        return self._outlasts(feature, causes)

    def _outlasts(self, feature: Feature, others: list[Feature], *, wholly: bool = False) -> bool:
        """With `wholly`, a grain loses all of its weight, and not just what it has too much."""
        space = replace(feature.found.space, units=())
        if not others or feature.period is not None:
            return True
        points, shares, fillings = [space.points], np.ones(len(self._table.weights)), list[Floats]()
        for other in others:
            if other.kind == "grain":
                np.minimum(shares, (not wholly) / other.contrast, out=shares, where=self._inside(other))
            else:
                filling = space.matrix @ (other.points[list(space.columns)] - space.origin[:, None])
                points.append(filling[:, np.isfinite(filling).all(axis=0)])
                missing = (other.expected - other.observed) * space.total / space.share
                fillings.append(np.full(points[-1].shape[1], missing / max(filling.shape[1], 1)))
        weights = np.concatenate([space.weights * shares[space.rows], *fillings])
        before = repeated(feature.found, space) if feature.found.space.units else feature.found.log_p
        return (
            repeated(feature.found, replace(space, points=np.hstack(points), weights=weights))
            < _REMAINING * before
        )

    def _is_undone(self, other: Feature, feature: Feature) -> bool:
        """Whether it is a band that was evened out before the feature was found."""
        evening = self._table.evenings.get(other.columns[0])
        if evening is None or len(other.columns) > 1 or len(feature.columns) == 1:
            return False
        return other.period is not None or bool(2 / abs(other.region.matrices[0, 0, 0]) < evening.width)

    def _inside(self, grain: Feature) -> Mask:
        if grain.found not in self._members or grain.period is not None:
            values = self._table.values[list(grain.columns)]
            if len(values) == 1 and (evening := self._table.evenings.get(grain.columns[0])):
                values = evening.undone(values)
            self._members[grain.found] = grain.region.holds(values)
        return self._members[grain.found]


def supersedes(feature: Feature, other: Feature) -> bool:
    """Whether the other is the same, or a shred of it that evening out tore off."""
    is_within = feature.share_of(other.points) > WITHIN and not other.is_apart
    return (feature.kind == other.kind and is_within) or is_same(feature, other)


def _is_a_piece(feature: Feature, other: Feature) -> bool:
    """Of a thread, of a cluster, or of a gap that is about as deep."""
    if feature.kind != other.kind or (held := other.share_of(feature.points)) <= _TOUCHING:
        return False
    if feature.kind == "hole":
        is_alike = feature.columns == other.columns and feature.contrast < _MUCH * other.contrast
        is_alike &= (feature.shape, other.shape) != ("blob", "blob")
        return is_alike or (other.contrast > DEEP and held > SAME)
    if feature.size >= other.size:
        return False
    if other.shape == "thread" and not other.is_union and (feature.shape == "thread" or not feature.is_clean):
        # In more columns than the thread has, a blob that only touches it is something else.
        return held > SAME or feature.shape == "thread" or not set(feature.columns) > set(other.columns)
    is_within = other.region.rank == len(other.columns) and not feature.is_apart and held > WITHIN
    return is_within and is_just_a_stretch(feature, other)


def _may_explain(other: Feature, feature: Feature) -> bool:
    if other.kind == feature.kind:
        # A grain may stand out within a cluster, and a hole within one that is only half empty.
        is_host = other.kind == "grain" and other.size > _MUCH * feature.size
        is_host &= other.shape == "blob" or feature.is_clean
        # A ball about a stretch of a sharp grain holds other rows too, and so is not well within it.
        is_host &= feature.is_apart or other.share_of(feature.points) > (SAME if other.is_apart else WITHIN)
        # Undoing the cluster beside it would leave a cluster nothing to be apart from.
        is_peer = _MUCH**2 * other.size > feature.size and feature.share_of(other.points) < _TOUCHING
        is_beside = feature.is_apart and (other.is_union or is_peer)
        return not (is_host or is_beside or feature.contrast > _MUCH * other.contrast)
    if feature.is_a_void and not feature.fitted and not other.is_apart:
        return False  # undoing such a grain only thins its wall
    within = WITHIN if feature.region.rank == 1 else SAME
    if other.kind == "grain" and other.period is None and other.share_of(feature.points) > within:
        return False  # the hole is within it
    # Two clusters and the valley between them are all worth saying, if a histogram shows them so.
    is_valley = feature.kind == "hole" and len(feature.columns) == 1
    if feature.is_apart or (is_valley and (feature.contrast > DEEP or other.columns == feature.columns)):
        is_thin = other.region.rank == 1 and _MUCH * other.expected / other.region.pieces < feature.size
        return is_thin and not other.is_apart
    return True
