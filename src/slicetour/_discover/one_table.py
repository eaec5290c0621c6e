"""The search of one set of columns against a smooth background."""

from collections.abc import Sequence

import numpy as np

from .._types import Floats
from .background import FITTED_ROWS, fit_backgrounds, plain_background
from .evidence import Detection, against_peers, evidence_needed
from .hollows import hollows
from .judge import DOUBTFUL, Judge
from .merging import Found
from .scan import GRAIN, HOLE, Candidate
from .shortlist import apart, shortlist
from .space import Space
from .steps import Steps, within
from .twin import Twin

_FINALISTS = 20
# The share of a finding's evidence that a roughly placed ball must show.
_ROUGHLY = 0.6
_ROWS_THAT_PULL, _MOST_DOUBTFUL = 35, 4
# A background that expects this many times the rows of a grain's peers has taken part of the grain in.
_DRAWN = 5
# A column is tied in a grain if this share of its rows have one value there.
_TIED = 0.8


def search(
    space: Space, guide: Floats, signs: Sequence[int], level: float, rng: np.random.Generator
) -> Steps[list[Found]]:
    """Every window whose p-value is below `level`. Several may belong to one feature."""
    rows, needed = space.cloud, evidence_needed(space.cloud.total, level)
    judge = _judge(space, guide, needed, rng)
    finalists = yield from within(
        0.2, 0.6, shortlist(rows, judge.twin, signs, _ROUGHLY * needed, _FINALISTS, rng)
    )
    found = []
    if finalists:
        balls = judge.placed(finalists, rng)
        detections = yield from within(0.7, 0.85, judge.findings(balls, rng))
        found = [Found(each, judge.twin.cloud) for each in detections]
        if doubtful := _doubtful(balls, detections, space, guide, needed):
            yield 0.85
            judge = _judge(space, _without(doubtful, space, guide, rng), needed, rng)
            detections = yield from within(0.9, 0.95, judge.findings(judge.placed(doubtful, rng), rng))
            found += [Found(each, judge.twin.cloud) for each in detections]
        found = [each for each in found if not _is_a_tie(space, each.detection)]
    if HOLE in signs:
        plain = Twin(plain_background(guide), space.sphering, rows.total, rng.spawn(1)[0])
        found += [Found(each, plain.cloud, is_hollow=True) for each in hollows(space, plain, needed, rng)]
    return found


def _judge(space: Space, guide: Floats, needed: float, rng: np.random.Generator) -> Judge:
    total = space.cloud.total
    backgrounds = fit_backgrounds(guide, space.sphering.matrix, total, rng)[:2]
    best, second = (
        Twin(background, space.sphering, total, own)
        for background, own in zip(backgrounds, rng.spawn(2), strict=True)
    )
    return Judge(space, best, second, needed)


def _is_a_tie(space: Space, detection: Detection) -> bool:
    """Whether a grain's rows share their values in all columns, or all but one, as the items of a price list do."""
    if detection.sign != GRAIN:
        return False
    members = space.rows.positions[detection.window.squares(space.cloud.points) < 1]
    columns = space.rows.sample.points[members].T[list(space.chosen)]
    commonest = np.array([np.unique(column, return_counts=True)[1].max(initial=0) for column in columns])
    return bool(np.sum(commonest < _TIED * len(members)) < 2)


def _doubtful(
    balls: list[Candidate], detections: list[Detection], space: Space, guide: Floats, needed: float
) -> list[Candidate]:
    """Grains with rows enough to draw the background towards them, that fell short or plainly did draw it."""
    settled = [
        each.window
        for each in detections
        if each.sign == GRAIN
        and each.expected * against_peers(space.cloud, each.window) < _DRAWN * each.observed
    ]
    fitted = space.sphering(guide[:, :FITTED_ROWS])
    missed = [
        ball
        for ball in balls
        if ball.sign == GRAIN
        and np.sum(ball.window.squares(fitted) < 1) >= _ROWS_THAT_PULL
        and not any(map(ball.window.touches, settled))
    ]
    return apart(missed, DOUBTFUL * needed, _MOST_DOUBTFUL)


def _without(grains: list[Candidate], space: Space, guide: Floats, rng: np.random.Generator) -> Floats:
    """The guide, with each grain thinned until it is as full as its peers."""
    points, chances = space.sphering(guide), np.ones(guide.shape[1])
    for grain in grains:
        chances[grain.window.squares(points) < 1] = 1 / max(against_peers(space.cloud, grain.window), 1)
    return guide[:, rng.random(len(chances)) < chances]
