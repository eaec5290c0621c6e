"""A finding as a result that can be played and drawn: a slice through it, in coordinates that suit it."""

from dataclasses import replace
from typing import Any, Literal, Protocol

import numpy as np

from .._data.rows import read_drop, sample_rows
from .._data.sample import Sample, evenly_weighted, with_details
from .._data.scaling import Scaling, squared_norms
from .._index.section import SectionIndex
from .._result.pursuit import Pursuit, new_pursuit, unsearched
from .._result.record import Details, Framing
from .._result.significance import Significance
from .._result.spot import Spot
from .._types import Floats
from .vantage import Vantage, face_on, is_flat, vantages

__all__ = ["is_flat", "result_in", "result_of"]

_BINS = (3, 6)
# A view is as good as another if it has this share of its clarity, or so much that more would not be seen.
_NEARLY, _PLAIN = 0.75, 12
# Columns whose spreads are within this factor may well be in one unit, as coordinates are.
_ONE_UNIT = 5
# A flat grain is seen face on if it has so many times the rows that were expected, and is this small.
_PATTERN_EXCESS, _PATTERN_WIDTH = 10, 1.5
# In standard deviations, a finding's half-width along a column that it does not need.
_ENDLESS = 100


class Found(Protocol):
    """What is read of a `Finding`, which is built on this module."""

    @property
    def kind(self) -> Literal["hole", "grain"]: ...
    @property
    def observed(self) -> float: ...
    @property
    def expected(self) -> float: ...
    @property
    def center(self) -> dict[str, float]: ...
    @property
    def details(self) -> Any: ...


def result_of(finding: Found, verdict: Significance) -> Pursuit:
    """On two of the table's own columns, if they show it nearly as well as any plane."""
    saved: Pursuit | None = finding.details.saved_result
    if saved is not None:
        spot = spot_in(finding, saved.sample)
        return replace(saved, details=replace(saved.details, verdict=verdict, spot=spot))
    sample = _standardised(finding.details.sample)
    own_columns = sample.columns == sample.input_columns
    vantage = _best_vantage(finding, spot_in(finding, sample), sample, stretch=own_columns)
    if (vantage.unit != 1).any():
        scaling = sample.details.scaling
        sample = _rescaled(sample, Scaling(scaling.center, scaling.spread * vantage.unit), "finding")
    return _result(spot_in(finding, sample), sample, vantage, verdict)


def result_in(finding: Found, own: Pursuit, sample: Sample) -> Pursuit | None:
    """The finding whose result is `own` in the coordinates of a whole table, or None if those cannot show it."""
    if not set(finding.center) <= set(sample.columns) or own.details.verdict is None:
        return None
    spot = spot_in(finding, sample)
    vantage = _best_vantage(finding, spot, sample, stretch=False)
    if len(spot.columns) not in (1, 2, len(sample.columns)):  # a slice limits the other columns too
        standard = _standardised(finding.details.sample)
        best = _best_vantage(finding, spot_in(finding, standard), standard, stretch=True)
        if np.isinf(best.clarity) or not _is_as_good(vantage, best):
            return None
    return _result(spot, sample, vantage, own.details.verdict)


def _is_as_good(vantage: Vantage, other: Vantage) -> bool:
    return vantage.clarity >= min(_NEARLY * other.clarity, _PLAIN)


def _best_vantage(finding: Found, spot: Spot, sample: Sample, *, stretch: bool) -> Vantage:
    members, spreads = sample.points[np.isin(sample.rows, spot.rows)], sample.details.scaling.spread
    stands_alone = (
        finding.observed > _PATTERN_EXCESS * finding.expected and spot.widths.max() < _PATTERN_WIDTH
    )
    if stands_alone and is_flat(members.T):
        # Standardising would shear a pattern that was drawn in one unit.
        one_unit = stretch and spreads.max() < _ONE_UNIT * spreads.min()
        return face_on(spot, members, 1 / spreads if one_unit else np.ones(len(sample.columns)))
    upright, oblique = vantages(spot, sample, stretch=stretch)
    return upright if oblique is None or _is_as_good(upright, oblique) else oblique


def _standardised(sample: Sample) -> Sample:
    """With any sphering undone. Components stay as they are."""
    scaling = sample.details.scaling
    if sample.columns != sample.input_columns or (
        scaling.mixing is None and sample.details.scale == "standard"
    ):
        return sample
    spread = sample.to_units(evenly_weighted(sample, 100_000).T).std(axis=0)
    return _rescaled(sample, Scaling(scaling.center, np.where(spread > 0, spread, 1)), "standard")


def _rescaled(sample: Sample, scaling: Scaling, scale: str) -> Sample:
    columns = scaling.forward(np.ascontiguousarray(sample.to_units(sample.points).T))
    columns.flags.writeable = False
    changed = with_details(sample, scaling=scaling, scale=scale, ball="all")
    return replace(changed, points=columns.T, radius=float(np.sqrt(squared_norms(columns).max())))


def spot_in(finding: Found, sample: Sample) -> Spot:
    """The finding in the coordinates of a sample that has the columns that it needs."""
    details, p = finding.details, len(sample.columns)
    source, center, shape = details.sample, details.window.centre, np.linalg.inv(details.window.matrix)
    expected, own = details.expected_points, tuple(range(p))
    if source.columns == source.input_columns:
        own = tuple(j for j, name in enumerate(sample.columns) if name in finding.center)
        center, shape, expected = _carried(source, sample, own, center, shape, expected)
    expected, weight = np.asarray(expected, dtype=np.float32), float(details.expected_weight)
    return Spot(
        finding.kind, center, np.linalg.inv(shape), own, details.rows, expected, weight, details.against
    )


def _carried(
    source: Sample, target: Sample, own: tuple[int, ...], center: Floats, shape: Floats, expected: Floats
) -> tuple[Floats, Floats, Floats]:
    """A window and its expected rows, through the user's units. Columns that `source` lacks are the table's."""
    body = target.to_units(evenly_weighted(target, 5_000).T)
    shared = [j for j, name in enumerate(target.columns) if name in source.columns]
    theirs = [source.columns.index(target.columns[j]) for j in shared]
    needed = np.array(theirs)[np.isin(shared, own)]
    points = body[np.random.default_rng(0).integers(len(body), size=len(expected))]
    points[:, shared] = source.to_units(expected)[:, theirs]
    middle = np.median(body, axis=0)
    middle[list(own)] = source.to_units(center)[needed]

    spread = target.details.scaling.spread
    reaches = _linear_part(source).T[needed] @ shape / spread[list(own), None]
    axes, lengths, _ = np.linalg.svd(reaches, full_matrices=False)
    scaled = np.diag(
        _ENDLESS * np.maximum(np.subtract(*np.quantile(body, [0.98, 0.02], axis=0)) / spread / 4, 1)
    )
    scaled[np.ix_(own, own)] = axes * lengths
    mixing = target.details.scaling.mixing
    return (
        target.from_units(middle),
        scaled if mixing is None else mixing.T @ scaled,
        target.from_units(points),
    )


def _linear_part(sample: Sample) -> Floats:
    """Of `to_units`."""
    scaling = sample.details.scaling
    unmixed = np.eye(len(scaling.spread)) if scaling.mixing is None else np.linalg.pinv(scaling.mixing)
    linear: Floats = unmixed * scaling.spread
    return linear


def _result(spot: Spot, sample: Sample, vantage: Vantage, verdict: Significance) -> Pursuit:
    """Its bins compare the slice with the projection of the same place."""
    basis, drop = vantage.basis, read_drop(sample, None)
    geometry: dict[str, Any] = {"h": vantage.h, "radius": vantage.extent, "center": spot.center}
    index = SectionIndex(sample_rows(sample, drop), **geometry, bins=_BINS, q=2, reference=None, eps=0)
    in_slice = max(float(index.bins_at(basis).inside.sum()), 1)
    index = index.replace(kind=spot.kind, eps=0.5 / np.sqrt(in_slice * _BINS[0] * _BINS[1]))
    framing = Framing(vantage.middle, vantage.extent)
    details = Details(drop, "finding", framing=framing, verdict=verdict, spot=spot)
    return new_pursuit(unsearched(basis[None], index), sample, index, details)
