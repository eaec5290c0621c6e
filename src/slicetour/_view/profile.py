"""The evidence for a finding as a picture: the rows along a line across it, observed beside expected."""

from typing import NamedTuple

import numpy as np

from .._data.sample import Sample
from .._data.scaling import squared_norms
from .._result.spot import Spot
from .._types import Floats
from .finding import source_of, tint
from .marks import Axes, KeyEntry, Line, Picture

# In the finding's half-widths: how far the profile runs on each side, and how wide a band of rows it counts.
_REACH, _BAND = 4.0, 0.75
# A column is preferred to an oblique direction that shows the finding no more than this much better, or if it is plain.
_NEARLY, _PLAIN = 0.7, 12
_MOST_LEVELS = 120


class Profile(NamedTuple):
    """Places are offsets from the finding's centre along `direction`."""

    direction: Floats
    width: float  # half of the finding's
    edges: Floats
    observed: Floats
    expected: Floats

    @property
    def clarity(self) -> float:
        """How far the rows within the finding differ from what those on its flanks suggest, in standard deviations."""
        within = np.abs(self.edges[1:] + self.edges[:-1]) / 2 < 0.8 * self.width
        share = (self.expected[within].sum() + 0.5) / (self.expected.sum() + 1)
        total = self.observed.sum() + 1
        turned = np.arcsin(np.sqrt([self.observed[within].sum() / total, share]))
        return float(2 * np.sqrt(total) * abs(turned[0] - turned[1]))


def profile_along(spot: Spot, sample: Sample, direction: Floats) -> Profile:
    shape, given = np.linalg.inv(spot.matrix), sample.details.weights
    width = float(np.linalg.norm(direction @ shape))
    reach = _REACH * width * (1 + (len(spot.columns) == 1))

    def in_line(points: Floats, weights: Floats) -> tuple[Floats, Floats]:
        offsets = (points - spot.center).T
        with np.errstate(over="ignore", invalid="ignore"):
            along = direction @ offsets
            aside = squared_norms(spot.matrix @ offsets) - (along / width) ** 2
            kept = (aside < _BAND**2) & (np.abs(along) < reach)
        return along[kept], weights[kept]

    each = np.ones(len(sample.points)) if given is None else given / given.mean()
    seen, weights = in_line(sample.points, each * sample.details.complete / len(sample.points))
    due, due_weights = in_line(spot.expected.astype(np.float64), np.full(len(spot.expected), spot.weight))
    both = np.concatenate([seen, due, [-1.6 * width, 1.6 * width]])
    rows = max(np.sum(np.abs(seen) < width), np.sum(np.abs(due) < width))
    edges = _edges(seen, both.min(), both.max(), width / np.clip(np.sqrt(rows) / 4, 1.5, 5))
    return Profile(
        direction,
        width,
        edges,
        np.histogram(seen, edges, weights=weights)[0],
        np.histogram(due, edges, weights=due_weights)[0],
    )


def _edges(values: Floats, low: float, high: float, step: float) -> Floats:
    """Of rounded values, every bin holds equally many levels."""
    levels, start = np.unique(values.round(9)), step / 2
    if 1 < len(levels) <= min(_MOST_LEVELS, len(values) / 3):
        gap = float(np.median(np.diff(levels)))
        step, start = gap * max(round(step / gap), 1), levels[np.abs(levels).argmin()] + gap / 2
    return start + step * np.arange(np.floor((low - start) / step), np.ceil((high - start) / step) + 1)


def best_profile(spot: Spot, sample: Sample) -> Profile:
    """Along one of the finding's own columns, unless only its narrowest direction shows it."""
    columns = np.eye(len(spot.center))[list(spot.columns)]
    best = max((profile_along(spot, sample, column) for column in columns), key=lambda each: each.clarity)
    if len(columns) == 1:
        return best
    # Narrowest against the cloud's own spread, so that the columns' scales do not matter.
    spreads = np.subtract(*np.quantile(sample.points[:: 1 + len(sample.points) // 5_000], [0.9, 0.1], axis=0))
    normal = np.linalg.svd(spot.matrix * spreads)[2][0] / np.where(spreads > 0, spreads, 1)
    across = profile_along(spot, sample, normal / np.linalg.norm(normal))
    return best if best.clarity >= min(_NEARLY * across.clarity, _PLAIN) else across


def profile_plot(spot: Spot, sample: Sample) -> Picture:
    direction, width, edges, observed, expected = best_profile(spot, sample)
    name, origin, unit = "distance, in half-widths", 0.0, 1 / width
    if np.count_nonzero(direction) == 1 and sample.columns == sample.input_columns:
        j, scaling = int(direction.argmax()), sample.details.scaling
        if scaling.mixing is None:
            name, origin, unit = sample.columns[j], sample.to_units(spot.center)[j], scaling.spread[j]
    if not spot.against:  # the background is smooth, and only the rows that were drawn from it are not
        expected = np.convolve(np.pad(expected, 1, "edge"), [0.25, 0.5, 0.25], "valid")
    top, steps = 1.08 * max(observed.max(), expected.max(), 1), np.repeat(edges, 2)
    bars = np.column_stack([steps, np.pad(np.repeat(observed, 2), 1)])
    due = np.column_stack([steps[1:-1], np.repeat(expected, 2)])
    marks = (
        Line(np.array([[-width, 0], [-width, top], [width, top], [width, 0]]), tint(spot), 0, fill=0.14),
        Line(bars, "accent", 1, fill=0.45),
        Line(
            due if spot.against else np.column_stack([(edges[1:] + edges[:-1]) / 2, expected]),
            "ink",
            1.4,
            dashed=not spot.against,
        ),
        Axes((name, "rows"), np.array([origin, 0]), np.diag([unit, 1])),
    )
    key = (
        KeyEntry("this table" if spot.against else "observed", "patch", "accent", 0.55),
        KeyEntry(source_of(spot), "line", "ink"),
    )
    middle, halves = np.array([edges[0] + edges[-1], top]) / 2, np.array([edges[-1] - edges[0], top]) / 2
    title = "All rows" if len(spot.columns) == 1 else "Rows in line with it"
    return Picture(marks, np.eye(2), np.zeros(2), 1, middle, halves, title, key=key)
