"""The plane that one of a model's regions fills, or leaves free."""

from typing import Any

import numpy as np

from .._data.sample import Sample
from .._data.table import spaced_rows
from .._geometry import random_planes
from .._index.base import Index
from .._search.driver import Outcome, Search
from .._search.path import PLANES_FOR_PATH
from .._search.protocol import Controls
from .._types import Floats
from .classes import target_code
from .index import ModelIndex
from .long_axes import FEWEST_PREDICTIONS, long_plane
from .readout import ClassReadout
from .space import Space, ball_points, drawing_h, with_predictions

_MOST_BALL_POINTS = 30_000
_PLANES, _POINTS_PER_PLANE = 5_000, (128, 1_200)
# With fewer columns than this, the search among planes needs no lead.
_MANY_COLUMNS = 10


def default_budget(p: int) -> int:
    return int(np.clip(200_000 * p, 1e6, 4e6))


def target_view(
    space: Space,
    target: Any,
    kind: str,
    h: float | None,
    start: Floats | None,
    budget: int,
    rng: np.random.Generator,
) -> tuple[Outcome, Sample, Index]:
    sample, readout = space.sample, ClassReadout(space.predictor, space.sample.details.scaling)
    p, radius, size = len(space.anchor), sample.radius, min(_MOST_BALL_POINTS, budget // 20)
    start = random_planes(rng, 1, p)[0] if start is None else start
    ball = radius * ball_points(rng, size, p, 1 / p)
    # An even sample of a ball in many dimensions lies near its surface, so also look at every depth.
    depth = rng.random((size, 1))
    rays = (1 - depth) * space.anchor + depth * radius * ball_points(rng, size, p, 0)
    labelled = spaced_rows(len(sample.points), budget // 10)
    points = np.concatenate([ball, rays, space.anchor[None], sample.points[labelled]])
    codes = readout(points)

    cure = (
        "If the region is small or far out, give a point of it as anchor=, or change the bounds or radius=."
    )
    code = target_code(target, readout.classes, codes, "points of the ball", cure)
    if (is_target := codes == code).all():
        raise ValueError(
            f"The model predicts {target!r} at all of {len(codes):,} points of the ball, so there is no boundary "
            "to show. Widen the bounds or radius=."
        )
    if len(sample.points):
        sample = with_predictions(sample, readout.classes, codes[2 * size + 1 :], labelled)
    else:
        sample = with_predictions(sample, readout.classes, codes[:size], probes=ball)

    def inside(offsets: Floats) -> Any:
        within = np.linalg.norm(space.anchor + offsets, axis=1) < radius
        within[within] = readout(space.anchor + offsets[within]) == code
        return within

    thin = kind == "hole" and p >= _MANY_COLUMNS and is_target[2 * size] and is_target[:size].mean() < 0.01
    leads = np.zeros((0, p, 2))
    if thin and budget // 6 >= FEWEST_PREDICTIONS:
        leads = long_plane(inside, p, radius + float(np.linalg.norm(space.anchor)), rng, budget // 6)[None]
    points_per_plane = int(np.clip(budget / _PLANES, *_POINTS_PER_PLANE))
    index = ModelIndex(
        readout,
        code,
        (ball, is_target[:size]),
        points[is_target],
        leads=leads,
        points_per_plane=points_per_plane,
        kind=kind,
        h=h or drawing_h(sample, space.anchor),
        radius=radius,
        anchor=space.anchor,
    )
    planes = (budget - space.predictor.count) // points_per_plane - PLANES_FOR_PATH - 1
    search = Search(index, start, rng, controls=Controls(budget=planes))
    search.run()
    return search.outcome(), sample, index
