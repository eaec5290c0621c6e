"""The plane on which a posterior's credible region is least like an ellipse."""

import numpy as np

from .._data.sample import Sample
from .._data.table import spaced_rows
from .._geometry import random_planes
from .._index.base import Index
from .._index.steps import finish
from .._search.driver import Outcome, Search
from .._search.path import PLANES_FOR_PATH
from .._search.protocol import Controls
from .._types import Floats
from .credible_index import POINTS_PER_PLANE, CredibleIndex
from .density import IMPOSSIBLE, DensityReadout
from .plane_fit import scatter_of
from .space import Space, drawing_h, with_notes, with_predictions

_FEWEST_SAMPLES, _MEMBERS, _NUDGE = 50, 2_000, 0.15
_LEADS_OF_EACH_KIND = 4
# The coarseness of the grid gives a true ellipse about half of this.
_LIKE_AN_ELLIPSE = 0.025


def default_budget(samples: int) -> int:
    return 400_000 + min(samples, 400_000)


def credible_view(
    space: Space, share: float, h: float | None, start: Floats | None, budget: int, rng: np.random.Generator
) -> tuple[Outcome, Sample, Index]:
    sample, predictor, p = space.sample, space.predictor, len(space.anchor)
    if len(sample.points) < _FEWEST_SAMPLES:
        raise ValueError(
            f"around has {len(sample.points)} samples. A credible region needs {_FEWEST_SAMPLES}."
        )
    # A small budget must leave room for the planes of the path.
    labelled = spaced_rows(len(sample.points), min(budget // 2, budget - 38 * POINTS_PER_PLANE))
    points, given = sample.points[labelled], sample.details.weights
    weights = np.ones(len(labelled)) if given is None else given[labelled]
    # With any other parameters held, as they are on the plane, so that the threshold is of the same function.
    logs = (
        predictor(sample.to_units(points))
        if predictor.holds_columns
        else finish(predictor.asking_rows(sample.rows[labelled]))
    )
    readout = DensityReadout(predictor, sample.details.scaling, logs, weights, share)
    if readout.threshold <= IMPOSSIBLE:
        raise ValueError(
            f"The log density is minus infinity or NaN at {np.sum(logs <= IMPOSSIBLE):,} of {len(logs):,} samples. "
            "Check that around has its parameters in the order and on the scale that it takes."
        )
    codes = readout.encode(logs)
    sample, chances = with_predictions(sample, readout.classes, codes, labelled), weights * (codes == 0)
    if (held := chances.sum() / weights.sum()) > share + 0.02:
        sample = with_notes(
            sample, f"The density is flat at the region's edge, so it holds {held:.0%} of the samples."
        )
    members = rng.choice(points, _MEMBERS, p=chances / chances.sum())
    oddness = _oddness(readout, members[: min(1_000, budget // (30 * p))])
    odd = np.linalg.eigh(oddness)[1].T[::-1][:_LEADS_OF_EACH_KIND]
    hollow = _hollow_directions(readout, members, space.anchor, rng, budget // 40)
    leads = np.concatenate([odd[:2], hollow[:2], odd[2:], hollow[2:]])
    h = h or drawing_h(sample, space.anchor)
    index = CredibleIndex(readout, members, oddness, leads, h=h, radius=sample.radius, anchor=space.anchor)

    planes = (budget - predictor.count) // POINTS_PER_PLANE - PLANES_FOR_PATH - 2
    start = random_planes(rng, 1, p)[0] if start is None else start
    search = Search(index, start, rng, controls=Controls(budget=planes))
    search.run()
    outcome = search.outcome()
    if outcome.route[-1].value < _LIKE_AN_ELLIPSE:
        sample = with_notes(sample, "No plane that was tried shows much of a departure from an ellipse.")
    return outcome, sample, index.framing(outcome.route[-1].basis)


def _oddness(readout: DensityReadout, points: Floats) -> Floats:
    """Sphered, a normal log density has the gradient −x. This is the scatter of what is left over."""
    n, p = points.shape
    nudged = points[:, None, None] + _NUDGE * np.array([np.eye(p), -np.eye(p)])
    logs = np.maximum(finish(readout.logs_at(nudged.reshape(-1, p))), readout.threshold - 20).reshape(n, 2, p)
    excess = (logs[:, 0] - logs[:, 1]) / (2 * _NUDGE) + points
    sizes = np.linalg.norm(excess, axis=1, keepdims=True)
    tamed = excess * np.minimum(1, np.quantile(sizes, 0.95) / np.maximum(sizes, 1e-300))
    return scatter_of(tamed)


def _hollow_directions(
    readout: DensityReadout, members: Floats, anchor: Floats, rng: np.random.Generator, n: int
) -> Floats:
    """Towards points between two members that are not members: no convex region has any. Their mean is first."""
    between = rng.choice(members, (2, n)).mean(axis=0)
    offsets = between[readout(between) == 1] - anchor
    if len(offsets):
        offsets = np.concatenate([offsets.mean(axis=0)[None], offsets[: _LEADS_OF_EACH_KIND - 1]])
    return np.asarray(offsets / np.linalg.norm(offsets, axis=1, keepdims=True))
