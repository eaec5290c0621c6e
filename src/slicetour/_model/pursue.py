"""Section pursuit on a fitted estimator or a vectorised function."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._checks import choice, count, generator, listing, positive, suggestion
from .._data.labels import Labels, label_text
from .._data.rows import read_drop
from .._data.sample import Sample, with_details
from .._data.table import spaced_rows
from .._geometry import as_basis, random_planes
from .._index.defaults import automatic_h
from .._index.row_store import Packed
from .._result.pursuit import Pursuit, new_pursuit
from .._result.record import Details
from .._search.driver import Search
from .._search.path import PLANES_FOR_PATH
from .._search.protocol import Controls
from .._types import Floats, Images, Seed
from .classes import Classes
from .index import ModelIndex
from .space import Space, around_rows, ball_points, within_bounds

_SMALLEST_BUDGET = 20_000
_MOST_BALL_POINTS = 30_000
_PLANES = 5_000
_POINTS_PER_PLANE = 128, 1_200
_NEARBY_ROWS = 300


def pursue_model(
    model: Any,
    *,
    target: Any,
    around: Any = None,
    bounds: Any = None,
    anchor: Any = None,
    columns: Iterable[Hashable] | None = None,
    scale: Literal["standard", "sphere"] | None = "standard",
    radius: float | None = None,
    h: float | None = None,
    kind: Literal["hole", "grain"] = "hole",
    start: ArrayLike | None = None,
    budget: int | None = None,
    seed: Seed = None,
    progress: bool = True,
) -> Pursuit:
    """Find the plane that shows the most of one of a model's regions.

    Each plane is scored from points laid on it, so the cost does not grow exponentially with p.

    Args:
        model: An estimator or pipeline with `predict`, or a function from n rows to n labels or Booleans.
        target: The label whose region is sought.
        around: Training rows. They set the ball, and are drawn over the regions.
        bounds: In place of `around`: p pairs of (low, high), or a dictionary of them. The ball fits inside.
        anchor: The point that planes pass through, in the model's units, such as one row.
        columns: The columns of `around` to vary. The others stay at the anchor's value, or a typical one.
        scale: How `around` is scaled, as in `prepare`.
        radius: Of the ball, in scaled units. By default it holds 90% of `around`, or is 1 for `bounds`.
        h: Rows this near the plane are drawn on it. It does not affect the search.
        kind: "hole" seeks the plane that the target fills, and "grain" the one that it leaves free.
        start: The first plane, p × 2.
        budget: The most predictions to ask for. By default 200,000 for each column, from 1 to 4 million.
        seed: Makes the search repeatable.
        progress: Show a bar if the search is long.

    Example:
        >>> from slicetour import pursue_model
        >>> def inside(x):
        ...     return ((x / [0.8, 0.6, 0.3, 0.3]) ** 2).sum(axis=1) < 1
        >>> result = pursue_model(inside, target=True, bounds=[(-1, 1)] * 4, seed=0)
        >>> bool(abs(result.basis[2:]).max() < 0.1)
        True
    """
    choice("kind", kind, ("hole", "grain"))
    if (around is None) == (bounds is None):
        raise TypeError(
            "Give either around= (training rows) or bounds= (a pair of low and high for each input)."
        )
    if bounds is not None and (columns is not None or scale != "standard"):
        raise TypeError(
            "columns= and scale= apply to around=. With bounds=, each input is scaled by its own bounds."
        )
    rng, h = generator(seed), None if h is None else positive("h", h)
    space = (
        within_bounds(model, bounds, anchor, radius)
        if around is None
        else around_rows(model, around, columns, anchor, radius, scale)
    )
    p = len(space.anchor)
    first = random_planes(rng, 1, p)[0] if start is None else as_basis(start, p, "start")
    budget = (
        int(np.clip(200_000 * p, 1e6, 4e6)) if budget is None else count("budget", budget, _SMALLEST_BUDGET)
    )

    sample, index = _survey(space, getattr(model, "classes_", ()), target, kind, h, budget, rng)
    planes = (budget - space.predictor.count) // _points_per_plane(budget) - PLANES_FOR_PATH - 1
    search = Search(index, first, rng, controls=Controls(budget=planes))
    search.run(progress)
    outcome = search.outcome()
    sample = replace(
        sample,
        notes=(
            *sample.notes,
            f"Asked the model about {space.predictor.count:,} points, of a budget of {budget:,}.",
        ),
    )
    return new_pursuit(outcome, sample, index, Details(read_drop(sample, None), "model"))


def _points_per_plane(budget: int) -> int:
    return int(np.clip(budget / _PLANES, *_POINTS_PER_PLANE))


def _survey(
    space: Space,
    declared: Any,
    target: Any,
    kind: str,
    h: float | None,
    budget: int,
    rng: np.random.Generator,
) -> tuple[Sample, ModelIndex]:
    """Label the ball and the training rows, and find members of the target."""
    sample, predictor, classes = space.sample, space.predictor, Classes()
    p, radius, size = len(space.anchor), sample.radius, min(_MOST_BALL_POINTS, budget // 20)
    scaling = sample.details.scaling

    def label(points: Floats) -> Images:
        return classes.encode(predictor(scaling.backward(points)))

    ball = radius * ball_points(rng, size, p, 1 / p)
    # An even sample of a ball in many dimensions lies near its surface, so also look at every depth.
    depth = rng.random((size, 1))
    rays = (1 - depth) * space.anchor + depth * radius * ball_points(rng, size, p, 0)
    labelled_rows = spaced_rows(len(sample.points), budget // 10)
    points = np.concatenate([ball, rays, space.anchor[None], sample.points[labelled_rows]])
    classes.learn(list(declared) if np.ndim(declared) == 1 else [])
    codes = label(points)

    code = _target_code(target, classes, codes)
    is_target = codes == code
    sample = _with_labels(sample, classes, ball, codes[:size], labelled_rows, codes[2 * size + 1 :])
    if h is None:
        radii = Packed.of(sample.points.T / radius).radii
        h = float(
            f"{radius * automatic_h(radii, float(np.linalg.norm(space.anchor)) / radius, _NEARBY_ROWS):.2g}"
        )
    index = ModelIndex(
        label,
        classes,
        code,
        (ball, is_target[:size]),
        points[is_target],
        points_per_plane=_points_per_plane(budget),
        kind=kind,
        h=h,
        radius=radius,
        anchor=space.anchor,
    )
    return sample, index


def _target_code(target: Any, classes: Classes, codes: Images) -> int:
    seen, text = [classes.names[code] for code in np.unique(codes)], label_text(target)
    # True is 1, whichever of the two the model returns.
    alike = {"True": "1", "1": "True", "False": "0", "0": "False"}.get(text)
    text = alike if text not in classes.names and alike in classes.names and alike else text
    if text not in seen:
        raise ValueError(
            f"The model never predicts {target!r} at {len(codes):,} points of the ball; it predicts {listing(seen)}."
            f"{suggestion(text, seen) if text not in classes.names else ''} If the region is small or far out, "
            "give a point of it as anchor=, or change the bounds or radius=."
        )
    if len(seen) == 1:
        raise ValueError(
            f"The model predicts {target!r} at all of {len(codes):,} points of the ball, so there is no boundary "
            "to show. Widen the bounds or radius=."
        )
    return classes.names.index(text)


def _with_labels(
    sample: Sample, classes: Classes, ball: Floats, ball_codes: Images, rows: Any, row_codes: Images
) -> Sample:
    if not len(sample.points):
        labels = Labels("predicted", classes.names, ball_codes.astype(np.float64))
        return replace(
            with_details(sample, complete=len(ball), labels=labels),
            points=ball,
            rows=np.arange(len(ball)),
            n_rows=len(ball),
        )
    values = np.full(len(sample.points), np.nan)
    values[rows] = row_codes
    notes = (
        () if len(rows) == len(values) else (f"To keep to the budget, only {len(rows):,} rows are labelled.",)
    )
    return replace(
        with_details(sample, labels=Labels("predicted", classes.names, values)), notes=(*sample.notes, *notes)
    )
