"""Heaping at round numbers, ties, and the planes of a lattice: many bands along one direction that are one thing."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from ..._types import Floats
from ..region import Region
from ..rows.table import SearchedRows
from .distinct import WITHIN
from .feature import Feature

_FEWEST_BANDS = 4
# A thin band is no part of a series if it is this many times as strong as any of its bands.
_STRONGER = 3
# The mean length of the bands' phases that makes them regular, and how far from its place each may be, in periods.
_REGULAR, _ASTRAY = 0.75, 0.25
# A series of fewer periods than this must be so sharp that chance would seldom make it.
_FEW_PERIODS, _CHANCE = 10.5, 0.005
# A grain is part of a series of heaps that holds this share of its rows.
_MUCH_OF = 0.25


def with_series(features: Sequence[Feature], table: SearchedRows) -> list[Feature]:
    """Bands along one direction, with those of a series as one feature. It takes in the thin bands among them."""
    grains, holes = (_apart([each for each in features if each.kind == kind]) for kind in ("grain", "hole"))
    choices = (
        _regular(grains, table),
        _regular(holes, table),
        ([each for each in grains if _is_a_tie(each, table)], 0.0),
    )
    members, period = max(choices, key=lambda choice: _worth(*choice))
    if len(members) < _FEWEST_BANDS:
        return list(features)
    series = _joined(members, period)
    others = [each for each in features if each not in members]
    is_own = [_width(each) > 2 * step_of(series) or each.log_p < _STRONGER * series.log_p for each in others]
    return [series, *compress(others, is_own)]


def _worth(bands: list[Feature], period: float) -> float:
    """Of heaps and the gaps between them, the thinner say more. A step says more than a list of values."""
    return sum(1 - min(_width(band) / period, 0.9) for band in bands) if period else len(bands) / 3


def step_of(series: Feature) -> float:
    """The usual distance between its bands."""
    offsets = np.sort(series.region.offsets(series.region.centers.T)[0]) / 2
    return (series.period or float(np.median(np.diff(offsets)))) * _width(series)


def _width(band: Feature) -> float:
    return 2 / float(np.linalg.norm(band.region.matrices[0]))


def _apart(bands: list[Feature]) -> list[Feature]:
    """The strongest that do not overlap."""
    kept = list[Feature]()
    for band in sorted(bands, key=lambda each: each.log_p):
        reaches = (abs(band.region.offsets(other.region.centers.T).item()) * _width(band) for other in kept)
        if all(reach > _width(band) + _width(other) for reach, other in zip(reaches, kept, strict=True)):
            kept.append(band)
    return kept


def is_part_of(feature: Feature, series: Feature) -> bool:
    """Whether it lies much within the bands of a series, or is a weaker band among them."""
    if series.period is None or not set(series.columns) & set(feature.columns):
        return False
    if feature.columns == series.columns and feature.region.rank == 1 and feature.log_p > series.log_p:
        own, bands = (series.region.offsets(each.region.centers.T)[0] for each in (feature, series))
        return bool(abs(own.mean() - (bands.min() + bands.max()) / 2) < 0.75 * np.ptp(bands))
    needed = WITHIN if series.kind == "hole" else _MUCH_OF
    return feature.kind == series.kind and series.share_of(feature.points) > needed


def _peak(values: Floats) -> float:
    """The middle of the shortest stretch that holds a quarter of them, since a heap may have a tail on one side."""
    ordered, quarter = np.sort(values), len(values) // 4
    return float(ordered[np.argmin(ordered[quarter:] - ordered[: len(values) - quarter]) + quarter // 2])


def _regular(bands: list[Feature], table: SearchedRows) -> tuple[list[Feature], float]:
    """The bands that lie on the coarsest grid that fits most of them, by Rayleigh's test, and the grid's step."""
    if len(bands) < _FEWEST_BANDS:
        return [], 0.0
    normal = bands[0].region.matrices[0, 0] / np.linalg.norm(bands[0].region.matrices[0, 0])
    at = np.array(
        [
            _peak(normal @ table.exact[np.ix_(np.array(each.columns), each.rows)])
            if each.kind == "grain"
            else normal @ each.region.centers[0]
            for each in bands
        ]
    )
    wide = np.array([_width(each) for each in bands])
    span, finest = np.ptp(at), np.median(wide)
    frequencies = np.arange(_FEWEST_BANDS - 1.5, span / finest, 0.05) / span
    phases = np.exp(2j * np.pi * frequencies[:, None] * at)
    lengths = np.abs(phases.mean(axis=1))
    # Any few places fit some fine grid.
    fits = (lengths > _REGULAR) & (len(at) * lengths**2 > 2.5 + np.log(frequencies * span))
    if not fits.any():
        return [], 0.0
    j = int(np.argmax(np.where(fits & (frequencies < 1.3 * frequencies[fits][0]), lengths, 0)))
    astray, shares = np.abs(np.angle(phases[j] / phases[j].mean())) / (2 * np.pi), wide * frequencies[j]
    # A few clusters in a row are fairly regular too. Each band holds a line of the grid by a chance of its width in
    # periods, and the grid can be fitted to any two.
    chance = np.prod(np.sort(shares[astray < shares / 2].clip(max=1))[2:])
    if span * frequencies[j] < _FEW_PERIODS and chance > _CHANCE:
        return [], 0.0
    return list(compress(bands, (astray < _ASTRAY) & (shares < 1.5))), float(1 / frequencies[j])


def _is_a_tie(band: Feature, table: SearchedRows) -> bool:
    """Whether one value holds most of the rows that it has too many."""
    if len(band.columns) > 1:
        return False
    commonest = np.unique(table.exact[band.columns[0], band.rows], return_counts=True)[1].max()
    return bool(commonest / len(band.rows) > 0.5 * (1 - band.expected / band.observed) and commonest > 10)


def _joined(kept: list[Feature], period: float) -> Feature:
    sizes = np.array([band.size for band in kept])
    counts = np.ceil(min(max(len(b.rows), 1) / b.size for b in kept) * sizes).astype(np.int64)
    points: Floats = np.hstack([band.points[:, :count] for band, count in zip(kept, counts, strict=True)])
    return replace(
        kept[0],
        region=Region.union([band.region for band in kept]),
        observed=sum(band.observed for band in kept),
        expected=sum(band.expected for band in kept),
        rows=np.concatenate([band.rows[:count] for band, count in zip(kept, counts, strict=True)]),
        points=points,
        period=period / _width(kept[0]),
    )
