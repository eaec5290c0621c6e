"""Why this row? What would have to change, in words, and the plane that shows it."""

from typing import NamedTuple

import numpy as np

from ..._data.sample import Sample
from ..._geometry import orthonormalise
from ..._index.regions import Change
from ..._index.steps import Steps
from ..._types import Floats
from ..adapter.readout import Readout
from ..agreement import Answered, even_by_class, onto_plane
from ..planes import leading_plane, natural_planes, scatter_of
from .search import ChangeSearch

_NEIGHBOURS, _JUDGES, _MOST_NAMED = 60, 300, 5


class Explained(NamedTuple):
    explanation: str
    change: Change | None = None
    arrow: Floats | None = None


def explain(
    readout: Readout, sample: Sample, rows: Answered, row: Floats, rng: np.random.Generator, predictions: int
) -> Steps[tuple[Floats, Explained]]:
    """The plane's first axis leads from the row to the change. Its second suits the other rows best."""
    if readout.numeric:
        explained = yield from _steepest_rise(readout, sample, row)
    else:
        explained = yield from _nearest_change(readout, sample, rows, row, rng, predictions - 8 * _JUDGES)
    natural = natural_planes(rows)
    if explained.arrow is None:
        return natural[0], explained
    first = (explained.arrow - row) / np.linalg.norm(explained.arrow - row)
    across = np.eye(len(row)) - np.outer(first, first)
    towards_rows = leading_plane(scatter_of((rows.points - row) @ across), across)[:, 0]
    seconds = [second for second in (towards_rows, *np.hstack(natural).T @ across) if second @ second > 0.01]
    planes = orthonormalise(np.array([np.column_stack([first, second]) for second in seconds]))
    judges, scatter, merits = rows.thinned(rng, _JUDGES), scatter_of(rows.points - row), []
    for plane in planes:
        spread = plane[:, 1] @ scatter @ plane[:, 1] / np.trace(scatter)
        painted = yield from readout.asking(onto_plane(judges.points, plane, row))
        merits.append(judges.agreement(painted) + 0.05 * spread)
    return planes[np.argmax(merits)], explained


def _nearest_change(
    readout: Readout, sample: Sample, rows: Answered, row: Floats, rng: np.random.Generator, predictions: int
) -> Steps[Explained]:
    (own,) = yield from readout.asking(row[None])

    def classify(offsets: Floats) -> Steps[Floats]:
        codes = yield from readout.asking(row + offsets)
        return np.where(codes == own, 0, codes + 1)

    others = rows.part(np.flatnonzero(rows.answers != own))
    others = others.part(np.argsort(np.linalg.norm(others.points - row, axis=1), kind="stable"))
    neighbours = others.points[even_by_class(None, others.answers, _NEIGHBOURS)] - row
    search = ChangeSearch(classify, lambda offsets: readout.possible(row + offsets) - row, rng, predictions)
    reach = 2 * sample.radius
    before, offset = readout.classes[int(own)], (yield from search.run(neighbours, reach))
    if offset is None:
        return Explained(
            f"This row is predicted {before!r}, and no change was found within {reach:.3g} of it."
        )

    # Rounded for reading, yet still across the boundary, so that the numbers in the report can be tried.
    old = sample.to_units(row)
    exact, distance = sample.to_units(row + offset), max(float(np.linalg.norm(offset)), 1e-7 * reach)
    units = np.linalg.norm(sample.to_units(row + distance * np.eye(len(row))) - old, axis=0)
    moved, tried = np.abs(exact - old) > 1e-7 * units, []
    for beyond in 4e-3, 4e-4, 4e-6:
        decimals = np.ceil(-np.log10(beyond * units)).astype(int)
        pushed = zip(exact + beyond * (exact - old), decimals.tolist(), strict=True)
        tried.append(np.where(moved, [round(float(value), digits) for value, digits in pushed], old))
    candidates = readout.adapter.possible(np.array([*tried, exact]))
    codes = readout.encode((yield from readout.adapter.asking(candidates)))
    if (codes == own).all():
        return Explained(
            f"This row is predicted {before!r}, but the model does not repeat its answers near it."
        )
    new, after = candidates[np.argmax(codes != own)], readout.classes[int(codes[np.argmax(codes != own)])]
    arrow = sample.from_units(new)
    point = dict(zip(sample.input_columns, new.tolist(), strict=True))
    change = Change(point, float(np.linalg.norm(arrow - row)), before, after)
    order = [
        j
        for j in np.argsort(-np.abs(new - old) / units, kind="stable")
        if abs(new[j] - old[j]) > 1e-9 * units[j]
    ]
    named = [f"{sample.input_columns[j]} from {old[j]:.7g} to {new[j]:.10g}" for j in order[:_MOST_NAMED]]
    rest = f", and {len(order) - len(named)} more by less" if len(order) > len(named) else ""
    explanation = (
        f"This row is predicted {before!r}. It becomes {after!r} by changing {', '.join(named)}{rest} "
        f"(a distance of {change.distance:.3g} in scaled units)."
    )
    return Explained(explanation, change, arrow if order else None)


def _steepest_rise(readout: Readout, sample: Sample, row: Floats) -> Steps[Explained]:
    """Over steps of a typical size, since a tree's predictions are flat at any small one."""
    p, spread = len(row), sample.details.scaling.spread
    sizes = sample.to_units(sample.points).std(axis=0) if sample.details.scale is None else spread
    steps = sample.from_units(sample.to_units(row) + np.diag(sizes) / 2) - row
    answers = yield from readout.asking(np.concatenate([row[None], row + steps, row - steps]))
    rises = answers[1 : p + 1] - answers[p + 1 :]
    opening = f"The prediction for this row is {answers[0]:.4g}"
    if not rises.any():
        return Explained(f"{opening}, and no one column changes it nearby.")
    order = [j for j in np.argsort(-np.abs(rises), kind="stable")[:_MOST_NAMED] if rises[j]]
    named = (f"{rises[j]:+.3g} for {sizes[j]:.3g} more {sample.input_columns[j]}" for j in order)
    slope = np.linalg.solve(steps, rises)
    arrow = row + slope / np.linalg.norm(slope) * np.median(np.linalg.norm(steps, axis=1))
    return Explained(f"{opening}. Nearby it changes by {', '.join(named)}.", None, arrow)
