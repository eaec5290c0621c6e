"""Section pursuit on a fitted estimator or a vectorised function."""

from collections.abc import Hashable, Iterable
from typing import Any, Literal

from numpy.typing import ArrayLike

from .._checks import choice, finite, generator, positive
from .._data.rows import read_drop
from .._geometry import as_basis
from .._result.pursuit import Pursuit, new_pursuit
from .._result.record import Details
from .._types import Seed
from .boundaries.view import pursue_boundaries, pursue_changes
from .budget import Budget
from .credible.density import LogDensity
from .credible.view import pursue_credible
from .domain import around_rows, with_notes, within_bounds
from .mode import Question
from .region.view import pursue_region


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
    rng, h, allowed = (
        generator(seed),
        None if h is None else positive("h", h),
        Budget(budget, progress=progress),
    )
    if around is None:
        domain = within_bounds(model, bounds, anchor, radius, allowed)
    else:
        roles = {"truth": truth, "sample_weight": sample_weight}
        domain = around_rows(
            model, around, columns, anchor, radius, scale, allowed, sampled=credible is not None, **roles
        )
    first = None if start is None else as_basis(start, len(domain.anchor), "start")

    if credible is not None:
        mode = pursue_credible
    elif target is not None and kind != "boundary":
        mode = pursue_region
    else:
        mode = pursue_boundaries if anchor is None else pursue_changes
    found = mode(domain, Question(target, kind, credible, h, first, rng))
    sample = with_notes(found.sample, *domain.adapter.notes, allowed.note)
    return new_pursuit(
        found.outcome, sample, found.index, Details(read_drop(sample, None), "model", found.search)
    )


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
