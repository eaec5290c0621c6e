"""From the user's table to a `Sample`."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._checks import choice, count, listing, positive, warn
from .._types import Floats, Ints, Mask
from .ball import filled_radius
from .column_choice import ColumnChoice, choose, display_names, find
from .dask_table import read_source
from .labels import learn_labels
from .libraries import is_lazy
from .missing_codes import missing_code_notes
from .sample import Details, Sample, with_details
from .scaling import Fit, Scaling, finite_rows, fit_scaling, keep_rows, squared_norms
from .table import ORDER_CHANGES, TO_FIX_ORDER, Source, Table, spaced_rows

MOST_COLUMNS = 100
MOST_COLUMNS_TO_REDUCE = 2_000
# Decisions (columns, wild rows, the ball) look at this many rows; sums use all of them.
PROBE_ROWS = 500_000


def prepare(
    data: Any,
    *,
    columns: Iterable[Hashable] | None = None,
    color: Any = None,
    scale: Literal["standard", "sphere"] | None = "standard",
    radius: float | Literal["auto"] | None = "auto",
    components: int | None = None,
) -> Sample:
    """Read a table, centre and scale it, and mark the rows outside the ball.

    Args:
        data: An array, a list of rows, or a pandas, Polars, Arrow or Dask table. It is not modified.
        columns: The columns to slice. By default, the numeric ones that look like measurements.
        color: A column name, or one label or number for each row.
        scale: "standard" gives each column unit variance, "sphere" also removes correlation, and
            None only centres. A few wild rows do not affect it.
        radius: Of the ball, in scaled units. "auto" takes a ball that the rows fill; None takes all rows.
        components: Reduce the columns to this many principal components.

    Example:
        >>> from slicetour import datasets, prepare
        >>> prepare(datasets.set_b(), scale="sphere").columns
        ('x1', 'x2', 'x3', 'x4')
    """
    return build_sample(data, columns=columns, color=color, scale=scale, radius=radius, components=components)


def build_sample(
    data: Any,
    *,
    columns: Iterable[Hashable] | None = None,
    color: Any = None,
    scale: str | None = "standard",
    radius: float | str | None = "auto",
    components: int | None = None,
    robust: bool = True,
) -> Sample:
    choice("scale", scale, ("standard", "sphere", None))
    check_radius(radius)
    components = None if components is None else count("components", components, minimum=3)
    whole = read_source(data)
    beside = color is not None and not _is_name(color, whole)
    if beside:
        whole = whole.attach("color", color.compute() if is_lazy(color) and not is_lazy(data) else color)
    probe, probe_rows = whole.spaced(PROBE_ROWS), spaced_rows(whole.n_rows, PROBE_ROWS)
    if isinstance(whole, Table) and whole.streamed and probe.n_rows == whole.n_rows:
        whole = probe  # a small mapped file
    own = probe.select(range(len(probe.columns) - beside))
    if len(own.columns) > MOST_COLUMNS_TO_REDUCE and columns is None:
        _check_width(len(own.columns), components, whole.n_rows)
    reserved = [] if color is None else [len(own.columns) if beside else _position(own, color, "color")]
    chosen = choose(whole, own, columns, reserved)
    p = len(chosen.positions)
    _check_width(p, components, whole.n_rows)
    names = [display_names(own.columns)[j] for j in chosen.positions]

    used = [*chosen.positions, *reserved]
    source, probe = whole.select(used), probe.select(used)
    values = probe.numbers(p)
    finite = finite_rows(values)
    if finite.sum() < 2:
        raise ValueError(_too_few_complete(names, values))
    values = keep_rows(values, finite)
    chosen.doubts += missing_code_notes(values, names)
    if probe.offset is None:
        chosen.doubts.append(
            f"{ORDER_CHANGES}. frame[result.in_slice] is right, but the positions of rows mean nothing. {TO_FIX_ORDER}"
        )
    fit = fit_scaling(source, values, names, scale=scale, components=components, robust=robust)
    probed = fit.scaling.forward(values)

    if isinstance(source, Table) and not source.streamed and source.n_rows > probe.n_rows:
        held, (points, finite) = source, _prepared_rows(source, fit.scaling, len(probed))
        rows = np.flatnonzero(finite)
    else:
        held, points, rows = probe, probed, probe_rows[finite]
    points.flags.writeable = False
    sample = Sample(
        points=points.T,
        rows=rows,
        n_rows=source.n_rows,
        columns=tuple(f"PC{j + 1}" for j in range(components)) if components else tuple(names),
        input_columns=tuple(names),
        radius=np.inf,
        notes=_report(chosen, fit, names, source.n_rows),
        details=Details(
            scaling=fit.scaling,
            scale=scale,
            complete=fit.finite,
            ball="all",
            labels=None if color is None else learn_labels(source.select([p]), held.columns[p]).part(finite),
            ids=_identifiers(whole, rows),
            source=source if source.streamed else None,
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
        return replace(
            with_details(sample, ball="all"), radius=float(np.sqrt(squared_norms(sample.points.T).max()))
        )
    if isinstance(radius, str):
        probe = sample.points.T[:, spaced_rows(len(sample.points), PROBE_ROWS)]
        return replace(with_details(sample, ball="auto"), radius=filled_radius(probe))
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


def _is_name(value: Any, source: Source) -> bool:
    """Whether an argument names a column, as opposed to holding a value for each row."""
    if isinstance(value, tuple):
        return any(value == key for key in source.keys if isinstance(key, tuple))
    return isinstance(value, str | int | np.integer)


def _position(table: Table, name: object, argument: str) -> int:
    positions = find(table, name, argument)
    if len(positions) > 1:
        raise ValueError(
            f"{argument}={name!r} names {len(positions)} columns. Rename one, or give the values themselves."
        )
    return positions[0]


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
