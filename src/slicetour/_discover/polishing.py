"""Placing and shaping one window exactly."""

import numpy as np

from .._types import Floats, Singles
from .cloud import Cloud
from .evidence import log_ratio
from .scan import GRAIN, HOLE
from .shape_kernel import fit_window
from .window import Window, squares_of

_MOST_POLISHED_ROWS, _MOST_PASSES, _SLIDES = 5_000, 5, 24
# A grain may have gaps, and a pass can stop at one.
_RETRIES = {HOLE: 0, GRAIN: 1}


def polish(
    rows: Cloud, twin: Cloud, window: Window, sign: int, rng: np.random.Generator, *, stretch: bool
) -> Window:
    """The window nearby that differs most from the twin, once the twin is as dense as the rows around it."""
    p, reach = len(window.centre), 2 * window.semi_axes[0]
    rows, twin = (_at_most(cloud.near(window.centre, reach), rng) for cloud in (rows, twin))
    if not len(twin.weights):
        return window
    points = window.own(np.hstack([rows.points, twin.points]))
    weights = np.concatenate([rows.weights, -twin.weights])
    around = weights[squares_of(points) > 1]
    rate = (around[around > 0].sum() + 10) / (10 - around[around < 0].sum())
    weights[len(rows.weights) :] *= rate

    frame = np.column_stack([window.matrix, np.zeros(p)])
    points, frame = _slide(points, weights, sign, frame, stretch=stretch)
    # Against a thinner twin, a hole keeps to where it is really empty.
    weights[len(rows.weights) :] *= 0.6 if sign == HOLE else 1
    count = (4 * p * p) if stretch else 12 * p
    directions = rng.standard_normal((count, p))
    steps = (
        np.geomspace(1, 0.25, count)[:, None]
        * rng.random((count, 3))
        * [0.25 * stretch, 0.25 - 0.1 * stretch, 0.3 / p]
    )
    moves = np.hstack([directions / np.linalg.norm(directions, axis=1, keepdims=True), steps])
    fit_window(
        points, weights, moves.astype(np.float32), (float(sign), float(twin.weights.min() * rate)), frame
    )
    return Window(window.centre - np.linalg.solve(frame[:, :p], frame[:, p]), frame[:, :p].copy())


def _slide(
    points: Singles, weights: Singles, sign: int, frame: Floats, *, stretch: bool
) -> tuple[Singles, Floats]:
    """Gradient steps for a unit ball with a soft edge, which no single row can hold back.

    The arguments are those of `fit_window`. Rows count for a grain and against a hole, and the twin's the other
    way round. Whichever count against it weigh as in the likelihood ratio of the contrast that the ball has.
    """
    p, inside = len(points), weights[squares_of(points) < 1]
    contrast = np.clip(((inside[inside > 0].sum() + 0.5) / (0.5 - inside[inside < 0].sum())) ** sign, 2, 12)
    penalty = np.log(contrast) / (1 - 1 / contrast) if sign == HOLE else (contrast - 1) / np.log(contrast)
    gains = (sign * weights * np.where(sign * weights < 0, penalty, 1)).astype(np.float32)
    momentum = np.zeros((p, p + 1))
    for softness, step in zip(
        np.geomspace(0.16, 0.06, _SLIDES), np.geomspace(0.1, 0.03, _SLIDES), strict=True
    ):
        pulls = points * (
            gains
            * np.exp(-np.minimum(np.square((squares_of(points) - 1) / (2 * softness)), 30), dtype=np.float32)
        )
        outwards = pulls @ points.T
        outwards = outwards if stretch else np.trace(outwards) / p * np.eye(p)
        slope = np.column_stack([outwards, pulls.sum(axis=1) / np.sqrt(p)])
        momentum = 0.7 * momentum + slope / (np.linalg.norm(slope) + 1e-30)
        change = -step * momentum / max(float(np.linalg.norm(momentum)), 1)
        matrix, shift = np.eye(p) + change[:, :p], change[:, p:] / np.sqrt(p)
        points = matrix.astype(np.float32) @ points + shift.astype(np.float32)
        frame = matrix @ frame + shift * (np.arange(p + 1) == p)
    return points, frame


def _at_most(cloud: Cloud, rng: np.random.Generator) -> Cloud:
    times = len(cloud.weights) / _MOST_POLISHED_ROWS
    if times <= 1:
        return cloud
    kept = cloud.part(np.flatnonzero(rng.random(len(cloud.weights)) * times < 1))
    return Cloud(kept.points, kept.weights * np.float32(times))


def best_ellipsoid(rows: Cloud, twin: Cloud, ball: Window, sign: int, rng: np.random.Generator) -> Window:
    """Each pass sees only the rows nearby, so a long feature takes several."""
    best, record, failures = ball, _strength(rows, twin, ball, sign), 0
    for _ in range(_MOST_PASSES):
        window = polish(rows, twin, best, sign, rng, stretch=True)
        # Where nothing is expected, nothing holds a window tight.
        held = _inside(twin if sign == HOLE else rows, window).points
        drawn_in = window if sign == HOLE else window.drawn_in(held)
        window = window.trimmed(held) if drawn_in is window else drawn_in
        strength = _strength(rows, twin, window, sign)
        failures += strength < 1.1 * record + 3
        if strength > record - 3:
            best, record = window, max(strength, record)
        if failures > _RETRIES[sign]:
            break
    return best


def _inside(cloud: Cloud, window: Window) -> Cloud:
    near = cloud.near(window.centre, window.semi_axes[0])
    return near.part(np.flatnonzero(window.squares(near.points) < 1))


def _strength(rows: Cloud, twin: Cloud, window: Window, sign: int) -> float:
    expected = _inside(twin, window).total + float(twin.weights[0])
    return sign * float(log_ratio(_inside(rows, window).total, expected, rows.total, twin.total))
