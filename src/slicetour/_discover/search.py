"""The whole search: choose sets of columns, search each, and merge what they show."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._data.sample import Sample, evenly_weighted, with_details
from .._data.scaling import Scaling
from .._types import Singles
from . import one_table, two_tables, wording
from .cloud import Sphering
from .finding import Details, Finding, Findings, TableDetails
from .merging import Feature, distinct
from .picture import is_flat
from .scan import GRAIN, HOLE
from .space import Rows, Space
from .steps import Steps, within
from .subsets import MOST_TOGETHER, screen

LEVEL = 0.05
_SIGNS = {"hole": (HOLE,), "grain": (GRAIN,), None: (HOLE, GRAIN)}
_FEWEST_ROWS = 60
# The share of the level that goes to subsets, when all columns are searched together too.
_SHARE_OF_SUBSETS = 0.2
_EXPECTED_POINTS = 50_000


def discovery(
    sample: Sample, *, kind: str | None = None, against: Sample | None = None, rng: np.random.Generator
) -> Steps[Findings]:
    """`against` has the same input columns as `sample`."""
    base = _standardised(sample)
    tables = [Rows.of(base), *([] if against is None else [Rows.of(_scaled_like(against, base))])]
    notes = [*sample.notes, *(f"The other table: {note}" for note in (against.notes if against else ()))]
    notes += dict.fromkeys(note for rows in tables for note in rows.notes)
    p, signs, fewest = len(base.columns), _SIGNS[kind], min(rows.effective for rows in tables)
    if fewest < _FEWEST_ROWS:
        note = (
            f"Too few rows: a search needs the worth of {_FEWEST_ROWS} distinct rows, and has {fewest:.0f}."
        )
        return Findings((), (note, *notes), TableDetails(sample))

    screened = 0.05 if p <= MOST_TOGETHER else 0.6
    screening = yield from within(0, screened, screen(tables, signs, rng))
    share = 1 if p > MOST_TOGETHER else _SHARE_OF_SUBSETS * bool(screening.family)
    plan = [(tuple(range(p)), 1 / (1 - share))] if p <= MOST_TOGETHER else []
    plan += [(subset, screening.family / share) for subset in screening.chosen]
    features, ends = list[Feature](), np.linspace(screened, 1, len(plan) + 1)
    for k, (chosen, allowance) in enumerate(plan):
        features += yield from within(ends[k], ends[k + 1], _search(tables, chosen, signs, allowance, rng))

    together = (
        f"Searched all {p} columns together." if p <= MOST_TOGETHER else "Larger subsets were not searched."
    )
    notes.append(" ".join([together, screening.note][:: 1 if p <= MOST_TOGETHER else -1]).strip())
    if not all(rows.are_all for rows in tables):
        notes.append(f"Places were chosen on {len(tables[0].positions):,} rows, and counted on all of them.")
    if against is None:
        allowance = plan[0][1] if p <= MOST_TOGETHER else screening.family
        notes.append(wording.sensitivity(fewest, p if p <= MOST_TOGETHER else 4, LEVEL / allowance))
    found = tuple(_finding(feature, rng) for feature in distinct(features))
    return Findings(found, tuple(notes), TableDetails(sample))


def _search(
    tables: list[Rows],
    chosen: tuple[int, ...],
    signs: Sequence[int],
    allowance: float,
    rng: np.random.Generator,
) -> Steps[list[Feature]]:
    guide = np.hstack([rows.guide(chosen, rng) for rows in tables])
    guide = guide.take(rng.permutation(guide.shape[1]), axis=1)
    sphering = Sphering.of(guide)
    if len(sphering.matrix) < 2:  # the rows lie on a line
        return []
    spaces, level = [Space(rows, chosen, sphering) for rows in tables], LEVEL / allowance
    if len(spaces) == 1:
        found = yield from one_table.search(spaces[0], guide, signs, level, rng)
    else:
        found = yield from two_tables.search((spaces[0], spaces[1]), guide, signs, level, rng)
    return [Feature(spaces[0], each, allowance) for each in found]


def _standardised(sample: Sample) -> Sample:
    """Ties and subsets belong to the table's own columns, so any sphering is undone."""
    old = sample.details.scaling
    if sample.columns != sample.input_columns or (old.mixing is None and sample.details.scale == "standard"):
        return sample
    spread = sample.to_units(evenly_weighted(sample, 100_000).T).std(axis=0)
    return _rescaled(sample, Scaling(old.center, np.where(spread > 0, spread, 1)))


def _scaled_like(other: Sample, base: Sample) -> Sample:
    return replace(_rescaled(other, base.details.scaling), columns=base.columns)


def _rescaled(sample: Sample, scaling: Scaling) -> Sample:
    points = scaling.forward(sample.to_units(sample.points).T).T
    return replace(with_details(sample, scaling=scaling), points=points)


def _finding(feature: Feature, rng: np.random.Generator) -> Finding:
    space, (window, sign, observed, expected, _) = feature.space, feature.detection
    rows = space.rows
    # Sphering makes a round feature round, but it would shear a pattern.
    is_pattern = sign == GRAIN and is_flat(space.cloud.points[:, feature.members].astype(np.float64))
    shown = space.unsheared if is_pattern else space.sphered
    in_rows = 1 / (rows.unit * rows.mean_weight)
    points, weight = _expected_points(feature, in_rows, rng)
    points = (points.T @ shown.lift.T).astype(np.float32)
    details = Details(
        shown.sample, shown.window(window), points, weight, feature.against, rows.sample.input_columns
    )
    seen = observed * in_rows if rows.sample.details.weights is not None else round(observed * in_rows)
    p_value = float(np.exp(max(feature.log_p, -700)))
    return Finding("hole" if sign == HOLE else "grain", seen, float(expected * in_rows), p_value, details)


def _expected_points(feature: Feature, in_rows: float, rng: np.random.Generator) -> tuple[Singles, float]:
    """The twin's rows nearest to the feature, as dense as the table's sample where there are enough."""
    twin, window = feature.twin, feature.detection.window
    in_view = twin.near(window.centre, 3.5 * window.semi_axes[0]).total * in_rows
    weight = max(1.0, in_view / _EXPECTED_POINTS, float(np.median(twin.weights[::97])) * in_rows)
    points = twin.thinned(weight / in_rows, rng)
    if len(points.weights) > _EXPECTED_POINTS:
        points = points.part(
            np.argpartition(points.squared_distances(window.centre), _EXPECTED_POINTS)[:_EXPECTED_POINTS]
        )
    searched = feature.space.rows
    return points.points, weight * searched.sample.details.complete / (searched.total * in_rows)
