"""The ball in which a model is explored: about training rows, or within bounds."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._checks import floats, listing, positive
from .._data.column import Column
from .._data.column_choice import display_names, find
from .._data.dask_table import is_lazy
from .._data.prepare import MOST_COLUMNS, build_sample, with_ball
from .._data.reader import Position, read_table
from .._data.sample import Details, Sample
from .._data.scaling import Scaling
from .._types import Floats
from .predictor import Predictor, feature_names

# The ball holds this share of the training rows.
_SHARE_OF_ROWS = 0.9


@dataclass(frozen=True)
class Space:
    sample: Sample  # with bounds, it has no points yet
    predictor: Predictor
    anchor: Floats  # prepared


def ball_points(rng: np.random.Generator, n: int, p: int, power: float) -> Floats:
    """Points of the unit ball whose radius is uniform to this power: 1/p fills it evenly."""
    directions = rng.standard_normal((n, p))
    points: Floats = directions * (
        rng.random((n, 1)) ** power / np.linalg.norm(directions, axis=1, keepdims=True)
    )
    return points


def within_bounds(model: Any, bounds: Any, anchor: Any, radius: float | None) -> Space:
    limits = floats("bounds", list(bounds.values()) if isinstance(bounds, Mapping) else bounds)
    if limits.ndim != 2 or limits.shape[1] != 2 or not 3 <= len(limits) <= MOST_COLUMNS:
        raise ValueError(
            f"bounds has shape {limits.shape}. Give from 3 to {MOST_COLUMNS} pairs of (low, high)."
        )
    p, known = len(limits), feature_names(model)
    keys = (
        list(bounds)
        if isinstance(bounds, Mapping)
        else known
        if known and len(known) == p
        else list(map(Position, range(p)))
    )
    names = tuple(map(str, keys))
    if reversed_ := [name for name, (low, high) in zip(names, limits, strict=True) if low >= high]:
        raise ValueError(f"In bounds, low is not below high for {listing(reversed_)}. Give (low, high).")
    scaling = Scaling(limits.mean(axis=1), np.diff(limits, axis=1)[:, 0] / 2)
    reach = 1.0 if radius is None else positive("radius", radius)
    sample = Sample(
        np.zeros((0, p)), np.arange(0), 0, names, names, reach, (), Details(scaling, "bounds", 0, "given")
    )
    origin = np.zeros(p) if anchor is None else sample.from_units(_anchor_values(anchor, keys, keys))
    return Space(_reaching(sample, origin), Predictor(model, keys), origin)


def around_rows(
    model: Any, around: Any, columns: Any, anchor: Any, radius: float | None, scale: str | None
) -> Space:
    if is_lazy(around):
        raise TypeError(
            "around= only sets the ball and the rows to draw. Give a sample of the Dask data in memory."
        )
    table = read_table(around)
    names, named = feature_names(model), not any(isinstance(column.key, Position) for column in table.columns)
    if names and named:
        table = table.select([find(table, name, "The model")[0] for name in names])
    elif names and len(names) == len(table.columns):
        table = replace(
            table, columns=tuple(replace(c, key=name) for c, name in zip(table.columns, names, strict=True))
        )
    table = replace(table, mapping=None)
    keys = [column.key for column in table.columns]
    if len(set(keys)) < len(keys):
        raise ValueError("around= has repeated column names, so the model's inputs are unclear. Rename them.")
    if columns is None:
        columns = [column.key for column in table.columns if column.kind == "number" and _varies(column)]
    sample = build_sample(table, columns=columns, scale=scale, radius=None)
    sliced = [keys[display_names(table.columns).index(name)] for name in sample.input_columns]

    row = {} if anchor is None else _by_key(anchor, sliced, keys)
    held = {c.key: row.get(c.key, _typical(c)) for c in table.columns if c.key not in sliced}
    if held:
        note = "Held fixed: " + ", ".join(f"{key} = {value}" for key, value in held.items()) + "."
        sample = replace(sample, notes=(*sample.notes, note))
    origin = (
        np.zeros(len(sliced)) if anchor is None else sample.from_units(_anchor_values(anchor, sliced, keys))
    )
    if radius is None:
        typical = np.quantile(np.linalg.norm(sample.points, axis=1), _SHARE_OF_ROWS)
        radius = float(max(typical, 1.2 * np.linalg.norm(origin)))
    sample = with_ball(sample, positive("radius", radius))
    return Space(_reaching(sample, origin), Predictor(model, sliced, around, held=held, inputs=keys), origin)


def _reaching(sample: Sample, anchor: Floats) -> Sample:
    distance = float(np.linalg.norm(anchor))
    if distance >= sample.radius:
        raise ValueError(
            f"The anchor is {distance:.3g} from the centre, outside the ball of radius {sample.radius:.3g}. "
            "Move it inwards, or give a larger radius=."
        )
    return sample


def _by_key(anchor: Any, sliced: list[Any], keys: list[Any]) -> dict[Any, Any]:
    """The anchor's entries: by name if it has the names, else by position."""
    if hasattr(anchor, "columns") and len(anchor) == 1:
        anchor = {column.key: column.values()[0] for column in read_table(anchor).columns}
    if hasattr(anchor, "keys") and set(sliced) <= set(anchor.keys()):
        return dict(anchor.items())
    values = np.asarray(anchor, dtype=object).ravel().tolist()
    if len(values) not in (len(sliced), len(keys)):
        raise ValueError(
            f"anchor has {len(values)} values. Give one for each of {listing(map(str, sliced))}."
        )
    return dict(zip(keys if len(values) == len(keys) else sliced, values, strict=True))


def _anchor_values(anchor: Any, sliced: list[Any], keys: list[Any]) -> Floats:
    row = _by_key(anchor, sliced, keys)
    return floats("anchor", [row[key] for key in sliced])


def _varies(column: Column) -> bool:
    values = column.values()
    return len(np.unique(values[np.isfinite(values)])) > 1


def _typical(column: Column) -> Any:
    values = column.values()
    if column.kind == "number":
        finite = np.sort(values[np.isfinite(values)])
        return finite[len(finite) // 2].item() if len(finite) else np.nan
    return Counter(values.tolist()).most_common(1)[0][0]
