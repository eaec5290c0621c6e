"""The ball in which a model is explored: about training rows, or within bounds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import narwhals as nw
import numpy as np

from .._checks import floats, listing, positive
from .._data.column import Column
from .._data.column_choice import display_name, display_names
from .._data.dask_table import is_lazy
from .._data.labels import Labels
from .._data.posterior import counter_positions
from .._data.prepare import MOST_COLUMNS, PROBE_ROWS, build_sample, with_ball
from .._data.reader import Position, read_table
from .._data.roles import with_roles
from .._data.sample import Details, Sample, evenly_weighted, with_details
from .._data.scaling import Scaling
from .._data.table import Table
from .._index.defaults import automatic_h
from .._index.row_store import Packed
from .._types import Floats, Ints
from .adapter.fitted import category_inputs, input_names, match_bounds, match_names, was_fitted_on_array
from .adapter.forms import forms_like, plain_forms
from .adapter.model import ModelAdapter
from .budget import Budget
from .inputs.anchor import read_anchor
from .inputs.held import Held, agreeing_rows, held_text, hold
from .inputs.possible import Observed, Possible, measurements, possible_values

# The ball holds this share of the training rows.
_SHARE_OF_ROWS = 0.9
_NEARBY_ROWS = 300


@dataclass(frozen=True)
class Domain:
    sample: Sample  # with bounds, it has no points yet
    adapter: ModelAdapter
    anchor: Floats  # prepared
    truth: Column | None = None  # for each row of the user's table

    @property
    def budget(self) -> Budget:
        return self.adapter.budget


def ball_points(rng: np.random.Generator, n: int, p: int, power: float) -> Floats:
    """Points of the unit ball whose radius is uniform to this power: 1/p fills it evenly."""
    directions = rng.standard_normal((n, p))
    points: Floats = directions * (
        rng.random((n, 1)) ** power / np.linalg.norm(directions, axis=1, keepdims=True)
    )
    return points


def within_bounds(
    model: Any, bounds: Any, anchor: Any, radius: float | None, budget: Budget | None = None
) -> Domain:
    limits = floats("bounds", list(bounds.values()) if isinstance(bounds, Mapping) else bounds)
    if limits.ndim != 2 or limits.shape[1] != 2 or not 3 <= len(limits) <= MOST_COLUMNS:
        raise ValueError(
            f"bounds has shape {limits.shape}. Give from 3 to {MOST_COLUMNS} pairs of (low, high)."
        )
    p, named = len(limits), isinstance(bounds, Mapping)
    known = input_names(model, list(map(display_name, bounds)) if named else ())
    if known and not named and len(known) != p:
        raise ValueError(f"bounds has {p} pairs, but the model takes {listing(known)}. Give a pair for each.")
    keys: list[Any] = list(bounds) if named else known or list(map(Position, range(p)))
    names = tuple(map(display_name, keys))
    order = match_bounds(known, names) if known else list(range(p))
    if reversed_ := [name for name, (low, high) in zip(names, limits, strict=True) if low >= high]:
        raise ValueError(f"In bounds, low is not below high for {listing(reversed_)}. Give (low, high).")
    codes = category_inputs(model, known or names).items()
    levels = {
        order[j]: np.sort(v[np.isfinite(v)]) for j, v in codes if v is not None and v.dtype.kind in "iuf"
    }
    scaling = Scaling(limits.mean(axis=1), np.diff(limits, axis=1)[:, 0] / 2)
    reach = 1.0 if radius is None else positive("radius", radius)
    low, high = limits.T if reach == 1 else scaling.backward(np.array([[-reach], [reach]]))
    possible = Possible(low, high, levels=levels, bounded=True)
    notes = _notes(names, {}, names, possible)
    sample = Sample(
        np.zeros((0, p)), np.arange(0), 0, names, names, reach, notes, Details(scaling, "bounds", 0, "given")
    )
    origin = np.zeros(p)
    if anchor is not None:
        asked = read_anchor(anchor, keys, [range(p)])
        origin = sample.from_units(floats("anchor", [asked[j] for j in range(p)]))
    adapter = ModelAdapter(
        model,
        plain_forms([np.zeros(0)] * p, known),
        np.argsort(order).tolist(),
        {},
        possible,
        budget or Budget(),
    )
    return Domain(_reaching(sample, origin), adapter, origin)


def around_rows(
    model: Any,
    around: Any,
    columns: Any,
    anchor: Any,
    radius: float | None,
    scale: str | None,
    budget: Budget | None = None,
    *,
    truth: Any = None,
    sample_weight: Any = None,
    sampled: bool = False,
) -> Domain:
    """`sampled` rows are a posterior's, whose columns of chains and draws are not inputs."""
    if is_lazy(around):
        raise TypeError(
            "around= only sets the ball and the rows to draw. Give a sample of the Dask data in memory."
        )
    around = around.collect() if nw.dependencies.is_polars_lazyframe(around) else around
    whole = replace(read_table(around), mapping=None)
    extended, width, roles = with_roles(whole, truth=truth, sample_weight=sample_weight)
    assert isinstance(extended, Table)
    chain, counters = counter_positions(whole) if sampled or whole.notes else (None, [])
    counters += [] if chain is None else [chain]
    table, positions, known = _inputs(model, whole, [*roles.values(), *counters])
    keys, names = [column.key for column in table.columns], display_names(table.columns)
    bare = was_fitted_on_array(model) and all(isinstance(key, str) for key in keys)
    own, forms = forms_like(around, table.columns, positions, known, bare)
    codes = category_inputs(model, names)
    numeric = {
        j: Observed(names[j], np.asarray(column.values(), dtype=np.float64), own.is_whole(j), j in codes)
        for j, column in enumerate(table.columns)
        if column.kind == "number"
    }
    measured = measurements(numeric)
    chosen = [keys[j] for j in measured] if columns is None else columns
    beside = [extended.columns[j] for j in counters]
    weights = None if sample_weight is None else extended.columns[roles["sample_weight"]].values()
    named_draws = replace(table, columns=(*table.columns, *beside))
    sample = build_sample(named_draws, columns=chosen, sample_weight=weights, scale=scale, radius=None)
    varied = [names.index(name) for name in sample.input_columns]

    asked, origin, place = {}, np.zeros(len(varied)), None
    if anchor is not None:
        as_given = [positions.index(j) if j in positions else None for j in range(width)]
        changing = [j for j, column in numeric.items() if len(column.levels) > 1]
        asked = read_anchor(
            anchor, keys, [as_given, range(len(keys)), *[changing] * (columns is None), varied]
        )
        place = floats("anchor", [asked[j] for j in varied])
        origin = sample.from_units(place)
    fixed = {j: column for j, column in enumerate(table.columns) if j not in varied}
    held = hold(fixed, [j for j in measured if not numeric[j].few_valued], asked)
    flags = {
        j: c for j, c in fixed.items() if c.kind == "Boolean" or (j in numeric and numeric[j].two_valued)
    }
    possible = possible_values([numeric[j] for j in varied], place, agreeing_rows(flags, held, table.n_rows))

    sample = with_notes(sample, *_notes(names, held, sample.input_columns, possible))
    if radius is None:
        typical = np.quantile(np.linalg.norm(evenly_weighted(sample, PROBE_ROWS), axis=0), _SHARE_OF_ROWS)
        radius = float(max(typical, 1.2 * np.linalg.norm(origin)))
    sample = with_ball(sample, positive("radius", radius))
    truth = None if truth is None else extended.columns[roles["truth"]]
    return Domain(
        _reaching(sample, origin),
        ModelAdapter(model, forms, varied, held, possible, budget or Budget()),
        origin,
        truth,
    )


def _inputs(model: Any, whole: Table, reserved: Sequence[int]) -> tuple[Table, list[int], list[str] | None]:
    """The columns that the model takes, in its order; their positions in the user's table; and its names."""
    keys, given = [column.key for column in whole.columns], display_names(whole.columns)
    known, positions = input_names(model, given), [j for j in range(len(keys)) if j not in reserved]
    named = not any(isinstance(key, Position) for key in keys)
    if known and named:
        positions = match_names(known, given, "around")
    if any(keys.count(keys[j]) > 1 for j in positions):
        raise ValueError("around= has repeated column names, so the model's inputs are unclear. Rename them.")
    table = whole.select(positions)
    if known and not named:
        if len(known) != len(positions):
            raise ValueError(f"around has {len(positions)} columns, but the model takes {listing(known)}.")
        renamed = (replace(column, key=name) for column, name in zip(table.columns, known, strict=True))
        table = replace(table, columns=tuple(renamed))
    return table, positions, known


def _notes(
    inputs: Sequence[str], held: Mapping[int, Held], varied: Sequence[str], possible: Possible
) -> tuple[str, ...]:
    fixed = ", ".join(f"{inputs[j]} = {held_text(value)}" for j, (value, _) in held.items())
    stepped = [varied[j] for j in possible.stepped]
    rounded = ", ".join(stepped[:8]) + (f" and {len(stepped) - 8} more" if len(stepped) > 8 else "")
    return (
        *([f"Held fixed: {fixed}."] if held else []),
        *([f"Rounded to whole numbers or to values that occur: {rounded}."] if stepped else []),
    )


def _reaching(sample: Sample, anchor: Floats) -> Sample:
    distance = float(np.linalg.norm(anchor))
    if distance >= sample.radius:
        raise ValueError(
            f"The anchor is {distance:.3g} from the centre, outside the ball of radius {sample.radius:.3g}. "
            "Move it inwards, or give a larger radius=."
        )
    return sample


def with_predictions(
    sample: Sample,
    classes: tuple[str, ...],
    answers: Floats,
    labelled: Ints | None = None,
    probes: Floats | None = None,
) -> Sample:
    """Colour the points at `labelled` by the model's answers. Within bounds, `probes` stand in for rows."""
    if probes is not None:
        n = len(probes)
        sample = replace(with_details(sample, complete=n), points=probes, rows=np.arange(n), n_rows=n)
    values = np.full(len(sample.points), np.nan)
    values[slice(None) if labelled is None else labelled] = answers
    weights = sample.details.weights
    if len(answers) < (len(values) if weights is None else np.count_nonzero(weights)):
        sample = with_notes(sample, f"To keep to the budget, only {len(answers):,} rows are labelled.")
    return with_details(sample, labels=Labels("predicted", classes or None, values))


def with_notes(sample: Sample, *notes: str) -> Sample:
    return replace(sample, notes=(*sample.notes, *notes))


def drawing_h(sample: Sample, anchor: Floats) -> float:
    """A thickness at which a few hundred rows lie in the slice."""
    radii = Packed.of(evenly_weighted(sample, PROBE_ROWS) / sample.radius).radii
    away = float(np.linalg.norm(anchor)) / sample.radius
    return float(f"{sample.radius * automatic_h(radii, away, _NEARBY_ROWS):.2g}")
