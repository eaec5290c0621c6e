"""Backward elimination of the columns that a feature does not need. What is left must pass the test again."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..._types import Floats
from ..candidate import Patch
from ..cover import cover
from ..region import Region
from ..rows.subspace import Subspace
from ..rows.table import SearchedRows
from ..test.confirm import confirm
from .distinct import match
from .feature import Feature

# Without a column, a grain must match its rows this well, and a band be blurred by only this share of its radius.
_SAME_ROWS, _BLUR = 0.85, 0.3
# A cluster is not tested again, and must keep nearly all its members.
_SAME_MEMBERS = 0.96
_MOST_ROWS = 30_000


def with_needed_columns(
    table: SearchedRows,
    space_of: Callable[[tuple[int, ...]], Subspace | None],
    feature: Feature,
    rng: np.random.Generator,
) -> Feature:
    values = table.values[list(feature.columns), :_MOST_ROWS]
    values, is_flat = values[:, np.isfinite(values).all(axis=0)], feature.region.rank < len(feature.columns)
    if not is_flat and (feature.kind == "hole" or feature.is_speck):
        return feature
    needed = _SAME_MEMBERS if feature.is_apart else _SAME_ROWS
    choices = _of_flat(feature.region, values) if is_flat else _of_grain(feature.region, values, needed)
    for kept, region in reversed(list(choices)):
        if (space := space_of(tuple(feature.columns[j] for j in kept))) is None:
            continue
        # A series' bands were tested one by one, and a cluster's outline only says which rows are its members.
        if feature.period is not None or (feature.is_apart and not is_flat):
            return replace(
                feature, columns=space.columns, region=region, is_plain=feature.is_plain or len(kept) <= 2
            )
        region = region.pulled_back(space.unmixing, -space.matrix @ space.origin)
        patch = Patch(feature.kind, region, getattr(feature.found.tested, "fitted", region.matrices.size))
        if found := confirm(space, patch, feature.found.subspaces):
            fewer = Feature.of(found, table, rng)
            if match(fewer, feature) > _SAME_ROWS - 0.05:
                return replace(fewer, is_apart=feature.is_apart, is_plain=fewer.is_plain or feature.is_plain)
    return feature


def _without_one(kept: list[int]) -> list[list[int]]:
    return [kept[:j] + kept[j + 1 :] for j in range(len(kept))]


def _of_grain(region: Region, values: Floats, needed: float) -> Iterator[tuple[list[int], Region]]:
    kept, members = list(range(len(values))), np.flatnonzero(region.holds(values))
    while len(kept) > 1 and len(members) > 2 * len(kept):
        fewer = max(_without_one(kept), key=lambda own: cover(values[own], members, 0).match)
        tried = cover(values[fewer], members, 0 if len(fewer) == 1 else 4)
        if tried.match < needed:
            break
        yield (kept := fewer), tried.region


def _of_flat(region: Region, values: Floats) -> Iterator[tuple[list[int], Region]]:
    """Each column that goes is replaced by its regression on the others."""
    values = np.clip(values, *np.quantile(values, [0.005, 0.995], axis=1)[:, :, None])
    mean, covariance, kept = values.mean(axis=1), np.cov(values), list(range(len(values)))

    def regression(own: list[int]) -> Floats:
        return np.asarray(covariance[:, own] @ np.linalg.pinv(covariance[np.ix_(own, own)]))

    def blur(own: list[int]) -> float:
        left = covariance - regression(own) @ covariance[own]
        return float(np.einsum("mki,ij,mkj->m", region.matrices, left, region.matrices).max())

    while len(kept) > region.rank and blur(fewer := min(_without_one(kept), key=blur)) < _BLUR**2:
        kept = fewer
        matrices = region.matrices @ regression(kept)
        offsets = np.einsum("mkq,mq->mk", region.matrices, region.centers - mean)
        yield kept, Region(mean[kept] + np.einsum("mqk,mk->mq", np.linalg.pinv(matrices), offsets), matrices)
