"""Section pursuit on a fitted estimator or a vectorised function."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

from numpy.typing import ArrayLike
from tqdm.std import tqdm

from .._checks import choice, count, finite, generator, positive
from .._data.rows import read_drop
from .._geometry import as_basis
from .._index.base import Index
from .._progress import bar_stream
from .._result.pursuit import Pursuit, new_pursuit
from .._result.record import Details
from .._search.protocol import OwnSearch
from .._types import Seed
from . import credible_view, rows_view, target_view
from .density import LogDensity
from .predictor import Predictor
from .space import around_rows, with_notes, within_bounds

_SMALLEST_BUDGET = 20_000
_BAR_DELAY_SECONDS = 1.5


def pursue_model(
    model: Any,
    *,
    target: Any = None,
    around: Any = None,
    bounds: Any = None,
    anchor: Any = None,
    truth: Any = None,
    credible: float | None = None,
    sample_weight: Any = None,
    columns: Iterable[Hashable] | None = None,
    scale: Literal["standard", "sphere"] | None = "standard",
    radius: float | None = None,
    h: float | None = None,
    kind: Literal["hole", "grain", "boundary", "surface"] | None = None,
    start: ArrayLike | None = None,
    budget: int | None = None,
    seed: Seed = None,
    progress: bool = True,
) -> Pursuit:
    """Find the plane that shows a model best, and paint its predictions there.

    With no `target`, the plane shows a classifier's boundaries, or a regressor's surface, where the rows are.
    With an `anchor` as well, it passes through that row and the nearest point where the prediction changes.
    With a `target` and no `kind`, it is the plane that the target's region fills.
    With `credible`, it is the plane on which a posterior's credible region is least like an ellipse.

    Args:
        model: An estimator or pipeline with `predict`, or a function from n rows to n labels or numbers.
            With `credible`, a log density of one point or of many.
        target: One label, whose region or boundary is sought.
        around: The model's rows, as the kind of table that it was fitted on. They are drawn over the paint.
        bounds: In place of `around`: p pairs of (low, high), or a dictionary of them. The ball fits inside.
        anchor: The point that planes pass through, in the model's units, such as one row.
        truth: The rows' true labels, or the name of their column in `around`. The model's mistakes are marked.
        credible: The share of the samples in `around` that the highest-density region holds, such as 0.9.
        sample_weight: The weight of each row of `around`, or the name of their column.
        columns: The columns of `around` to vary. By default, all but text, codes and dummies. The others stay
            at the anchor's value, or a typical one.
        scale: How `around` is scaled, as in `prepare`. A posterior's samples are always sphered.
        radius: Of the ball, in scaled units. By default it holds 90% of `around`, or is 1 for `bounds`.
        h: Rows this near the plane are in the slice. It does not affect the search.
        kind: With a target, "hole" (the default) seeks the plane that it fills, "grain" the one that it leaves
            free, and "boundary" its boundary with the rest. "surface" reads whole numbers as a quantity.
        start: The first plane, p × 2.
        budget: The most predictions to ask for. By default 150,000; for a hole or grain, 200,000 for each
            column, from 1 to 4 million; for a credible region, 400,000 and the samples.
        seed: Makes the search repeatable.
        progress: Show a bar if the search is long.

    Returns:
        A `Pursuit`, whose `value` is the agreement or R² if there is no target. Its `index` also has
        `nearest_change`, `mistakes` and `misplaced(basis)`.

    Example:
        >>> import numpy as np
        >>> from slicetour import pursue_model
        >>> rows = np.random.default_rng(0).standard_normal((300, 6))
        >>> def classify(x):
        ...     return np.where(x[:, 2] > x[:, 4] ** 2, "above", "below")
        >>> pursue_model(classify, around=rows, seed=0).value > 0.97
        True
    """
    kind = choice("kind", kind, ("hole", "grain", "boundary", "surface", None))
    of_rows = (
        any(given is not None for given in (columns, truth, credible, sample_weight)) or scale != "standard"
    )
    _check_together(target, around, bounds, truth, kind, of_rows)
    if credible is not None:
        credible = _checked_share(
            credible, any(given is not None for given in (target, truth, kind)) or not scale
        )
        model, scale = LogDensity(model), "sphere"
    rng, h = generator(seed), None if h is None else positive("h", h)
    space = (
        within_bounds(model, bounds, anchor, radius)
        if around is None
        else around_rows(
            model,
            around,
            columns,
            anchor,
            radius,
            scale,
            truth=truth,
            sample_weight=sample_weight,
            sampled=credible is not None,
        )
    )
    p, fills = len(space.anchor), target is not None and kind != "boundary"
    first = None if start is None else as_basis(start, p, "start")
    usual = target_view.default_budget(p) if fills else rows_view.DEFAULT_BUDGET
    usual = usual if credible is None else credible_view.default_budget(len(space.sample.points))
    budget = usual if budget is None else count("budget", budget, _SMALLEST_BUDGET)

    index: Index
    search: str | OwnSearch = "auto"
    with _progress_bar(space.predictor, budget, progress, spends_all=fills or credible is not None):
        if credible is not None:
            outcome, sample, index = credible_view.credible_view(space, credible, h, first, budget, rng)
        elif fills:
            outcome, sample, index = target_view.target_view(
                space, target, kind or "hole", h, first, budget, rng
            )
        else:
            seen = rows_view.survey(space, target, kind == "surface", h, budget, rng)
            search = among_rows = rows_view.RowsSearch(seen, budget)
            sample, index = seen.sample, seen.index
            if anchor is None:
                outcome = among_rows.outcome(first, rng)
            else:
                outcome, index = rows_view.why_this_row(seen, budget, rng)
    spent = f"Asked the model about {space.predictor.count:,} points, of a budget of {budget:,}."
    sample = with_notes(sample, *space.predictor.notes, spent)
    return new_pursuit(outcome, sample, index, Details(read_drop(sample, None), "model", search))


def _check_together(
    target: Any, around: Any, bounds: Any, truth: Any, kind: str | None, of_rows: bool
) -> None:
    if (around is None) == (bounds is None):
        raise TypeError(
            "Give either around= (training rows) or bounds= (a pair of low and high for each input)."
        )
    if bounds is not None and of_rows:
        raise TypeError(
            "columns=, scale=, truth=, credible= and sample_weight= apply to around=. With bounds=, there are no "
            "rows, and each input is scaled by its own bounds."
        )
    if target is None and kind in ("hole", "grain"):
        raise TypeError(
            f"kind={kind!r} seeks one class's region. Name the class with target=, or leave kind= out."
        )
    if target is not None and kind == "surface":
        raise TypeError("A surface has no classes, so it takes no target=. Leave one of the two out.")
    if target is not None and kind != "boundary" and truth is not None:
        raise TypeError(
            "truth= marks mistakes among a model's boundaries. Add kind='boundary', or leave target= out."
        )


def _checked_share(credible: object, conflicts: bool) -> float:
    if not 0 < (share := finite("credible", credible)) < 1:
        raise ValueError(f"credible is a share between 0 and 1, such as 0.9, not {share:g}.")
    if conflicts:
        raise TypeError(
            "credible= shows a log density's region, so target=, truth=, kind= and scale= do not apply."
        )
    return share


@contextmanager
def _progress_bar(predictor: Predictor, budget: int, shown: bool, *, spends_all: bool) -> Iterator[None]:
    with tqdm(
        total=budget,
        desc="Asking the model",
        unit=" points",
        unit_scale=True,
        miniters=1,
        mininterval=0.3,
        bar_format=None
        if spends_all
        else "{desc}: {n_fmt} points so far, of at most {total_fmt} [{elapsed}]",
        delay=_BAR_DELAY_SECONDS,
        leave=False,
        disable=not shown,
        file=bar_stream(),
    ) as bar:
        predictor.experience.watchers.append(bar.update)
        try:
            yield
        finally:
            predictor.experience.watchers.clear()
