"""From the user's table to a `Sample`."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._checks import choice, count, listing, positive, warn
from .._types import Floats, Ints, Mask
from .ball import filled_radius
from .chains import read_draws
from .column_choice import ColumnChoice, choose, display_names
from .dask_table import read_source
from .labels import learn_labels
from .missing_codes import missing_code_notes
from .roles import with_roles
from .sample import Details, Sample, evenly_weighted, with_details
from .scaling import Fit, Scaling, finite_rows, fit_scaling, keep_rows, squared_norms
from .table import ORDER_CHANGES, TO_FIX_ORDER, Source, Table, spaced_rows
from .weights import check_weights, effective_rows, resampled, unused_weight_notes, weights_of

MOST_COLUMNS = 100
MOST_COLUMNS_TO_REDUCE = 2_000
# Of streamed data, this many rows are held in memory.
PROBE_ROWS = 500_000
# Decisions (columns, wild rows, the ball) look at this many rows; sums use all of them.
_DECIDING_ROWS = 200_000
_FEWEST_EFFECTIVE_ROWS = 2


def prepare(
    data: Any,
    *,
    columns: Iterable[Hashable] | None = None,
    color: Any = None,
    sample_weight: Any = None,
    scale: Literal["standard", "sphere"] | None = "standard",
    radius: float | Literal["auto"] | None = "auto",
    components: int | None = None,
) -> Sample:
    """Read a table, centre and scale it, and mark the rows outside the ball.

    Args:
        data: An array, a list of rows, or a pandas, Polars, Arrow, astropy or Dask table; or an ArviZ or
            xarray posterior, or an array of draws × chains × parameters. It is not modified.
        columns: The columns to slice. By default, the numeric ones that look like measurements.
        color: A column name, or one label or number for each row.
        sample_weight: A column name, or one weight of at least 0 for each row. Only their ratios matter.
        scale: "standard" gives each column unit variance, "sphere" also removes correlation, and
            None only centres. A few wild rows do not affect it.
        radius: Of the ball, in scaled units. "auto" takes a ball that the rows fill; None takes all rows.
        components: Reduce the columns to this many principal components.

    Example:
        >>> from slicetour import datasets, prepare
        >>> prepare(datasets.set_b(), scale="sphere").columns
        ('x1', 'x2', 'x3', 'x4')
    """
    return build_sample(
        data,
        columns=columns,
        color=color,
        sample_weight=sample_weight,
        scale=scale,
        radius=radius,
        components=components,
    )


def build_sample(
    data: Any,
    *,
    columns: Iterable[Hashable] | None = None,
    color: Any = None,
    sample_weight: Any = None,
    scale: str | None = "standard",
    radius: float | str | None = "auto",
    components: int | None = None,
    robust: bool = True,
) -> Sample:
    choice("scale", scale, ("standard", "sphere", None))
    check_radius(radius)
    components = None if components is None else count("components", components, minimum=3)
    whole, width, roles = with_roles(read_source(data), color=color, sample_weight=sample_weight)
    most = PROBE_ROWS if whole.streamed or sample_weight is not None else min(PROBE_ROWS, _DECIDING_ROWS)
    probe, probe_rows = whole.spaced(most), spaced_rows(whole.n_rows, most)
    notes = list(whole.notes if isinstance(whole, Table) else ())
    if isinstance(whole, Table) and whole.streamed and probe.n_rows == whole.n_rows:
        whole = probe  # a small mapped file
    own = probe.select(range(width))
    if width > MOST_COLUMNS_TO_REDUCE and columns is None:
        _check_width(width, components, whole.n_rows)
    chosen = choose(whole, own, columns, roles.values())
    p = len(chosen.positions)
    _check_width(p, components, whole.n_rows)
    names = [display_names(own.columns)[j] for j in chosen.positions]
    if sample_weight is None:
        spare = (
            chosen.positions if columns is not None else [j for j in range(width) if j not in roles.values()]
        )
        notes += unused_weight_notes(own.select(spare), probe.n_rows == whole.n_rows)

    used = [*chosen.positions, *roles.values()]
    source, probe = whole.select(used), probe.select(used)
    heaviest = None if sample_weight is None else check_weights(source.select([-1]), probe.columns[-1])
    values = probe.numbers(p)
    finite = finite_rows(values)
    if finite.sum() < 2:
        raise ValueError(_too_few_complete(names, values))
    values = typical = keep_rows(values, finite)
    if heaviest is not None:
        typical = values[:, _weighted_rows(weights_of(probe.columns[-1])[finite])]
    if typical.shape[1] > _DECIDING_ROWS:
        typical = typical.take(spaced_rows(typical.shape[1], _DECIDING_ROWS), axis=1)
    chosen.doubts += missing_code_notes(values, names)
    if probe.offset is None:
        chosen.doubts.append(
            f"{ORDER_CHANGES}. frame[result.in_slice] is right, but the positions of rows mean nothing. {TO_FIX_ORDER}"
        )
    fit = fit_scaling(
        source, typical, names, scale=scale, components=components, robust=robust, heaviest=heaviest
    )
    if heaviest is not None:
        notes.append(f"The rows are weighted. The effective number of rows is {fit.effective:,.0f}.")

    if (
        isinstance(whole, Table)
        and isinstance(source, Table)
        and not source.streamed
        and source.n_rows > probe.n_rows
    ):
        held, own, (points, finite) = source, whole, _prepared_rows(source, fit.scaling, components or p)
        rows = np.flatnonzero(finite)
    else:
        held, points, rows = probe, fit.scaling.forward(values), probe_rows[finite]
    draws, draw_names = read_draws(own, finite)
    ids = _identifiers(whole, rows)
    points.flags.writeable = False
    sample = Sample(
        points=points.T,
        rows=rows,
        n_rows=source.n_rows,
        columns=tuple(f"PC{j + 1}" for j in range(components)) if components else tuple(names),
        input_columns=tuple(names),
        radius=np.inf,
        notes=(*notes, *_report(chosen, fit, names, source.n_rows)),
        details=Details(
            scaling=fit.scaling,
            scale=scale,
            complete=fit.finite,
            ball="all",
            labels=None if color is None else learn_labels(source.select([p]), held.columns[p]).part(finite),
            ids=draw_names if ids is None and not source.streamed else ids,
            source=source if source.streamed else None,
            weights=None if heaviest is None else weights_of(held.columns[-1])[finite],
            effective=None if heaviest is None else fit.effective,
            draws=draws,
        ),
    )
    return with_ball(sample, radius)


def check_radius(radius: float | str | None) -> None:
    if isinstance(radius, str):
        choice("radius", radius, ("auto", None))
    elif radius is not None:
        positive("radius", radius)


def with_ball(sample: Sample, radius: float | str | None) -> Sample:
    check_radius(radius)
    if radius is None:
        weights, norms = sample.details.weights, squared_norms(sample.points.T)
        farthest = (norms if weights is None else norms[weights > 0]).max()
        return replace(with_details(sample, ball="all"), radius=float(np.sqrt(farthest)))
    if isinstance(radius, str):
        return replace(
            with_details(sample, ball="auto"),
            radius=filled_radius(evenly_weighted(sample, min(PROBE_ROWS, _DECIDING_ROWS))),
        )
    return replace(with_details(sample, ball="given"), radius=float(radius))


def _check_width(p: int, components: int | None, n_rows: int) -> None:
    if components is not None and components > min(p, MOST_COLUMNS):
        raise ValueError(
            f"components={components} is too many for {p} columns. Ask for at most {min(p, MOST_COLUMNS)}."
        )
    if p > (MOST_COLUMNS if components is None else MOST_COLUMNS_TO_REDUCE):
        hint = " If each column is an observation, transpose the data." if p > n_rows else ""
        raise ValueError(
            f"The data has {p:,} columns. The limit is {MOST_COLUMNS}, or {MOST_COLUMNS_TO_REDUCE:,} when they are "
            f"reduced. Choose some with columns=, or reduce them with components=5.{hint}"
        )


def _weighted_rows(weights: Floats) -> Ints:
    if (worth := effective_rows(weights)) < _FEWEST_EFFECTIVE_ROWS:
        raise ValueError(
            f"sample_weight rests on so few complete rows that they are worth only {worth:.2g} of equal weight. "
            "Check the weights, or draw more rows."
        )
    return resampled(weights)


def _prepared_rows(table: Table, scaling: Scaling, p: int) -> tuple[Floats, Mask]:
    points, finite = np.empty((p, table.n_rows)), np.empty(table.n_rows, dtype=bool)

    def fill(chunk: Table) -> None:
        rows = slice(chunk.start, chunk.start + chunk.n_rows)
        values = chunk.numbers(len(scaling.center))
        finite[rows] = finite_rows(values)
        points[:, rows] = scaling.forward(values)

    table.reduce(fill, lambda _: None)
    return keep_rows(points, finite), finite


def _identifiers(source: Source, rows: Ints) -> NDArray[Any] | None:
    index = source.index if isinstance(source, Table) else None
    if index is None or (getattr(index, "start", None), getattr(index, "step", None)) == (0, 1):
        return None
    identifiers: NDArray[Any] = index.to_numpy()[rows]
    return identifiers


def _gap_list(names: list[str], gaps: Iterable[int]) -> str:
    worst = sorted(((gap, name) for name, gap in zip(names, gaps, strict=True) if gap), reverse=True)
    return ", ".join(f"{gap:,} in {name!r}" for gap, name in worst[:6]) + (", …" if len(worst) > 6 else "")


def _too_few_complete(names: list[str], values: Floats) -> str:
    gaps = _gap_list(names, np.sum(~np.isfinite(values), axis=1))
    cure = (
        f"NaN or infinity: {gaps}. Fill the gaps, or leave those columns out." if gaps else "Give more rows."
    )
    return f"The data has fewer than two complete rows. {cure}"


def _report(chosen: ColumnChoice, fit: Fit, names: list[str], n_rows: int) -> tuple[str, ...]:
    """Notes on all that was left out. What could surprise is a warning too."""
    for caution in (*chosen.cautions, *chosen.doubts):
        warn(caution)
    notes = list(chosen.doubts)
    if chosen.skipped:
        reasons = (f"{', '.join(group)} ({why})" for why, group in chosen.skipped.items())
        notes.append(f"Skipped: {'; '.join(reasons)}.")
    if fit.finite < n_rows:
        gaps = _gap_list(names, fit.gaps)
        notes.append(f"Left out {n_rows - fit.finite:,} of {n_rows:,} rows for NaN or infinity ({gaps}).")
        warn(notes[-1])
    if fit.wild:
        notes.append(f"The scaling ignores {fit.wild:,} far-out {'row' if fit.wild == 1 else 'rows'}.")
    if fit.explained is not None:
        notes.append(f"The components hold {fit.explained:.0%} of the variance of {listing(names)}.")
    return tuple(notes)
