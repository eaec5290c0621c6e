"""The planes that show a model's boundaries or its surface where its rows are."""

from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._data.labels import MOST_CLASSES
from ..._data.sample import Sample
from ..._data.table import spaced_rows
from ..._geometry import align, between, distance
from ..._index.regions import Presentation
from ..._index.steps import Steps, finish
from ..._search.driver import Outcome
from ..._search.path import side_routes
from ..._search.protocol import Scored
from ..._types import Floats, Ints
from ..adapter.classes import target_code
from ..adapter.fitted import declared_classes, is_regressor
from ..adapter.readout import ClassReadout, NumberReadout, Readout
from ..agreement import Answered, similar_points
from ..domain import Domain, ball_points, drawing_h, with_notes, with_predictions
from ..mode import Pursued, Question
from ..planes import leading_plane, scatter_of
from .index import AgreementIndex
from .other_planes import other_boundaries
from .plane_fit import PlaneFit
from .presenting import rows_to_draw, shading, true_labels

_USUAL_BUDGET = 150_000
# Whole numbers with more values than this, from a model that declares no classes, are a quantity.
_MOST_UNDECLARED_CLASSES = 20
_MOST_DRAWN = 2_000


@dataclass(frozen=True)
class Survey:
    """The model's answers for its rows."""

    readout: Readout
    sample: Sample
    labelled: Answered  # as many rows as the budget allows
    drawn: Answered
    index: AgreementIndex


def pursue_boundaries(domain: Domain, question: Question) -> Pursued:
    with domain.budget.spending(_USUAL_BUDGET, all_of_it=False):
        seen = survey(domain, question)
        search = RowsSearch(seen)
        return Pursued(search.outcome(question.start, question.rng), seen.sample, seen.index, search)


def pursue_changes(domain: Domain, question: Question) -> Pursued:
    with domain.budget.spending(_USUAL_BUDGET, all_of_it=False):
        seen = survey(domain, question)
        spare = domain.budget.left - len(seen.drawn.answers) - 1_000
        index, basis = finish(seen.index.explaining(None, question.rng, spare))
        return Pursued(Outcome([Scored(basis, index(basis))], [], 0), seen.sample, index, RowsSearch(seen))


def _are_numbers(model: Any, predictions: NDArray[Any]) -> bool:
    if predictions.dtype.kind not in "iuf":
        return False
    most = _MOST_UNDECLARED_CLASSES if predictions.dtype.kind == "f" else MOST_CLASSES
    if set(np.unique(predictions).tolist()) <= set(declared_classes(model)) and not is_regressor(model):
        return False
    return is_regressor(model) or bool((predictions % 1).any()) or len(np.unique(predictions)) > most


def survey(domain: Domain, question: Question) -> Survey:
    target, rng, budget = question.target, question.rng, domain.budget.total
    sample, adapter, probes = domain.sample, domain.adapter, None
    weights, p = sample.details.weights, len(domain.anchor)
    positions = np.arange(len(sample.points)) if weights is None else np.flatnonzero(weights)
    positions = positions[spaced_rows(len(positions), budget // 8)]
    if len(sample.points):
        points, predictions = sample.points[positions], finish(adapter.asking_rows(sample.rows[positions]))
    else:
        points = probes = sample.radius * ball_points(rng, budget // 25, p, 1 / p)
        positions, predictions = np.arange(len(points)), adapter(sample.to_units(points))
    readout: Readout
    all_classes: tuple[str, ...]
    if question.kind == "surface" or (target is None and _are_numbers(adapter.model, predictions)):
        readout, goal, all_classes = (
            NumberReadout(adapter, sample.details.scaling),
            "the model's surface",
            (),
        )
    else:
        classes, goal = ClassReadout(adapter, sample.details.scaling), "the model's boundaries"
        codes = classes.encode(predictions)
        all_classes = classes.classes
        if target is not None:
            cure = "To seek its region away from the rows, leave kind= out."
            classes = classes.against_the_rest(target_code(target, all_classes, codes, "rows", cure))
            goal = f"the boundary of {classes.classes[0]!r}"
        classes.find_confidence(points[:8])
        readout = classes
    labelled = Answered(
        points, readout.encode(predictions), readout.numeric, None if weights is None else weights[positions]
    )
    sample = with_predictions(sample, readout.classes, labelled.answers, positions, probes)
    chosen = rows_to_draw(rng, labelled.answers, readout.numeric, min(_MOST_DRAWN, budget // 40))
    if np.ptp(labelled.answers) == 0 and (readout.numeric or not domain.anchor.any()):
        raise ValueError(
            f"The model predicts {predictions.tolist()[0]!r} at all of {len(points):,} points, so there is nothing "
            "to show among them. To look for another class away from them, give it as target=."
        )

    drawn, shown = labelled.part(chosen), positions[chosen if probes is None else chosen[:0]]
    presentation = replace(shading(readout, drawn), drawn=shown, rows=sample.rows[shown])
    if probes is None and len(shown) < len(sample.points):
        sample = with_notes(sample, f"A sample of {len(shown):,} rows is drawn and scored.")
    if domain.truth is not None:
        truth = true_labels(domain.truth, sample, positions, all_classes)
        presentation, note = _with_truth(
            presentation, truth, labelled, readout.classes, target is not None, chosen
        )
        sample = with_notes(sample, note)
    h = question.h or drawing_h(sample, domain.anchor)
    index = AgreementIndex(readout, sample, drawn, presentation, goal=goal, h=h, anchor=domain.anchor)
    return Survey(readout, sample, labelled, drawn, index)


def _with_truth(
    shown: Presentation,
    truth: tuple[str, ...],
    rows: Answered,
    classes: tuple[str, ...],
    merged: bool,
    drawn: Ints,
) -> tuple[Presentation, str]:
    texts = np.array(truth, dtype=object)
    known, shown = texts != "", replace(shown, truth=tuple(texts[drawn]))
    if rows.numeric:
        error = np.sqrt(np.mean((texts[known].astype(np.float64) - rows.answers[known]) ** 2))
        return shown, f"The model's root mean square error is {error:.3g}, on {known.sum():,} rows."
    predicted = np.array(classes, dtype=object)[rows.answers.astype(np.intp)]
    wrong = known & ((texts == classes[0]) != (rows.answers == 0) if merged else texts != predicted)
    note = f"The model is wrong about {wrong.sum():,} of the {known.sum():,} rows with a true label."
    return replace(shown, mistaken=wrong[drawn]), note


class RowsSearch:
    """It is also the search that the widget runs from any plane."""

    def __init__(self, seen: Survey) -> None:
        self._seen, self._budget = seen, seen.readout.adapter.budget

    def outcome(self, start: Floats | None, rng: np.random.Generator) -> Outcome:
        seen, index = self._seen, self._seen.index
        principal = leading_plane(scatter_of(seen.labelled.points - seen.labelled.points.mean(axis=0)))
        fit, pool, planes = finish(self._fitting(principal if start is None else start, rng))
        for plane in planes[:3]:  # on rows that it has memorised, a model may disagree with the pool
            best = _upright(plane, seen.drawn.points) if start is None else align(start, plane)
            first = align(best, principal) if start is None else start
            if (top := Scored(best, index(best))).value >= (origin := Scored(first, index(first))).value:
                break
        else:
            top = origin
        spare = self._budget.left - 3 * len(seen.drawn.answers)
        others = finish(other_boundaries(fit, pool, seen.drawn, index, top.basis, spare))
        top, *lesser = sorted(
            [top, *(Scored(plane, index(plane)) for plane in others)], key=lambda s: -s.value
        )
        route = [top] if top is origin else [origin, *self._waypoints(origin, top), top]
        return Outcome(route, side_routes(route, lesser), fit.judged)

    def __call__(self, start: Floats, rng: np.random.Generator) -> Generator[Floats, Floats, None]:
        fitting = self._fitting(start, rng)
        try:
            while True:
                next(fitting)
                yield start  # whose value is remembered, so this only lets the caller breathe
        except StopIteration as stop:
            yield align(start, np.array(stop.value[2][:3]))

    def _waypoints(self, origin: Scored, top: Scored) -> list[Scored]:
        stops, route = min(2, int(distance(origin.basis, top.basis) / 0.3)), [origin]
        for plane in between(origin.basis, top.basis, np.arange(1, stops + 1) / (stops + 1)):
            if route[-1].value < (value := self._seen.index(plane)) < top.value:
                route.append(Scored(plane, value))
        return route[1:]

    def _fitting(
        self, start: Floats, rng: np.random.Generator
    ) -> Steps[tuple[PlaneFit, Answered, list[Floats]]]:
        readout, size = self._seen.readout, min(self._budget.total // 50, 20_000)
        rows = self._seen.labelled.thinned(rng, size)
        points = np.concatenate([rows.points, similar_points(rng, rows, size - len(rows.points))])
        # The plane holds other columns fixed, so the answers that it can hope to match are those that do too.
        known = rows.answers[: 0 if readout.adapter.holds_columns else None]
        answers = np.concatenate([known, (yield from readout.asking(points[len(known) :]))])
        weights = rows.row_weights
        if weights is not None:
            weights = np.pad(weights, (0, len(points) - len(weights)), "mean")
        pool = Answered(points, answers, readout.numeric, weights)
        fit = PlaneFit(readout.asking, pool, self._seen.index.anchor, rng)
        rounds = int(np.clip(self._budget.total // 25_000, 2, 10))
        return fit, pool, (yield from fit.climb(pool, [start], rounds, self._budget.total // (20 * rounds)))


def _upright(basis: Floats, points: Floats) -> Floats:
    """The same plane, with the rows' longest spread across, and each axis's main column rising."""
    turned = basis @ leading_plane(scatter_of((points - points.mean(axis=0)) @ basis))
    return np.asarray(turned * np.sign(turned[np.abs(turned).argmax(axis=0), [0, 1]]))
